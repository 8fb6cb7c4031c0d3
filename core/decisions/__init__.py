"""What an estimate is used for.

Read `corrections.py` first: it corrects returns and attrition for shedding. `assessment.py` writes the
estimate as input for stock assessment programs, and `planning.py` sizes the next experiment.
"""
