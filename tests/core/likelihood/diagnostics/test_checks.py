import numpy as np
import pytest

from core.common import Refusal
from core.likelihood.diagnostics.goodness import pearson
from tests.support import reference
from tests.support.data import INPUTS, analyse, cached_sample, opened


def checks(result):
    return {check.name: check for check in result.checks}


def test_one_shared_time_gives_no_estimate_and_says_why():
    result = analyse("days,both,one\n200,40,12\n").likelihood()
    assert [estimate.estimate for estimate in result.estimates] == [None] * 3
    assert "cannot be told apart" in checks(result)["Separate parameters"].text


def test_with_no_tag_lost_the_estimate_is_zero_with_an_upper_limit():
    result = analyse("days,both,one\n100,30,0\n500,20,0\n").likelihood()
    k = result.get("immediate_loss")
    chance = np.exp(-3.841459 / 2 / 50)  # of both tags, at which 50 such returns are just ruled out
    assert (k.estimate, k.se, k.high) == (0, None, pytest.approx(1 - 2 * chance / (1 + chance), rel=1e-4))
    assert "No tag was lost" in result.notes[0]


def test_a_rate_with_no_finite_estimate_is_not_given():
    rate = analyse("days,both,one\n0,30,2\n100,0,9\n300,0,4\n").likelihood().get("shedding_rate")
    assert (rate.estimate, rate.high) == (None, None)
    assert rate.low > 1

    def deviance(limit):
        t, both, one = np.array([0, 100, 300]) / 365, np.array([30, 0, 0]), np.array([2, 9, 4])
        k = np.linspace(0.001, 0.2, 2000)[:, None]
        heights = [reference.log_likelihood((1 - k) * np.exp(-x * t), both, one).max() for x in (500, limit)]
        return 2 * (heights[0] - heights[1])

    assert deviance(rate.low) == pytest.approx(3.8415, abs=0.01)


def test_a_small_group_is_flagged_and_the_rest_are_fitted():
    rows = "tagger,days,both,one\nA,50,40,4\nA,500,20,10\nB,50,30,6\nB,500,12,9\nC,90,1,1\n"
    result = analyse(rows, by="tagger").likelihood()
    assert result.get("shedding_rate", group="C").estimate is None
    assert result.get("shedding_rate", group="A").estimate == pytest.approx(
        np.log((80 / 84) / (40 / 50)) / (450 / 365), abs=1e-5
    )
    assert result.notes[0].startswith("C: Too small")


def test_a_wrong_curve_fails_goodness_of_fit():
    assert checks(analyse("bluefin_1980", curve="immediate").likelihood())["Goodness of fit"].passed is False


def test_unlike_cohorts_fail_overdispersion_and_alike_ones_pass():
    def dispersion(second):
        rows = [["cruise", "days", "both", "one"]]
        rows += [
            [name, day, 100 - lost, lost]
            for name, lost in (("A", 20), ("B", second))
            for day in (50, 150, 250, 350)
        ]
        return checks(analyse(rows).likelihood())["Overdispersion"].passed

    assert (dispersion(22), dispersion(50)) == (True, False)


def test_a_curve_with_no_immediate_loss_refuses_a_loss_on_day_0():
    analysis = analyse("days,both,one\n0,30,2\n100,20,5\n", curve="constant")
    with pytest.raises(Refusal, match="already missing at time 0"):
        analysis.fit()
    assert "already missing at time 0" in analysis.ranking()[1]["constant"]


def test_singles_with_no_release_numbers_are_left_out_and_counted():
    result = analyse("days,both,one,single\n50,30,2,11\n400,20,9,7\n").likelihood()
    assert result.returns_used == 61
    assert "18 single-tagged returns" in result.notes[0]


@pytest.mark.slow
def test_the_checks_seldom_fail_a_true_model_of_many_small_groups():
    rng, failures = np.random.default_rng(1), 0
    for _ in range(40):
        days = rng.integers(1, 1200, 600)
        q = 0.9 * np.exp(-0.2 * days / 365)
        both = rng.random(600) < q / (2 - q)
        rows = [
            ["tagger", "days", "both", "one"],
            *zip(np.arange(600) % 6, days, both * 1, ~both * 1, strict=True),
        ]
        failures += pearson(analyse(rows, by="tagger").fit()).p < 0.05
    assert failures <= 5  # of 40, at 5%: more would happen one time in 70


def test_the_checklist_does_not_depend_on_the_order_of_columns_or_rows():
    frame = cached_sample("bluefin_1980").returns.frame
    shuffled = frame.sample(frac=1, random_state=1)[frame.columns[::-1]]
    first, second = (analyse(own.to_csv(index=False)).likelihood().checks for own in (frame, shuffled))
    assert first == second
    assert (first[-1].passed, first[-1].label) == (False, "release_year")


def test_too_few_losses_leave_overdispersion_untested():
    data = opened(INPUTS / "two_sheets.xlsx", label="Length.cm")
    assert (
        checks(analyse(data, by="Length.cm", cut="Length.cm=55").likelihood())["Overdispersion"].passed
        is None
    )
