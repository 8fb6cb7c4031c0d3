"""Each reason that the Published results page gives for a difference, proved where it can be."""

import numpy as np
import pytest
from scipy import stats

from core.published import REASONS, comparisons
from tests.support.data import digits

VALUES = comparisons()
# Bayliff and Mobrand's Table 2: time in tens of days, single, both, one.
CRUISE_43 = np.array(
    [[1, 1136, 238, 39], [3, 282, 56, 11], [5, 133, 16, 8], [7, 74, 8, 5], [10, 78, 10, 7]], float
)
ALL_BOTH = np.array([254, 65, 42, 103, 79, 68, 52, 59, 25], float)
ALL_ONE = np.array([40, 13, 17, 44, 37, 25, 11, 24, 12], float)


def printed(item):
    (value,) = [value for value in VALUES if value.item == item]
    return float(value.printed)


def ours(item):
    return next(value.ours for value in VALUES if value.item == item)


def test_a_value_has_a_reason_if_and_only_if_it_differs():
    assert [value.item for value in VALUES if value.agrees == bool(value.reason)] == []
    assert {value.reason for value in VALUES} == {"", *REASONS}


def test_rounding_and_close_values_are_as_near_as_claimed():
    for value in VALUES:
        limit = {"rounding": 0.01 if ": G," in value.item else 0.001, "close": 0.007}.get(value.reason)
        assert limit is None or abs(value.ours - float(value.printed)) < limit


def test_chapmans_rounded_ratios_move_the_rate_to_0_818():
    t = np.array([10, 30, 50, 70, 100])
    y = np.array([[printed(f"Y{line}, period {period}") for period in range(1, 6)] for line in (1, 2, 3)])
    rates = -y @ t / (t @ t)
    weights = np.linalg.solve(y @ y.T - np.outer(rates, rates) * (t @ t), np.ones(3))
    assert 365 * weights @ rates / weights.sum() == digits("0.818")


def slipped(t, y, w):
    """The paper's formulas with t in tens of days but the rate per day: rates, ln ρ and covariances."""
    dt, dy = (
        x - (w * x).sum(axis=1, keepdims=True) / w.sum(axis=1, keepdims=True)
        for x in (np.tile(t, (len(y), 1)), y)
    )
    rates = -(w * dt * dy).sum(axis=1) / (w * dt**2).sum(axis=1) / 10
    means = (t - dt)[:, 0]
    levels = (y - dy)[:, 0] + rates * 10 * means
    spread = dt @ dt.T
    scatter = dy @ dy.T - np.outer(rates, rates) * spread
    np.fill_diagonal(scatter, (dy**2).sum(axis=1) + rates * (dy * dt).sum(axis=1))
    scatter /= len(t) - 2
    return rates, levels, scatter / spread, scatter * (1 / len(t) + np.outer(means, means) / spread)


@pytest.mark.parametrize(
    ("name", "rate", "rho"), [("unweighted", "0.325", "0.924"), ("weighted", "0.087", "0.896")]
)
def test_the_slip_of_units_gives_the_printed_values_of_cruise_43(name, rate, rho):
    t, single, both, one = CRUISE_43.T
    ratio = 2615 / 533
    y = np.log([both * ratio / single, 1 - one * ratio / (2 * single), 2 * both / (one + 2 * both)])
    w = np.array([single + both, single + one, both + one]) if name == "weighted" else np.ones((3, 5))
    rates, levels, *covariances = slipped(t, y, w)
    solved = [np.linalg.solve(covariance, np.ones(3)) for covariance in covariances]
    daily, level = (
        weights @ values / weights.sum() for weights, values in zip(solved, (rates, levels), strict=True)
    )
    assert (365 * daily, np.exp(level)) == (pytest.approx(float(rate), abs=0.001), digits(rho))
    found = {
        "rate per day": daily,
        "variance of the daily rate": 1 / solved[0].sum(),
        "variance of ln ρ": 1 / solved[1].sum(),
    }
    reach = stats.norm.ppf(0.975) * np.sqrt(1 / solved[1].sum())
    found |= {"lower limit of ρ": np.exp(level - reach), "upper limit of ρ": np.exp(level + reach)}
    for item, value in found.items():
        assert value == pytest.approx(printed(f"Cruise 43, {name}: {item}"), rel=0.02)


