"""Rows of grouped counts that only sum other rows. The sums show it, whatever the rows are called."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ....common import Array
from ...values.numbers import is_number
from ...values.vocabulary import simple
from ..cutoffs import FEWEST_IN_TOTAL, MAX_SHARE_OF_SLIPS, PROBE

_WORDS = re.compile(r"(all|overall|combined|pooled|totals?|sum|tod[oa]s|tou(s|tes)|ensemble|global)\b")


def total_rows(counts: Array, labels: Iterable[Array], time: dict[str, Array]) -> Array:
    """`counts` has a row for each row of the table."""
    labels = list(labels)
    is_total = np.zeros(len(counts), dtype=bool)
    if time:
        is_total = _running_totals(counts, time)
    elif not labels and len(counts) > 2 and counts[-1].sum() >= FEWEST_IN_TOTAL:
        is_total[-1] = np.array_equal(counts[-1], counts[:-1].sum(axis=0))
    when = pd.DataFrame(time).groupby(list(time), dropna=False).ngroup().to_numpy() if time else None
    for cells in labels:
        values = pd.unique(cells[~is_total])
        worded = [value for value in values[:PROBE] if _WORDS.match(simple(value))]
        # Under another word, a total stands first or last. A number, such as a year, names a real group.
        ends = [value for value in (*values[-1:], *values[:1]) if not is_number(value)]
        for value in dict.fromkeys([*worded, *ends]) if len(values) > 2 else ():
            rows, others = (cells == value) & ~is_total, (cells != value) & ~is_total
            if value in worded:
                is_total |= rows & _nearly_sums(counts[rows].sum(), counts[others].sum())
            elif counts[rows].sum() >= FEWEST_IN_TOTAL and _sums(counts, rows, others, when):
                is_total |= rows
    return is_total


def _nearly_sums(total: float, others: float) -> bool:
    """A total may have a slip in it, or come with subtotals."""
    return bool(others) and (abs(total - others) <= MAX_SHARE_OF_SLIPS * others or total == 2 * others)


def _sums(counts: Array, rows: Array, others: Array, when: Array | None) -> bool:
    """At every time."""
    signed = pd.DataFrame(counts * (rows.astype(int) - others)[:, None])
    return not signed.groupby(np.zeros(len(counts)) if when is None else when).sum().any(axis=None)


def _running_totals(counts: Array, time: dict[str, Array]) -> Array:
    """Rows with no time, or a range that covers all times, which sum the rows above or all the rest."""
    first, last = next(iter(time.values())), list(time.values())[-1]
    suspects = np.isnan(last)
    if len(time) == 2 and not suspects.all():
        covers_all = (first <= np.nanmin(first)) & (last >= np.nanmax(last))
        suspects = suspects | (covers_all & (np.nanmax(first) > first))
    is_total, start = np.zeros(len(counts), dtype=bool), 0
    everything = counts[~suspects].sum(axis=0)
    for row in np.flatnonzero(suspects & counts.any(axis=1))[:PROBE]:
        above = counts[start:row][~suspects[start:row]].sum(axis=0)
        is_total[row] = np.array_equal(counts[row], above) or np.array_equal(counts[row], everything)
        start = row + 1
    return is_total
