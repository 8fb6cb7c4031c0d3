"""Each level's loss under a random effect: from its own returns, and shrunken towards the typical one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common import Array
from ...distributions import normal_critical_value
from ..inference.solution import Solution
from ..model.random_effect import LevelBatch, RandomEffectModel

_FURTHEST = 16.0  # a u beyond this stands for no loss, or for the loss of every tag
_AT_THE_END = _FURTHEST - 0.01  # bisection only comes near it


@dataclass(frozen=True)
class Level:
    """One tagger or the like. The ratios are to the typical level's loss, and can be 0 or infinite.

    `own` is the unshrunken ratio, with the limits `low` and `high`. The fields' names are keys of the JSON
    output.
    """

    name: str
    returns: int
    lost: int
    own: float
    low: float
    high: float
    shrunken: float
    stands_out: bool  # it differs from the typical level, shrunken as it is


def levels(solution: Solution, level: float) -> list[Level]:
    """Every level of the random effect, with limits at the confidence `level`. Empty if there is none."""
    model, critical_value = solution.model, normal_critical_value(level)
    if not isinstance(model, RandomEffectModel):
        return []
    ratios = np.zeros((3, len(model.design.levels)))
    for batch in model.batches:
        with np.errstate(all="ignore"):
            ratios[:, batch.levels] = _unshrunken(batch, solution.theta, critical_value)
    ratios = np.select([ratios > _AT_THE_END, ratios < -_AT_THE_END], [np.inf, 0.0], np.exp(ratios))
    member = model.design.level[model.cells.pattern]
    returns, lost = (np.bincount(member, x) for x in (model.cells.animals, model.cells.lost))
    random_effect, deviation = solution.random_effects
    return [
        Level(
            name,
            int(returns[i]),
            int(lost[i]),
            float(ratios[0, i]),
            float(ratios[1, i]),
            float(ratios[2, i]),
            float(np.exp(random_effect[i])),
            bool(abs(random_effect[i]) > critical_value * deviation[i]),
        )
        for i, name in enumerate(model.design.levels)
    ]


def _unshrunken(batch: LevelBatch, theta: Array, critical_value: float) -> Array:
    """Each level's best u and its profile limits, with the fit's other parameters held."""
    cell_losses = batch.model.cell_losses(batch.model.by_cell(theta[None], derivatives=False))
    ends = np.full((1, len(batch.levels)), _FURTHEST)
    typical_years = batch.at_random_effect(cell_losses, 0 * ends).value

    def is_rising(random_effect: Array) -> Array:
        """Far out there is no slope left, and the height tells a summit from a plain."""
        height, slope, _ = batch.at_random_effect(cell_losses, random_effect)
        return np.where(slope == 0, height >= typical_years, slope > 0)

    best = _crossing(is_rising, -ends, ends)
    floor = batch.at_random_effect(cell_losses, best).value - critical_value**2 / 2
    limits = _crossing(
        lambda random_effect: batch.at_random_effect(cell_losses, random_effect).value > floor,
        best,
        np.vstack([-ends, ends]),
    )
    return np.vstack([best, limits])


def _crossing(holds: Callable[[Array], Array], inside: Array, outside: Array) -> Array:
    """By bisection, the last point between `inside` and `outside` where `holds` is true."""
    for _ in range(22):
        middle = (inside + outside) / 2
        is_inside = holds(middle)
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    return inside
