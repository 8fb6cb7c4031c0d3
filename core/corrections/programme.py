"""A tagging programme as the corrections need it: who was released when, and who came back when.

It comes from the calendar, or from the returns table where there are no dates.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..analysis import Analysis
from ..caching import cached_property
from ..common import Array, Refusal, quote
from ..likelihood.fit.retention import EITHER
from ..likelihood.model.outcomes import Tag
from ..settings import RELEASED as TYPED_TOTALS
from ..settings import SHEDDING, LabelValues, Settings, TagRelation
from ..table import labels
from ..table.calendar import (
    CAUGHT,
    RELEASED,
    Calendar,
    DatedCounts,
    as_day,
    spelt,
    undated,
)
from ..table.returns import COUNTS, RELEASES, TIMES, Returns, middle_days
from ..table.selection import find_label, kept_rows
from ..table.summing import alike
from .label_kinds import is_of_release
from .result import Lacking
from .shedding import tag_relation

_OPTIONS = "--tagged-double N, and --tagged-single N if any had one tag"
_MOST_REWARDS = 12
NO_GROUP_RELEASES = (
    "These data do not give each group's releases. Add the columns “released_double” and "
    "“released_single” to the file, or filter to one group and type its numbers."
)


@dataclass(frozen=True, eq=False)
class Animals:
    """Rows of releases or of returns. `dated` has their labels and dates."""

    dated: DatedCounts
    cohort: Array  # in the returns table
    reward: Array  # 0 for the fully reported tags, and from 1 up for the other rewards
    counts: Array  # a row for each kind of release, and a column for each of these rows

    @cached_property
    def total(self) -> Array:
        return self.counts.sum(axis=0)


@dataclass(frozen=True, eq=False)
class Programme:
    """The releases that pass the filters, and their returns up to the study's end.

    `returns` has each animal's first recapture, and then its later ones. `kinds` names the kinds of release,
    by the tag that a fish carried, or EITHER for two. Days are counted as in the calendar.
    """

    kinds: list[Tag]
    releases: Animals
    returns: Animals
    is_first: Array
    is_harvest: Array
    days: Array  # each return's time at liberty as recorded, or the middle of its range
    last_days: Array  # the same, or the end of its range
    row: Array  # for each cohort, one of its rows in the returns table
    group: Array  # for each cohort, its place in `groups`
    groups: list[tuple[str, ...]]  # the groups that the fit compares, each as its values
    rewards: list[str]  # the values of rewards 1 and up; one empty text where no reward is in use
    end: float  # NaN with no dates
    after_end: float  # first recaptures that are not counted, for being past the end
    unmatched: float  # and for being of releases whose number is not known

    @cached_property
    def followed(self) -> Array:
        """For each row of releases, the days from it to the study's end. Endless where that is not known."""
        days = self.end - self.releases.dated.numbers[RELEASED]
        return np.where(np.isnan(days), np.inf, days)


def has_releases(analysis: Analysis) -> bool:
    """Whether the data themselves give the numbers released."""
    released = analysis.selection.whole.cohort_releases
    return bool(np.isfinite(released["single" if _has_no_doubles(analysis) else "double"]).any())


def _has_no_doubles(analysis: Analysis) -> bool:
    totals = analysis.selection.whole.totals
    return bool(totals["single"] and not (totals["both"] or totals["one"] or totals["unrecorded"]))


def last_date(calendar: Calendar | None) -> float:
    """The file's last day of release or recapture; NaN if it has none."""
    parts = calendar.summed.parts.values() if calendar else ()
    days = [part.numbers[name] for part in parts for name in (RELEASED, CAUGHT) if name in part.numbers]
    return float(np.fmax.reduce(np.concatenate([[np.nan], *days])))


def fields_of(analysis: Analysis) -> tuple[str, ...]:
    """The settings that a programme depends on."""
    return (*analysis.model_fields, *TYPED_TOTALS, *SHEDDING, "study_end", "harvested", "full_reporting")


def programme_of(analysis: Analysis) -> Programme:
    """Raises Refusal where the numbers released are not known, or a setting does not fit the data."""
    key = "programme", analysis.dataset.calendar
    return analysis.remember(key, fields_of(analysis), lambda _: _programme(analysis))


