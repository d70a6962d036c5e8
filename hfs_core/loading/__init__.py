"""Finding the plugins, and keeping what they give."""
