"""Rows of the returns table as plain arrays."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Literal, Self

import numpy as np

from ..caching import cached_property
from ..common import YEAR, Array, comma_joined
from .intervals import CHANGES, KNOWN, OF_PAIRS, SINCE, TO_NONE, WATCHED, interval_columns, interval_values
from .returns import COUNTS, RELEASES, Returns

OTHER = {"a": "b", "b": "a"}
Counts = dict[str, Array]  # for each outcome, its count in each row
# How the times at liberty are given: as ranges of days, whole years, exact times, or not at all.
TimeKind = Literal["ranges", "years", "points", "none"]
_FEWEST_TO_COVER = 10  # returns on or after a day, for the data to say anything of it


@dataclass(frozen=True, eq=False)
class Tally:
    """The rows of one group.

    Times are days as recorded, with start == end for a point time. In `counts`, `one` and `single` are
    totals that include their `_a` and `_b` parts. `releases` is indexed by `cohort`.
    """

    key: tuple[str, ...]  # the group's value of each label that is compared
    time_kind: TimeKind
    start: Array
    end: Array
    counts: Counts
    cohort: Array
    releases: Counts
    columns: frozenset[str]
    tag_names: dict[str, list[str]]
    table: Returns
    row: Array  # each row's place in `table`
    intervals: "CheckIntervals | None" = None  # of the same animals

    @property
    def likelihood_rows(self) -> "Tally":
        """The rows that the likelihood is fitted to: the intervals if there are any, or else these."""
        return self.intervals or self

    @property
    def animals(self) -> Array:
        return returned(self.counts)

    @property
    def name(self) -> str | None:
        return " · ".join(self.key) or None

    @property
    def days(self) -> Array:
        return (self.start + self.end) / 2

    @property
    def tells_tags_apart(self) -> bool:
        """Whether the table says which tag remained."""
        return "only_a" in self.columns

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: float(values.sum()) for name, values in self.counts.items()}

    @cached_property
    def cohort_releases(self) -> Counts:
        """The numbers released in each cohort that has a row here."""
        present = np.unique(self.cohort)
        return {name: values[present] for name, values in self.releases.items()}

    @cached_property
    def by_time(self) -> "Tally":
        """One row for each time, in order, so that regrouping costs the same for any number of fish."""
        kept = self.take(~np.isnan(self.start) & ((self.time_kind != "points") | (returned(self.counts) > 0)))
        _, first, index = np.unique(kept.start + 1j * kept.end, return_index=True, return_inverse=True)
        return replace(kept.take(first), counts=summed(kept.counts, index, len(first)))

    def take(self, rows: Array) -> Self:
        counts = {name: values[rows] for name, values in self.counts.items()}
        start, end, cohort, row = self.start[rows], self.end[rows], self.cohort[rows], self.row[rows]
        return replace(self, start=start, end=end, counts=counts, cohort=cohort, row=row)

    def keeping(self, test: Callable[["Tally"], Array]) -> Self:
        """The rows that pass, of the intervals too."""
        return replace(self.take(test(self)), intervals=self.intervals and self.intervals.keeping(test))

    def subject(self, tag: str | None) -> str:
        """Such as "1972, dart": the group's name and the tag's, as far as there are any.

        Where the groups are the tags' kinds, a kind is named once: "dart", or "strap with dart".
        """
        if tag is None:
            return self.name or ""
        name, companion = self.tag_name(tag), self.tag_name(OTHER[tag])
        others = " · ".join(value for value in self.key if value not in (name, companion))
        is_by_companion = companion != name and companion in self.key
        return comma_joined(others, f"{name} with {companion}" if is_by_companion else name)

    def tag_name(self, tag: str) -> str:
        sides = dict(zip("ab", self.table.sides, strict=False))
        return " or ".join(self.tag_names[tag][:3]) or sides.get(tag) or f"tag {tag.upper()}"


class CheckIntervals(Tally):
    """Rows of intervals between two checks of an animal, timed by their ends.

    `counts` has every change of tags, such as `both_to_one`. It also has the keys of first recaptures: `both`
    counts the intervals with no loss, and `one` those with a loss. The returns of single-tagged fish that are
    not known animals are `single`.
    """

    @property
    def since(self) -> Array:
        """The day on which each interval starts; NaN for the release."""
        return self._values(SINCE)

    @property
    def is_known(self) -> Array:
        return self._values(KNOWN) == 1

    @property
    def has_days_of_loss(self) -> bool:
        return bool((self._values(WATCHED) == 1).any())

    @property
    def has_pairs(self) -> bool:
        return any(self.totals[name] for name in OF_PAIRS)

    @property
    def has_known_pairs(self) -> bool:
        return any(self.counts[name][self.is_known].any() for name in OF_PAIRS)

    @property
    def animals(self) -> Array:
        return returned(self.counts) * np.isnan(self.since)

    def _values(self, name: str) -> Array:
        return interval_values(self.table.frame, name)[self.row]


def doubles(counts: Counts) -> Array:
    """The double-tagged returns that have a tag count."""
    return counts["both"] + counts["one"]


def returned(counts: Counts) -> Array:
    return doubles(counts) + counts["single"] + counts["unrecorded"]


def summed(counts: Counts, index: Array, size: int) -> Counts:
    """The counts added up into `size` bins. `index` has each row's bin."""
    return {name: np.bincount(index, values, size).astype(float) for name, values in counts.items()}


