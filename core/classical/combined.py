"""Identical tags: Chapman, Fink and Bennett (1965), Bayliff and Mobrand (1972), Baglin and others (1980)."""

import numpy as np

from ..common import ROUNDING, YEAR, Array, Refusal, quoted
from ..results import NO_TAG_LOST, finite
from ..settings import Settings
from ..table.periods import Periods, Scale, group_into_periods
from ..table.pooling import parting_labels
from ..table.tally import Counts, Tally, doubles, in_years
from .lines import (
    Line,
    Regression,
    covariances,
    fit_line,
    line_estimates,
    line_notes,
    log_ratio,
    loss_estimates,
)

RATIOS = {"Y1": "Y1: both tags v singles", "Y2": "Y2: one tag v singles", "Y3": "Y3: doubles alone"}
TOO_NARROW = (
    "The combined interval is far too narrow: in simulations, the 95% interval held the true rate less than "
    "half the time. Quote the likelihood interval."
)
# Of the estimates' correlation matrix. The papers' own fits reach about 350.
_WORST_CONDITION = 1e4
_FEWEST_PERIODS = 4  # to estimate the covariance of three lines; an intercept takes one more
_FEWEST_DF = 3  # from here on, Chapman's lack of a divisor makes up for using the normal in place of t
_NO_TIME = 1e-3 / YEAR  # a total time at liberty under this would make the mean-time rate infinite


def regress(tally: Tally, settings: Settings, limits: Scale | None = None) -> Regression:
    """One group's shedding rate per year, and its immediate loss unless the method is Chapman's.

    It combines the three log-ratios where single-tagged returns allow that. Otherwise it uses Y3 alone, and a
    note says why. Raises Refusal where no line can be fitted.
    """
    intercept = settings.method != "chapman"
    ratio, notes = (None, []) if settings.doubles_only else release_ratio(tally)
    if ratio is not None:
        periods = group_into_periods(tally, settings, limits=limits, singles=True)
        _require_a_loss(periods)
        try:
            return _combine(tally.name, periods, ratio, settings, intercept)
        except Refusal as why:
            notes = [f"{why} The estimate uses double-tagged fish alone (Y3)."]
    periods = group_into_periods(tally, settings, limits=limits)
    _require_a_loss(periods)
    logs, sizes = log_retention(periods.counts), doubles(periods.counts)
    line = fit_line(
        "Y3", periods.years, logs, sizes, ~np.isnan(logs), weighted=settings.weighted, intercept=intercept
    )
    estimates = line_estimates(line, tally.name, None, settings.level)
    notes += line_notes(line, periods, line.coefficients)
    if not intercept and 1 <= line.df < _FEWEST_DF:
        notes.append(
            f"Chapman's interval takes the scatter of {line.used.sum()} periods as exact, so it is far too "
            "narrow. Quote the likelihood interval."
        )
    return Regression(
        tally.name, None, periods, [line], line.coefficients, estimates, {}, notes, sizes * line.used
    )


def log_retention(counts: Counts) -> Array:
    """Y3 = ln[2·both / (one + 2·both)], the logarithm of retention from double-tagged fish alone.

    This is equation 7 of Chapman and others (1965). It is NaN for a period where no fish has both tags.

    >>> np.exp(log_retention({"both": np.array([40.0]), "one": np.array([20.0])})).round(6).tolist()
    [0.8]
    """
    return log_ratio(2 * counts["both"], counts["one"] + 2 * counts["both"])


def log_ratios(counts: Counts, ratio: float) -> dict[str, tuple[Array, Array]]:
    """Y1, Y2 and Y3: three estimates of ln Q in each period, each with the returns that it rests on.

    They are equations 5 to 7 of Chapman and others (1965), and the returns are Bayliff and Mobrand's weights.
    `ratio` is the releases with one tag over those with two, N_S / N_D.

    With equal releases and Q = 0.8, both, one and single stand as Q² : 2Q(1 − Q) : Q, and all three agree:

    >>> counts = {"both": np.array([64.0]), "one": np.array([32.0]), "single": np.array([80.0])}
    >>> [round(float(np.exp(logs[0])), 6) for logs, _ in log_ratios(counts, 1.0).values()]
    [0.8, 0.8, 0.8]
    """
    both, one, single = counts["both"], counts["one"], counts["single"]
    return {
        "Y1": (log_ratio(both * ratio, single), single + both),
        "Y2": (log_ratio(2 * single - one * ratio, 2 * single), single + one),
        "Y3": (log_retention(counts), both + one),
    }


