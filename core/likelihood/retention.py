"""Fitted retention through time, with its profile band, and the returns against it."""

from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..table.periods import Periods
from ..table.selection import OTHER, in_years
from .curves import IMMEDIATE
from .fitting import Block
from .jets import Jet
from .profile import Quantities, intervals

EITHER = "either"  # in place of a tag: at least one of the two


@dataclass(frozen=True, eq=False)
class Band:
    years: Array
    kept: Array
    low: Array
    high: Array


def loss(block: Block, slots: list[Jet], tag: str | None, years: Array) -> Jet:
    model = block.solution.model
    if tag == EITHER:
        return model.loss_of_both(slots, years)
    return model.loss(slots, tag, years) if tag in model.shed else Jet(0.0 * years)


def kept(block: Block, group: int, tag: str | None, years: Array) -> Array:
    solution = block.solution
    slots = [Jet(value) for value in solution.theta[solution.model.index[group]]]
    return np.exp(-loss(block, slots, tag, years).value)


def bands(
    block: Block, group: int, years: Array, level: float | None, *, either: bool = True
) -> dict[str | None, Band]:
    """For each tag that can be lost, and for at least one of two. With no level, the curves alone."""

    def band(tag: str | None) -> Band:
        wanted = Quantities(
            lambda slots, which: loss(block, slots, tag, years[which, None]),
            np.full(len(years), group),
            np.zeros(len(years)),
            np.full(len(years), 12.0),
        )
        found = intervals(block.solution, wanted, level)
        best = np.exp(-found.estimate)
        # With no immediate loss, retention at release is 1 whatever the parameters, and has no profile.
        is_fixed = (years == 0) & (IMMEDIATE not in block.solution.model.curve.parameters)
        low = np.where(is_fixed, best, np.minimum(np.exp(-found.high), best))
        return Band(years, best, low, np.maximum(np.exp(-found.low), best))

    model = block.solution.model
    result = {tag: band(tag) for tag in model.shed}
    if not either:
        return result
    if model.tags == "identical":
        one = result[None]
        result[EITHER] = Band(years, *(q * (2 - q) for q in (one.kept, one.low, one.high)))
    elif model.tags == "different":
        result[EITHER] = band(EITHER)
    else:
        result[EITHER] = Band(years, *np.ones((3, len(years))))
    return result


@dataclass(frozen=True, eq=False)
class Losses:
    """By period, among the double-tagged returns that can show whether this tag was lost."""

    returns: Array
    lost: Array
    expected: Array
    residual: Array  # Pearson's


def losses(block: Block, group: int, tag: str | None, periods: Periods, offset: float) -> Losses:
    model, rows = block.solution.model, block.tallies[group].by_time
    index = periods.locate(rows.days)
    rows, index = rows.take(index >= 0), index[index >= 0]
    outcome = f"only_{OTHER[tag]}" if tag else "one"
    lost = rows.counts[outcome if model.tags == "different" else "one"]
    chance = model.lone_chance(block.solution.theta, group, outcome, in_years(rows.days, offset))
    returns = rows.counts["both"] + lost
    sums = [
        np.bincount(index, x, len(periods))
        for x in (returns, lost, returns * chance, returns * chance * (1 - chance))
    ]
    residual = np.divide(
        sums[1] - sums[2], np.sqrt(sums[3]), out=np.zeros(len(periods)), where=sums[3] > 1e-12
    )
    return Losses(sums[0], sums[1], sums[2], residual)
