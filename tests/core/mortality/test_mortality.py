"""The tag-return model against reference values, and against a likelihood written out fish by fish."""

import json
import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import core
from core.api import Corrections
from core.cli import main
from core.common import Refusal
from core.corrections.mortality import checks
from core.corrections.mortality.estimates import mortality_of
from core.export.estimates import needs_dates, page_results
from core.export.report import report
from core.mortality.fitting import limits_of
from core.reading.questions import Question
from core.settings import Settings
from core.sources.saved import save
from core.views.blocks import Chart
from tests.support.data import analyse, digits, opened
from tests.support.fishery import Fishery
from tests.support.tuna import programme

# Cayuga lake trout, from Hoenig and others (1998).
TROUT = """release_year,recovery_year,single,released_single
1960,1960,72,1048
1960,1961,44,1048
1960,1962,8,1048
1961,1961,74,844
1961,1962,30,844
1962,1962,54,989
"""
KNOWN = {"reporting": 0.18, "shedding": "0,0"}
STUDY = "simulated_programme"
REWARDS = {"full_reporting": "Reward=high", "harvested": "Fate=harvested", "tags_removed": "yes"}
ALDER = REWARDS | {"where": "Lake=Alder", "study_end": "2023-12-31"}


def applied(data, **options):
    record = Corrections(analyse(data, correct="mortality", **options)).to_dict()
    found = {}
    for row in record["estimates"]:
        found.setdefault(row["parameter"], {})[row["group"]] = row
    return found, record


def column(rows, name="estimate"):
    return [row[name] for row in rows.values()]


def numbers(row):
    return [row["estimate"], row["low"], row["high"]]


def right(text):
    return [digits(number) for number in text.split()]


@pytest.mark.parametrize(
    ("shedding", "expected"),
    [("0,0", "0.5545 0.6965 0.4314 0.1575 -1077.837"), ("0.05,0.1", "0.5848 0.7307 0.4514 0.0242 -1077.883")],
)
def test_the_lake_trout(shedding, expected):
    found, record = applied(TROUT, reporting=0.18, shedding=shedding)
    fishing, (natural,) = column(found["fishing_mortality"]), column(found["natural_mortality"])
    assert [*fishing, natural, record["log_likelihood"]] == right(expected)
    assert list(found["annual_survival"]) == ["1960", "1961", "1962"]
    assert column(found["annual_survival"]) == pytest.approx(np.exp(-np.array(fishing) - natural))
    if shedding != "0,0":
        assert column(found["natural_mortality"], "uncorrected") == right("0.1575")


def test_the_trouts_limits_are_widened_for_overdispersion():
    fit = mortality_of(analyse(TROUT, **KNOWN))
    limits = limits_of(fit.best, np.eye(4)[[0, 3]], 1.959964)
    assert [*limits.low, *limits.high] == right("0.4225 0.0000 0.7189 0.3218")
    fishing, natural, statistic = np.array([0.5545, 0.6965, 0.4314]), 0.1575, 0
    for first, (released, *returns) in enumerate([(1048, 72, 44, 8), (844, 74, 30), (989, 54)]):
        z = fishing[first:] + natural
        expected = released * 0.18 * fishing[first:] / z * -np.expm1(-z) * np.exp(z - np.cumsum(z))
        statistic += stats.chisquare(
            [*returns, released - sum(returns)], [*expected, released - expected.sum()]
        )[0]
    assert (fit.pearson.statistic, fit.pearson.df) == (pytest.approx(statistic, abs=0.005), 2)
    wider = limits_of(fit.best, np.eye(4)[:1], 1.959964 * math.sqrt(statistic / 2))
    assert fit.get("fishing_mortality", 0, 0).corrected.high == pytest.approx(wider.high[0], abs=1e-3)
    error = fit.get("fishing_mortality", 0, 0).corrected.se
    assert error == pytest.approx(limits.se[0] * math.sqrt(statistic / 2), rel=1e-3)
    assert "intervals are widened" in " ".join(applied(TROUT, **KNOWN)[1]["notes"])


