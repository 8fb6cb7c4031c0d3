"""An analysis's retention through time: that of its one curve, or the average of all the curves.

Parameters mean different things in different curves, so only retention, and what is computed from it, is
averaged. One chosen curve is treated as an average in which it has all the weight. docs/methods.md,
“Averaging the curves”, has the method.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .analysis import Analysis
from .common import YEAR, Array, Refusal
from .distributions import model_average
from .likelihood.fit.retention import Band, WeightedCurve, bands, kept, ratio_band
from .likelihood.fit.shared_groups import GroupBlock
from .results import Estimate, finite
from .settings import Settings
from .table.periods import NO_TIME

Bands = dict[str | None, Band]  # by tag

_NEGLIGIBLE = 0.001  # a curve with less weight would not move a limit, and is not worth its profile
_LEAST_DETERMINED = 0.1  # of the weight; with less, a group would be described by curves that fit badly
_BEYOND = 1.3  # how far past the days that the data cover a chart runs
_DRAWN_TIMES, _PROFILED_TIMES = 28, 10  # of a band in a chart
MOST_DRAWN = 8  # groups times tags, in one chart
_ENDLESS_RATIO = 6.0  # a logarithm; a tag that is lost 400 times as often as the other is alone in being lost
ONLY_DAY_ZERO = (
    "The returns are all, or nearly all, on the day of release. They show the immediate loss alone, and "
    "nothing of later shedding."
)


@dataclass(frozen=True)
class Retention:
    """The chance that a tag is still on at a `day`, with its limits. What does not exist is None."""

    group: str | None
    tag: str | None
    day: float | None
    estimate: float | None = None
    low: float | None = None
    high: float | None = None


def weighted_curves(analysis: Analysis, name: str | None) -> list[WeightedCurve]:
    """The curves behind the retention of the group with this name. Their weights add up to 1.

    Raises Refusal if the group's data do not determine them.
    """
    if not analysis.is_averaged:
        block, group = analysis.curves().find(name)
        block.require_determined(group)
        return [WeightedCurve(1.0, block, group)]
    ranked, _ = analysis.ranking()
    at = dict(analysis.settings.at)
    curves = [WeightedCurve(curve.weight, *curve.fit.describing(at).find(name)) for curve in ranked]
    curves = [curve for curve in curves if curve.block.is_determined(curve.group)]
    if sum(curve.weight for curve in curves) < _LEAST_DETERMINED:
        raise Refusal(
            "These data do not determine the curves that fit best, so values drawn from them would be "
            "arbitrary. Choose a simpler curve, or other fish to describe."
        )
    curves = [curve for curve in curves if curve.weight >= _NEGLIGIBLE]
    total = sum(curve.weight for curve in curves)
    return [replace(curve, weight=curve.weight / total) for curve in curves]


def has_retention(analysis: Analysis, name: str | None) -> bool:
    try:
        return bool(weighted_curves(analysis, name))
    except Refusal:
        return False


def averaged_bands(
    analysis: Analysis, name: str | None, compute: Callable[[GroupBlock, int], Bands]
) -> Bands:
    """The average of the bands that `compute` gives for each curve, from its block and the group's index."""
    curves = weighted_curves(analysis, name)
    weights, by_curve = np.array([curve.weight for curve in curves]), []
    for place, curve in enumerate(curves):
        analysis.progress((place + 0.5) / len(curves), "Finding the intervals")
        by_curve.append(compute(curve.block, curve.group))
    result = {}
    for tag, first in by_curve[0].items():
        estimates, lows, highs = (
            np.array([getattr(of_curve[tag], part) for of_curve in by_curve])
            for part in ("kept", "low", "high")
        )
        result[tag] = Band(
            first.years, *model_average(weights, estimates, lows, highs, analysis.profile_level)
        )
    return result


def retention_bands(analysis: Analysis, name: str | None, years: Array, *, either: bool = True) -> Bands:
    """A group's retention at each of the `years`, with its limits, for each tag that can be lost.

    With `either`, the chance of keeping at least one of two tags is there too.
    """
    level = analysis.profile_level
    return averaged_bands(
        analysis, name, lambda block, group: bands(block, group, years, level, either=either)
    )


def retention_estimate(
    curves: list[WeightedCurve], tag: str | None, years: Array, ratio: float = 1.0
) -> Array:
    """The curves' retention of one tag with no limits, which is far quicker. `ratio` multiplies its loss."""
    return np.sum([c.weight * kept(c.block, c.group, tag, years, ratio) for c in curves], axis=0)


def curve_times(end: float, count: int) -> Array:
    """Times from 0 to `end` to draw a curve through. They crowd near release, where a band bends most."""
    return np.linspace(0, 1, count) ** 1.7 * end


