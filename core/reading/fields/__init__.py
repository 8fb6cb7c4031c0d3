"""Columns with roles become arrays: days, times, tags seen and labels."""