def last_covered(times: Array, returns: Array) -> float:
    """The last of the `times` with 10 of the `returns` on or after it. With under 20 in all, their median.

    One late return covers nothing:

    >>> last_covered(np.array([5.0, 24.0, 58.0]), np.array([90, 12, 1]))
    24.0
    """
    if returns.sum() < 2 * _FEWEST_TO_COVER:
        return float(np.median(np.repeat(times, returns.astype(int)))) if returns.any() else 0.0
    latest_first = np.argsort(-times)
    return float(times[latest_first][np.searchsorted(np.cumsum(returns[latest_first]), _FEWEST_TO_COVER)])


def in_years(days: Array, offset: float) -> Array:
    """Days at liberty as years, shifted by `offset` years but never below 0."""
    return np.maximum(days / YEAR + offset, 0.0)


def tally_of(returns: Returns) -> Tally:
    """Every row of the table, as first recaptures."""
    frame = returns.frame
    counts = {name: frame[name].to_numpy(float) if name in frame else np.zeros(len(frame)) for name in COUNTS}
    counts["one"] = counts["one"] + counts["only_a"] + counts["only_b"]
    counts["single"] = counts["single"] + counts["single_a"] + counts["single_b"]
    releases = {name.removeprefix("released_"): returns.releases[name].to_numpy(float) for name in RELEASES}
    if "released_single" not in frame:
        parts = returns.releases[["released_single_a", "released_single_b"]]
        releases["single"] = parts.sum(axis=1, min_count=1).to_numpy(float)
    time_kind: TimeKind
    if "days_to" in frame:
        # The whole days 1–20 are the interval (0, 20].
        time_kind, end = "ranges", frame["days_to"].to_numpy(float)
        start = np.maximum(frame["days_from"].to_numpy(float) - 1, 0).round(9)
        start[np.isnan(end)] = np.nan
    elif "years" in frame:
        years = frame["years"].dropna()
        time_kind = "years" if (years == years.round()).all() else "points"
        start = end = frame["years"].to_numpy(float) * YEAR
    else:
        time_kind = "points" if "days" in frame else "none"
        start = end = frame["days"].to_numpy(float) if "days" in frame else np.zeros(len(frame))
    columns, rows = frozenset(frame), np.arange(len(frame))
    return Tally(
        (),
        time_kind,
        start,
        end,
        counts,
        returns.cohort,
        releases,
        columns,
        {"a": [], "b": []},
        returns,
        rows,
    )


def intervals_of(returns: Tally) -> CheckIntervals:
    """The same rows as intervals. A row of first recaptures has zeros here."""
    frame = returns.table.frame
    counts = {name: interval_values(frame, name) for name in CHANGES}
    is_known = interval_values(frame, KNOWN) == 1
    held = counts["one_to_one"] + counts["a_to_a"] + counts["b_to_b"]
    counts |= {
        "both": counts["both_to_both"] + held * is_known,
        "one": np.sum([counts[name] for name in ("both_to_one", "both_to_a", "both_to_b", *TO_NONE)], axis=0),
        "only_a": counts["both_to_a"],
        "only_b": counts["both_to_b"],
        "single": held * ~is_known,
        "single_a": counts["a_to_a"] * ~is_known,
        "single_b": counts["b_to_b"] * ~is_known,
        "unrecorded": np.zeros(len(frame)),
    }
    if {"both_to_a", "both_to_b"} & set(interval_columns(frame)):
        columns = returns.columns | {"only_a"}
    else:
        columns = returns.columns - {"only_a", "single_a", "single_b"} | {"single"}
    alike = {spec.name: getattr(returns, spec.name) for spec in fields(returns)}
    return replace(CheckIntervals(**alike), counts=counts, columns=columns)
