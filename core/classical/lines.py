"""Least-squares lines of log retention on time, which all four papers use."""

from dataclasses import dataclass

import numpy as np

from ..common import ROUNDING, Array, Refusal, listing
from ..distributions import t_critical_value
from ..results import Estimate
from ..table.periods import Periods


@dataclass(frozen=True, eq=False)
class Line:
    """The fitted line ln Q = −immediate − rate·t, with t in years.

    Each coefficient is a weighted sum of the points, and `forms` has those weights. The covariances between
    lines are built from them.
    """

    name: str
    logs: Array  # for every period; NaN where the ratio has no logarithm
    sizes: Array  # the returns behind each point
    used: Array
    weights: Array
    forms: Array  # (2, points used)
    coefficients: Array  # immediate, rate
    residuals: Array
    intercept: bool

    @property
    def df(self) -> int:
        return len(self.residuals) - 1 - self.intercept


@dataclass(frozen=True, eq=False)
class Regression:
    """One tag's regression in one group. `parts` holds the separate estimates behind a combined one."""

    group: str | None
    tag: str | None
    periods: Periods
    lines: list[Line]
    coefficients: Array
    estimates: list[Estimate]
    parts: dict[str, list[Estimate]]
    notes: list[str]
    returns: Array  # the returns used from each period
    covariances: Array | None = None  # (2, 3, 3), of the immediate terms and of the rates
    weights: Array | None = None  # (2, 3)


def log_ratio(top: Array, bottom: Array) -> Array:
    """ln(top / bottom); NaN unless both are positive."""
    exists = (top > 0) & (bottom > 0)
    return np.log(np.divide(top, bottom, out=np.full(len(top), np.nan), where=exists))


def fit_line(
    name: str, years: Array, logs: Array, sizes: Array, used: Array, *, weighted: bool, intercept: bool = True
) -> Line:
    """Regress ln Q on time by least squares. Raises Refusal with under two times to use.

    `years`, `logs` (ln Q), `sizes` (returns) and `used` have a value for each period. With `weighted`, the
    sizes are the weights. The coefficients are −ln(1 − k) and the rate per year.

    >>> years = np.array([0.5, 1.0, 2.0])
    >>> line = fit_line("Y3", years, -0.1 - 0.3 * years, np.ones(3), years > 0, weighted=False)
    >>> line.coefficients.round(6).tolist()
    [0.1, 0.3]
    """
    t, y = years[used], logs[used]
    if len(np.unique(t.round(9))) < 2:
        raise Refusal(
            "Too few periods: a line needs two that hold a fish with both tags, at different times, and "
            f"there {'is one' if len(t) else 'are none'}. Use narrower periods, a wider window or "
            "less merging."
        )
    weights = sizes[used] if weighted else np.ones(len(t))
    centre = np.average(t, weights=weights) if intercept else 0.0
    slope = weights * (t - centre) / (weights * (t - centre) ** 2).sum()
    level = weights / weights.sum() - centre * slope if intercept else np.zeros(len(t))
    forms = -np.array([level, slope])
    coefficients = forms @ y
    residuals = y + coefficients[0] + coefficients[1] * t
    return Line(name, logs, sizes, used, weights, forms, coefficients, residuals, intercept)


def _scatter(lines: list[Line]) -> Array:
    """How the lines' residuals vary together; NaN where they cannot tell.

    Through the origin it is Chapman's, which has no degrees-of-freedom divisor.
    """
    scaled = np.array([np.sqrt(line.weights) * line.residuals for line in lines])
    if lines[0].df < 1 or np.abs(scaled).max() < ROUNDING:
        return np.full((len(lines), len(lines)), np.nan)
    return scaled @ scaled.T / (lines[0].df if lines[0].intercept else 1)


def _scaled_forms(lines: list[Line]) -> Array:
    return np.stack([line.forms / np.sqrt(line.weights) for line in lines], axis=1)


def covariances(lines: list[Line]) -> Array:
    """The covariance matrix of the lines' immediate terms, and that of their rates.

    These are equations 7, 8 and 15 of Bayliff and Mobrand (1972), in the form that also holds with weights.
    """
    forms = _scaled_forms(lines)
    return _scatter(lines) * (forms @ forms.transpose(0, 2, 1))


def log_errors(lines: list[Line], weights: Array, years: Array) -> Array:
    """The standard error of ln Q at these times, where `weights` (2, lines) combine the coefficients."""
    immediate, rate = _scaled_forms(lines) * weights[:, :, None]
    forms = immediate + years[:, None, None] * rate
    return np.sqrt(np.maximum(np.einsum("ij,tik,tjk->t", _scatter(lines), forms, forms), 0))


def line_estimates(line: Line, group: str | None, tag: str | None, level: float) -> list[Estimate]:
    variances = covariances([line])[:, 0, 0]
    df = line.df if line.intercept else None
    return loss_estimates(line.coefficients, variances, group, tag, level, df=df, intercept=line.intercept)


def loss_estimates(
    coefficients: Array,
    variances: Array,
    group: str | None,
    tag: str | None,
    level: float,
    *,
    df: int | None,
    intercept: bool,
) -> list[Estimate]:
    """A line's coefficients as the immediate loss, the rate per year and the annual loss.

    Limits come from Student's t on `df` degrees of freedom, or from the normal distribution if that is None.
    """
    critical = t_critical_value(level, df)
    immediate, rate = (
        Estimate(group, tag, "shedding_rate", value, se, value - critical * se, value + critical * se)
        for value, se in zip(coefficients, np.sqrt(variances), strict=True)
    )
    rates = [rate, rate.as_share("annual_loss")]
    return [immediate.as_share("immediate_loss"), *rates] if intercept else rates


def line_notes(line: Line, periods: Periods, coefficients: Array) -> list[str]:
    notes = []
    if skipped := [name for name, used in zip(periods.names, line.used, strict=True) if not used]:
        notes.append(
            f"Left out of the regression, because a ratio has no logarithm there: {listing(skipped)}."
        )
    if line.df < 1:
        notes.append("Two periods give an exact line, with no standard error or interval.")
    elif np.abs(line.residuals).max() < ROUNDING:
        notes.append("The points lie exactly on the line, so their scatter gives no standard error.")
    for name, value in zip(("immediate loss", "shedding rate"), coefficients, strict=True):
        if value < -ROUNDING:
            notes.append(f"The {name} is negative. It is shown as computed, but it cannot be true.")
    return notes
