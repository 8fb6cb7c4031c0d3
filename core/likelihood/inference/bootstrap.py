"""The parametric bootstrap. All replicates are refitted together, as the rows of one batch."""

from collections.abc import Callable

import numpy as np

from ...common import Array
from ..numerics.jets import total
from ..numerics.newton import best_rows, maximise, uphill
from .solution import Solution
from .starts import starts

_BATCH = 200_000  # cells × replicates × starts at a time
_QUICK_STEPS = 5
_CLOSE = 1e-3  # the last step's length squared, in standard errors
_PLENTY = 40  # with this many of each outcome, a steady curve has one optimum


def simulate(solution: Solution, replicates: int, rng: np.random.Generator) -> Array:
    """Counts (outcome, replicate, cell) from the fitted chances, with each cell's total kept."""
    cells = solution.model.cells
    chances = solution.model.probabilities(solution.theta).T
    draws = rng.multinomial(
        cells.counts.sum(axis=0).astype(np.int64), chances, (replicates, len(cells.years))
    )
    return np.ascontiguousarray(draws.transpose(2, 0, 1), dtype=float)


def refit(solution: Solution, counts: Array) -> Array:
    """The maximum-likelihood θ of each replicate of `counts`."""
    model, points = solution.model, _starts(solution)
    theta = _quick(solution, counts) if len(points) == 1 else np.full((counts.shape[1], model.size), np.nan)
    low, high = model.bounds
    left = np.flatnonzero(~((theta > low) & (theta < high)).all(axis=1))
    if len(left):
        optima = maximise(
            lambda trial, rows: model.log_likelihood(trial, counts[:, left[rows // len(points)]]),
            np.tile(points, (len(left), 1)),
            model.bounds,
        )
        theta[left] = optima.theta[best_rows(optima.value, len(points))]
    return theta


def _quick(solution: Solution, counts: Array) -> Array:
    """Newton's steps with no safeguards, which settle most replicates in two. NaN for the others."""
    model, rows = solution.model, np.arange(counts.shape[1])
    with np.errstate(all="ignore"):
        # All start at the fit, whose slopes are known, so the first step needs no likelihood.
        scores = [
            chance.log().slopes() * count for chance, count in zip(solution.chances, counts, strict=True)
        ]
        gradient, _ = model.summed(total(scores), len(rows))
        theta = solution.theta + gradient @ solution.covariance
        for _ in range(_QUICK_STEPS):
            _, gradient, hessian = model.log_likelihood(theta.take(rows, axis=0), counts.take(rows, axis=1))
            step = uphill(-hessian, gradient)
            theta[rows] += step
            rows = rows[np.einsum("ij,ij->i", step, gradient) > _CLOSE]
            if not len(rows):
                break
    theta[rows] = np.nan
    return theta


def resample(
    solution: Solution, replicates: int, rng: np.random.Generator, advance: Callable[[int], None]
) -> Array:
    """Simulate and refit `replicates` data sets, and give a row of θ for each.

    `advance` is called after each batch, with the number of replicates in it.
    """
    step = max(_BATCH // (len(solution.model.cells.years) * len(_starts(solution))), 1)
    parts = []
    for done in range(0, replicates, step):
        parts.append(refit(solution, simulate(solution, min(step, replicates - done), rng)))
        advance(len(parts[-1]))
    return np.vstack(parts)


def _starts(solution: Solution) -> Array:
    model = solution.model
    if model.curve.has_constant_rate and model.cells.counts.sum(axis=1).min() >= _PLENTY:
        return solution.optima.theta
    return np.vstack([solution.optima.theta, starts(model, crossed=False)])
