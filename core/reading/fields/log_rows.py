"""A log's rows as encounters, before it is known which are releases."""

from typing import NamedTuple

import numpy as np

from ...common import Array
from ..answers import Role
from ..encounters import Encounters, Seen
from ..roles.table import DATES, NUMBERS, Table
from ..values.faults import Faults
from ..values.numbers import time_ends
from .context import Context
from .tags import read_tags, tag_columns, tags_by_numbers
from .times import read_unit


class LogRows(NamedTuple):
    encounters: Encounters
    when: Array  # a day, or a time in `unit`
    unit: str | None


def read_log_rows(context: Context, table: Table) -> LogRows:
    faults = Faults.none(table.size)
    id = table.ids(column).numbers[0] if (column := table.first(Role.FISH_ID)) else None
    given_out, seen = [c for role in NUMBERS for c in table.all(role)], table.all(Role.FOUND_NUMBER)
    seen_sorted = sorted(seen, key=lambda column: table.profiles[column].side == "b")
    numbers = (
        context.register([*given_out, *seen_sorted], id.keys if id else None).numbers
        if given_out or seen
        else []
    )
    if said := tag_columns(table):
        tags = read_tags(context, table, said[0], faults)
    else:
        tags = tags_by_numbers(numbers[len(given_out) :] if len(seen) > 1 else numbers, none=Seen.NONE)

    if date := table.first(*DATES):
        when, unit = context.days(date), None
        faults.add(np.isnan(when), "is not a possible date.", date)
    else:
        time = table.all(Role.TIME)[0]
        unit = read_unit(context, table, [time])
        when = time_ends(time, context.decimal_mark(table, time), unit)[:, 0]
        when[np.isinf(when)] = np.nan
        faults.add(np.isnan(when), f"is not a number of {unit}.", time)
    rows = Encounters(
        table, np.arange(table.size), tags, faults, None, id, numbers, date, None if unit else when
    )
    return LogRows(rows, when, unit)
