"""What headers and cells show, before anything is decided.

Read `profile.py` first: it describes one column. `rules.py` turns that into claims to roles, and
`draft_table.py` holds a table's claims and the roles given so far.
"""
