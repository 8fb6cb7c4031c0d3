"""Profile-likelihood intervals for any function of the parameters.

A limit is the furthest value that the function takes in the confidence region, where the likelihood is above
the cut-off. `profile_newton.py` finds most limits. The rest come from a barrier method here, which maximises
ln(distance gone) + weight·ln(log-likelihood above the cut-off). The second term keeps every step inside the
region, and as its weight shrinks the point nears the limit.
"""

from dataclasses import dataclass

import numpy as np

from ...common import Array
from ..numerics.jets import Derivatives
from ..numerics.newton import best_rows, maximise
from . import profile_newton
from .quantities import Quantities
from .search import MANY_CELLS, Maximum

Trail = list[Array]  # the θ at each limit that has been found, for one solution and one level

_TRIES = 8  # the points that a limit is first sought from
_FEWEST_TRIES = 2
_AFFORDABLE = 30_000  # limits × tries × cells that one call may take
_NO_ERROR = 1e-7  # a standard error under this share of the estimate gives no scale to search on
_SAME_LIMIT = 1e-3  # two limits that differ by under this share of their distance out are one
_ENOUGH = 0.005  # a search ends when a step would gain under this share of what its barrier holds back
_INWARDS = (0.0, 0.01, 0.1, 0.5, 1.0)  # shares of the way to the best fit
_UNFINISHED = 0.005  # with this share of a value still to go, the search takes another round


@dataclass(frozen=True, eq=False)
class ConfidenceIntervals:
    """A value for each quantity. `se` is by the delta method, and the limits are the profile's."""

    estimate: Array
    se: Array
    low: Array
    high: Array


def intervals(
    solution: Maximum,
    wanted: Quantities,
    critical_value: float | None,
    known: Array | None = None,
    trail: Trail | None = None,
) -> ConfidenceIntervals:
    """The estimate, standard error and profile limits of each quantity that is `wanted`.

    `critical_value` is the root of the deviance at a limit. With None, the limits are NaN and cost nothing. A
    limit at an end of the quantity's range means that the data do not rule that end out. `known` has any
    limits that need no search, the lower ones and then the upper, and NaN for the others.

    The θ of each limit is added to `trail`. If that already has some from like quantities, the search starts
    from them, which is far quicker than to explore the region anew.
    """
    count = len(wanted.low)
    estimate, gradient, _ = wanted.evaluate(np.tile(solution.theta, (count, 1)), np.arange(count))
    se = np.sqrt(np.maximum(((gradient @ solution.covariance) * gradient).sum(axis=1), 0))
    if critical_value is None:
        return ConfidenceIntervals(estimate, se, estimate * np.nan, estimate * np.nan)
    sign, which = np.repeat([-1, 1], count), np.tile(np.arange(count), 2)
    cut_off = solution.log_likelihood - critical_value**2 / 2
    centre = np.clip(estimate, wanted.low, wanted.high)[which]
    usual = _size(centre)
    scale = np.where(se[which] > _NO_ERROR * usual, np.minimum(se[which], usual), usual / 5)

    def region(rows: Array) -> _Region:
        return _Region(solution, wanted, cut_off, which[rows], sign[rows], (sign * centre)[rows], scale[rows])

    ends = np.full(2 * count, np.nan) if known is None else known.copy()
    points, earlier = np.tile(solution.theta, (2 * count, 1)), np.array(trail) if trail else None
    if len(rows := np.flatnonzero(np.isnan(ends))):
        starts = None if earlier is None else region(rows).furthest(earlier, 1)[:, 0]
        ends[rows], points[rows] = profile_newton.limits(
            solution, wanted, which[rows], sign[rows], cut_off, starts
        )
    is_doubted = np.isnan(ends) | (earlier is None and _may_reach_further(solution, cut_off, len(ends)))
    if len(rows := np.flatnonzero(is_doubted)):
        if earlier is None:
            further, reached = region(rows).limits(np.vstack(solution.profile_starts(cut_off)))
        else:
            further, reached = region(rows).limits_near(earlier)
        is_found = sign[rows] * (further - ends[rows]) < _SAME_LIMIT * np.abs(further - centre[rows])
        ends[rows[~is_found]], points[rows[~is_found]] = further[~is_found], reached[~is_found]
    if trail is not None:
        trail.extend(points)
    return ConfidenceIntervals(estimate, se, ends[:count], ends[count:])


def _may_reach_further(solution: Maximum, cut_off: float, limits: int) -> bool:
    """Whether the region could stretch past Newton's limits, from a lesser maximum or another shape."""
    if (solution.optima.value > cut_off).sum() > 1:
        return True
    can_afford = solution.may_have_lobes and _tries(solution, limits) == _TRIES
    return can_afford and len(solution.profile_starts(cut_off)[1]) > 0


