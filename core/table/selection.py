"""From the returns table to plain arrays: the rows that the settings keep, split into their groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..common import YEAR, Array, Refusal, plain, quote, quoted
from . import labels
from .returns import COUNTS, RELEASES, TAG_NAMES, TIMES, Returns

MOST_GROUPS = 200
OTHER = {"a": "b", "b": "a"}
Counts = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Tally:
    """The rows of one group.

    Times are days as recorded, with start == end for a point time. In `counts`, `one` and `single` are
    totals that include their `_a` and `_b` parts. `releases` is indexed by `cohort`.
    """

    key: tuple[str, ...]
    clock: str  # "ranges", "years" (whole ones), "points" or "none"
    start: Array
    end: Array
    counts: Counts
    cohort: Array
    releases: Counts
    columns: frozenset[str]
    tag_names: dict[str, list[str]]
    table: Returns
    row: Array  # each row's place in `table`

    @property
    def name(self) -> str | None:
        return " · ".join(self.key) or None

    @property
    def days(self) -> Array:
        return (self.start + self.end) / 2

    @property
    def split(self) -> bool:
        """Whether the table says which tag remained."""
        return "only_a" in self.columns

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: float(values.sum()) for name, values in self.counts.items()}

    @cached_property
    def cohort_releases(self) -> Counts:
        present = np.unique(self.cohort)
        return {name: values[present] for name, values in self.releases.items()}

    @cached_property
    def by_time(self) -> "Tally":
        """One row for each time, in order, so that regrouping costs the same for any number of fish."""
        kept = self.take(~np.isnan(self.start) & ((self.clock != "points") | (returned(self.counts) > 0)))
        _, first, index = np.unique(kept.start + 1j * kept.end, return_index=True, return_inverse=True)
        return replace(kept.take(first), counts=summed(kept.counts, index, len(first)))

    def take(self, rows: Array) -> "Tally":
        counts = {name: values[rows] for name, values in self.counts.items()}
        start, end, cohort, row = self.start[rows], self.end[rows], self.cohort[rows], self.row[rows]
        return replace(self, start=start, end=end, counts=counts, cohort=cohort, row=row)

    def tag_name(self, tag: str) -> str:
        return " or ".join(self.tag_names[tag][:3]) or f"tag {tag.upper()}"


@dataclass(frozen=True, eq=False)
class Selection:
    whole: Tally
    groups: list[Tally]  # [whole] when nothing is compared


def doubles(counts: Counts) -> Array:
    return counts["both"] + counts["one"]


def returned(counts: Counts) -> Array:
    return doubles(counts) + counts["single"] + counts["unrecorded"]


def summed(counts: Counts, index: Array, size: int) -> Counts:
    return {name: np.bincount(index, values, size).astype(float) for name, values in counts.items()}


def in_years(days: Array, offset: float) -> Array:
    return np.maximum(days / YEAR + offset, 0.0)


def select(
    returns: Returns,
    where: Sequence[tuple[str, Sequence[str]]] = (),
    by: Sequence[str] = (),
    cuts: Mapping[str, Sequence[float]] | None = None,
) -> Selection:
    frame = returns.frame
    keep = kept_rows(returns, where)
    if not keep.any():
        raise Refusal("No row passes all the filters together. Remove one of them.")
    everything = _tally(returns)

    def part(rows: Array, key: tuple[str, ...]) -> Tally:
        names = {
            name[-1]: labels.ordered(frame[name].iloc[rows].unique()) for name in TAG_NAMES if name in frame
        }
        return replace(everything.take(rows), key=key, tag_names=everything.tag_names | names)

    rows = np.flatnonzero(keep)
    whole = part(rows, ())
    if not by:
        return Selection(whole, [whole])
    keys = {}
    for name in dict.fromkeys(find_label(returns.labels, name) for name in by):
        values = frame[name].iloc[rows]
        limits = {key.casefold(): cut for key, cut in (cuts or {}).items()}.get(name.casefold(), ())
        classes = labels.classes(name, list(values.unique()), limits)
        keys[name] = pd.Categorical(values.map(classes), list(dict.fromkeys(classes.values())))
    grouped = pd.DataFrame(keys).groupby(list(keys), observed=True)
    if grouped.ngroups > MOST_GROUPS:
        raise Refusal(
            f"{quoted(by)} makes {grouped.ngroups:,} groups, and at most {MOST_GROUPS} can be compared. "
            "Cut it into classes, or filter it."
        )
    return Selection(whole, [part(rows[members.index], key) for key, members in grouped])


def kept_rows(returns: Returns, where: Sequence[tuple[str, Sequence[str]]]) -> Array:
    frame = returns.frame
    keep = np.ones(len(frame), dtype=bool)
    for asked, wanted in where:
        name = find_label([*returns.labels, *frame.filter(TIMES)], asked)
        column = frame[name].map(plain) if name in TIMES else frame[name]
        present = set(column.unique())
        if missing := [value for value in wanted if value not in present]:
            raise Refusal(
                f"No row has {quoted(missing, last='or')} in {quote(name)}. "
                f"Its values are {quoted(labels.ordered(present), most=12)}."
            )
        keep &= column.isin(wanted).to_numpy()
    return keep


def find_label(known: Sequence[str], name: str) -> str:
    matches = [name] if name in known else [label for label in known if label.casefold() == name.casefold()]
    if not matches:
        others = f"Choose from {quoted(known, most=12)}." if known else "They have no labels."
        raise Refusal(f"The data have no label {quote(name)}. {others}")
    return matches[0]


def _tally(returns: Returns) -> Tally:
    frame = returns.frame
    counts = {name: frame[name].to_numpy(float) if name in frame else np.zeros(len(frame)) for name in COUNTS}
    counts["one"] = counts["one"] + counts["only_a"] + counts["only_b"]
    counts["single"] = counts["single"] + counts["single_a"] + counts["single_b"]
    releases = {name.removeprefix("released_"): returns.releases[name].to_numpy(float) for name in RELEASES}
    if "released_single" not in frame:
        parts = returns.releases[["released_single_a", "released_single_b"]]
        releases["single"] = parts.sum(axis=1, min_count=1).to_numpy(float)
    if "days_to" in frame:
        # The whole days 1–20 are the interval (0, 20].
        clock, end = "ranges", frame["days_to"].to_numpy(float)
        start = np.maximum(frame["days_from"].to_numpy(float) - 1, 0).round(9)
        start[np.isnan(end)] = np.nan
    elif "years" in frame:
        years = frame["years"].dropna()
        clock = "years" if (years == years.round()).all() else "points"
        start = end = frame["years"].to_numpy(float) * YEAR
    else:
        clock = "points" if "days" in frame else "none"
        start = end = frame["days"].to_numpy(float) if "days" in frame else np.zeros(len(frame))
    columns, rows = frozenset(frame), np.arange(len(frame))
    return Tally(
        (), clock, start, end, counts, returns.cohort, releases, columns, {"a": [], "b": []}, returns, rows
    )
