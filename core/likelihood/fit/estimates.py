"""From a solution's internal parameters to the estimates that users read."""

import math
from itertools import product

import numpy as np

from ...common import Array
from ...distributions import normal_critical_value
from ...results import Estimate
from ..inference.profile import intervals
from ..inference.quantities import Quantities, of_slots, picked
from ..inference.solution import Solution
from ..model.curves import IMMEDIATE, RATE, Parameter, log_rate, plateau_rate
from ..model.design import Trend
from ..model.model import JOINT, JOINT_IMMEDIATE, LOG_RATIO, VARIANCE
from ..numerics.jets import Jet
from .shared_groups import GroupBlock

_LOG_RANGE = math.log(1e-6), math.log(RATE.high)
_NEARLY_ZERO = 1e-7  # a loss ratio of 0 is fitted as exp(−20), which leaves a loss under this
_OVERFLOW = 700  # exp() of more is no float


def estimates(
    solution: Solution, names: list[str | None], level: float | None, replicates: Array | None = None
) -> list[Estimate]:
    """Every parameter of every group's curve, and then the loss ratios and the spread.

    `names` are the groups'. Intervals are the profile's at `level`, or percentiles of the bootstrap's
    `replicates` of θ. With no level there are none. Losses are shares, and rates are per year.
    """
    model = solution.model
    table = _numbers(solution, level, replicates)
    rows = []
    for name, places in zip(names, model.index, strict=True):
        for (tag, parameter), i in zip(model.tag_slots, places, strict=False):
            rows += _public(parameter, table[:, i], name, tag, model.curve.has_constant_rate)
    ratios = iter(model.places_of(LOG_RATIO))
    for covariate in model.design.covariates:
        unit = covariate.scale if isinstance(covariate, Trend) else 1.0
        rows += [_ratio(name, table[:, next(ratios)], unit) for name in covariate.names]
    return rows + [_spread(table[:, i]) for i in model.places_of(VARIANCE)]


def estimates_at(block: GroupBlock, level: float, *, with_joint: bool) -> list[Estimate]:
    """The immediate loss, and the rate if it is constant, at the block's covariate values.

    With `with_joint`, the joint loss is added to each.
    """
    solution, model = block.solution, block.solution.model
    parts = [
        part
        for part, joint in zip((IMMEDIATE, RATE), JOINT, strict=True)
        if (model.curve.has(part) or (with_joint and joint in model.joint))
        and (part is IMMEDIATE or model.curve.has_constant_rate)
    ]
    asked = list(product(model.losable_tags, parts))

    def function(slots: list[Jet], which: Array) -> Jet:
        inputs = model.inputs_for(slots, block.covariate_values)
        jets = []
        for tag, parameter in asked:
            part = (IMMEDIATE, RATE).index(parameter)
            tag_loss = model.loss_parts(inputs, tag, np.ones(1))[part]
            jets.append(tag_loss + model.joint_parts(inputs)[part] if with_joint else tag_loss)
        return picked(jets, which)

    rows = []
    for group, name in enumerate(block.names):
        low, high = np.array([(p.low, p.high) for _, p in asked], dtype=float).T
        table = np.full((4, len(asked)), np.nan)
        if block.is_determined(group):
            wanted = of_slots(model, function, np.full(len(asked), group), low, high)
            limits = intervals(solution, wanted, solution.critical_value(level))
            table = np.array([limits.estimate, limits.se, limits.low, limits.high])
            is_zero = table[0] < _NEARLY_ZERO  # it then has an upper limit, and no standard error
            table[:, is_zero] *= np.array([[0], [np.nan], [0], [1]])
        for (tag, parameter), numbers in zip(asked, table.T, strict=True):
            rows += _public(parameter, numbers, name, tag, model.curve.has_constant_rate)
    return rows


