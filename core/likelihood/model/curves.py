"""The retention curves: Q(t), the chance that a tag is still on t years after release.

Each is Q(t) = exp(−immediate − H(t)), where immediate = −ln(1 − k) and H is the cumulative hazard. A curve is
declared here and nowhere else. The settings list the curves, so this file loads no numerical library.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from ...terms import Term

if TYPE_CHECKING:
    from ...common import Array
    from ..numerics.jets import Jet

CurveName = Literal["immediate", "constant", "immediate-constant", "weibull", "rising", "slowing", "plateau"]
Values = Mapping[str, "Jet"]  # a tag's parameters, by name


@dataclass(frozen=True)
class Parameter:
    """One parameter of the model, with its bounds and the values that the search starts from.

    With `per` None, `starts` are plain values. Otherwise each is a multiple of the data's crude loss, divided
    by their typical time to the power `per`: 0 for a loss, and 1 for a rate per year.
    """

    name: str
    term: Term
    low: float
    high: float
    starts: tuple[float, ...]
    per: int | None = None
    is_unbounded: bool = True  # `high` only guards the arithmetic: to reach it is to have no finite value
    is_on_log_scale: bool = False  # fitted as ln hazard(typical time), so `low` stands for a rate of 0
    is_of_all_tags: bool = False  # fitted as L·(1 − π), where L is the rate of the tags that can be shed


IMMEDIATE = Parameter(
    "immediate_loss",
    Term(
        "Immediate loss",
        "The share of tags lost or unreported whatever the time at liberty (k, or Type I).",
        share=True,
        symbol="immediate loss k",
    ),
    low=0,
    high=30,
    starts=(0.5, 0.02, 1, 0.02),
    per=0,
)
RATE = Parameter(
    "shedding_rate",
    Term(
        "Shedding rate",
        "The instantaneous rate of loss, on the scale of mortality rates (L, or Type II).",
        unit="per year",
        symbol="instantaneous rate L",
    ),
    low=0,
    high=1e6,
    starts=(0.5, 1, 0.02, 8),
    per=1,
)
_SHAPE = Parameter(
    "shape",
    Term("Shape", "Above 1, shedding speeds up with time; below 1, it slows down (c).", symbol="shape c"),
    low=0.05,
    high=20,
    starts=(1, 0.2, 4, 15),
    is_unbounded=False,
)
_INCREASE = Parameter(
    "rate_increase",
    Term(
        "Rate increase",
        "How much the shedding rate grows each year (b).",
        unit="per year²",
        symbol="yearly increase of the rate b",
    ),
    low=0,
    high=1e12,
    starts=(0.01, 1),
    per=2,
)
_VARIATION = Parameter(
    "rate_variation",
    Term(
        "Rate variation",
        "How much rates differ between tags: variance over squared mean (v).",
        symbol="variation between tags v",
    ),
    low=0,
    high=100,
    starts=(0.1, 3, 40),
    is_unbounded=False,
)
_NEVER_SHED = Parameter(
    "never_shed",
    Term(
        "Never shed",
        "The share of tags that hold for good, of those not lost at once (π).",
        share=True,
        symbol="share π of tags that are never shed",
    ),
    low=0,
    high=0.9999,
    starts=(0.05, 0.5, 0.9, 0.98),
    is_unbounded=False,
)


@dataclass(frozen=True)
class Curve:
    """`title`, `formula` and `meaning` are shown to users. `hazard` computes H(t)."""

    title: str
    formula: str
    meaning: str
    parameters: tuple[Parameter, ...]
    # Takes the parameters, the times in years and the data's typical time. None if H is always 0.
    hazard: Callable[[Values, Array, float], Jet] | None

    @property
    def has_constant_rate(self) -> bool:
        """Whether the rate is the same at all times."""
        return not self.shape

    @property
    def shape(self) -> tuple[Parameter, ...]:
        """The parameters besides the immediate loss and the rate."""
        return tuple(
            parameter for parameter in self.parameters if parameter.name not in (IMMEDIATE.name, RATE.name)
        )

    def has(self, parameter: Parameter) -> bool:
        return any(other.name == parameter.name for other in self.parameters)


def _constant(values: Values, years: Array, typical_years: float) -> Jet:
    """H(t) = L·t, with L per year.

    >>> _constant({"shedding_rate": 0.25}, 2.0, 1.0)
    0.5
    """
    return values["shedding_rate"] * years


def _weibull(values: Values, years: Array, typical_years: float) -> Jet:
    """H(t) = (L·t)^c. The parameter that is fitted in place of L is ln H at the typical time."""
    # On the log scale the rate and the shape trade off along a straight line, which Newton's method follows.
    log_hazard = values["shedding_rate"] + values["shape"].times_log(years / typical_years)
    return log_hazard.at_most(10).exp() * (years > 0)


def _rising(values: Values, years: Array, typical_years: float) -> Jet:
    """H(t) = L·t + b·t²/2, so the rate is L + b·t."""
    return values["shedding_rate"] * years + values["rate_increase"] * (years**2 / 2)


def _slowing(values: Values, years: Array, typical_years: float) -> Jet:
    """H(t) = ln(1 + v·L·t) / v, which tends to L·t as v goes to 0."""
    steady = values["shedding_rate"] * years
    return steady * (values["rate_variation"] * steady).log1p_ratio()


def _plateau(values: Values, years: Array, typical_years: float) -> Jet:
    """H(t) = −ln[π + (1 − π)·exp(−L·t)], after Fabrizio and others (1996).

    The parameter that is fitted in place of L is the rate at release, L·(1 − π). The data fix that far
    better than either factor, so Newton's method need not follow a curved ridge.
    """
    held = (-(plateau_rate(values) * years).at_most(200)).exp()
    return -(held + values["never_shed"] * (1 - held)).log()


def plateau_rate(values: Values) -> Jet:
    """L of the plateau curve, from the parameters that are fitted."""
    return values["shedding_rate"] * (1 - values["never_shed"]).inverse()


def log_rate(values: Values, typical_years: float) -> Jet:
    """ln L of the Weibull curve, from the parameters that are fitted."""
    return values["shedding_rate"] * values["shape"].inverse() - math.log(typical_years)


CURVES: dict[CurveName, Curve] = {
    "immediate": Curve("Immediate loss only", "1 − k", "Tags are lost at once or never.", (IMMEDIATE,), None),
    "constant": Curve(
        "No immediate loss",
        "exp(−Lt)",
        "Tags are shed at a steady rate, and none at once.",
        (RATE,),
        _constant,
    ),
    "immediate-constant": Curve(
        "Constant rate",
        "(1 − k)·exp(−Lt)",
        "Some tags are lost at once, and the rest at a steady rate.",
        (IMMEDIATE, RATE),
        _constant,
    ),
    "weibull": Curve(
        "Weibull",
        "(1 − k)·exp(−(Lt)^c)",
        "Shedding speeds up (shape above 1) or slows down (below 1).",
        (IMMEDIATE, replace(RATE, low=-300, high=300, per=0, is_on_log_scale=True), _SHAPE),
        _weibull,
    ),
    "rising": Curve(
        "Rising rate",
        "(1 − k)·exp(−Lt − b·t²/2)",
        "Tags wear out, so the rate grows by the same amount each year.",
        (IMMEDIATE, RATE, _INCREASE),
        _rising,
    ),
    "slowing": Curve(
        "Slowing rate",
        "(1 − k)·(1 + vLt)^(−1/v)",
        "Some tags hold better than others, so the rate falls as the weak ones go.",
        (IMMEDIATE, RATE, _VARIATION),
        _slowing,
    ),
    "plateau": Curve(
        "Plateau",
        "(1 − k)·[π + (1 − π)·exp(−Lt)]",
        "Some tags hold for good, and the others are shed at a steady rate (Fabrizio and others, 1996).",
        (IMMEDIATE, replace(RATE, starts=(0.5, 2, 10, 50), is_of_all_tags=True), _NEVER_SHED),
        _plateau,
    ),
}
