"""Starting points for the profile search.

The confidence region can have several lobes, so one start at the maximum may miss a limit.
"""

import numpy as np

from ...common import Array
from ..numerics.jets import Derivatives
from ..numerics.newton import maximise
from .search import AFFORDABLE, Solution
from .starts import restarts, starts

_INSIDE = 1e-6  # a start must lie this far above the cut-off, since the barrier is infinite on it
MANY_CELLS = 600  # data with more seldom fit a second shape


def optima(solution: Solution, cut_off: float) -> Array:
    """The maxima whose log-likelihood is above `cut_off`, best first, moved off any flat ground."""
    model, distinct = solution.model, solution.optima
    # No search can find its way from a plateau, where nothing has a slope.
    best = np.where(solution.off_plateau == solution.theta, distinct.theta[0], solution.off_plateau)
    points = [best, *distinct.theta[1:][distinct.value[1:] > cut_off + _INSIDE]]
    if solution.is_on_bound.any():
        # Nor from a loss of 0, where its square has none. So go a little towards a usual start.
        towards = best + np.geomspace(0.5, 1e-4, 12)[:, None] * (starts(model, crossed=False)[0] - best)
        points += list(
            towards[model.log_likelihood(towards).value > (cut_off + solution.log_likelihood) / 2][:1]
        )
    return np.array(points)


def other_shapes(solution: Solution, cut_off: float) -> Array:
    """Points in the region whose curves have other shapes, as few returns can allow.

    Each start climbs only until it is inside, so that it stays far from the best fit.
    """
    model = solution.model
    if model.curve.has_constant_rate:
        return np.empty((0, model.size))
    points = restarts(model, solution.theta)
    if model.work > MANY_CELLS or len(points) * model.work > AFFORDABLE:
        return points[:0]
    # Each start climbs twice: freely, and with its shape held.
    is_free = np.ones((2, model.size), dtype=bool)
    is_free[1, model.places_of(*model.curve.shape)] = False
    is_free = np.repeat(is_free, len(points), axis=0)
    enough = (cut_off + solution.log_likelihood) / 2

    def objective(theta: Array, rows: Array) -> Derivatives:
        value, gradient, hessian = model.log_likelihood(theta)
        moves = is_free[rows] & (value < enough)[:, None]
        return Derivatives(value, gradient * moves, hessian * moves[:, :, None] * moves[:, None, :])

    climbed = maximise(objective, np.tile(points, (2, 1)), model.bounds, tolerance=0.02, steps=25).theta
    points = np.unique(np.vstack([points, climbed]), axis=0)
    return points[model.log_likelihood(points).value > cut_off + _INSIDE]
