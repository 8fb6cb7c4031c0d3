"""The likelihood model: given that a fish came back at some time, the chance of the tags that it shows.

Read `fit/fitting.py` first, and then `result.py`. Each package imports only those before it:

- `numerics/`: exact derivatives and Newton's method
- `model/`: the retention curves, the chance of each outcome, and the log-likelihood
- `prepare/`: from the selected rows and labels to the model's data
- `inference/`: the search for the maximum, profile intervals and the bootstrap
- `fit/`: a whole selection fitted, with its estimates, curves and tests
- `diagnostics/`: the checklist, residuals, and retention with no curve

θ is the vector of all parameters. Most functions take a batch of them, one to a row. docs/methods.md has the
formulas.
"""
