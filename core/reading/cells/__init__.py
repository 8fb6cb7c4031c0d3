"""From a file's bytes to the tables that it holds.

Read `files.py` first: it gives a `Grid` of text for each sheet, by way of `text.py` or `workbook/`.
`sheets.py` then finds each table in a grid, with its header and its rows of data.
"""
