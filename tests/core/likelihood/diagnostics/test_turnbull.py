"""Retention with no curve, and its error bars, against textbook cases and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

from core.likelihood.diagnostics.turnbull import turnbull
from core.views.fit.retention import retention_chart
from tests.support.data import INPUTS, analyse, opened


def points_of(data, level=0.95):
    return turnbull(analyse(data).selection.whole.intervals, None, level=level, most=20)


def intervals(changes, *rows):
    """A returns table of these intervals. It must also hold a first recapture."""
    first = [1, 0, "", 5, "", *[0] * len(changes)]
    return [["both", "one", "since_day", "days", "known", *changes], first, *([0, 0, *row] for row in rows)]


def binomial_limits(kept, lost, level=0.95):
    def slack(p):
        best = stats.binom.logpmf(kept, kept + lost, kept / (kept + lost))
        return stats.binom.logpmf(kept, kept + lost, p) - best + stats.chi2.ppf(level, 1) / 2

    share = kept / (kept + lost)
    low = optimize.brentq(slack, 1e-9, min(share, 1 - 1e-12)) if kept else 0
    high = optimize.brentq(slack, max(share, 1e-12), 1 - 1e-9) if lost else 1
    return np.array([low, high])


def test_turnbull_is_kaplan_and_meier_where_every_loss_has_its_day():
    fish = [[30, 5], [30, 5], [8, ""], [30, 12], [30, ""], [30, ""], [20, ""]]
    steps = points_of(opened([["Days in trial", "Day tag lost"], *fish * 10]))
    found = dict(zip(steps.days, steps.kept, strict=True))
    assert [found[5], found[12], found[30]] == pytest.approx([5 / 7, 5 / 7 * 3 / 4, 5 / 7 * 3 / 4], abs=1e-3)


def test_turnbull_pools_inspections_whose_retention_rises():
    """With one check each, it is the isotonic regression of the shares kept."""
    kept = {10: (36, 40), 20: (12, 20), 30: (48, 60), 40: (10, 20)}
    rows = [[day, "yes" if i < on else "no"] for day, (on, n) in kept.items() for i in range(n)]
    data = opened([["Days at liberty", "Tag present"], *rows], known="all", time_of="check")
    expected = optimize.isotonic_regression([0.9, 0.6, 0.8, 0.5], weights=[40, 20, 60, 20], increasing=False)
    assert points_of(data).kept == pytest.approx(expected.x, abs=1e-3)


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize(("kept", "lost"), [(30, 10), (2, 1), (25, 0), (0, 25), (90_000, 10_000)])
def test_one_inspection_has_the_limits_of_a_binomial_share(kept, lost, level):
    found = points_of(intervals(["one_to_one", "one_to_none"], ["", 50, 1, kept, lost]), level)
    expected = binomial_limits(kept, lost, level)
    assert [*found.low, *found.high] == pytest.approx(expected, abs=0.005 * np.ptp(expected))


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")  # from SLSQP in older SciPy
@pytest.mark.slow
def test_overlapping_intervals_have_the_limits_that_a_general_optimiser_finds():
    checks = [(0, 10, 25, 3), (0, 30, 14, 9), (10, 20, 17, 1), (10, 40, 8, 7), (20, 40, 12, 2), (0, 25, 1, 0)]
    found = points_of(intervals(["one_to_one", "one_to_none"], *([s or "", t, 1, *n] for s, t, *n in checks)))
    days = np.array([10, 20, 25, 30, 40])

    def deviance(hazard):
        r = [np.exp(-hazard[(days > since) & (days <= end)].sum()) for since, end, *_ in checks]
        return -2 * sum(stats.binom.logpmf(k, k + n, p) for (*_, k, n), p in zip(checks, r, strict=True))

    def least(objective, start, *constraints):
        bounds, exact = [(1e-9, 5)] * len(days), {"ftol": 1e-12, "maxiter": 500}
        return optimize.minimize(
            objective, start, method="SLSQP", bounds=bounds, constraints=constraints, options=exact
        )

    best = least(deviance, np.full(len(days), 0.1))
    within = {"type": "ineq", "fun": lambda hazard: best.fun + stats.chi2.ppf(0.95, 1) - deviance(hazard)}
    assert list(found.days) == list(days)
    for place in range(len(days)):
        lowest = least(lambda hazard, end=place + 1: -hazard[:end].sum(), best.x, within).fun
        highest = least(lambda hazard, end=place + 1: hazard[:end].sum(), best.x, within).fun
        expected = list(np.exp([lowest, -highest]))
        assert [found.low[place], found.high[place]] == pytest.approx(expected, abs=1e-3)


def test_pairs_that_are_only_ever_lost_together_count_as_one_tag():
    found = points_of(intervals(["both_to_both", "both_to_none"], ["", 50, 1, 30, 10]))
    assert [*found.low, *found.high] == pytest.approx(binomial_limits(30, 10), abs=1e-3)


def test_pairs_that_are_lost_independently_count_as_two_tags():
    found = points_of(intervals(["both_to_both", "both_to_one", "both_to_none"], ["", 50, 1, 36, 24, 4]))
    assert [*found.low, *found.high] == pytest.approx(binomial_limits(96, 32), abs=1e-3)


def test_animals_that_are_not_known_have_the_limits_of_plain_double_tagging():
    """The share with both tags is binomial, and is r / (2 − r). The two agree in large samples."""
    found = points_of(intervals(["both_to_both", "both_to_one"], ["", 50, 0, 4000, 6000]))
    share = binomial_limits(4000, 6000)
    assert [*found.low, *found.high] == pytest.approx(2 * share / (1 + share), abs=1e-4)


def test_a_day_inside_a_long_gap_between_inspections_gets_a_bar_that_spans_the_gap():
    rows = ["", 10, 1, 900, 100], [10, 55, 1, 1, 0], [10, 100, 1, 450, 450]
    found = points_of(intervals(["one_to_one", "one_to_none"], *rows))
    assert (found.days[1], found.low[1] < 0.45, found.high[1] > 0.9) == (55, True, True)


@pytest.mark.parametrize(
    ("file", "answers", "options"),
    [
        ("tank_trial.csv", {"known": "all"}, {}),
        ("sightings_log.csv", {"sightings": "all"}, {}),
        ("sightings_log.csv", {"sightings": "all"}, {"tags": "different"}),
        ("sightings_log.csv", {"sightings": "all", "known": "PIT tagged"}, {"joint_loss": "yes"}),
    ],
)
def test_every_point_of_the_chart_lies_on_its_error_bar(file, answers, options):
    layers = retention_chart(analyse(opened(INPUTS / file, **answers), **options)).spec["layer"]
    bars, points = (
        next(own["data"]["values"] for own in layers if own["mark"]["type"] == mark)
        for mark in ("rule", "circle")
    )
    assert (bars == points, len(points) > 10) == (True, True)
    assert all(0 <= row["low"] <= row["y"] <= row["high"] <= 1 and row["low"] < row["high"] for row in bars)