def test_the_reward_study():
    found, record = applied(STUDY, **ALDER)
    assert numbers(found["fishing_mortality"]["2021"]) == right("0.3175 0.2447 0.4060")
    assert numbers(found["fishing_mortality"]["2022"]) == right("0.3558 0.2841 0.4423")
    assert found["fishing_mortality"]["2023"]["estimate"] == digits("0.1733")
    assert column(found["release_rate"]) == right("0.1221 0.1300 0.1642")
    assert numbers(found["natural_mortality"][None]) == right("0.1249 0.0000 0.2808")
    assert numbers(found["reporting_rate"][None]) == right("0.5884 0.5077 0.6864")
    assert column(found["immediate_loss"]) + column(found["shedding_rate"]) == right("0.0350 0.2128")
    assert record["log_likelihood"] == digits("-1856.635")
    assert "exploitation_rate" not in found


def test_the_reward_study_with_a_known_m_or_a_mixing_period():
    found, record = applied(STUDY, natural=0.25, **ALDER)
    assert [*column(found["fishing_mortality"]), record["log_likelihood"]] == right(
        "0.3185 0.3739 0.1900 -1857.875"
    )
    assert found["annual_survival"]["2021"]["estimate"] == pytest.approx(math.exp(-0.3185 - 0.25), abs=1e-4)
    found, record = applied(STUDY, mixing=30, **ALDER)
    values = column(found["mixing_ratio"]) + column(found["natural_mortality"])
    assert [*values, record["log_likelihood"]] == right("1.130 0.1182 -1995.442")


def require_maximum(by_hand, fit):
    """The same value at our maximum, and no higher one a step away in any parameter."""
    theta, (low, high) = fit.best.theta, fit.model.bounds
    best = by_hand(theta)
    assert best == pytest.approx(fit.best.log_likelihood, abs=1e-4)
    for step, sign in product(np.eye(len(theta)) * 0.003, (1, -1)):
        assert by_hand(np.clip(theta + sign * step, low, high)) <= best + 1e-6


def test_two_kinds_of_tag_agree_with_brute_force():
    # Release year, recovery year, days; both, only A, only B; single A, single B.
    rows = [
        (1, 1, 150, 60, 9, 4, 31, 26),
        (1, 2, 520, 22, 11, 5, 16, 11),
        (1, 3, 880, 7, 7, 3, 8, 4),
        (2, 2, 170, 70, 12, 6, 37, 33),
        (2, 3, 540, 20, 9, 4, 14, 10),
        (3, 3, 160, 52, 8, 4, 28, 25),
    ]
    names = "release_year,recovery_year (at recapture),days,both,only_a,only_b,single_a,single_b"
    table = [f"{names},released_double,released_single_a,released_single_b,tag_a,tag_b".split(",")]
    fit = mortality_of(
        analyse(table + [[*row, 500, 250, 250, "dart", "loop"] for row in rows], reporting=0.7)
    )

    def by_hand(theta):
        *fishing, natural, first_a, rate_a, first_b, rate_b = theta

        def kept(t):
            a, b = math.exp(-first_a - rate_a * t), math.exp(-first_b - rate_b * t)
            return a + b - a * b, a, b

        def density(t, kind, released, year):
            gone = sum(fishing[released - 1 : year - 1]) + fishing[year - 1] * (t - year + released)
            return 0.7 * fishing[year - 1] * math.exp(-gone - natural * t) * kept(t)[kind]

        total, never = (
            0.0,
            {(year, kind): [[500, 250, 250][kind], 1.0] for year in (1, 2, 3) for kind in range(3)},
        )
        for released, year, days, both, only_a, only_b, *singles in rows:
            for kind, count in enumerate([both + only_a + only_b, *singles]):
                chance = integrate.quad(
                    density, year - released, year - released + 1, (kind, released, year)
                )[0]
                total += count * math.log(chance)
                never[released, kind] = np.subtract(never[released, kind], [count, chance])
            either, a, b = kept(days / 365)
            total += np.log(np.array([a * b, a * (1 - b), b * (1 - a)]) / either) @ [both, only_a, only_b]
        return total + sum(count * math.log(chance) for count, chance in never.values())

    require_maximum(by_hand, fit)
    natural = fit.get("natural_mortality", 0)
    assert natural.uncorrected > natural.corrected.estimate  # lost tags would pass for deaths


