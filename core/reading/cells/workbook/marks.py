"""What a sheet's owner sees, and calamine does not report."""

from dataclasses import dataclass, field

DAMAGED = "The workbook is damaged or cut short. Open it in a spreadsheet program and save it again."
LOCKED = "The workbook is protected by a password. Save a copy without one."
UNSAVED = "#UNSAVED"  # stands for a formula with no saved value
DAYS_TO_1904 = 1462


class Refused(Exception):
    pass


@dataclass
class Marks:
    """Rows and columns count from 0."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # errors and unsaved formulas
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    day_shift: int = 0  # what the workbook's date numbers lack, against the usual system
