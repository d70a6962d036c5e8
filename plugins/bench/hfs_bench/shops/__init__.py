"""The shops of an experiment: generated or read, with their best-known bounds."""
