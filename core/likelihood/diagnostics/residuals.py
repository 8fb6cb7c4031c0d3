"""The losses seen in each period, and how far they are from the fit."""

from dataclasses import dataclass, replace

import numpy as np

from ...common import ROUNDING, Array
from ...table.periods import Periods
from ...table.tally import OTHER
from ..fit.shared_groups import GroupBlock


@dataclass(frozen=True, eq=False)
class Losses:
    """By period, among the double-tagged returns that can show whether this tag was lost."""

    returns: Array
    lost: Array
    expected: Array
    residual: Array  # Pearson's


def losses(block: GroupBlock, group: int, tag: str | None, periods: Periods, offset: float) -> Losses:
    """One tag's observed and expected losses in each period, from first recaptures. `offset` is in years."""
    solution, rows = block.solution, block.returns_of(group)
    model, index = solution.model, periods.locate(rows.days)
    if model.design.is_usable is not None:
        index[~model.design.is_usable[rows.row]] = -1
    if not (index >= 0).any():
        return Losses(*np.zeros((4, len(periods))))
    rows, index = rows.take(index >= 0), index[index >= 0]
    outcome = f"only_{OTHER[tag]}" if tag else "one"
    lost = rows.counts[outcome if model.tags == "different" else "one"]
    row_model = block.model_of(group, rows, offset)
    chances = row_model.probabilities(solution.theta, solution.random_effect_of(row_model.cells.pattern))
    both, alone = chances[[0, row_model.cells.outcomes.index(outcome)]]
    chance = alone / (both + alone)
    returns = rows.counts["both"] + lost
    return _by_period(index, len(periods), returns, lost, chance)


def interval_losses(block: GroupBlock, group: int, periods: Periods) -> Losses:
    """The same for intervals, of any tag. An interval counts in the period that it ends in."""
    solution, rows, data = block.solution, block.rows, block.tallies[group].likelihood_rows
    chances = solution.model.probabilities(
        solution.theta, solution.random_effect_of(solution.model.cells.pattern)
    )
    expected, mine = replace(rows, counts=chances[:, block.cell]), np.flatnonzero(rows.group == group)
    index = periods.locate(data.days[np.searchsorted(data.row, block.table_row[mine])])
    mine, index = mine[index >= 0], index[index >= 0]
    chance = expected.lost[mine] / (expected.lost + expected.kept)[mine]
    return _by_period(index, len(periods), (rows.lost + rows.kept)[mine], rows.lost[mine], chance)


def _by_period(index: Array, size: int, returns: Array, lost: Array, chance: Array) -> Losses:
    returns, lost, due, variance = (
        np.bincount(index, x, size)
        for x in (returns, lost, returns * chance, returns * chance * (1 - chance))
    )
    residual = np.divide(lost - due, np.sqrt(variance), out=np.zeros(size), where=variance > ROUNDING)
    return Losses(returns, lost, due, residual)
