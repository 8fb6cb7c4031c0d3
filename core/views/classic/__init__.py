"""The three pages that follow the papers: `yellowfin.py`, `bluefin.py` and `halibut.py`.

Read `regression.py` first: it has what they share. `lines.py` draws their main chart.
"""
