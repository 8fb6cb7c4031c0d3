"""A shedding model at its maximum: the search for that, and what the data leave undetermined."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...caching import cached_property
from ...common import Array, Refusal
from ...distributions import normal_critical_value, t_critical_value
from ..model.model import LOG_RATIO, VARIANCE, Model
from ..model.random_effect import RandomEffectModel
from ..numerics.jets import Jet, total
from ..numerics.newton import Optima
from .other_shapes import other_shapes
from .search import AFFORDABLE, COSTLY, INSIDE, SINGULAR, Maximum, climb, distinct, highest
from .starts import completed, starts

_NO_IMMEDIATE_LOSS = (
    "Some tags were already missing at time 0, which only an immediate loss can explain. Choose a curve with "
    "one, or set a time offset."
)
_NO_RATE = (
    "Some tags were lost after they had been seen in place, which only a shedding rate can explain. Choose a "
    "curve with one."
)
_COARSE_FROM = 150  # with more cells, the starts are first tried on coarser ones
_NO_EFFECT = 1e-7  # a parameter that changes the chances less than this is not identifiable
_INVOLVED = 1e-4  # a parameter with this weight in a flat direction is part of it
_PLATEAU = 0.02  # a fall in log-likelihood under this is still level
_FAR_RATIO = 5  # only a β further from 0 than this can lie on a plateau


@dataclass(frozen=True, eq=False)
class Solution(Maximum):
    model: Model
    _inside: dict[float, tuple[Array, Array]] = field(default_factory=dict, init=False)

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
        tangled = (np.abs(mixes[:, strengths < SINGULAR]) > _INVOLVED).any(axis=1)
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

    def critical_value(self, level: float) -> float:
        """The root of the deviance at a profile limit: 1.96 at the 95% level.

        With a random effect of G levels, χ² would be too short a cut-off. The deviance is then
        G·ln(1 + t²/(G − 1)), with Student's t on G − 1 degrees of freedom.
        """
        if not (levels := len(self.model.design.levels)):
            return normal_critical_value(level)
        t = t_critical_value(level, levels - 1)
        return float(np.sqrt(levels * np.log1p(t**2 / (levels - 1))))

    @property
    def may_have_lobes(self) -> bool:
        return not self.model.curve.has_constant_rate

    def profile_starts(self, cut_off: float) -> tuple[Array, Array]:
        if cut_off not in self._inside:
            self._inside[cut_off] = self._maxima(cut_off), other_shapes(self.model, self, cut_off)
        return self._inside[cut_off]

    def _maxima(self, cut_off: float) -> Array:
        """Those above `cut_off`, moved off any flat ground."""
        model, optima = self.model, self.optima
        # No search can find its way from a plateau, where nothing has a slope.
        best = np.where(self.off_plateau == self.theta, optima.theta[0], self.off_plateau)
        points = [best, *optima.theta[1:][optima.value[1:] > cut_off + INSIDE]]
        if self.is_on_bound.any():
            # Nor from a loss of 0, where its square has none. So go a little towards a usual start.
            towards = best + np.geomspace(0.5, 1e-4, 12)[:, None] * (starts(model, crossed=False)[0] - best)
            points += list(
                towards[model.log_likelihood(towards).value > (cut_off + self.log_likelihood) / 2][:1]
            )
        return np.array(points)


def solve(model: Model, hints: Array | None = None) -> Solution:
    """Maximise the model's likelihood, from many starts. Raises Refusal if no start can explain the data.

    `hints` are further starts, with values for the first slots only, such as a simpler fit's.
    """
    points = starts(model, crossed=model.groups == 1 and not model.design)
    hinted = points[:0] if hints is None else completed(model, hints)
    if model.design:
        # Labels cannot multiply a loss of 0, so a hint on a bound is no start by itself.
        fewest = 0 if (hinted > model.bounds[0]).all(axis=1).any() else 1
        points = points[: max(AFFORDABLE // model.work - len(hinted), fewest)]
    elif len(model.cells.years) > _COARSE_FROM:
        rough = climb(replace(model, cells=model.cells.coarse()), points, tolerance=1e-6)
        points = distinct(rough, within=50 + 0.002 * abs(rough.value.max()), apart=1e-3).theta
    climbed = climb(model, np.vstack([points, hinted]))
    if not np.isfinite(climbed.value).any():
        raise Refusal(_NO_RATE if model.curve.hazard is None else _NO_IMMEDIATE_LOSS)
    optima = highest(model, climbed)
    return Solution(model, optima, _settled(model, optima))


def _settled(model: Model, optima: Optima) -> Array:
    """Put a parameter on its bound where the climb only crept towards it along a plateau."""
    theta, best = optima.theta[0], optima.value[0] - 100 * model.tolerance
    ratios = model.places_of(LOG_RATIO)
    untried = np.ones(model.size, dtype=bool)
    untried[ratios] = np.abs(theta[ratios]) > _FAR_RATIO  # there can be too many to try them all
    if model.work > COSTLY:  # nor is it worth trying one that the data hold firmly where it is
        curvature = -np.diag(model.log_likelihood(theta[None]).hessian[0])
        low, high = model.bounds
        untried &= curvature * np.minimum(np.minimum(theta - low, high - theta), 1) ** 2 < _PLATEAU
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
