"""The shedding that a correction uses: the curves of the fit, or numbers from elsewhere.

Both give the retention of each kind of release, and say how far its error could move a sum of returns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..common import Array, Progress, Refusal, no_progress
from ..distributions import normal_critical_value
from ..likelihood.fit.retention import EITHER, WeightedCurve, losses
from ..likelihood.model.outcomes import Tag
from ..likelihood.numerics.jets import Jet, total
from ..retention import has_retention, weighted_curves
from ..settings import TagRelation
from ..table.tally import returned
from .result import Lacking
from .totals import Totals, averaged

_OPTIONS = "--shedding K,L, and --shedding-se K,L"
_CELLS_AT_ONCE = 300  # a profile works on every cell for each limit, so many sums are split into batches
_LEAST_KEPT = 1e-100


class WeightedSum(NamedTuple):
    """Σ returns/E(t) over some times, where E(t) = Σ released·R(t) over kinds of release and patterns.

    A pattern is a combination of the fit's covariates. `released` has axes of kind, time and pattern.
    """

    years: Array
    returns: Array
    patterns: Array
    released: Array

    def times(self, factor: float) -> "WeightedSum":
        return self._replace(returns=self.returns * factor)


class Quantity(NamedTuple):
    """A positive number that depends on the shedding: a constant plus some sums."""

    sums: list[WeightedSum]
    constant: float = 0.0

    @property
    def cells(self) -> int:
        return sum(one.released[0].size for one in self.sums)


@dataclass(frozen=True, eq=False)
class FittedShedding:
    """One group's curves, for these kinds of release."""

    kinds: Sequence[Tag]
    curves: Sequence[WeightedCurve]

    @property
    def weights(self) -> Array:
        return np.array([curve.weight for curve in self.curves])

    def patterns(self, rows: Array) -> Array:
        """Those of these rows of the returns table."""
        return self.curves[0].block.solution.model.design.patterns(rows)

    def retention(self, years: Array, patterns: Array) -> Array:
        """The chance of having a tag, with axes of curve, kind, time and pattern."""
        result = np.empty((len(self.curves), len(self.kinds), len(years) * len(patterns)))
        times, each = np.repeat(years, len(patterns)), np.tile(patterns, len(years))
        for place, curve in enumerate(self.curves):
            solution, model = curve.block.solution, curve.block.model_at(curve.group, times, each)
            inputs = model.by_cell(solution.theta[None], derivatives=False)
            effect = solution.random_effect_of(each)
            with np.errstate(all="ignore"):
                lost = losses(model, inputs, self.kinds, times, effect.exp() if effect else None)
            for kind, loss in enumerate(lost):
                result[place, kind] = np.ravel(np.exp(-loss.value))
        return np.fmax(result, _LEAST_KEPT).reshape(*result.shape[:2], len(years), len(patterns))

    def limits(self, quantities: Sequence[Quantity], level: float, progress: Progress = no_progress) -> Array:
        """Each one's profile limits, as two multiples of its value. NaN is no finite value."""
        batches: dict[int, list[Quantity]] = {}
        for quantity, cells in zip(quantities, accumulate(one.cells for one in quantities), strict=True):
            batches.setdefault(cells // _CELLS_AT_ONCE, []).append(quantity)
        found = []
        for place, batch in enumerate(batches.values()):
            progress((place + 0.5) / len(batches), "Finding the intervals")
            found.append(averaged(self.curves, [self._totals(curve, batch) for curve in self.curves], level))
        numbers = np.vstack(found)
        return numbers[:, 1:] / numbers[:, :1]

    def _totals(self, curve: WeightedCurve, quantities: Sequence[Quantity]) -> Totals:
        """With a cell for each time and pattern of each sum."""
        sums, cells = [one for q in quantities for one in q.sums], [q.cells for q in quantities]
        constants = np.repeat([q.constant / q.cells for q in quantities], cells)
        sizes = np.concatenate([np.full(len(one.years), len(one.patterns)) for one in sums])  # of each time
        years = np.repeat(np.concatenate([one.years for one in sums]), sizes)
        returns = np.repeat(np.concatenate([one.returns for one in sums]), sizes)
        patterns = np.concatenate([np.tile(one.patterns, len(one.years)) for one in sums])
        released = np.hstack([one.released.reshape(len(self.kinds), -1) for one in sums])
        used = [kind for kind, numbers in enumerate(released) if numbers.any()]
        model = curve.block.model_at(curve.group, years, patterns)

        def formula(inputs: list[Jet], factor: Jet | None) -> Jet:
            """With x = −ln R of one part of E, d(returns/E) = returns/E · (the part's share of E) · dx.

            So the value and the gradient are exact. The curvature is near enough to steer the search.
            """
            lost = losses(model, inputs, [self.kinds[kind] for kind in used], years, factor)
            parts = [released[kind] * np.exp(-loss.value) for kind, loss in zip(used, lost, strict=True)]
            whole = np.repeat(np.add.reduceat(sum(parts), np.cumsum(sizes) - sizes, axis=-1), sizes, axis=-1)
            terms = (
                (loss - loss.value).exp() * (part / whole * returns / whole)
                for loss, part in zip(lost, parts, strict=True)
            )
            return total(terms) + constants

        return Totals(curve.block.solution, model, formula, np.repeat(np.arange(len(quantities)), cells))


@dataclass(frozen=True, eq=False)
class TypedShedding:
    """Q = (1 − k)·exp(−Lt), with independent `errors` of k and L. Its methods are `FittedShedding`'s."""

    kinds: Sequence[Tag]
    values: tuple[float, float]
    errors: tuple[float, float]

    @property
    def weights(self) -> Array:
        return np.ones(1)

    def patterns(self, rows: Array) -> Array:
        return np.zeros(len(rows), dtype=int)

    def retention(self, years: Array, patterns: Array) -> Array:
        return self._retention(np.array([self.values]), years)[..., None]

    def limits(self, quantities: Sequence[Quantity], level: float, progress: Progress = no_progress) -> Array:
        """k and L each go to their own limits, and the logarithms of the two moves add in squares."""
        moves = normal_critical_value(level) * np.diag(self.errors)
        tried = np.clip(self.values + np.vstack([[0, 0], -moves, moves]), 0, [0.999, np.inf])
        limits = []
        for sums, constant in quantities:
            values = np.full(len(tried), constant)
            for one in sums:
                values += one.returns @ (
                    1 / np.einsum("ikt,kt->ti", self._retention(tried, one.years), one.released[..., 0])
                )
            centre, *others = np.log(np.fmax(values, _LEAST_KEPT))
            down, up = np.hypot(*(np.reshape(others, (2, 2)) - centre).T)
            limits.append(np.exp([-down, up]))
        return np.array(limits)

    def _retention(self, pairs: Array, years: Array) -> Array:
        """With axes of the pair of k and L, kind and time."""
        one = np.fmax((1 - pairs[:, :1]) * np.exp(-pairs[:, 1:] * years), _LEAST_KEPT)
        return np.stack([one * (2 - one) if kind == EITHER else one for kind in self.kinds], axis=1)


Shedding = FittedShedding | TypedShedding


def tag_relation(analysis: Analysis) -> TagRelation:
    """How the two tags relate in the shedding that is used. Raises Refusal where there is none."""
    if analysis.settings.shedding:
        return "identical"
    if analysis.dataset.returns.has_single_tags_only:
        text = "Every animal here had one tag, so the shedding must come from another study."
        raise Lacking(text, _OPTIONS, "Please enter it.")
    try:
        return analysis.fit().model.tags
    except Refusal as why:
        if not (analysis.settings.where and not analysis.selection.whole.totals["both"]):
            raise
        raise Refusal(
            f"{why} A filter also narrows the shedding fit. To share the shedding of all the fish, remove "
            "the filter and ask for a rate per value of its column."
        ) from None


def shedding_of(analysis: Analysis, name: str | None, kinds: Sequence[Tag]) -> Shedding:
    """That of the group with this name, to be read at the times of its returns and no others.

    Returns of one time determine no curve of two parameters, but every curve gives the same retention then.
    """
    settings = analysis.settings
    if settings.shedding:
        if settings.shedding[1] and not analysis.has_times:
            raise Refusal(
                "These data have no times at liberty, so a shedding rate per year cannot be applied. Give "
                "the whole loss as the immediate loss, and a rate of 0."
            )
        return TypedShedding(kinds, settings.shedding, settings.shedding_se)
    times = analysis.selection.whole.by_time
    if len(np.unique(times.days[returned(times.counts) > 0])) == 1 and not has_retention(analysis, name):
        analysis = analysis.with_settings(curve="immediate")
    return FittedShedding(kinds, weighted_curves(analysis, name))