def _programme(analysis: Analysis) -> Programme:
    settings, table, dates = analysis.settings, analysis.dataset.returns, analysis.dataset.calendar
    _require_labels_of_release(analysis)
    columns = _columns(tag_relation(analysis))
    groups, group = _groups(analysis)
    row = np.unique(table.cohort, return_index=True)[1]
    where = [(find_label(list(table.frame), name), values) for name, values in settings.where]
    calendar = dates.summed.where(where) if dates else undated(table)
    end = as_day(settings.study_end) if settings.study_end and dates else last_date(dates)
    rewards, reward = _rewards(analysis, row)

    def animals(dated: DatedCounts, names: Sequence[Sequence[str]]) -> Animals:
        cohort = _cohorts(dated, table, row)
        counts = np.array([sum(np.nan_to_num(dated.count([name])) for name in own) for own in names])
        return Animals(dated, cohort, reward[cohort], counts * ((cohort >= 0) & (group[cohort] >= 0)))

    first, later = calendar.returns.where(where), calendar.later
    sightings = animals(_joined(first, later), [outcomes for _, outcomes in columns.values()])
    is_first = np.arange(len(sightings.cohort)) < len(first)
    if has_releases(analysis):
        releases = animals(calendar.releases, [names for names, _ in columns.values()])
    else:
        dated = undated(table).releases
        dated.numbers[RELEASED][:] = _one_release_day(calendar)
        typed = _typed(analysis, list(columns), sightings, is_first, group >= 0)
        releases = Animals(dated, np.arange(len(row)), reward, typed)
    releases = _without(releases, releases.dated.numbers[RELEASED] > end)
    if not releases.counts.any():
        raise Refusal(f"No fish was released by {spelt(end)}. Check the study's end.")

    is_late = np.fmax(*(sightings.dated.numbers[name] for name in (RELEASED, CAUGHT))) > end
    released = np.array([np.bincount(releases.cohort, kind, len(row)) for kind in releases.counts])
    counts = sightings.counts * (released[:, sightings.cohort] > 0) * ~is_late
    missed = (sightings.total - counts.sum(axis=0)) * is_first
    is_kept = counts.any(axis=0)
    returns = _as_dated_as(_without(replace(sightings, counts=counts), ~is_kept), releases)
    times = pd.DataFrame({name: cells for name, cells in returns.dated.numbers.items() if name in TIMES})
    days = middle_days(times.reindex(range(len(returns.cohort))))
    return Programme(
        kinds=list(columns),
        releases=releases,
        returns=returns,
        is_first=is_first[is_kept],
        is_harvest=_harvests(analysis, first, later)[is_kept],
        days=days,
        last_days=returns.dated.numbers.get("days_to", days),
        row=row,
        group=group,
        groups=groups,
        rewards=rewards,
        end=end,
        after_end=float(missed[is_late].sum()),
        unmatched=float(missed[~is_late].sum()),
    )


def _require_labels_of_release(analysis: Analysis) -> None:
    settings, late = analysis.settings, [name.casefold() for name in analysis.dataset.returns.return_labels]
    for label in (*settings.by, *settings.labels):
        if label.casefold() in late:
            raise Refusal(
                f"{quote(label)} is known only at recapture, so the releases cannot be split by it. Take it "
                "out of the fit. To count only some returns, filter on it."
            )


def _columns(tags: TagRelation) -> dict[Tag, tuple[list[str], Sequence[str]]]:
    """For each kind of release, the table's columns of its releases and those of its returns."""
    doubles, *singles = RELEASES
    kinds: dict[Tag, tuple[list[str], Sequence[str]]] = {EITHER: ([doubles], RELEASES[doubles])}
    if tags == "identical":
        return kinds | {None: (singles, [name for name in COUNTS if name.startswith("single")])}
    return kinds | {tag: ([f"released_single_{tag}"], [f"single_{tag}"]) for tag in "ab"}


def _groups(analysis: Analysis) -> tuple[list[tuple[str, ...]], Array]:
    """The fit's groups, and each cohort's place among them: −1 if it does not pass the filters.

    A filter on the returns must not take away the cohorts that have no such return.
    """
    apart = analysis.with_settings(pool_singles=False)  # each cohort keeps its own releases
    of_releases = tuple(pair for pair in apart.settings.where if is_of_release(analysis, pair[0]))
    groups, group = [], np.full(analysis.dataset.returns.cohort.max() + 1, -1)
    key_of = {int(tally.row[0]): tally.key for tally in apart.selection.groups}
    for place, tally in enumerate(apart.with_settings(where=of_releases).selection.groups):
        shared = np.intersect1d(list(key_of), tally.row)  # a class is named for the values that pass
        groups.append(key_of[int(shared[0])] if len(shared) else tally.key)
        group[tally.cohort] = place
    return groups, group


def _cohorts(dated: DatedCounts, table: Returns, row: Array) -> Array:
    """Each row's cohort in the table, or −1."""
    keys = [
        np.concatenate([table.frame[name].to_numpy(object)[row], np.asarray(dated.values(name))])
        for name in table.release_labels
    ]
    same, member = alike(keys, len(row) + len(dated))
    cohort = np.full(len(member), -1)
    cohort[same[: len(row)]] = np.arange(len(row))
    return cohort[same[len(row) :]]


