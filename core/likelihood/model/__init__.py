"""The model: from parameters to the log-likelihood and its derivatives.

Read `curves.py` first, then `outcomes.py` and `model.py`. `cells.py` holds the data, and `design.py` the
covariates. `random_effect.py` integrates over taggers or the like. `chain_rule.py` sums the cells'
derivatives.
"""
