"""Repeat sightings, known animals and the joint loss, against values from an independent fit of each file."""

import numpy as np
import pytest

from core.common import Refusal
from core.results import BLIND_SPOT
from core.views.fit import joint_loss
from core.views.pages import PAGES
from tests.support.data import INPUTS, analyse, digits, opened

LOG, TANK = INPUTS / "sightings_log.csv", INPUTS / "tank_trial.csv"
ALL = {"sightings": "all"}
WITH_PIT = ALL | {"known": "PIT tagged"}


@pytest.mark.parametrize(
    ("file", "answers", "options", "log_likelihood", "values"),
    [
        (LOG, {}, {}, "-117.371", {"immediate_loss": "0.1013", "shedding_rate": "0.1727 0.0330 0.3365"}),
        (LOG, ALL, {}, "-234.073", {"immediate_loss": "0.0837", "shedding_rate": "0.2383 0.1803 0.3076"}),
        (LOG, WITH_PIT, {}, "-318.461", {"immediate_loss": "0.0630", "shedding_rate": "0.2912"}),
        (
            LOG,
            WITH_PIT,
            {"joint_loss": "yes"},
            "-317.561",
            {
                "immediate_loss": "0.0686",
                "shedding_rate": "0.2606",
                "joint_immediate_loss": "0.0000",
                "joint_rate": "0.0401 0.0000 0.1088",
            },
        ),
        (TANK, {"known": "all"}, {}, "-324.948", {"immediate_loss": "0.0114", "shedding_rate": "1.7542"}),
        (TANK, {}, {}, "-324.948", {"immediate_loss": "0.0114", "shedding_rate": "1.7542"}),
        (
            TANK,
            {"known": "all"},
            {"curve": "plateau"},
            "-294.958",
            {"immediate_loss": "0.0000", "shedding_rate": "18.16", "never_shed": "0.6030 0.5227 0.6797"},
        ),
    ],
)
def test_the_right_values(file, answers, options, log_likelihood, values):
    result = analyse(opened(file, **answers), **options).likelihood()
    assert result.log_likelihood == digits(log_likelihood)
    for name, texts in values.items():
        own = result.get(name)
        assert [own.estimate, own.low, own.high][: len(texts.split())] == list(map(digits, texts.split()))


def test_the_joint_loss_is_tested_against_its_bound():
    test = analyse(opened(LOG, **WITH_PIT), joint_loss="yes").fit().joint_test
    statistic = 2 * (318.461 - 317.561)
    assert (test.statistic, test.df) == (pytest.approx(statistic, abs=0.002), 2)
    assert test.p == pytest.approx(0.5 * 0.1797 + 0.25 * np.exp(-statistic / 2), abs=0.001)


def test_cards_show_the_whole_loss_and_set_it_against_plain_double_tagging():
    analysis = analyse(opened(LOG, **WITH_PIT), joint_loss="yes")
    assert analysis.described().get("shedding_rate").estimate == pytest.approx(0.2606 + 0.0401, abs=1e-4)
    whole, plain = 1 - (1 - 0.0686) * np.exp(-0.2606 - 0.0401), 1 - (1 - 0.0837) * np.exp(-0.2383)
    assert f"{whole:.1%} in all" in joint_loss.sentences(analysis)[1]
    assert f"gives {plain:.1%}" in joint_loss.sentences(analysis)[1]


def test_the_warning_on_joint_loss_goes_where_that_is_measured():
    def notes(file, answers, **options):
        return " ".join(analyse(opened(file, **answers), **options).likelihood().to_dict()["notes"])

    assert BLIND_SPOT in notes(LOG, ALL)
    assert "--joint-loss" in notes(LOG, WITH_PIT) and BLIND_SPOT not in notes(LOG, WITH_PIT)
    for text in (notes(LOG, WITH_PIT, joint_loss="yes"), notes(TANK, {})):
        assert "both tags" not in text and "--joint-loss" not in text


@pytest.mark.parametrize("method", ["bayliff", "chapman", "gross"])
def test_the_papers_methods_go_on_with_first_recaptures(method):
    first, every = (analyse(opened(LOG, **own), method=method).result() for own in ({}, WITH_PIT))
    assert every.estimates == first.estimates and every.returns_used == 142 + 58


@pytest.mark.parametrize(
    ("file", "answers", "options", "message"),
    [
        (LOG, ALL, {"joint_loss": "yes"}, "known animals with two tags"),
        (LOG, {}, {"joint_loss": "yes"}, "known animals with two tags"),
        (TANK, {}, {"joint_loss": "yes"}, "known animals with two tags"),
        (LOG, WITH_PIT, {"joint_loss": "yes", "method": "bayliff"}, "Only the likelihood"),
        (LOG, ALL, {"dependency": "yes"}, "first recaptures alone"),
        (TANK, {}, {"breaks": "0,50"}, "leave out losses"),
        (TANK, {}, {"where": "days=120"}, "leave out losses"),
        (TANK, {}, {"method": "bayliff"}, "times of inspection"),
    ],
)
def test_what_cannot_apply_is_refused(file, answers, options, message):
    with pytest.raises(Refusal, match=message):
        analyse(opened(file, **answers), **options).result()


def test_days_of_loss_say_why_they_have_no_bootstrap_or_test_of_fit():
    result = analyse(opened(TANK), bootstrap=200).likelihood()
    assert result.estimates == analyse(opened(TANK)).likelihood().estimates
    assert "days of loss" in " ".join(result.notes)
    assert [check.passed for check in result.checks if "days of loss" in check.text] == [None]


def test_the_bootstrap_of_repeat_sightings_is_near_the_profile():
    rate = analyse(opened(LOG, **ALL), bootstrap=1000).likelihood().get("shedding_rate")
    assert [rate.low, rate.high] == pytest.approx([0.1803, 0.3076], abs=0.012)


def test_a_tank_that_sheds_more_fails_the_check_of_overdispersion():
    rng, verdicts = np.random.default_rng(0), []
    for worst in (1, 4):
        days = np.ceil(rng.exponential(250 / np.repeat([1, 1, 1, 1, 1, worst], 50)))
        rows = [
            ["Tank", "Day tag lost"],
            *([i // 50, day if day <= 100 else ""] for i, day in enumerate(days)),
        ]
        checks = analyse(opened(rows, trial_days=100, label="Tank")).likelihood().checks
        verdicts.append(checks[-1].passed)
    assert verdicts == [True, False]


def test_a_supposed_joint_loss_raises_the_corrected_returns():
    table = "years,both,one\n1,80,20\n2,60,30\n"
    analysis = analyse(table, suppose_at_once=0.1, suppose_yearly=0.2)
    q = np.array([160 / 180, 120 / 150])
    expected = (np.array([100, 90]) / (q * (2 - q)) / (0.9 * 0.8 ** np.array([1, 2]))).sum()
    texts = [getattr(block, "text", "") for block in PAGES["apply"].view(analysis).head()]
    assert any(f"would be {expected:.0f} fish" in text for text in texts)
