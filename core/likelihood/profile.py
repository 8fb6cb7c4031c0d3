"""Profile-likelihood intervals for any function of the parameters.

A stiff quadratic penalty holds the function near a target while the parameters climb. Where they stop is
an exact point of the profile, and the penalty's pull there is the profile's slope. Newton's method on the
root of the deviance then moves the target to the limit.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..common import Array
from . import contour
from .curves import IMMEDIATE, RATE
from .newton import maximise
from .quantities import Quantities
from .search import Solution
from .starts import starts

_STIFFNESS = 2e4
_AFFORDABLE = 60_000  # limits × starts × cells; data with more cells seldom have a second branch


@dataclass(frozen=True, eq=False)
class Intervals:
    estimate: Array
    se: Array
    low: Array
    high: Array


def intervals(solution: Solution, wanted: Quantities, reach: float | None) -> Intervals:
    """A limit equal to an end of the quantity's range means that the data do not rule that end out."""
    count = len(wanted.low)
    estimate, gradient, _ = wanted.evaluate(np.tile(solution.theta, (count, 1)), np.arange(count))
    se = np.sqrt(np.maximum(((gradient @ solution.covariance) * gradient).sum(axis=1), 0))
    if reach is None:
        return Intervals(estimate, se, estimate * np.nan, estimate * np.nan)
    sign, which = np.repeat([-1, 1], count), np.tile(np.arange(count), 2)
    search = _Search(solution, wanted, reach)

    def walked(origin: Array, rows: Array) -> Array:
        return search.walk(np.tile(origin, (len(rows), 1)), which[rows], sign[rows], se[which[rows]] * reach)

    ends = contour.limits(solution, wanted, which, sign, reach)
    unsettled = np.flatnonzero(np.isnan(ends))
    best, *lesser = solution.optima.theta[solution.optima.value > solution.log_likelihood - reach**2 / 2]
    # A walk cannot find its way from a plateau, where nothing has a slope.
    ends[unsettled] = walked(
        np.where(solution.off_plateau == solution.theta, best, solution.off_plateau), unsettled
    )
    # A lesser optimum inside the region may stretch it further than the best one does.
    for origin in lesser:
        ends = sign * np.maximum(sign * ends, sign * walked(origin, np.arange(len(ends))))
    if not solution.model.curve.steady:
        ends = replace(search, keep_shape=True).other_branches(
            ends, which, sign, np.clip(estimate, wanted.low, wanted.high)[which]
        )
    return Intervals(estimate, se, ends[:count], ends[count:])