@pytest.mark.slow
def test_a_curve_with_a_shape_agrees_with_brute_force_with_dates_rewards_fates_and_mixing():
    fishery = Fishery(
        1500, 2, (100, 102), 2, (0.6, 0.8), let_go=0.3, tags_removed=True, high_reward=0.4, reporting=0.6
    )
    fish = fishery.table(np.random.default_rng(3))
    data = opened(fish.to_csv(index=False), label=["Reward", "Fate"])
    options = {
        "curve": "slowing",
        "mixing": 40,
        "year_starts": "03-01",
        "study_end": fishery.end,
        "tagging_deaths": 0.1,
    }
    fit = mortality_of(analyse(data, **REWARDS, **options))
    released, caught = (
        (fish[name] - pd.Timestamp("2021-03-01")).dt.days for name in ("Release date", "Recapture date")
    )
    fish, end = fish.assign(released=released, caught=caught), 671  # the day after 31 December 2022

    def by_hand(theta):
        rates, (natural, ratio, reporting, first, rate, variation) = theta[:4].reshape(2, 2), theta[4:]

        def one(days):
            steady = rate * days / 365
            return np.exp(-first - (np.log1p(variation * steady) / variation if variation else steady))

        total = 0.0
        for (day, tags, reward), own in fish.groupby(["released", "Tags at release", "Reward"]):
            since = np.arange(0.05, end - day, 0.1)  # the midpoint rule, in tenths of a day
            cell = (since + day >= 365) * 1 + 2 * (since < 40)
            hazards = rates[:, cell % 2] * np.where(since < 40, ratio, 1) / 3650
            z = hazards.sum(axis=0) + natural / 3650
            tagged = np.exp(z / 2 - np.cumsum(z)) * (1 - (1 - one(since)) ** tags)
            chances = np.array([np.bincount(cell, 0.9 * tagged * h, 4) for h in hazards])
            chances *= 1 if reward == "high" else reporting
            back = own.dropna(subset="caught")
            days = (back["caught"] - day).to_numpy(int)
            place = (days + day >= 365) * 1 + 2 * (days < 40)
            total += np.log(chances[(back["Fate"] == "released").to_numpy(int), place]).sum()
            total += (len(own) - len(back)) * math.log(1 - chances.sum())
            both = one(days) / (2 - one(days))
            total += (
                np.log(np.where(back["Tags at recapture"] == 2, both, 1 - both)).sum() if tags == 2 else 0
            )
        return total

    require_maximum(by_hand, fit)


def test_the_derivatives_agree_with_differences():
    options = {
        "per": "Lake",
        "mixing": 30,
        "tagging_deaths": 0.1,
        "tagging_deaths_se": 0.03,
        "curve": "rising",
    }
    fit = mortality_of(analyse(STUDY, **REWARDS, **options))
    theta = fit.best.theta * 1.02 + 0.01
    steps = np.eye(len(theta)) * 1e-6
    at, up, down = map(fit.model.log_likelihood, (theta[None], theta + steps, theta - steps))
    assert at.gradient[0] == pytest.approx((up.value - down.value) / 2e-6, rel=1e-5, abs=1e-4)
    assert at.hessian[0] == pytest.approx((up.gradient - down.gradient) / 2e-6, rel=1e-5, abs=1e-3)


@pytest.mark.slow
def test_groups_with_nothing_in_common_have_the_rates_of_their_own_fish():
    given = REWARDS | {"reporting": 0.55, "shedding": "0.05,0.2"}
    found, _ = applied(STUDY, per=["Lake", "release year"], **given)
    alone, _ = applied(STUDY, where="Lake=Birch", **given)
    assert found["fishing_mortality"]["Birch, 2022"]["estimate"] == pytest.approx(
        alone["fishing_mortality"]["2022"]["estimate"], abs=1e-5
    )
    assert applied(STUDY, by="Lake", **given)[0] == found


def test_the_error_of_a_given_value_widens_the_interval():
    exact, unsure = (
        applied(TROUT, **KNOWN, **more)[0]["fishing_mortality"]["1960"]
        for more in ({}, {"reporting_se": 0.03})
    )
    assert unsure["estimate"] == pytest.approx(exact["estimate"], abs=0.03)
    assert unsure["high"] > 1.1 * exact["high"] and unsure["low"] < exact["low"]


