"""What the pages share. Read `frame.py` first: it lays out every page.

`state/` holds a visit, and `widgets.py` ties Streamlit's widgets to it. `render/` draws a view's blocks,
`upload/` takes and describes files, and `controls/` has the analysis's controls.
"""
