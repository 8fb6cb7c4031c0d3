"""The returns table, and what is taken from it for an estimator.

Read `returns.py` first: it is the table, with its checks. `selection.py` filters and groups its rows into a
`Tally` of arrays (`tally.py`), and `periods.py` sums a tally by time at liberty. `intervals.py` has the extra
rows of repeat sightings, and `labels.py` orders and cuts a label's values. `calendar.py` has the same animals
by date, which `date_labels.py` sums back into a table.
"""
