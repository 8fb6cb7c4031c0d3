"""Where a data set comes from.

Read `opening.py` first: it opens what the user names or uploads. `samples.py` and `folder.py` list the
samples and a team's files. `saved.py` and `links.py` hold the two formats that carry an analysis.
`dates.py` builds a file's calendar, and `suggestions.py` says which of its columns are worth keeping.
"""
