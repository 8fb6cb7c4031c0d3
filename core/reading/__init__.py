"""A file becomes the returns table. Read `reader.py` first.

`cells/` finds the tables in a file, and `values/` reads their cells. `detect/` guesses what the tables hold,
and proposes a `Mapping`. `convert/` counts the animals from the tables and that mapping alone. `audit/`
checks the result, `summary/` tells the user what was done, and `form/` lets them change it.
"""
