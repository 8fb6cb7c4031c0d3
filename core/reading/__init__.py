"""A file becomes the returns table. Read `reader.py` first.

`cells/` finds the tables in a file. `detect/` guesses what they hold, and proposes a `Mapping`. `convert/`
counts the animals from the tables and that mapping alone. `audit/` doubts the result, and `summary/` tells
the user what was done.
"""