def _joined(first: DatedCounts, later: DatedCounts) -> DatedCounts:
    def whole(name: str) -> Array:
        return np.concatenate([part.numbers.get(name, np.zeros(len(part))) for part in (first, later)])

    texts = {name: np.concatenate([cells, later.labels[name]]) for name, cells in first.labels.items()}
    return DatedCounts(texts, {name: whole(name) for name in first.numbers | later.numbers}, {})


def _without(animals: Animals, is_dropped: Array) -> Animals:
    """Without those rows, nor the rows that hold no animal."""
    rows = np.flatnonzero(~is_dropped & animals.counts.any(axis=0))
    return Animals(
        animals.dated.take(rows), animals.cohort[rows], animals.reward[rows], animals.counts[:, rows]
    )


def _as_dated_as(returns: Animals, releases: Animals) -> Animals:
    """A return has a day of release only if its cohort's releases do, so that both fall in one year."""
    dated = releases.cohort[~np.isnan(releases.dated.numbers[RELEASED])]
    days = np.where(np.isin(returns.cohort, dated), returns.dated.numbers[RELEASED], np.nan)
    return replace(returns, dated=replace(returns.dated, numbers=returns.dated.numbers | {RELEASED: days}))


def _one_release_day(calendar: Calendar) -> float:
    days = np.unique(calendar.releases.numbers[RELEASED])
    return float(days[0]) if len(days) == 1 else np.nan


def _named(analysis: Analysis, pair: LabelValues) -> LabelValues:
    """With the label as the table spells it. Refuses a label or a value that the table lacks."""
    label = find_label(analysis.dataset.returns.labels, pair[0])
    kept_rows(analysis.dataset.returns, [(label, pair[1])])
    return label, pair[1]


def _harvests(analysis: Analysis, first: DatedCounts, later: DatedCounts) -> Array:
    """Which first recaptures, and then which later ones, count as the animal's harvest."""
    is_first, is_later = np.ones(len(first), dtype=bool), np.zeros(len(later), dtype=bool)
    if analysis.settings.harvested:
        label, values = _named(analysis, analysis.settings.harvested)
        is_first = pd.Index(first.values(label)).isin(values)
        if label in analysis.dataset.returns.return_labels:  # or else it is one value for all sightings
            is_later = pd.Index(later.values(label)).isin(values)
        if label in later.before:
            is_later &= ~pd.Index(later.before[label]).isin(values)
    return np.concatenate([is_first, is_later])


def _rewards(analysis: Analysis, row: Array) -> tuple[list[str], Array]:
    """The rewards whose tags may go unreported, and each cohort's `Animals.reward`."""
    if not analysis.settings.full_reporting:
        return [""], np.ones(len(row), dtype=int)
    table, (label, full) = analysis.dataset.returns, _named(analysis, analysis.settings.full_reporting)
    if label in table.return_labels or not has_releases(analysis):
        raise Refusal(
            f"These data do not say how many fish were released with each value of {quote(label)}, so they "
            "cannot allow for rewards. Give a file that lists every release with its reward."
        )
    values = table.frame[label].to_numpy(object)[row]
    others = labels.ordered(set(values) - {*full})
    if len(others) > _MOST_REWARDS:
        raise Refusal(f"{quote(label)} has too many values to be the reward. Choose another column.")
    return others, pd.Index(others, dtype=object).get_indexer(values) + 1


def _typed(analysis: Analysis, kinds: list[Tag], returns: Animals, is_first: Array, is_used: Array) -> Array:
    """The user's totals, shared among the cohorts that are used as their returns are."""
    settings, released = analysis.settings, []
    if settings.by:
        raise Refusal(NO_GROUP_RELEASES)
    if not (settings.tagged_single if _has_no_doubles(analysis) else settings.tagged_double):
        is_part = any(is_of_release(analysis, label) for label, _ in settings.where)
        whose = " in the rows that pass the filter" if is_part else ""
        raise Lacking(f"These data do not say how many fish were released{whose}.", _OPTIONS)
    for kind, counts in zip(kinds, returns.counts, strict=True):
        number, back = (
            _typed_total(settings, kind),
            np.bincount(np.maximum(returns.cohort, 0), counts * is_first, len(is_used)),
        )
        if number is not None and number < back.sum():
            raise Refusal(
                f"{back.sum():,.0f} {'double' if kind else 'single'}-tagged fish came back, but only "
                f"{number:,} were released. Check the number released."
            )
        share = back if back.any() else is_used
        released.append(share / share.sum() * (number or 0))
    return np.array(released)


def _typed_total(settings: Settings, kind: Tag) -> int | None:
    return {EITHER: settings.tagged_double, None: settings.tagged_single}.get(kind)
