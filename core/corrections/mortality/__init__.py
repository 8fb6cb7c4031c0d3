"""Mortality and survival for an analysis, from the model in `core/mortality/`.

Read `estimates.py` first. `records.py` turns the programme into that model's data, and `checks.py` says what
is doubtful in its fit.
"""
