"""The values that stock assessment programs take."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import Refusal
from ..likelihood.curves import IMMEDIATE, RATE
from ..likelihood.result import Fitted
from ..likelihood.retention import kept
from .corrections import require_steady

_LOGIT_BOUND = 10.0
STOCK_SYNTHESIS_CAVEAT = (
    "Stock Synthesis takes the logit of the instantaneous rate, not of the share lost in a year. Its initial "
    "loss also covers fish killed by tagging, which double tagging does not measure: add that yourself. The "
    "values are for fish with one tag."
)
CASAL2_CAVEAT = (
    "These rates leave out the immediate loss: allow for it in the number released, or in the initial "
    "mortality of the tagging process. They are for fish with one tag. Rates past the last return are "
    "extrapolated."
)


@dataclass(frozen=True)
class Synthesis:
    initial: float
    chronic: float

    @property
    def clipped(self) -> bool:
        return max(abs(self.initial), abs(self.chronic)) >= _LOGIT_BOUND

    @property
    def text(self) -> str:
        return f"{self.initial:.4f}  # TG_loss_init\n{self.chronic:.4f}  # TG_loss_chronic"


@dataclass(frozen=True)
class Casal:
    rates: list[float]  # one, or one for each year at liberty from 0

    @property
    def text(self) -> str:
        rates = "tag_loss_rate " + " ".join(f"{rate:.5f}" for rate in self.rates)
        years = " ".join(map(str, range(len(self.rates))))
        return rates if len(self.rates) == 1 else f"{rates}\nyears_at_liberty {years}"


def steady_loss(result: Fitted, group: str | None, tag: str | None) -> tuple[float, float]:
    """The immediate loss and the rate; 0 for one that the curve does not have."""
    has = [estimate.parameter for estimate in result.estimates]
    immediate, rate = (
        result.get(name, group=group, tag=tag).estimate if name in has else 0.0
        for name in (IMMEDIATE.name, RATE.name)
    )
    if immediate is None or rate is None:
        raise Refusal("These data do not determine the immediate loss and the rate. See the fit's checklist.")
    return immediate, rate


def stock_synthesis(result: Fitted, group: str | None, tag: str | None) -> Synthesis:
    require_steady(result.fit.model.curve, "Stock Synthesis")
    immediate, rate = steady_loss(result, group, tag)
    if rate >= 1:
        raise Refusal(
            f"Stock Synthesis cannot hold a shedding rate of 1 per year or more, and this one is {rate:.2f}. "
            "Correct the returns before they go into the model."
        )
    return Synthesis(*np.clip(special.logit([immediate, rate]), -_LOGIT_BOUND, _LOGIT_BOUND).tolist())


def casal2(result: Fitted, group: str | None, tag: str | None) -> Casal:
    if result.fit.model.curve.steady:
        return Casal([steady_loss(result, group, tag)[1]])
    block, place = result.fit.find(group)
    block.require_known(place)
    years = np.arange(max(math.ceil(block.rows.years.max()), 2) + 1.0)
    return Casal((-np.diff(np.log(kept(block, place, tag, years)))).tolist())