def _tries(solution: Maximum, limits: int) -> int:
    if solution.model.work > MANY_CELLS:
        return _FEWEST_TRIES
    return int(np.clip(_AFFORDABLE // (limits * solution.model.work), _FEWEST_TRIES, _TRIES))


@dataclass(frozen=True, eq=False)
class _Region:
    """The barrier search for several limits in one confidence region.

    The arrays have a value for each limit. `sign` is −1 for a lower limit, and values are multiplied by it,
    so that further out is always larger.
    """

    solution: Maximum
    wanted: Quantities
    cut_off: float
    which: Array
    sign: Array
    estimate: Array
    scale: Array

    def limits(self, points: Array) -> tuple[Array, Array]:
        """The limits and their θ: first roughly, from `points` (the best fit first), and then closely."""
        tries = _tries(self.solution, len(self.which))
        best_fit = np.tile(points[0], (len(self.which), 1))
        rough, _ = self._best(best_fit, points, tries, weight=0.05)
        # Where one limit has gone is often a good start for another.
        return self._closely(rough, rough, 2 if tries > _FEWEST_TRIES else 1)

    def limits_near(self, edge_points: Array) -> tuple[Array, Array]:
        """The same, from points on the region's edge. Each is first drawn inside, as the barrier needs."""
        best_fit = self.solution.profile_starts(self.cut_off)[0][0]
        starts = self.furthest(edge_points, 1)[:, 0]
        outside = np.arange(len(starts))
        for share in _INWARDS:
            starts[outside] += share * (best_fit - starts[outside])
            outside = outside[~(self.solution.model.log_likelihood(starts[outside]).value > self.cut_off)]
            if not len(outside):
                break
        rough, _ = self._best(starts, starts, 1, weight=0.05)
        return self._closely(rough, rough, 1)

    def _closely(self, starts: Array, others: Array, tries: int) -> tuple[Array, Array]:
        close, reached = self._best(starts, others, tries, weight=0.002)
        left = reached - self._outwards(close, np.arange(len(close)))
        if (left > _UNFINISHED * _size(reached)).any():  # it has come a long way, as from a rate with no end
            close, reached = self._best(close, close, 1, weight=0.002)
        return np.clip(self.sign * reached, self.wanted.low[self.which], self.wanted.high[self.which]), close

    def _best(self, first_starts: Array, others: Array, tries: int, weight: float) -> tuple[Array, Array]:
        """Each limit's furthest point and its value, from its first start and the best of the `others`."""
        starts = first_starts[:, None]
        if tries > 1:
            starts = np.concatenate([starts, self.furthest(others, tries - 1)], axis=1)
        count, tries, size = starts.shape
        points, reached = self._push(starts.reshape(-1, size), np.repeat(np.arange(count), tries), weight)
        best = best_rows(reached, tries)
        return points[best], reached[best]

    def _outwards(self, points: Array, limit: Array) -> Array:
        which = self.which[limit]
        values = np.clip(self.wanted.values(points, which), self.wanted.low[which], self.wanted.high[which])
        return self.sign[limit] * values

    def furthest(self, points: Array, most: int) -> Array:
        """For each limit, the points that are furthest out."""
        count = len(self.which)
        values = self._outwards(np.tile(points, (count, 1)), np.repeat(np.arange(count), len(points)))
        return points[np.argsort(-values.reshape(count, -1), axis=1)[:, :most]]

    def _push(self, theta: Array, limit: Array, weight: float) -> tuple[Array, Array]:
        """One barrier search from each row of `theta`: the points reached, and the limits that they imply."""
        model, which, sign = self.solution.model, self.which[limit], self.sign[limit]
        edge = sign * np.where(sign > 0, self.wanted.high[which], self.wanted.low[which])
        start = self._outwards(theta, limit)
        # Distance counts from just behind the estimate, or from nearer where that is far off.
        behind = np.minimum(start, self.estimate[limit]) - self.scale[limit] / 2
        behind = np.maximum(behind, start - 2 * _size(start))

        def objective(points: Array, rows: Array) -> Derivatives:
            height, gradient, hessian = model.log_likelihood(points)
            value, slope, curvature = self.wanted.evaluate(points, which[rows])
            outwards = np.where(sign[rows] * value < edge[rows], sign[rows], 0)  # at the edge it has arrived
            gone = np.minimum(sign[rows] * value, edge[rows]) - behind[rows]
            pull = _logarithm(gone, outwards[:, None] * slope, outwards[:, None, None] * curvature)
            barrier = _logarithm(height - self.cut_off, gradient, hessian)
            value, gradient, hessian = (
                term + weight * other for term, other in zip(pull, barrier, strict=True)
            )
            return Derivatives(value, gradient * np.abs(outwards)[:, None], hessian)

        theta = maximise(objective, theta, model.bounds, tolerance=weight * _ENOUGH, steps=40).theta
        value = self._outwards(theta, limit)
        # At the maximum, giving up the likelihood that is left would add this share of the distance.
        return theta, value + weight * (value - behind)


def _size(value: Array) -> Array:
    """A value's magnitude, kept away from 0, to judge its error against."""
    return np.abs(value) + 0.05


def _logarithm(value: Array, gradient: Array, hessian: Array) -> Derivatives:
    """The logarithm of a function, with its gradient and Hessian."""
    slope = gradient / value[:, None]
    curvature = hessian / value[:, None, None] - slope[:, :, None] * slope[:, None, :]
    return Derivatives(np.log(value), slope, curvature)
