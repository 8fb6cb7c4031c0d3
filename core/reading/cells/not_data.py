"""Telling totals, notes and repeated headers from the rows that hold data."""

import re
from functools import partial

import numpy as np
from pyarrow import compute as pc

from ...common import Array
from ..values.columns import Column
from ..values.faults import Cause, Faults
from ..values.numbers import is_number
from .headers import is_value
from .separators import COMMENT

TOTAL = "A row of totals."
TOO_MANY_CELLS = "The row has more cells than the header. Check for a stray separator."
_NOTE = "A note, not data."
_TOTAL = r"(?i)^(grand |sub-?|sous-)?(total|totals|totales|totaux|sum|suma|somme)\b"
_PROSE = r"^#[^A-Z]|^[^\pL\pN]+$|\pL{2}.* .* .*\pL{2}|:$"
_LONGEST_FOOT = 40  # rows of notes under a table
_HALF = 0.5  # what holds for this share of a column is its rule, and no exception


def not_data(columns: list[Column], header: list[str], filled: Array, rows: Array) -> Faults:
    """The rows that are totals, notes, comments or the header again.

    `filled` counts each row's cells, and `rows` has their places on the sheet.
    """
    faults = Faults.none(len(filled))
    leading = filled == 1 if len(columns) > 1 else np.zeros(len(filled), dtype=bool)
    repeats = np.full(len(filled), any(header))
    for place, (column, name) in enumerate(zip(columns, header, strict=True)):
        # A remark can start with "Total" too, so past the first two columns the word must stand alone.
        totals = column.matching(_TOTAL + ("" if place < 2 else r"\W*$"), b"gstGST")
        if totals.sum() <= len(filled) / 2:
            faults.add(totals, Cause.LEFT_OUT, TOTAL)
        if leading.any() and (alone := leading & ~column.blank).any():
            is_prose = column.rows_where(pc.match_substring_regex(column.values, _PROSE))
            faults.add(alone & is_prose, Cause.LEFT_OUT, _NOTE)
        if repeats.any():
            repeats &= column.rows_where(pc.equal(column.values, name))
    if columns:
        faults.add(columns[0].matching(f"^{COMMENT}", COMMENT.encode()[:1]), Cause.LEFT_OUT, "A comment.")
    faults.add(repeats, Cause.LEFT_OUT, "The header again.")
    if len(columns) > 1:
        faults.add(_footnotes(columns, filled, rows), Cause.LEFT_OUT, _NOTE)
    return faults


def add_long_rows(faults: Faults, columns: list[Column], names: list[str]) -> None:
    """Sets aside the rows with a number past the last header, as a stray separator leaves."""
    for name, column in zip(names[::-1], columns[::-1], strict=True):
        if name or not len(column) or column.blank.mean() < _HALF:
            break
        faults.add(~column.blank & column.map(is_number, bool), Cause.LEFT_OUT, TOO_MANY_CELLS)


def _footnotes(columns: list[Column], filled: Array, rows: Array) -> Array:
    """The rows at the foot of the table that start with words where their column has none."""
    notes = np.zeros(len(filled), dtype=bool)
    first = max(len(filled) - _LONGEST_FOOT, 1)
    gaps = [row for row in range(first, len(filled)) if rows[row] > rows[row - 1] + 1]
    for row in range(len(filled) - 1, first - 1, -1):
        column = next(column for column in columns if not column.blank[row])
        cell, is_foot = column.cell(row), bool(gaps) and row >= gaps[0] >= len(filled) / 2
        stands_apart = is_foot and filled[row] < filled[: gaps[0]].min()
        if is_value(cell) or not (filled[row] == 1 or stands_apart):
            break
        above = column.take(slice(0, row))
        is_alike = above.share(partial(_is_like, cell)) >= _HALF
        if column.missing[row] or (is_alike and not (stands_apart and above.share(_has_digit) == 0)):
            break
        notes[row] = True
    return notes


def _has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def _is_like(cell: str, other: str) -> bool:
    return _has_digit(cell) == _has_digit(other) and (" " in cell) == (" " in other)
