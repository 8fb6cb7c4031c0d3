"""Observed against fitted returns, by release year, recovery year and fate."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import Array
from ..results import Significance
from .likelihood import ReturnModel

_FEWEST_EXPECTED = 2  # a cell that expects fewer returns is merged with the next of its row


@dataclass(frozen=True, eq=False)
class RecoveryTable:
    """The returns have axes of group, release year, fate (harvested, let go) and recovery year."""

    released: Array  # with axes of group and release year
    observed: Array
    expected: Array


def recovery_table(model: ReturnModel, theta: Array) -> RecoveryTable:
    data = model.stretches
    groups, years = model.unknowns.harvest.shape
    row = data.group * years + data.release_year

    def table(by_fate: Array) -> Array:
        cells = [
            np.bincount(row[data.batch] * years + data.year, fate, groups * years**2) for fate in by_fate
        ]
        return np.stack([fate.reshape(groups, years, years) for fate in cells], axis=2)

    released = np.bincount(row, data.released.sum(axis=(0, 1)), groups * years).reshape(groups, years)
    observed = np.array([data.harvested.sum(axis=0), data.let_go.sum(axis=0)])
    return RecoveryTable(released, table(observed), table(model.expected(theta)))


def pearson_test(table: RecoveryTable, parameters: int) -> Significance | None:
    """χ² over the table and the animals never returned. None if it has no more cells than `parameters`."""
    statistic, cells = 0.0, 0
    for row in zip(*np.nonzero(table.released), strict=True):
        pairs = [
            pair
            for fate in zip(table.observed[row], table.expected[row], strict=True)
            for pair in _merged(*fate)
        ]
        cells += len(pairs)
        pairs.append(table.released[row] - np.array([table.observed[row].sum(), table.expected[row].sum()]))
        statistic += sum((seen - fitted) ** 2 / fitted for seen, fitted in pairs if fitted > 0)
    if (df := cells - parameters) < 1:
        return None
    return Significance("Returns against the fit", float(statistic), df, float(special.chdtrc(df, statistic)))


def _merged(observed: Array, expected: Array) -> list[Array]:
    """Pairs of an observed and an expected count. What is left at the end of the row joins the last pair."""
    pairs, rest = [], np.zeros(2)
    for pair in np.column_stack([observed, expected]):
        rest = rest + pair
        if rest[1] >= _FEWEST_EXPECTED:
            pairs.append(rest)
            rest = np.zeros(2)
    return [*pairs[:-1], pairs[-1] + rest] if pairs else [rest] * bool(rest[1] > 0)
