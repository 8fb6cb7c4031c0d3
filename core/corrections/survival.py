"""True survival from apparent survival, year by year since tagging, and the tag's half-life."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..common import ROUNDING, YEAR, Array, comma_joined
from ..likelihood.fit.retention import EITHER, band, yearly_bands
from ..likelihood.fit.shared_groups import GroupBlock
from ..likelihood.inference.profile import Trail
from ..likelihood.model.outcomes import Tag
from ..results import Estimate, about
from ..retention import (
    Bands,
    averaged_bands,
    covered_years,
    has_retention,
    require_later_days,
    retention_estimate,
    weighted_curves,
)
from ..settings import Settings
from ..table.returns import LONGEST_YEARS
from .result import Applied, Outcome, if_over_whole, inverse, scaled

_FEWEST_YEARS, _MOST_YEARS = 3, 10
_GRACE = 1 / 12  # data that reach into a year's last month cover that year
_GRID = np.geomspace(1 / YEAR, LONGEST_YEARS, 2000)  # years
_AROUND = (0.25, 0.6, 1.7)  # times a half-life, where the search for its limits begins
_SAME_TIME = 2e-4  # a guess this near a time that was tried, as a share of it, is that time
_STEEP = 0.3  # a fall in Q between two neighbouring times
_ROUNDS, _CLOSE = 7, 2e-4  # of the search for a half-life, which ends when Q is this near a half
_NOT_TYPED = (
    "Retention and survival come from the fit of these data, and not from the shedding that was given."
)
_IMPOSSIBLE = (
    "A survival over 100% is impossible. Where it is, the apparent survival is higher than the tags' "
    "retention, so the two cannot both be true of such fish."
)


class Year(NamedTuple):
    """One year since tagging, counted from 1, for fish with one `tag` or with EITHER of two."""

    tag: Tag
    number: int
    retention: Estimate  # R(y) / R(y − 1)
    is_past_data: bool


def years_of(analysis: Analysis, name: str | None) -> list[Year]:
    """A group's yearly retention, for as many years as the data reach into."""
    require_later_days(analysis, name)
    last = covered_years(analysis, name)
    years = np.arange(1.0, np.clip(math.ceil(last), _FEWEST_YEARS, _MOST_YEARS) + 1)
    compute = partial(yearly_bands, years=years, level=analysis.settings.level)
    bands = analysis.remember(
        ("yearly", name), analysis.curve_fields, lambda _: averaged_bands(analysis, name, compute)
    )
    result = []
    for tag, yearly in bands.items():
        kind, of_tag = ("double", None) if tag == EITHER else ("single", tag)
        for year, kept, low, high in zip(years, yearly.kept, yearly.low, yearly.high, strict=True):
            group = comma_joined(name or "", kind, f"year {year:.0f}")
            retention = Estimate(group, of_tag, "yearly_retention", kept, None, low, high)
            result.append(Year(tag, int(year), retention, bool(year > last + _GRACE)))
    return result


def true_survival(retention: Estimate, settings: Settings) -> Estimate:
    """The apparent survival over the yearly retention, with the errors of both.

    >>> retention = Estimate(None, None, "yearly_retention", 0.8, None, 0.8, 0.8)
    >>> true_survival(retention, Settings(apparent_survival=0.6)).estimate
    0.75
    """
    assert settings.apparent_survival
    variance = (settings.apparent_survival_se / settings.apparent_survival) ** 2
    return scaled(inverse(retention, "survival"), settings.apparent_survival, variance, settings.level)


def half_lives(analysis: Analysis, name: str | None) -> list[Estimate]:
    """For each tag, the years until half are lost. Its limits are where the band's edges reach a half."""
    return analysis.remember(
        ("half-life", name), analysis.curve_fields, lambda _: _half_lives(analysis, name)
    )


