"""A log with a column that says whether each row is a release or a recapture."""

from dataclasses import replace

import numpy as np

from ...common import Array, Refusal, quote
from ..answers import Role
from ..encounters import Encounters, Seen, Study, is_among
from ..fields.context import Context
from ..fields.log_rows import read_log_rows
from ..fields.rows import release_columns
from ..fields.tags import as_given, is_permanent, tag_columns, tags_given
from ..roles.logs import LOG_ROLES, cast_log
from ..roles.table import DATES, Table
from ..values import words
from ..values.columns import Column
from ..values.faults import Faults
from .layout import Fit, Layout


def fit(table: Table) -> Fit:
    two_dates = table.candidates(Role.RELEASE_DATE) and table.candidates(Role.RECAPTURE_DATE)
    return Fit.SURE if table.candidates(Role.EVENT) and table.candidates(*DATES) and not two_dates else Fit.NO


def cast(table: Table) -> None:
    if not table.candidates(Role.EVENT):
        raise Refusal("No column says whether a row is a release or a recapture. Name the one that does.")
    table.give(table.candidates(Role.EVENT)[:1], Role.EVENT)
    table.give(table.candidates(Role.TAGS_RELEASED)[:1], Role.TAGS_RELEASED)
    cast_log(table)


def read(context: Context) -> Study:
    (table,) = context.tables
    rows, when, unit = read_log_rows(context, table)
    if unit:
        raise Refusal("A log with a column of events needs a date in each row. Name the column of dates.")
    event = table.all(Role.EVENT)[0]
    kinds = _kinds(event, when)
    releases, recaptures = rows.take(np.flatnonzero(kinds != 1)), rows.take(np.flatnonzero(kinds == 1))

    releases = _as_releases(context, releases, np.isnan(kinds))
    if release_columns(table) and table.all(Role.FOUND_NUMBER):
        recaptures = replace(recaptures, numbers=recaptures.numbers[len(release_columns(table)) :])
    if not tag_columns(table):
        recaptures.tags[recaptures.tags == Seen.NONE] = Seen.UNRECORDED
    return Study(
        releases, recaptures, by_numbers=not tag_columns(table), permanent=is_permanent(context, table)
    )


def _as_releases(context: Context, rows: Encounters, is_neither: Array) -> Encounters:
    table, faults = rows.table, Faults.none(rows.table.size)
    faults.add(is_neither, "says neither release nor recapture.", table.all(Role.EVENT)[0])
    numbers = context.registers[0].numbers[:2] if context.registers else []
    tags = tags_given(context, table, numbers, faults)[rows.rows]
    faults = faults.take(rows.rows)
    if tag_columns(table) and not table.all(Role.TAGS_RELEASED):
        tags = np.where(tags == Seen.BOTH, as_given(rows.tags), tags)
        unsaid = is_among(rows.tags, Seen.UNRECORDED, Seen.NONE, Seen.SKIP)
        if unsaid.mean() < 0.5 and len(numbers) < 2:  # or the column is for recaptures alone
            faults.or_else(rows.faults).add(unsaid, "The row does not say what tags the fish was given.")
    return replace(rows, tags=tags, faults=faults, numbers=[own.take(rows.rows) for own in numbers])


def _kinds(event: Column, when: Array) -> Array:
    """0 for a release and 1 for a recapture. Of two codes, the release is the one that comes first."""
    kinds = event.map(words.event)
    if {0, 1} <= set(np.unique(kinds)):
        return kinds
    if event.distinct != 2:
        raise Refusal(f"{quote(event.name)} does not say release or recapture. Give it another role.")
    first = event.codes[np.nanargmin(np.where(event.missing, np.inf, when))]
    return np.where(event.missing, np.nan, event.codes != first)


ROLES = {*LOG_ROLES, Role.EVENT, Role.TAGS_RELEASED}
LAYOUT = Layout("events", "a log of releases and recaptures", [ROLES], fit, cast, read)
