"""Fitted retention through time, with its profile band, and the returns against it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..table.periods import Periods
from ..table.selection import OTHER
from .block import Block
from .curves import IMMEDIATE
from .jets import Jet
from .model import Model
from .outcomes import MOST_LOSS
from .profile import intervals
from .quantities import of_slots

EITHER = "either"  # in place of a tag: at least one of the two


@dataclass(frozen=True, eq=False)
class Band:
    years: Array
    kept: Array
    low: Array
    high: Array


def loss(model: Model, inputs: list[Jet], tag: str | None, years: Array, factor: Jet | None = None) -> Jet:
    """−ln of the chance that the tag is still on. `factor` multiplies each tag's own loss."""

    def of_one(tag: str | None) -> Jet:
        own = model.loss(inputs, tag, years)
        return (own * factor).at_most(MOST_LOSS) if factor else own

    if tag != EITHER:
        return of_one(tag)
    if model.tags.startswith("permanent"):
        return Jet(0.0 * years)
    kept = [(-of_one(own)).exp() for own in model.shed]
    return -(kept[0] + kept[-1] - kept[0] * kept[-1]).log()


def kept(block: Block, group: int, tag: str | None, years: Array) -> Array:
    solution, model = block.solution, block.solution.model
    slots = [Jet(value) for value in solution.theta[model.index[group]]]
    return np.exp(-loss(model, model.for_mix(slots, block.mix), tag, years).value)


def band(
    block: Block, group: int, tag: str | None, years: Array, level: float | None, mix: Sequence[float | Array]
) -> Band:
    """Each x in `mix` is one number, or one for each time."""
    solution, model, count = block.solution, block.solution.model, len(years)

    def function(slots: list[Jet], which: Array) -> Jet:
        own = [x[which, None] if isinstance(x, np.ndarray) else x for x in mix]
        return loss(model, model.for_mix(slots, own), tag, years[which, None])

    wanted = of_slots(model, function, np.full(count, group), np.zeros(count), np.full(count, 12.0))
    found = intervals(solution, wanted, solution.reach(level) if level else None)
    best = np.exp(-found.estimate)
    # With no immediate loss, retention at release is 1 whatever the parameters, and has no profile.
    is_fixed = (years == 0) & (not model.curve.has(IMMEDIATE))
    low = np.where(is_fixed, best, np.minimum(np.exp(-found.high), best))
    return Band(years, best, low, np.maximum(np.exp(-found.low), best))


def bands(
    block: Block, group: int, years: Array, level: float | None, *, either: bool = True
) -> dict[str | None, Band]:
    """For each tag that can be lost, and for at least one of two. With no level, the curves alone."""
    model = block.solution.model
    result = {tag: band(block, group, tag, years, level, block.mix) for tag in model.shed}
    if not either:
        return result
    if model.tags == "identical":
        one = result[None]
        result[EITHER] = Band(years, *(q * (2 - q) for q in (one.kept, one.low, one.high)))
    elif model.tags == "different":
        result[EITHER] = band(block, group, EITHER, years, level, block.mix)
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
    solution, rows = block.solution, block.returns_of(group)
    model, index = solution.model, periods.locate(rows.days)
    if model.design.is_usable is not None:
        index[~model.design.is_usable[rows.row]] = -1
    if not (index >= 0).any():
        return Losses(*np.zeros((4, len(periods))))
    rows, index = rows.take(index >= 0), index[index >= 0]
    outcome = f"only_{OTHER[tag]}" if tag else "one"
    lost = rows.counts[outcome if model.tags == "different" else "one"]
    own = block.model_of(group, rows, offset)
    chances = own.probabilities(solution.theta, solution.shift(own.cells.pattern))
    both, alone = chances[[0, own.cells.outcomes.index(outcome)]]
    chance = alone / (both + alone)
    returns = rows.counts["both"] + lost
    sums = [
        np.bincount(index, x, len(periods))
        for x in (returns, lost, returns * chance, returns * chance * (1 - chance))
    ]
    residual = np.divide(
        sums[1] - sums[2], np.sqrt(sums[3]), out=np.zeros(len(periods)), where=sums[3] > 1e-12
    )
    return Losses(sums[0], sums[1], sums[2], residual)
