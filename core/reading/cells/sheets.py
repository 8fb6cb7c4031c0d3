"""From a grid to a sheet: its header found, and its titles, totals and notes told from its data."""

import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ...common import Array, Refusal
from ...table.returns import NUMBERS
from ..answers import UNITS
from ..values.columns import Column, Faults
from ..values.date_spellings import is_date
from ..values.numbers import is_number
from ..values.vocabulary import ideas
from . import limits
from .grid import Grid

_TOTAL = r"(?i)^(grand |sub-?|sous-)?(total|totals|totales|totaux|sum|suma|somme)\b"
_UNIT = re.compile(r"[(\[].*[)\]]|\W+|days|weeks|months|years|[cm]m|k?g|count|number|date|text")
_PROSE = r"^#[^A-Z]|^[^\pL\pN]+$|\pL{2}.* .* .*\pL{2}"
_MOST_COLUMN_NAME = 200


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    header_row: int  # 0 with no header
    columns: list[Column]
    rows: Array  # the sheet's own numbers
    skipped: dict[int, str]  # rows under the header that hold no data, and why

    @property
    def name(self) -> str:
        return self.grid.name

    def take(self, rows: Array) -> "Sheet":
        return replace(self, columns=[column.take(rows) for column in self.columns], rows=self.rows[rows])


def as_sheet(grid: Grid, header_row: int | None) -> Sheet | None:
    """None for a grid with nothing in it."""
    with ThreadPoolExecutor(2) as pool:  # Arrow works outside Python's lock
        columns = list(pool.map(partial(Column.of, ""), grid.columns))
    filled = sum((~column.blank for column in columns), np.zeros(len(grid.columns[0]), dtype=np.int16))
    rows = np.flatnonzero(filled)
    if not len(rows):
        return None
    top = {int(i): [column.cell(i) for column in columns] for i in rows[: limits.TITLE_ROWS]}
    header = _find_header(top) if header_row is None else header_row - 1
    if header > rows[-1]:
        raise Refusal(f"The header cannot be row {header + 1}: the last row is {rows[-1] + 1}.")
    cells = [column.cell(header) for column in columns] if header >= 0 else [""] * len(columns)
    names = _with_upper_row(cells, top.get(header - 1))
    units = [cell for cell in top.get(header + 1, []) if cell]
    if header >= 0 and units and all(_UNIT.fullmatch(cell.lower()) for cell in units):
        timed = [
            set(UNITS) & ideas(cell) - ideas(name) for name, cell in zip(names, top[header + 1], strict=True)
        ]
        names = [f"{name} ({unit.pop()})" if unit else name for name, unit in zip(names, timed, strict=True)]
        rows = rows[rows != header + 1]
    rows = rows[rows > header]
    if len(rows) > limits.MOST_ROWS:
        raise Refusal(limits.TOO_LONG)
    columns = [column.take(_run(rows)) for column in columns]
    if grid.separator == " " and header >= 0 and not names[-1] and not columns[-1].blank.any():
        names = names[-1:] + names[:-1]  # R writes row names with no header above them

    faults = _not_data(columns, cells, filled[rows])
    if grid.separator and header >= 0:
        for name, column in zip(names[::-1], columns[::-1], strict=True):
            if name or column.blank.mean() < 0.5 if len(rows) else True:
                break
            shifted = ~column.blank & column.map(is_number, bool)
            faults.add(shifted, "The row has more cells than the header. Check for a stray separator.")
    data = _run(np.flatnonzero(~faults.found))
    kept = [
        replace(column.take(data), name=name)
        for name, given, column in zip(_unique(names), names, columns, strict=True)
        if given or not column.blank[data].all()
    ]
    skipped = dict(zip((rows[faults.found] + 1).tolist(), faults.listed, strict=True))
    return Sheet(grid, header + 1, _with_joined_dates(kept), rows[data] + 1, skipped)


def _run(rows: Array) -> Array | slice:
    """Rows with no gap as a slice, which copies nothing."""
    return slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else rows


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or cell.lower() in ("true", "false")


