"""Simulated logs, against the likelihood written out animal by animal. It shares no code with the product."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import optimize

from tests.support.data import analyse, opened
from tests.support.reference import retention

pytestmark = pytest.mark.slow

SHAPES = {"weibull": "shape", "rising": "rate_increase", "slowing": "rate_variation", "plateau": "never_shed"}


def simulate(seed):
    """The log, and for each interval its start, end, tags before and after, whether known, and its batch."""
    rng, log, intervals = np.random.default_rng(seed), [], []
    for animal in range(300):
        known, batch = rng.random() < 0.5, animal % 6
        given = np.array([True, not known or rng.random() < 0.8])[:: rng.choice([1, -1])]
        rates = np.array([0.2, 0.5]) * np.exp(0.25 * (batch - 2.5))
        lost = np.where(rng.random(2) < 0.07, 0, rng.exponential(365 / rates))
        lost = np.minimum(lost, 0 if rng.random() < 0.03 else rng.exponential(365 / 0.1))
        since, before = 0, given
        for day in [0, *np.unique(rng.integers(1, 1200, rng.integers(1, 5)))]:
            on = given & ((day < lost) | (day == 0))
            if not (on.any() or known):
                break
            numbers = [
                f"{side}{animal + 1000}" if there else "" for side, there in zip("LR", on, strict=True)
            ]
            when = date(2020, 1, 1) + timedelta(int(day) + animal)
            log.append([f"A{animal}", when, *numbers, "yes" if known else "no", batch])
            if day and before.any():
                intervals.append([since / 365, day / 365, *before, *on, known, batch])
            since, before = day, on
    header = ["Animal id", "Date", "Left tag", "Right tag", "PIT tagged", "Batch"]
    data = opened([header, *log], sightings="all", known="PIT tagged", label="Batch")
    return data, np.array(intervals, dtype=float).T


def by_interval(intervals, curve, tags, joint, factor=1.0):
    """`tags` has k, L and the shape of each tag."""
    start, end, had_a, had_b, has_a, has_b, known, _ = intervals
    r = [
        (retention(curve, *own, end) / np.where(start > 0, retention(curve, *own, start) + 1e-300, 1))
        ** factor
        for own in tags
    ]
    spared = np.where(start > 0, 1, 1 - joint[0]) * np.exp(-joint[1] * (end - start))
    a, b = r[0] * had_a, r[1] * had_b
    chance = spared * np.where(has_a, a, 1 - a) * np.where(has_b, b, 1 - b) + (1 - spared) * (
        has_a + has_b == 0
    )
    return np.log(np.maximum(chance / np.where(known, 1, spared * (a + b - a * b) + 1e-300), 1e-300))


def estimates(result, curve, tag):
    names = ["immediate_loss", "shedding_rate", SHAPES.get(curve)]
    return [result.get(name, tag=tag).estimate or 0.0 for name in names]


def joint_of(result):
    return [result.get(name).estimate for name in ("joint_immediate_loss", "joint_rate")]


def best(function, start, bounds):
    return -optimize.minimize(lambda x: -function(x), start, method="L-BFGS-B", bounds=bounds).fun


@pytest.mark.parametrize(("seed", "curve"), list(enumerate(["immediate-constant", *SHAPES])))
def test_two_kinds_of_tag_with_a_joint_loss(seed, curve):
    data, intervals = simulate(seed)
    result = analyse(data, curve=curve, tags="different", joint_loss="yes").likelihood()

    def function(x):
        return by_interval(intervals, curve, [x[:3], x[3:6]], x[6:]).sum()

    ours = [*estimates(result, curve, "a"), *estimates(result, curve, "b"), *joint_of(result)]
    assert function(ours) == pytest.approx(result.log_likelihood, abs=1e-6)
    shape = (0.05, 20) if curve == "weibull" else (0, 0.99 if curve == "plateau" else 50)
    bounds = [(1e-9, 0.9), (1e-6, 50), shape] * 2 + [(0, 0.9), (0, 5)]
    assert best(function, [0.05, 0.3, 0.5] * 2 + [0.02, 0.1], bounds) < result.log_likelihood + 1e-4


def test_a_trend_multiplies_each_tags_own_loss_and_not_the_joint_one():
    data, intervals = simulate(7)
    result = analyse(data, tags="different", joint_loss="yes", trend="Batch").likelihood()
    centre = intervals[-1][intervals[0] == 0].mean()
    factor = result.get("loss_ratio", group="Batch").estimate ** (intervals[-1] - centre)
    tags = [estimates(result, "", tag) for tag in "ab"]
    assert by_interval(intervals, "", tags, joint_of(result), factor).sum() == pytest.approx(
        result.log_likelihood, abs=1e-6
    )


def test_varying_batches_are_integrated_out():
    data, intervals = simulate(8)
    result = analyse(data, tags="different", joint_loss="yes", vary="Batch").likelihood()
    z = np.linspace(-7, 7, 561)[:, None]
    tags, factor = [estimates(result, "", tag) for tag in "ab"], np.exp(result.get("spread").estimate * z)
    each = by_interval(intervals, "", tags, joint_of(result), factor)
    by_batch = each @ (intervals[-1][:, None] == np.arange(6))
    weights = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    assert np.log((np.exp(by_batch) * weights).sum(axis=0)).sum() == pytest.approx(
        result.log_likelihood, abs=1e-3
    )
