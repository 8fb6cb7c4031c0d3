"""From a solution's internal parameters to the estimates that users read."""

import math

import numpy as np

from ..common import Array
from ..results import Estimate
from .curves import IMMEDIATE, RATE, Parameter, log_rate
from .jets import Jet, total
from .profile import Quantities, evaluate, intervals
from .search import Solution

_LOG_RANGE = math.log(1e-6), math.log(RATE.high)


def estimates(
    solution: Solution, names: list[str | None], level: float | None, replicates: Array | None = None
) -> list[Estimate]:
    """Every parameter of every group. Bootstrap `replicates` replace the profile, except on a bound."""
    model = solution.model
    _, first = np.unique(model.index, return_index=True)
    group, slot = np.unravel_index(first, model.index.shape)
    ranges = np.array([_LOG_RANGE if p.logged else (p.low, p.high) for _, p in model.slots], dtype=float)

    def function(slots: list[Jet], which: Array) -> Jet:
        own = [
            log_rate(model.values(slots, tag), model.typical) if p.logged else jet
            for (tag, p), jet in zip(model.slots, slots, strict=True)
        ]
        return total(jet * (slot[which, None] == i).astype(float) for i, jet in enumerate(own))

    wanted = Quantities(function, group, *ranges[slot].T)
    found = intervals(solution, wanted, level)
    table = np.array([found.estimate, found.se, found.low, found.high])
    if replicates is not None and level is not None:
        for i in np.flatnonzero(~solution.on_bound & ~solution.unknown):
            values = np.concatenate(
                [
                    evaluate(solution, wanted, part, np.full(len(part), i))[0]
                    for part in np.array_split(replicates, len(replicates) // 1000 + 1)
                ]
            ).clip(*ranges[slot[i]])
            table[1:, i] = values.std(), *np.quantile(values, [(1 - level) / 2, (1 + level) / 2])
    table[1, solution.on_bound | (table[1] <= 0)] = np.nan
    table[:2, solution.unknown] = np.nan

    rows = []
    for name, places in zip(names, model.index, strict=True):
        for (tag, parameter), i in zip(model.slots, places, strict=True):
            estimate = _public(parameter, table[:, i], name, tag)
            rows.append(estimate)
            # Only with a constant rate is the share lost the same each year.
            if parameter is RATE and model.curve.steady:
                rows.append(estimate.as_share("annual_loss"))
    return rows


def _public(parameter: Parameter, numbers: Array, group: str | None, tag: str | None) -> Estimate:
    bottom, top = _LOG_RANGE if parameter.logged else (parameter.low, parameter.high)
    value, se, low, high = (float(x) for x in numbers)
    if parameter.endless:
        value, high = (math.nan if x >= top else x for x in (value, high))
    if parameter.logged:
        value, low, high = (0.0 if x <= bottom else math.exp(x) for x in (value, low, high))
        se = se * value or math.nan
    estimate = Estimate(group, tag, parameter.name, value, se, low, high)
    return estimate.as_share(parameter.name) if parameter is IMMEDIATE else estimate
