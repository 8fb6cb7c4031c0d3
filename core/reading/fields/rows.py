"""A table's rows as releases, and as recaptures: one to a row, or several across it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common import Array
from ..answers import Role
from ..encounters import Encounters, Seen, is_among
from ..questions import Question, ignoring, with_cells
from ..roles.table import FLAGS, LABELS, SUMMARIES, Table, by_recapture, is_later_recapture, occasion_of
from ..values.columns import Column
from ..values.faults import Faults
from ..values.numbers import number
from ..values.placeholders import ABSENT
from ..values.tag_numbers import Numbers
from .context import Context
from .tags import read_tags, says_nothing, tag_columns, tags_by_numbers, tags_given
from .times import as_days, read_times, release_days, time_columns

FEWEST_AT_LARGE = 0.1  # a list with a smaller share of fish never recaptured may be of returns alone


def read_fish_count(context: Context, table: Table, faults: Faults) -> Array | None:
    if not (column := table.first(Role.FISH_COUNT)):
        return None
    mark = context.decimal_mark(table, column, whole=True)
    sizes = column.unmerged().map(lambda cell: number(cell, mark))
    wrong = ~((sizes >= 0) & (sizes < 1e9) & (sizes == sizes.round()))
    faults.add(wrong, "is not a count of fish.", column)
    return np.where(wrong, 0.0, sizes)


def release_columns(table: Table) -> list[Column]:
    return [*table.all(Role.NUMBER_A)[:1], *table.all(Role.NUMBER_B)[:1]]


def read_releases(context: Context, table: Table, id: Numbers | None, numbers: list[Numbers]) -> Encounters:
    faults = Faults.none(table.size)
    if table.all(Role.FISH_ID, Role.NUMBER_A, Role.RELEASE_DATE):
        used = [column for column, role in table.roles.items() if role not in (Role.IGNORE, *LABELS)]
        blank = np.logical_and.reduce([column.unmerged().blank for column in used])
        faults.add(blank, "The row has nothing in the columns that are used.")
    tags = tags_given(context, table, numbers, faults)
    fish, date = read_fish_count(context, table, faults), table.first(Role.RELEASE_DATE)
    return Encounters(
        table, np.arange(table.size), tags, faults, fish, id, numbers, date, release_days(context, table)
    )


def read_recaptures(
    context: Context, table: Table, id: Numbers | None, found: list[Numbers], released: Array | None
) -> Encounters:
    """`released` has each row's release day, where the rows are releases too."""
    said, dates = tag_columns(table), by_recapture(table.all(Role.RECAPTURE_DATE))
    clocks = by_recapture(table.all(Role.TIME)) or table.all(Role.TIME_FROM)[:1] or dates
    occasions = max(len(clocks), 1)
    seen = _by_occasion(found, clocks, needed=not said)
    _require_pairs(table, said or [[own.column for own in pair] for pair in seen], clocks)
    parts = []
    for occasion in range(occasions):
        tag_faults, time_faults = Faults.none(table.size), Faults.none(table.size)
        columns, numbers = said[occasion] if said else [], seen[occasion] if seen else []
        if columns:
            tags = read_tags(context, table, columns, tag_faults)
        else:
            tags = tags_by_numbers(numbers, none=Seen.UNRECORDED)
        times = time_columns(table, occasion)
        time = read_times(context, table, times, time_faults) if times else {}
        date = dates[occasion] if len(dates) == occasions else None
        day = context.days(date) if date else None
        fish = read_fish_count(context, table, time_faults)
        part = Encounters(table, np.arange(table.size), tags, tag_faults, fish, id, numbers, date, day, time)

        at_large = _at_large(part, columns, clocks[occasion] if clocks else None, released)
        if len(context.tables) == 2 and not occasion and at_large.mean() < FEWEST_AT_LARGE:
            at_large[:] = False
        if columns:
            tag_faults.add(
                tags == Seen.NEVER, "says never recaptured, but the row has a time of recapture.", columns[0]
            )
        part = replace(part, faults=tag_faults.or_else(time_faults))
        parts.append(part.take(np.flatnonzero(~at_large)) if at_large.any() else part)
    return Encounters.joined(parts)


def _by_occasion(found: list[Numbers], clocks: list[Column], *, needed: bool) -> list[list[Numbers]]:
    """The numbers of each recapture across the row. Beside a count, they only add which tag remained."""
    if len(clocks) < 2:
        first = [own for own in found if not is_later_recapture(own.column)] or found
        return [first] if first else []
    groups: list[list[Numbers]] = [[] for _ in clocks]
    for own in found:
        # A column belongs to the last recapture that has a time in nearly all of its filled rows.
        undated = [clock.missing[own.keys != ABSENT] for clock in clocks]
        covering = [place for place, gaps in enumerate(undated) if gaps.sum() <= 0.1 * len(gaps)]
        nth = occasion_of(own.column)
        numbered = [place for place, clock in enumerate(clocks) if nth and occasion_of(clock) == nth]
        groups[(numbered or covering or [0])[-1]].append(own)
    if all(len(group) == 2 for group in groups):
        return groups
    return groups[:1] if needed else []


def _require_pairs(table: Table, said: Sequence[Sequence[Column]], clocks: list[Column]) -> None:
    if len(said) == max(len(clocks), 1):
        return
    extra = clocks if len(clocks) > len(said) else [columns[0] for columns in said]
    what = (
        "when the fish was first recaptured"
        if extra is clocks
        else "which tags remained at the first recapture"
    )
    later = [*clocks[1:], *(column for columns in said[1:] for column in columns)]
    unused = dict.fromkeys([*extra, *later], Role.IGNORE)
    choices = [table.choice(with_cells(column), unused | {column: table.roles[column]}) for column in extra]
    raise Question(
        f"Several columns could say {what}. Which is it?", [*choices, ignoring(*map(table.key, extra))]
    )


def _at_large(rows: Encounters, columns: list[Column], clock: Column | None, released: Array | None) -> Array:
    """The rows that tell of no recapture: blank, or filled with zeros or a placeholder."""
    silent = is_among(rows.tags, Seen.UNRECORDED, Seen.NEVER)
    unreadable = rows.faults.found
    if clock is None:
        return silent & ~unreadable
    counted = bool(columns) and rows.table.roles[columns[0]] in (*SUMMARIES[:2], *FLAGS)
    no_time = clock.missing & (rows.date.missing if rows.date else True)
    if rows.time:
        odd = ~(as_days(rows.time) > 0) | clock.matching(r"^9{3,}$", b"9")
    else:
        day = np.asarray(rows.day)
        odd = np.isnan(day) | (day < (0 if released is None else released))
    if not (odd.any() or (silent & (rows.date.missing if rows.date else False)).any()):
        return no_time
    zeros = says_nothing(columns) & odd if counted else np.zeros(len(rows), dtype=bool)
    empty = silent | (zeros & (zeros.mean() >= FEWEST_AT_LARGE))
    if columns:
        empty &= ~unreadable | _is_filler(columns[0], unreadable & odd)
    undated = rows.date.missing & silent if rows.date and rows.time else False
    return empty & (no_time | _is_filler(clock, empty & odd) | (undated & (np.sum(undated) > 1)))


def _is_filler(column: Column, rows: Array) -> Array:
    """Those of the rows whose cell is a zero, an error, or a value that others of them share."""
    if not rows.any():
        return rows
    shared = np.bincount(column.codes[rows], minlength=len(column.values)).take(column.codes) > 1
    shared[rows] |= column.take(rows).map(lambda cell: bool(re.fullmatch(r"[0/:. -]*|#.*", cell)), bool)
    return rows & shared
