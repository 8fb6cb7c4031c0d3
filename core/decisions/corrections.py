"""Correcting returns and attrition for shedding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Array, Refusal
from ..distributions import model_average, normal_critical_value
from ..likelihood.fit.retention import EITHER, WeightedCurve, losses
from ..likelihood.fit.shared_groups import GroupBlock
from ..likelihood.inference.profile import intervals
from ..likelihood.inference.quantities import Quantities
from ..likelihood.inference.search import Solution
from ..likelihood.model.curves import Curve
from ..likelihood.model.model import Model
from ..likelihood.numerics.jets import Derivatives, Jet
from ..results import Estimate
from ..table.periods import Periods
from ..table.tally import doubles

_HOPELESS = 1e12  # fish; a larger correction means that no tag is left, and has no finite value


@dataclass(frozen=True, eq=False)
class Corrected:
    """The returns of one kind of release. `tag` is the tag that its fish carried, or EITHER for two."""

    tag: str | None
    model: Model  # with a cell for each row
    days: Array
    observed: Array
    corrected: Array

    def by_period(self, periods: Periods) -> tuple[Array, Array]:
        index = periods.locate(self.days)
        observed, corrected = (
            np.bincount(index[index >= 0], x[index >= 0], len(periods))
            for x in (self.observed, self.corrected)
        )
        return observed, corrected


def correct(curves: Sequence[WeightedCurve], offset: float) -> list[Corrected]:
    """One group's returns, corrected for shedding, for each kind of release that has any.

    Each return is divided by the chance that its fish still had a tag, at its own time and labels: Q with one
    tag, and 1 − (1 − Qa)(1 − Qb) with two. `offset` is in years. Several curves' corrections are averaged.
    """
    weights = np.array([curve.weight for curve in curves])
    by_curve = [_correct(curve.block, curve.group, offset) for curve in curves]
    return [
        replace(kind[0], corrected=weights @ np.array([of_curve.corrected for of_curve in kind]))
        for kind in zip(*by_curve, strict=True)
    ]


def _correct(block: GroupBlock, group: int, offset: float) -> list[Corrected]:
    solution, rows = block.solution, block.returns_of(group)
    kinds: dict[str | None, Array] = {EITHER: doubles(rows.counts) + rows.counts["unrecorded"]}
    if solution.model.tags == "identical":
        kinds[None] = rows.counts["single"]
    else:
        kinds |= {tag: rows.counts[f"single_{tag}"] for tag in "ab"}
    corrections = []
    for tag, counts in kinds.items():
        if (held := counts > 0).any():
            model = block.model_of(group, rows.take(held), offset)
            inputs = model.by_cell(solution.theta[None], derivatives=False)
            each = _stands_for(model, inputs, tag, solution.random_effect_of(model.cells.pattern)).value
            corrections.append(
                Corrected(tag, model, rows.days[held], counts[held], counts[held] * each.ravel())
            )
    return corrections


def _stands_for(model: Model, inputs: list[Jet], tag: str | None, random_effect: Jet | None = None) -> Jet:
    """How many recaptured fish one return stands for: 1 over the chance of still having a tag."""
    return losses(model, inputs, [tag], model.cells.years, random_effect.exp() if random_effect else None)[
        0
    ].exp()


def unrecognised(curves: Sequence[WeightedCurve], offset: float, level: float) -> list[Estimate]:
    """For each kind that `correct` gives, the expected number of recaptured fish that had lost every tag.

    The interval is that of the fitted curves. It leaves out the chance variation of the actual number.
    """
    by_curve = [_correct(curve.block, curve.group, offset) for curve in curves]
    numbers = np.array(
        [
            _unrecognised(curve.block.solution, kinds, level)
            for curve, kinds in zip(curves, by_curve, strict=True)
        ]
    )
    values, lows, highs = np.fmin(numbers, _HOPELESS).transpose(1, 0, 2)
    averaged = np.array(
        model_average(np.array([curve.weight for curve in curves]), values, lows, highs, level)
    )
    averaged[0, (values >= _HOPELESS).any(axis=0)] = np.nan
    averaged[2, averaged[2] > _HOPELESS / 100] = np.nan  # it rests on a curve with no upper limit
    name = curves[0].block.names[curves[0].group]
    return [
        Estimate(name, kind.tag, "unrecognised", value, None, low, high)
        for kind, (value, low, high) in zip(by_curve[0], averaged.T, strict=True)
    ]


def _unrecognised(solution: Solution, kinds: list[Corrected], level: float) -> Array:
    """Those numbers by one curve, their lower profile limits, and their upper ones, as three rows."""

    def evaluate(theta: Array, which: Array) -> Derivatives:
        size = theta.shape[1]
        result = Derivatives(np.zeros(len(theta)), np.zeros_like(theta), np.zeros((len(theta), size, size)))
        for place in np.unique(which):
            returns, rows = kinds[place], np.flatnonzero(which == place)
            model = returns.model
            with np.errstate(all="ignore"):
                jet = (_stands_for(model, model.by_cell(theta[rows]), returns.tag) - 1.0) * returns.observed
                result.value[rows] = np.broadcast_to(jet.value, (len(rows), len(returns.days))).sum(axis=1)
                result.gradient[rows], result.hessian[rows] = model.summed(jet, len(rows))
        return result

    values = [float((returns.corrected - returns.observed).sum()) for returns in kinds]
    if solution.model.design.vary:
        pairs = [_limits_with_variation(solution, *pair, level) for pair in zip(kinds, values, strict=True)]
        return np.array([values, *zip(*pairs, strict=True)])
    wanted = Quantities(evaluate, np.zeros(len(kinds)), np.full(len(kinds), _HOPELESS))
    limits = intervals(solution, wanted, solution.critical_value(level))
    return np.array([values, limits.low, limits.high])


def _limits_with_variation(
    solution: Solution, returns: Corrected, value: float, level: float
) -> tuple[float, float]:
    """Limits by the delta method on the logarithm, since a profile cannot move random effects."""
    model, pattern = returns.model, returns.model.cells.pattern
    if not 0 < value < _HOPELESS:
        return 0.0, math.nan

    def by_row(at: Solution) -> Jet:
        random_effect = Jet((at.random_effect_of(pattern) or Jet(0.0)).value, {0: 1.0})
        inputs = model.by_cell(at.theta[None], derivatives=False)
        return _stands_for(model, inputs, returns.tag, random_effect) * returns.observed

    # When a parameter moves, each level's u moves to suit it.
    here, slopes = by_row(solution), np.zeros(model.size)
    for i, error in enumerate(np.sqrt(np.maximum(np.diag(solution.covariance), 0))):
        if error:
            moved = replace(solution, theta=solution.theta + np.eye(model.size)[i] * error / 20)
            slopes[i] = (by_row(moved).value.sum() - here.value.sum()) / (error / 20)
    member = model.design.level[pattern]
    in_shift = np.broadcast_to(here.first[0], (1, len(member)))[0]
    by_level = np.bincount(member[member >= 0], in_shift[member >= 0], len(model.design.levels))
    variance = slopes @ solution.covariance @ slopes + ((by_level * solution.random_effects[1]) ** 2).sum()
    factor = math.exp(min(normal_critical_value(level) * math.sqrt(variance) / value, 100))
    return value / factor, value * factor


def require_steady(curve: Curve, purpose: str) -> None:
    if not curve.has_constant_rate:
        raise Refusal(
            f"{purpose} needs one shedding rate, and the rate of the curve “{curve.title}” "
            "changes with time. Choose a curve with a constant rate."
        )


def mortality(attrition: float, attrition_se: float, rate: Estimate, level: float) -> Estimate:
    """Attrition less shedding, both as instantaneous rates per year.

    The arms of the two intervals add in squares, which keeps the skew of the rate's profile interval.

    >>> shedding = Estimate(None, None, "shedding_rate", 0.25, 0.05, 0.125, 0.5)
    >>> left = mortality(1.0, 0.0, shedding, 0.95)
    >>> left.estimate, left.low, left.high
    (0.75, 0.5, 0.875)
    """
    if rate.estimate is None or rate.low is None:
        raise Refusal("These data give no shedding rate to take from the attrition. See the fit's checklist.")
    attrition_margin = normal_critical_value(level) * attrition_se
    value = attrition - rate.estimate
    low = None if rate.high is None else value - math.hypot(attrition_margin, rate.high - rate.estimate)
    se = None if rate.se is None else math.hypot(attrition_se, rate.se)
    return Estimate(
        rate.group,
        rate.tag,
        "mortality",
        value,
        se,
        low,
        value + math.hypot(attrition_margin, rate.estimate - rate.low),
    )
