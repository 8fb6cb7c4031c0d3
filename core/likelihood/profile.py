"""Profile-likelihood intervals for any function of the parameters.

A stiff quadratic penalty holds the function near a target while the parameters climb. Where they stop is
an exact point of the profile, and the penalty's pull there is the profile's slope. Newton's method on the
root of the deviance then moves the target to the limit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import Array
from .jets import Jet, variables
from .newton import maximise
from .search import Solution

_STIFFNESS = 2e4


@dataclass(frozen=True, eq=False)
class Quantities:
    """`function` takes a group's slots, as columns, and the number of the quantity wanted in each row."""

    function: Callable[[list[Jet], Array], Jet]
    group: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Intervals:
    estimate: Array
    se: Array
    low: Array
    high: Array


def evaluate(
    solution: Solution, wanted: Quantities, theta: Array, which: Array
) -> tuple[Array, Array, Array]:
    """Quantity which[i] at theta[i], with its derivatives."""
    rows, index = np.arange(len(theta)), solution.model.index[wanted.group[which]]
    with np.errstate(all="ignore"):
        jet = wanted.function(variables(theta[rows, own][:, None] for own in index.T), which)

    def column(term: Array) -> Array:
        return np.broadcast_to(term, (len(rows), 1))[:, 0]

    gradient, hessian = np.zeros_like(theta), np.zeros((*theta.shape, theta.shape[1]))
    for i, term in jet.first.items():
        gradient[rows, index[:, i]] = column(term)
    for (i, j), term in jet.second.items():
        hessian[rows, index[:, i], index[:, j]] = hessian[rows, index[:, j], index[:, i]] = column(term)
    return column(jet.value), gradient, hessian


def intervals(solution: Solution, wanted: Quantities, level: float | None) -> Intervals:
    """A limit equal to an end of the quantity's range means that the data do not rule that end out."""
    count = len(wanted.group)
    estimate, gradient, _ = evaluate(solution, wanted, np.tile(solution.theta, (count, 1)), np.arange(count))
    se = np.sqrt(np.maximum(((gradient @ solution.covariance) * gradient).sum(axis=1), 0))
    if level is None:
        return Intervals(estimate, se, estimate * np.nan, estimate * np.nan)
    reach = float(special.ndtri((1 + level) / 2))
    # A lesser optimum inside the region may stretch it further than the best one does.
    origins = solution.optima.theta[solution.optima.value > solution.log_likelihood - reach**2 / 2]
    origin, sign, which = (
        x.ravel() for x in np.meshgrid(range(len(origins)), [-1, 1], range(count), indexing="ij")
    )
    ends = _walk(solution, wanted, origins[origin], which, sign, se[which] * reach, reach)
    ends = ends.reshape(len(origins), 2, count)
    return Intervals(estimate, se, ends[:, 0].min(axis=0), ends[:, 1].max(axis=0))


def _walk(
    solution: Solution,
    wanted: Quantities,
    theta: Array,
    which: Array,
    sign: Array,
    guess: Array,
    reach: float,
) -> Array:
    """Works in distances from the starting value, which grow towards the limit on either side."""
    model = solution.model
    centre = np.clip(evaluate(solution, wanted, theta, which)[0], wanted.low[which], wanted.high[which])
    edge = np.where(sign > 0, wanted.high[which], wanted.low[which])
    furthest = np.abs(edge - centre)
    usual = np.abs(centre) + 0.05
    aim = np.minimum(np.where(guess > 1e-7 * usual, np.minimum(guess, 2 * usual), usual / 5), furthest * 0.9)
    inside, outside = np.zeros(len(aim)), np.full(len(aim), np.inf)
    safe = theta.copy()  # the furthest point known to be inside

    rows = np.flatnonzero(furthest > 0)
    for turn in range(60):
        if not len(rows):
            break
        target, stiffness = centre[rows] + sign[rows] * aim[rows], _STIFFNESS / aim[rows] ** 2

        def penalised(
            points: Array, at: Array, rows: Array = rows, target: Array = target, stiffness: Array = stiffness
        ) -> tuple[Array, Array, Array]:
            value, gradient, hessian = model.log_likelihood(points)
            held, slope, bend = evaluate(solution, wanted, points, which[rows[at]])
            gap = held - target[at]
            pull = stiffness[at] * gap
            # Far from the target the pull is huge, and its curvature would only mislead the step.
            bend = bend * np.clip(pull, -20 / aim[rows[at]], 20 / aim[rows[at]])[:, None, None]
            hessian = hessian - stiffness[at, None, None] * slope[:, :, None] * slope[:, None, :] - bend
            return value - pull * gap / 2, gradient - pull[:, None] * slope, hessian

        found = maximise(penalised, theta[rows], model.bounds, tolerance=1e-6, steps=80)
        gap = sign[rows] * (target - evaluate(solution, wanted, found.theta, which[rows])[0])
        root = np.sqrt(np.maximum(2 * (solution.log_likelihood - found.value) - stiffness * gap**2, 0))
        within = root < reach
        inside[rows] = np.where(within, aim[rows], inside[rows])
        outside[rows] = np.where(within, outside[rows], aim[rows])
        safe[rows[within]] = found.theta[within]
        theta[rows] = np.where((root < 1.5 * reach)[:, None], found.theta, safe[rows])

        with np.errstate(all="ignore"):
            step = (reach - root) * root / (stiffness * gap)
        close = (np.abs(root - reach) < 1e-3) & (np.abs(step) < 2e-3 * aim[rows])
        ceiling = np.minimum(outside[rows], np.minimum(aim[rows] * (4 + turn), furthest[rows]))
        usable = (
            (aim[rows] + step > inside[rows]) & (aim[rows] + step < ceiling) & (root > 0.05) & (turn < 25)
        )
        fallback = np.where(np.isinf(outside[rows]), ceiling, (inside[rows] + outside[rows]) / 2)
        at_edge = inside[rows] >= furthest[rows]
        narrow = outside[rows] - inside[rows] < 1e-6 * aim[rows]
        limit = np.where(at_edge, furthest[rows], aim[rows] - gap + np.where(close, step, 0))
        done = close | at_edge | narrow
        aim[rows] = np.where(done, limit, np.where(usable, aim[rows] + step, fallback))
        rows = rows[~done]
    return np.where(aim >= furthest, edge, centre + sign * np.maximum(aim, 0))
