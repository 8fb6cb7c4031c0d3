"""Points of all kinds inside a fit's confidence region, to search for its limits from."""

import numpy as np

from ...common import Array
from ..numerics.jets import Derivatives
from ..numerics.newton import maximise
from .search import AFFORDABLE, Solution
from .starts import restarts, starts


def optima(solution: Solution, cut_off: float) -> Array:
    model, distinct = solution.model, solution.optima
    # No search can find its way from a plateau, where nothing has a slope.
    best = np.where(solution.off_plateau == solution.theta, distinct.theta[0], solution.off_plateau)
    points = [best, *distinct.theta[1:][distinct.value[1:] > cut_off + 1e-6]]
    if solution.is_on_bound.any():
        # Nor from a loss of 0, where its square has none. So go a little towards a usual start.
        towards = best + np.geomspace(0.5, 1e-4, 12)[:, None] * (starts(model, crossed=False)[0] - best)
        points += list(
            towards[model.log_likelihood(towards).value > (cut_off + solution.log_likelihood) / 2][:1]
        )
    return np.array(points)


def other_shapes(solution: Solution, cut_off: float) -> Array:
    """With few returns, curves of quite another shape fit too. Climb from each only until it is inside."""
    model = solution.model
    if model.curve.has_constant_rate:
        return np.empty((0, model.size))
    points = restarts(model, solution.theta)
    if len(points) * model.work > AFFORDABLE:  # data with so many cells seldom fit a second shape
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
    return points[model.log_likelihood(points).value > cut_off + 1e-6]
