"""Planning an experiment with identical tags, from the expected information."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ..common import Array, Refusal

FEWEST_LOST = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_TARGETS = ("immediate", "rate")


@dataclass(frozen=True)
class Experiment:
    """Results are for one fish released: counts grow with the releases, and errors shrink with their root."""

    immediate: float
    rate: float
    fishing: float
    natural: float
    reporting: float
    years: float

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        """Times, the reported catch that each stands for, and −ln Q there."""
        mortality = self.fishing + self.natural
        span = min(self.years, 40 / (mortality + self.rate))
        x = (_NODES + 1) / 2
        # Cubing crowds the nodes near release, where a small immediate loss makes the information steep.
        t, dt = span * x**3, span * 3 * x**2 * _WEIGHTS / 2
        return (
            t,
            self.reporting * self.fishing * np.exp(-mortality * t) * dt,
            self.rate * t - math.log1p(-self.immediate),
        )

    @property
    def returns(self) -> float:
        _, caught, loss = self._grid
        return float(caught @ (np.exp(-loss) * (2 - np.exp(-loss))))

    @property
    def lost(self) -> float:
        """Returns with one tag."""
        _, caught, loss = self._grid
        return float(caught @ (2 * np.exp(-loss) * -np.expm1(-loss)))

    def se(self, target: str) -> float:
        if self.lost < 1e-9:
            raise Refusal("With no loss expected, no precision can be worked out. Set a small loss or rate.")
        t, caught, loss = self._grid
        kept = np.exp(-loss)
        weight = caught * 2 * kept**2 / ((2 - kept) * -np.expm1(-loss))
        slopes = np.array([np.full(len(t), 1 / (1 - self.immediate)), t])
        return math.sqrt(np.diag(np.linalg.inv((slopes * weight) @ slopes.T))[_TARGETS.index(target)])

    def fish_for_margin(self, target: str, margin: float, level: float) -> int:
        return math.ceil((special.ndtri((1 + level) / 2) * self.se(target) / margin) ** 2)

    def fish_for_difference(self, target: str, difference: float, level: float, power: float) -> int:
        """Of each type, when the second loses `difference` more, for a two-sided test."""
        worse = replace(self, **{target: getattr(self, target) + difference})
        if worse.immediate >= 1:
            raise Refusal(
                "The second tag's immediate loss would be 100% or more. Choose a smaller difference."
            )
        reach = special.ndtri((1 + level) / 2) + special.ndtri(power)
        return math.ceil((reach / difference) ** 2 * (self.se(target) ** 2 + worse.se(target) ** 2))
