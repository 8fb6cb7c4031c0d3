"""The three pages that follow the papers: `yellowfin.py`, `bluefin.py` and `halibut.py`.

Read `regression.py` first: it has what they share, and `lines.py` draws the papers' lines. `difference.py`
has the bluefin page's headline, and `dependency.py` and `correction.py` the halibut page's.
"""