def _half_lives(analysis: Analysis, name: str | None) -> list[Estimate]:
    """The band is costly. So it is found around the estimates, and then only at each round's guesses."""
    tags, curves = analysis.fit().model.losable_tags, weighted_curves(analysis, name)
    halves = np.array([_crossing(_GRID, retention_estimate(curves, tag, _GRID)) for tag in tags])
    trails: dict[str, Trail] = {}  # by curve, so that each round starts from the limits of the last

    def of_curve(block: GroupBlock, group: int) -> Bands:
        trail, level = trails.setdefault(block.solution.model.curve.title, []), analysis.settings.level
        return band(block, group, tags, added, level, block.covariate_values, trail=trail)

    years, edges = np.empty(0), np.empty((2 * len(tags), 0))
    centres = np.nan_to_num(halves, nan=_GRID[-1]).clip(_GRID[0], _GRID[-1])
    added = np.unique(np.outer(centres, _AROUND).clip(_GRID[0], _GRID[-1]))
    for _ in range(_ROUNDS):
        bands = averaged_bands(analysis, name, of_curve)
        values = [edge for tag in tags for edge in (bands[tag].low, bands[tag].high)]
        years, edges = np.append(years, added), np.hstack([edges, values])
        order = np.argsort(years)
        limits = np.array([_crossing(years[order], edge[order]) for edge in edges])
        is_open = (limits > 0) & (np.abs(edges - 0.5).min(axis=1) > _CLOSE)
        is_open &= np.abs(years / limits[:, None].clip(_GRID[0]) - 1).min(axis=1) > _SAME_TIME
        steep = [_within_drop(years[order], edge[order]) for edge in edges[is_open]]
        if any(map(len, steep)):
            trails.clear()  # the limits on either side of such a drop are no guide to those within it
        if not len(added := np.setdiff1d(np.concatenate([limits[is_open], *steep]), years)):
            break
    return [
        Estimate(name, tag, "half_life", half, None, low, high)
        for tag, half, (low, high) in zip(tags, halves, limits.reshape(-1, 2), strict=True)
    ]


def _within_drop(years: Array, kept: Array) -> Array:
    """More times to try where `kept` drops far as it passes a half, since a line through that misleads."""
    after = int(np.argmax(kept <= 0.5))
    if after == 0 or kept[after - 1] - kept[after] < _STEEP:
        return np.empty(0)
    return np.geomspace(years[after - 1], years[after], 6)[1:-1]


def _crossing(years: Array, kept: Array) -> float:
    """When `kept` falls to a half, by the line through the two nearest `years`.

    It is 0 if that is within a day, and NaN if it never comes.
    """
    after = int(np.argmax(np.append(kept, 0) <= 0.5))
    if after == 0 and years[0] <= _GRID[0]:
        return 0.0
    if after == len(years) and years[-1] >= _GRID[-1]:
        return math.nan
    # ln(−log₂ Q) is nearly a straight line in ln t, and is 0 at the half-life.
    pair = np.clip(after, 1, len(years) - 1) + np.array([-1, 0])
    x, y = np.log(years[pair]), np.log(-np.log2(np.clip(kept[pair], 1e-300, 1 - ROUNDING)))
    slope = max((y[1] - y[0]) / (x[1] - x[0]), ROUNDING)
    return float(np.clip(np.exp(min(x[0] - y[0] / slope, 50)), _GRID[0], _GRID[-1]))


def of_group(analysis: Analysis, name: str | None) -> Outcome:
    """The half-lives, the yearly retention, and the true survival if an apparent one is given."""
    settings, years, halves = analysis.settings, years_of(analysis, name), half_lives(analysis, name)
    values = [Applied(value) for value in (*halves, *(year.retention for year in years))]
    survivals = []
    if apparent := settings.apparent_survival:
        survivals = [Applied(true_survival(year.retention, settings), apparent) for year in years]
    last = covered_years(analysis, name)
    past = [f"the retention from year {year.number} on" for year in years if year.is_past_data][:1]
    if any(half.estimate is None or half.estimate > last for half in halves):
        past.insert(0, "the half-life")
    verb = "are" if past[1:] else "is"
    note = f"The data end at day {last * YEAR:,.0f}, so {' and '.join(past)} {verb} extrapolated."
    return Outcome(
        values + survivals, if_over_whole(survivals, _IMPOSSIBLE), about(name, [note] if past else [])
    )


def of_all(analysis: Analysis) -> Outcome:
    names = [tally.name for tally in analysis.fit().tallies]
    usable = [name for name in names if has_retention(analysis, name) and covered_years(analysis, name)]
    usable = usable or names[:1]  # which says why not
    outcomes = [of_group(analysis, name) for name in usable]
    return Outcome(
        [value for outcome in outcomes for value in outcome.values],
        list({warning for outcome in outcomes for warning in outcome.warnings}),
        [note for outcome in outcomes for note in outcome.notes]
        + [_NOT_TYPED] * bool(analysis.settings.shedding),
    )
