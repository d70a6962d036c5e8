"""Testbeds, experiments, statistics and reports for hfs."""
