"""The files that an experiment gives: tables, figures and the report."""
