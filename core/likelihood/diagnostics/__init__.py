"""Whether a fit can be trusted.

Read `checks.py` first: it is the checklist, and uses the tests of `goodness.py` and `dispersion.py`.
`residuals.py` and `turnbull.py` give the observed points that charts set against the curve.
"""
