"""The quick way to a profile limit: Newton's method on its equations (Venzon and Moolgavkar 1988).

At a limit, the log-likelihood has fallen to the cut-off, and its gradient is a multiple of the quantity's.
That takes three or four steps where the log-likelihood is nearly quadratic. Elsewhere `profile.py` takes
over.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common import Array
from ..numerics.jets import Derivatives
from .quantities import Quantities
from .search import COSTLY, Maximum

_STEPS, _STEPS_IF_COSTLY = 10, 20
_OVERSHOOT = 2.0  # in log-likelihood, under the cut-off
# A last step's length squared, in standard errors. The limit's error goes as the cube of that length.
_CLOSE, _CLOSE_IF_COSTLY = 3e-5, 0.08
_FAR = 1.0  # stands for the length of the step from a start, until that is known
_FLAT = 1e-7  # a scaled Hessian with an eigenvalue under this cannot be trusted for a step


class _Step(NamedTuple):
    """Newton's step for each of several limits."""

    theta: Array  # where it leads
    pull: Array  # the Lagrange multiplier of the quantity
    length: Array  # squared, in standard errors; infinite if there is no step
    limit: Array  # as predicted; NaN if a bound is in the way

    def put(self, rows: Array, other: "_Step", taken: Array) -> None:
        for ours, theirs in zip(self, other, strict=True):
            ours[rows[taken]] = theirs[taken]


@dataclass(frozen=True, eq=False)
class _Equations:
    """Those of the lower (sign −1) or upper (+1) limit of each quantity in `which`."""

    solution: Maximum
    wanted: Quantities
    which: Array
    sign: Array
    cut_off: float

    def step(self, rows: Array, here: Array, at_here: Derivatives, pull: Array) -> _Step:
        """For the limits in `rows`. `here` is one point or one for each, with its log-likelihood."""
        low, high = self.solution.model.bounds
        here, value, gradient, hessian = (
            np.broadcast_to(part, (len(rows), *part.shape[1:])) for part in (here, *at_here)
        )
        quantity, slope, curvature = self.wanted.evaluate(here, self.which[rows])
        push = gradient + pull[:, None] * slope
        is_free = ~(((here <= low) & (push <= 0)) | ((here >= high) & (push >= 0)))
        lagrangian = -hessian - pull[:, None, None] * curvature
        while True:  # a parameter on a bound is held there too if the step would take it out
            inverse = _inverse(lagrangian, is_free)
            is_exact = np.isfinite(inverse).all(axis=(1, 2))
            if not is_exact.all():  # a step by the curvature at the maximum may reach better ground
                at_maximum = -self.solution.derivatives.hessian
                inverse[~is_exact] = _inverse(at_maximum, is_free[~is_exact])
            uphill, along = (np.einsum("bij,bj->bi", inverse, vector) for vector in (gradient, slope))
            room = 2 * (value - self.cut_off) + (gradient * uphill).sum(axis=1)
            pull = self.sign[rows] * np.sqrt(np.maximum(room, 0) / (slope * along).sum(axis=1))
            step = uphill + pull[:, None] * along
            if not (is_blocked := ((here <= low) & (step < 0)) | ((here >= high) & (step > 0))).any():
                break
            is_free &= ~is_blocked
        # A step ends at the first bound in its way.
        bound = np.where(step > 0, high, low)
        to_bound = np.where(step == 0, np.inf, (bound - here) / step)
        share = np.minimum(to_bound.min(axis=1, keepdims=True), 1)
        theta = np.where(to_bound <= share, bound, here + share * step)

        push = gradient + pull[:, None] * slope
        is_held = np.where(here <= low, push <= 0, push >= 0)
        is_valid = is_exact & (room > 0) & (share[:, 0] == 1) & (is_free | is_held).all(axis=1)
        length = np.where(np.isfinite(step).all(axis=1), (step * push).sum(axis=1), np.inf)
        return _Step(theta, pull, length, np.where(is_valid, quantity + (slope * step).sum(axis=1), np.nan))


def limits(
    solution: Maximum, wanted: Quantities, which: Array, sign: Array, cut_off: float, starts: Array | None
) -> tuple[Array, Array]:
    """For each i, the lower (sign −1) or upper (+1) limit of quantity which[i], and the θ that gives it.

    A limit that is not found is NaN. `starts` has a θ for each, or is None for the maximum.

    Where the likelihood is cheap, all the limits step at once. Where it is costly they take turns, and each
    point that one of them reaches is also offered to its neighbours as a start.
    """
    model, everyone = solution.model, np.arange(len(which))
    equations = _Equations(solution, wanted, which, sign, cut_off)
    is_costly, taken = model.work > COSTLY, np.ones(len(which))
    close, most_steps = (_CLOSE_IF_COSTLY, _STEPS_IF_COSTLY) if is_costly else (_CLOSE, _STEPS)
    origins = np.tile(solution.theta, (len(which), 1))  # where each limit's step is from
    with np.errstate(all="ignore"):
        steps = equations.step(everyone, solution.theta[None], solution.derivatives, np.zeros(len(which)))
        if starts is not None:
            steps.theta[:], steps.length[:], steps.limit[:] = starts, _FAR, np.nan
        while True:
            is_done = (steps.length < close) & np.isfinite(steps.limit)
            moving = np.flatnonzero(~is_done & np.isfinite(steps.length) & (taken < most_steps))
            if not len(moving):
                break
            rows = moving[[steps.length[moving].argmin()]] if is_costly else moving
            here = steps.theta[rows]
            at_here = model.log_likelihood(here)
            taken[rows] += 1
            # A step that lands far outside the region has left a curved ridge, so half of it is tried.
            is_near = at_here.value > cut_off - _OVERSHOOT
            too_far = rows[~is_near]
            steps.theta[too_far] = (origins[too_far] + steps.theta[too_far]) / 2
            if not is_near.any():
                continue
            rows, here, at_here = rows[is_near], here[is_near], Derivatives(*(x[is_near] for x in at_here))
            offered = np.flatnonzero(~is_done) if is_costly else rows
            new = equations.step(offered, here, at_here, np.nan_to_num(steps.pull[offered]))
            is_taken = np.isin(offered, rows) | (
                (new.length < steps.length[offered]) & np.isfinite(new.limit)
            )
            steps.put(offered, new, is_taken)
            origins[offered[is_taken]] = here
    is_found = is_done & (steps.limit > wanted.low[which]) & (steps.limit < wanted.high[which])
    return np.where(is_found, steps.limit, np.nan), steps.theta


def _inverse(curvature: Array, is_free: Array) -> Array:
    """In the free parameters. NaN where the likelihood does not curve down in them all."""
    curvature = np.broadcast_to(curvature, (*is_free.shape, is_free.shape[1]))
    pairs = is_free[:, :, None] & is_free[:, None, :]
    size = np.sqrt(np.where(is_free, np.diagonal(curvature, axis1=1, axis2=2), 1.0))
    scale = size[:, :, None] * size[:, None, :]
    identity = np.eye(is_free.shape[1])
    scaled = np.where(pairs, curvature / scale, identity)
    is_sound = np.array(np.isfinite(scaled).all(axis=(1, 2)))
    is_sound[is_sound] = np.linalg.eigvalsh(scaled[is_sound])[:, 0] > _FLAT
    inverse = np.linalg.inv(np.where(is_sound[:, None, None], scaled, identity))
    return np.where(is_sound[:, None, None], inverse / scale * pairs, np.nan)
