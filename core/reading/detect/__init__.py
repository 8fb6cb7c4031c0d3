"""Tables become a proposed mapping, or a question. All guessing is here. Read `proposal.py` first.

It works in this order, on a `Draft` of the mapping:

- `tables/`: which sheets hold the data
- `layouts/`: what a row stands for
- `columns/`: each column's role
- `contents/`: what the cells mean, such as codes, date order and units
- `rivals/`: other mappings that are as plausible, and a question if they count differently

`evidence/` has what they all go by, and `cutoffs.py` the shares that decide. `comparison.py` sets one
reading against another.
"""
