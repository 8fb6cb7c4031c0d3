"""The share of the releases that was caught again, allowing for the fish that had lost every tag.

The releases that would still be recognised at time t, had none died, are E(t) = Σ N·R(t), over cohorts and
kinds of release. R is Q with one tag, and 1 − (1 − Qa)(1 − Qb) with two. A return at t stands for a share
w = 1/E(t) of the releases. docs/methods.md, “Using an estimate”, has what follows from Σw.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common import Array
from ..likelihood.fit.retention import WeightedCurve, losses
from ..likelihood.model.outcomes import Tag
from ..likelihood.numerics.jets import Jet, total
from ..results import Estimate
from .totals import Totals, averaged

_MOST_CELLS = 1200  # with more, neighbouring times are merged
_FEWEST_TIMES = 16  # with these, merging moves a result by well under a thousandth


@dataclass(frozen=True, eq=False)
class Marked:
    """Some cohorts of releases, and their returns.

    `released` has each cohort's number, by the tag that its fish carried, or EITHER for two. `row` has one of
    each cohort's rows in the returns table. `returns` are counted at each of the `years`.
    """

    name: str | None
    released: dict[Tag, Array]
    row: Array
    years: Array
    returns: Array

    @property
    def releases(self) -> float:
        return float(sum(numbers.sum() for numbers in self.released.values()))

    @property
    def returned(self) -> float:
        return float(self.returns.sum())


class Recaptured(NamedTuple):
    share: Estimate  # Σw, with the limits that the shedding's error gives it
    variance: float  # of its logarithm, from the chance in the counts: Σw²/(Σw)² − 1/N


def recaptured(curves: Sequence[WeightedCurve], studies: Sequence[Marked], level: float) -> list[Recaptured]:
    """For each of the `studies`, which must have a return. They share one group's curves."""
    cells = _cells(curves[0], studies)
    totals = [_totals(curve, cells) for curve in curves]
    terms = np.array([curve.weight for curve in curves]) @ np.array([of_curve.terms for of_curve in totals])
    by_time = np.add.reduceat(terms, cells.heads)
    study = cells.study[cells.heads]
    with np.errstate(all="ignore"):  # a curve with no tag left gives no number
        squares = (
            np.bincount(study, by_time**2 / cells.returns[cells.heads]) / np.bincount(study, by_time) ** 2
        )
    return [
        Recaptured(
            Estimate(marked.name, None, "exploitation_rate", value, None, low, high),
            max(float(square) - 1 / marked.releases, 0.0),
        )
        for marked, (value, low, high), square in zip(
            studies, averaged(curves, totals, level), squares, strict=True
        )
    ]


class _TimeCells(NamedTuple):
    """A cell for each time of each study, and each pattern of labels among its cohorts."""

    study: Array
    years: Array
    pattern: Array
    returns: Array  # of the cell's time, over all patterns
    released: dict[Tag, Array]
    heads: Array  # where each time's cells start


def _cells(curve: WeightedCurve, studies: Sequence[Marked]) -> _TimeCells:
    design, kinds = curve.block.solution.model.design, list(studies[0].released)
    parts = []
    for place, marked in enumerate(studies):
        patterns, index = np.unique(design.patterns(marked.row), return_inverse=True)
        years, returns = _merged(marked, max(_MOST_CELLS // (len(patterns) * len(studies)), _FEWEST_TIMES))
        time, which = np.divmod(np.arange(len(years) * len(patterns)), len(patterns))
        released = [np.bincount(index, marked.released[kind])[which] for kind in kinds]
        parts.append(
            [np.full(len(time), place), years[time], patterns[which], returns[time], which, *released]
        )
    study, years, pattern, returns, which, *released = map(np.concatenate, zip(*parts, strict=True))
    by_kind = {kind: numbers for kind, numbers in zip(kinds, released, strict=True) if numbers.any()}
    return _TimeCells(study, years, pattern, returns, by_kind, np.flatnonzero(which == 0))


def _merged(marked: Marked, most: int) -> tuple[Array, Array]:
    """At most this many times, and their returns. A run of times stands at the mean of its returns."""
    run = np.arange(len(marked.years)) * min(most, len(marked.years)) // len(marked.years)
    returns = np.bincount(run, marked.returns)
    return np.bincount(run, marked.returns * marked.years) / returns, returns


def _totals(curve: WeightedCurve, cells: _TimeCells) -> Totals:
    model = curve.block.model_at(curve.group, cells.years, cells.pattern)
    sizes = np.diff(cells.heads, append=len(cells.years))

    def formula(inputs: list[Jet], factor: Jet | None) -> Jet:
        lost = losses(model, inputs, list(cells.released), cells.years, factor)
        recognised = [n * np.exp(-loss.value) for n, loss in zip(cells.released.values(), lost, strict=True)]
        expected = np.repeat(np.add.reduceat(sum(recognised), cells.heads, axis=-1), sizes, axis=-1)
        # Each part of E(t) takes its share of the time's returns/E(t), and moves it as 1/R does. The value
        # and the gradient are exact, and the curvature is near enough to steer the search.
        return total(
            (loss - loss.value).exp() * (part / expected * cells.returns / expected)
            for loss, part in zip(lost, recognised, strict=True)
        )

    return Totals(curve.block.solution, model, formula, cells.study)
