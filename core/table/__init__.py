"""The returns table, its labels, the rows selected from it, and its periods."""
