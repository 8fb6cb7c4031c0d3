"""Dates as calendar days. The order of day and month is decided once for a whole file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from ...common import Array, quote, quoted
from ..answers import ORDERS, Answers
from ..questions import Choice, Question, ignoring
from ..roles.table import Table
from ..values.columns import Column
from ..values.date_spellings import all_readings, spelled

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_FEWEST_SWAPPED = 3


@dataclass(frozen=True, eq=False)
class Dates:
    days: dict[Column, Array]
    order: str | None  # where any cell depended on one


def read_dates(columns: Mapping[Column, Table], answers: Answers) -> Dates:
    parsed = [all_readings(column, table.sheet.grid.day_shift) for column, table in columns.items()]
    depends = [(np.ptp(np.nan_to_num(table), axis=1) > 0) & (days.uses > 0) for days, table in parsed]
    order = None
    if involved := [(days, own) for (days, _), own in zip(parsed, depends, strict=True) if own.any()]:
        open_dates = np.vstack([table[own] for (_, table), own in zip(parsed, depends, strict=True)])
        way_out = ignoring(*(table.key(column) for column, table in columns.items()))
        order = answers.date_order or _decide(open_dates, involved, way_out)
        if not answers.swapped_dates and np.isnan(open_dates[:, :2]).any(axis=1).all():
            _ask_if_swapped(parsed, involved[0])
    if answers.swapped_dates == "yes":
        parsed = [(days, _swapped_back(days, table)) for days, table in parsed]
    place = list(ORDERS).index(order or "dmy")
    return Dates(
        {c: table[:, place].take(days.codes) for c, (days, table) in zip(columns, parsed, strict=True)}, order
    )


def _decide(cells: Array, involved: list[tuple[Column, Array]], way_out: Choice) -> str:
    valid = ~np.isnan(cells)
    scores = valid.sum(axis=0)
    spans = [np.ptp(cells[valid[:, i], i]) if scores[i] else np.inf for i in range(3)]
    # Read year first, the days of the month become years, and the dates spread over decades.
    if scores[2] <= scores[:2].max() and spans[2] >= spans[int(scores[:2].argmax())]:
        valid[:, 2], scores[2] = False, 0
    best = int(scores.argmax())
    rivals = [
        i
        for i in range(3)
        if scores[i]
        and not np.array_equal(cells[:, i], cells[:, best], equal_nan=True)
        and 5 * (valid[:, i] & ~valid[:, best]).sum() >= (valid[:, best] & ~valid[:, i]).sum()
    ]
    names = list(ORDERS)
    if not rivals:
        return names[best]
    column, values = involved[0]
    place = int(values.argmax())
    offered = sorted([best, *rivals])
    ways = " or ".join(ORDERS[names[i]] for i in offered).lower()
    doubt = f"can be read {ways}. Which is it?"
    if scores[best] < len(cells):
        doubt = f"mix two orders. Should they be read {ways}? Those that do not fit are set aside."
    raise Question(
        f"The dates in {quoted(column.name for column, _ in involved)}, such as "
        f"{quote(column.values[place].as_py())}, {doubt}",
        [*(Choice(ORDERS[names[i]], {"date-order": [names[i]]}) for i in offered), way_out],
    )


def _date_cells(days: Column, table: Array) -> dict[int, date]:
    """The values that a spreadsheet took for dates, by their places."""
    return {
        place: date.fromordinal(int(table[place, 0]))
        for place, text in enumerate(days.values.to_pylist())
        if days.uses[place] and _ISO.fullmatch(text) and not np.isnan(table[place, 0])
    }


def _ask_if_swapped(parsed: list[tuple[Column, Array]], typed: tuple[Column, Array]) -> None:
    """A spreadsheet set to the other order converts what it can, wrongly, and leaves the rest as text."""
    cells = {when for days, table in parsed for when in _date_cells(days, table).values()}
    changing = sorted(when for when in cells if when.day != when.month)
    if len(changing) < _FEWEST_SWAPPED or any(when.day > 12 for when in cells):
        return
    saved = changing[0]
    meant = date(saved.year, saved.day, saved.month)
    column, is_typed = typed
    example = column.values[int(is_typed.argmax())].as_py()
    raise Question(
        f"In {quote(column.name)}, dates such as {quote(example)} are text, and no date cell has a day "
        "after the 12th. A spreadsheet leaves that when it swaps day and month wherever it can. "
        f"Which day is meant by the cell that holds {saved}?",
        [
            Choice(f"{spelled(meant.toordinal())}: swap them back", {"swapped-dates": ["yes"]}),
            Choice(f"{spelled(saved.toordinal())}: the cells are right", {"swapped-dates": ["no"]}),
        ],
    )


def _swapped_back(days: Column, table: Array) -> Array:
    table = table.copy()
    for place, when in _date_cells(days, table).items():
        if when.day <= 12:
            table[place] = date(when.year, when.day, when.month).toordinal()
    return table