def draws_either(analysis: Analysis) -> bool:
    """Whether Model fit's chart has "at least one tag". Beside several curves it would crowd the chart."""
    fitted = analysis.fit()
    return len(fitted.tallies) == 1 and (fitted.model.tags != "different" or bool(fitted.model.joint))


def drawn_bands(analysis: Analysis, name: str | None, *, either: bool) -> Bands:
    """A group's bands for a chart, from release to a little past the days that its data cover.

    Profiles are slow, so only every third time has one, and so does the headline's day. Between those, the
    distance from the curve to each limit is interpolated, in the root of time.
    """
    headline = headline_day(analysis) / YEAR

    def compute() -> Bands:
        end = max(covered_years(analysis, name) * _BEYOND, headline)
        profiled = np.union1d(curve_times(end, _PROFILED_TIMES), [headline])
        years = np.union1d(curve_times(end, _DRAWN_TIMES), [headline])
        curves, result = weighted_curves(analysis, name), {}
        for tag, band in retention_bands(analysis, name, profiled, either=either).items():
            estimate = retention_estimate(curves, tag, years)
            low, high = (
                np.clip(estimate + np.interp(np.sqrt(years), np.sqrt(profiled), limit - band.kept), 0, 1)
                for limit in (band.low, band.high)
            )
            result[tag] = Band(years, estimate, low, high)
        return result

    return analysis.remember(("drawn", name, either, headline), analysis.curve_fields, lambda _: compute())


def retention_at(analysis: Analysis, days: Sequence[float]) -> list[Retention]:
    """The retention of every group and tag on each of these days. One with no estimate gets empty rows."""
    years = np.array(days) / YEAR
    return analysis.remember(
        ("retention", *days),
        analysis.curve_fields,
        lambda _: _rows(analysis, days, lambda name: retention_bands(analysis, name, years, either=False)),
    )


def headline_retention(analysis: Analysis) -> list[Retention]:
    """The same on the headline's day. It is read from the chart's bands, if the chart has every group."""
    fitted, day = analysis.fit(), headline_day(analysis)
    if not analysis.has_times or len(fitted.tallies) * len(fitted.model.losable_tags) > MOST_DRAWN:
        return retention_at(analysis, [day])
    return _rows(analysis, [day], lambda name: drawn_bands(analysis, name, either=draws_either(analysis)))


def _rows(
    analysis: Analysis, days: Sequence[float], bands_of: Callable[[str | None], Bands]
) -> list[Retention]:
    fitted, rows = analysis.curves(), []
    for tally in [*fitted.tallies, *fitted.skipped]:
        try:
            by_tag = bands_of(tally.name)
        except Refusal:
            by_tag = {}
        for tag, day in product(fitted.model.losable_tags, days):
            band = by_tag.get(tag)
            numbers = band.at(day / YEAR) if band else ()
            rows.append(Retention(tally.name, tag, day, *map(finite, numbers)))
    return rows


def covered_years(analysis: Analysis, name: str | None) -> float:
    """How far after release the data of the group with this name cover."""
    block, group = analysis.fit().find(name)
    return block.covered_years(group)


def covered_day(analysis: Analysis) -> float:
    """The last day that the data of every group cover."""
    return round(min(covered_years(analysis, tally.name) for tally in analysis.fit().tallies) * YEAR)


def require_later_days(analysis: Analysis, name: str | None) -> None:
    """Refuses a group whose data say nothing of the time after release."""
    if not analysis.has_times:
        raise Refusal(NO_TIME)
    if not covered_years(analysis, name):
        raise Refusal(ONLY_DAY_ZERO)


def headline_day(analysis: Analysis) -> float:
    """The day that the loss is given for: the user's, or else the nearest to a year that the data cover."""
    if analysis.settings.loss_by:
        return analysis.settings.loss_by
    if not analysis.has_times:
        return YEAR  # the one curve is the same on every day
    first = round(min(float(block.rows.years.min()) for block in analysis.fit().blocks) * YEAR)
    return float(min(max(YEAR, first), covered_day(analysis)))


def ratio_of_tags(analysis: Analysis, name: str | None) -> Estimate:
    """How many times as often the first tag is lost as the second, by the headline's day."""
    years = headline_day(analysis) / YEAR

    def compute(settings: Settings) -> Estimate:
        band = averaged_bands(
            analysis, name, lambda block, group: {None: ratio_band(block, group, years, settings.level)}
        )[None]
        # A ratio at the end of its range is one of 0 or infinity.
        value, low, high = (
            math.exp(log) if abs(log) < _ENDLESS_RATIO else 0.0 if log < 0 else None for log in band.at(years)
        )
        return Estimate(name, None, "first_tag_loss_ratio", value, None, low, high)

    return analysis.remember(("ratio of tags", name, years), analysis.curve_fields, compute)
