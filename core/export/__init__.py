"""Results and tables as files.

Read `report.py` first: it gathers a report, which `html.py` or `workbook.py` writes. `tables.py` writes CSV,
and `reading.py` saves a mapping and the fate of each row.
"""
