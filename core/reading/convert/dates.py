"""Dates as calendar days."""

from datetime import date

from ...common import Array
from ..decisions import ORDERS, Decisions
from ..values.columns import Column
from ..values.date_spellings import all_readings, date_cells


def read_dates(column: Column, day_shift: int, decisions: Decisions) -> Array:
    """Each row's day as an ordinal; NaN where the cell is no date. `day_shift` is that of its workbook."""
    days, readings = all_readings(column, day_shift, yyddd=decisions.date_numbers == "yyddd")
    if decisions.swapped_dates == "yes":
        readings = readings.copy()
        for place, when in date_cells(days, readings).items():
            if when.day <= 12:
                readings[place] = date(when.year, when.day, when.month).toordinal()
    order = list(ORDERS).index(decisions.date_order or "dmy")
    return readings[:, order].take(days.codes)
