"""The share of the releases that was caught, allowing for lost tags, unreported tags and short follow-up.

Had none died, the releases that could be returned at a time t after release number

    E(t) = Σ N·λ·R(t), over the releases that were followed for at least t.

R is Q with one tag, and 1 − (1 − Qa)(1 − Qb) with two. λ is the reporting rate of the tag's reward. A return
at t stands for a share w = 1/E(t) of the releases, and Σw is the share that was caught.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..common import Array
from ..results import Estimate
from ..table.tally import in_years
from .programme import Programme
from .shedding import Quantity, Shedding, WeightedSum

_MOST_CELLS = 300_000  # times by patterns; with more, neighbouring times are merged
_PROFILED_TIMES = 8  # the shedding's limits, as multiples of a sum, hardly change with more
_HOPELESS = 1e12  # a larger share means that no tag is left


class Subset(NamedTuple):
    """Rows of a programme: some releases, all their returns, and those of the returns that a sum counts."""

    releases: Array
    returns: Array
    counted: Array


class Recognisable(NamedTuple):
    """The parts of E(t) at each distinct time of some returns, before any λ."""

    time: Array  # each return's place among the times
    times: Array  # the places of those times in `Exposure.years`
    patterns: Array  # and of these releases' patterns in `Exposure.patterns`
    followed: Array  # Σ N, with axes of kind, time, pattern and reward
    tagged: Array  # Σ N·R, with axes of curve, time and reward


class Exposure:
    """Computes E(t) for any releases of the group that has this shedding."""

    def __init__(self, programme: Programme, shedding: Shedding, offset: float) -> None:
        self.programme, self.shedding = programme, shedding
        of_cohort = shedding.patterns(programme.row)
        self.patterns, self.pattern = np.unique(of_cohort[programme.releases.cohort], return_inverse=True)
        days, time = np.unique(programme.days, return_inverse=True)
        run = runs(len(days), max(_MOST_CELLS // len(self.patterns), 100))
        self.days, self.time = np.bincount(run, days) / np.bincount(run), run[time]
        self.years = in_years(self.days, offset)
        self.retention = shedding.retention(self.years, self.patterns)

    def of(self, rows: Array, returns: Array) -> Recognisable:
        """For these rows of releases, at the times of these rows of returns."""
        releases, followed = self.programme.releases, self.programme.followed[rows]
        times, time = np.unique(self.time[returns], return_inverse=True)
        own, pattern = np.unique(self.pattern[rows], return_inverse=True)
        # A time at liberty that the dates contradict must still have some releases.
        reached = np.searchsorted(np.minimum(self.days[times], followed.max()), followed, side="right")
        # Count the releases by how many of the times they reach, and then sum from the last time back.
        shape = len(times) + 1, len(own), len(self.programme.rewards) + 1
        cell = np.ravel_multi_index((reached, pattern, releases.reward[rows]), shape)
        ending = np.array([np.bincount(cell, kind[rows], math.prod(shape)) for kind in releases.counts])
        at_risk = np.cumsum(ending.reshape(-1, *shape)[:, :0:-1], axis=1)[:, ::-1]
        tagged = np.einsum("ktpr,cktp->ctr", at_risk, self.retention[:, :, times][..., own])
        return Recognisable(time, times, own, at_risk, tagged)

    def at(self, rows: Array, years: float) -> Array:
        """Σ N·R of these releases at one time, for each reward."""
        releases = self.programme.releases
        own, pattern = np.unique(self.patterns[self.pattern[rows]], return_inverse=True)
        kept = np.tensordot(self.shedding.weights, self.shedding.retention(np.array([years]), own), 1)[:, 0]
        tagged = (releases.counts[:, rows] * kept[:, pattern]).sum(axis=0)
        return np.bincount(releases.reward[rows], tagged, len(self.programme.rewards) + 1)


@dataclass(frozen=True, eq=False)
class ReportingRates:
    """λ of each reward, the fully reported first, and the covariance of their logarithms.

    Where they are estimated, `influence` has the d of each return's animal on each logarithm, and `is_capped`
    says which came out over 1. If the rewards differ in their numbers of tags, the estimates also depend on
    the shedding: the logarithms move by each sum in `through_shedding`, times its vector.
    """

    rates: Array
    covariance: Array
    influence: Array | None = None
    is_capped: Array | None = None
    through_shedding: dict[Exposure, list[tuple[Array, WeightedSum]]] = field(default_factory=dict)

    def moves(self, exposure: Exposure, slopes: Array) -> list[WeightedSum]:
        """What a group's shedding adds to a number with these slopes in each ln λ. It is 0 at the fit."""
        return [one.times(float(slopes @ vector)) for vector, one in self.through_shedding.get(exposure, [])]

    @classmethod
    def given(cls, programme: Programme, rate: float = 1.0, error: float = 0.0) -> "ReportingRates":
        """One rate for every tag that is not fully reported."""
        is_other = np.arange(len(programme.rewards) + 1) > 0
        return cls(np.where(is_other, rate, 1.0), np.outer(is_other, is_other) * (error / rate) ** 2)


