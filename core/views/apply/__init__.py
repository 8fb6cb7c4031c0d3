"""The Apply page. Read `page.py` first, which picks the file of the thing to correct.

`assessment.py` is the section for stock assessment programs, and `shared.py` has what all of them show.
"""
