"""An encounter log: a row for each time an animal was in hand, of which the first is its tagging."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...common import Array
from ..answers import Role
from ..encounters import Encounters, Seen, Study, is_among
from ..fields.context import Context
from ..fields.log_rows import read_log_rows
from ..fields.tags import CONTROL, as_given, is_permanent, tag_columns
from ..fields.times import in_unit
from ..roles.logs import LOG_ROLES, cast_log, repeats
from ..roles.rules import Strength
from ..roles.table import Table
from ..values.faults import Cause
from ..values.tag_numbers import earliest
from .layout import Fit, Layout

_NOT_SHOWN = "The animal's first row does not show the tags that it was given."


def fit(table: Table) -> Fit:
    if table.all(Role.DATE):
        return Fit.SURE
    if table.all(Role.RELEASE_DATE, Role.RECAPTURE_DATE) or (
        table.claimed(Role.RELEASE_DATE) and table.claimed(Role.RECAPTURE_DATE)
    ):
        return Fit.NO
    evidence = repeats(table)
    if evidence is None:
        return Fit.NO
    typed = table.answers.release_date is not None
    if (
        evidence.strength > Strength.NONE
        and evidence.starts_with_both
        and (evidence.loses_later or not typed)
    ):
        return Fit.SURE
    if typed:
        return Fit.NO
    return Fit.SURE if evidence.strength > Strength.NONE and evidence.is_usual else Fit.POSSIBLE


def read(context: Context) -> Study:
    (table,) = context.tables
    rows, when, unit = read_log_rows(context, table)
    by_numbers = not tag_columns(table)
    animal = _animals(rows)
    rows.faults.add(animal < 0, "The row has no id or tag number to tell the animal by.")
    # An animal can be known by its id before it is tagged.
    could_start = ~rows.faults.found & ((rows.tags != Seen.NONE) | (not by_numbers))
    if context.answers.has_known:  # one that never has a tag is a control
        could_start |= ~rows.faults.found & ~np.isin(animal, animal[could_start])
    starts = earliest(np.where(could_start, animal, -1), when, rows.tags)
    start_of = np.full(animal.max() + 2, -1, dtype=np.int32)
    start_of[animal[starts]] = starts
    start = start_of[animal]
    elapsed = np.where(start < 0, -1, when - when[start])
    rows.faults.add(elapsed < 0, "The animal had no tags yet.", cause=Cause.EXPECTED)

    is_release = elapsed <= 0
    place = np.cumsum(is_release, dtype=np.int32) - 1
    early, late = np.flatnonzero(is_release), np.flatnonzero(~is_release)
    releases, recaptures = rows.take(early), rows.take(late)
    _doubt_untagged(context, releases)
    if unit:
        recaptures = replace(recaptures, time=in_unit(elapsed[late], unit))
    given = as_given(releases.tags)
    if context.answers.tags_given == 1 and not is_permanent(context, table):
        context.used.add("tags-given")
        given[given == Seen.BOTH] = Seen.ONE
    return Study(
        replace(releases, tags=given),
        recaptures,
        release_of=place[start[late]],
        animal=place[np.where(start[early] < 0, early, start[early])],
        by_numbers=by_numbers,
        replaces_tags=True,
        permanent=is_permanent(context, table),
    )


def _animals(rows: Encounters) -> Array:
    """By the id. Rows with none are of one animal if a chain of shared tag numbers links them."""
    ids = rows.id.keys if rows.id else np.full(len(rows), -1)
    if not rows.numbers or (ids >= 0).all():
        return np.maximum(ids, -1)
    keys = np.array([numbers.keys for numbers in rows.numbers])
    highest, size = keys.max(axis=0), max(keys.max(), 0) + 1
    linked = keys >= 0
    pairs = keys[linked], np.broadcast_to(highest, keys.shape)[linked]
    chains = connected_components(
        coo_array((np.ones(len(pairs[0]), np.int8), pairs), (size, size)), directed=False
    )[1]
    chain = np.where(highest >= 0, chains[np.maximum(highest, 0)], -1)
    animal_of = np.append(np.arange(size) + max(ids.max(), 0) + 1, -1)
    both = (ids >= 0) & (chain >= 0)
    animal_of[chain[both]] = ids[both]
    return np.where(ids >= 0, ids, animal_of[chain])


def _doubt_untagged(context: Context, releases: Encounters) -> None:
    """Where every first row shows no tag, the column tells what the animal arrived with."""
    untagged = is_among(releases.tags, Seen.NONE, Seen.ONE_LOST) & ~releases.faults.found
    if is_permanent(context, releases.table) and context.answers.has_known:
        untagged = (releases.tags == Seen.ONLY_B) & ~releases.faults.found
    if untagged.sum() > 0.9 * (~releases.faults.found).sum():
        context.notes.append(
            "No animal has tags in its first row, so each is taken to have been given two then."
        )
    elif context.answers.has_known:
        controls = untagged & (releases.tags != Seen.ONE_LOST)
        releases.faults.add(controls, f"Its first row has no tag, so this is {CONTROL}", cause=Cause.EXPECTED)
        releases.faults.add(untagged, _NOT_SHOWN, cause=Cause.CONTRADICTION)
    else:
        releases.faults.add(untagged, _NOT_SHOWN, cause=Cause.CONTRADICTION)


WORDS = "an encounter log, where an animal's first row is its tagging"
LAYOUT = Layout("log", WORDS, [LOG_ROLES], fit, cast_log, read)
