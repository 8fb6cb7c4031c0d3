"""Correcting returns and attrition for shedding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Array, Refusal
from ..distributions import normal_critical_value
from ..likelihood.fit.retention import EITHER, WeightedCurve, losses
from ..likelihood.fit.shared_groups import GroupBlock
from ..likelihood.model.curves import Curve
from ..likelihood.model.model import Model
from ..likelihood.numerics.jets import Jet, total
from ..results import Estimate
from ..settings import TagRelation
from ..table.periods import Periods
from ..table.tally import Tally, doubles
from .totals import Totals, averaged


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


def _returns_by_kind(rows: Tally, tags: TagRelation) -> dict[str | None, Array]:
    """Each row's returns, by the tag that the fish was released with, or EITHER for two."""
    kinds: dict[str | None, Array] = {EITHER: doubles(rows.counts) + rows.counts["unrecorded"]}
    if tags == "identical":
        return kinds | {None: rows.counts["single"]}
    return kinds | {tag: rows.counts[f"single_{tag}"] for tag in "ab"}


def _correct(block: GroupBlock, group: int, offset: float) -> list[Corrected]:
    solution, rows = block.solution, block.returns_of(group)
    corrections = []
    for tag, counts in _returns_by_kind(rows, solution.model.tags).items():
        if (held := counts > 0).any():
            model = block.model_of(group, rows.take(held), offset)
            inputs = model.by_cell(solution.theta[None], derivatives=False)
            each = _stands_for(model, inputs, tag, solution.random_effect_of(model.cells.pattern)).value
            corrections.append(
                Corrected(tag, model, rows.days[held], counts[held], counts[held] * each.ravel())
            )
    return corrections


def _stands_for(model: Model, inputs: list[Jet], tag: str | None, random_effect: Jet | None) -> Jet:
    """How many recaptured fish one return stands for: 1 over the chance of still having a tag."""
    return losses(model, inputs, [tag], model.cells.years, random_effect.exp() if random_effect else None)[
        0
    ].exp()


def unrecognised(curves: Sequence[WeightedCurve], offset: float, level: float) -> list[Estimate]:
    """For each kind that `correct` gives, the expected number of recaptured fish that had lost every tag.

    The interval is that of the fitted curves. It leaves out the chance variation of the actual number.
    """
    kinds = _correct(curves[0].block, curves[0].group, offset)
    numbers = averaged(curves, [_unrecognised(curve, kinds) for curve in curves], level)
    name = curves[0].block.names[curves[0].group]
    return [
        Estimate(name, kind.tag, "unrecognised", value, None, low, high)
        for kind, (value, low, high) in zip(kinds, numbers, strict=True)
    ]


def recaptured_in_all(curves: Sequence[WeightedCurve], offset: float, level: float | None) -> Estimate:
    """The expected number recaptured: the fish returned, and the `unrecognised` of every kind."""
    kinds = _correct(curves[0].block, curves[0].group, offset)
    by_kind = [_unrecognised(curve, kinds) for curve in curves]
    as_one = [replace(totals, total_of=np.zeros_like(totals.total_of)) for totals in by_kind]
    ((value, low, high),) = averaged(curves, as_one, level) + sum(kind.observed.sum() for kind in kinds)
    return Estimate(curves[0].block.names[curves[0].group], None, "recaptured", value, None, low, high)


def _unrecognised(curve: WeightedCurve, kinds: list[Corrected]) -> Totals:
    """Those numbers under one curve. The cells are the rows of one kind after another."""
    parts = [(kind.model.cells.years, kind.model.cells.pattern, kind.observed) for kind in kinds]
    years, pattern, observed = map(np.concatenate, zip(*parts, strict=True))
    kind_of = np.repeat(np.arange(len(kinds)), [len(kind.days) for kind in kinds])
    model = curve.block.model_at(curve.group, years, pattern)

    def formula(inputs: list[Jet], factor: Jet | None) -> Jet:
        lost = losses(model, inputs, [kind.tag for kind in kinds], years, factor)
        return (total(loss * (kind_of == place) for place, loss in enumerate(lost)).exp() - 1.0) * observed

    return Totals(curve.block.solution, model, formula, kind_of)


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
