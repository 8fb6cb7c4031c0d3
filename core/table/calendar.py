"""The calendar: a study's releases and returns by date, beside the returns table.

It holds no id, no tag number and no column that the user did not keep. A day is counted from 1 January 1970,
and is NaN where the file does not give it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..common import Array, plain
from .intervals import CHANGES, KNOWN, SINCE, WATCHED, interval_columns, is_interval
from .returns import BLANK, COUNTS, RELEASES, TIMES, Returns
from .summing import alike, rows_at

RELEASED, CAUGHT = "release_day", "recapture_day"
NO_TAG = "none"  # a later sighting's outcome, besides those of the returns table
KEYS = (RELEASED, CAUGHT, *TIMES, SINCE, KNOWN, WATCHED)
ANIMALS = (*RELEASES, *COUNTS, NO_TAG, *CHANGES)
DAY_ZERO = date(1970, 1, 1).toordinal()

# The labels that the dates give, and other names for them.
RELEASE_YEAR, RECOVERY_YEAR, RECOVERY_MONTH = DATE_LABELS = "release year", "recovery year", "recovery month"
_OTHER_NAMES = {"recapture year": RECOVERY_YEAR, "recapture month": RECOVERY_MONTH, "month": RECOVERY_MONTH}
Where = Sequence[tuple[str, Sequence[str]]]


def date_label(name: str) -> str | None:
    """Which of the DATE_LABELS this name means, if any.

    >>> date_label("Recapture_year"), date_label("lake")
    ('recovery year', None)
    """
    words = name.casefold().replace("_", " ")
    return words if words in DATE_LABELS else _OTHER_NAMES.get(words)


def not_among(labels: Iterable[str]) -> list[str]:
    """The DATE_LABELS that these labels do not stand for. A bare “month” could be that of release."""
    own = {date_label(name) for name in labels if name.casefold() != "month"}
    return [name for name in DATE_LABELS if name not in own]


def months_of(days: Array) -> Array:
    """Each day's month, counted from January of the year 0. NaN stays."""
    dates = np.nan_to_num(days).astype("int64").astype("datetime64[D]")
    return np.where(np.isnan(days), np.nan, dates.astype("datetime64[M]").astype(int) + 12 * 1970)


def year_of(days: Array, starts: tuple[int, int] = (1, 1)) -> Array:
    """Each day's year, which `starts` on this month and day, and is named for the calendar year then."""
    return (months_of(days - (starts[1] - 1)) - (starts[0] - 1)) // 12


def as_date(day: float) -> date:
    return date.fromordinal(int(day) + DAY_ZERO)


def spelt(day: float) -> str:
    """A day as a date in words, or nothing for one that is not known.

    >>> spelt(31)
    '1 February 1970'
    """
    return "" if np.isnan(day) else "{0.day} {0:%B} {0.year}".format(as_date(day))


def as_day(when: date) -> int:
    return when.toordinal() - DAY_ZERO


def as_labels(numbers: Array) -> Array:
    """Numbers as the text of a label."""
    codes, values = pd.factorize(numbers, use_na_sentinel=False)
    return np.array([BLANK if np.isnan(value) else plain(value) for value in values], dtype=object)[codes]


@dataclass(frozen=True, eq=False)
class DatedCounts:
    """Rows of animals. `numbers` has KEYS and counts of ANIMALS, under the names of the returns table.

    `sources` ties each row to the user's file, and is never saved. Labels stand apart from the numbers since
    they can have any name. Later sightings also have the labels of the animal's sighting `before`, which tell
    the harvest of a fish that was let go from a harvest that is reported twice.
    """

    labels: dict[str, Array]
    numbers: dict[str, Array]
    sources: dict[str, Array]
    before: dict[str, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers[RELEASED])

    def take(self, rows: Array) -> Self:
        parts = self.labels, self.numbers, self.sources, self.before
        return type(self)(*(rows_at(part, rows) for part in parts))

    def count(self, names: Iterable[str] = ANIMALS) -> Array:
        """Each row's animals in these columns. Releases that are not known are NaN."""
        return sum((self.numbers[name] for name in names if name in self.numbers), np.zeros(len(self)))

    def values(self, name: str) -> Array | None:
        """Each row's value of a label, of a date label or of a time. None if these rows lack it."""
        if name in self.labels:
            return self.labels[name]
        kind = date_label(name)
        source = {None: name, RELEASE_YEAR: RELEASED}.get(kind, CAUGHT)
        if (numbers := self.numbers.get(source)) is None:
            return None
        if kind:
            numbers = months_of(numbers) % 12 + 1 if kind == RECOVERY_MONTH else months_of(numbers) // 12
        return as_labels(numbers)

    def where(self, where: Where) -> Self:
        """The rows that pass the filters. A filter on the returns leaves the releases as they are."""
        keep = np.ones(len(self), dtype=bool)
        for name, wanted in where:
            if (values := self.values(name)) is not None:
                keep &= pd.Series(values, dtype=object).isin(wanted).to_numpy()
        return self if keep.all() else self.take(keep)

    def summed(self) -> Self:
        """One row for each combination of the labels and the KEYS, in their order."""
        keys = [*self.labels.values(), *(cells for name, cells in self.numbers.items() if name in KEYS)]
        group, member = alike([*keys, *self.before.values()], len(self))
        rows = replace(self, sources={}).take(member)
        for name, cells in self.numbers.items():
            sums = rows.numbers[name] if name in KEYS else np.bincount(group, cells, len(member))
            rows.numbers[name] = sums.astype(float)
        return rows


