"""A log's rows as encounters, before it is known which are releases."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....common import Array
from ...roles import DATES, Role
from ...values.faults import Cause, Faults
from ...values.numbers import time_ends
from ...values.tag_numbers import ABSENT, Numbers
from ..context import Context
from ..encounters import Encounters, Seen
from ..table import MappedTable
from .mistyped_numbers import with_one_spelling
from .rows import put_on_columns
from .tags import read_tags, tag_columns, tags_by_numbers


class LogRows(NamedTuple):
    encounters: Encounters  # with the numbers found
    when: Array  # a day as an ordinal, or else a time in the mapping's unit
    put_on: list[Numbers]  # where new tags have columns of their own


def read_log_rows(context: Context, table: MappedTable) -> LogRows:
    faults, id = Faults.none(table.size), context.id_of(table)
    put_on, numbers_seen = map(context.once_each, _numbers(context, table, id))
    if outcome_columns := tag_columns(table):
        tags = read_tags(context, table, outcome_columns[0], faults)
    else:
        tags = tags_by_numbers(numbers_seen, none=Seen.NONE)
    rows = Encounters(table, np.arange(table.size), tags, faults, None, id, numbers_seen)
    return LogRows(*with_when(context, rows), put_on)


def with_when(context: Context, rows: Encounters) -> tuple[Encounters, Array]:
    """A table's rows with their dates if they have any, and when each was."""
    table = rows.table
    if date := table.first(*DATES):
        when = context.days(table, date)
        rows.faults.add(np.isnan(when), Cause.BAD_TIME, "is not a possible date.", date)
        return replace(rows, date=date, day=when), when
    time, unit = table.all(Role.TIME)[0], context.mapping.unit or "days"
    when = time_ends(time, context.decimal_mark, unit)[:, 0]
    when[np.isinf(when)] = np.nan
    rows.faults.add(np.isnan(when), Cause.BAD_TIME, f"is not a number of {unit}.", time)
    return rows, when


def carried_away(put_on: list[Numbers], numbers_seen: list[Numbers]) -> list[Numbers]:
    """The two numbers that each row's animal was let go with. Old tags fill in for new ones."""
    if not put_on or not numbers_seen:
        return (put_on or numbers_seen)[:2]
    (new_a, new_b), (old_a, old_b) = _two(put_on), _two(numbers_seen)
    has_a, has_b = new_a.keys != ABSENT, new_b.keys != ABSENT
    old_for_a = old_a.unless(has_b & (old_a.keys == ABSENT), old_b)
    old_for_b = old_b.unless(has_a & (old_b.keys == ABSENT), old_a)
    return [new_a.unless(~has_a, old_for_a), new_b.unless(~has_b, old_for_b)]


def _two(numbers: list[Numbers]) -> list[Numbers]:
    first = numbers[0]
    return [*numbers, Numbers(first.column, np.full(len(first.keys), ABSENT))][:2]


def _numbers(context: Context, table: MappedTable, id: Numbers | None) -> tuple[list[Numbers], list[Numbers]]:
    """Those put on, and those found. Where one set of columns serves for both, they count as found."""
    put_on, seen_columns = put_on_columns(table), table.all(Role.FOUND_NUMBER)
    if not put_on and not seen_columns:
        return [], []
    numbers = with_one_spelling(context, context.tag_numbers([*put_on, *seen_columns]), id)
    if not seen_columns or len(numbers) == 2:
        return [], numbers
    return numbers[: len(put_on)], numbers[len(put_on) :]
