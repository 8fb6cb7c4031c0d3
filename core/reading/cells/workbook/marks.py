"""What a sheet's owner sees, and calamine does not report."""

from dataclasses import dataclass, field
from functools import lru_cache

from .. import limits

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


@dataclass
class Extent:
    """How far a sheet's filled cells reach. Places are a row and a column, counted from 0.

    calamine sets memory aside for every cell up to the last row and column, filled or not.
    """

    lowest: tuple[int, int] = (0, 0)
    widest: tuple[int, int] = (0, 0)
    filled: int = 0

    def add(self, row: int, column: int, cells: int = 1) -> None:
        """Count some filled cells, of which this is the furthest."""
        self.lowest = max(self.lowest, (row, column))
        if column > self.widest[1]:
            self.widest = row, column
        self.filled += cells

    def check(self, sheet: str) -> None:
        """Refuses a sheet that would take far more memory than its content."""
        height, width = self.lowest[0] + 1, self.widest[1] + 1
        remedy = "Delete that cell, or copy the table to a new workbook."
        if width > limits.MOST_COLUMNS:
            fault = f"The sheet “{sheet}” has a stray cell at {_address(*self.widest)}"
            raise Refused(f"{fault}, past the limit of {limits.MOST_COLUMNS:,} columns. {remedy}")
        if height * width > max(limits.SMALL_SHEET, self.filled * limits.MOST_CELLS_PER_FILLED):
            places = " or ".join(dict.fromkeys([_address(*self.lowest), _address(*self.widest)]))
            raise Refused(f"The sheet “{sheet}” has a stray cell far from the table, at {places}. {remedy}")
        if height * width > limits.MOST_CELLS:
            raise Refused(limits.TOO_MANY_CELLS)


@lru_cache(maxsize=limits.MOST_COLUMNS)
def column_letters(column: int) -> bytes:
    """Such as AB, for the column 27."""
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else b"") + bytes([ord("A") + letter])


def _address(row: int, column: int) -> str:
    return f"{column_letters(column).decode()}{row + 1}"