@dataclass(frozen=True, eq=False)
class _Search:
    solution: Solution
    wanted: Quantities
    reach: float  # the root of the deviance at a limit
    keep_shape: bool = False  # stay on the branch where each point starts

    def value(self, theta: Array, which: Array) -> Array:
        return self.wanted.evaluate(theta, which)[0]

    def pinned(self, theta: Array, which: Array, target: Array, scale: Array) -> tuple[Array, Array, Array]:
        """The best point near each target, the root of its deviance, and the target less its value."""
        model = self.solution.model

        def penalised(
            stiffness: Array, free: Array, points: Array, rows: Array
        ) -> tuple[Array, Array, Array]:
            value, gradient, hessian = model.log_likelihood(points)
            held, slope, bend = self.wanted.evaluate(points, which[rows])
            gap = held - target[rows]
            pull = stiffness[rows] * gap
            # Far from the target the pull is huge, and its curvature would only mislead the step.
            bend = bend * np.clip(pull, -20 / scale[rows], 20 / scale[rows])[:, None, None]
            hessian = hessian - stiffness[rows, None, None] * slope[:, :, None] * slope[:, None, :] - bend
            return (
                value - pull * gap / 2,
                (gradient - pull[:, None] * slope) * free,
                hessian * np.outer(free, free),
            )

        # A shape parameter bends the valley, and a stiff penalty would jam in it: tighten by stages.
        # The softest would draw every start to one branch, unless it leaves their shapes alone.
        losses = model.vector([p.name in (IMMEDIATE.name, RATE.name) for _, p in model.slots])
        for firmness in (_STIFFNESS,) if model.curve.steady else (20, 600, _STIFFNESS):
            free = losses if self.keep_shape and firmness == 20 else np.ones(model.size)
            stiffness, tolerance = firmness / scale**2, 1e-6 if firmness == _STIFFNESS else 1e-3
            found = maximise(
                partial(penalised, stiffness, free), theta, model.bounds, tolerance=tolerance, steps=60
            )
            theta = found.theta
        gap = target - self.value(theta, which)
        deviance = 2 * (self.solution.log_likelihood - found.value) - stiffness * gap**2
        return theta, np.sqrt(np.maximum(deviance, 0)), gap

    def other_branches(self, ends: Array, which: Array, sign: Array, estimate: Array) -> Array:
        """With few returns, quite another shape may fit at a limit. Look for one, and walk on from it."""
        model, wanted = self.solution.model, self.wanted
        points = starts(model, crossed=False)
        rows = np.arange(len(ends))
        for _ in range(3):
            rows = rows[(ends[rows] > wanted.low[which[rows]]) & (ends[rows] < wanted.high[which[rows]])]
            if not 0 < len(rows) * len(points) * model.work <= _AFFORDABLE:
                break
            each = np.repeat(rows, len(points))
            scale = np.clip(np.abs(ends - estimate), 0.01, 1.0)[each]
            theta, root, gap = self.pinned(np.tile(points, (len(rows), 1)), which[each], ends[each], scale)
            root = np.where(np.abs(gap) < 0.01 * scale, root, np.inf)
            best = root.reshape(len(rows), -1).argmin(axis=1) + np.arange(len(rows)) * len(points)
            best = best[root[best] < self.reach - 0.01]
            rows = each[best]
            if len(rows):
                further = self.walk(theta[best], which[rows], sign[rows], scale[best] / 4)
                ends[rows] = sign[rows] * np.maximum(sign[rows] * further, sign[rows] * ends[rows])
        return ends

    def walk(self, theta: Array, which: Array, sign: Array, guess: Array) -> Array:
        """Works in distances from the starting value, which grow towards the limit on either side."""
        if not len(which):
            return np.empty(0)
        low, high, reach = self.wanted.low[which], self.wanted.high[which], self.reach
        centre, edge = np.clip(self.value(theta, which), low, high), np.where(sign > 0, high, low)
        furthest, usual = np.abs(edge - centre), np.abs(centre) + 0.05
        aim = np.where(guess > 1e-7 * usual, np.minimum(guess, 2 * usual), usual / 5)
        aim = np.minimum(aim, furthest * 0.9)
        inside, outside = np.zeros(len(aim)), np.full(len(aim), np.inf)
        safe = theta.copy()  # the furthest point known to be inside

        rows = np.flatnonzero(furthest > 0)
        for turn in range(60):
            if not len(rows):
                break
            # On a long walk, the scale is that of the place reached and not of the distance covered.
            target = centre[rows] + sign[rows] * aim[rows]
            scale = np.minimum(aim[rows], 1 + np.abs(target))
            found, root, gap = self.pinned(theta[rows], which[rows], target, scale)
            gap, within = gap * sign[rows], root < reach
            inside[rows] = np.where(within, aim[rows], inside[rows])
            outside[rows] = np.where(within, outside[rows], aim[rows])
            safe[rows[within]] = found[within]
            theta[rows] = np.where((root < 1.5 * reach)[:, None], found, safe[rows])

            with np.errstate(all="ignore"):
                step = (reach - root) * root * scale**2 / (_STIFFNESS * gap)
            close = (np.abs(root - reach) < 1e-3) & (np.abs(step) < 2e-3 * scale)
            ceiling = np.minimum(outside[rows], np.minimum(aim[rows] * (4 + turn), furthest[rows]))
            usable = (
                (aim[rows] + step > inside[rows]) & (aim[rows] + step < ceiling) & (root > 0.05) & (turn < 15)
            )
            fallback = np.where(np.isinf(outside[rows]), ceiling, (inside[rows] + outside[rows]) / 2)
            at_edge = inside[rows] >= furthest[rows]
            narrow = outside[rows] - inside[rows] < 1e-5 * np.maximum(scale, 1e-4 * usual[rows])
            limit = np.where(at_edge, furthest[rows], aim[rows] - gap + np.where(close, step, 0))
            done = close | at_edge | narrow
            aim[rows] = np.where(done, limit, np.where(usable, aim[rows] + step, fallback))
            rows = rows[~done]
        return np.where(aim >= furthest, edge, centre + sign * np.maximum(aim, 0))
