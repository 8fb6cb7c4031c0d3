import numpy as np
import pytest

from core.classical.combined import TOO_NARROW, mean_time_rate
from core.classical.contingency import g_tests, two_tag_tests
from tests.support.data import analyse, digits

BREAKS = "0,20,40,60,80,120"


def test_chapman_1965_lines_weights_and_rate():
    result = analyse("yellowfin_1965", method="chapman", breaks=BREAKS).regressions()
    fit, rate = result.regressions[0], result.get("shedding_rate")
    assert [line.coefficients[1] / 365 for line in fit.lines] == [
        digits(x) for x in ("0.006497", "0.002653", "0.003466")
    ]
    assert list(fit.weights[1]) == [digits(x) for x in ("0.437", "3.180", "-2.617")]
    assert (rate.estimate, rate.se) == (digits("0.8052"), digits("0.1773"))
    assert TOO_NARROW in result.notes


def test_chapman_1965_mean_time_estimator():
    assert mean_time_rate(analyse("yellowfin_1965").selection.whole) == digits("2.777")


@pytest.mark.parametrize(
    ("options", "rate", "se", "rho"),
    [
        ({"doubles_only": "yes"}, "0.1930", "0.1130", "0.8948"),
        ({"doubles_only": "yes", "weighted": "yes"}, "0.2779", "0.1084", "0.9128"),
        ({"where": "cruise=43", "breaks": BREAKS}, "0.6668", "0.0634", "0.9413"),
        ({"where": "cruise=43", "breaks": BREAKS, "weighted": "yes"}, "0.5481", "0.0585", "0.9373"),
    ],
)
def test_bayliff_1972_table_3(options, rate, se, rho):
    result = analyse("yellowfin_1972", method="bayliff", **options).regressions()
    assert (result.get("shedding_rate").estimate, result.get("shedding_rate").se) == (
        digits(rate),
        digits(se),
    )
    assert 1 - result.get("immediate_loss").estimate == digits(rho)


def test_cohorts_with_different_ratios_pool_through_y3_and_say_so():
    result = analyse("yellowfin_1972", method="bayliff").regressions()
    assert result.get("shedding_rate").estimate == digits("0.1930")
    assert "different ratios" in result.notes[0]


@pytest.mark.parametrize(("method", "breaks"), [("chapman", "0,40,80,120"), ("bayliff", "0,20,40,80,120")])
def test_too_few_periods_to_combine_fall_back_to_y3(method, breaks):
    result = analyse("yellowfin_1965", method=method, breaks=breaks).regressions()
    assert [line.name for line in result.regressions[0].lines] == ["Y3"]
    assert "Combining the three lines needs" in result.notes[0]


def test_bayliff_1972_dart_against_loop():
    test, exact = two_tag_tests(analyse("yellowfin_1972_dart_loop").selection.whole)
    assert (test.statistic, exact) == (digits("12.228"), digits("0.00154"))


@pytest.mark.parametrize(
    ("where", "cut", "expected", "df"),
    [
        (["cruise=43", "tagger=4,6"], "60", "72.219 0.021 0.654 1.908 74.802", [1, 1, 1, 1, 4]),
        (["cruise=55"], "70,80,90", "10.618 20.289 4.271 13.620 48.799", [9, 3, 3, 9, 24]),
    ],
)
def test_bayliff_1972_g_tests(where, cut, expected, df):
    analysis = analyse(
        "yellowfin_1972_taggers", where=where, by=["tagger", "length_cm"], cut=f"length_cm={cut}"
    )
    tests, _ = g_tests(analysis.selection, "tagger", "length")
    assert [test.statistic for test in tests] == [digits(x) for x in expected.split()]
    assert [test.df for test in tests] == df


def test_a_period_with_no_logarithm_is_left_out_and_listed():
    result = analyse(
        "days,both,one\n10,30,2\n100,20,5\n200,10,6\n300,0,3\n", method="bayliff", breaks="0,50,150,250,350"
    ).regressions()
    slope = np.polyfit(np.array([10, 100, 200]) / 365, np.log([60 / 62, 40 / 45, 20 / 26]), 1)[0]
    assert result.get("shedding_rate").estimate == pytest.approx(-slope)
    assert any("no logarithm" in note and "Days 251–350" in note for note in result.notes)
    assert result.returns_used == 73
