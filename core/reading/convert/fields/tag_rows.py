"""Files with a row for each tag: the rows of one animal and day are gathered into one encounter."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....common import Array
from ...decisions import code_key
from ...roles import Role
from ...values.faults import Cause, Faults
from ...values.keys import first_day, first_of, paired
from ...values.tag_numbers import ABSENT, Numbers, tags_on
from ..context import Context
from ..encounters import Encounters, Seen
from ..table import MappedTable
from .rows import read_releases
from .tags import read_flags, tags_by_numbers
from .times import as_days

TOO_MANY = "The animal was given more than two tags."
_MOST_TAGS = 4  # two old tags and two new


def tags_there(context: Context, table: MappedTable, tag: Numbers, faults: Faults) -> Numbers:
    """Each row's number; ABSENT where its yes or no says that this tag was gone."""
    if not (column := table.first(Role.KEPT_A, Role.LOST_A)):
        return tag
    is_there = read_flags(context.mapping, column, lost=table.roles[column] == Role.LOST_A)
    faults.add(np.isnan(is_there) & ~column.missing, Cause.BAD_TAGS, "is neither yes nor no.", column)
    return tag.without(is_there == 0)


def days_of(rows: Encounters) -> Array:
    """With no dates or times, all rows are of one day."""
    if rows.time:
        return as_days(rows.time)
    return np.zeros(len(rows)) if rows.day is None else rows.day


def first_of_day(animal: Array, days: Array, tag: Numbers, faults: Faults) -> Array:
    """For each row, the place of the first with the same animal and day. Unreadable days count as one day.

    A lone row with no day could be the twin of another, which would then pass for a loss. It spoils that one.
    """
    first, is_undated = first_of(paired(animal, days)), np.isnan(days)
    if is_undated.any():
        is_lone = (np.bincount(first)[first] == 1) & (animal >= 0)
        dated, undated = np.flatnonzero(is_lone & ~is_undated)[::-1], np.flatnonzero(is_lone & is_undated)
        first_lone = np.full(animal.max(initial=0) + 1, -1)
        first_lone[animal[dated]] = dated
        twin = first_lone[animal[undated]]
        is_twin = (twin >= 0) & (tag.keys[twin] != tag.keys[undated])
        first[undated[is_twin]] = twin[is_twin]
        is_spoilt = np.isin(np.arange(len(first)), twin[is_twin])
        reason = "The row of the animal's other tag has no date that can be read."
        faults.add(is_spoilt, Cause.BAD_TIME, reason)
    return first


def gathered(context: Context, rows: Encounters, tag: Numbers, first: Array) -> Encounters:
    """An encounter for each group of rows, with their tags side by side. `first` has each one's leader."""
    faults = rows.faults
    # One bad row leaves its animal's tags in doubt.
    for row in np.flatnonzero(faults.is_faulty & ~faults.is_faulty[first]):
        faults.causes[first[row]], faults.details[:, first[row]] = faults.causes[row], faults.details[:, row]
    leaders = np.flatnonzero(first == np.arange(len(rows)))
    numbers = _side_by_side(tag, first, leaders, _sides(context, rows.table)[rows.rows])
    return replace(rows.take(leaders), numbers=numbers, tags=tags_by_numbers(numbers, none=Seen.NONE))


def gathered_releases(context: Context, table: MappedTable, tag: Numbers) -> tuple[Encounters, Array]:
    """From a row for each tag put on. Also gives, for each row, the row that speaks for its animal."""
    id = context.id_of(table)
    assert id is not None  # nothing else pairs the tags
    rows = read_releases(context, table, id, [])
    rows.faults.add(id.keys < 0, Cause.NO_ID, "The row has no id to tell the animal by.")
    if rows.day is not None:  # the date may be written for just one of the two tags
        earliest = first_day(np.maximum(id.keys, 0), rows.day, id.keys >= 0)
        is_filled = np.isnan(rows.day) & np.isfinite(earliest) & (id.keys >= 0)
        rows = replace(rows, day=np.where(is_filled, earliest, rows.day))
    first = first_of_day(id.keys, days_of(rows), tag, rows.faults)
    releases = gathered(context, rows, tag, first)
    put_on = tags_on(releases.numbers)
    releases.faults.add(put_on > 2, Cause.BAD_TAGS, TOO_MANY)
    releases.faults.add(put_on == 0, Cause.UNTAGGED, "The row has no tag number, so no tag was put on.")
    tags = np.where(put_on == 1, Seen.ONE, Seen.BOTH).astype(np.int8)
    return replace(releases, numbers=releases.numbers[:2], tags=tags), first


def _sides(context: Context, table: MappedTable) -> Array:
    """0 for the rows of first tags and 1 for those of second tags. Others sort between them."""
    if not (column := table.first(Role.SIDE)):
        return np.zeros(table.size)
    sides = context.mapping.meanings("sides")
    return column.map(lambda cell: {"a": 0, "b": 1}.get(sides.get(code_key(cell), ""), 0.5))


def _side_by_side(tag: Numbers, first: Array, leaders: Array, sides: Array) -> list[Numbers]:
    """The tags of each encounter as columns: the first tag, the second, and any more."""
    tags = pd.DataFrame({"leader": first, "key": tag.keys, "side": sides})[tag.keys != ABSENT]
    tags = tags[(tags["key"] < 0) | ~tags.duplicated(["leader", "key"])].sort_values("side", kind="stable")
    by_encounter = tags.groupby("leader")
    is_lone = by_encounter["key"].transform("size") == 1
    slot = np.where(is_lone, tags["side"] == 1, by_encounter.cumcount())
    columns = []
    for nth in range(min(max(slot.max(initial=0) + 1, 2), _MOST_TAGS)):
        row = np.full(len(first), -1)
        row[tags["leader"][slot == nth]] = tags.index[slot == nth]
        columns.append(tag.take(np.maximum(row[leaders], 0)).without(row[leaders] < 0))
    return columns
