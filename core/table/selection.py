"""The rows that the settings keep, split into their groups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..common import Array, Refusal, plain, quote, quoted
from . import labels
from .calendar import date_label
from .intervals import WATCHED, interval_values, is_interval
from .pooling import pooled
from .returns import TAG_NAMES, TIMES, Returns
from .tally import Tally, intervals_of, tally_of

MOST_GROUPS = 200
BY_OUTCOME = "These data record the day of each loss, so to leave out times would be to leave out losses."


@dataclass(frozen=True, eq=False)
class Selection:
    whole: Tally
    groups: list[Tally]  # [whole] when nothing is compared


def select(
    returns: Returns,
    where: Sequence[tuple[str, Sequence[str]]] = (),
    by: Sequence[str] = (),
    cuts: labels.Cuts = (),
    *,
    pool_singles: bool = False,
) -> Selection:
    """Filter the table and split it into groups. Raises Refusal for a label or value that it lacks.

    `where` pairs a column with the values to keep. `by` names the labels whose values make the groups, and
    `cuts` has the class limits of numeric ones. `pool_singles` is explained in `pooling.py`.
    """
    frame = returns.frame
    keep = kept_rows(returns, where)
    if not keep.any():
        raise Refusal("No row passes all the filters together. Remove one of them.")
    everything = tally_of(returns)
    if pool_singles:
        compared = [find_label(returns.labels, name) for name in by]
        everything = pooled(everything, everything.take(keep), compared)
    intervals = intervals_of(everything) if returns.has_intervals else None
    if intervals:
        # For the first recaptures, a row of intervals is like a cohort with no return.
        has_intervals = is_interval(frame)
        start, end = (np.where(has_intervals, np.nan, days) for days in (everything.start, everything.end))
        everything = (
            replace(everything, start=start, end=end) if everything.time_kind != "none" else everything
        )

    def part(rows: Array, key: tuple[str, ...]) -> Tally:
        names = {
            name[-1]: labels.ordered(frame[name].iloc[rows].unique()) for name in TAG_NAMES if name in frame
        }
        names = everything.tag_names | names
        part_intervals = intervals and replace(
            intervals.take(rows[has_intervals[rows]]), key=key, tag_names=names
        )
        return replace(everything.take(rows), key=key, tag_names=names, intervals=part_intervals)

    rows = np.flatnonzero(keep)
    whole = part(rows, ())
    if not by:
        return Selection(whole, [whole])
    keys = {}
    for name in dict.fromkeys(find_label(returns.labels, name) for name in by):
        values = frame[name].iloc[rows]
        classes = labels.classes(name, list(values.unique()), cuts)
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
        if name in TIMES and interval_values(frame, WATCHED).any():
            raise Refusal(f"{BY_OUTCOME} Remove the filter on {quote(name)}.")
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
        others = f"Choose from {quoted(known, most=12)}." if known else "They have no kept columns."
        cause = ", since they have no dates, or none whose order is known" if date_label(name) else ""
        raise Refusal(f"The data have no kept column {quote(name)}{cause}. {others}")
    return matches[0]
