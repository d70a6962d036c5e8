"""Gantt charts for hfs."""
