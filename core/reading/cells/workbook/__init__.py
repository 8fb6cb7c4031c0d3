"""Workbooks, read in a process of their own. These modules import nothing from outside `cells`.

Read `process.py` first. The file for each format finds what the reading library misses, such as hidden rows.
"""
