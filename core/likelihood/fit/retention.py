"""Fitted retention through time, with its profile band: Q, times C where there is a joint loss."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common import Array
from ...settings import PERMANENT
from ..inference.profile import Trail, intervals
from ..inference.quantities import of_slots, picked
from ..model.curves import IMMEDIATE
from ..model.model import JOINT_IMMEDIATE, Model
from ..model.outcomes import MOST_LOSS
from ..numerics.jets import Jet
from .shared_groups import GroupBlock

EITHER = "either"  # in place of a tag: at least one of the two
_ALL_LOST = 12.0  # −ln Q at which a band is as good as 0
_LEAST_LOST = 1e-5  # a share added to each loss, so that none has an endless logarithm


@dataclass(frozen=True, eq=False)
class Band:
    """The chance that a tag is still on at each of the `years`, with its profile limits."""

    years: Array
    kept: Array
    low: Array
    high: Array

    def at(self, years: float) -> tuple[float, float, float]:
        """The chance and its two limits at one of the band's times."""
        place = int(np.abs(self.years - years).argmin())
        return float(self.kept[place]), float(self.low[place]), float(self.high[place])


@dataclass(frozen=True, eq=False)
class WeightedCurve:
    """One curve's part in a group's average. The group is the one at index `group` of `block`."""

    weight: float
    block: GroupBlock
    group: int


def losses(
    model: Model, inputs: list[Jet], tags: Sequence[str | None], years: Array, factor: Jet | None = None
) -> list[Jet]:
    """For each of the tags, −ln of the chance that it is still on at `years`.

    EITHER gives that of at least one of the two, −ln(Qa + Qb − Qa·Qb). `factor` multiplies each tag's loss,
    as a random effect does. A joint loss is added after that.
    """
    needed = set(tags) - {EITHER}
    if EITHER in tags:
        needed |= set(model.losable_tags)
    by_tag = {tag: model.loss(inputs, tag, years) for tag in needed}
    if factor:
        by_tag = {tag: (loss * factor).at_most(MOST_LOSS) for tag, loss in by_tag.items()}
    if EITHER in tags and model.tags in PERMANENT:
        by_tag[EITHER] = Jet(0.0 * years)
    elif EITHER in tags:
        kept = [(-by_tag[tag]).exp() for tag in model.losable_tags]
        by_tag[EITHER] = -(kept[0] + kept[-1] - kept[0] * kept[-1]).log()
    if not model.joint:
        return [by_tag[tag] for tag in tags]
    immediate, rate = model.joint_parts(inputs)
    return [by_tag[tag] + (immediate + rate * years).at_most(MOST_LOSS) for tag in tags]


def kept(block: GroupBlock, group: int, tag: str | None, years: Array, ratio: float = 1.0) -> Array:
    """The fitted chance that the tag is still on at each of the `years`. `ratio` multiplies its loss."""
    solution, model = block.solution, block.solution.model
    slots = [Jet(value) for value in solution.theta[model.index[group]]]
    return np.exp(
        -losses(model, model.inputs_for(slots, block.covariate_values), [tag], years, Jet(ratio))[0].value
    )


def band(
    block: GroupBlock,
    group: int,
    tags: Sequence[str | None],
    years: Array,
    level: float | None,
    covariate_values: Sequence[float | Array],
    since: Array | None = None,
    trail: Trail | None = None,
) -> dict[str | None, Band]:
    """A group's retention with its profile limits, for each of the tags. With no level, the limits are NaN.

    Each of the `covariate_values` is one number, or has one for each time. With `since`, it is the retention
    of the tags that were still on at each of those times, where 0 stands for just before release. `trail`
    is as in `intervals`.
    """
    solution, model, count = block.solution, block.solution.model, len(years) * len(tags)

    def function(slots: list[Jet], which: Array) -> Jet:
        tag, time = np.divmod(which, len(years))
        inputs = model.inputs_for(
            slots, [x[time, None] if isinstance(x, np.ndarray) else x for x in covariate_values]
        )
        loss = picked(losses(model, inputs, tags, years[time, None]), tag)
        if since is None:
            return loss
        # Were both at their cap, a tag that is long gone would seem to hold.
        earlier = picked(losses(model, inputs, tags, since[time, None]), tag).at_most(MOST_LOSS / 2)
        return loss - earlier * (since[time, None] > 0)

    wanted = of_slots(model, function, np.full(count, group), np.zeros(count), np.full(count, _ALL_LOST))
    limits = intervals(solution, wanted, solution.critical_value(level) if level else None, trail=trail)
    best, low, high = np.exp(-np.array([limits.estimate, limits.high, limits.low])).reshape(3, len(tags), -1)
    # With no immediate loss, retention at release is 1 whatever the parameters, and has no profile.
    is_fixed = (years == 0) & (not model.curve.has(IMMEDIATE) and JOINT_IMMEDIATE not in model.joint)
    low, high = np.where(is_fixed, best, np.minimum(low, best)), np.maximum(high, best)
    return {tag: Band(years, best[i], low[i], high[i]) for i, tag in enumerate(tags)}


def bands(
    block: GroupBlock, group: int, years: Array, level: float | None, *, either: bool = True
) -> dict[str | None, Band]:
    """The band of each tag that can be lost, and with `either` that of at least one of the two."""
    model = block.solution.model
    either = either and "both" in block.rows.outcomes
    if either and (model.tags == "different" or model.joint):
        return band(block, group, [*model.losable_tags, EITHER], years, level, block.covariate_values)
    result = band(block, group, model.losable_tags, years, level, block.covariate_values)
    if either and model.tags == "identical":
        one = result[None]
        result[EITHER] = Band(years, *(q * (2 - q) for q in (one.kept, one.low, one.high)))
    elif either:  # the permanent mark stays
        result[EITHER] = Band(years, *np.ones((3, len(years))))
    return result


def ratio_band(block: GroupBlock, group: int, years: float, level: float) -> Band:
    """ln[(1 − Qa) / (1 − Qb)] at one time, with its profile limits, in the place of a retention."""
    solution, model, times = block.solution, block.solution.model, np.array([years])

    def function(slots: list[Jet], _: Array) -> Jet:
        inputs = model.inputs_for(slots, block.covariate_values)
        first, second = (1 + _LEAST_LOST - (-loss).exp() for loss in losses(model, inputs, "ab", times[None]))
        return first.log() - second.log()

    reach = np.array([-np.log(_LEAST_LOST)])
    wanted = of_slots(model, function, np.array([group]), -reach, reach)
    limits = intervals(solution, wanted, solution.critical_value(level))
    return Band(times, limits.estimate, limits.low, limits.high)


def yearly_bands(block: GroupBlock, group: int, years: Array, level: float | None) -> dict[str | None, Band]:
    """R(y) / R(y − 1) for each of these years, with R(0) = 1: of each tag, and of at least one of two."""
    model = block.solution.model
    has_pairs = "both" in block.rows.outcomes and model.tags not in PERMANENT
    tags = [*model.losable_tags, *([EITHER] if has_pairs else [])]
    return band(block, group, tags, years, level, block.covariate_values, since=years - 1)
