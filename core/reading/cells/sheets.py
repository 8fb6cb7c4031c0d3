"""From a grid to the tables that it holds, each with named columns and only its rows of data."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common import Array, Refusal, counted, listing, quote
from ..decisions import LEFT_OUT, Decisions
from ..values.causes import Cause
from ..values.columns import Column
from . import derived, headers, limits, long_rows
from .grid import Grid
from .not_data import add_long_rows, not_data
from .regions import Region, find_regions
from .separators import COMMENT

_MOST_SEARCHED = 60  # columns that are searched for dates


class Skipped(NamedTuple):
    sheet: str
    row: int
    reason: str


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table, or several of one shape that are read as one."""

    name: str
    grid: Grid
    columns: list[Column]
    rows: Array  # the sheet's own numbers
    skipped: list[Skipped]  # rows under the header that hold no data
    title: str = ""
    notes: list[str] = field(default_factory=list)
    parts: Sequence["Sheet"] = ()
    part: Array | None = None  # each row's place in `parts`
    headers: dict[str, dict[str, str]] = field(default_factory=dict)  # each part's name for each column
    made_up: dict[str, Column | None] = field(default_factory=dict, repr=False)

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def has_data(self) -> bool:
        """A sheet with only a header, or a remark such as “none yet”, has none."""
        return sum(bool(column.sample) for column in self.columns) > 1

    @property
    def sources(self) -> Sequence["Sheet"]:
        return self.parts or [self]

    def column(self, name: str) -> Column | None:
        """The column of exactly this name. One that other columns make up is made on demand."""
        for column in self.columns:
            if column.name == name:
                return column
        if name not in self.made_up:
            self.made_up[name] = derived.made_up(self.columns, name)
        return self.made_up[name]

    def with_columns(self, more: Sequence[Column]) -> "Sheet":
        """The column that names each row's part stays the last."""
        end = len(self.columns) - bool(self.parts)
        return replace(self, columns=[*self.columns[:end], *more, *self.columns[end:]])

    def without(self, places: Sequence[int], reason: str) -> "Sheet":
        """With these rows of data set aside."""
        gone = np.array(places, dtype=int)
        kept = np.setdiff1d(np.arange(self.size), gone)
        places_gone = zip(self.source_names(gone), self.rows[gone].tolist(), strict=True)
        skipped = [*self.skipped, *(Skipped(name, row, reason) for name, row in places_gone)]
        columns, part = [c.take(kept) for c in self.columns], None if self.part is None else self.part[kept]
        return replace(self, columns=columns, rows=self.rows[kept], skipped=skipped, part=part, made_up={})

    def source_names(self, rows: Array) -> Array:
        """The name of the workbook's sheet, or the file, that each row stands in."""
        names = np.array([source.grid.name for source in self.sources], dtype=object)
        return names[np.zeros(len(rows), int) if self.part is None else self.part[rows]]

    def where(self, row: int, *, named: bool = False) -> str:
        """Such as “row 14”, with the sheet's name if asked for or needed."""
        named = named or len({source.grid.name for source in self.sources}) > 1
        sheet = f" of {quote(self.source_names(np.array([row]))[0])}" if named else ""
        return f"row {self.rows[row]}{sheet}"


def as_sheets(grid: Grid, answers: Decisions) -> list[Sheet]:
    """Each table in a grid, with its header found and the rows that hold no data set aside."""
    with ThreadPoolExecutor(2) as pool:  # Arrow works outside Python's lock
        columns = list(pool.map(partial(Column.of, ""), grid.columns))
    filled = _filled(columns)
    rows = np.flatnonzero(filled)
    if not len(rows):
        return []
    columns = _with_merged(columns, grid.merged)
    top = {int(i): [column.cell(i) for column in columns] for i in rows[: limits.TITLE_ROWS]}
    top = {row: cells for row, cells in top.items() if cells[0] != COMMENT} or top
    header = headers.find_header(top) if answers.header_row is None else answers.header_row - 1
    if header > rows[-1]:
        raise Refusal(f"The header cannot be row {header + 1}: the last row is {rows[-1] + 1}.")
    columns = long_rows.mended(grid, columns, header, answers)
    filled = _filled(columns) if answers.long_rows else filled
    regions = find_regions(columns, filled, header)
    sheets = [_sheet(grid, columns, filled, region, answers) for region in regions]
    if len(sheets) == 1:
        return sheets
    titles = headers.unique([sheet.title or f"Table {place}" for place, sheet in enumerate(sheets, 1)])
    return [replace(sheet, name=f"{grid.name}, {title}") for sheet, title in zip(sheets, titles, strict=True)]


