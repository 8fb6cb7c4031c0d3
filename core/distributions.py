"""Critical values and exact limits that several estimators share."""

import numpy as np
from scipy import special

from .common import Array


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


def retention_limits(kept: Array, lost: Array, level: float, *, paired: bool) -> Array:
    """Exact limits of a tag's retention in each period: a row of lower limits, and a row of upper ones.

    `kept` and `lost` count fish. With `paired` (identical) tags, a share s of fish with both tags means a
    retention of 2s / (1 + s).
    """
    limits = [exact_interval(k, k + gone, level) for k, gone in zip(kept, lost, strict=True)]
    shares = np.array(limits).reshape(-1, 2).T
    return 2 * shares / (1 + shares) if paired else shares
