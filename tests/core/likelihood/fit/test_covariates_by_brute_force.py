"""Seeded fish, fitted again by a likelihood that shares no code with the product."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from tests.support.data import analyse
from tests.support.reference import retention

pytestmark = pytest.mark.slow

TAGGERS = 8
Z = np.linspace(-7, 7, 141)[:, None]
THIRD = {"weibull": "shape", "rising": "rate_increase", "slowing": "rate_variation"}
BOUNDS = {
    "immediate_loss": (0, 0.9),
    "shedding_rate": (1e-9, 50),
    "shape": (0.05, 20),
    "rate_increase": (0, 50),
    "rate_variation": (0, 100),
    "loss_ratio": (0.01, 100),
    "spread": (0, 4),
}


def fish(seed, tags):
    rng = np.random.default_rng(seed)
    rows = pd.MultiIndex.from_product(
        [range(TAGGERS), ["A", "B"], [5, 6, 8], [0.2, 1.0, 2.5]], names=["tagger", "kind", "age", "years"]
    ).to_frame(index=False)
    factor = np.exp(
        rng.normal(0, 0.5, TAGGERS)[rows.tagger] + 0.4 * (rows.kind == "B") + 0.1 * (rows.age - 6)
    )
    a = np.exp(-(0.1 + 0.2 * rows.years) * factor)
    b = {"identical": a, "different": a**1.7, "permanent-b": 1 + 0 * a}[tags]
    chances = np.array([a * b, a * (1 - b), b * (1 - a), (1 - a) * (1 - b)]).T
    rows[["both", "only_a", "only_b"]] = rng.multinomial(12, chances)[:, :3]
    return rows


def log_likelihood(values, rows, curve, tags, acts_on):
    returns = rows.both + rows.only_a + rows.only_b
    age = (rows.age - np.average(rows.age, weights=returns)).to_numpy()
    ratio = (
        values["loss_ratio", "kind=B"] ** (rows.kind == "B").to_numpy() * values["loss_ratio", "age"] ** age
    )

    def kept(tag):
        k, rate, third = (
            values.get((name, tag), 0) for name in ("immediate_loss", "shedding_rate", THIRD.get(curve))
        )
        at_once = (1 - k) ** (ratio if acts_on != "rate" else 1)
        later = retention(curve, 0, rate, third, rows.years.to_numpy()) ** (
            ratio if acts_on != "immediate" else 1
        )
        return np.clip((at_once * later) ** np.exp(values["spread", None] * Z), 1e-100, 1 - 1e-15)

    a = kept(None if tags == "identical" else "a")
    b = {"identical": a, "different": kept("b"), "permanent-b": 1}[tags]
    lone = 2 if tags == "identical" else 1  # the two outcomes are one
    outcomes = {"both": a * b, "only_a": lone * a * (1 - b), "only_b": lone * b * (1 - a)}
    each = sum(special.xlogy(rows[name].to_numpy(), own / (a + b - a * b)) for name, own in outcomes.items())
    by_tagger = each.reshape(len(Z), TAGGERS, -1).sum(axis=2)
    return special.logsumexp(by_tagger + stats.norm.logpdf(Z) + np.log(0.1), axis=0).sum()


def climbed(function, start, held):
    free = [key for key in start if key not in held]
    found = optimize.minimize(
        lambda x: -function(held | dict(zip(free, x, strict=True))),
        [start[key] for key in free],
        method="L-BFGS-B",
        bounds=[BOUNDS[name] for name, _ in free],
        options={"ftol": 1e-12},
    )
    return -found.fun


@pytest.mark.parametrize(
    ("seed", "curve", "tags", "acts_on"),
    [
        (1, "immediate-constant", "identical", "all"),
        (2, "immediate-constant", "different", "rate"),
        (3, "weibull", "identical", "immediate"),
        (4, "rising", "permanent-b", "all"),
        (5, "slowing", "identical", "rate"),
        (6, "constant", "different", "all"),
        (7, "immediate", "permanent-b", "all"),
    ],
)
def test_the_optimum_and_a_ratios_limits_agree_with_brute_force(seed, curve, tags, acts_on):
    rows = fish(seed, tags)
    options = {
        "curve": curve,
        "tags": tags,
        "acts_on": acts_on,
        "adjust": "kind",
        "trend": "age",
        "vary": "tagger",
    }
    result = analyse(rows.to_csv(index=False), **options).likelihood()
    ours = {(e.parameter, e.group or e.tag): e.estimate for e in result.estimates if e.parameter in BOUNDS}

    def function(values):
        return log_likelihood(values, rows, curve, tags, acts_on)

    assert function(ours) == pytest.approx(result.log_likelihood, abs=1e-4)
    afresh = {key: 1.0 if key[0] in ("loss_ratio", "shape") else 0.2 for key in ours}
    assert climbed(function, afresh, {}) < result.log_likelihood + 1e-4
    cut_off = TAGGERS * np.log1p(stats.t.ppf(0.975, TAGGERS - 1) ** 2 / (TAGGERS - 1))
    ratio = result.get("loss_ratio", group="kind=B")
    for limit in (ratio.low, ratio.high):
        deviance = 2 * (result.log_likelihood - climbed(function, ours, {("loss_ratio", "kind=B"): limit}))
        assert deviance == pytest.approx(cut_off, abs=0.01)
