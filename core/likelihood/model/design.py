"""The covariates of a fit, and the label whose levels have a random effect.

They multiply a tag's loss: H(t) = H0(t)·exp(x'β + u). Rows with the same x and the same level share a
pattern.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...common import Array, Refusal, plain, quote, quoted
from ...settings import ActsOn
from ...table.labels import number_of
from ...table.selection import find_label

_FURTHEST = 100  # standard deviations from the centre; a value further out is a slip, and would overflow


@dataclass(frozen=True)
class Factor:
    """A categorical covariate. It has a β for each level but the first, which is the reference."""

    label: str
    levels: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [f"{self.label}={level}" for level in self.levels[1:]]

    def x(self, level: str) -> list[float]:
        if level not in self.levels:
            raise Refusal(
                f"The fit has no {quote(level)} in {quote(self.label)}. Choose from "
                f"{quoted(self.levels, most=12)}."
            )
        return [float(other == level) for other in self.levels[1:]]


@dataclass(frozen=True)
class Trend:
    """A numeric covariate with one β. Its x is in standard deviations, which keeps the search well scaled."""

    label: str
    centre: float
    scale: float
    low: float
    high: float

    @property
    def names(self) -> list[str]:
        return [self.label]

    @property
    def step(self) -> float:
        """A power of ten near the spread of the values, for which the loss ratio is quoted."""
        return 10.0 ** round(math.log10(self.scale / 1.5))

    def holds(self, text: str) -> bool:
        return self.low <= (number_of(text) or 0.0) <= self.high

    def x(self, text: str) -> list[float]:
        number = number_of(text)
        if number is None or abs(number - self.centre) > _FURTHEST * self.scale:
            raise Refusal(
                f"The trend with {quote(self.label)} cannot be read at {quote(text)}. Give a number near "
                f"those of the returns, {plain(self.low)} to {plain(self.high)}."
            )
        return [(number - self.centre) / self.scale]


Covariate = Factor | Trend


@dataclass(frozen=True, eq=False)
class Design:
    """The design matrix, stored by pattern.

    `ratio` and `x` have a row for each covariate and a column for each pattern. `ratio` says which β applies,
    and `x` what it is multiplied by.
    """

    covariates: tuple[Covariate, ...] = ()
    acts_on: ActsOn = "all"
    vary: str | None = None
    levels: tuple[str, ...] = ()  # of `vary`
    pattern: Array | None = None  # of each row of the returns table
    is_usable: Array | None = None  # likewise: whether it has a number for every trend
    ratio: Array = field(default_factory=lambda: np.zeros((0, 1), dtype=np.intp))
    x: Array = field(default_factory=lambda: np.zeros((0, 1)))
    level: Array = field(default_factory=lambda: np.zeros(1, dtype=np.intp))  # −1 if not in the fit

    def __bool__(self) -> bool:
        return bool(self.covariates or self.vary)

    @property
    def names(self) -> list[str]:
        """The name of each loss ratio, in the order of the β."""
        return [name for covariate in self.covariates for name in covariate.names]

    @property
    def size(self) -> int:
        return sum(len(covariate.names) for covariate in self.covariates)

    def ratios_of(self, covariate: Covariate) -> slice:
        """Where a covariate's β stand among them all."""
        first = sum(len(earlier.names) for earlier in self.covariates[: self.covariates.index(covariate)])
        return slice(first, first + len(covariate.names))

    def patterns(self, rows: Array) -> Array:
        return np.zeros(len(rows), dtype=np.intp) if self.pattern is None else self.pattern[rows]

    def has_levels(self, covariate_values: tuple[float, ...]) -> Array:
        """Which patterns have the same level of every factor as these covariate values."""
        x, is_alike = np.array(covariate_values or [0.0] * self.size), np.ones(len(self.level), dtype=bool)
        for place, covariate in enumerate(self.covariates):
            if isinstance(covariate, Factor):
                is_reference = not x[self.ratios_of(covariate)].any()
                is_alike &= np.where(self.x[place] > 0, x[self.ratio[place]] > 0, is_reference)
        return is_alike

    def chosen(self, values: Mapping[str, str]) -> dict[Covariate, str]:
        """The user's values, keyed by covariate and not by a label's name."""
        covariates = {covariate.label: covariate for covariate in self.covariates}
        for label in values:
            if label.casefold() not in map(str.casefold, covariates):
                raise Refusal(
                    f"The fit does not depend on {quote(label)}, so no value of it can be chosen. "
                    "Adjust for it, or give it a trend."
                )
        return {covariates[find_label(list(covariates), label)]: value for label, value in values.items()}

    def covariate_values(self, values: Mapping[str, str]) -> tuple[float, ...]:
        """The vector x for these levels and numbers. Other covariates stand at their reference.

        It is empty if they all do.
        """
        x = np.zeros(self.size)
        for covariate, value in self.chosen(values).items():
            x[self.ratios_of(covariate)] = covariate.x(value)
        return tuple(x.tolist()) if x.any() else ()


NO_LABELS = Design()
