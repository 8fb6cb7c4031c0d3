"""The search for the maximum likelihood, and the covariance and identifiability at it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...common import Array, Refusal
from ...distributions import normal_critical_value, t_critical_value
from ..model.model import LOG_RATIO, VARIANCE, Model
from ..model.random_effect import RandomEffectModel
from ..numerics.jets import Derivatives, Jet, total
from ..numerics.newton import Optima, maximise
from .starts import completed, starts

_MANY_CELLS = 150  # with more, the starts are first tried on coarser cells
AFFORDABLE = 60_000  # starts × cells that one search may take
_PATIENCE = 30  # steps before a start that lags is given up
_NO_EFFECT = 1e-7  # a parameter that changes the chances less than this is not identifiable
_SINGULAR = 1e-11  # an eigenvalue of a scaled matrix under this counts as 0
_INVOLVED = 1e-4  # a parameter with this weight in a flat direction is part of it
_PLATEAU = 0.02  # a fall in log-likelihood under this is still level
_FAR_RATIO = 5  # only a β further from 0 than this can lie on a plateau
_RIVAL = 6.0  # a lesser optimum within this much log-likelihood can lie inside a 99.9% interval


@dataclass(frozen=True, eq=False)
class Solution:
    """A model at its maximum likelihood."""

    model: Model
    optima: Optima  # the distinct ones, best first
    theta: Array  # the best, settled on any bound that it was creeping towards
    inside: dict[float, tuple[Array, Array]] = field(default_factory=dict, init=False)  # profile.py's cache

    @property
    def log_likelihood(self) -> float:
        return float(self.optima.value[0])

    @cached_property
    def derivatives(self) -> Derivatives:
        return self.model.log_likelihood(self.theta[None])

    @cached_property
    def is_on_bound(self) -> Array:
        low, high = self.model.bounds
        return (self.theta <= low) | (self.theta >= high)

    @cached_property
    def random_effects(self) -> tuple[Array, Array]:
        """Each level's conditional mode of u, and the standard deviation about it."""
        if isinstance(self.model, RandomEffectModel):
            return self.model.random_effects(self.theta)
        return np.zeros(1), np.zeros(1)

    def random_effect_of(self, pattern: Array) -> Jet | None:
        """The u of cells with these patterns. A level that is not in the fit is a typical one."""
        design = self.model.design
        return Jet(np.append(self.random_effects[0], 0.0)[design.level[pattern]]) if design.vary else None

    @cached_property
    def chances(self) -> list[Jet]:
        """Each outcome's fitted chance in each cell, with its derivatives in the inputs."""
        with np.errstate(all="ignore"):
            return self.model.chances(
                self.theta, self.random_effect_of(self.model.cells.pattern), derivatives=True
            )

    @cached_property
    def is_undetermined(self) -> Array:
        """Which parameters are not identifiable: they can move and leave every chance as it is.

        One can do so alone (`idle`), or only together with others (`tangled`).
        """
        model = self.model
        with np.errstate(all="ignore"):
            slopes = [chance.slopes() for chance in self.chances]
            _, (gram,) = model.summed(total(slope * slope for slope in slopes), 1)
        gram = np.nan_to_num(gram)
        size = np.sqrt(np.diag(gram))
        idle = size * (1 + np.abs(self.theta)) < _NO_EFFECT
        size[idle] = np.inf
        strengths, mixes = np.linalg.eigh(gram / np.outer(size, size) + np.diag(idle))
        tangled = (np.abs(mixes[:, strengths < _SINGULAR]) > _INVOLVED).any(axis=1)
        # Some parameters have no slope, and are known all the same.
        is_logged = model.vector([p.is_on_log_scale for _, p in model.slots]) > 0
        idle &= ~(is_logged & (self.theta <= model.bounds[0]) & model.cells.years.any())
        idle[model.places_of(VARIANCE)] = False
        idle &= self.off_plateau == self.theta
        return tangled | idle

    @cached_property
    def off_plateau(self) -> Array:
        """θ, with each loss ratio of 0 or infinity drawn in to where the likelihood begins to fall."""
        model, theta = self.model, self.theta.copy()
        places = model.places_of(LOG_RATIO)
        for place in places[self.is_on_bound[places]]:
            trials = np.tile(self.theta, (27, 1))
            trials[:, place] *= np.linspace(1, -0.3, len(trials))
            has_fallen = ~(model.log_likelihood(trials).value > self.log_likelihood - _PLATEAU)
            if has_fallen.any():
                theta[place] = trials[max(int(has_fallen.argmax()) - 1, 1), place]
        return theta

    @cached_property
    def covariance(self) -> Array:
        """The inverse of the observed information. Parameters on a bound are held there, and get 0."""
        free = np.flatnonzero(~self.is_on_bound)
        covariance = np.zeros((self.model.size, self.model.size))
        covariance[np.ix_(free, free)] = inverse(-self.derivatives.hessian[0][np.ix_(free, free)])
        return covariance

    def critical_value(self, level: float) -> float:
        """The root of the deviance at a profile limit: 1.96 at the 95% level.

        With a random effect of G levels, χ² would be too short a cut-off. The deviance is then
        G·ln(1 + t²/(G − 1)), with Student's t on G − 1 degrees of freedom.
        """
        if not (levels := len(self.model.design.levels)):
            return normal_critical_value(level)
        t = t_critical_value(level, levels - 1)
        return float(np.sqrt(levels * np.log1p(t**2 / (levels - 1))))


