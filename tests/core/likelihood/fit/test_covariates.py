"""Several labels at once, and levels that vary. The right values are those recomputed from the papers."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from core.common import Refusal
from core.corrections import corrected_returns
from core.retention import weighted_curves
from core.views.text import label_wording
from tests.support.data import analyse, digits

TAGGERS = {"where": "tagger=" + ",".join(map(str, range(1, 13))), "curve": "immediate"}


def limits(estimate):
    return estimate.estimate, estimate.low, estimate.high


def beta(result, group):
    return tuple(map(math.log, limits(result.get("loss_ratio", group=group))))


def given(*texts):
    return tuple(map(digits, texts))


def test_bluefin_adjusted_for_tag_type():
    result = analyse("bluefin_1980", adjust="tag_type").likelihood()
    assert beta(result, "tag_type=plastic") == given("-0.0742", "-0.4511", "0.2984")
    assert result.log_likelihood == digits("-267.995")
    assert result.fit.label_tests[0].statistic == pytest.approx(2 * (268.071 - 267.995), abs=2e-3)


def test_bluefin_with_a_trend_in_release_year():
    analysis = analyse("bluefin_1980", adjust="tag_type", trend="release_year")
    result = analysis.likelihood()
    assert beta(result, "tag_type=plastic") == given("-0.1443", "-0.5269", "0.2335")
    assert beta(result, "release_year") == given("-0.1456", "-0.2479", "-0.0457")
    assert result.log_likelihood == digits("-263.880")
    assert result.fit.label_tests[1].statistic == pytest.approx(2 * (267.995 - 263.880), abs=2e-3)
    assert label_wording.sentences(analysis)[0].startswith(
        "Allowing for release year, plastic tags are lost 0.87 times as fast as metal (0.59 to 1.26)."
    )


def test_bluefin_with_the_labels_acting_on_the_rate():
    """The first β has a fifth digit, from a separate simplex search: it lies at the edge of its rounding."""
    result = analyse("bluefin_1980", adjust="tag_type", trend="release_year", acts_on="rate").likelihood()
    assert (beta(result, "tag_type=plastic")[0], beta(result, "release_year")[0]) == given(
        "-0.25275", "-0.1969"
    )
    assert result.log_likelihood == digits("-264.328")


def test_bluefin_with_release_years_that_vary():
    result = analyse("bluefin_1980", vary="release_year").likelihood()
    assert result.get("immediate_loss").estimate == digits("0.0542")
    assert limits(result.get("shedding_rate")) == given("0.1792", "0.0988", "0.3293")
    assert limits(result.get("spread")) == given("0.4363", "0.142", "0.989")
    assert result.log_likelihood == digits("-264.889")
    assert result.fit.variation_test.p == pytest.approx(stats.chi2.sf(2 * (268.071 - 264.889), 1) / 2, 2e-3)


def test_bluefin_with_varying_years_and_tag_type():
    result = analyse("bluefin_1980", vary="release_year", adjust="tag_type").likelihood()
    assert (beta(result, "tag_type=plastic")[0], result.get("spread").estimate) == given("-0.0995", "0.4374")
    assert result.log_likelihood == digits("-264.761")


def test_yellowfin_taggers_pooled_and_varying():
    pooled = analyse("yellowfin_1972_taggers", **TAGGERS).likelihood()
    assert limits(pooled.get("immediate_loss")) == given("0.1331", "0.1170", "0.1506")
    assert pooled.log_likelihood == digits("-552.271")
    varying = analyse("yellowfin_1972_taggers", vary="tagger", **TAGGERS).likelihood()
    assert limits(varying.get("immediate_loss")) == given("0.1298", "0.0901", "0.1768")
    assert limits(varying.get("spread")) == given("0.3973", "0.196", "0.816")
    assert varying.log_likelihood == digits("-544.310")


def test_a_taggers_own_estimate_is_its_gross_loss_and_the_shrunken_one_lies_nearer_the_typical():
    analysis = analyse("yellowfin_1972_taggers", vary="tagger", **TAGGERS)
    result, frame = analysis.likelihood(), analysis.dataset.returns.frame
    typical_years = 1 - result.get("immediate_loss").estimate
    for level in result.levels:
        both, one = frame[frame["tagger"] == level.name][["both", "one"]].sum()
        assert typical_years**level.own == pytest.approx(2 * both / (2 * both + one), abs=1e-4)
        assert min(level.own, 1) <= level.shrunken <= max(level.own, 1)


SIMPLE = "kind,both,one\nA,80,40\nB,90,20\n"  # retentions of 0.8 and 0.9


def test_the_curve_for_a_chosen_level_is_that_levels():
    analysis = analyse(SIMPLE, adjust="kind", curve="immediate", at="kind=B")
    assert analysis.described().get("immediate_loss").estimate == pytest.approx(0.1)
    assert analysis.likelihood().get("immediate_loss").estimate == pytest.approx(0.2)


def test_each_return_is_corrected_by_its_own_labels():
    (doubles,) = corrected_returns.correct(
        weighted_curves(analyse(SIMPLE, adjust="kind", curve="immediate"), None), 0
    )
    assert doubles.corrected.sum() == pytest.approx(120 / (1 - 0.2**2) + 110 / (1 - 0.1**2))


def test_a_level_with_no_loss_gets_its_upper_limit():
    result = analyse("kind,both,one\nA,80,40\nB,30,0\n", adjust="kind", curve="immediate").likelihood()
    ratio = result.get("loss_ratio", group="kind=B")

    def height(q, times):
        return (
            80 * np.log(q / (2 - q))
            + 40 * np.log(2 * (1 - q) / (2 - q))
            + 30 * np.log(q**times / (2 - q**times))
        )

    best = optimize.minimize_scalar(lambda q: -height(q, ratio.high), bounds=(0.5, 0.99))
    assert (ratio.estimate, ratio.low) == (0, 0)
    assert 2 * (height(0.8, 0) + best.fun) == pytest.approx(3.8415, abs=0.005)
    assert any("“B” in “kind” shows no loss" in note and f"{ratio.high:.3g}" in note for note in result.notes)


TABLE = (
    "tagger,boat,gear,length,days,both,one\n"
    "Ann,Tern,pole,50,100,40,8\nAnn,Tern,pole,60,400,30,14\nBo,Gull,pole,55,100,35,5\n"
    "Bo,Gull,pole,70,400,25,12\nBo,Gull,pole,,400,4,3\n"
)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"adjust": ["tagger", "boat"]}, "“boat” and “tagger” cannot be told apart"),
        ({"adjust": "tagger", "vary": "boat"}, "“boat” and “tagger” cannot be told apart"),
        ({"adjust": "tagger", "by": "tagger"}, "“tagger” is used in two ways"),
        ({"trend": "tagger"}, "“tagger” holds text"),
        ({"trend": "length", "where": "length=50"}, "“length”, so it can have no trend"),
        ({"adjust": "gear"}, "“gear”, so there is nothing to adjust for"),
        ({"vary": "gear"}, "“gear”, so there is no variation"),
        ({"vary": "tank"}, "no kept column “tank”"),
        ({"adjust": "tagger", "acts_on": "rate", "curve": "immediate"}, "no shedding rate"),
        ({"adjust": "tagger", "method": "bayliff"}, "Only the likelihood can allow for “tagger”"),
    ],
)
def test_labels_that_cannot_be_used_are_refused_by_name(options, message):
    with pytest.raises(Refusal, match=message):
        analyse(TABLE, **options).result()


def test_fish_with_a_blank_length_are_left_out_and_counted():
    result = analyse(TABLE, trend="length").likelihood()
    assert result.returns_used == 169
    assert "Left out because “length” is blank: 7 returns." in result.notes


def test_under_five_levels_the_advice_is_to_adjust():
    assert any("--adjust" in note for note in analyse(TABLE, vary="tagger").likelihood().notes)
