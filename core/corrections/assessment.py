"""Text that pastes into the files of stock assessment programs.

Each format follows the program's source, which is named. No text of the user's goes into it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common import Refusal
from ..likelihood.fit.retention import EITHER, kept
from ..likelihood.model.curves import IMMEDIATE, RATE
from ..likelihood.result import LikelihoodResult
from ..settings import Settings
from ..table.returns import LONGEST_YEARS
from .corrected_returns import require_steady

_LOGIT_BOUND = 10.0


class SteadyLoss(NamedTuple):
    immediate: float
    rate: float


def steady_loss(result: LikelihoodResult, group: str | None, tag: str | None) -> SteadyLoss:
    """The immediate loss (a share) and the rate (per year) of a curve with a constant rate.

    A part that the curve does not have is 0.
    """
    has = [estimate.parameter for estimate in result.estimates]
    immediate, rate = (
        result.get(name, group=group, tag=tag).estimate if name in has else 0.0
        for name in (IMMEDIATE.name, RATE.name)
    )
    if immediate is None or rate is None:
        raise Refusal("These data do not determine the immediate loss and the rate. See the fit's checklist.")
    return SteadyLoss(immediate, rate)


@dataclass(frozen=True)
class Synthesis:
    """Lines for Stock Synthesis's control file. `initial` is logit(k), and `chronic` is logit(L).

    SS_readcontrol_330.tpl reads 14 numbers a line, with all the initial losses first.
    """

    initial: float
    chronic: float
    tag_groups: int
    years_per_year: int  # the model's years in a calendar year

    @property
    def is_clipped(self) -> bool:
        return max(abs(self.initial), abs(self.chronic)) >= _LOGIT_BOUND

    @property
    def text(self) -> str:
        model_year = (
            f"1/{self.years_per_year} of a calendar year" if self.years_per_year > 1 else "a calendar year"
        )
        lines = [
            f"# With TG_custom 1, these are its first lines. A model year is {model_year}.",
            "# LO HI INIT PRIOR PR_SD PR_type PHASE, and seven unused",
        ]
        for name, value in (("init", self.initial), ("chronic", self.chronic)):
            numbers = f"-10 10 {value:.4f} {value:.4f} 1 0 -4 0 0 0 0 0 0 0"
            lines += [f"{numbers} # TG_loss_{name}_{group}" for group in range(1, self.tag_groups + 1)]
        return "\n".join(lines)


def stock_synthesis(
    result: LikelihoodResult, group: str | None, tag: str | None, settings: Settings
) -> Synthesis:
    require_steady(result.fit.model.curve, "Stock Synthesis")
    immediate, rate = steady_loss(result, group, tag)
    years_per_year = 1 if settings.seasons else settings.time_steps
    if rate / years_per_year >= 1:
        raise Refusal(
            "Stock Synthesis cannot hold a shedding rate of 1 per year or more, and in the model's years "
            f"this one is {rate / years_per_year:.2f}. Correct the returns before they go into the model."
        )
    initial, chronic = np.clip(special.logit([immediate, rate / years_per_year]), -_LOGIT_BOUND, _LOGIT_BOUND)
    return Synthesis(float(initial), float(chronic), settings.tag_groups, years_per_year)


@dataclass(frozen=True)
class Multifan:
    """The line for MULTIFAN-CL's .ini file: a rate per time step for each release group.

    tag3.cpp adds that rate to the mortality.
    """

    rate: float
    tag_groups: int

    @property
    def text(self) -> str:
        return "# tag shed rate\n" + " ".join([f"{self.rate:.6f}"] * self.tag_groups)


def multifan(result: LikelihoodResult, group: str | None, tag: str | None, settings: Settings) -> Multifan:
    require_steady(result.fit.model.curve, "MULTIFAN-CL")
    return Multifan(steady_loss(result, group, tag).rate / settings.time_steps, settings.tag_groups)


@dataclass(frozen=True)
class Casal:
    """A Casal2 process for each tag group, with rates per year.

    It follows TagLoss.cpp and TagLossEmpirical.cpp, where years at liberty count from the process's `year`.
    """

    rates: list[float]  # one for good, or one for each year at liberty of the first tag group, from 0
    is_steady: bool
    kept_at_release: float
    label: str
    settings: Settings

    @property
    def text(self) -> str:
        lines = [
            f"# Multiply the numbers released by {self.kept_at_release:.4f}, for the immediate loss.",
            "# Put in your categories. List each process in every time step, next to the other mortality.",
        ]
        first = self.settings.first_release
        return "\n".join(
            lines + [self._process(year) for year in range(first, first + self.settings.tag_groups)]
        )

    def _process(self, year: int) -> str:
        steps, last = self.settings.time_steps, self.settings.final_year
        rates = self.rates[: last - year + 1] if last else self.rates
        shares = [round(1 / steps, 12)] * (steps - 1)
        shares.append(1 - sum(shares))  # Casal2 checks that they add up to 1
        lines = [
            "",
            f"@process {self.label}_{year}",
            "type tag_loss" if self.is_steady else "type tag_loss_empirical",
            f"categories tagged_{year}",
            "tag_loss_rate " + " ".join(f"{rate:.6f}" for rate in rates),
            "time_step_proportions " + " ".join(f"{share:.12g}" for share in shares),
            "selectivities [type=constant; c=1]",
            f"year {year}",
        ]
        if self.is_steady:
            lines.append("tag_loss_type single")
        else:
            lines.append("years_at_liberty " + " ".join(map(str, range(len(rates)))))
        return "\n".join(lines)


def years_listed(settings: Settings) -> int:
    """The years at liberty of the first tag group. Casal2 refuses more than its model has."""
    if settings.final_year:
        return min(settings.final_year - settings.first_release + 1, LONGEST_YEARS)
    return settings.horizon


def casal2(result: LikelihoodResult, group: str | None, tag: str | None, settings: Settings) -> Casal:
    """`tag` is EITHER for double-tagged fish. Casal2's own option for those ignores the immediate loss."""
    last_release = settings.first_release + settings.tag_groups - 1
    if settings.final_year and last_release > settings.final_year:
        raise Refusal(
            f"The last tag group is released in {last_release}, after the model's last year, "
            f"{settings.final_year}. Casal2 refuses that. Check the first release year and the tag groups."
        )
    label = "tag_loss_double" if tag == EITHER else "_".join(filter(None, ["tag_loss", tag]))
    if result.fit.model.curve.has_constant_rate and tag != EITHER:
        immediate, rate = steady_loss(result, group, tag)
        return Casal([rate], True, 1 - immediate, label, settings)
    block, place = result.fit.find(group)
    block.require_determined(place)
    retention = kept(block, place, tag, np.arange(years_listed(settings) + 1.0))
    rates = np.maximum(-np.diff(np.log(retention)), 0)
    return Casal(rates.tolist(), False, float(retention[0]), label, settings)
