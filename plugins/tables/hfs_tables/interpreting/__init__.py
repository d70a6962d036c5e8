"""From a table to a shop: which cells are names, times and machine counts, and what they say."""
