"""A whole selection fitted, and the numbers that follow from the fit.

Read `fitting.py` first. It fits the groups in blocks (`shared_groups.py`). `estimates.py` turns θ into the
parameters that users read, and `retention.py` into curves with bands. `ratio_tests.py` compares nested
models, and `level_estimates.py` gives each tagger's or cruise's loss.
"""