def _find_header(top: dict[int, list[str]]) -> int:
    """The row that is most like a header; -1 if none is."""
    scores = {}
    rows = list(top.values())
    widest = max(sum(map(bool, cells)) for cells in rows)
    for place, (row, cells) in enumerate(top.items()):
        words = [cell for cell in cells if cell]
        if {"both", "unrecorded"} & {*words} and len({*NUMBERS} & {*words}) > 1:
            return row  # our own form, whatever its labels are called
        repeated = sum(
            any(cell == below[i] for below in rows[place + 1 : place + 4])
            for i, cell in enumerate(cells)
            if cell
        )
        if (
            sum(map(_is_value, words)) > 0.2 * len(words)
            or repeated > len(words) / 2
            or len(words) < min(widest, 2)
        ):
            continue
        known = sum(bool(ideas(word) - {"unknown"}) for word in words)
        data_above = sum(sum(map(_is_value, above)) > max(widest / 3, 1) for above in rows[:place])
        if data_above < 3 and (known or len(words) > widest / 2):
            scores[row] = len(words) + known
    return max(scores, key=scores.__getitem__, default=-1)


def _with_upper_row(cells: list[str], upper: list[str] | None) -> list[str]:
    """A header in two rows, such as Release and Recapture merged above their own columns."""
    spans = [cell for cell in upper or [] if cell]
    names = [cell for cell in cells if cell]
    stages = any("recapture" in ideas(span) for span in spans) and len(spans) > 1
    if (
        not upper
        or any(map(_is_value, spans))
        or not (stages or (len(spans) > 1 and len(set(names)) < len(names)))
    ):
        return cells
    joined, span = [], ""
    for above, cell in zip(upper, cells, strict=True):
        span = above or span
        joined.append(f"{span} {cell}".strip() if cell else above)
    return joined


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for place, given in enumerate(names, 1):
        name = " ".join(unescaped(given).split())[:_MOST_COLUMN_NAME] or f"Column {place}"
        while seen[name]:
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        seen[name] += 1
        unique.append(name)
    return unique


def unescaped(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return re.sub(r"^'(?='*[-=+@])", "", cell)


def _not_data(columns: list[Column], header: list[str], filled: Array) -> Faults:
    faults = Faults(len(filled))
    leading = np.ones(len(filled), dtype=bool)
    repeats = np.full(len(filled), any(header))
    for place, (column, name) in enumerate(zip(columns, header, strict=True)):
        # A remark can start with "Total" too, so past the first two columns the word must stand alone.
        totals = column.matching(_TOTAL + ("" if place < 2 else r"\W*$"), b"gstGST")
        if totals.sum() <= len(filled) / 2:
            faults.add(totals, "A row of totals.")
        if leading.any():
            if len(columns) > 1 and (alone := leading & (filled == 1)).any():
                faults.add(
                    alone & column.rows_where(pc.match_substring_regex(column.values, _PROSE)),
                    "A note, not data.",
                )
            leading &= column.blank
        if repeats.any():
            repeats &= column.rows_where(pc.equal(column.values, name))
    faults.add(repeats, "The header again.")
    return faults


def _with_joined_dates(columns: list[Column]) -> list[Column]:
    """A date kept as year, month and day becomes one more column."""
    parts: dict[frozenset[str], dict[str, Column]] = {}
    for column in columns:
        if len(unit := column.said & {"years", "months", "days"}) == 1 and "liberty" not in column.said:
            parts.setdefault(column.said - unit, {})[next(iter(unit))] = column
    joined = []
    for part in parts.values():
        if len(part) == 3 and part["years"].share(lambda cell: re.fullmatch(r"(18|19|20)\d\d", cell)) > 0.8:
            trio = [part[unit] for unit in ("years", "months", "days")]
            cells = pc.binary_join_element_wise(*(column.values.take(column.codes) for column in trio), "-")
            blank = pa.array(trio[0].missing & trio[1].missing & trio[2].missing)
            joined.append(Column.of(" + ".join(column.name for column in trio), pc.if_else(blank, "", cells)))
    return columns + joined
