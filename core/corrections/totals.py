"""Sums over returns that depend on the fitted curve, such as the corrected catch, with their limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from ..distributions import model_average, normal_critical_value
from ..likelihood.fit.retention import WeightedCurve
from ..likelihood.inference.profile import intervals
from ..likelihood.inference.quantities import Quantities
from ..likelihood.inference.solution import Solution
from ..likelihood.model.model import Model
from ..likelihood.numerics.jets import Derivatives, Jet

_HOPELESS = 1e12  # a larger sum means that no tag is left, and has no finite value
_NUDGE = 0.05  # standard errors, for a slope by differences


@dataclass(frozen=True, eq=False)
class Totals:
    """Several sums under one curve. Each cell of `model` adds its term to the sum that `total_of` names.

    `formula` gives the terms, from the model's inputs and any factor on each cell's loss.
    """

    solution: Solution
    model: Model
    formula: Callable[[list[Jet], Jet | None], Jet]
    total_of: Array

    @property
    def terms(self) -> Array:
        """Each cell's term at the fit."""
        return self._by_cell(self._at(self.solution).value)

    def with_limits(self, level: float | None) -> Array:
        """Three rows: the sums, their lower limits, and their upper ones. With no level, those are NaN."""
        values = np.bincount(self.total_of, self.terms)
        if level is None:
            return np.array([values, values * np.nan, values * np.nan])
        if self.model.design.vary:
            return np.array([values, *self._limits_with_variation(values, level)])
        wanted = Quantities(self._evaluate, np.zeros(len(values)), np.full(len(values), _HOPELESS))
        limits = intervals(self.solution, wanted, self.solution.critical_value(level))
        return np.array([values, limits.low, limits.high])

    def _evaluate(self, theta: Array, which: Array) -> Derivatives:
        is_in_total = (self.total_of == which[:, None]).astype(float)
        with np.errstate(all="ignore"):
            jet = self.formula(self.model.by_cell(theta), None) * is_in_total
            return Derivatives(jet.value.sum(axis=1), *self.model.summed(jet, len(theta)))

    def _at(self, solution: Solution) -> Jet:
        """The terms, with their slopes in each cell's random effect if there is one."""
        effect = solution.random_effect_of(self.model.cells.pattern)
        factor = Jet(effect.value, {0: 1.0}).exp() if effect else None
        with np.errstate(all="ignore"):
            return self.formula(self.model.by_cell(solution.theta[None], derivatives=False), factor)

    def _by_cell(self, term: Array) -> Array:
        return np.broadcast_to(term, (1, len(self.total_of)))[0]

    def _limits_with_variation(self, values: Array, level: float) -> tuple[Array, Array]:
        """Limits by the delta method on the logarithm, since a profile cannot move random effects."""
        solution, model = self.solution, self.model
        # When a parameter moves, each level's u moves to suit it.
        slopes = np.zeros((len(values), model.size))
        for i, error in enumerate(np.sqrt(np.maximum(np.diag(solution.covariance), 0))):
            if error:
                moved = replace(solution, theta=solution.theta + np.eye(model.size)[i] * error * _NUDGE)
                slopes[:, i] = np.bincount(self.total_of, replace(self, solution=moved).terms) - values
                slopes[:, i] /= error * _NUDGE
        member = model.design.level[model.cells.pattern]
        by_level = np.zeros(
            (len(values), len(model.design.levels) + 1)
        )  # the last is for those not in the fit
        np.add.at(by_level, (self.total_of, member), self._by_cell(self._at(solution).first.get(0, 0.0)))
        with np.errstate(all="ignore"):
            variance = ((slopes @ solution.covariance) * slopes).sum(axis=1)
            variance += ((by_level[:, :-1] * solution.random_effects[1]) ** 2).sum(axis=1)
            factor = np.exp(np.minimum(normal_critical_value(level) * np.sqrt(variance) / values, 100))
        is_usable = (values > 0) & (values < _HOPELESS)
        return np.where(is_usable, values / factor, 0.0), np.where(is_usable, values * factor, np.nan)


def averaged(curves: Sequence[WeightedCurve], totals: Sequence[Totals], level: float | None) -> Array:
    """The curves' sums as one: for each, a row of its value and two limits. NaN is no finite value."""
    numbers = np.array([of_curve.with_limits(level) for of_curve in totals])
    values, lows, highs = np.fmin(numbers, _HOPELESS).transpose(1, 0, 2)
    result = np.array(model_average(np.array([curve.weight for curve in curves]), values, lows, highs, level))
    result[0, (values >= _HOPELESS).any(axis=0)] = np.nan
    result[2, result[2] > _HOPELESS / 100] = np.nan  # it rests on a curve with no upper limit
    return result.T
