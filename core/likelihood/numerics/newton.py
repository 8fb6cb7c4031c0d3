"""Newton's method within bounds, for many problems at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common import Array
from .jets import Derivatives

# Takes points, and the numbers of the problems that they belong to.
Objective = Callable[[Array, Array], Derivatives]


@dataclass(frozen=True, eq=False)
class Optima:
    theta: Array
    value: Array
    converged: Array


def maximise(
    objective: Objective,
    starts: Array,
    bounds: tuple[Array, Array],
    *,
    tolerance: float = 1e-10,
    steps: int = 400,
    drop: Callable[[int, Array], Array] | None = None,
) -> Optima:
    """Each row of `starts` climbs until Newton's step promises less than `tolerance`.

    `drop` takes the number of steps so far and every row's value, and says which rows to give up.
    """
    low, high = bounds
    theta = np.clip(starts, low, high)
    size = len(theta)
    value, promise, stride = np.full(size, -np.inf), np.full(size, np.inf), np.ones(size)
    direction, slope = np.zeros_like(theta), np.zeros_like(theta)
    rows = np.arange(size)
    with np.errstate(all="ignore"):
        for taken in range(steps):
            here, step = theta[rows], direction[rows]
            room = np.where(step > 0, high - here, low - here) / step  # the stride that meets each bound
            trial = np.where(
                room <= stride[rows, None], np.where(step > 0, high, low), here + stride[rows, None] * step
            )
            trial = np.where(step == 0, here, trial)
            reached, gradient, hessian = objective(trial, rows)
            wanted = 1e-4 * np.maximum((slope[rows] * (trial - here)).sum(axis=1), 0)
            good = (reached >= value[rows] + wanted - 1e-15 * np.abs(reached)) & np.isfinite(reached)
            good &= np.isfinite(hessian).all(axis=(1, 2))

            # A failed step shrinks, but stops on the first bound in its way: optima often lie there.
            failed = rows[~good]
            first = np.where(step == 0, np.inf, room)[~good].min(axis=1)
            shorter = stride[failed] / 4
            stride[failed] = np.where(first < stride[failed], np.maximum(shorter, first), shorter)

            moved = rows[good]
            theta[moved], value[moved], slope[moved] = trial[good], reached[good], gradient[good]
            direction[moved] = _direction(trial[good], gradient[good], hessian[good], low, high)
            promise[moved] = (direction[moved] * gradient[good]).sum(axis=1)
            leap = (np.abs(direction[moved]) / (1 + np.abs(trial[good]))).max(axis=1)
            stride[moved] = np.minimum(1, 100 / leap)

            gain = promise[rows] * np.minimum(stride[rows] * 1e6, 1)
            rows = rows[(gain > tolerance + 1e-14 * np.abs(value[rows])) & np.isfinite(value[rows])]
            if drop:
                rows = rows[~drop(taken, value)[rows]]
            if not len(rows):
                break
    return Optima(theta, value, promise < max(1e-4, tolerance * 10))


def best_rows(value: Array, tries: int) -> Array:
    """The highest row of each problem, where each has `tries` rows in turn."""
    return value.reshape(-1, tries).argmax(axis=1) + np.arange(0, len(value), tries)


def _direction(theta: Array, gradient: Array, hessian: Array, low: Array, high: Array) -> Array:
    """Newton's step in the parameters that no bound holds."""

    def held(push: Array) -> Array:
        return ((theta <= low) & (push < 0)) | ((theta >= high) & (push > 0))

    fixed = held(gradient)
    step = np.zeros_like(theta)
    rows = np.arange(len(theta))
    while len(rows):
        free = ~fixed[rows]
        step[rows] = uphill(-hessian[rows] * (free[:, :, None] & free[:, None, :]), gradient[rows] * free)
        blocked = held(step)
        fixed |= blocked
        rows = np.flatnonzero(blocked.any(axis=1))
    return step


def uphill(matrix: Array, vector: Array) -> Array:
    """Gaussian elimination with pivots made positive, so that the answer always points uphill."""
    size = vector.shape[1]
    scale = np.sqrt(np.abs(np.diagonal(matrix, axis1=1, axis2=2)))
    scale = np.where(scale > 1e-100, scale, 1.0)
    # The batch goes last, which makes every slice below contiguous.
    a = np.ascontiguousarray((matrix / scale[:, :, None] / scale[:, None, :]).transpose(1, 2, 0))
    x = np.ascontiguousarray((vector / scale).T)
    for i in range(size):
        column = a[i + 1 :, i]
        # Gill and Murray's floor keeps the factors of an indefinite matrix from growing.
        pivot = np.maximum(np.abs(a[i, i]), np.maximum((column**2).max(axis=0, initial=0) / 2, 1e-11))
        factors = column / pivot
        a[i + 1 :, i + 1 :] -= factors[:, None] * column[None]
        x[i + 1 :] -= factors * x[i]
        x[i] /= pivot
        a[i + 1 :, i] = factors
    for i in reversed(range(size - 1)):
        x[i] -= (a[i + 1 :, i] * x[i + 1 :]).sum(axis=0)
    return x.T / scale
