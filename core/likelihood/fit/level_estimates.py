"""Each varying level's own estimate, beside the one that is drawn towards the typical level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common import Array
from ..inference.search import Solution, normal_reach
from ..model.random_effect import Piece, VaryingModel

_FURTHEST = 16.0  # a u beyond this stands for no loss, or for the loss of every tag


@dataclass(frozen=True)
class Level:
    """The ratios are to the typical level's loss, and can be 0 or infinite."""

    name: str
    returns: int
    lost: int
    own: float
    low: float
    high: float
    shrunken: float
    stands_out: bool  # it differs from the typical level, shrunken as it is


def levels(solution: Solution, level: float) -> list[Level]:
    model, reach = solution.model, normal_reach(level)
    if not isinstance(model, VaryingModel):
        return []
    own = np.zeros((3, len(model.design.levels)))
    for piece in model.pieces:
        with np.errstate(all="ignore"):
            own[:, piece.levels] = _own(piece, solution.theta, reach)
    own = np.where(own > _FURTHEST - 0.01, np.inf, np.where(own < 0.01 - _FURTHEST, 0.0, np.exp(own)))
    member = model.design.level[model.cells.pattern]
    returns, lost = (np.bincount(member, x) for x in (model.cells.animals, model.cells.lost))
    shift, deviation = solution.shifts
    return [
        Level(
            name,
            int(returns[i]),
            int(lost[i]),
            float(own[0, i]),
            float(own[1, i]),
            float(own[2, i]),
            float(np.exp(shift[i])),
            bool(abs(shift[i]) > reach * deviation[i]),
        )
        for i, name in enumerate(model.design.levels)
    ]


def _own(piece: Piece, theta: Array, reach: float) -> Array:
    """Each level's best u and its profile limits, with the fit's other parameters held."""
    drivers = piece.model.drivers(piece.model.by_cell(theta[None], derivatives=False))
    ends = np.full((1, len(piece.levels)), _FURTHEST)
    typical = piece.by_shift(drivers, 0 * ends).value

    def is_rising(shift: Array) -> Array:
        """Far out there is no slope left, and the height tells a summit from a plain."""
        height, slope, _ = piece.by_shift(drivers, shift)
        return np.where(slope == 0, height >= typical, slope > 0)

    best = _crossing(is_rising, -ends, ends)
    floor = piece.by_shift(drivers, best).value - reach**2 / 2
    limits = _crossing(
        lambda shift: piece.by_shift(drivers, shift).value > floor, best, np.vstack([-ends, ends])
    )
    return np.vstack([best, limits])


def _crossing(holds: Callable[[Array], Array], inside: Array, outside: Array) -> Array:
    """By bisection, the last point on the way out where something holds."""
    for _ in range(22):
        middle = (inside + outside) / 2
        is_inside = holds(middle)
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    return inside