def test_with_no_reporting_rate_it_says_so_and_the_headline_has_only_survival():
    analysis = analyse(TROUT, correct="mortality", shedding="0,0")
    blocks = report(analysis, "apply", "html").sections["Result"]
    assert [value.parameter for value in blocks[0].quotes] == ["mean_annual_survival"]
    assert "F is too low and M too high" in blocks[2].text


def test_one_year_of_releases_gives_survival_alone_until_m_is_known():
    table = "release_year,recovery_year,single,released_single\n1,1,160,2000\n1,2,80,2000\n1,3,40,2000\n"
    table = table.replace("recovery_year", "recovery_year (at recapture)")
    found, record = applied(table, **KNOWN)
    assert found["mean_annual_survival"][None]["estimate"] == pytest.approx(0.5, abs=1e-5)
    assert {*column(found["fishing_mortality"]), *column(found["natural_mortality"])} == {None}
    assert "cannot tell F from M" in " ".join(record["notes"])
    # With no other deaths, 160 of 2,000·0.5 in the first year is 1 − exp(−F).
    found, _ = applied(table, natural=0, reporting=0.5, shedding="0,0")
    assert found["fishing_mortality"]["1"]["estimate"] == pytest.approx(-math.log(1 - 0.16), abs=1e-5)


def test_a_group_that_can_have_no_rates_is_left_out_and_named():
    rows = [f"Cayuga,{line}" for line in TROUT.split()[1:]] + ["Pond,1960,1960,0,50", "New,1962,1962,5,50"]
    table = "\n".join(["lake,release_year,recovery_year (at recapture),single,released_single", *rows, ""])
    found, record = applied(table, per="lake", **KNOWN)
    assert column(found["natural_mortality"]) == right("0.1575")
    assert "no rates for New and Pond" in " ".join(record["notes"])


@pytest.mark.slow
def test_a_season_is_found_and_allowed_for():
    fishery = Fishery(8000, 4, (130, 140), 4, open_months=(6, 7, 8))
    data = opened(fishery.csv(np.random.default_rng(0)))
    assert "(--seasonal)" in " ".join(applied(data, reporting=1)[1]["notes"])
    for more in ({}, {"year_starts": "04-01", "study_end": "2025-05-01"}):  # whose last year saw no fishing
        found, record = applied(data, reporting=1, seasonal="yes", **more)
        assert all(check["passed"] for check in record["checks"])
        assert column(found["fishing_mortality"]) == pytest.approx([0.33] * 4, abs=0.04)
        assert found["natural_mortality"][None]["low"] < 0.3 < found["natural_mortality"][None]["high"]


@pytest.mark.parametrize(
    "header",
    ["Release year,Recovery year,Number recovered,Number tagged", "Yr out,Yr back,Tags back,Fish marked"],
)
def test_counts_by_year_under_other_headers_are_read_by_taking_each_first_answer(header):
    table, columns = TROUT.replace(TROUT.split()[0], header), []
    for _ in range(4):
        with pytest.raises(Question) as asked:
            opened(table, layout="grouped", column=columns)
        columns += asked.value.choices[0].options["column"]
    data, years = opened(table, layout="grouped", column=columns), ",".join(header.split(",")[:2])
    assert applied(data, years=years, **KNOWN)[1]["log_likelihood"] == digits("-1077.837")


def test_years_may_have_a_decimal_point():
    assert applied(TROUT.replace("1961,", "1961.0,"), **KNOWN)[1]["log_likelihood"] == digits("-1077.837")


