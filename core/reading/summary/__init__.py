"""What the user is told of a reading. Read `reading.py` first.

`account.py` counts the rows, `example_fish.py` describes three animals, and `rows.py` traces every row.
"""
