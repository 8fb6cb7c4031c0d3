"""What an estimate is used for.

Read `corrections.py` first: it corrects returns and attrition for shedding. `recaptures.py` gives the share
of the releases that was caught, and `totals.py` finds the limits of both. `assessment.py` writes the estimate
as input for stock assessment programs, and `planning.py` sizes the next experiment.
"""
