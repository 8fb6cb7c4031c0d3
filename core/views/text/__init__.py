"""Results in words, shared by all the pages.

Read `wording.py` first. `label_wording.py` describes covariates and random effects, `losses.py` has the
headline losses, and `methods_paragraph.py` writes the paragraph for a paper.
"""
