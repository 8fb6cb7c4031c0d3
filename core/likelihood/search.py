"""Finding a model's best fit, and what is known at it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common import Array, Refusal
from .jets import Jet, total
from .model import Model
from .newton import Optima, maximise

_MANY_CELLS = 150
_RIVAL = 6.0  # a lesser optimum within this much log-likelihood can lie inside a 99.9% interval


@dataclass(frozen=True, eq=False)
class Solution:
    model: Model
    optima: Optima  # the distinct ones, best first
    theta: Array  # the best, settled on any bound that it was creeping towards

    @property
    def log_likelihood(self) -> float:
        return float(self.optima.value[0])

    @cached_property
    def on_bound(self) -> Array:
        low, high = self.model.bounds
        return (self.theta <= low) | (self.theta >= high)

    @cached_property
    def unknown(self) -> Array:
        """The parameters that can move, alone or together, and leave every chance as it is."""
        model = self.model
        with np.errstate(all="ignore"):
            slopes = [Jet(0.0, chance.first) for chance in model.chances(self.theta, derivatives=True)]
            gram = np.nan_to_num(model.by_group(total(slope * slope for slope in slopes), 1)[1][0])
        size = np.sqrt(np.diag(gram))
        idle = size * (1 + np.abs(self.theta)) < 1e-7
        size[idle] = np.inf
        strengths, mixes = np.linalg.eigh(gram / np.outer(size, size) + np.diag(idle))
        tangled = (np.abs(mixes[:, strengths < 1e-11]) > 1e-4).any(axis=1)
        rate_is_zero = (model.spread([p.logged for _, p in model.slots]) > 0) & (
            self.theta <= model.bounds[0]
        )
        return tangled | (idle & ~(rate_is_zero & model.cells.years.any()))

    @cached_property
    def covariance(self) -> Array:
        """From the observed information, with the parameters on a bound held there."""
        free = np.flatnonzero(~self.on_bound)
        information = -self.model.log_likelihood(self.theta[None])[2][0][np.ix_(free, free)]
        size = np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-100))
        scale = np.outer(size, size)
        covariance = np.zeros((self.model.size, self.model.size))
        if len(free):
            covariance[np.ix_(free, free)] = (
                np.linalg.pinv(information / scale, 1e-11, hermitian=True) / scale
            )
        return covariance


def solve(model: Model, hints: Array | None = None) -> Solution:
    """Climb from many starts, and from `hints`: values for each slot, such as a simpler model's optima."""
    starts = model.starts(crossed=len(model.cells.heads) == 1)
    if len(model.cells.years) > _MANY_CELLS:
        rough = _climb(replace(model, cells=model.cells.coarse()), starts, 1e-6)
        starts = _distinct(rough, within=50 + 0.002 * abs(rough.value.max()), apart=1e-3).theta
    if hints is not None:
        starts = np.vstack([starts, model.spread(hints)])
    found = _climb(model, starts)
    if not np.isfinite(found.value).any():
        raise Refusal(
            "This curve has no immediate loss, so it cannot explain tags already missing at time 0. "
            "Choose a curve with immediate loss, or set a time offset."
        )
    optima = _distinct(found, within=_RIVAL, apart=1e-5)
    return Solution(model, optima, _settled(model, optima))


def _climb(model: Model, starts: Array, tolerance: float = 1e-10) -> Optima:
    return maximise(lambda theta, _: model.log_likelihood(theta), starts, model.bounds, tolerance=tolerance)


def _distinct(found: Optima, *, within: float, apart: float) -> Optima:
    order = np.argsort(-found.value, kind="stable")
    values = np.maximum(found.value[order], -1e300)
    kept = order[(values >= values[0] - within) & np.append(True, -np.diff(values) > apart)][:4]
    return Optima(found.theta[kept], found.value[kept], found.converged[kept])


def _settled(model: Model, optima: Optima) -> Array:
    """Put a parameter on its bound where the climb only crept towards it along a plateau."""
    theta, best = optima.theta[0], optima.value[0] - 1e-8
    done = np.zeros(model.size, dtype=bool)
    for bound in model.bounds:
        trials = np.where(np.eye(model.size, dtype=bool), bound, theta)
        level = (model.log_likelihood(trials)[0] >= best) & ~done
        done |= level
        for i in np.flatnonzero(level & (theta != bound)):
            trial = np.where(np.arange(model.size) == i, bound, theta)
            value, _, hessian = model.log_likelihood(trial[None])
            if value[0] >= best and np.isfinite(hessian).all():
                theta = trial
    return theta
