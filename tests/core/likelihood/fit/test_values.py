import numpy as np
import pytest
from scipy import optimize, stats

from core.common import Refusal
from core.likelihood.fit.ratio_tests import bound_test
from core.likelihood.fit.retention import EITHER, bands
from tests.support import reference
from tests.support.data import analyse, digits, opened

APRIL = {"where": ["experiment=1960 April", "tag_a=small strap"], "offset": 0.2}


@pytest.mark.parametrize(
    ("name", "options", "tag", "expected"),
    [
        ("yellowfin_1965", {}, None, "0.0547 0.0238 0.0878 0.7856 0.2770 1.4449 -1198.432"),
        ("yellowfin_1972", {}, None, "0.0781 0.0538 0.1056 0.3242 0.1720 0.4813 -1959.007"),
        (
            "yellowfin_1972",
            {"doubles_only": "yes"},
            None,
            "0.0759 0.0516 0.1036 0.3363 0.1822 0.4952 -513.642",
        ),
        ("bluefin_1980", {}, None, "0.0601 0.0347 0.0928 0.1568 0.1064 0.2111 -268.071"),
        ("halibut_1966", APRIL, "a", "0.0961 0.0478 0.1554 0.0501 0.0000 0.1214 -274.467"),
        ("halibut_1966", APRIL, "b", "0.0858 0.0141 0.1700 0.4012 0.2964 0.5171 -274.467"),
    ],
)
def test_estimates_and_profile_intervals(name, options, tag, expected):
    result = analyse(name, **options).likelihood()
    k, rate = (result.get(parameter, tag=tag) for parameter in ("immediate_loss", "shedding_rate"))
    found = [k.estimate, k.low, k.high, rate.estimate, rate.low, rate.high, result.log_likelihood]
    assert found == [digits(x) for x in expected.split()]


def test_bluefin_curves_and_their_ranking():
    ranked, refused = analyse("bluefin_1980").ranking()
    found = {entry.curve: entry.fit.log_likelihood for entry in ranked}
    expected = {"constant": "-290.302", "weibull": "-267.171", "rising": "-267.123", "slowing": "-268.071"}
    assert {name: found[name] for name in expected} == {name: digits(x) for name, x in expected.items()}
    assert [entry.curve for entry in ranked][:4] == ["immediate-constant", "rising", "weibull", "slowing"]
    assert ranked[3].weight / ranked[0].weight == pytest.approx(np.exp(-1))
    assert (sum(entry.weight for entry in ranked), refused) == (pytest.approx(1), {})


def test_on_a_bound_there_is_an_interval_and_no_standard_error():
    result = analyse("bluefin_1980", curve="slowing").likelihood()
    v = result.get("rate_variation")
    assert (v.estimate, v.se, v.low) == (0, None, 0)
    assert v.high > 0
    assert [check.passed for check in result.checks[:3]] == [True, False, True]


def test_plastic_against_metal():
    test = analyse("bluefin_1980", by="tag_type").fit().effect_test
    assert (test.statistic, test.df) == (digits("0.164"), 2)


def test_halibut_dependency():
    april = {"where": "experiment=1960 April", "offset": 0.2}
    free = analyse("halibut_1966_dependency", dependency="yes", **april).fit()
    assert analyse("halibut_1966_dependency", **april).fit().log_likelihood == digits("-356.810")
    assert (free.log_likelihood, free.dependency_test.df) == (digits("-356.396"), 2)


def test_a_test_against_a_bound_halves_p():
    assert bound_test("", 2.7, 1).p == pytest.approx(stats.chi2.sf(2.7, 1) / 2)


def bluefin():
    frame = analyse("bluefin_1980").dataset.returns.frame
    return (
        frame["days"].to_numpy() / 365,
        frame["both"].to_numpy(),
        frame["one"].to_numpy(),
        frame["tag_type"].to_numpy() == "metal",
    )


@pytest.mark.parametrize("effect", ["immediate", "rate"])
def test_an_effect_on_one_parameter_matches_a_plain_search(effect):
    t, both, one, metal = bluefin()

    def minus(x):
        own = np.where(metal, x[0], x[1])
        k, rate = (own, x[2]) if effect == "immediate" else (x[2], own)
        return -reference.log_likelihood((1 - k) * np.exp(-rate * t), both, one)

    best = optimize.minimize(
        minus, [0.1, 0.1, 0.1], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10}
    )
    result = analyse("bluefin_1980", by="tag_type", effect=effect).likelihood()
    name = "immediate_loss" if effect == "immediate" else "shedding_rate"
    assert [result.get(name, group=group).estimate for group in ("metal", "plastic")] == pytest.approx(
        best.x[:2], abs=1e-5
    )
    assert (result.log_likelihood, result.fit.effect_test.df) == (pytest.approx(-best.fun), 1)


def test_the_band_is_the_profile_of_retention():
    t, both, one, _ = bluefin()
    fit = analyse("bluefin_1980").fit()
    found = bands(fit.blocks[0], 0, np.array([1.5]), 0.95)
    for limit in (found[None].low[0], found[None].high[0]):
        best = optimize.minimize_scalar(
            lambda rate, q=limit: -reference.log_likelihood(q * np.exp(-rate * (t - 1.5)), both, one),
            bounds=(0, -np.log(limit) / 1.5),
        )
        assert 2 * (fit.log_likelihood + best.fun) == pytest.approx(3.8415, abs=1e-3)
    assert found[EITHER].low == pytest.approx(1 - (1 - found[None].low) ** 2)


def test_a_permanent_mark_makes_retention_a_plain_binomial():
    data = opened(
        "Days at liberty,Tag present\n" + "100,yes\n" * 17 + "100,no\n" * 3, second_mark="permanent"
    )
    loss = analyse(data, curve="immediate").likelihood().get("immediate_loss", tag="a")
    assert (loss.estimate, loss.se) == pytest.approx((0.15, np.sqrt(0.15 * 0.85 / 20)), abs=1e-5)


def test_a_mark_that_was_lost_cannot_be_permanent():
    with pytest.raises(Refusal, match="cannot be a permanent mark"):
        analyse("halibut_1966", tags="permanent-b", **APRIL).fit()


def test_breaks_trim_the_returns_but_the_period_sliders_do_not():
    assert analyse("yellowfin_1965", breaks="0,60").likelihood().returns_used == 1136 + 282 + 133 + 311 + 57
    moved = analyse("yellowfin_1965", width=60, window="0,60", fewest=30, breaks="0,60", keep_outside="yes")
    assert moved.likelihood().log_likelihood == digits("-1198.432")


def test_moving_the_grouping_does_not_refit():
    analysis = analyse("bluefin_1980", method="bayliff")
    assert (
        analysis.as_likelihood().likelihood()
        is analysis.with_settings(width=90.0, breaks=(0, 9), weighted=True).as_likelihood().likelihood()
    )
