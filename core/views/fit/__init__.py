"""The Model fit page.

Read `page.py` first. It draws its cards with `headline.py`, its main chart with `retention.py`, and its
sections with `covariates.py`, `joint_loss.py` and `curves.py`. `pins.py` keeps a fit, and `models.py`
sets those side by side.
"""
