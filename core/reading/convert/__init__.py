"""Tables and a mapping become the returns table. Read `conversion.py` first.

A file in `layouts/` reads the rows with the help of `fields/`, and gives the encounters. `animals/` then
follows each animal and counts them, in the same way for every layout.

Nothing here looks at the words of a header or at a share of the rows, and nothing here asks. What becomes of
an animal depends on its own rows and on the mapping. A row that the mapping does not cover is set aside.
"""
