"""Workbooks, read in a process of their own. These modules import nothing from outside `cells`."""
