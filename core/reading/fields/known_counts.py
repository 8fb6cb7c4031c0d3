"""Grouped counts of known animals, and of intervals."""

import pandas as pd

from ...common import Array, Refusal
from ...table.intervals import (
    KNOWN,
    SINCE,
    apart_from_intervals,
    interval_values,
    is_interval,
    with_intervals,
)
from ...table.returns import COUNTS, RELEASES
from ..answers import ALL, NOBODY, Answers
from ..questions import Misfit
from .context import Context

_CHANGES = {"both": "both_to_both", "one": "both_to_one", "only_a": "both_to_a", "only_b": "both_to_b"}


def as_known(context: Context, frame: pd.DataFrame, none: Array) -> pd.DataFrame:
    """With an interval from the release for each row, which counts the animals that lost both tags too."""
    if context.answers.known not in (None, ALL):
        raise Misfit("known", "a column of animals with neither tag means that all are known.")
    if frame.filter(regex="^single(_[ab])?$").to_numpy().any():
        raise Refusal(
            "The table has single-tagged fish, but no count of those that lost their tag. Give a row for "
            "each animal, or leave out their column."
        )
    context.used.add("known")
    context.remarks["known"] = "Every animal would be recognised with no tag."
    frame = frame.rename(columns=apart_from_intervals)
    intervals = frame.rename(columns=_CHANGES).drop(columns=list(COUNTS), errors="ignore")
    intervals = intervals.assign(**{"both_to_none": none, SINCE: float("nan"), KNOWN: 1.0})
    whole = with_intervals(frame, intervals).set_axis([*frame.index, *frame.index])
    return whole[[*whole.columns.difference(list(RELEASES), sort=False), *whole.filter(RELEASES)]]


def require_as_read(frame: pd.DataFrame, answers: Answers) -> None:
    """A cleaned table has settled which sightings count, and which animals are known."""
    rows = is_interval(frame)
    is_known, is_later = interval_values(frame, KNOWN)[rows] == 1, interval_values(frame, SINCE)[rows] >= 0
    why = "that was settled when this table was made from the original file."
    if answers.sightings == "first" and is_later.any():
        raise Misfit("sightings", why)
    is_true = {None: True, ALL: rows.any() and is_known.all(), NOBODY: not is_known.any(), KNOWN: rows.any()}
    if not is_true.get(answers.known):
        raise Misfit("known", why)
