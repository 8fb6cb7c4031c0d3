"""The controls of an analysis. Read `selection.py` first: it has the filters and the groups."""
