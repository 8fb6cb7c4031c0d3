"""What the cells mean, once the columns have their roles.

Each file adds one kind of decision to the draft. Read `times.py` first, as a short example.
"""
