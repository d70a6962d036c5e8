"""Plans of plain shops and factories, with 16 candidates timed at once."""
