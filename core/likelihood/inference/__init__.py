"""Maximum likelihood, and intervals from it.

Read `search.py` first: it finds the best fit from the points of `starts.py`. `profile.py` then gives a
profile interval for any of the `quantities.py`, with the help of `profile_newton.py` and `profile_starts.py`.
`bootstrap.py` is the alternative.
"""
