"""What the data show with no curve, and how far that is from the fit."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..common import Array
from ..table.periods import Periods
from ..table.tally import OTHER, Intervals
from .block import Block

_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Losses:
    """By period, among the double-tagged returns that can show whether this tag was lost."""

    returns: Array
    lost: Array
    expected: Array
    residual: Array  # Pearson's


def losses(block: Block, group: int, tag: str | None, periods: Periods, offset: float) -> Losses:
    solution, rows = block.solution, block.returns_of(group)
    model, index = solution.model, periods.locate(rows.days)
    if model.design.is_usable is not None:
        index[~model.design.is_usable[rows.row]] = -1
    if not (index >= 0).any():
        return Losses(*np.zeros((4, len(periods))))
    rows, index = rows.take(index >= 0), index[index >= 0]
    outcome = f"only_{OTHER[tag]}" if tag else "one"
    lost = rows.counts[outcome if model.tags == "different" else "one"]
    own = block.model_of(group, rows, offset)
    chances = own.probabilities(solution.theta, solution.shift(own.cells.pattern))
    both, alone = chances[[0, own.cells.outcomes.index(outcome)]]
    chance = alone / (both + alone)
    returns = rows.counts["both"] + lost
    return _by_period(index, len(periods), returns, lost, chance)


def interval_losses(block: Block, group: int, periods: Periods) -> Losses:
    """Of any tag, by the period that an interval ends in."""
    solution, rows, data = block.solution, block.rows, block.tallies[group].evidence
    chances = solution.model.probabilities(solution.theta, solution.shift(solution.model.cells.pattern))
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
    residual = np.divide(lost - due, np.sqrt(variance), out=np.zeros(size), where=variance > 1e-12)
    return Losses(returns, lost, due, residual)


class Steps(NamedTuple):
    days: Array
    kept: Array
    at_risk: Array  # the tags being followed then


def turnbull(rows: Intervals, tag: str | None) -> Steps:
    """The likeliest retention of any shape (Turnbull 1976), at each time of a check.

    By the EM algorithm: each loss is shared out over the times in its interval, as their hazards are.
    """
    kept, lost = _tags_followed(rows, tag)
    is_used = kept + lost > 0
    days, last = np.unique(rows.days[is_used], return_inverse=True)
    first = np.searchsorted(days, np.nan_to_num(rows.since[is_used], nan=-1), "right")
    kept, lost = kept[is_used], lost[is_used]

    def covering(first: Array, last: Array, weights: Array) -> Array:
        """At each time, the sum over the intervals that hold it."""
        size = len(days) + 1
        return np.cumsum(np.bincount(first, weights, size) - np.bincount(last + 1, weights, size))[:-1]

    at_risk = covering(first, last, kept + lost)
    first, last, lost = first[lost > 0], last[lost > 0], lost[lost > 0]
    hazard, retention = np.full(len(days), 0.5 / max(len(days), 1)), np.zeros(len(days))
    for _ in range(_MOST_STEPS):
        running = np.append(0, np.cumsum(hazard))
        before, retention = retention, np.exp(-running[1:])
        if np.abs(retention - before).max(initial=0) < 1e-6:
            break
        chance = -np.expm1(running[first] - running[last + 1])
        hazard = hazard * np.maximum(covering(first, last, lost / chance), 0) / at_risk
    return Steps(days, retention, at_risk)


def _tags_followed(rows: Intervals, tag: str | None) -> tuple[Array, Array]:
    """Tags kept and lost in each row. Unless the animal is known, a tag counts only if the other stayed."""
    counts, known = rows.counts, rows.is_known
    if tag is None:
        one = counts["both_to_one"] + counts["both_to_a"] + counts["both_to_b"]
        held = counts["one_to_one"] + counts["a_to_a"] + counts["b_to_b"]
        gone = counts["one_to_none"] + counts["a_to_none"] + counts["b_to_none"]
        return 2 * counts["both_to_both"] + (one + held) * known, one + 2 * counts["both_to_none"] + gone
    kept = counts["both_to_both"] + (counts[f"both_to_{tag}"] + counts[f"{tag}_to_{tag}"]) * known
    lost = counts[f"both_to_{OTHER[tag]}"] + counts["both_to_one"] + counts["both_to_none"]
    return kept, lost + counts[f"{tag}_to_none"]
