"""What a cell says: numbers, dates, words and tag numbers.

Read `columns.py` first: every stage holds its cells that way. `vocabulary.py` turns a header into its ideas,
such as "date" and "release". `faults.py` records why rows are set aside.
"""
