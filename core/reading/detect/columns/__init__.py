"""Giving columns their roles, or asking where rivals would count differently.

Read `tags_found.py` first: it chooses the columns that say what remained. `time_columns.py`, `identity.py`
and `tags_given.py` do the same for when, which animal, and the tags put on.
"""
