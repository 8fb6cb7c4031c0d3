"""The regressions and tests of the four papers.

Read `estimate.py` first: it runs a method over every group. `lines.py` fits the line that all four papers
use. `combined.py` has the yellowfin papers' three estimators and their combination, `comparison.py` the
bluefin paper's tests, and `myhre.py` the halibut paper's two tags and dependency.
"""
