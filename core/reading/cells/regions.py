"""Several tables on one sheet, stacked or side by side."""

import re
from dataclasses import dataclass

import numpy as np
from pyarrow import compute as pc

from ...common import Array
from ..values.columns import Column
from ..values.vocabulary import ideas
from .headers import is_another_header, is_value

_MOST_CANDIDATES = 2000
_MOST_TITLE_ROWS = 3


@dataclass(frozen=True)
class Region:
    """Where one table stands. Rows and columns count from 0, and `header` is -1 with none."""

    titles: list[int]
    header: int
    end: int  # the row after its last
    places: list[int]  # its columns
    beside_others: bool = False


def find_regions(columns: list[Column], filled: Array, header: int) -> list[Region]:
    """`filled` is the number of cells in each row that hold something."""
    everywhere = list(range(len(columns)))
    if header < 0:
        return [Region([], header, len(filled), everywhere)]
    first = _cells(columns, header)
    starts = [(np.flatnonzero(filled[:header]).tolist()[-2 * _MOST_TITLE_ROWS :], header)]
    for row in _later_headers(columns, filled, header):
        titles = _titles(columns, filled, starts[-1][1], row)
        if titles or _cells(columns, row) != first:  # or it is the header again, at a page break
            starts.append((titles, row))
    ends = [min([*titles, row]) for titles, row in starts[1:]] + [len(filled)]
    regions = []
    for (titles, row), end in zip(starts, ends, strict=True):
        groups = _side_by_side(columns, row, end) or [everywhere]
        regions += [Region(titles, row, end, places, len(groups) > 1) for places in groups]
    return regions


def _cells(columns: list[Column], row: int) -> list[str]:
    return [column.cell(row) for column in columns]


def _later_headers(columns: list[Column], filled: Array, header: int) -> list[int]:
    first = _cells(columns, header)
    candidates = (filled > 1) & (np.roll(filled, 1) <= 1)
    for column, name in list(zip(columns, first, strict=True))[:4]:
        if name:
            candidates |= column.rows_where(pc.equal(column.values, name))
    rows = np.flatnonzero(candidates[header + 2 :])[:_MOST_CANDIDATES] + header + 2
    followed = rows[rows + 1 < len(filled)].tolist()
    return [row for row in followed if is_another_header(_cells(columns, row), first)]


def _titles(columns: list[Column], filled: Array, earlier_header: int, header: int) -> list[int]:
    """The rows between a table's header and the last row of the table before."""
    above = [row for row in range(max(header - 8, earlier_header + 2), header) if filled[row]]
    titles: list[int] = []
    for row in above[::-1][:_MOST_TITLE_ROWS]:
        cells = [cell for cell in _cells(columns, row) if cell]
        after_gap = not filled[row - 1]
        is_title = len(cells) == 1 and (after_gap or row == header - 1 or not re.search(r"\d", cells[0]))
        if not (is_title or (len(cells) == 2 and after_gap and not is_value(cells[0]))):
            break
        titles.insert(0, row)
    return titles


def _side_by_side(columns: list[Column], header: int, end: int) -> list[list[int]] | None:
    names = [name.casefold() for name in _cells(columns, header)]
    named = [place for place, name in enumerate(names) if name]
    runs = [run.tolist() for run in np.split(named, np.flatnonzero(np.diff(named) > 1) + 1)]
    if len(runs) > 1 and all(any("both" in ideas(names[place]) for place in run) for run in runs):
        return runs
    # Under the words Release and Recapture, the same names are two halves of one row.
    above = _cells(columns, header - 1)[:50] if header > 0 else []
    staged = any(ideas(cell) & {"release", "tagged"} for cell in above)
    for shared in range(min(len(named), 4)):
        rest = named[shared:]
        for width in range(2, len(rest) // 2 + 1):
            groups = [rest[start : start + width] for start in range(0, len(rest), width)]
            group_names = [names[place] for place in groups[0]]
            alike = all([names[place] for place in group] == group_names for group in groups)
            # After shared columns, counts repeat for each group, but dates for each recapture of one fish.
            if alike and (not (shared or staged) or any("both" in ideas(name) for name in group_names)):
                return [named[:shared] + group for group in groups]
    return _two_lists(columns, names, slice(header + 1, end))


def _two_lists(columns: list[Column], names: list[str], rows: slice) -> list[list[int]] | None:
    """Two lists with a gap between them are two tables if their ids do not line up."""
    gaps = [p for p, name in enumerate(names) if not name and any(names[:p]) and any(names[p:])]
    if not gaps or not columns[gaps[0]].blank[rows].all():
        return None
    left, right = range(gaps[0]), range(gaps[0] + 1, len(names))
    for later in right:
        is_id = ideas(names[later]) & {"id", "fish", "tag"} and "date" not in ideas(names[later])
        if is_id and names[later] in names[: gaps[0]]:
            first, second = columns[names.index(names[later])].take(rows), columns[later].take(rows)
            known = pc.is_in(second.cells, first.cells).to_numpy(zero_copy_only=False) & ~second.blank
            lined_up = pc.equal(first.cells, second.cells).to_numpy(zero_copy_only=False)
            if first.distinct > 3 and (known & ~lined_up).sum() > (~second.blank).sum() / 2:
                return [list(left), list(right)]
    return None
