"""The chance of each outcome, given that a fish came back, and the log-likelihood with its derivatives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from ..common import Array
from ..results import PARAMETERS
from ..table.selection import OTHER
from .cells import Cells
from .curves import IMMEDIATE, RATE, Curve, Parameter, Values
from .jets import Jet, total, variables

Tag = str | None
Slot = tuple[Tag, Parameter]
Derivatives = tuple[Array, Array, Array]
DEPENDENCY = Parameter("dependency", PARAMETERS["dependency"], 0, 0.999, (0.05,), endless=False)
_MOST_LOSS = 300.0  # exp(−2 × this) is still a number
_CHUNK = 30_000  # array elements at a time: what the processor's cache holds


@dataclass(frozen=True, eq=False)
class Model:
    """A slot is one parameter of one tag. `index` gives each group's slots their places in a vector θ.

    Methods take a batch of such vectors, one to a row.
    """

    cells: Cells
    curve: Curve
    tags: str
    typical: float  # years
    dependency: bool = False
    varying: str | None = None  # the parameter that each group has for itself

    @cached_property
    def shed(self) -> tuple[Tag, ...]:
        """The tags that can be lost; None stands for two identical ones."""
        if self.tags == "identical":
            return (None,)
        return ("a", "b") if self.tags == "different" else (OTHER[self.tags[-1]],)

    @cached_property
    def slots(self) -> list[Slot]:
        slots = list(product(self.shed, self.curve.parameters))
        alone = [name[7:] or None for name in self.cells.outcomes if name.startswith("single")]
        return slots + [(tag, DEPENDENCY) for tag in alone if self.dependency]

    @cached_property
    def index(self) -> Array:
        groups = len(self.cells.heads)
        columns, size = [], 0
        for _, parameter in self.slots:
            columns.append(size + np.arange(groups) * (parameter.name == self.varying))
            size = columns[-1][-1] + 1
        return np.array(columns).T

    @property
    def size(self) -> int:
        return int(self.index.max()) + 1

    def spread(self, by_slot: Sequence[float] | Array) -> Array:
        """Vectors θ from values for each slot."""
        slot_of = np.empty(self.size, dtype=np.intp)
        slot_of[self.index] = np.arange(len(self.slots))
        return np.asarray(by_slot, dtype=float)[..., slot_of]

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        return self.spread([p.low for _, p in self.slots]), self.spread([p.high for _, p in self.slots])

    def values(self, slots: Sequence[Jet], tag: Tag) -> Values:
        return {p.name: jet for (own, p), jet in zip(self.slots, slots, strict=True) if own == tag}

    def hazard(self, values: Values, years: Array) -> Jet:
        return self.curve.hazard(values, years, self.typical) if self.curve.hazard else Jet(0.0 * years)

    def loss(self, slots: Sequence[Jet], tag: Tag, years: Array) -> Jet:
        """−ln Q of one tag."""
        values = self.values(slots, tag)
        hazard = self.hazard(values, years)
        return (hazard + values.get(IMMEDIATE.name, 0.0)).at_most(_MOST_LOSS)

    def loss_of_both(self, slots: Sequence[Jet], years: Array) -> Jet:
        """−ln of the chance that a double-tagged fish keeps at least one tag."""
        if self.tags.startswith("permanent"):
            return Jet(0.0 * years)
        kept = [(-self.loss(slots, tag, years)).exp() for tag in self.shed]
        return -(kept[0] + kept[-1] - kept[0] * kept[-1]).log()

    def chances(self, theta: Array, *, derivatives: bool = False) -> list[Jet]:
        """Each outcome's chance in each cell, for one θ."""
        slots = self._slots_by_cell(theta[None])
        weights = self._weights(self._drivers(slots if derivatives else [Jet(jet.value) for jet in slots]))
        scale = total(weights).inverse() if derivatives else Jet(1 / total(weights).value)
        return [weight * scale for weight in weights]

    def probabilities(self, theta: Array) -> Array:
        shape = (1, len(self.cells.years))
        return np.vstack([np.broadcast_to(chance.value, shape) for chance in self.chances(theta)])

    def lone_chance(self, theta: Array, group: int, outcome: str, years: Array) -> Array:
        """The chance of `outcome` and not of both tags, for one group at any times."""
        outcomes = self.cells.outcomes
        blank = np.ones((len(outcomes), len(years)))
        alone = replace(self, cells=Cells(outcomes, np.zeros(len(years), dtype=np.intp), years, blank, blank))
        chances = alone.probabilities(theta[self.index[group]])
        return chances[outcomes.index(outcome)] / (chances[0] + chances[outcomes.index(outcome)])

    def log_likelihood(self, theta: Array, counts: Array | None = None) -> Derivatives:
        """Values, gradients and Hessians. `counts` (outcome, batch, cell) stands in for the data."""
        step = max(_CHUNK // len(self.cells.years), 1)
        parts = [
            self._log_likelihood(
                theta[i : i + step], self.cells.counts if counts is None else counts[:, i : i + step]
            )
            for i in range(0, len(theta), step)
        ]
        value, gradient, hessian = (np.concatenate(part) for part in zip(*parts, strict=True))
        return value, gradient, hessian

    def by_group(self, jet: Jet, batch: int) -> tuple[Array, Array]:
        """The derivatives in θ of a sum over cells."""
        gradient, hessian = np.zeros((batch, self.size)), np.zeros((batch, self.size, self.size))
        shape, index = (batch, len(self.cells.years)), self.index

        def summed(term: Array, *slots: int) -> tuple[Array, list[Array]]:
            shared = all(index[0, slot] == index[-1, slot] for slot in slots)
            heads = self.cells.heads[: 1 if shared else None]
            return np.add.reduceat(np.broadcast_to(term, shape), heads, axis=1), [
                index[: len(heads), s] for s in slots
            ]

        for slot, term in jet.first.items():
            sums, (i,) = summed(term, slot)
            gradient[:, i] = sums
        for pair, term in jet.second.items():
            sums, (i, j) = summed(term, *pair)
            hessian[:, i, j] = hessian[:, j, i] = sums
        return gradient, hessian

    def starts(self, *, crossed: bool) -> Array:
        """Points around the data's crude loss. `crossed` pairs each of one tag's with all the other's."""
        own = [self._starts(tag) for tag in self.shed]
        pairs = product(*own) if crossed else zip(*own, strict=True)
        rows = [[value for part in pair for value in part] for pair in pairs]
        return self.spread(
            np.array([row + [*DEPENDENCY.starts] * (len(self.slots) - len(row)) for row in rows])
        )

    def _starts(self, tag: Tag) -> list[list[float]]:
        counts = dict(zip(self.cells.outcomes, self.cells.counts.sum(axis=1), strict=True))
        lost = counts[f"only_{OTHER[tag]}"] if tag else counts["one"] / 2
        crude = np.log1p((lost + 0.5) / (counts["both"] + 0.5))

        def value(p: Parameter, factor: float) -> float:
            start = factor if p.per is None else factor * crude / self.typical**p.per
            return float(np.clip(np.log(start) if p.logged else start, p.low, p.high))

        # The immediate loss and the rate share out the crude loss, so their starts go in pairs.
        paired = [p for p in self.curve.parameters if p.name in (IMMEDIATE.name, RATE.name)]
        rest = self.curve.parameters[len(paired) :]
        return [
            [value(p, factor) for p, factor in zip(self.curve.parameters, pair + others, strict=True)]
            for pair in zip(*(p.starts for p in paired), strict=True)
            for others in product(*(p.starts for p in rest))
        ]

    def _slots_by_cell(self, theta: Array) -> list[Jet]:
        return variables(
            theta[:, own[:1] if own[0] == own[-1] else own[self.cells.group]] for own in self.index.T
        )

    def _drivers(self, slots: Sequence[Jet]) -> dict[tuple[str, Tag], Jet]:
        """The few quantities through which the parameters act on a cell."""
        years = self.cells.years
        drivers = {("loss", tag): self.loss(slots, tag, years) for tag in self.shed}
        drivers |= {
            ("missed", tag): jet for (tag, p), jet in zip(self.slots, slots, strict=True) if p is DEPENDENCY
        }
        if len(drivers) > len(self.shed):
            for tag in self.shed:
                drivers["hazard", tag] = self.hazard(self.values(slots, tag), years)
        return drivers

    def _weights(self, drivers: dict[tuple[str, Tag], Jet]) -> list[Jet]:
        def kept(tag: Tag) -> Any:
            return (-drivers["loss", tag]).exp() if tag in self.shed else 1.0

        def gone(name: str, tag: Tag) -> Jet:
            loss = drivers[name, tag]
            left = np.exp(-loss.value)
            return loss.through(-np.expm1(-loss.value), left, -left)

        def left_alone(tag: Tag, other: Tag) -> Jet:
            missed = drivers.get(("missed", tag))
            return (
                gone("loss", other)
                if missed is None
                else gone("loss", other) - missed * gone("hazard", other)
            )

        # With identical tags, every weight's factor Q cancels.
        held: dict[Tag, Any] = {None: 1.0} if self.tags == "identical" else {tag: kept(tag) for tag in "ab"}
        weights: list[Jet] = []
        for outcome, released in zip(self.cells.outcomes, self.cells.released, strict=True):
            kind, _, letter = outcome.partition("_")
            tag = letter or None
            if kind == "both":
                weight = kept(None) if None in held else held["a"] * held["b"]
            elif kind == "single":
                weight = Jet(1.0) * (1 - drivers.get(("missed", tag), 0.0)) * held[tag]
            else:
                weight = left_alone(tag, OTHER[tag]) * held[tag] if tag else left_alone(None, None) * 2.0
            weights.append(weight if (released == 1).all() else weight * released)
        return weights

    def _log_likelihood(self, theta: Array, counts: Array) -> Derivatives:
        with np.errstate(all="ignore"):  # an impossible θ gives −inf, and the search steps back from it
            drivers = self._drivers(self._slots_by_cell(theta))
            # Derivatives in the drivers first: with identical tags there is just one.
            weights = self._weights(
                dict(zip(drivers, variables(d.value for d in drivers.values()), strict=True))
            )
            terms = [
                (weight + (count == 0)).log() * count for weight, count in zip(weights, counts, strict=True)
            ]
            cells = total([*terms, total(weights).log() * -counts.sum(axis=0)]).of(list(drivers.values()))
            return cells.value.sum(axis=1), *self.by_group(cells, len(theta))
