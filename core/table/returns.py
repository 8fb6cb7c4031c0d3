"""The returns table: the one form that every file becomes."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..caching import cached_property
from ..common import YEAR, Array, Refusal, quote
from .intervals import CHANGES, check_intervals, interval_columns, is_interval

TIMES = ("days", "years", "days_from", "days_to")
COUNTS = ("both", "one", "only_a", "only_b", "single", "single_a", "single_b", "unrecorded")
TAG_NAMES = ("tag_a", "tag_b")
# Each kind of release, and the returns that can come from it.
RELEASES = {
    "released_double": ("both", "one", "only_a", "only_b", "unrecorded"),
    "released_single": ("single",),
    "released_single_a": ("single_a",),
    "released_single_b": ("single_b",),
}
NUMBERS = (*TIMES, *COUNTS, *RELEASES)
BLANK = "(blank)"
PERMANENT_MARK = "permanent mark"
LARGEST_COUNT = 1e9
LONGEST_YEARS = 200
_LEAP_YEAR = 366  # days


@dataclass(frozen=True, eq=False)
class Returns:
    """Counts of returns by time at liberty. The frame's index holds the row numbers that messages cite.

    `return_labels` describe a return and not its release, so they do not split a cohort. `sides` are
    the user's names for the first and second tag, such as two headers. They change no count and no model.
    """

    frame: pd.DataFrame
    return_labels: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_columns(set(self.frame.columns))
        if self.frame.empty:
            raise Refusal("The table has a header but no rows. Add the returns under it.")
        _check_counts(self.frame)
        _check_times(self.frame)
        if self.has_intervals:
            check_intervals(
                self.frame, middle_days(self.frame), self.frame.filter(COUNTS).to_numpy().any(axis=1)
            )
        self._check_releases()

    @property
    def labels(self) -> list[str]:
        return labels_of(self.frame)

    @cached_property
    def has_intervals(self) -> bool:
        return bool(interval_columns(self.frame))

    @cached_property
    def has_single_tags_only(self) -> bool:
        of_doubles = self.frame.filter(["released_double", *RELEASES["released_double"]])
        return self.returned > 0 and not (self.has_intervals or (of_doubles > 0).any(axis=None))

    @property
    def release_labels(self) -> list[str]:
        return [name for name in self.labels if name not in self.return_labels]

    def coded(self, label: str) -> tuple[Array, Array]:
        """Each row's place among a label's values, and those values."""
        codes, values = pd.factorize(self.frame[label], sort=True)
        return codes, np.asarray(values, dtype=object)

    @cached_property
    def cohort(self) -> Array:
        """Each row's cohort, numbered from 0."""
        return group_codes(self.frame, self.release_labels)

    @cached_property
    def releases(self) -> pd.DataFrame:
        """One row for each cohort; NaN where the table does not say."""
        return self.frame.reindex(columns=list(RELEASES)).groupby(self.cohort).max()

    @cached_property
    def digest(self) -> str:
        """A hash of the whole table, which stands for it in cache keys."""
        rows = pd.util.hash_pandas_object(self.frame, index=False).to_numpy().tobytes()
        return hashlib.sha256(repr((list(self.frame), self.return_labels)).encode() + rows).hexdigest()

    @property
    def returned(self) -> int:
        return int(self.frame.filter(COUNTS).to_numpy().sum())

    def _check_releases(self) -> None:
        for column, outcomes in RELEASES.items():
            if column not in self.frame:
                continue
            stated = self.frame[column].to_numpy()
            released = self.releases[column].to_numpy()[self.cohort]
            if (row := _first(self.frame, stated < released)) is not None:
                cohort = self.cohort[np.argmax(stated < released)]
                other = _first(self.frame, (self.cohort == cohort) & (stated == released))
                raise Refusal(
                    f"Rows {row} and {other} share a cohort but have different numbers in {quote(column)}. "
                    "Repeat a cohort's total releases on each of its rows, or add a column that tells the "
                    "cohorts apart."
                )
            back = np.bincount(self.cohort, self.frame.filter(outcomes).sum(axis=1))[self.cohort]
            if (row := _first(self.frame, back > released)) is not None:
                at = np.argmax(back > released)
                raise Refusal(
                    f"The cohort of row {row} has more returns ({back[at]:,.0f}) than releases "
                    f"({released[at]:,.0f}) in {quote(column)}. Check its counts and its release number."
                )


