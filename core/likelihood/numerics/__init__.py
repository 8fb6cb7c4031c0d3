"""Numerical tools that know nothing of tags.

Read `jets.py` first: it gives a formula's gradient and Hessian. `newton.py` maximises many functions at once.
Together they are far faster than a general optimiser in a loop: see docs/benchmarks.md.
"""
