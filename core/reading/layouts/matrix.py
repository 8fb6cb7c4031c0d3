"""A row for each animal and a column for each year or survey, with a code for the tags seen."""

import numpy as np
import pyarrow as pa

from ...common import Array, Refusal, quote
from ..answers import Role
from ..cells.headers import year_in
from ..encounters import Seen, Study
from ..fields.context import Context
from ..fields.dates import read_dates
from ..fields.occasions import from_occasions
from ..fields.tags import read_codes
from ..roles.identity import cast_fish_count
from ..roles.table import LABELS, Table, stem
from ..values.columns import Column
from ..values.date_spellings import date_within, likely_day
from ..values.faults import Faults
from .layout import Fit, Layout


def _occasions(table: Table) -> list[Column]:
    """The most columns whose headers are years or dates with the same words, over a few codes."""
    dated = table.free(
        lambda c: (c.codes or c.empty) and (year_in(c.column.name) or date_within(c.column.name))
    )
    alike: dict[str, list[Column]] = {}
    for column in dated:
        alike.setdefault("" if likely_day(column.name) else stem(column), []).append(column)
    columns = max(alike.values(), key=len, default=[])
    few_codes = len({cell for column in columns for cell in column.sample}) <= 12
    return [*table.all(Role.OCCASION), *(columns if few_codes else [])]


def fit(table: Table) -> Fit:
    if table.all(Role.OCCASION):
        return Fit.SURE
    columns = _occasions(table)
    if len(columns) < 2:
        return Fit.NO
    return (
        Fit.SURE if len(columns) > 2 and not table.claimed(Role.RECAPTURE_DATE, Role.TIME) else Fit.POSSIBLE
    )


def cast(table: Table) -> None:
    table.give(_occasions(table), Role.OCCASION)
    if len(table.all(Role.OCCASION)) < 2:
        raise Refusal("A matrix needs two or more columns of codes, with years or dates as their headers.")
    cast_fish_count(table, expected=True)


def read(context: Context) -> Study:
    (table,) = context.tables
    columns = table.all(Role.OCCASION)
    unit, times = _times(context, columns)
    order = np.argsort(times, kind="stable")
    seen = np.column_stack(read_codes(context, table, columns, blank=Seen.NEVER))[:, order]
    times = times[order]
    return from_occasions(
        context,
        table,
        seen,
        lambda first, later: {unit: times[later] - times[first]},
        Faults.none(table.size),
    )


def _times(context: Context, columns: list[Column]) -> tuple[str, Array]:
    dates = [date_within(column.name) for column in columns]
    if all(dates):
        headers = Column.of("the headers", pa.array(dates))
        return "days", read_dates({headers: context.tables[0]}, context.answers).days[headers]
    if all(years := [year_in(column.name) for column in columns]):
        return "years", np.array(years, dtype=float)
    if context.answers.interval:
        context.used.add("interval")
        return "days", np.arange(len(columns)) * context.answers.interval
    raise Refusal(
        f"The header {quote(columns[years.index(None)].name)} is no year or date. Give the days between the "
        "occasions with --interval."
    )


WORDS = "a matrix of animals and years, with codes"
LAYOUT = Layout("matrix", WORDS, [{Role.OCCASION, Role.FISH_COUNT, Role.FISH_ID, *LABELS}], fit, cast, read)
