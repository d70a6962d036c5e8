"""The search for shops with dates or another built-in objective, and for factories."""
