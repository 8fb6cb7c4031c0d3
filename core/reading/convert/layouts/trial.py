"""A retention trial with the day of each loss: a row for each animal, with one tag or two."""

import numpy as np

from ....common import Array, counted, quote
from ...roles import FLAGS, LABELS, LOSSES, SUMMARIES, Role
from ...values.faults import Cause, Faults
from ..context import Context
from ..encounters import ONE_TAG, Encounters, Seen, Study, Window, is_among
from ..fields.losses import after_losses, read_end, read_window
from ..fields.rows import read_releases
from ..fields.tags import read_tags, tag_columns
from ..fields.times import as_days
from .layout import Layout


def read(context: Context) -> Study:
    (table,) = context.tables
    id = context.id_of(table)
    releases, columns = read_releases(context, table, id, []), table.all(Role.LOSS_A) + table.all(Role.LOSS_B)
    if len(columns) == 1:
        releases.tags[:] = Seen.BOTH  # the tag, and whatever else tells the animal
    faults, outcome_columns = Faults.none(table.size), next(iter(tag_columns(table)), [])
    stated = stated_tags(context, faults)
    tags_lost = _tags_lost(stated, releases.tags, one_tag=len(columns) == 1)
    windows = [read_window(context, column, releases.day, tags_lost, faults) for column in columns]
    time = read_end(context, releases.day, windows, faults)
    for column, window in zip(columns, windows, strict=True):
        late = window.after >= as_days(time)
        faults.add(late, Cause.BAD_ORDER, "is after the end of this animal's trial.", column)
        np.minimum(window.by, as_days(time), out=window.by)

    has_day = [~np.isnan(window.by) for window in windows]
    dated = _as_seen(has_day, releases.tags)
    is_sided = is_among(stated, Seen.ONLY_A, Seen.ONLY_B) & is_among(dated, Seen.ONLY_A, Seen.ONLY_B)
    is_other_tag = is_sided & (stated != dated) & (len(columns) == 2)
    stating = quote(outcome_columns[0].name if outcome_columns else "")
    reason = f"The row has a day of loss for a tag that {stating} says was still on."
    faults.add((np.sum(has_day, axis=0) > tags_lost) | is_other_tag, Cause.OTHER_TAGS, reason)
    # Where a loss has no day, only the end is sure.
    undated = np.sum(has_day, axis=0) < tags_lost
    if count := (undated & ~faults.is_faulty & ~releases.faults.is_faulty).sum():
        gap = f"The day of loss is missing in {counted(count, 'row')}."
        context.notes.append(f"{gap} Such a loss is taken to lie between the release and the end.")
    tags = np.where(undated, Seen.ONLY_B if len(columns) == 1 else stated, dated).astype(np.int8)
    windows = [Window(*np.where(undated, np.nan, window)) for window in windows]
    ends = Encounters(table, np.arange(table.size), tags, faults, releases.frequency, id, time=time)
    return Study(releases, ends, release_of=ends.rows, permanent=len(columns) == 1, losses=windows)


def stated_tags(context: Context, faults: Faults) -> Array:
    """Each row's `Seen` at the end of the trial, as far as a column says it."""
    (table,) = context.tables
    if outcome_columns := tag_columns(table):
        return read_tags(context, table, outcome_columns[0], faults)
    return np.full(table.size, Seen.UNRECORDED)


def _tags_lost(stated: Array, given: Array, *, one_tag: bool) -> Array:
    """By the columns for what remained. NaN where they do not say."""
    if one_tag:
        gone = is_among(stated, Seen.ONLY_B, Seen.NONE, Seen.ONE_LOST)
        return np.where(is_among(stated, Seen.UNRECORDED, Seen.SKIP), np.nan, gone)
    had = np.where(given == Seen.BOTH, 2, 1)
    kinds = (Seen.BOTH, Seen.NONE_LOST, Seen.SINGLE), (Seen.ONE_LOST,), ONE_TAG, (Seen.NONE,)
    return np.select([is_among(stated, *kind) for kind in kinds], [0, 1, had - 1, had], np.nan)


def _as_seen(has_day: list[Array], given: Array) -> Array:
    lost_a, lost_b = has_day if len(has_day) == 2 else (has_day[0], np.zeros_like(has_day[0]))
    return after_losses(lost_a, lost_b, given)


ROLES = {*LOSSES, *FLAGS, *SUMMARIES, *LABELS, Role.TAGS, Role.TIME, Role.RELEASE_DATE, Role.RECAPTURE_DATE}
ROLES |= {Role.FISH_ID, Role.FISH_COUNT, Role.TAGS_RELEASED, Role.TAGGED}
LAYOUT = Layout(
    name="trial",
    words="a retention trial with the day of each loss",
    row="An animal in a trial, with the day its tag was lost",
    example="Id,Days watched,Day lost\nF1,90,\nF2,90,12\nF3,41,",
    roles=[ROLES],
    needs=[(LOSSES, "A trial needs the day on which each tag was lost. Name that column.")],
    read=read,
)
