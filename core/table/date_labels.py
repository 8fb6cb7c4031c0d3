"""The returns table with labels from the calendar, for filtering and grouping by year or month."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from .calendar import CAUGHT, RELEASE_YEAR, RELEASED, Calendar, DatedCounts, Where, date_label
from .intervals import with_intervals
from .returns import RELEASES, Returns
from .summing import with_cohorts


def with_date_labels(
    returns: Returns, calendar: Calendar, names: Sequence[str], years: Where = ()
) -> Returns:
    """The same animals, with these date labels too.

    A release year among the `names` splits the cohorts. `years` is a filter on the release year that must
    not: each cohort then stays whole, with the releases of those years alone.
    """
    calendar, added = calendar.summed.where(years), [*names, *dict(years)]
    early = [*returns.release_labels, *(name for name in names if date_label(name) == RELEASE_YEAR)]
    late = [name for name in (*returns.labels, *added) if name not in early]
    frame = _summed(calendar.returns, [*early, *late])
    if len(calendar.intervals):
        frame = with_intervals(frame, _summed(calendar.intervals, [*early, *late]))
    releases = calendar.releases
    stated = sum((np.nan_to_num(releases.count([kind])) for kind in RELEASES), np.zeros(len(releases)))
    if len(releases := releases.take(stated > 0)):
        if years:  # so that a year with no return is still a value of the label
            cohorts = _summed(releases, [*early, *dict(years)])
            frame = with_cohorts(frame, cohorts.drop(columns=list(RELEASES), errors="ignore"), late)
        frame = with_cohorts(frame, _summed(releases, early), late)
    frame = frame.drop(columns=[name for name in frame.filter(RELEASES) if frame[name].isna().all()])
    return Returns(frame.set_axis(frame.index + 2), tuple(late), returns.sides)


def _summed(part: DatedCounts, names: Sequence[str]) -> pd.DataFrame:
    labels = {name: values for name in names if (values := part.values(name)) is not None}
    undated = {RELEASED: np.zeros(len(part))}
    numbers = {name: cells for name, cells in part.numbers.items() if name != CAUGHT} | undated
    rows = replace(part, labels=labels, numbers=numbers).summed()
    del rows.numbers[RELEASED]
    return pd.DataFrame(rows.labels | rows.numbers)
