"""What a shedding rate is wanted for: a file for each topic, each with its interval.

Read `abundance.py` first, which is the shortest. The other topics are `exploitation/`, `mortality/`,
`survival.py` with `half_life.py`, `corrected_returns.py` and `assessment.py`. `targets.py` says which an
analysis asks for.

They share the rest. `programme.py` finds the releases and their returns, `subsets.py` splits them by labels,
`label_kinds.py` says which labels can, and `uncounted.py` says what is missing from them. `recaptures.py`
gives the share that was caught, under the shedding of `shedding.py`. `totals.py` has the limits that the
shedding's error gives a sum, and `result.py` adds up the errors.
"""
