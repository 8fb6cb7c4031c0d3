"""From bytes to the tables that a file holds."""
