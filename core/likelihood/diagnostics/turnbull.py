"""Turnbull's (1976) nonparametric estimate of retention, from interval-censored losses."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ...caching import cached_property
from ...common import Array
from ...table.tally import OTHER, CheckIntervals

_FEWEST_TAGS = 15  # the estimate is erratic where fewer are followed
_MOST_STEPS, _MOST_TRIES = 500, 12  # of one fit, and of the fits for one limit
_CLOSE = 0.1  # a trial this near the cut-off, as a share of the drop, gives the limit closely


class Points(NamedTuple):
    days: Array
    kept: Array
    low: Array
    high: Array
    at_risk: Array  # the tags being followed then


@dataclass(frozen=True, eq=False)
class _TagIntervals:
    """Tags between the days of checks. The unknowns are the hazards, one for the step up to each day."""

    kept: Array  # at each step, the tags that are known to have outlasted it
    lost: Array  # the tags lost in each interval
    start: Array  # an interval's steps are start:stop
    stop: Array

    @cached_property
    def at_risk(self) -> Array:
        return self.kept + _covering(self.start, self.stop, self.lost, len(self.kept))

    def summed(self, hazard: Array) -> Array:
        """Over each interval with a loss."""
        running = np.append(0, np.cumsum(hazard))
        return running[self.stop] - running[self.start]

    def log_likelihood(self, hazard: Array) -> float:
        return float(special.xlogy(self.lost, -np.expm1(-self.summed(hazard))).sum() - self.kept @ hazard)

    def with_more(self, tags: float, step: int, *, lost: bool) -> "_TagIntervals":
        """As if more tags had been released, and checked just once, after this step."""
        if not lost:
            return replace(self, kept=self.kept + tags * (np.arange(len(self.kept)) <= step))
        return _TagIntervals(
            self.kept, np.append(self.lost, tags), np.append(self.start, 0), np.append(self.stop, step + 1)
        )


def turnbull(rows: CheckIntervals, tag: str | None, *, level: float, most: int) -> Points:
    """One tag's retention with no curve assumed, with likelihood-ratio limits at `level`.

    The estimate says nothing between two checks, so it is given only on days of checks, and on at most `most`
    of them.
    """
    kept, lost = _tags_followed(rows, tag)
    is_used = kept + lost > 0
    if not is_used.any():
        return Points(*np.zeros((5, 0)))
    rows, kept, lost = rows.take(is_used), kept[is_used], lost[is_used]
    days, last = np.unique(rows.days, return_inverse=True)
    start, stop = np.searchsorted(days, np.nan_to_num(rows.since, nan=-1), "right"), last + 1
    some = lost > 0
    tags = _TagIntervals(_covering(start, stop, kept, len(days)), lost[some], start[some], stop[some])
    hazard = _likeliest(tags, np.full(len(days), 0.5 / len(days)), tolerance=1e-8)

    drop = special.chdtri(1, 1 - level) / 2
    if tag is None:
        drop *= _pairing(rows.take(some), lost[some], np.exp(-tags.summed(hazard)))
    shown = _spread(days, tags.at_risk, most)
    low = [1 - _most_share(tags, hazard, step, drop, lost=True) for step in shown]
    high = [_most_share(tags, hazard, step, drop, lost=False) for step in shown]
    retention = np.exp(-np.cumsum(hazard))
    return Points(days[shown], retention[shown], np.array(low), np.array(high), tags.at_risk[shown])


def _tags_followed(rows: CheckIntervals, tag: str | None) -> tuple[Array, Array]:
    """Tags kept and lost in each row. Unless the animal is known, a tag counts only if the other stayed."""
    counts, known = rows.counts, rows.is_known
    if tag is None:
        one = _lost_one_of_two(rows)
        held = counts["one_to_one"] + counts["a_to_a"] + counts["b_to_b"]
        gone = counts["one_to_none"] + counts["a_to_none"] + counts["b_to_none"]
        return 2 * counts["both_to_both"] + (one + held) * known, one + 2 * counts["both_to_none"] + gone
    kept = counts["both_to_both"] + (counts[f"both_to_{tag}"] + counts[f"{tag}_to_{tag}"]) * known
    lost = counts[f"both_to_{OTHER[tag]}"] + counts["both_to_one"] + counts["both_to_none"]
    return kept, lost + counts[f"{tag}_to_none"]


def _lost_one_of_two(rows: CheckIntervals) -> Array:
    return rows.counts["both_to_one"] + rows.counts["both_to_a"] + rows.counts["both_to_b"]


def _pairing(rows: CheckIntervals, lost: Array, r: Array) -> float:
    """The design effect of two identical tags on one animal, which are not two independent trials.

    A tag outlasts its row with chance r. A lost one adds r to the variance, and its covariance with the
    other: r(1 − r) if the animal had to keep that one to be seen, else how far their losses coincide.
    """
    alone = _lost_one_of_two(rows)
    coinciding = 2 * rows.counts["both_to_none"] * r - alone * (1 - r)
    covariance = np.where(rows.is_known, coinciding, alone * r * (1 - r)).sum()
    return 1 + float(covariance / (lost @ r)) if covariance > 0 else 1.0


def _spread(days: Array, at_risk: Array, most: int) -> Array:
    """The steps to show: all that are firm, or those next after evenly spaced days."""
    firm = np.flatnonzero(at_risk >= min(_FEWEST_TAGS, at_risk.max()))
    if len(firm) <= most:
        return firm
    return np.unique(firm[np.searchsorted(days[firm], np.linspace(days[firm[0]], days[firm[-1]], most))])


def _covering(start: Array, stop: Array, weights: Array, size: int) -> Array:
    """At each step, the sum over the intervals that hold it."""
    changes = np.bincount(start, weights, size + 1) - np.bincount(stop, weights, size + 1)
    return np.maximum(np.cumsum(changes)[:-1], 0)


def _most_share(tags: _TagIntervals, best: Array, step: int, drop: float, *, lost: bool) -> float:
    """The largest share lost (or kept) after a step that costs no more than `drop` in log-likelihood.

    Made-up tags, all lost (or kept), pull the fit that way; their number is Lagrange's multiplier. Any
    number gives a share at or beyond the limit, and the one that costs just `drop` gives the limit.
    """
    floor, hazard, limit = tags.log_likelihood(best) - drop, best, 1.0
    extra, too_few, too_many = np.sqrt(tags.at_risk[step]), 0.0, np.inf
    for _ in range(_MOST_TRIES):
        pulled = tags.with_more(extra, step, lost=lost)
        hazard = _likeliest(pulled, hazard + 1e-9, tolerance=1e-3)
        limit = min(limit, float(np.exp(min((pulled.log_likelihood(hazard) - floor) / extra, 0))))
        cost = max(1 + (floor - tags.log_likelihood(hazard)) / drop, 0.01)  # as a share of `drop`
        if abs(cost - 1) < _CLOSE:
            break
        too_few, too_many = (extra, too_many) if cost < 1 else (too_few, extra)
        extra /= np.sqrt(cost)
        if not too_few < extra < too_many:
            extra = np.sqrt(too_few * too_many)
    return limit


def _likeliest(tags: _TagIntervals, hazard: Array, tolerance: float) -> Array:
    """The maximum-likelihood hazards, from a first guess.

    EM steps, which are quick where intervals are short, alternate with isotonic ones, which are quick where
    they overlap.
    """
    value = -np.inf
    for _ in range(_MOST_STEPS):
        before = value
        hazard, value = _isotonic_step(tags, _sharing_step(tags, hazard))
        if value - before < tolerance:
            break
    return hazard


def _sharing_step(tags: _TagIntervals, hazard: Array) -> Array:
    """The EM algorithm: each loss is shared out over the steps of its interval, as their hazards are."""
    weights = tags.lost / -np.expm1(-tags.summed(hazard))
    return hazard * _covering(tags.start, tags.stop, weights, len(hazard)) / tags.at_risk


def _isotonic_step(tags: _TagIntervals, hazard: Array) -> tuple[Array, float]:
    """Newton's step in each day's summed hazard alone, pooled so that the sums never fall."""
    size, summed = len(hazard) + 1, tags.summed(hazard)
    odds = np.exp(-summed) / -np.expm1(-summed)
    slope, curvature = tags.lost * odds, tags.lost * odds * (1 + odds)
    gradient = (np.bincount(tags.stop, slope, size) - np.bincount(tags.start, slope, size))[1:]
    gradient = gradient + np.diff(tags.kept, append=0)
    weight = (np.bincount(tags.stop, curvature, size) + np.bincount(tags.start, curvature, size))[1:] + 1e-6
    sums = optimize.isotonic_regression(np.cumsum(hazard) + gradient / weight, weights=weight).x
    target, value = np.diff(np.maximum(sums, 0), prepend=0), tags.log_likelihood(hazard)
    for stride in 0.5 ** np.arange(8):
        trial = hazard + stride * (target - hazard)
        if (reached := tags.log_likelihood(trial)) > value:
            return trial, reached
    return hazard, value
