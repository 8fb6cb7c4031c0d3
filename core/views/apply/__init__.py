"""The Apply page. Read `page.py` first, which picks the file of the thing to correct.

`sensitivity.py` is the chart of one exploitation rate, `assessment.py` the section for stock assessment
programs, and `shared.py` has what all of them show.
"""
