"""Goodness of fit: how far the returns are from the fitted chances."""

import numpy as np
from scipy import special

from ...common import Array
from ...results import Significance
from ..fit.fitting import Fit
from ..fit.shared_groups import GroupBlock

_FEWEST_EXPECTED = 4  # of each outcome in a bin, for the statistic to follow χ²
_MOST_BINS = 12  # more would spread the test's power too thinly


def pearson(fit: Fit) -> Significance | None:
    """Pearson's χ² over bins of time at liberty; None with too few returns for a test.

    The bins follow the data, and not the period sliders.
    """
    statistic, df = 0.0, 0
    for block in fit.blocks:
        residuals, slopes, totals = _binned(block)
        if len(residuals):
            # The fit is not to these bins. Taking out what a refit to them would explain makes the χ² exact.
            slopes = slopes[:, ~block.solution.is_on_bound]
            slopes = slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
            step, _, rank, _ = np.linalg.lstsq(slopes, residuals, rcond=1e-7)
            statistic += ((residuals - slopes @ step) ** 2).sum()
            df += len(residuals) - totals - int(rank)
    return Significance("", float(statistic), df, float(special.chdtrc(df, statistic))) if df > 0 else None


def _binned(block: GroupBlock) -> tuple[Array, Array, int]:
    """Pearson's residual of each outcome in each bin, its slopes in θ, and the number of bins."""
    model, cells = block.solution.model, block.solution.model.cells
    # The labels' own parameters are fitted within the bins, and take next to nothing from them.
    shape, slots = (1, len(cells.years)), range(len(model.tag_slots))
    terms = [
        [np.broadcast_to(x, shape)[0] for x in (c.value, *(c.first.get(i, 0.0) for i in slots))]
        for c in block.solution.chances
    ]
    # For each outcome and cell: the count, its expectation, and that expectation's slope in each slot.
    table = np.concatenate([cells.counts[:, None], np.nan_to_num(terms) * cells.counts.sum(axis=0)], axis=1)

    order = np.lexsort([cells.years, cells.stratum])
    residuals, slopes, bins = [np.empty(0)], [np.empty((0, model.size))], 0
    for part in np.split(order, np.flatnonzero(np.diff(cells.stratum[order])) + 1):
        by_time = np.add.reduceat(
            table[..., part], np.unique(cells.years[part], return_index=True)[1], axis=2
        )
        by_time = by_time[by_time[:, 1].sum(axis=1) >= _FEWEST_EXPECTED]
        if len(by_time) > 1:
            heads = _bins(by_time[:, 1], _MOST_BINS)
            seen, due, *moves = np.add.reduceat(by_time, heads, axis=2).transpose(1, 0, 2)
            # An outcome too rare to test is left out, so the others are taken given their own total.
            scale = seen.sum(axis=0) / due.sum(axis=0)
            root = np.sqrt(np.maximum(due * scale, 1e-100))
            residuals.append(((seen - due * scale) / root).ravel())
            slopes.append(np.zeros((due.size, model.size)))
            for place, move in zip(model.index[cells.group[part[0]]], moves, strict=False):
                given_total = move - due * move.sum(axis=0) / due.sum(axis=0)
                slopes[-1][:, place] = (given_total * scale / root).ravel()
            bins += len(heads)
    return np.concatenate(residuals), np.vstack(slopes), bins


def _bins(expected: Array, most: int) -> list[int]:
    """Where each bin starts, so that each expects enough of every outcome."""
    running = np.cumsum(np.vstack([expected, expected.sum(axis=0)]), axis=1)
    need = np.append(np.full(len(expected), _FEWEST_EXPECTED), running[-1, -1] / most / 4)
    need[:-1] = np.maximum(need[:-1], running[:-1, -1].min() / most)
    heads, before = [0], np.zeros(len(need))
    while True:
        end = max(int(np.searchsorted(row, goal)) for row, goal in zip(running, before + need, strict=True))
        if end >= running.shape[1] - 1 or (running[:-1, -1] - running[:-1, end] < _FEWEST_EXPECTED).any():
            return heads
        heads.append(end + 1)
        before = running[:, end]
