"""What a cell says: numbers, dates, words and tag numbers."""
