import numpy as np
import pytest
from scipy import stats

from core.classical import myhre
from core.classical.contingency import chi_square
from tests.support.data import analyse, digits


def halibut(experiment, strap="", **options):
    where = [f"experiment={experiment}"] + [f"tag_a={strap} strap"] * bool(strap)
    return analyse("halibut_1966", method="myhre", level=0.8, where=where, **options)


@pytest.mark.parametrize(
    ("experiment", "strap", "tag", "years", "offset", "expected"),
    [
        ("1935 body cavity", "large", "a", (1, 6), 0, "0.0259 -0.023 0.073 0.0445"),
        ("1935 body cavity", "", "b", (1, 6), 0, "0.0112 -0.041 0.061 0.0897"),
        ("1955 wire", "large", "a", (1, 4), 0, "0.0132 -0.027 0.052 0.0300"),
        ("1955 wire", "small", "a", (1, 3), 0, "0.0885 -0.418 0.414 0.0265"),
        ("1955 wire", "", "b", (1, 4), 0, "-0.0172 -0.024 -0.010 0.1553"),
        ("1960 April", "small", "a", (0, 5), 0.2, "0.0492 0.004 0.092 0.0970"),
        ("1960 April", "", "b", (0, 5), 0.2, "0.2938 0.214 0.366 0.1425"),
        ("1960 August", "small", "a", (1, 5), -0.1, "0.1441 0.066 0.215 -0.0565"),
        # The paper has 0.029 for the lower limit. The next test works it out independently: 0.02847.
        ("1960 August", "", "b", (1, 5), -0.1, "0.0823 0.0285 0.133 0.2145"),
    ],
)
def test_myhre_1966_regressions(experiment, strap, tag, years, offset, expected):
    analysis = halibut(experiment, strap, window=f"{years[0] * 365},{years[1] * 365}", offset=offset)
    result = analysis.regressions()
    s, k = result.get("annual_loss", tag=tag), result.get("immediate_loss", tag=tag)
    assert [s.estimate, s.low, s.high, k.estimate] == [digits(x) for x in expected.split()]


def test_myhre_1966_short_dart_limit_by_independent_regression():
    both, lost = np.array([76, 24, 18, 6, 3]), np.array([30, 10, 10, 7, 2])
    (slope, _), covariance = np.polyfit(
        np.arange(1, 6) - 0.1, np.log(both / (both + lost)), 1, w=np.sqrt(both + lost), cov=True
    )
    low = halibut("1960 August", window="365,1825", offset=-0.1).regressions().get("annual_loss", tag="b").low
    assert low == pytest.approx(1 - np.exp(slope + stats.t.ppf(0.9, 3) * np.sqrt(covariance[0, 0])))


def test_myhre_1966_confidence_limits_of_non_reporting():
    k = halibut("1935 body cavity", "large", window="365,2190").regressions().get("immediate_loss", tag="a")
    assert (k.low, k.high) == (digits("-0.112"), digits("0.179"))


@pytest.mark.parametrize(
    ("experiment", "strap", "tag", "options", "expected"),
    [
        ("1929 double strap", "", "a", {}, "0.0408"),
        ("1929 double strap", "", "b", {}, "0.1132"),
        ("1960 April", "large", "a", {}, "0.0283"),
        ("1960 August", "large", "a", {}, "0.0488"),
        ("1935 tattoo", "", "b", {}, "0.3049"),
        ("1935 tattoo", "", "b", {"window": "365,1825"}, "0.4286"),
    ],
)
def test_myhre_1966_gross_loss(experiment, strap, tag, options, expected):
    assert halibut(experiment, strap, **options).gross().get("gross_loss", tag=tag).estimate == digits(
        expected
    )


def test_gross_loss_has_an_exact_binomial_interval():
    loss = halibut("1929 double strap").gross().get("gross_loss", tag="b")
    assert (loss.low, loss.high) == pytest.approx(tuple(stats.binomtest(6, 53).proportion_ci(0.8)))


def test_myhre_1966_mean_recovery_time():
    assert myhre.mean_recovery_time(0.768) == digits("3.79")


def dependency(months, tag):
    where = [f"experiment={','.join(f'1960 {month}' for month in months)}"]
    return myhre.dependency(analyse("halibut_1966_dependency", where=where).selection.whole, tag, 0.95)


@pytest.mark.parametrize(
    ("months", "dart", "strap"),
    [
        (["April"], "0.120", "-0.006"),
        (["August"], "0.024", "0.000"),
        (["April", "August"], "0.092", "-0.005"),
    ],
)
def test_myhre_1966_dependency(months, dart, strap):
    assert [dependency(months, tag).estimate.estimate for tag in "ba"] == [digits(dart), digits(strap)]


def test_myhre_1966_dependency_test():
    april, pooled = dependency(["April"], "b").test, dependency(["April", "August"], "b").test
    assert (april.statistic, april.p) == (digits("0.498"), digits("0.24"))
    assert (pooled.statistic, pooled.p) == (digits("0.428"), digits("0.257"))


def test_dependency_needs_single_releases_of_that_tag():
    wire = halibut("1955 wire").selection.whole
    assert myhre.dependency(wire, "b", 0.95) is None
    assert myhre.dependency(wire, "a", 0.95).singles == (239, 569)


def test_myhre_1966_equation_19():
    assert myhre.apparent_retention(np.array([2.0]), 0.2, 0.1, 0.3) == pytest.approx([0.576 / 0.892])


def test_myhre_1966_correction():
    losses = [halibut("1960 April", "small", offset=0.2).regressions().get("immediate_loss", tag="a")]
    losses += [
        halibut(f"1960 {month}", "large").gross().get("gross_loss", tag="a") for month in ("April", "August")
    ]
    assert [myhre.corrected(loss, 0.09, 0.28).estimate for loss in losses] == [
        digits(x) for x in ("0.154", "0.045", "0.077")
    ]


def test_myhre_1966_large_against_small_straps():
    assert chi_square("", np.array([[111.0, 12], [12, 5]]), corrected=True).statistic == digits("3.723")
