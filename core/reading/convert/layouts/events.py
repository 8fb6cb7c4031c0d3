"""A log with a column that says whether each row is a release or a recapture."""

from dataclasses import replace

import numpy as np

from ....common import Array, Refusal, quote
from ...decisions import EVENTS
from ...roles import LOG_ROLES, Role
from ...values.faults import Cause, Faults
from ...values.tag_numbers import tags_on
from ..context import Context
from ..encounters import Encounters, Seen, Study, is_among
from ..fields.log_rows import LogRows, carried_away, read_log_rows
from ..fields.tags import as_given, is_permanent, rows_of_event, tag_columns, tags_given
from .layout import NEEDS_ANIMAL, NEEDS_DATE, Layout
from .log import NEEDS_TAGS_SEEN

NOT_STATED = "The row does not say what tags the animal was given."


def read(context: Context) -> Study:
    (table,) = context.tables
    return from_events(context, read_log_rows(context, table), by_numbers=not tag_columns(table))


def from_events(context: Context, log: LogRows, *, by_numbers: bool) -> Study:
    rows, table = log.encounters, log.encounters.table
    column = table.all(Role.EVENT)[0]
    is_release, is_recapture, is_skipped = (rows_of_event(context, event)[rows.rows] for event in EVENTS)
    if not is_release.any():
        raise Refusal(f"No row of {quote(column.name)} is a release. Say which code marks a new animal.")
    numbers = carried_away(log.put_on, rows.numbers)

    faults = Faults.none(len(rows))
    is_nobody = tags_on([*log.put_on, *rows.numbers, *filter(None, [rows.id])]) == 0
    is_empty = is_nobody & ~is_release & ~is_recapture
    faults.add(is_empty, Cause.UNTAGGED, "The row has no id or tag number, as for an empty trap.")
    cells = column.take(rows.rows)
    faults.add(is_skipped, Cause.LEFT_OUT, "is a code for rows to set aside.", cells)
    faults.add(~is_release, Cause.BAD_EVENT, "says neither release nor recapture.", cells)
    releases = _as_releases(context, replace(rows, numbers=numbers), faults, by_numbers=by_numbers)
    releases = releases.take(np.flatnonzero(~is_recapture))

    recaptures = rows.take(np.flatnonzero(is_recapture))
    if by_numbers:
        recaptures.tags[recaptures.tags == Seen.NONE] = Seen.UNRECORDED
    study = Study(_unlinked(releases, ~is_release[~is_recapture]), recaptures, by_numbers=by_numbers)
    return replace(study, replaces_tags=True, permanent=is_permanent(context))


def _as_releases(context: Context, rows: Encounters, faults: Faults, *, by_numbers: bool) -> Encounters:
    """Every row with the tags that it would give, were it a release."""
    table = rows.table
    if len(rows) == table.size:
        tags = tags_given(context, table, rows.numbers, faults)
    else:  # each encounter was put together from its tags' rows
        tags = as_given(rows.tags)
    if not by_numbers and not table.all(Role.TAGS_RELEASED):
        tags = np.where(tags == Seen.BOTH, as_given(rows.tags), tags)
        if context.mapping.tags_at_tagging != "no" and len(rows.numbers) < 2:
            unstated = is_among(rows.tags, Seen.UNRECORDED, Seen.NONE, Seen.SKIP)
            faults.or_else(rows.faults).add(unstated, Cause.BAD_TAGS, NOT_STATED)
    return replace(rows, tags=tags, faults=faults)


def _unlinked(releases: Encounters, is_neither: Array) -> Encounters:
    """The rows that are no releases stay among them to be accounted for, but must claim no recapture."""
    numbers = [column.without(is_neither) for column in releases.numbers]
    return replace(releases, id=releases.id and releases.id.without(is_neither), numbers=numbers)


NO_EVENT = "No column says whether a row is a release or a recapture. Name the one that does."
LAYOUT = Layout(
    name="events",
    words="a log of releases and recaptures",
    row="An animal in hand, marked as new or recaptured",
    example="Date,Event,Left,Right\n3 May,New,101,102\n3 May,New,103,104\n9 Aug,Recap,101,",
    roles=[{*LOG_ROLES, Role.EVENT}],
    needs=[((Role.EVENT,), NO_EVENT), NEEDS_TAGS_SEEN, NEEDS_DATE, NEEDS_ANIMAL],
    read=read,
)
