"""Releases and returns through calendar time."""

from calendar import month_abbr
from functools import partial
from typing import Any

import numpy as np

from ...analysis import Analysis
from ...charts.calendars import MILLISECONDS, through_time
from ...charts.parts import rows
from ...common import Array
from ...settings import CalendarPeriod
from ...table.calendar import CAUGHT, RELEASED, as_date, as_day, months_of
from ..blocks import Chart, Field, Table
from .counts import filtered

MONTHS: dict[CalendarPeriod, int] = {"month": 1, "quarter": 3, "year": 12}
_MOST_BY_DEFAULT = 60  # periods
_MOST_EMPTY = 600  # periods; in a longer span, as a mistyped year makes, those with nothing are not drawn


def _by_month(analysis: Analysis) -> tuple[Array, Array, Array]:
    """The months that have any event, and the releases and the returns of each."""
    calendar = filtered(analysis)

    def compute() -> tuple[Array, Array, Array]:
        parts = (calendar.releases, RELEASED), (calendar.returns, CAUGHT)
        months = [months_of(part.numbers[key]) for part, key in parts]
        distinct = np.unique(np.concatenate(months))
        released, returned = (
            np.bincount(np.searchsorted(distinct, each), np.nan_to_num(part.count()), len(distinct))
            for each, (part, _) in zip(months, parts, strict=True)
        )
        is_dated = ~np.isnan(distinct)
        return distinct[is_dated].astype(int), released[is_dated], returned[is_dated]

    return analysis.memo.get((calendar, "by month"), compute)


def has_dates(analysis: Analysis) -> bool:
    return bool(analysis.dataset.calendar and len(_by_month(analysis)[0]))


def period_of(analysis: Analysis) -> CalendarPeriod:
    """The user's, or else the shortest that does not crowd the chart."""
    span = np.ptp(_by_month(analysis)[0])
    suited = [name for name, months in MONTHS.items() if span / months < _MOST_BY_DEFAULT]
    return analysis.settings.calendar_period or (suited[0] if suited else "year")


def _first_days(months: Array) -> Array:
    return (months - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]").astype(int)


def period_name(start: float, size: int) -> str:
    """Of the `size` months from this one, such as "May 2021"."""
    if np.isnan(start):
        return "no date"
    first, last = (month_abbr[int(month) % 12 + 1] for month in (start, start + size - 1))
    return {1: f"{first} ", 3: f"{first}–{last} "}.get(size, "") + str(int(start) // 12)


def _periods(analysis: Analysis) -> tuple[Array, list[str], Array, Array]:
    """Each period's first month and name, its releases and its returns."""
    (months, released, returned), size = _by_month(analysis), MONTHS[period_of(analysis)]
    starts = np.arange(months[0] // size, months[-1] // size + 1) * size
    starts = starts if len(starts) <= _MOST_EMPTY else np.unique(months // size * size)
    place = np.searchsorted(starts, months // size * size)
    names = [period_name(start, size) for start in starts]
    return starts, names, np.bincount(place, released, len(starts)), np.bincount(place, returned, len(starts))


def chart(analysis: Analysis) -> Chart:
    (starts, names, released, returned), period = _periods(analysis), period_of(analysis)
    start, end = (_first_days(starts + shift) * MILLISECONDS for shift in (0, MONTHS[period]))
    middle, chosen = (start + end) / 2, []
    data = rows(period=names, start=start, end=end, middle=middle, released=released, returned=returned)
    if dates := analysis.settings.dates:
        chosen = rows(start=as_day(dates[0]) * MILLISECONDS, end=(as_day(dates[1]) + 1) * MILLISECONDS)
    note, brush = "A return is an animal's first recapture.", partial(whole_periods, MONTHS[period])
    return Chart(f"Releases and returns by {period}", through_time(data, chosen), note, brush=brush)


def whole_periods(months: int, start: float, end: float) -> dict[str, Any]:
    """The setting for a range on the chart: the periods that it touches.

    >>> [str(day) for day in whole_periods(3, 40 * MILLISECONDS, 100 * MILLISECONDS)["dates"]]
    ['1970-01-01', '1970-06-30']
    """
    first, last = months_of(np.floor(np.array([start, end - 1]) / MILLISECONDS)) // months * months
    days = _first_days(np.array([first, max(first, last) + months], dtype=int))
    return {"dates": (as_date(days[0]), as_date(days[1] - 1))}


def table(analysis: Analysis) -> Table:
    _, names, released, returned = _periods(analysis)
    fields = [Field("Period"), Field("Released", "count"), Field("Returned", "count")]
    lines = [row for row in zip(names, released, returned, strict=True) if row[1] or row[2]]
    title = f"The numbers by {period_of(analysis)}"
    return Table(title, fields, lines, is_folded=True).keeping("Released", bool(released.any()))
