"""The numbers that a shedding rate was wanted for, each corrected and with its interval.

Read `exploitation.py` first. `abundance.py` and `survival.py` are built alike, and `targets.py` says which of
the three an analysis asks for. `releases.py` finds the numbers released, and `result.py` has what all share.
"""
