"""Critical values and exact limits that several estimators share."""

import math

import numpy as np
from scipy import special

from .common import ROUNDING, Array

_HALVINGS = 64  # of a range, which leaves less than a float can tell


def normal_critical_value(level: float) -> float:
    """How many standard errors a two-sided interval reaches to each side.

    >>> round(normal_critical_value(0.95), 3)
    1.96
    """
    return float(special.ndtri((1 + level) / 2))


def t_critical_value(level: float, df: int | None) -> float:
    """The same from Student's t. With no degrees of freedom it is the normal one.

    >>> round(t_critical_value(0.95, 10), 3)
    2.228
    """
    return float(special.stdtrit(df, (1 + level) / 2)) if df else normal_critical_value(level)


def exact_interval(events: float, trials: float, level: float) -> tuple[float, float]:
    """Clopper and Pearson's lower and upper limit of a binomial share.

    With no event in n trials, the upper 95% limit is 1 − 0.025^(1/n):

    >>> [round(limit, 4) for limit in exact_interval(0, 10, 0.95)]
    [0.0, 0.3085]
    """
    tail = (1 - level) / 2
    low = special.betaincinv(events, trials - events + 1, tail) if events else 0.0
    high = special.betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1.0
    return float(low), float(high)


def even_split_p(first: float, second: float) -> float:
    """The two-sided exact binomial test that two counts are equally likely.

    >>> even_split_p(0, 5)  # twice 1/32
    0.0625
    """
    return min(1.0, 2 * float(special.bdtr(min(first, second), int(first + second), 0.5)))


def retention_limits(kept: Array, lost: Array, level: float, *, paired: bool) -> Array:
    """Exact limits of a tag's retention in each period: a row of lower limits, and a row of upper ones.

    `kept` and `lost` count fish. With `paired` (identical) tags, a share s of fish with both tags means a
    retention of 2s / (1 + s).
    """
    limits = [exact_interval(k, k + gone, level) for k, gone in zip(kept, lost, strict=True)]
    shares = np.array(limits).reshape(-1, 2).T
    return 2 * shares / (1 + shares) if paired else shares


def model_average(
    weights: Array, estimates: Array, lows: Array, highs: Array, level: float | None
) -> tuple[Array, Array, Array]:
    """Several models' estimates as one, with the tail-area limits of Turek and Fletcher (2012).

    The arrays have a row for each model and a column for each quantity, and `weights` add up to 1. Each model
    gives a two-piece normal distribution that has its own limits at `level`. The limits here cut the same
    tails off their mixture. With no level, they are NaN.

    A model that lies far off moves a limit only if its weight is more than the tail's:

    >>> estimates = np.array([[0.8], [0.5]])
    >>> for weight in (0.01, 0.05):
    ...     weights = np.array([1 - weight, weight])
    ...     print(np.round(model_average(weights, estimates, estimates - 0.02, estimates + 0.02, 0.95), 2).T)
    [[0.8  0.78 0.82]]
    [[0.78 0.5  0.82]]
    """
    if level is None:
        return weights @ estimates, lows[0] * np.nan, highs[0] * np.nan
    if len(weights) == 1:
        return estimates[0], lows[0], highs[0]
    below, above = (np.maximum(arm, ROUNDING) for arm in (estimates - lows, highs - estimates))
    critical_value = normal_critical_value(level)

    def limit(tail: float) -> Array:
        bottom, top = lows.min(axis=0), highs.max(axis=0)
        for _ in range(_HALVINGS):
            middle = (bottom + top) / 2
            gap = middle - estimates
            area = weights @ special.ndtr(critical_value * gap / np.where(gap < 0, below, above))
            bottom, top = np.where(area < tail, (middle, top), (bottom, middle))
        return top

    return weights @ estimates, limit((1 - level) / 2), limit((1 + level) / 2)


def difference_limits(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[float, float, float]:
    """The first less the second of two independent estimates. Each is its value and its two limits.

    The arms add in squares, which keeps their skew. This is the method known as MOVER.

    >>> difference_limits((10, 7, 15), (2, -10, 6))
    (8, 3.0, 21.0)
    """
    (one, one_low, one_high), (other, other_low, other_high) = first, second
    gap = one - other
    return (
        gap,
        gap - math.hypot(one - one_low, other_high - other),
        gap + math.hypot(one_high - one, other - other_low),
    )