def own_cohorts_note(labels: list[str]) -> str:
    return (
        f"The single- and double-tagged fish are in cohorts of their own, by {quoted(labels)}. Unless "
        "those are pooled, the estimate uses double-tagged fish alone (Y3)."
    )


def release_ratio(tally: Tally) -> tuple[float | None, list[str]]:
    """N_S / N_D where all cohorts share it, or else why the singles cannot be used."""
    if not tally.totals["single"]:
        return None, []
    single, double = tally.cohort_releases["single"], tally.cohort_releases["double"]
    if np.isnan(double).any() or np.isnan(single).all():
        return None, [
            "Single-tagged returns need the numbers released with one tag and with two. Without them, the "
            "estimate uses double-tagged fish alone (Y3)."
        ]
    single = np.nan_to_num(single)
    if double.sum() and np.allclose(single * double.sum(), double * single.sum(), rtol=1e-9):
        return float(single.sum() / double.sum()), []
    if parting := parting_labels(tally):
        return None, [own_cohorts_note(parting)]
    return None, [
        "The cohorts were released with different ratios of single- to double-tagged fish, so they pool "
        "through double-tagged fish alone (Y3). Filter to one cohort to use its singles."
    ]


def mean_time_rate(tally: Tally, offset: float = 0.0) -> float | None:
    """Chapman's shedding rate per year from mean times at liberty; None with too few returns.

    L = (n − 1) / Σt of the returns with both tags, less the same of the single-tagged ones. It needs no
    periods. `offset` is in years.
    """
    rows = tally.by_time
    years = in_years(rows.days, offset)
    both, single = rows.counts["both"], rows.counts["single"]
    if min(both.sum(), single.sum()) < 2 or min(both @ years, single @ years) < _NO_TIME:
        return None
    return finite((both.sum() - 1) / (both @ years) - (single.sum() - 1) / (single @ years))


def best_weights(covariance: Array) -> tuple[Array, float]:
    """The least-variance weights Σ⁻¹1 / (1'Σ⁻¹1) of several estimates, and their sum's variance.

    >>> weights, variance = best_weights(np.diag([1.0, 3.0]))
    >>> weights.round(6).tolist(), round(variance, 6)
    ([0.75, 0.25], 0.75)
    """
    solved = np.linalg.solve(covariance, np.ones(len(covariance)))
    return solved / solved.sum(), float(1 / solved.sum())


def _combine(
    name: str | None, periods: Periods, ratio: float, settings: Settings, intercept: bool
) -> Regression:
    ratios = log_ratios(periods.counts, ratio)
    used = ~np.isnan(sum(logs for logs, _ in ratios.values()))
    if used.sum() < _FEWEST_PERIODS + intercept:
        raise Refusal(
            f"Combining the three lines needs {_FEWEST_PERIODS + intercept} periods where all three ratios "
            f"exist, and these periods give {used.sum()}."
        )
    lines: list[Line] = [
        fit_line(key, periods.years, logs, sizes, used, weighted=settings.weighted, intercept=intercept)
        for key, (logs, sizes) in ratios.items()
    ]
    matrices = covariances(lines)
    weights, variances = np.zeros((2, 3)), np.zeros(2)
    for i in (0, 1) if intercept else (1,):  # the immediate term, and the rate
        spread = np.sqrt(np.diag(matrices[i]))
        if (
            not (spread > ROUNDING).all()
            or np.linalg.cond(matrices[i] / np.outer(spread, spread)) > _WORST_CONDITION
        ):
            raise Refusal(
                "The three lines' covariance is singular or nearly so, which makes their weights noise."
            )
        weights[i], variances[i] = best_weights(matrices[i])
    coefficients = (weights * np.array([line.coefficients for line in lines]).T).sum(axis=1)
    return Regression(
        name,
        None,
        periods,
        lines,
        coefficients,
        loss_estimates(coefficients, variances, name, None, settings.level, df=None, intercept=intercept),
        {line.name: line_estimates(line, name, None, settings.level) for line in lines},
        [TOO_NARROW, *line_notes(lines[2], periods, coefficients)],
        (doubles(periods.counts) + periods.counts["single"]) * used,
        matrices,
        weights,
    )


def _require_a_loss(periods: Periods) -> None:
    both, one = periods.counts["both"], periods.counts["one"]
    if both.any() and not one.any():
        raise Refusal(
            f"{NO_TAG_LOST} in these periods, so a regression has nothing to fit. The likelihood method "
            "still gives an upper limit."
        )
    if np.count_nonzero(both) > 1 and not one[both > 0].any():
        raise Refusal(
            "Every lost tag falls in a period with no two-tag return, which a regression must leave out. "
            "Use wider periods, or the likelihood method."
        )
