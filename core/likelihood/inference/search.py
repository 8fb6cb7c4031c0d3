"""The search for the maximum of any likelihood, and the covariance at it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...caching import cached_property
from ...common import Array
from ..numerics.jets import Derivatives
from ..numerics.newton import Optima, maximise

AFFORDABLE = 60_000  # starts × cells that one search may take
COSTLY = 5000  # cells; with more, a log-likelihood takes far longer than the bookkeeping of a search
MANY_CELLS = 600  # data with more seldom have a second maximum
SINGULAR = 1e-11  # an eigenvalue of a scaled matrix under this counts as 0
INSIDE = 1e-6  # a profile's start must lie this far above the cut-off, since the barrier is infinite on it
_PATIENCE = 30  # steps before a start that lags is given up
_RIVAL = 6.0  # a lesser optimum within this much log-likelihood can lie inside a 99.9% interval


class Likelihood(Protocol):
    """All that the search and the profile know of a model."""

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The lowest and the highest θ."""

    @property
    def tolerance(self) -> float:
        """Of a search, in log-likelihood."""

    @property
    def work(self) -> int:
        """What one log-likelihood costs, in cells."""

    def log_likelihood(self, theta: Array) -> Derivatives:
        """With its gradient and Hessian, at each row of `theta`."""


@dataclass(frozen=True, eq=False)
class Maximum:
    """A likelihood at its maximum."""

    model: Likelihood
    optima: Optima  # the distinct ones, best first
    theta: Array  # the best, settled on any bound that it was creeping towards

    @property
    def log_likelihood(self) -> float:
        return float(self.optima.value[0])

    @cached_property
    def derivatives(self) -> Derivatives:
        return self.model.log_likelihood(self.theta[None])

    @cached_property
    def is_on_bound(self) -> Array:
        low, high = self.model.bounds
        return (self.theta <= low) | (self.theta >= high)

    @cached_property
    def covariance(self) -> Array:
        """The inverse of the observed information. Parameters on a bound are held there, and get 0."""
        free = np.flatnonzero(~self.is_on_bound)
        covariance = np.zeros((len(self.theta), len(self.theta)))
        covariance[np.ix_(free, free)] = inverse(-self.derivatives.hessian[0][np.ix_(free, free)])
        return covariance

    @property
    def may_have_lobes(self) -> bool:
        """Whether the confidence region could reach far out from a point that is no maximum."""
        return False

    def profile_starts(self, cut_off: float) -> tuple[Array, Array]:
        """Points with a log-likelihood above `cut_off`: the maxima, best first, and those in other lobes."""
        return self.optima.theta[self.optima.value > cut_off + INSIDE], self.optima.theta[:0]


def inverse(information: Array) -> Array:
    """The pseudo-inverse of an information matrix, scaled first so that units do not matter."""
    if not information.size:
        return information
    size = np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-100))
    scale = np.outer(size, size)
    return np.linalg.pinv(information / scale, SINGULAR, hermitian=True) / scale


def highest(model: Likelihood, climbed: Optima) -> Optima:
    """The distinct maxima among those that were `climbed`, as far as an interval could hold them."""
    return distinct(climbed, within=_RIVAL, apart=max(1e-5, 1e4 * model.tolerance))


def climb(
    model: Likelihood, points: Array, *, zero: Array | None = None, tolerance: float | None = None
) -> Optima:
    """Newton's method from each of the `points`. The parameters at the positions `zero` are held at 0."""
    low, high = (bound.copy() for bound in model.bounds)
    if zero is not None:
        low[zero] = high[zero] = 0
    return maximise(
        lambda theta, _: model.log_likelihood(theta),
        points,
        (low, high),
        tolerance=tolerance or model.tolerance,
        drop=_stragglers,
    )


def _stragglers(steps: int, value: Array) -> Array:
    """The starts to give up. One can crawl along a ridge, so the longer it takes the nearer it must be."""
    if steps < _PATIENCE:
        return np.zeros(len(value), dtype=bool)
    return value < value.max() - _RIVAL * 0.5 ** ((steps - _PATIENCE) / 5)


def distinct(climbed: Optima, *, within: float, apart: float) -> Optima:
    """Up to four maxima, best first: `within` this of the best log-likelihood, and `apart` in theirs."""
    order = np.argsort(-climbed.value, kind="stable")
    values = np.maximum(climbed.value[order], -1e300)
    kept = order[(values >= values[0] - within) & np.append(True, -np.diff(values) > apart)][:4]
    return Optima(climbed.theta[kept], climbed.value[kept], climbed.converged[kept])
