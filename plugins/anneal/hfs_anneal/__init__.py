"""The best schedule in the time given, for hfs."""
