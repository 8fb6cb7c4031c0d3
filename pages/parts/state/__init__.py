"""One visitor's state, and where it is kept.

Read `visit.py` first. `own_data.py` and `team_data.py` have the data that it can hold. `address.py` keeps it
in step with the browser's address, and `tab_storage.py` carries it through a reload. `closed_tabs.py` drops
it when the tab closes, and `privacy.py` watches over that.
"""
