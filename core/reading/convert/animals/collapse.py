"""Collapsing the animals to the counts of the returns table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....common import Array, Refusal, counted, quote
from ....table.intervals import apart_from_intervals, with_intervals
from ....table.returns import BLANK, PERMANENT_MARK
from ....table.summing import alike, rows_at, with_cohorts
from ...roles import LABELS, Role
from ...values.date_spellings import UNIX_ZERO
from ...values.faults import Faults
from ..context import Context
from ..encounters import Seen, is_among
from ..fields.labels import label_name, read_label
from .intervals import AnimalIntervals
from .recaptures import LinkedRecaptures

Columns = dict[str, Array]


@dataclass(frozen=True, eq=False)
class CountedFrame:
    """The frame of a returns table, and which of its labels describe the return."""

    frame: pd.DataFrame
    return_labels: list[str]
    left_out: Faults | None = None  # for each row, where the file had grouped counts already


def collapse(context: Context, followed: LinkedRecaptures, followup: AnimalIntervals | None) -> CountedFrame:
    """Count the animals by time, labels and outcome, and add each cohort's releases."""
    study, used, releases = followed.study, followed.used, followed.study.releases
    early, late = table_labels(context, followed, followup)
    outcomes, kinds = outcome_columns(context, followed)
    keys = recapture_keys(followed, early, late)
    frame = _summed(keys, outcomes, study.recaptures.frequency, used)
    if followup:
        place = followup.place
        keys = {name: cells[followed.links.of_recapture[place]] for name, cells in early.items()}
        keys |= rows_at(late, place) | followup.keys
        frame = with_intervals(frame, _summed(keys, followup.changes, study.recaptures.frequency, place))
    if context.mapping.lists_releases == "yes":
        animals = followed.is_animal
        cohorts = _summed(rows_at(early, animals), rows_at(kinds, animals), releases.frequency, animals)
        frame = with_cohorts(frame, cohorts, late)
    if study.permanent:
        frame = frame.assign(tag_a=frame.get("tag_a", "tag"), tag_b=PERMANENT_MARK)
    frame.index = frame.index + 2
    return CountedFrame(frame, list(late))


def table_labels(
    context: Context, followed: LinkedRecaptures, followup: AnimalIntervals | None
) -> tuple[Columns, Columns]:
    """The labels of each release and those of each recapture, named as in the returns table."""
    early, late = _labels(context, followed)
    if followup:
        early |= _known_as_label(context, followed, followup, [*early, *late])
        early = {apart_from_intervals(name): cells for name, cells in early.items()}
        late = {apart_from_intervals(name): cells for name, cells in late.items()}
    return early, late


def recapture_keys(followed: LinkedRecaptures, early: Columns, late: Columns) -> Columns:
    """The labels and time of each used recapture, which together name its row of the returns table."""
    return rows_at(early, followed.links.of_recapture[followed.used]) | rows_at(
        late | followed.time, followed.used
    )


def _known_as_label(
    context: Context, followed: LinkedRecaptures, followup: AnimalIntervals, labels: list[str]
) -> Columns:
    """A label that parts known animals from the others, where that is needed.

    Single-tagged animals that are not known must be set against the double-tagged ones that are not.
    """
    name, is_known = context.mapping.known_column, followup.is_known_at_release
    has_singles = (followed.is_animal & ~is_known & (followed.study.releases.tags != Seen.BOTH)).any()
    if not (name and has_singles and is_known.any()) or name in labels:
        return {}
    return {"recognised with no tag": np.where(is_known, "yes", "no").astype(object)}


def _labels(context: Context, followed: LinkedRecaptures) -> tuple[Columns, Columns]:
    """Labels of each release, and labels of each recapture."""
    releases, recaptures = followed.study.releases, followed.study.recaptures
    early: Columns = {}
    late: Columns = {}
    for table in context.tables:
        for column in table.all(*LABELS):
            name, cells = label_name(column, table.roles[column]), read_label(context, column)
            is_of_return = table.roles[column] == Role.RETURN_LABEL
            if table is context.tables[0] and not (is_of_return and len(context.tables) == 1):
                early[name] = cells[releases.rows]
            elif name not in early or is_of_return:
                late[f"{name} at recapture" if name in early else name] = cells[recaptures.rows]
    if year_label := context.mapping.release_year:
        if releases.day is None or np.isnan(releases.day).all():
            raise Refusal(f"The column {quote(year_label)} needs release dates, and the file has none.")
        years, index = np.unique(years_of(releases.day), return_inverse=True)
        names = np.array([str(year) if year > 1 else BLANK for year in years], dtype=object)
        early[year_label] = names[index]
    return early, late


def years_of(days: Array) -> Array:
    """The calendar year of each ordinal; 1 for NaN."""
    dates = (np.nan_to_num(days, nan=1) - UNIX_ZERO).astype("datetime64[D]")
    return dates.astype("datetime64[Y]").astype(int) + 1970


def outcome_columns(context: Context, followed: LinkedRecaptures) -> tuple[Columns, Columns]:
    """Which used recaptures fall in each column of counts, and which releases in each column of releases."""
    outcome, given = followed.outcome[followed.used], followed.study.releases.tags
    sided, unsided = is_among(outcome, Seen.ONLY_A, Seen.ONLY_B), outcome == Seen.ONE
    split = (sided.any() or followed.study.permanent) and not unsided.any()
    if sided.any() and not split:
        first = followed.study.recaptures.where(followed.used[unsided.argmax()])
        context.notes.append(
            f"The two tags are not told apart, since {counted(unsided.sum(), 'return')} cannot say which tag "
            f"remained. The first is in {first}. Mend or delete those, to get each tag's loss."
        )
    outcomes = {"both": outcome == Seen.BOTH}
    if split:
        outcomes |= {"only_a": outcome == Seen.ONLY_A, "only_b": outcome == Seen.ONLY_B}
    else:
        outcomes["one"] = sided | unsided
    kinds = {"released_double": given == Seen.BOTH}
    single, animal = outcome == Seen.SINGLE, followed.links.of_recapture[followed.used]
    alone = set(np.unique(given[(given != Seen.BOTH) & followed.is_animal]))
    if alone and split and Seen.ONE not in alone:
        for tag, seen in (("a", Seen.ONLY_A), ("b", Seen.ONLY_B)):
            if seen in alone:
                kinds[f"released_single_{tag}"] = given == seen
                outcomes[f"single_{tag}"] = single & (given == seen)[animal]
    elif alone or single.any():
        kinds["released_single"], outcomes["single"] = given != Seen.BOTH, single
    if (blank := outcome == Seen.UNRECORDED).any():
        outcomes["unrecorded"] = blank
    return outcomes, kinds


def _summed(keys: Columns, rows: Columns, frequency: Array | None, places: Array) -> pd.DataFrame:
    """For each combination of the keys, how many animals each set of rows holds. Both are of `places`."""
    weights = None if frequency is None else frequency[places]
    if not keys:
        sums = {name: (among if weights is None else weights[among]).sum() for name, among in rows.items()}
        return pd.DataFrame(sums, index=[0], dtype=float)
    group, member = alike(keys.values(), len(next(iter(keys.values()))))
    frame = pd.DataFrame({name: cells[member] for name, cells in keys.items()})
    for name, among in rows.items():
        frame[name] = np.bincount(group, among if weights is None else among * weights, len(frame))
    return frame
