"""An encounter log: a row for each time an animal was in hand, of which the first is its tagging."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ....common import Array
from ...roles import DATES, FLAGS, LOG_ROLES, SUMMARIES, TAG_NUMBERS, Role
from ...values.causes import Cause
from ...values.keys import earliest
from ...values.tag_numbers import Numbers
from ..context import Context
from ..encounters import ONE_TAG, Encounters, Seen, Study, is_among
from ..fields.log_rows import LogRows, carried_away, read_log_rows
from ..fields.tags import CONTROL, as_given, count_put_on, is_permanent, tag_columns, tags_by_numbers
from ..fields.times import in_unit
from .layout import NEEDS_ANIMAL, NEEDS_DATE, NEEDS_TAGS, Layout

UNTAGGED = f"Its first row has no tag, so this is {CONTROL}"
NOT_SHOWN = "The animal's first row does not show the tags that it was given."


def read(context: Context) -> Study:
    (table,) = context.tables
    return from_log(context, read_log_rows(context, table), by_numbers=not tag_columns(table))


def from_log(context: Context, log: LogRows, *, by_numbers: bool) -> Study:
    """Each animal's first row with a tag is its release, and so are its other rows of that day."""
    rows, when, put_on = log
    let_go = rows
    if put_on:
        numbers = carried_away(put_on, rows.numbers)
        let_go = replace(rows, numbers=numbers, tags=tags_by_numbers(numbers, none=Seen.NONE))
    if column := rows.table.first(Role.TAGS_RELEASED):
        let_go = replace(let_go, tags=_with_stated(let_go.tags, count_put_on(context.mapping, column)))
    animal = _animals(rows.id, [*put_on, *rows.numbers])
    rows.faults.add(animal < 0, Cause.NO_ID, "The row has no id or tag number to tell the animal by.")
    # An animal can be known by its id before it is tagged.
    could_start = ~rows.faults.is_faulty & ((let_go.tags != Seen.NONE) | (not by_numbers and not put_on))
    if context.mapping.has_known:  # one that never has a tag is a control
        could_start |= ~rows.faults.is_faulty & ~np.isin(animal, animal[could_start])
    starts = earliest(np.where(could_start, animal, -1), when, let_go.tags)
    start_of = np.full(animal.max() + 2, -1, dtype=np.int32)
    start_of[animal[starts]] = starts
    start = start_of[animal]
    elapsed = np.where(start < 0, -1, when - when[start])
    rows.faults.add(elapsed < 0, Cause.UNTAGGED, "The animal had no tags yet.")

    is_release = elapsed <= 0
    place = np.cumsum(is_release, dtype=np.int32) - 1
    early, late = np.flatnonzero(is_release), np.flatnonzero(~is_release)
    releases, recaptures = let_go.take(early), rows.take(late)
    _set_untagged_aside(context, releases)
    if rows.day is None:
        recaptures = replace(recaptures, time=in_unit(elapsed[late], context.mapping.unit or "days"))
    given = as_given(releases.tags)
    if context.mapping.tags_given == 1 and not is_permanent(context):
        given[given == Seen.BOTH] = Seen.ONE
    release_of, animal = place[start[late]], place[np.where(start[early] < 0, early, start[early])]
    study = Study(replace(releases, tags=given), recaptures, release_of, animal, by_numbers=by_numbers)
    return replace(study, replaces_tags=True, permanent=is_permanent(context))


def _with_stated(seen: Array, put_on: Array) -> Array:
    """The tags that an animal was let go with, where a column counts those put on."""
    has_tags = is_among(seen, Seen.BOTH, *ONE_TAG)
    return np.select([put_on == 2, (put_on == 1) & ~has_tags], [Seen.BOTH, Seen.ONE], seen).astype(np.int8)


def _animals(id: Numbers | None, numbers: list[Numbers]) -> Array:
    """By the id. Rows with none are of one animal if a chain of shared tag numbers links them."""
    ids = id.keys if id else np.full(len(numbers[0].keys), -1)
    if not numbers or (ids >= 0).all():
        return np.maximum(ids, -1)
    keys = np.array([column.keys for column in numbers])
    highest, size = keys.max(axis=0), max(keys.max(), 0) + 1
    linked = keys >= 0
    pairs = keys[linked], np.broadcast_to(highest, keys.shape)[linked]
    graph = coo_array((np.ones(len(pairs[0]), bool), pairs), (size, size))
    chains = connected_components(graph, directed=False)[1]
    chain = np.where(highest >= 0, chains[np.maximum(highest, 0)], -1)
    animal_of = np.append(np.arange(size) + max(ids.max(), 0) + 1, -1)
    both = (ids >= 0) & (chain >= 0)
    animal_of[chain[both]] = ids[both]
    return np.where(ids >= 0, ids, animal_of[chain])


def _set_untagged_aside(context: Context, releases: Encounters) -> None:
    """The first rows that show no tag, unless the log only tells what each animal arrived with."""
    if context.mapping.tags_at_tagging == "no":
        context.notes.append("No animal has tags in its first row, so each is taken to have been given two.")
        return
    untagged = is_among(releases.tags, Seen.NONE, Seen.ONE_LOST)
    if context.mapping.has_known:
        untagged = releases.tags == Seen.ONLY_B if is_permanent(context) else untagged
        controls = untagged & (releases.tags != Seen.ONE_LOST)
        releases.faults.add(controls, Cause.UNTAGGED, UNTAGGED)
    releases.faults.add(untagged, Cause.OTHER_TAGS, NOT_SHOWN)


NEEDS_TAGS_SEEN = (*FLAGS, *SUMMARIES, *TAG_NUMBERS), NEEDS_TAGS[1]
LAYOUT = Layout(
    name="log",
    words="an encounter log, where an animal's first row is its tagging",
    row="An animal in hand; its first row is its tagging",
    example="Id,Date,Left,Right\nT1,3 May,101,102\nT2,3 May,103,104\nT1,9 Aug,101,",
    roles=[LOG_ROLES],
    needs=[NEEDS_TAGS_SEEN, ((*DATES, Role.TIME), NEEDS_DATE[1]), NEEDS_ANIMAL],
    read=read,
)
