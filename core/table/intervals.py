"""The rows that version 2 adds to the returns table: intervals between two checks of an animal.

An interval ends at its row's time. The rows of first recaptures stay beside them, for the papers' methods.
"""

import numpy as np
import pandas as pd

from ..common import Array, Refusal, quote

SINCE = "since_day"  # the check before; blank for the release
KNOWN = "known"  # 1 if the animals would be recognised with no tag
WATCHED = "watched"  # 1 if the day of each loss was recorded, so an interval's end depends on its outcome
# The tags at an interval's start and at its end. "a" and "b" are one tag, and which.
OF_PAIRS = ("both_to_both", "both_to_one", "both_to_a", "both_to_b", "both_to_none")
OF_ONE = ("one_to_one", "one_to_none", "a_to_a", "a_to_none", "b_to_b", "b_to_none")
CHANGES = (*OF_PAIRS, *OF_ONE)
TO_NONE = tuple(name for name in CHANGES if name.endswith("none"))
INTERVAL_COLUMNS = (SINCE, KNOWN, WATCHED, *CHANGES)


def interval_columns(frame: pd.DataFrame) -> list[str]:
    """The frame's columns about intervals. A label can have such a name, and is told by being text."""
    return [name for name in frame if name in INTERVAL_COLUMNS and frame[name].dtype == float]


def interval_values(frame: pd.DataFrame, name: str) -> Array:
    if name in interval_columns(frame):
        return frame[name].to_numpy()
    return np.full(len(frame), np.nan if name == SINCE else 0.0)


def is_interval(frame: pd.DataFrame) -> Array:
    changes = [name for name in interval_columns(frame) if name in CHANGES]
    return frame[changes].to_numpy().any(axis=1)


def apart_from_intervals(label: str) -> str:
    """A label's name, changed if a column about intervals has it."""
    return f"{label} label" if label.casefold() in INTERVAL_COLUMNS else label


def with_intervals(returns: pd.DataFrame, intervals: pd.DataFrame) -> pd.DataFrame:
    """One table, where each kind of row has 0 in the other's counts."""
    frame = pd.concat([returns, intervals], ignore_index=True)
    counts = [name for name in frame if name in CHANGES or name not in intervals]
    return frame.fillna(dict.fromkeys(counts, 0.0))


def check_intervals(frame: pd.DataFrame, days: Array, holds_returns: Array) -> None:
    names = interval_columns(frame)
    if not (is_interval(frame).any() and {SINCE, KNOWN} <= set(names)):
        raise Refusal(
            f"Intervals need the columns {quote(SINCE)} and {quote(KNOWN)}, and a count such as "
            f"{quote(CHANGES[0])}. Make the table again from the original file."
        )
    if "both_to_one" in names and {"both_to_a", "both_to_b"} & set(names):
        raise Refusal("The columns “both_to_one” and “both_to_a” are two ways to say one thing. Keep one.")
    since, known = frame[SINCE].to_numpy(), frame[KNOWN].to_numpy()
    gone, alone = (sum(interval_values(frame, name) for name in changes) > 0 for changes in (TO_NONE, OF_ONE))
    is_unclear, is_unknown = ~np.isin(known, (0, 1)), known == 0
    is_out_of_order, is_idle = (since < 0) | (since >= days), alone & is_unknown & (since >= 0)
    faults = [
        (holds_returns, "holds both first recaptures and intervals. Give each a row"),
        (is_unclear, f"has neither 0 nor 1 in {quote(KNOWN)}. Write 1 for animals known with no tag"),
        (is_out_of_order, f"has a {quote(SINCE)} that is not between the release and its time. Correct it"),
        (gone & is_unknown, f"counts animals with no tag, which must be known. Write 1 in {quote(KNOWN)}"),
        (is_idle, "follows one tag on animals that are not known, which says nothing. Delete it"),
    ]
    for wrong, fault in faults:
        if len(rows := frame.index[wrong & is_interval(frame)]):
            raise Refusal(f"Row {rows[0]} {fault}.")
