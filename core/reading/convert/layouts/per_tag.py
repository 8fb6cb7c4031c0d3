"""A row for each tag, each time that it was seen. The rows of one animal and day are one encounter."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....common import Array
from ...decisions import code_key
from ...roles import DATES, LABELS, Role
from ...values.causes import Cause
from ...values.faults import Faults
from ...values.keys import first_of, paired
from ...values.tag_numbers import ABSENT, Numbers
from ..context import Context
from ..encounters import Encounters, Seen, Study
from ..log_rows import LogRows, with_when
from ..respelling import with_one_spelling
from ..table import MappedTable
from ..tags import read_flags, rows_of_event, tags_by_numbers
from .events import from_events
from .layout import NEEDS_DATE, Layout
from .log import from_log

_MOST_TAGS = 4  # two old tags and two new


def read(context: Context) -> Study:
    (table,) = context.tables
    id, faults = context.id_of(table), Faults.none(table.size)
    assert id is not None  # the layout needs it
    tag = _tag_seen(context, table, id, faults)
    rows = Encounters(table, np.arange(table.size), np.zeros(table.size, np.int8), faults, id=id)
    rows, when = with_when(context, rows)
    faults.add(id.keys < 0, Cause.NO_ID, "The row has no id to tell the animal by.")
    first_row = first_of(paired(np.where(np.isnan(when), -1, id.keys), when))
    first_row = _led_by_recaptures(context, table, first_row)
    for row in np.flatnonzero(faults.found):  # one bad row leaves its animal's tags in doubt
        faults.causes[first_row[row]], faults.details[:, first_row[row]] = (
            faults.causes[row],
            faults.details[:, row],
        )

    heads = np.flatnonzero(first_row == np.arange(table.size))
    numbers = _side_by_side(tag, first_row, heads, _sides(context, table))
    encounters = replace(rows.take(heads), numbers=numbers, tags=tags_by_numbers(numbers, none=Seen.NONE))
    log = LogRows(encounters, when[heads], [])
    study = (from_events if table.all(Role.EVENT) else from_log)(context, log, by_numbers=True)

    releases = study.releases
    has_more = np.any([column.keys != ABSENT for column in numbers[2:]], axis=0)
    is_crowded = (
        np.isin(releases.rows, heads[has_more]) if len(numbers) > 2 else np.zeros(len(releases), bool)
    )
    releases.faults.add(is_crowded, Cause.BAD_TAGS, "The animal was given more than two tags.")
    releases = replace(releases, numbers=releases.numbers[:2])
    return replace(study, releases=releases, first_row=first_row, has_sides=bool(table.all(Role.SIDE)))


def _tag_seen(context: Context, table: MappedTable, id: Numbers, faults: Faults) -> Numbers:
    """Each row's number; ABSENT where the row says that this tag was gone."""
    tag = with_one_spelling(context, context.tag_numbers(table.all(Role.FOUND_NUMBER)[:1]), id)[0]
    if not (column := table.first(Role.KEPT_A, Role.LOST_A)):
        return tag
    is_there = read_flags(context.mapping, column, lost=table.roles[column] == Role.LOST_A)
    faults.add(np.isnan(is_there) & ~column.missing, Cause.BAD_TAGS, "is neither yes nor no.", column)
    return Numbers(tag.column, np.where(is_there == 0, ABSENT, tag.keys))


def _led_by_recaptures(context: Context, table: MappedTable, first_row: Array) -> Array:
    """A new tag beside an old one is a replacement, so the old tag's row speaks for the encounter."""
    if not table.all(Role.EVENT):
        return first_row
    old = np.flatnonzero(rows_of_event(context, "recapture"))[::-1]
    leader = np.arange(table.size)
    leader[first_row[old]] = old
    return leader[first_row]


def _sides(context: Context, table: MappedTable) -> Array:
    """0 for the rows of first tags and 1 for those of second tags. Others sort between them."""
    if not (column := table.first(Role.SIDE)):
        return np.zeros(table.size)
    sides = context.mapping.meanings("sides")
    return column.map(lambda cell: {"a": 0, "b": 1}.get(sides.get(code_key(cell), ""), 0.5))


def _side_by_side(tag: Numbers, first_row: Array, heads: Array, sides: Array) -> list[Numbers]:
    """The tags of each encounter as columns: the first tag, the second, and any more."""
    tags = pd.DataFrame({"head": first_row, "key": tag.keys, "side": sides})[tag.keys != ABSENT]
    tags = tags[(tags["key"] < 0) | ~tags.duplicated(["head", "key"])].sort_values("side", kind="stable")
    by_encounter = tags.groupby("head")
    is_lone = by_encounter["key"].transform("size") == 1
    slot = np.where(is_lone, tags["side"] == 1, by_encounter.cumcount())
    columns = []
    for nth in range(min(max(slot.max(initial=0) + 1, 2), _MOST_TAGS)):
        row = np.full(len(first_row), -1)
        row[tags["head"][slot == nth]] = tags.index[slot == nth]
        numbers = tag.take(np.maximum(row[heads], 0))
        columns.append(Numbers(numbers.column, np.where(row[heads] < 0, ABSENT, numbers.keys)))
    return columns


ROLES = {*DATES, *LABELS, Role.TIME, Role.CLOCK, Role.FISH_ID, Role.FOUND_NUMBER, Role.SIDE, Role.EVENT}
LAYOUT = Layout(
    name="tags",
    words="a row for each tag seen",
    row="One tag, each time that it was seen",
    example="Id,Date,Tag\nT1,3 May,101\nT1,3 May,102\nT1,9 Aug,101",
    roles=[{*ROLES, Role.KEPT_A, Role.LOST_A}],
    needs=[
        ((Role.FISH_ID,), "A row for each tag needs the animal's id, to pair its tags. Name that column."),
        ((Role.FOUND_NUMBER,), "A row for each tag needs the tag's number. Name that column."),
        ((*DATES, Role.TIME), NEEDS_DATE[1]),
    ],
    read=read,
)
