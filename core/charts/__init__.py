"""Charts as Vega-Lite dictionaries, for pages and reports alike.

Read `parts.py` first. `plots.py` and `forests.py` build charts from its pieces. `live.py` adds interaction
for the screen, and `images.py` makes pictures. `narrowing.py` keeps some series or a range of an axis, and
`journal.py` lays a chart out for print, with `print_style.py` and `keys.py`.
"""
