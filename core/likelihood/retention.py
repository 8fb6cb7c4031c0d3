"""Fitted retention through time, with its profile band: Q, times C where there is a joint loss."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common import Array
from .block import Block
from .curves import IMMEDIATE
from .jets import Jet
from .model import JOINT_IMMEDIATE, Model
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

    immediate, rate = model.joint_parts(inputs)
    joint = (immediate + rate * years).at_most(MOST_LOSS)
    if tag != EITHER:
        return of_one(tag) + joint
    if model.tags.startswith("permanent"):
        return joint
    kept = [(-of_one(own)).exp() for own in model.shed]
    return joint - (kept[0] + kept[-1] - kept[0] * kept[-1]).log()


def kept(block: Block, group: int, tag: str | None, years: Array, ratio: float = 1.0) -> Array:
    """`ratio` multiplies the tag's own loss."""
    solution, model = block.solution, block.solution.model
    slots = [Jet(value) for value in solution.theta[model.index[group]]]
    return np.exp(-loss(model, model.for_mix(slots, block.mix), tag, years, Jet(ratio)).value)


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
    is_fixed = (years == 0) & (not model.curve.has(IMMEDIATE) and JOINT_IMMEDIATE not in model.joint)
    low = np.where(is_fixed, best, np.minimum(np.exp(-found.high), best))
    return Band(years, best, low, np.maximum(np.exp(-found.low), best))


def bands(
    block: Block, group: int, years: Array, level: float | None, *, either: bool = True
) -> dict[str | None, Band]:
    """For each tag that can be lost, and for at least one of two. With no level, the curves alone."""
    model = block.solution.model
    result = {tag: band(block, group, tag, years, level, block.mix) for tag in model.shed}
    if not either or "both" not in block.rows.outcomes:
        return result
    if model.tags == "identical" and not model.joint:
        one = result[None]
        result[EITHER] = Band(years, *(q * (2 - q) for q in (one.kept, one.low, one.high)))
    elif not model.tags.startswith("permanent"):
        result[EITHER] = band(block, group, EITHER, years, level, block.mix)
    else:
        result[EITHER] = Band(years, *np.ones((3, len(years))))
    return result
