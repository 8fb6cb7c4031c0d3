"""What each page says, as blocks of text, tables and charts. The dashboard and reports draw the same ones.

Read `blocks.py` first, and then `pages.py`, which declares every page. `text/` words the estimates.
`overview/`, `fit/`, `classic/` and `apply/` hold the larger pages, and the smaller ones are single files.
"""
