"""The Apply page. Read `page.py` first. `assessment.py` is its section for stock assessment programs."""
