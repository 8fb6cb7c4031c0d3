"""The tag-return model at its maximum, and profile intervals for sums of its parameters."""

from collections.abc import Sequence

import numpy as np

from ..common import Array, Refusal
from ..likelihood.inference.profile import ConfidenceIntervals, intervals
from ..likelihood.inference.quantities import Quantities
from ..likelihood.inference.search import Maximum, climb, highest
from ..likelihood.numerics.jets import Derivatives
from ..likelihood.numerics.newton import maximise
from .likelihood import ReturnModel

_SCALINGS = 3  # of the start; each costs a fraction of a Newton step, and saves about one
_NEAR_BOUND = 1.5  # times the critical value, in standard errors


def fit_returns(model: ReturnModel) -> Maximum:
    """Raises Refusal if the model cannot explain the returns."""
    optima = highest(model, climb(model, _start(model)[None]))
    if not (np.isfinite(optima.value[0]) and optima.converged[0]):
        raise Refusal(
            "The mortality model found no best fit to these returns. Give a known natural mortality, or "
            "check the reporting rate and the numbers released."
        )
    return Maximum(model, optima, optima.theta[0])


def _start(model: ReturnModel) -> Array:
    """The usual values, with each F and C scaled so that its year has about the returns that it had."""
    data, unknowns, theta = model.stretches, model.unknowns, model.unknowns.start.copy()
    observed, group = (data.harvested.sum(axis=0), data.let_go.sum(axis=0)), data.group[data.batch]
    for _ in range(_SCALINGS):
        for rates, seen, fitted in zip(
            (unknowns.harvest, unknowns.let_go), observed, model.expected(theta), strict=True
        ):
            if rates.max() >= 0:
                places, index = np.unique(rates[group, data.year], return_inverse=True)
                theta[places] *= np.fmin(
                    np.bincount(index, seen) / np.fmax(np.bincount(index, fitted), 1e-100), 3
                )
    return theta


def limits_of(best: Maximum, weights: Sequence[Array], critical_value: float | None) -> ConfidenceIntervals:
    """Of the sums Σ weights·θ, for each vector of `weights`, none of which is negative."""
    matrix, (low, high) = np.array(weights), best.model.bounds

    def evaluate(theta: Array, which: Array) -> Derivatives:
        flat = np.broadcast_to(0.0, (*theta.shape, theta.shape[1]))
        return Derivatives((matrix[which] * theta).sum(axis=1), matrix[which], flat)

    wanted = Quantities(evaluate, matrix @ low, matrix @ high)
    known = np.full((2, len(matrix)), np.nan)
    for row, own in enumerate(matrix if critical_value else ()):
        if len(places := np.flatnonzero(own)) == 1:
            known[:, row] = _bounds_inside(best, int(places[0]), critical_value or 0) * own[places[0]]
    return intervals(best, wanted, critical_value, known.ravel())


def _bounds_inside(best: Maximum, place: int, critical_value: float) -> Array:
    """A parameter's two bounds, where the data do not rule them out; else NaN.

    M often has a lower limit of 0, and to hold it there is far quicker than to search for the limit.
    """
    model, ends = best.model, np.array([bound[place] for bound in best.model.bounds])
    reach = _NEAR_BOUND * critical_value * np.sqrt(max(best.covariance[place, place], 0))
    is_inside = ends == best.theta[place]
    for side in np.flatnonzero(~is_inside & (np.abs(ends - best.theta[place]) < reach)):
        low, high = (bound.copy() for bound in model.bounds)
        low[place] = high[place] = ends[side]
        held = maximise(
            lambda theta, _: model.log_likelihood(theta), best.theta[None], (low, high), tolerance=1e-4
        )
        is_inside[side] = held.value[0] > best.log_likelihood - critical_value**2 / 2
    return np.where(is_inside, ends, np.nan)
