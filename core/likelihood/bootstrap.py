"""The parametric bootstrap: every replicate is a row of one batch."""

from collections.abc import Callable

import numpy as np

from ..common import Array
from .newton import Optima, maximise
from .search import Solution
from .starts import starts

_BATCH = 200_000  # cells × replicates × starts at a time
_PLENTY = 40  # with this many of each outcome, a steady curve has one optimum


def simulate(solution: Solution, replicates: int, rng: np.random.Generator) -> Array:
    """Counts (outcome, replicate, cell) from the fitted chances, with each cell's total kept."""
    cells = solution.model.cells
    chances = solution.model.probabilities(solution.theta).T
    draws = rng.multinomial(
        cells.counts.sum(axis=0).astype(np.int64), chances, (replicates, len(cells.years))
    )
    return np.ascontiguousarray(draws.transpose(2, 0, 1), dtype=float)


def refit(solution: Solution, counts: Array) -> Optima:
    model, points = solution.model, _starts(solution)
    replicates = counts.shape[1]
    found = maximise(
        lambda theta, rows: model.log_likelihood(theta, counts[:, rows // len(points)]),
        np.tile(points, (replicates, 1)),
        model.bounds,
    )
    best = found.value.reshape(replicates, -1).argmax(axis=1) + np.arange(replicates) * len(points)
    return Optima(found.theta[best], found.value[best], found.converged[best])


def resample(
    solution: Solution, replicates: int, rng: np.random.Generator, advance: Callable[[int], None]
) -> Array:
    """The refitted θ of each replicate. `advance` hears how many more are done."""
    step = max(_BATCH // (len(solution.model.cells.years) * len(_starts(solution))), 1)
    parts = []
    for done in range(0, replicates, step):
        parts.append(refit(solution, simulate(solution, min(step, replicates - done), rng)).theta)
        advance(len(parts[-1]))
    return np.vstack(parts)


def _starts(solution: Solution) -> Array:
    model = solution.model
    if model.curve.steady and model.cells.counts.sum(axis=1).min() >= _PLENTY:
        return solution.optima.theta
    return np.vstack([solution.optima.theta, starts(model, crossed=False)])