def inverse(information: Array) -> Array:
    """The pseudo-inverse of an information matrix, scaled first so that units do not matter."""
    if not information.size:
        return information
    size = np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-100))
    scale = np.outer(size, size)
    return np.linalg.pinv(information / scale, _SINGULAR, hermitian=True) / scale


def solve(model: Model, hints: Array | None = None) -> Solution:
    """Maximise the model's likelihood, from many starts. Raises Refusal if no start can explain the data.

    `hints` are further starts, with values for the first slots only, such as a simpler fit's.
    """
    points = starts(model, crossed=model.groups == 1 and not model.design)
    hinted = points[:0] if hints is None else completed(model, hints)
    if model.design:
        # Labels cannot multiply a loss of 0, so a hint on a bound is no start by itself.
        fewest = 0 if (hinted > model.bounds[0]).all(axis=1).any() else 1
        points = points[: max(AFFORDABLE // model.work, fewest)]
    elif len(model.cells.years) > _MANY_CELLS:
        rough = climb(replace(model, cells=model.cells.coarse()), points, tolerance=1e-6)
        points = _distinct(rough, within=50 + 0.002 * abs(rough.value.max()), apart=1e-3).theta
    climbed = climb(model, np.vstack([points, hinted]))
    if not np.isfinite(climbed.value).any():
        raise Refusal(
            "This curve has no immediate loss, so it cannot explain tags already missing at time 0. "
            "Choose a curve with immediate loss, or set a time offset."
        )
    optima = _distinct(climbed, within=_RIVAL, apart=max(1e-5, 1e4 * model.tolerance))
    return Solution(model, optima, _settled(model, optima))


def climb(
    model: Model, points: Array, *, zero: Array | None = None, tolerance: float | None = None
) -> Optima:
    """Newton's method from each of the `points`. The parameters at the positions `zero` are held at 0."""
    low, high = (bound.copy() for bound in model.bounds)
    if zero is not None:
        low[zero] = high[zero] = 0
    return maximise(
        lambda theta, _: model.log_likelihood(theta),
        points,
        (low, high),
        tolerance=tolerance or model.tolerance,
        drop=_stragglers,
    )


def _stragglers(steps: int, value: Array) -> Array:
    """The starts to give up. One can crawl along a ridge, so the longer it takes the nearer it must be."""
    if steps < _PATIENCE:
        return np.zeros(len(value), dtype=bool)
    return value < value.max() - _RIVAL * 0.5 ** ((steps - _PATIENCE) / 5)


def _distinct(climbed: Optima, *, within: float, apart: float) -> Optima:
    """Up to four maxima, best first: `within` this of the best log-likelihood, and `apart` in theirs."""
    order = np.argsort(-climbed.value, kind="stable")
    values = np.maximum(climbed.value[order], -1e300)
    kept = order[(values >= values[0] - within) & np.append(True, -np.diff(values) > apart)][:4]
    return Optima(climbed.theta[kept], climbed.value[kept], climbed.converged[kept])


def _settled(model: Model, optima: Optima) -> Array:
    """Put a parameter on its bound where the climb only crept towards it along a plateau."""
    theta, best = optima.theta[0], optima.value[0] - 100 * model.tolerance
    ratios = model.places_of(LOG_RATIO)
    untried = np.ones(model.size, dtype=bool)
    untried[ratios] = np.abs(theta[ratios]) > _FAR_RATIO  # there can be too many to try them all
    for bound in model.bounds:
        places = np.flatnonzero(untried)
        if not len(places):
            break
        trials = np.where(np.eye(model.size, dtype=bool)[places], bound, theta)
        level = places[model.log_likelihood(trials).value >= best]
        untried[level] = False
        for i in level[theta[level] != bound[level]]:
            trial = np.where(np.arange(model.size) == i, bound, theta)
            value, _, hessian = model.log_likelihood(trial[None])
            if value[0] >= best and np.isfinite(hessian).all():
                theta = trial
    return theta
