"""What a shedding rate is wanted for: a file for each topic, each with its interval.

Read `abundance.py` first, which is the shortest. The other topics are `exploitation.py`, `survival.py`,
`corrected_returns.py` and `assessment.py`, and `targets.py` says which of them an analysis asks for.
They share the rest: `releases.py` finds the numbers released, `recaptures.py` the share of them that was
caught, `totals.py` the limits that the shedding's error gives a sum, and `result.py` adds up the errors.
"""
