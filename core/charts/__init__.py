"""Charts as Vega-Lite dictionaries, for pages and reports alike.

Read `parts.py` first. `plots.py` and `forests.py` build charts from its pieces. `live.py` adds interaction
for the screen, `images.py` makes pictures, and `journal.py` restyles a chart for print.
"""
