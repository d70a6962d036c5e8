"""Reading and writing files through whichever plugin knows the format."""
