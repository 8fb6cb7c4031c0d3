"""Maximum likelihood, and intervals from it.

Read `search.py` first: it finds the maximum of any `Likelihood`. `profile.py` then gives a profile interval
for any of the `quantities.py`, with the help of `profile_newton.py`. None of them knows the model.

The rest are for the shedding model. `solution.py` fits it from the points of `starts.py`, and gives the
profile those of `other_shapes.py`. `bootstrap.py` is the alternative to the profile.
"""
