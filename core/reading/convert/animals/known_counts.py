"""Grouped counts of known animals."""

import pandas as pd

from ....common import Array, Refusal
from ....table.intervals import KNOWN, SINCE, apart_from_intervals, with_intervals
from ....table.returns import COUNTS, RELEASES

_CHANGES = {"both": "both_to_both", "one": "both_to_one", "only_a": "both_to_a", "only_b": "both_to_b"}


def as_known(frame: pd.DataFrame, none: Array) -> pd.DataFrame:
    """The table with an interval from the release for each row, so that animals with no tag count too.

    `none` has the number of those in each row.
    """
    if frame.filter(regex="^single(_[ab])?$").to_numpy().any():
        raise Refusal(
            "The table has single-tagged animals, but no count of those that lost their tag. Give a row for "
            "each animal, or leave out their column."
        )
    frame = frame.rename(columns=apart_from_intervals)
    intervals = frame.rename(columns=_CHANGES).drop(columns=list(COUNTS), errors="ignore")
    intervals = intervals.assign(**{"both_to_none": none, SINCE: float("nan"), KNOWN: 1.0})
    whole = with_intervals(frame, intervals).set_axis([*frame.index, *frame.index])
    return whole[[*whole.columns.difference(list(RELEASES), sort=False), *whole.filter(RELEASES)]]