@dataclass(frozen=True, eq=False)
class Recaptured:
    """Σw over some returns."""

    share: Estimate  # with the limits that the shedding's error gives it
    variance: float  # of its logarithm, from the chance in the counts: Σw²/(Σw)² − 1/N with one reward
    reporting_variance: float = 0.0  # what the error of λ adds to that


def recaptured(
    exposure: Exposure, subsets: Sequence[Subset], reporting: ReportingRates, analysis: Analysis
) -> list[Recaptured]:
    """For each of the `subsets`, which must count a return. `analysis` says which limits are wanted."""
    each = [_recaptured(exposure, subset, reporting) for subset in subsets]
    if not each:
        return []
    multiples, results = np.full((len(each), 2), np.nan), []
    if level := analysis.profile_level:
        multiples = exposure.shedding.limits([quantity for _, quantity in each], level, analysis.progress)
    for (one, _), multiple in zip(each, multiples, strict=True):
        value = one.share.estimate or math.nan
        value = value if value < _HOPELESS else math.nan
        low, high = value * multiple
        results.append(replace(one, share=replace(one.share, estimate=value, low=low, high=high)))
    return results


def _recaptured(exposure: Exposure, subset: Subset, reporting: ReportingRates) -> tuple[Recaptured, Quantity]:
    """Σw and its variances, with no limits yet. docs/methods.md, “Reward tags”, has the formulas."""
    releases, returns = exposure.programme.releases, exposure.programme.returns
    parts, count = exposure.of(subset.releases, subset.counted), returns.total[subset.counted]
    by_time = np.bincount(parts.time, count)
    w = exposure.shedding.weights @ (1 / (parts.tagged @ reporting.rates))
    total = float(by_time @ w)

    # The variance of ln Σw is the sum of squares of each animal's d = w/Σw, about its mean in each reward.
    d, rewards = w[parts.time] / total, len(reporting.rates)
    released = np.bincount(releases.reward[subset.releases], releases.total[subset.releases], rewards)
    mean = np.bincount(returns.reward[subset.counted], count * d, rewards) / np.where(released, released, 1)
    variance = count @ d**2 - released @ mean**2

    # ln Σw falls with each ln λ by a, which is that reward's share of E(t), averaged over the returns.
    reported = np.tensordot(exposure.shedding.weights, parts.tagged, 1) * reporting.rates
    a = (by_time * w / total) @ (reported / reported.sum(axis=1, keepdims=True))
    added = a @ reporting.covariance @ a
    if (influence := reporting.influence) is not None:  # the same animals are behind λ and Σw
        first = subset.returns[exposure.programme.is_first[subset.returns]]
        products = (count * d) @ influence[subset.counted]
        added -= 2 * a @ (products - (returns.total[first] * mean[returns.reward[first]]) @ influence[first])
    share = Estimate(None, None, "exploitation_rate", total)
    sums = [_merged(exposure, parts, by_time, w, reporting.rates), *reporting.moves(exposure, -total * a)]
    return Recaptured(share, max(variance, 0.0), added), Quantity(sums)


def _merged(exposure: Exposure, parts: Recognisable, returns: Array, w: Array, rates: Array) -> WeightedSum:
    """The same sum on a few times, for its profile. A run of times stands at the mean of its weight."""
    released = parts.followed @ rates
    size = released.sum(axis=(0, 2))
    run, weight = runs(len(returns), _PROFILED_TIMES), returns * w
    mean = (run == np.arange(run[-1] + 1)[:, None]) * weight
    mean /= mean.sum(axis=1, keepdims=True)
    shares = np.einsum("mt,ktp->kmp", mean, released / size[:, None])
    years, patterns = mean @ exposure.years[parts.times], exposure.patterns[parts.patterns]
    return WeightedSum(years, np.bincount(run, returns / size), patterns, shares)


def runs(count: int, most: int) -> Array:
    """Numbers `count` things in order, in at most so many runs of equal length."""
    return np.arange(count) * min(most, count) // max(count, 1)
