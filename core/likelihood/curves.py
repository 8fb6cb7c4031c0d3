"""The retention curves, as Q(t) = exp(−immediate − hazard(t)) with immediate = −ln(1 − k)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from .jets import Jet

Values = Mapping[str, Jet]


@dataclass(frozen=True)
class Parameter:
    """`starts` are in units of the data's crude loss per (typical time)^`per`; of 1 if `per` is None."""

    name: str
    low: float
    high: float
    starts: tuple[float, ...]
    per: int | None = None
    endless: bool = True  # `high` only guards the arithmetic: to reach it is to have no finite value
    logged: bool = False  # fitted as ln hazard(typical time), so `low` stands for a rate of 0


IMMEDIATE = Parameter("immediate_loss", 0, 30, (0.5, 0.02, 1, 0.02), per=0)
RATE = Parameter("shedding_rate", 0, 1e6, (0.5, 1, 0.02, 8), per=1)
SHAPE = Parameter("shape", 0.05, 20, (1, 0.2, 4, 15), endless=False)
INCREASE = Parameter("rate_increase", 0, 1e12, (0.01, 1), per=2)
VARIATION = Parameter("rate_variation", 0, 100, (0.1, 3, 40), endless=False)
DEPENDENCY = Parameter("dependency", 0, 0.999, (0.05,), endless=False)


@dataclass(frozen=True)
class Curve:
    title: str
    formula: str
    meaning: str
    parameters: tuple[Parameter, ...]
    hazard: Callable[[Values, Array, float], Jet]  # of the parameters, years, and the data's typical time

    @property
    def steady(self) -> bool:
        """Whether the rate is the same at all times."""
        return all(parameter in (IMMEDIATE, RATE) for parameter in self.parameters)


def _none(values: Values, years: Array, typical: float) -> Jet:
    return Jet(0.0 * years)


def _constant(values: Values, years: Array, typical: float) -> Jet:
    return values["shedding_rate"] * years


def _weibull(values: Values, years: Array, typical: float) -> Jet:
    # On the log scale the rate and the shape trade off along a straight line, which Newton's method follows.
    logs = np.log(np.where(years > 0, years / typical, 1.0))
    return (values["shedding_rate"] + values["shape"] * logs).at_most(10).exp() * (years > 0)


def _rising(values: Values, years: Array, typical: float) -> Jet:
    return values["shedding_rate"] * years + values["rate_increase"] * (years**2 / 2)


def _slowing(values: Values, years: Array, typical: float) -> Jet:
    steady = values["shedding_rate"] * years
    spread = values["rate_variation"] * steady
    # ln(1 + x) / x, by its series where the closed form loses its digits.
    small = spread.value < 1e-3
    x, s = np.where(small, 1.0, spread.value), np.where(small, spread.value, 0.0)
    value = np.log1p(x) / x
    slope = (1 / (1 + x) - value) / x
    bend = (-1 / (1 + x) ** 2 - 2 * slope) / x
    return steady * spread.through(
        np.where(small, 1 + s * (-1 / 2 + s * (1 / 3 + s * (-1 / 4 + s / 5))), value),
        np.where(small, -1 / 2 + s * (2 / 3 - s * 3 / 4), slope),
        np.where(small, 2 / 3 - s * 3 / 2, bend),
    )


def log_rate(values: Values, typical: float) -> Jet:
    """ln L of the Weibull curve."""
    return values["shedding_rate"] * values["shape"].inverse() - math.log(typical)


CURVES = {
    "immediate": Curve(
        "Immediate loss only", "1 − k", "Tags are lost at once or never.", (IMMEDIATE,), _none
    ),
    "constant": Curve(
        "Constant rate only", "exp(−Lt)", "Tags are shed at a steady rate.", (RATE,), _constant
    ),
    "immediate-constant": Curve(
        "Immediate loss + constant rate",
        "(1 − k)·exp(−Lt)",
        "Some tags are lost at once, and the rest at a steady rate.",
        (IMMEDIATE, RATE),
        _constant,
    ),
    "weibull": Curve(
        "Weibull",
        "(1 − k)·exp(−(Lt)^c)",
        "Shedding speeds up (shape above 1) or slows down (below 1).",
        (IMMEDIATE, replace(RATE, low=-300, high=300, per=0, logged=True), SHAPE),
        _weibull,
    ),
    "rising": Curve(
        "Rising rate",
        "(1 − k)·exp(−Lt − b·t²/2)",
        "Tags wear out, so the rate grows by the same amount each year.",
        (IMMEDIATE, RATE, INCREASE),
        _rising,
    ),
    "slowing": Curve(
        "Slowing rate",
        "(1 − k)·(1 + vLt)^(−1/v)",
        "Some tags hold better than others, so the rate falls as the weak ones go.",
        (IMMEDIATE, RATE, VARIATION),
        _slowing,
    ),
}
