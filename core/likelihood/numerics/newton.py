"""Newton's method within bounds, for many problems at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common import Array
from .jets import Derivatives

# Takes a batch of points, and the row of `starts` that each one comes from.
Objective = Callable[[Array, Array], Derivatives]
_SUFFICIENT_GAIN = 1e-4  # Armijo's rule: a step must gain this share of what its slope predicts
_NOISE = 1e-15  # the rounding error of a value, as a share of it
_LONGEST_STEP = 100  # times a parameter's size
_REGROWTH = 3  # of a shortened step, at each success: on a curved ridge a full one would fail again
_CONVERGED = 1e-4  # a search that stops with less than this to gain has reached its maximum
_NO_CURVATURE = 1e-100  # stands for 0, where a scale is divided by


@dataclass(frozen=True, eq=False)
class Optima:
    """For each start: the point where it ended, the value there, and whether that is a maximum."""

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
    """Maximise `objective` from each row of `starts`, within `bounds` (the lowest and highest θ).

    A row stops when Newton's step predicts a gain under `tolerance`, or after `steps`. A step that gains too
    little is shortened. `drop` takes the number of steps so far and every row's value, and says which rows to
    give up.

    The maximum of −(x − 3)² with x at most 2 lies on that bound:

    >>> def parabola(x, rows):
    ...     return Derivatives(-((x[:, 0] - 3) ** 2), -2 * (x - 3), np.full((len(x), 1, 1), -2.0))
    >>> maximise(parabola, np.zeros((1, 1)), (np.array([0.0]), np.array([2.0]))).theta.tolist()
    [[2.0]]
    """
    low, high = bounds
    theta = np.clip(starts, low, high)
    size = len(theta)
    # `promise` is the gain that a full step predicts, and `stride` is the share of that step to take.
    value, promise, stride = np.full(size, -np.inf), np.full(size, np.inf), np.ones(size)
    direction, slope = np.zeros_like(theta), np.zeros_like(theta)
    rows = np.arange(size)
    with np.errstate(all="ignore"):
        for taken in range(steps):
            here, step = theta[rows], direction[rows]
            room = np.where(step > 0, high - here, low - here) / step  # the stride that meets each bound
            bound_ahead = np.where(step > 0, high, low)
            trial = np.where(room <= stride[rows, None], bound_ahead, here + stride[rows, None] * step)
            trial = np.where(step == 0, here, trial)
            reached, gradient, hessian = objective(trial, rows)
            wanted = _SUFFICIENT_GAIN * np.maximum((slope[rows] * (trial - here)).sum(axis=1), 0)
            good = (reached >= value[rows] + wanted - _NOISE * np.abs(reached)) & np.isfinite(reached)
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
            stride[moved] = np.minimum(np.minimum(stride[moved] * _REGROWTH, 1), _LONGEST_STEP / leap)

            gain = promise[rows] * np.minimum(stride[rows] * 1e6, 1)
            rows = rows[(gain > tolerance + 10 * _NOISE * np.abs(value[rows])) & np.isfinite(value[rows])]
            if drop:
                rows = rows[~drop(taken, value)[rows]]
            if not len(rows):
                break
    return Optima(theta, value, promise < max(_CONVERGED, tolerance * 10))


def best_rows(value: Array, tries: int) -> Array:
    """The row with the highest value for each problem, where each problem has `tries` rows in a run."""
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
    """Solve matrix·x = vector for each row of a batch, as a step that always points uphill.

    It is Gaussian elimination with the pivots made positive, so minus a Hessian need not be positive
    definite.
    """
    size = vector.shape[1]
    scale = np.sqrt(np.abs(np.diagonal(matrix, axis1=1, axis2=2)))
    scale = np.where(scale > _NO_CURVATURE, scale, 1.0)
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
