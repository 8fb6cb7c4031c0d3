"""Tables become a proposed mapping, or a question. All guessing is here. Read `proposal.py` first."""
