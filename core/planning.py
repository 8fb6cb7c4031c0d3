"""Planning an experiment with identical tags, from the expected information."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .caching import cached_property
from .common import Array, Refusal
from .distributions import normal_critical_value
from .settings import LossPart

FEWEST_LOST = 20  # returns with one tag; with fewer, the normal approximation fails
_NO_LOSS = 1e-9  # such returns for each fish released; with fewer, the information matrix is singular
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_TARGETS = ("immediate", "rate")


@dataclass(frozen=True)
class Experiment:
    """A planned double-tagging experiment. Its results are for one fish released.

    Counts grow with the releases, and standard errors shrink with their root. `immediate` and `reporting` are
    shares. `rate`, `fishing` and `natural` are instantaneous rates per year. Returns arrive with density
    r·F·exp(−(F + M)t)·(2Q − Q²) for `years`: see “Planning” in docs/methods.md.

    With no shedding, the returns are Baranov's catch, F/Z·(1 − exp(−Z·t)), which here is 0.5·(1 − 1/e):

    >>> round(Experiment(0, 0, fishing=0.5, natural=0.5, reporting=1, years=1).returns, 4)
    0.3161
    """

    immediate: float
    rate: float
    fishing: float
    natural: float
    reporting: float
    years: float

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        """Quadrature nodes in years, the reported catch that each stands for, and −ln Q there."""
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

    @property
    def fewest_fish(self) -> int:
        """The releases below which the standard errors cannot be trusted."""
        return math.ceil(FEWEST_LOST / max(self.lost, _NO_LOSS))

    def se(self, target: LossPart) -> float:
        """The standard error of the immediate loss or of the rate, from the expected information."""
        if self.lost < _NO_LOSS:
            raise Refusal("With no loss expected, no precision can be worked out. Set a small loss or rate.")
        t, caught, loss = self._grid
        kept = np.exp(-loss)
        weight = caught * 2 * kept**2 / ((2 - kept) * -np.expm1(-loss))
        slopes = np.array([np.full(len(t), 1 / (1 - self.immediate)), t])
        return math.sqrt(np.diag(np.linalg.inv((slopes * weight) @ slopes.T))[_TARGETS.index(target)])

    def fish_for_margin(self, target: LossPart, margin: float, level: float) -> int:
        """The fish to double-tag for an interval that reaches `margin` to each side."""
        return math.ceil((normal_critical_value(level) * self.se(target) / margin) ** 2)

    def fish_for_difference(self, target: LossPart, difference: float, level: float, power: float) -> int:
        """The fish to double-tag with each of two types, to detect that one loses `difference` more.

        The test is two-sided at 1 − `level`, and `power` is the chance that it finds the difference.
        """
        worse = replace(self, **{target: getattr(self, target) + difference})
        if worse.immediate >= 1:
            raise Refusal(
                "The second tag's immediate loss would be 100% or more. Choose a smaller difference."
            )
        separation = normal_critical_value(level) + special.ndtri(power)
        return math.ceil((separation / difference) ** 2 * (self.se(target) ** 2 + worse.se(target) ** 2))
