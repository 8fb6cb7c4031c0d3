"""The tag-return model: fishing and natural mortality, with the shedding in the same likelihood.

Read `likelihood.py` first, which states the model. `stretches.py` lays out its data, `parameters.py` its
vector θ, and `sums.py` adds up its derivatives. `fitting.py` finds the maximum and the intervals with the
tools of `likelihood/inference/`, and `goodness.py` sets the fitted returns against the observed.
"""
