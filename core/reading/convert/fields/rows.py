"""A table's rows as releases, and as recaptures: one to a row, or several across it."""

from dataclasses import replace

import numpy as np

from ....common import Array, Refusal
from ....table.returns import LARGEST_COUNT
from ...roles import LABELS, Role
from ...values.columns import Column
from ...values.faults import Cause, Faults
from ...values.numbers import number
from ...values.tag_numbers import Numbers
from ..context import Context
from ..encounters import Encounters, Seen, is_among
from ..table import MappedTable
from .tags import read_tags, tag_columns, tags_by_numbers, tags_given
from .times import read_times, release_days, time_columns


def read_frequency(
    context: Context, table: MappedTable, faults: Faults, signed: bool = False
) -> Array | None:
    """How many animals each row stands for; None if one. Several columns, one for each group, are added up.

    With `signed`, a minus only says that those animals were not let go again.
    """
    frequencies = []
    for column in table.all(Role.FISH_COUNT):
        sizes = column.unmerged().map(lambda cell: number(cell, context.decimal_mark))
        sizes = np.abs(sizes) if signed else sizes
        wrong = ~((sizes >= 0) & (sizes < LARGEST_COUNT) & (sizes == sizes.round()))
        faults.add(wrong, Cause.BAD_COUNT, "is not a count of animals.", column)
        frequencies.append(np.where(wrong, 0.0, sizes))
    return np.sum(frequencies, axis=0) if frequencies else None


def put_on_columns(table: MappedTable) -> list[Column]:
    """Those with the numbers of the first and the second tag put on."""
    return [*table.all(Role.NUMBER_A), *table.all(Role.NUMBER_B)]


def recapture_time_columns(table: MappedTable) -> list[Column]:
    """For each recapture across the row, the column that says when it was."""
    return table.all(Role.TIME) or table.all(Role.TIME_FROM) or table.all(Role.RECAPTURE_DATE)


def read_releases(
    context: Context, table: MappedTable, id: Numbers | None, numbers: list[Numbers]
) -> Encounters:
    faults, numbers = Faults.none(table.size), context.once_each(numbers)
    if table.all(Role.FISH_ID, Role.NUMBER_A, Role.RELEASE_DATE):
        used = [column for column, role in table.roles.items() if role not in LABELS]
        blank = np.logical_and.reduce([column.unmerged().blank for column in used])
        faults.add(blank, Cause.NO_ID, "The row has nothing in the columns that are used.")
    tags = tags_given(context, table, numbers, faults)
    frequency, date = read_frequency(context, table, faults), table.first(Role.RELEASE_DATE)
    day = release_days(context, table)
    return Encounters(table, np.arange(table.size), tags, faults, frequency, id, numbers, date, day)


def read_recaptures(
    context: Context, table: MappedTable, id: Numbers | None, numbers_seen: list[Numbers]
) -> Encounters:
    """Every recapture in the table. A row can have several across it, or none if its animal is at large.

    With several, `numbers_seen` must have two columns for each.
    """
    outcome_columns, across = tag_columns(table), max(len(recapture_time_columns(table)), 1)
    pairs = [numbers_seen[2 * nth : 2 * nth + 2] for nth in range(across)]
    numbers = [numbers_seen] if across == 1 else pairs
    has_numbers = bool(numbers_seen) and (across == 1 or len(numbers_seen) == 2 * across)
    has_one_tag = context.mapping.may_be_single_tagged
    if len(outcome_columns) != across and (outcome_columns or not (has_numbers or has_one_tag)):
        raise Refusal(
            "Each recapture across the row needs its own time and its own tags found. Choose as many "
            "columns for the one as for the other."
        )
    parts = []
    for nth in range(across):
        part = nth_recaptures(context, table, nth, id, numbers[nth] if has_numbers else [])
        at_large = _at_large(context, part, nth)
        parts.append(part.take(np.flatnonzero(~at_large)) if at_large.any() else part)
    return Encounters.joined(parts)


def nth_recaptures(
    context: Context, table: MappedTable, nth: int, id: Numbers | None, numbers: list[Numbers]
) -> Encounters:
    """The first, second or later recapture across the row, for every row, as if none were at large."""
    faults, numbers = Faults.none(table.size), context.once_each(numbers)
    outcome_columns, dates = tag_columns(table), table.all(Role.RECAPTURE_DATE)
    if outcome_columns:
        tags = read_tags(context, table, outcome_columns[nth], faults)
        reason = "says never recaptured, but the row has a time of recapture."
        faults.add(tags == Seen.NEVER, Cause.BAD_TAGS, reason, outcome_columns[nth][0])
    else:
        unrecorded = np.full(table.size, Seen.UNRECORDED, dtype=np.int8)
        tags = tags_by_numbers(numbers, none=Seen.UNRECORDED) if numbers else unrecorded
    times = time_columns(table, nth)
    time = read_times(context, times, faults) if times else {}
    frequency = read_frequency(context, table, faults)
    rows = Encounters(table, np.arange(table.size), tags, faults, frequency, id, numbers, time=time)
    if len(dates) != max(len(recapture_time_columns(table)), 1):
        return rows
    return replace(rows, date=dates[nth], day=context.days(table, dates[nth]))


def _at_large(context: Context, rows: Encounters, nth: int) -> Array:
    """The rows with neither a time nor tags. Each may be blank, or hold one of the mapping's fillers."""
    mapping, clocks = context.mapping, recapture_time_columns(rows.table)
    if not (nth or mapping.lists_at_large):
        return np.zeros(len(rows), dtype=bool)
    no_tags = is_silent = is_among(rows.tags, Seen.UNRECORDED, Seen.NEVER)
    if outcome_columns := tag_columns(rows.table):
        is_blank = np.all([column.unmerged().missing for column in outcome_columns[nth]], axis=0)
        is_filled = np.all([c.missing | c.holds(mapping.no_tags) for c in outcome_columns[nth]], axis=0)
        is_unreadable = (rows.faults.causes == Cause.BAD_TAGS) & (rows.tags != Seen.NEVER)
        no_tags = (no_tags & ~is_unreadable) | is_blank | is_filled
    if not clocks:
        return no_tags
    no_time = clocks[nth].missing | clocks[nth].holds(mapping.no_time)
    if rows.date and rows.time:
        # A time that is computed from the dates has some value even where the recapture date is blank.
        no_time = (no_time & (rows.date.missing | ~clocks[nth].missing)) | (rows.date.missing & is_silent)
    return no_tags & no_time
