"""From the selected rows of the returns table to the model's data.

Read `build_cells.py` first. `build_design.py` codes the covariates, and `confounding.py` refuses those that
the data cannot tell apart.
"""
