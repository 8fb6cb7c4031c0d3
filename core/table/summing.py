"""Summing animals into the rows of a returns table."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from ..common import Array
from .intervals import CHANGES, interval_columns
from .returns import BLANK, COUNTS


def rows_at(columns: dict[str, Array], places: Array) -> dict[str, Array]:
    return {name: cells[places] for name, cells in columns.items()}


def alike(keys: Iterable[Array | pd.Series], size: int) -> tuple[Array, Array]:
    """Each row's group of rows that agree in all the keys, in the keys' order, and one row of each group.

    >>> alike([np.array(["b", "a", "b"])], 3)
    (array([1, 0, 1]), array([1, 2]))
    """
    group = None
    for cells in keys:
        codes, values = pd.factorize(cells, sort=True, use_na_sentinel=False)
        group = codes if group is None else pd.factorize(group * len(values) + codes, sort=True)[0]
    group = np.zeros(size, dtype=int) if group is None else group
    member = np.zeros(group.max(initial=-1) + 1, dtype=int)
    member[group] = np.arange(size)
    return group, member


def with_cohorts(frame: pd.DataFrame, cohorts: pd.DataFrame, late: Collection[str]) -> pd.DataFrame:
    """Each row beside its cohort's. A cohort with no return gets a row of zeros, so that it still counts.

    `late` are the labels that describe a return.
    """
    shared = [name for name in cohorts if name in frame]
    merged = frame.merge(cohorts, how="outer", on=shared) if shared else frame.merge(cohorts, how="cross")
    counts = [*merged.filter(COUNTS), *(name for name in interval_columns(merged) if name in CHANGES)]
    return merged.fillna(dict.fromkeys(counts, 0.0) | dict.fromkeys(late, BLANK))
