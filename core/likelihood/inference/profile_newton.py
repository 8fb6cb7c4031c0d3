"""The quick way to a profile limit: Newton's method on its equations (Venzon and Moolgavkar 1988).

At a limit, the log-likelihood has fallen to the cut-off, and its gradient is a multiple of the quantity's.
That takes three or four steps where the log-likelihood is nearly quadratic. Elsewhere `profile.py` takes
over.
"""

import numpy as np

from ...common import Array
from .quantities import Quantities
from .search import Maximum

_STEPS = 10
_CLOSE = 3e-5  # the last step's length squared, in standard errors
_FLAT = 1e-7  # a scaled Hessian with an eigenvalue under this cannot be trusted for a step


def limits(solution: Maximum, wanted: Quantities, which: Array, sign: Array, critical_value: float) -> Array:
    """For each i, the lower (sign −1) or upper (+1) limit of quantity which[i]; NaN if it is not found.

    `pull` is the Lagrange multiplier of the quantity.
    """
    model, count = solution.model, len(which)
    low, high = model.bounds
    target = solution.log_likelihood - critical_value**2 / 2
    theta, pull, limit = np.tile(solution.theta, (count, 1)), np.zeros(count), np.full(count, np.nan)
    value, gradient, hessian = (np.repeat(at_optimum, count, axis=0) for at_optimum in solution.derivatives)
    rows = np.arange(count)
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            here = theta[rows]
            quantity, slope, curvature = wanted.evaluate(here, which[rows])
            push = gradient + pull[rows, None] * slope
            is_free = ~(((here <= low) & (push <= 0)) | ((here >= high) & (push >= 0)))
            inverse = _inverse(-hessian - pull[rows, None, None] * curvature, is_free)
            uphill, along = (np.einsum("bij,bj->bi", inverse, vector) for vector in (gradient, slope))
            room = 2 * (value - target) + (gradient * uphill).sum(axis=1)
            pull[rows] = sign[rows] * np.sqrt(np.maximum(room, 0) / (slope * along).sum(axis=1))
            step = uphill + pull[rows, None] * along
            theta[rows] = np.clip(here + step, low, high)

            push = gradient + pull[rows, None] * slope
            is_held = np.where(here <= low, push <= 0, push >= 0)
            is_done = ((step * push).sum(axis=1) < _CLOSE) & (room > 0) & (is_free | is_held).all(axis=1)
            is_done &= (theta[rows] == here + step).all(axis=1)
            limit[rows[is_done]] = (quantity + (slope * step).sum(axis=1))[is_done]
            rows = rows[~is_done & np.isfinite(step).all(axis=1)]
            if not len(rows):
                break
            value, gradient, hessian = model.log_likelihood(theta[rows])
    return np.where((limit > wanted.low[which]) & (limit < wanted.high[which]), limit, np.nan)


def _inverse(curvature: Array, is_free: Array) -> Array:
    """In the free parameters. NaN where the likelihood does not curve down in them all."""
    pairs = is_free[:, :, None] & is_free[:, None, :]
    size = np.sqrt(np.where(is_free, np.diagonal(curvature, axis1=1, axis2=2), 1.0))
    scale = size[:, :, None] * size[:, None, :]
    identity = np.eye(is_free.shape[1])
    scaled = np.where(pairs, curvature / scale, identity)
    is_sound = np.array(np.isfinite(scaled).all(axis=(1, 2)))
    is_sound[is_sound] = np.linalg.eigvalsh(scaled[is_sound])[:, 0] > _FLAT
    inverse = np.linalg.inv(np.where(is_sound[:, None, None], scaled, identity))
    return np.where(is_sound[:, None, None], inverse / scale * pairs, np.nan)