def labels_of(frame: pd.DataFrame) -> list[str]:
    numbers = {*NUMBERS, *interval_columns(frame)}
    return [name for name in frame if name not in numbers]


def middle_days(frame: pd.DataFrame) -> Array:
    """Each row's time at liberty in days. A range stands at its middle, and a table with no times at 0."""
    if "days_to" in frame:
        return (np.maximum(frame["days_from"].to_numpy() - 1, 0) + frame["days_to"].to_numpy()) / 2
    if "years" in frame:
        return frame["years"].to_numpy() * YEAR
    return frame["days"].to_numpy() if "days" in frame else np.zeros(len(frame))


def group_codes(frame: pd.DataFrame, columns: Sequence[str]) -> Array:
    """A number for each row, the same for rows that agree in these columns."""
    if not columns:
        return np.zeros(len(frame), dtype=np.intp)
    return frame.groupby(list(columns), sort=True, dropna=False).ngroup().to_numpy()


def _first(frame: pd.DataFrame, wrong: Array) -> object | None:
    return frame.index[np.argmax(wrong)] if wrong.any() else None


def _check_columns(names: set[str]) -> None:
    lone = {"one", "only_a", "only_b"} & names
    if "both" not in names and (lone or not names & {*COUNTS}):
        raise Refusal("The column “both” is missing. Add it, with the fish that came back with both tags.")
    if "both" in names and not lone:
        raise Refusal(
            "The column “one” is missing. Add it, with the double-tagged fish that came back with one tag, "
            "or add “only_a” and “only_b”."
        )
    for pair in ({"only_a", "only_b"}, {"days_from", "days_to"}, set(TAG_NAMES)):
        if len(pair & names) == 1:
            (present,), (absent,) = pair & names, pair - names
            raise Refusal(f"The column {quote(absent)} is missing. It goes with {quote(present)}: add it.")
    rivals = [("one", "only_a"), ("days", "years"), ("days", "days_from"), ("years", "days_from")]
    rivals += [(whole, f"{whole}_{tag}") for whole in ("single", "released_single") for tag in "ab"]
    for first, second in rivals:
        if {first, second} <= names:
            raise Refusal(
                f"The columns {quote(first)} and {quote(second)} are two ways to say one thing. Keep one."
            )


def _check_counts(frame: pd.DataFrame) -> None:
    changes = [name for name in interval_columns(frame) if name in CHANGES]
    for column in frame.filter([*COUNTS, *RELEASES, *changes]):
        values = frame[column].to_numpy()
        faults = [
            ("missing", np.isnan(values) & (column not in RELEASES)),
            ("negative", values < 0),
            ("too large to be a number of fish", values > LARGEST_COUNT),
            ("fractional", np.floor(values) < values),
        ]
        for fault, wrong in faults:
            if (row := _first(frame, wrong)) is not None:
                raise Refusal(
                    f"Row {row}: the count {values[wrong][0]:g} in {quote(column)} is {fault}. "
                    "Counts are whole numbers of fish, 0 or more."
                )


def _check_times(frame: pd.DataFrame) -> None:
    holds_returns = frame.filter(COUNTS).to_numpy().any(axis=1) | is_interval(frame)
    for column in frame.filter(TIMES):
        values = frame[column].to_numpy()
        longest = LONGEST_YEARS * (1 if column == "years" else _LEAP_YEAR)
        faults = [
            ("missing", np.isnan(values) & holds_returns),
            ("negative", values < 0),
            (f"over {LONGEST_YEARS} years", values > longest),
        ]
        for fault, wrong in faults:
            if (row := _first(frame, wrong)) is not None:
                raise Refusal(
                    f"Row {row}: the time in {quote(column)} is {fault}. Give the time since release."
                )
    if "days_to" in frame and (row := _first(frame, (frame["days_to"] < frame["days_from"]).to_numpy())):
        raise Refusal(f"Row {row}: the range of days ends before it starts. Swap its two ends.")
