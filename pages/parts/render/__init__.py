"""Drawing on the page.

Read `blocks.py` first. `figures.py` draws charts, and `downloads.py` offers files and links.
"""
