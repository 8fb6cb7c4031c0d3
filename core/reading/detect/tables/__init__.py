"""Which sheets and files hold the data, and how they join into one table or two.

Read `sheet_choice.py` first. `saved_mapping.py` does its job where a saved mapping describes the files.
"""
