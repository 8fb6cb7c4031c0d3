"""What a row says: its tags, its time and its labels.

Read `rows.py` first: it reads a table's rows as releases or recaptures. `log_rows.py`, `tag_rows.py` and
`occasions.py` do so for logs, rows of single tags, and capture histories.
"""
