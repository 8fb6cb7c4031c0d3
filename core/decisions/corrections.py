"""Correcting returns and attrition for shedding."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import Array, Refusal
from ..likelihood.curves import Curve
from ..likelihood.fitting import Block
from ..likelihood.jets import Jet
from ..likelihood.profile import Quantities, intervals
from ..likelihood.retention import EITHER, kept, loss
from ..results import Estimate
from ..table.periods import Periods
from ..table.selection import doubles, in_years

_HOPELESS = 1e12


@dataclass(frozen=True, eq=False)
class Corrected:
    """One kind of release. `tag` is the tag that its fish carried, or EITHER for two."""

    tag: str | None
    years: Array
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


def correct(block: Block, group: int, offset: float) -> list[Corrected]:
    """Each return divided by the chance that its fish could still be recognised at its own time."""
    rows = block.tallies[group].by_time
    kinds: dict[str | None, Array] = {EITHER: doubles(rows.counts) + rows.counts["unrecorded"]}
    if block.solution.model.tags == "identical":
        kinds[None] = rows.counts["single"]
    else:
        kinds |= {tag: rows.counts[f"single_{tag}"] for tag in "ab"}
    found = []
    for tag, counts in kinds.items():
        if (held := counts > 0).any():
            years = in_years(rows.days[held], offset)
            found.append(
                Corrected(
                    tag, years, rows.days[held], counts[held], counts[held] / kept(block, group, tag, years)
                )
            )
    return found


def unrecognised(block: Block, group: int, returns: Corrected, level: float) -> Estimate:
    """The expected number of recaptured fish with no tag left. Its interval is that of the fitted curve."""

    def function(slots: list[Jet], which: Array) -> Jet:
        years = np.broadcast_to(returns.years, (len(which), len(returns.years)))
        return ((loss(block, slots, returns.tag, years).exp() - 1.0) * returns.observed).sum()

    found = intervals(
        block.solution, Quantities(function, np.array([group]), np.zeros(1), np.full(1, _HOPELESS)), level
    )
    value, high = (x[0] if x[0] < _HOPELESS else None for x in (found.estimate, found.high))
    return Estimate(block.names[group], returns.tag, "unrecognised", value, None, found.low[0], high)


def require_steady(curve: Curve, purpose: str) -> None:
    if not curve.steady:
        raise Refusal(
            f"{purpose} needs one shedding rate, and the rate of the curve “{curve.title}” "
            "changes with time. "
            "Choose a curve with a constant rate."
        )


def mortality(attrition: float, attrition_se: float, rate: Estimate, level: float) -> Estimate:
    """Attrition less shedding. The two intervals' arms add in squares, so the rate's lopsided one is kept."""
    if rate.estimate is None or rate.low is None:
        raise Refusal("These data give no shedding rate to take from the attrition. See the fit's checklist.")
    own = special.ndtri((1 + level) / 2) * attrition_se
    value = attrition - rate.estimate
    low = None if rate.high is None else value - math.hypot(own, rate.high - rate.estimate)
    se = None if rate.se is None else math.hypot(attrition_se, rate.se)
    return Estimate(
        rate.group, rate.tag, "mortality", value, se, low, value + math.hypot(own, rate.estimate - rate.low)
    )