def _numbers(solution: Solution, level: float | None, replicates: Array | None) -> Array:
    """Four rows (estimate, standard error, lower and upper limit), with a column for each value in θ.

    `replicates` replace the profile, except for a parameter on its bound.
    """
    model = solution.model
    _, first = np.unique(model.index, return_index=True)
    group, slot = np.unravel_index(first, model.index.shape)
    low, high = np.array(
        [_LOG_RANGE if p.is_on_log_scale else (p.low, p.high) for _, p in model.slots], float
    )[slot].T

    def parameters(places: Array) -> Quantities:
        def function(slots: list[Jet], which: Array) -> Jet:
            values = list(slots)
            for i, (tag, parameter) in enumerate(model.tag_slots):
                if parameter.is_on_log_scale:
                    values[i] = log_rate(model.values(slots, tag), model.typical_years)
                elif parameter.is_of_all_tags:
                    values[i] = plateau_rate(model.values(slots, tag))
            return picked(values, slot[places[which]])

        return of_slots(model, function, group[places], low[places], high[places])

    table = np.empty((4, model.size))
    variance = model.places_of(VARIANCE)
    others = np.setdiff1d(np.arange(model.size), variance)
    for places, critical_value in ((others, solution.critical_value), (variance, normal_critical_value)):
        if len(places):
            limits = intervals(solution, parameters(places), critical_value(level) if level else None)
            table[:, places] = limits.estimate, limits.se, limits.low, limits.high
    if replicates is not None and level is not None:
        for i in np.flatnonzero(~solution.is_on_bound & ~solution.is_undetermined):
            wanted, batches = (
                parameters(np.array([i])),
                np.array_split(replicates, len(replicates) // 1000 + 1),
            )
            values = np.concatenate([wanted.values(batch, np.zeros(len(batch), int)) for batch in batches])
            values = values.clip(low[i], high[i])
            table[1:, i] = values.std(), *np.quantile(values, [(1 - level) / 2, (1 + level) / 2])
    table[1, solution.is_on_bound | (table[1] <= 0)] = np.nan
    table[:2, solution.is_undetermined] = np.nan
    return table


def _public(
    parameter: Parameter, numbers: Array, group: str | None, tag: str | None, has_constant_rate: bool
) -> list[Estimate]:
    """One column of `_numbers`, on the scale that users read. A constant rate also gives the annual loss."""
    bottom, top = _LOG_RANGE if parameter.is_on_log_scale else (parameter.low, parameter.high)
    value, se, low, high = (float(x) for x in numbers)
    if parameter.is_unbounded:
        value, high = (math.nan if x >= top else x for x in (value, high))
    if parameter.is_on_log_scale:
        value, low, high = (0.0 if x <= bottom else math.exp(x) for x in (value, low, high))
        se = se * value or math.nan
    estimate = Estimate(group, tag, parameter.name, value, se, low, high)
    if parameter in (IMMEDIATE, JOINT_IMMEDIATE):
        return [estimate.as_share(parameter.name)]
    # Only with a constant rate is the share lost the same each year.
    return (
        [estimate, estimate.as_share("annual_loss")]
        if parameter is RATE and has_constant_rate
        else [estimate]
    )


def _ratio(name: str, numbers: Array, unit: float) -> Estimate:
    """The loss ratio exp(β) for one unit of a label. `numbers` are those of β for `unit` units."""

    def ratio(beta: float) -> float:
        if beta >= LOG_RATIO.high or beta / unit > _OVERFLOW:
            return math.nan
        return 0.0 if beta <= LOG_RATIO.low else math.exp(beta / unit)

    beta, se, low, high = numbers
    return Estimate(name, None, LOG_RATIO.name, ratio(beta), se / unit * ratio(beta), ratio(low), ratio(high))


def _spread(numbers: Array) -> Estimate:
    """σ, from the `numbers` of σ²."""
    value, low, high = (math.nan if x >= VARIANCE.high else math.sqrt(x) for x in numbers[[0, 2, 3]])
    return Estimate(None, None, VARIANCE.name, value, numbers[1] / (2 * value) if value else None, low, high)
