"""Schedules as CSV files and workbooks: writing them, and reading them back."""
