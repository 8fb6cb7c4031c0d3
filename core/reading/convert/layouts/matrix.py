"""A row for each animal and a column for each year or survey, with a code for the tags seen."""

import numpy as np
import pyarrow as pa

from ....common import Array, Refusal, quote
from ...mapping import Mapping
from ...roles import LABELS, Role
from ...values.columns import Column
from ...values.faults import Faults
from ..context import Context
from ..dates import read_dates
from ..encounters import Seen, Study
from ..fields.occasions import from_occasions
from ..fields.tags import read_codes
from .layout import Layout

NEEDS_OCCASIONS = "A matrix needs two or more columns of codes, one for each year or survey. Name them."


def read(context: Context) -> Study:
    (table,) = context.tables
    columns = table.all(Role.OCCASION)
    if len(columns) < 2:
        raise Refusal(NEEDS_OCCASIONS)
    unit, times = _times(context.mapping, columns)
    order = np.argsort(times, kind="stable")
    seen = np.column_stack([read_codes(context.mapping, column, Seen.NEVER) for column in columns])[:, order]
    times, faults = times[order], Faults.none(table.size)
    days = times if unit == "days" and times[0] else None  # evenly spaced occasions start at 0
    return from_occasions(context, seen, lambda start, end: {unit: times[end] - times[start]}, faults, days)


def _times(mapping: Mapping, columns: list[Column]) -> tuple[str, Array]:
    """The unit, and when each occasion was: by the mapping's years or dates, or else evenly spaced."""
    occasions = dict(mapping.occasions)
    whens = [occasions.get(column.name, "") for column in columns]
    if all(when.isdecimal() for when in whens):
        return "years", np.array(whens, dtype=float)
    days = read_dates(Column.of("", pa.array(whens)), 0, mapping)
    if not np.isnan(days).any():
        return "days", days
    if mapping.interval:
        return "days", np.arange(len(columns)) * mapping.interval
    fault = f"The header {quote(columns[int(np.isnan(days).argmax())].name)} is no year or date"
    raise Refusal(f"{fault} like the others. Give the days between the occasions (--interval).")


LAYOUT = Layout(
    name="matrix",
    words="a matrix of animals and years, with codes",
    row="An animal, with a column for each year or survey",
    example="Id,2019,2020,2021\nS1,both,both,left\nS2,both,,both\nS3,,both,none",
    roles=[{Role.OCCASION, Role.FISH_COUNT, Role.FISH_ID, *LABELS}],
    needs=[((Role.OCCASION,), NEEDS_OCCASIONS)],
    read=read,
)