@pytest.mark.parametrize(("name", "factor"), [("weighted", 1), ("unweighted", 10 / 9)])
def test_the_slip_of_units_gives_the_printed_variances_of_all_cruises(name, factor):
    y = np.log([2 * ALL_BOTH / (ALL_ONE + 2 * ALL_BOTH)])
    w = (ALL_BOTH + ALL_ONE)[None] if name == "weighted" else np.ones((1, 9))
    variance = slipped(np.arange(1.0, 18, 2), y, w)[2][0, 0]
    assert variance * factor == pytest.approx(
        printed(f"All cruises, {name}: variance of the daily rate"), rel=0.001
    )


@pytest.mark.parametrize("name", ["weighted", "unweighted"])
def test_the_total_sum_of_squares_gives_the_printed_variance_and_limits_of_rho(name):
    t, y = np.arange(1.0, 18, 2), np.log(2 * ALL_BOTH / (ALL_ONE + 2 * ALL_BOTH))
    w = ALL_BOTH + ALL_ONE if name == "weighted" else np.ones(9)
    variance = ((y - np.average(y, weights=w)) ** 2).sum() / (7 * 9)
    variance += np.average(t, weights=w) ** 2 * printed(f"All cruises, {name}: variance of the daily rate")
    assert variance == pytest.approx(printed(f"All cruises, {name}: variance of ln ρ"), rel=0.001)
    for side, sign in (("lower", -1), ("upper", 1)):
        limit = printed(f"All cruises, {name}: ρ") * (1 + sign * 1.96 * np.sqrt(variance))
        assert limit == pytest.approx(printed(f"All cruises, {name}: {side} limit of ρ"), abs=0.0005)


def test_myhres_limits_of_non_reporting_are_nearer_prediction_limits():
    t, both, lost = np.arange(1, 7), np.array([26, 16, 20, 11, 9, 3]), np.array([2, 3, 2, 0, 1, 2])
    w, y = (both + lost) / (both + lost).mean(), np.log(both / (both + lost))
    (slope, level), covariance = np.polyfit(t, y, 1, w=np.sqrt(w), cov=True)
    reach = stats.t.ppf(0.9, 4) * np.sqrt(covariance[1, 1] + (w * (y - level - slope * t) ** 2).sum() / 4)
    for side, limit in (("lower", 1 - np.exp(level + reach)), ("upper", 1 - np.exp(level - reach))):
        item = f"Large strap, 1935: immediate loss, {side} limit"
        assert abs(limit - printed(item)) < 0.02 < abs(ours(item) - printed(item))


def test_a_later_second_period_gives_the_printed_loss_of_the_first_plastic_tags():
    both, one = np.array([28, 43, 4]), np.array([2, 17, 3])
    first = (4 * 7.25 + 6 * 12.83 + 20 * 18.45) / 30
    second = (29 * 349.07 + 21 * 340.52 + 10 * 354.2) / 60
    third = (4 * 724 + 2 * 726.5 + 708) / 7
    assert second == digits("346.93")
    slope, level = np.polyfit(np.array([first, 373.25, third]) / 365, np.log(2 * both / (one + 2 * both)), 1)
    assert (1 - np.exp(level), -slope) == (digits("0.029"), digits("0.14638"))


def test_expected_counts_rounded_to_one_decimal_give_myhres_test_of_the_straps():
    seen = np.array([[111, 12], [12, 5]])
    expected = stats.contingency.expected_freq(seen).round(1)
    assert ((np.abs(seen - expected) - 0.5) ** 2 / expected).sum() == digits("3.57")


def test_lost_signs_and_the_decimal_point():
    for item in (
        "Wire, 1955: annual loss",
        "Small strap, August 1960: immediate loss",
        "Dependency of the strap, pooled",
    ):
        assert -ours(item) == pytest.approx(printed(item), abs=0.003)
    assert ours("Dependency of the strap, April") * 10 == digits("-0.06")


def test_rounded_inputs_give_the_printed_values():
    assert (0.03 / 0.63, 0.05 / 0.63, 1 - np.exp(-0.205)) == (
        digits("0.048"),
        digits("0.079"),
        digits("0.19"),
    )
    assert [printed(f"Large strap, {month} 1960: corrected gross loss") for month in ("April", "August")] == [
        0.048,
        0.079,
    ]


def test_the_printed_dependency_test_is_aprils():
    april = stats.chi2_contingency([[44, 208 - 44], [100, 416 - 100]])
    assert april.statistic == pytest.approx(printed("Dependency of the dart, pooled: χ²"), abs=0.005)
    assert april.pvalue / 2 == pytest.approx(printed("Dependency of the dart, pooled: p"), abs=0.005)
