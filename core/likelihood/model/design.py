"""The labels of a fit: those that multiply the loss, and the one whose levels vary.

A tag's whole loss is H(t) = H0(t)·exp(x'β + u). Rows with the same x and the same level share a pattern.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...common import Array, Refusal, plain, quote, quoted
from ...table.labels import number_of
from ...table.selection import find_label


@dataclass(frozen=True)
class Factor:
    """A label with a β for each level but the first."""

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
    """A numeric label with one β. Its x is in standard deviations, which keeps the search well scaled."""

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
        """A round difference that is usual in the data."""
        return 10.0 ** round(math.log10(self.scale / 1.5))

    def holds(self, text: str) -> bool:
        return self.low <= (number_of(text) or 0.0) <= self.high

    def x(self, text: str) -> list[float]:
        number = number_of(text)
        if number is None or abs(number - self.centre) > 100 * self.scale:
            raise Refusal(
                f"The trend with {quote(self.label)} cannot be read at {quote(text)}. Give a number near "
                f"those of the returns, {plain(self.low)} to {plain(self.high)}."
            )
        return [(number - self.centre) / self.scale]


Covariate = Factor | Trend


@dataclass(frozen=True, eq=False)
class Design:
    """`ratio` and `x` have a row for each effect and a column for each pattern: which β, and its factor."""

    covariates: tuple[Covariate, ...] = ()
    acts_on: str = "all"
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
        """Of the loss ratios."""
        return [name for covariate in self.covariates for name in covariate.names]

    @property
    def size(self) -> int:
        return sum(len(covariate.names) for covariate in self.covariates)

    def ratios_of(self, covariate: Covariate) -> slice:
        first = sum(len(earlier.names) for earlier in self.covariates[: self.covariates.index(covariate)])
        return slice(first, first + len(covariate.names))

    def patterns(self, rows: Array) -> Array:
        return np.zeros(len(rows), dtype=np.intp) if self.pattern is None else self.pattern[rows]

    def has_levels(self, covariate_values: tuple[float, ...]) -> Array:
        """Which patterns have this x in every factor."""
        x, is_alike = np.array(covariate_values or [0.0] * self.size), np.ones(len(self.level), dtype=bool)
        for place, covariate in enumerate(self.covariates):
            if isinstance(covariate, Factor):
                is_reference = not x[self.ratios_of(covariate)].any()
                is_alike &= np.where(self.x[place] > 0, x[self.ratio[place]] > 0, is_reference)
        return is_alike

    def chosen(self, values: Mapping[str, str]) -> dict[Covariate, str]:
        """The effect that each of a user's choices is about."""
        covariates = {covariate.label: covariate for covariate in self.covariates}
        for label in values:
            if label.casefold() not in map(str.casefold, covariates):
                raise Refusal(
                    f"The fit does not depend on {quote(label)}, so no value of it can be chosen. "
                    "Adjust for it, or give it a trend."
                )
        return {covariates[find_label(list(covariates), label)]: value for label, value in values.items()}

    def covariate_values(self, values: Mapping[str, str]) -> tuple[float, ...]:
        """The x of these levels and numbers. Other labels stand at their reference."""
        x = np.zeros(self.size)
        for covariate, value in self.chosen(values).items():
            x[self.ratios_of(covariate)] = covariate.x(value)
        return tuple(x.tolist()) if x.any() else ()


NO_LABELS = Design()
