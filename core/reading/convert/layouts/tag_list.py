"""A row for each tag put on, with its release and any recapture. An id pairs the tags of one animal."""

from dataclasses import replace

import numpy as np

from ....common import Array
from ...roles import LABELS, Role
from ...values.tag_numbers import ABSENT
from ..context import Context
from ..encounters import Encounters, Study
from ..fields.rows import nth_recaptures, recapture_time_columns
from ..fields.tag_rows import days_of, first_of_day, gathered, gathered_releases, tags_there
from ..table import MappedTable
from .layout import Layout
from .per_tag import NEEDS_ID, NO_NUMBER

_FLAGS = (Role.KEPT_A, Role.LOST_A)


def read(context: Context) -> Study:
    (table,) = context.tables
    table.require_one_column(*_FLAGS, Role.RECAPTURE_DATE, Role.TIME)
    rows = as_recaptures(context, table)
    (tag,), id = rows.numbers, rows.id
    assert id is not None  # the layout needs it
    releases, first_row = gathered_releases(context, table, tag)
    seen = tags_there(context, table, tag, rows.faults)
    clock = recapture_time_columns(table)[0]
    is_caught = ~(clock.missing | clock.holds(context.mapping.no_time))
    if flag := table.first(*_FLAGS):  # a tag that was there on no date is a fault, and not at large
        is_caught |= ~flag.missing & (seen.keys != ABSENT)
    caught, release = np.flatnonzero(is_caught), np.searchsorted(releases.rows, first_row)
    if releases.day is not None:  # beside a replacement, an older tag must speak for the animal
        caught = caught[np.argsort(releases.day[release[caught]], kind="stable")]
    rows = replace(rows, numbers=[seen]).take(caught)
    first = first_of_day(id.keys[caught], days_of(rows), rows.numbers[0], rows.faults)
    recaptures = gathered(context, rows, rows.numbers[0], first)
    study = Study(releases, recaptures, release[recaptures.rows], by_numbers=True, replaces_tags=True)
    first_rows = [_leading_rows(first_row, caught, caught[first])]
    return replace(study, has_sides=bool(table.all(Role.SIDE)), first_rows=first_rows)


def _leading_rows(release_row: Array, caught: Array, recapture_row: Array) -> Array:
    """The row that speaks for each. That of a tag which did not come back tells of its twin's recapture."""
    leader = np.arange(len(release_row))
    leader[release_row[caught[::-1]]] = recapture_row[::-1]
    leader = leader[release_row]
    leader[caught] = recapture_row
    return leader


def as_recaptures(context: Context, table: MappedTable) -> Encounters:
    """Every row with its id and its time, as if its tag had come back."""
    # The yes or no is of the row's own tag, so it must not be read as that of an animal's first.
    bare = MappedTable(table.sheet, {c: role for c, role in table.roles.items() if role not in _FLAGS})
    tag = context.tag_numbers(table.all(Role.NUMBER_A)).numbers
    return replace(nth_recaptures(context, bare, 0, context.id_of(table), tag), table=table)


NO_TIME = "Name the column that says when each tag came back."
ROLES = {*LABELS, *_FLAGS, Role.FISH_ID, Role.NUMBER_A, Role.SIDE}
LAYOUT = Layout(
    name="tag-list",
    words="a row for each tag put on",
    row="One tag, with its release and recapture",
    example="Id,Tag,Released,Caught\nF1,101,3 May,9 Aug\nF1,102,3 May,\nF2,103,4 May,",
    roles=[{*ROLES, Role.RELEASE_DATE, Role.RECAPTURE_DATE, Role.TIME}],
    needs=[NEEDS_ID, ((Role.NUMBER_A,), NO_NUMBER), ((Role.RECAPTURE_DATE, Role.TIME), NO_TIME)],
    read=read,
)
