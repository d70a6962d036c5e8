"""Whole plans that a search can move."""