def test_the_user_can_name_the_columns_of_years():
    table = TROUT.replace("release_year,recovery_year", "tagged,back (at recapture)")
    with pytest.raises(Refusal, match="Give --years RELEASE,RECOVERY"):
        applied(table, **KNOWN)
    assert applied(table, years="tagged,back", **KNOWN)[1]["log_likelihood"] == digits("-1077.837")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("yellowfin_1965", {}, "needs the date of every release and return"),
        (
            STUDY,
            {"study_end": "2021-12-31"},
            "one year cannot tell fishing from natural mortality.*--natural M",
        ),
        (STUDY, {"mixing": 2000}, "covers the whole study"),
        (STUDY, {"full_reporting": "Reward=high", "where": "Reward=standard"}, "No tag with “high”"),
        (TROUT, KNOWN | {"where": "recovery_year=1961,1962"}, "Mortality needs every return"),
        (TROUT, KNOWN | {"seasonal": "yes"}, "season of the fishing cannot be seen"),
        (TROUT, {"reporting": 0.18}, "must come from another study"),
        (TROUT, KNOWN | {"mixing": 30}, "must be whole years"),
        (TROUT, KNOWN | {"years": "recovery_year,release_year"}, "Check which is the year of release"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(data, options, message):
    with pytest.raises(Refusal, match=message):
        applied(data, **options)


@pytest.mark.slow
def test_poor_mixing_is_found_and_a_mixing_period_mends_it():
    fishery = Fishery(6000, 3, early=(30, 3.0))
    analysis = analyse(fishery.csv(np.random.default_rng(0)), reporting=1)
    before, after = (mortality_of(analysis.with_settings(mixing=days)) for days in (0.0, 30.0))
    passed = [{check.name: check.passed for check in checks.checks(fit)}["Mixing"] for fit in (before, after)]
    ratio = after.get("mixing_ratio").corrected
    assert passed == [False, True] and ratio.low < 3 < ratio.high


@pytest.mark.slow
def test_what_is_said_of_the_tags_is_checked_against_the_later_recaptures():
    assert "If their tags were removed, say so" in " ".join(
        applied(STUDY, harvested="Fate=harvested")[1]["notes"]
    )
    fishery = Fishery(20_000, 3, catch=(0.6,), let_go=0.5)
    data = opened(fishery.csv(np.random.default_rng(0)), label="Fate", sightings="all")
    found, record = applied(data, harvested="Fate=harvested", reporting=1)
    assert "release_rate" not in found and "removed" not in " ".join(record["notes"])
    for name in ("mean_fishing_mortality", "natural_mortality"):
        assert found[name][None]["low"] < 0.3 < found[name][None]["high"]
    _, record = applied(data, harvested="Fate=harvested", tags_removed="yes")
    assert "though tags are said to be removed" in " ".join(record["notes"])


def test_the_command_and_the_function_agree_and_a_plain_apply_does_not_fit_it(tmp_path, capsys):
    (path := tmp_path / "trout.csv").write_text(TROUT)
    words = ["apply", str(path), "--reporting", "0.18", "--shedding", "0,0", "--json"]
    assert main([*words, "--correct", "mortality", "--year-starts", "01-01"]) == 0
    result = core.apply(core.read(path), correct="mortality", reporting=0.18, shedding=(0, 0))
    assert json.loads(capsys.readouterr().out) == result.to_dict()
    assert main(words) == 0 and "mortality" not in capsys.readouterr().out


@pytest.mark.slow
def test_a_report_and_a_saved_analysis_hold_it():
    analysis = analyse(STUDY, correct="mortality", mixing=30, per="Lake", **REWARDS)
    sections = report(analysis, "apply", "html").sections
    assert not [b.text for part in sections.values() for b in part if getattr(b, "kind", "") == "refusal"]
    assert [isinstance(block, Chart) for block in sections["Observed and fitted"]][:2] == [True, True]
    for words in (
        "Hoenig et al.",
        "Jiang et al.",
        "For 30 days after release",
        "Each Lake had its own rates",
    ):
        assert words in sections["Method"][0].text
    again = opened(save(analysis.dataset, analysis.settings, "apply"))
    assert again.saved == analysis.settings != Settings() and needs_dates(analysis, "apply")
    ours, theirs = (
        page_results(a, "apply")[1].estimates for a in (analysis, type(analysis)(again, again.saved))
    )
    assert ours == theirs and "natural_mortality" in {value.parameter for value in ours}


@pytest.mark.slow
def test_groups_that_shed_differently_are_told_that_they_share_a_curve():
    """Skipjack lose their tags twice as fast as bigeye. The odd and the even lengths are alike."""
    fish = programme(12_000, years=3)
    data = opened(fish.assign(Half=fish["Length"] % 2).to_csv(index=False), label=["Species", "Half"])
    for label, is_warned in (("Species", True), ("Half", False)):
        analysis = analyse(data, correct="mortality", per=label, reporting=0.8)
        said = [caution.text for caution in checks.cautions(analysis, mortality_of(analysis))]
        assert any(text.startswith(f"Shedding differs by “{label}”") for text in said) == is_warned
