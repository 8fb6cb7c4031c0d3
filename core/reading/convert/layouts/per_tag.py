"""A row for each tag, each time that it was seen. The rows of one animal and day are one encounter."""

from dataclasses import replace

import numpy as np

from ....common import Array
from ...roles import DATES, LABELS, Role
from ...values.faults import Cause, Faults
from ...values.tag_numbers import tags_on
from ..context import Context
from ..encounters import Encounters, Study
from ..fields.log_rows import LogRows, with_when
from ..fields.mistyped_numbers import with_one_spelling
from ..fields.tag_rows import TOO_MANY, first_of_day, gathered, tags_there
from ..fields.tags import rows_of_event
from ..table import MappedTable
from .events import from_events
from .layout import NEEDS_DATE, Layout
from .log import from_log


def read(context: Context) -> Study:
    (table,) = context.tables
    table.require_one_column(Role.FOUND_NUMBER, Role.KEPT_A, Role.LOST_A)
    id, faults = context.id_of(table), Faults.none(table.size)
    assert id is not None  # the layout needs it
    (tag,) = with_one_spelling(context, context.tag_numbers(table.all(Role.FOUND_NUMBER)), id)
    tag = tags_there(context, table, tag, faults)
    rows = Encounters(table, np.arange(table.size), np.zeros(table.size, np.int8), faults, id=id)
    rows, when = with_when(context, rows)
    faults.add(id.keys < 0, Cause.NO_ID, "The row has no id to tell the animal by.")
    first_row = first_of_day(id.keys, when, tag, faults)
    first_row = _led_by_recaptures(context, table, first_row)
    encounters = gathered(context, rows, tag, first_row)
    log = LogRows(encounters, when[encounters.rows], [])
    study = (from_events if table.all(Role.EVENT) else from_log)(context, log, by_numbers=True)

    releases = study.releases
    crowded = encounters.rows[tags_on(encounters.numbers) > 2]
    releases.faults.add(np.isin(releases.rows, crowded), Cause.BAD_TAGS, TOO_MANY)
    releases = replace(releases, numbers=releases.numbers[:2])
    return replace(study, releases=releases, first_rows=[first_row], has_sides=bool(table.all(Role.SIDE)))


def _led_by_recaptures(context: Context, table: MappedTable, first_row: Array) -> Array:
    """A new tag beside an old one is a replacement, so the old tag's row speaks for the encounter."""
    if not table.all(Role.EVENT):
        return first_row
    old = np.flatnonzero(rows_of_event(context, "recapture"))[::-1]
    leader = np.arange(table.size)
    leader[first_row[old]] = old
    return leader[first_row]


NEEDS_ID = (Role.FISH_ID,), "A row for each tag needs the animal's id, to pair its tags. Name that column."
NO_NUMBER = "A row for each tag needs the tag's number. Name that column."
ROLES = {*DATES, *LABELS, Role.TIME, Role.CLOCK, Role.FISH_ID, Role.FOUND_NUMBER, Role.SIDE, Role.EVENT}
LAYOUT = Layout(
    name="tags",
    words="a row for each tag seen",
    row="One tag, each time that it was seen",
    example="Id,Date,Tag\nT1,3 May,101\nT1,3 May,102\nT1,9 Aug,101",
    roles=[{*ROLES, Role.KEPT_A, Role.LOST_A}],
    needs=[NEEDS_ID, ((Role.FOUND_NUMBER,), NO_NUMBER), ((*DATES, Role.TIME), NEEDS_DATE[1])],
    read=read,
)
