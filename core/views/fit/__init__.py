"""The Model fit page.

Read `page.py` first. It draws its main chart with `retention.py`, and its sections with `covariates.py` and
`joint_loss.py`. `pins.py` sets saved fits side by side.
"""