def _filled(columns: list[Column]) -> Array:
    """How many cells of each row hold something of their own."""
    return sum((~column.unmerged().blank for column in columns), np.zeros(len(columns[0]), dtype=np.int16))


def _with_merged(columns: list[Column], merged: Sequence[Sequence[int]]) -> list[Column]:
    copied: dict[int, Array] = {}
    for place, first, last in merged:
        if place < len(columns):
            copied.setdefault(place, np.zeros(len(columns[0]), dtype=bool))[first + 1 : last + 1] = True
    return [
        replace(column.filled_down(copied[place]), copied=copied[place]) if place in copied else column
        for place, column in enumerate(columns)
    ]


def _sheet(grid: Grid, all_columns: list[Column], filled: Array, region: Region, answers: Decisions) -> Sheet:
    columns = [all_columns[place] for place in region.places]
    filled = _filled(columns) if region.beside_others else filled

    def cells(row: int) -> list[str] | None:
        return [column.cell(row) for column in columns] if 0 <= row < region.end else None

    header = names = cells(region.header) or [""] * len(columns)
    first = region.header + 1
    if region.header >= 0:
        names = header if region.beside_others else headers.with_upper_row(header, cells(region.header - 1))
        if with_units := headers.with_units(names, cells(first)):
            names, first = with_units, first + 1
    rows = np.flatnonzero(filled[first : region.end]) + first
    if len(rows) > limits.MOST_ROWS:
        raise Refusal(limits.TOO_LONG)
    titles = [text for row in region.titles[::-1] if (text := " ".join(filter(None, cells(row) or [])))]
    title = _title_above(all_columns, region) if region.beside_others else "".join(titles[:1])
    above = [row for row in region.titles if _looks_like_data(cells(row) or [], header)]
    columns = [
        derived.without_dittos(replace(column.take(_run(rows)), name=name, unnamed=not written))
        for column, name, written in zip(columns, headers.unique(names), names, strict=True)
    ]

    faults = not_data([column.unmerged() for column in columns], header, filled[rows], rows)
    if grid.separator and region.header >= 0:
        add_long_rows(faults, columns, names)
    notes = []
    for kind, marked in (("hidden", grid.hidden_rows), ("struck", grid.struck_rows)):
        if marked and (is_marked := np.isin(rows, marked) & ~faults.is_faulty).any():
            notes.append(_marked_note(grid, kind, rows[is_marked] + 1, answers))
            if kind in answers.leave_out:
                faults.add(is_marked, Cause.LEFT_OUT, f"The row is {LEFT_OUT[kind]}.")
    data = _run(np.flatnonzero(~faults.is_faulty)) if faults.is_faulty.any() else slice(None)
    columns = [column.take(data) for column in columns] if faults.is_faulty.any() else columns
    columns = [column for column in columns if not (column.unnamed and column.blank.all())]
    columns = derived.with_occasions(columns + derived.joined_dates(columns))
    if sum(map(derived.has_dates, columns[:_MOST_SEARCHED])) < 2:
        columns += derived.title_date([*titles, *([] if grid.separator else [grid.name])], len(rows[data]))
    aside = np.flatnonzero(faults.is_faulty)
    skipped = [Skipped(grid.name, int(rows[place]) + 1, faults.reasons[place]) for place in aside]
    skipped += [Skipped(grid.name, row + 1, "The row is above the header.") for row in above]
    return Sheet(grid.name, grid, columns, rows[data] + 1, skipped, title, notes)


def _looks_like_data(cells: list[str], header: list[str]) -> bool:
    return sum(map(headers.is_value, cells)) > max(sum(map(bool, header)) / 2, 1)


def _title_above(columns: list[Column], region: Region) -> str:
    """Of tables side by side: the cell above the last of its columns that has one."""
    cells = [columns[place].cell(row) for row in region.titles[::-1] for place in region.places[::-1]]
    return next(filter(None, cells), "")


def _marked_note(grid: Grid, kind: str, rows: Array, answers: Decisions) -> str:
    fate = "left out" if kind in answers.leave_out else "read like the others"
    verb = "it is" if len(rows) == 1 else "they are"
    has = f"{quote(grid.name)} has {counted(len(rows), 'row')} {LEFT_OUT[kind]}"
    return f"{has}, and {verb} {fate}: {listing(rows)}."


def _run(rows: Array) -> Array | slice:
    """Rows with no gap as a slice, which copies nothing."""
    return slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else rows
