"""Further starting points for the profile of a curve that has a shape.

Its confidence region can have several lobes, so one start at the maximum may miss a limit.
"""

import numpy as np

from ...common import Array
from ..model.model import Model
from ..numerics.jets import Derivatives
from ..numerics.newton import maximise
from .search import AFFORDABLE, INSIDE, MANY_CELLS, Maximum
from .starts import restarts


def other_shapes(model: Model, solution: Maximum, cut_off: float) -> Array:
    """Points in the region whose curves have other shapes, as few returns can allow.

    Each start climbs only until it is inside, so that it stays far from the best fit.
    """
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
    return points[model.log_likelihood(points).value > cut_off + INSIDE]
