"""The tag-return model at its maximum, and profile intervals for sums of its parameters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..common import YEAR, Array, Refusal
from ..likelihood.inference.profile import ConfidenceIntervals, intervals
from ..likelihood.inference.quantities import Quantities
from ..likelihood.inference.search import Maximum, climb, highest
from ..likelihood.numerics.jets import Derivatives
from ..likelihood.numerics.newton import maximise
from .likelihood import ReturnModel

_SCALINGS = 3  # of the start, since a change in one year's rate moves the later years' returns
_SEASON_ROUNDS = 5
_DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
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
                factors = np.fmin(np.bincount(index, seen) / np.fmax(np.bincount(index, fitted), 1e-100), 3)
                theta[places[places >= 0]] *= factors[places >= 0]
    return theta


def with_season(model: ReturnModel) -> ReturnModel:
    """With each month's effort scaled, round by round, until the month has the returns that it had.

    Months that the study never saw keep the mean effort. The result counts as known.
    """
    season = np.ones(12)
    for _ in range(_SEASON_ROUNDS):
        model = ReturnModel(model.study, replace(model.assumed, season=season))
        seen, fitted = returns_by_month(model, fit_returns(model).theta)
        season = season * np.divide(seen, fitted, out=np.ones(12), where=fitted > 0)
        season /= np.average(season, weights=_DAYS_IN_MONTH)
    return ReturnModel(model.study, replace(model.assumed, season=season))


def returns_by_month(model: ReturnModel, theta: Array, from_day: float = 0.0) -> tuple[Array, Array]:
    """The observed and the fitted ones, from so many days after release. The model must be cut by month."""
    data = model.stretches
    is_in = (data.start * YEAR).round(6) >= from_day
    seen, fitted = (data.harvested + data.let_go).sum(axis=0), model.expected(theta).sum(axis=0)
    return np.bincount(data.month, seen * is_in, 12), np.bincount(data.month, fitted * is_in, 12)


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
