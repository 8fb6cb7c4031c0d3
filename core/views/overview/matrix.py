"""The returns by year of release and year of recovery."""

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...charts import calendars
from ...charts.parts import rows
from ...common import Array, Refusal, counted
from ...table.calendar import (
    CAUGHT,
    RECOVERY_YEAR,
    RELEASE_YEAR,
    RELEASED,
    Calendar,
    DatedCounts,
    date_label,
    year_of,
)
from ..blocks import Blocks, Chart, Field, Table, Text
from .counts import in_view, known_sums, require_returns

TITLE = "Year by year"
_MOST_YEARS = 100  # more cannot be read
_NO_YEARS = (
    "This needs the dates of release and recapture, or columns named “release year” and “recovery year”. "
    "These data lack them."
)


def years_of(part: DatedCounts, kind: str, starts: tuple[int, int] = (1, 1)) -> Array:
    """Each row's year of release or of recovery: by its date, or else by a column of years, or else NaN.

    A year is named for the calendar year in which it `starts`, on that month and day.
    """
    days = part.numbers[RELEASED if kind == RELEASE_YEAR else CAUGHT]
    stated = [cells for name, cells in part.labels.items() if date_label(name) == kind]
    if stated and np.isnan(days).all():
        codes, texts = pd.factorize(stated[0])
        return np.array([float(t) if len(t) == 4 and t.isdecimal() else np.nan for t in texts])[codes]
    return year_of(days, starts)


def counts(analysis: Analysis) -> tuple[pd.Series, pd.DataFrame]:
    """The releases of each year, and its returns in each year of recovery. NaN where there can be none."""
    calendar, starts = in_view(analysis), analysis.settings.year_starts
    require_returns(calendar)
    return analysis.memo.get((calendar, "matrix", starts), lambda: _counts(calendar, starts))


def _counts(calendar: Calendar, starts: tuple[int, int]) -> tuple[pd.Series, pd.DataFrame]:
    releases, returns = calendar.releases, calendar.returns
    numbers = pd.DataFrame({"released": releases.count()})
    released = known_sums(numbers, [years_of(releases, RELEASE_YEAR, starts)])["released"]
    years = [years_of(returns, kind, starts) for kind in (RELEASE_YEAR, RECOVERY_YEAR)]
    returned = pd.Series(returns.count()).groupby(years).sum()
    if returned.empty:
        raise Refusal(_NO_YEARS)
    returned = returned.unstack()
    index = returned.index.union(released.index)
    first, last = (int(end([*index, *returned.columns])) for end in (min, max))
    if last - first > _MOST_YEARS:
        raise Refusal(f"The years run from {first} to {last}. Check the dates, or filter by year.")
    columns = np.arange(first, last + 1.0)
    returned = returned.reindex(index=index, columns=columns)
    return released.reindex(index), returned.mask(returned.isna() & (columns >= index.to_numpy()[:, None]), 0)


def _name(analysis: Analysis, year: float) -> str:
    is_split = analysis.dataset.calendar and analysis.settings.year_starts != (1, 1)
    return f"{year:.0f}/{(year + 1) % 100:02.0f}" if is_split else f"{year:.0f}"


def chart(analysis: Analysis) -> Chart:
    released, returned = counts(analysis)
    titles = {
        year: _name(analysis, year) + ("" if np.isnan(number) else f" ({number:,.0f} released)")
        for year, number in released.items()
    }
    cells = returned.stack().dropna()
    data = rows(
        series=calendars.RETURNS,
        row=[titles[year] for year, _ in cells.index],
        column=[_name(analysis, year) for _, year in cells.index],
        returned=cells.to_numpy(),
    )
    spec = calendars.heat_map(data, list(titles.values()), [_name(analysis, year) for year in returned])
    return Chart(
        "Returns by release year and recovery year", spec, "An animal counts at its first recapture."
    )


def section(analysis: Analysis, *, with_chart: bool = True) -> Blocks:
    released, returned = counts(analysis)
    if with_chart:
        yield chart(analysis)
    if undated := in_view(analysis).returns.count().sum() - returned.sum().sum():
        yield Text(f"Left out for want of a year: {counted(undated, 'return')}.", "small")
    fields = [Field("Release year"), Field("Released", "count")]
    fields += [Field(_name(analysis, year), "count") for year in returned]
    lines = [[_name(analysis, year), number, *returned.loc[year]] for year, number in released.items()]
    yield Table("Recovery matrix", fields, lines, is_folded=with_chart)