@dataclass(frozen=True, eq=False)
class Calendar:
    """`returns` has each animal's first recapture with a tag, and `later` its other sightings.

    Without their dates, `returns` and `intervals` add up to the rows of the returns table.
    """

    releases: DatedCounts
    returns: DatedCounts
    later: DatedCounts
    intervals: DatedCounts

    @property
    def parts(self) -> dict[str, DatedCounts]:
        return {spec.name: getattr(self, spec.name) for spec in fields(self)}

    @cached_property
    def summed(self) -> "Calendar":
        """The same in fewer rows. Reading leaves this undone, since most fits never need it."""
        return Calendar(*(part.summed() for part in self.parts.values()))

    def where(self, where: Where) -> "Calendar":
        return Calendar(*(part.where(where) for part in self.parts.values()))

    @cached_property
    def date_values(self) -> dict[str, list[str]]:
        """The values of each of the DATE_LABELS that the dates give."""
        result, known = {}, [] if np.isnan(self.releases.count()).all() else [self.releases]
        for name in DATE_LABELS:
            key = RELEASED if name == RELEASE_YEAR else CAUGHT
            parts = (*known, self.returns, self.intervals)
            days = pd.unique(np.concatenate([part.numbers.get(key, []) for part in parts]))
            values = DatedCounts({}, {key: days}, {}).values(name)
            if values is not None and (values != BLANK).any():
                result[name] = list(set(values))
        return result


def undated(returns: Returns) -> Calendar:
    """The table's own rows as a calendar, with every day unknown."""
    frame, intervals = returns.frame, interval_columns(returns.frame)
    unknown = dict.fromkeys((RELEASED, CAUGHT), np.full(len(frame), np.nan))

    def part(names: Iterable[str], rows: Array) -> DatedCounts:
        labels = {name: frame[name].to_numpy(object) for name in returns.labels}
        numbers = {name: frame[name].to_numpy(float) for name in (*TIMES, *names) if name in frame}
        return DatedCounts(labels, unknown | numbers, {"place": np.arange(len(frame))}).take(rows)

    first = part(COUNTS, frame.filter(COUNTS).to_numpy().any(axis=1))
    nothing = first.take(np.zeros(0, dtype=int))
    return Calendar(_cohorts(returns), first, nothing, part(intervals, is_interval(frame)))


def _cohorts(returns: Returns) -> DatedCounts:
    """A row for each cohort. A kind of release that is not stated is 0, unless some of its fish came back."""
    frame, stated = returns.frame, returns.releases
    first = np.unique(returns.cohort, return_index=True)[1]
    numbers = {RELEASED: np.full(len(first), np.nan)}
    for kind, outcomes in RELEASES.items():
        has_returns = np.bincount(returns.cohort, frame.filter(outcomes).sum(axis=1)) > 0
        is_none = stated[kind].isna() & ~has_returns & stated.notna().any(axis=1)
        if kind in frame or has_returns.any():
            numbers[kind] = np.where(is_none, 0.0, stated[kind])
    numbers = numbers if len(numbers) > 1 else numbers | {"released_double": numbers[RELEASED]}
    labels = {name: frame[name].to_numpy(object)[first] for name in returns.release_labels}
    return DatedCounts(labels, numbers, {})
