"""A tag's half-life: when its retention falls to a half, and when each edge of that band does."""

import math

import numpy as np

from ..analysis import Analysis
from ..common import ROUNDING, YEAR, Array
from ..likelihood.fit.retention import band
from ..likelihood.fit.shared_groups import GroupBlock
from ..likelihood.inference.profile import Trail
from ..results import Estimate
from ..retention import (
    Bands,
    averaged_bands,
    retention_estimate,
    weighted_curves,
)
from ..table.returns import LONGEST_YEARS

_GRID = np.geomspace(1 / YEAR, LONGEST_YEARS, 2000)  # years
_AROUND = (0.25, 0.6, 1.7)  # times a half-life, where the search for its limits begins
_SAME_TIME = 2e-4  # a guess this near a time that was tried, as a share of it, is that time
_STEEP = 0.3  # a fall in Q between two neighbouring times
_ROUNDS, _CLOSE = 7, 2e-4  # of the search for a half-life, which ends when Q is this near a half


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
