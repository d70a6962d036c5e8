"""The plugins for the file formats that come with the core: JSON and benchmark text."""
