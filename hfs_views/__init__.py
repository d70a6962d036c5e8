"""What a person reads about a plan: why a job is late, and tables for a notebook."""
