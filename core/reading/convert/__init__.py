"""Tables and a mapping become the returns table. Read `conversion.py` first.

Nothing here looks at the words of a header or at a share of the rows, and nothing here asks. What becomes of
an animal depends on its own rows and on the mapping. A row that the mapping does not cover is set aside.
"""
