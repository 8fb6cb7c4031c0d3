"""Other mappings that could be true. Each is converted, and the user is asked if the counts differ.

Read `rival_mappings.py` first.
"""
