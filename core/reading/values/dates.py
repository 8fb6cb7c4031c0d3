"""Dates as calendar days. The order of day and month is decided once for a whole file."""

from collections.abc import Sequence

import numpy as np
from pyarrow import compute as pc

from ...common import Array, quote, quoted
from ..answers import ORDERS, Question
from .columns import Column
from .date_spellings import CLOCK, readings


def all_readings(column: Column) -> tuple[Column, Array]:
    """The column without its clock times, and each of its values' readings."""
    # Without clock times, a million cells hold a few thousand distinct dates.
    days = column.rewritten(pc.replace_substring_regex(column.values, CLOCK, ""))
    return days, np.array([readings(text) for text in days.values.to_pylist()]).reshape(-1, 3)


def read_dates(columns: Sequence[Column], asked: str | None) -> tuple[dict[Column, Array], str | None]:
    """Each column's days, and the order used if any cell depended on one."""
    parsed = [all_readings(column) for column in columns]
    depends = [(np.ptp(np.nan_to_num(table), axis=1) > 0) & (days.uses > 0) for days, table in parsed]
    order = None
    if involved := [(days, own) for (days, _), own in zip(parsed, depends, strict=True) if own.any()]:
        open_dates = np.vstack([table[own] for (_, table), own in zip(parsed, depends, strict=True)])
        order = asked or _decide(open_dates, involved)
    place = list(ORDERS).index(order or "dmy")
    return {
        c: table[:, place].take(days.codes) for c, (days, table) in zip(columns, parsed, strict=True)
    }, order


def _decide(cells: Array, involved: list[tuple[Column, Array]]) -> str:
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
    example = quote(column.values[int(values.argmax())].as_py())
    choices = {names[i]: ORDERS[names[i]] for i in sorted([best, *rivals])}
    ways = " or ".join(choices.values()).lower()
    mixed = scores[best] < len(cells)
    raise Question(
        f"The dates in {quoted(column.name for column, _ in involved)}, such as {example}, "
        + (
            f"mix two orders. Should they be read {ways}? Those that do not fit are set aside."
            if mixed
            else ""
        )
        + ("" if mixed else f"can be read {ways}. Which is it?"),
        "date-order",
        choices,
    )
