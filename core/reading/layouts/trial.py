"""A retention trial with the day of each loss: a row for each animal, with one tag or two."""

from typing import Any

import numpy as np

from ...common import Array, counted, quote
from ..answers import Role
from ..encounters import ONE_TAG, Encounters, Seen, Study, Window, is_among
from ..fields.context import Context
from ..fields.losses import after_losses, read_end, read_window
from ..fields.rows import read_releases
from ..fields.tags import read_tags, tag_columns
from ..fields.times import as_days
from ..questions import Question, ignoring, with_cells
from ..roles.table import FLAGS, LABELS, LOSSES, SUMMARIES, Table
from ..roles.trials import cast_trial
from ..values.faults import Cause, Faults
from .layout import Fit, Layout


def fit(table: Table) -> Fit:
    return Fit.SURE if table.candidates(*LOSSES) else Fit.NO


def read(context: Context) -> Study:
    (table,) = context.tables
    id = table.ids(column).numbers[0] if (column := table.first(Role.FISH_ID)) else None
    releases, columns = read_releases(context, table, id, []), table.all(Role.LOSS_A) + table.all(Role.LOSS_B)
    if len(columns) == 1:
        releases.tags[:] = Seen.BOTH  # the tag, and whatever else tells the animal
    faults, said = Faults.none(table.size), next(iter(tag_columns(table)), [])
    stated = read_tags(context, table, said, faults) if said else np.full(table.size, Seen.UNRECORDED)
    _require_a_column_for_each_tag(table, stated)
    tags_lost = _tags_lost(stated, releases.tags, one_tag=len(columns) == 1)
    windows = [read_window(context, table, own, releases.day, tags_lost, faults) for own in columns]
    time = read_end(context, table, releases.day, windows, faults)
    for column, window in zip(columns, windows, strict=True):
        late = window.after >= as_days(time)
        faults.add(late, "is after the end of this animal's trial.", column, Cause.CONTRADICTION)
        np.minimum(window.by, as_days(time), out=window.by)

    has_day = [~np.isnan(window.by) for window in windows]
    dated = _as_seen(has_day, releases.tags)
    other_tag = (
        is_among(stated, Seen.ONLY_A, Seen.ONLY_B)
        & is_among(dated, Seen.ONLY_A, Seen.ONLY_B)
        & (stated != dated)
    )
    faults.add(
        (np.sum(has_day, axis=0) > tags_lost) | (other_tag & (len(columns) == 2)),
        f"The row has a day of loss for a tag that {quote(said[0].name if said else '')} says was still on.",
        cause=Cause.CONTRADICTION,
    )
    # Where a loss has no day, only the end is sure.
    undated = np.sum(has_day, axis=0) < tags_lost
    if count := (undated & ~faults.found & ~releases.faults.found).sum():
        context.notes.append(
            f"The day of loss is missing in {counted(count, 'row')}. "
            "Such a loss is taken to lie between the release and the end."
        )
    tags = np.where(undated, Seen.ONLY_B if len(columns) == 1 else stated, dated).astype(np.int8)
    windows = [Window(*np.where(undated, np.nan, window)) for window in windows]
    ends = Encounters(table, np.arange(table.size), tags, faults, releases.fish, id, time=time)
    return Study(releases, ends, release_of=ends.rows, permanent=len(columns) == 1, losses=windows)


def _require_a_column_for_each_tag(table: Table, stated: Array) -> None:
    said, columns = table.all(*FLAGS, *SUMMARIES), table.all(*LOSSES)
    counts_two = table.all(Role.TAGS_LEFT) and (stated == Seen.BOTH).any()
    counts_two = counts_two or (table.all(Role.TAGS_LOST) and (stated == Seen.NONE).any())
    has_two = len(said) == 2 or counts_two or (table.all(Role.STATUS) and is_among(stated, *ONE_TAG).any())
    if len(columns) == 1 and has_two:
        offers = table.offers(table.free(lambda c: c.times or c.dates), Role.LOSS_B)
        raise Question(
            f"The animals had two tags, and {with_cells(columns[0])} gives the day of loss for one. Which "
            "column gives the other's?",
            [*offers, ignoring(table.key(columns[0]))],
        )
    if len(columns) == 2 and len(table.all(*FLAGS)) == 1:
        raise Question(
            f"The animals had two tags, and {with_cells(said[0])} is a yes or no for one. Should the days of "
            "loss alone say what remained?",
            [ignoring(table.key(said[0]))],
        )


def _tags_lost(stated: Array, given: Array, *, one_tag: bool) -> Array:
    """By the columns for what remained. NaN where they do not say."""
    if one_tag:
        gone = is_among(stated, Seen.ONLY_B, Seen.NONE, Seen.ONE_LOST)
        return np.where(is_among(stated, Seen.UNRECORDED, Seen.SKIP), np.nan, gone)
    had = np.where(given == Seen.BOTH, 2, 1)
    cases: dict[tuple[Seen, ...], Any] = {
        (Seen.BOTH, Seen.NONE_LOST, Seen.SINGLE): 0,
        (Seen.ONE_LOST,): 1,
        ONE_TAG: had - 1,
        (Seen.NONE,): had,
    }
    return np.select([is_among(stated, *kinds) for kinds in cases], list(cases.values()), np.nan)


def _as_seen(has_day: list[Array], given: Array) -> Array:
    lost_a, lost_b = has_day if len(has_day) == 2 else (has_day[0], np.zeros_like(has_day[0]))
    return after_losses(lost_a, lost_b, given)


ROLES = {*LOSSES, *FLAGS, *SUMMARIES, *LABELS, Role.TAGS, Role.TIME, Role.RELEASE_DATE, Role.RECAPTURE_DATE}
ROLES |= {Role.FISH_ID, Role.FISH_COUNT, Role.TAGS_RELEASED, Role.TAGGED}
LAYOUT = Layout("trial", "a retention trial with the day of each loss", [ROLES], fit, cast_trial, read)
