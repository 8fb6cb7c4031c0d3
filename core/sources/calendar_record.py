"""A calendar as JSON can hold it, for version 3 of saved analyses and links."""

from datetime import date
from typing import Any

import numpy as np

from ..reading.cells import limits
from ..table.calendar import ANIMALS, CAUGHT, KEYS, RELEASED, Calendar, DatedCounts, as_day, undated
from ..table.returns import LARGEST_COUNT, RELEASES, Returns


def json_numbers(values: list[float]) -> list[float | None]:
    return [None if value != value else int(value) if value.is_integer() else value for value in values]


def calendar_record(calendar: Calendar) -> dict[str, Any]:
    """Counts alone: nothing in it leads to a row or an animal of the file."""
    return {
        name: {
            "labels": {label: cells.tolist() for label, cells in part.labels.items()},
            "numbers": {column: json_numbers(cells.tolist()) for column, cells in part.numbers.items()},
        }
        | ({"before": {label: cells.tolist() for label, cells in part.before.items()}} if part.before else {})
        for name, part in calendar.summed.parts.items()
    }


def from_calendar_record(record: Any, returns: Returns) -> Calendar:
    """Raises one of DAMAGE unless it is a calendar of this table."""
    table = undated(returns).parts
    calendar = Calendar(*(_part(record[name], list(part.labels)) for name, part in table.items()))
    for name, part in calendar.parts.items():
        if (CAUGHT in part.numbers) == (name == "releases"):
            raise ValueError(name)
        if name != "later" and (len(part) or len(table[name])):
            ours, theirs = (_totals(rows) for rows in (part, table[name]))
            if ours != theirs or part.numbers.keys() - ANIMALS != table[name].numbers.keys() - ANIMALS:
                raise ValueError(name)
    return calendar


def _totals(part: DatedCounts) -> dict[str, float]:
    totals = {name: float(np.nansum(cells)) for name, cells in part.numbers.items() if name in ANIMALS}
    return {name: total for name, total in totals.items() if total}


def _part(record: Any, labels: list[str]) -> DatedCounts:
    texts, numbers = {name: record["labels"][name] for name in labels}, dict(record["numbers"])
    before = {name: cells for name, cells in record.get("before", {}).items() if name in labels}
    size = len(numbers[RELEASED])
    for columns, kinds in ((texts, {str}), (before, {str}), (numbers, {int, float, type(None)})):
        for name, cells in columns.items():
            if not (isinstance(cells, list) and len(cells) == size and set(map(type, cells)) <= kinds):
                raise TypeError(name)
    numbers = {name: np.array(cells, dtype=float) for name, cells in numbers.items()}
    for name, cells in numbers.items():
        low, high = (as_day(date.min), as_day(date.max)) if name in (RELEASED, CAUGHT) else (0, LARGEST_COUNT)
        is_allowed = (cells >= low) & (cells <= high) | np.isnan(cells) & (name in (*KEYS, *RELEASES))
        if name not in (*KEYS, *ANIMALS) or not is_allowed.all() or size > limits.MOST_ROWS:
            raise ValueError(name)
    texts, before = (
        {name: np.array(c, dtype=object) for name, c in part.items()} for part in (texts, before)
    )
    return DatedCounts(texts, numbers, {}, before)
