"""The form that describes a file, apart from its widgets.

Read `slots.py` first: it has the places for columns. `choices.py` has the other choices, and `changes.py`
turns one mapping into the next.
"""
