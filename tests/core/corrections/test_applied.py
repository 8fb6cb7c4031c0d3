"""The corrected values against reference values, and against plain arithmetic on the fitted parameters."""

import json
import math

import numpy as np
import pytest

import core
from core.api import Corrections
from core.cli import main
from core.common import Refusal
from core.export.report import report
from core.settings import Settings
from core.sources import links
from core.sources.saved import save
from tests.support.data import analyse, cached_sample, digits, opened

# The counts of a kokanee survey, from the R package Petersen (Schwarz).
KOKANEE = "history,freq\n1000,2589\n1010,218\n1111,35\n111X,24\n1100,432\n0010,11167\n"
UNSURE = {"reporting_se": 0.05, "tagging_deaths": 0.1, "tagging_deaths_se": 0.03}
NO_RELEASES = "days,both,one\n100,80,20\n400,60,30\n"


def record(data, **options):
    return Corrections(analyse(data, **options)).to_dict()


def row(found, parameter, group=None, tag=None):
    (one,) = (
        e for e in found["estimates"] if (e["parameter"], e["group"], e["tag"]) == (parameter, group, tag)
    )
    return one


def numbers(one):
    return [one["estimate"], one["low"], one["high"]]


def right(text):
    return [digits(number) for number in text.split()]


def retention(analysis, days, tag=None):
    """By the usual curve's parameters, with any joint loss."""
    result = analysis.likelihood()
    k, rate = (result.get(name, tag=tag).estimate for name in ("immediate_loss", "shedding_rate"))
    return (1 - k) * np.exp(-rate * np.asarray(days) / 365)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "0.7299 0.7068 0.7564"),
        ({"within": 40, "reporting": 0.9, **UNSURE}, "0.7425 0.6508 0.8477"),
        ({"reporting": 0.8, **UNSURE}, "1.014 0.879 1.170"),
    ],
)
def test_the_yellowfins_exploitation_rate(options, expected):
    found = record("yellowfin_1965", correct="exploitation", **options)
    assert numbers(rate := row(found, "exploitation_rate")) == right(expected)
    assert rate["uncorrected"] == pytest.approx((1762 if "within" in options else 2102) / 3150)
    notes = " ".join(found["notes"])
    assert ("cannot all be true" in notes, "lower bound" in notes) == (expected[0] == "1", not options)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (KOKANEE, {}),
        (KOKANEE, {"curve": "average"}),
        ("both,one,single,released_double,released_single,examined\n35,24,218,491,2807,11444\n", {}),
        ("both,one,single,released_double,released_single,unmarked\n35,24,218,491,2807,11167\n", {}),
        (
            "days,both,one,single,released_double,released_single\n60,35,24,218,491,2807\n",
            {"examined": 11444},
        ),
    ],
)
def test_the_kokanees_abundance(data, options):
    size = row(record(data, **options), "abundance")
    assert [*numbers(size), size["uncorrected"]] == right("103036 85679 120005 136254")


def test_the_unmarked_animals_go_into_links_and_saved_analyses():
    data = opened(KOKANEE)
    for again in (links.unpack(links.pack(data)), opened(save(data, Settings(), "apply"))):
        assert row(record(again), "abundance")["estimate"] == digits("103036")


def test_the_bluefins_half_life_and_yearly_retention():
    found = record("bluefin_1980", correct="survival", apparent_survival=0.6, apparent_survival_se=0.03)
    assert numbers(row(found, "half_life")) == right("4.0245 3.048 5.740")
    assert "the half-life and the retention from year 3 on are extrapolated" in " ".join(found["notes"])
    for group, expected in {
        "single, year 1": "0.8035 0.7669 0.8361",
        "single, year 2": "0.8548 0.8097 0.8991",
        "single, year 3": "0.8548 0.8097 0.8991",
        "double, year 1": "0.9614 0.9457 0.9731",
        "double, year 2": "0.9382 0.9063 0.9632",
        "double, year 3": "0.9197 0.8797 0.9528",
    }.items():
        assert numbers(row(found, "yearly_retention", group)) == right(expected)
    arms = np.hypot(np.log([0.8361 / 0.8035, 0.8035 / 0.7669]), 1.96 * 0.03 / 0.6)
    expected = 0.6 / 0.8035 * np.exp([0, -arms[0], arms[1]])
    assert numbers(row(found, "survival", "single, year 1")) == pytest.approx(expected, abs=1e-4)


def test_a_tag_that_never_loses_half_has_no_half_life_and_one_that_does_at_once_has_0():
    assert numbers(row(record("bluefin_1980", curve="immediate"), "half_life")) == [None] * 3
    assert row(record("days,both,one\n10,10,90\n400,5,90\n"), "half_life")["estimate"] == 0


@pytest.mark.slow
def test_two_kinds_of_tag_with_single_releases_of_each():
    analysis = analyse("halibut_1966_dependency", where="experiment=1960 April", offset=0.2, within=500)
    a, b = (retention(analysis, [73, 438], tag) for tag in "ab")
    expected = (np.array([135, 72]) / (416 * (a + b - a * b) + 208 * a + 208 * b)).sum()
    found = Corrections(analysis).to_dict()
    assert row(found, "exploitation_rate")["estimate"] == pytest.approx(expected)
    assert row(found, "yearly_retention", "single, year 1", "b")["estimate"] == pytest.approx(
        retention(analysis, 365, "b")
    )


@pytest.mark.slow
def test_a_joint_loss_is_allowed_for():
    analysis = analyse("simulated_sightings", joint_loss="yes", within=365)
    joint = [analysis.likelihood().get(name).estimate for name in ("joint_immediate_loss", "joint_rate")]
    frame = analysis.dataset.returns.frame.query("days <= 365")
    q, spared = retention(analysis, frame["days"]), (1 - joint[0]) * np.exp(-joint[1] * frame["days"] / 365)
    expected = (frame.filter(regex="^(both|one|only_.)$").sum(axis=1) / (400 * spared * q * (2 - q))).sum()
    assert row(Corrections(analysis).to_dict(), "exploitation_rate")["estimate"] == pytest.approx(expected)


def test_each_cohort_is_corrected_by_the_curve_of_its_own_labels():
    rows = [
        ("x", 100, 80, 10, 900),
        ("x", 400, 60, 20, 900),
        ("y", 100, 30, 15, 300),
        ("y", 400, 15, 20, 300),
    ]
    analysis = analyse([["boat", "days", "both", "one", "released_double"], *rows], adjust="boat", within=400)
    q = retention(analysis, [100, 400])
    q = np.array([q, q ** analysis.likelihood().get("loss_ratio", group="boat=y").estimate])
    recognised, returns = np.array([[900], [300]]) * q * (2 - q), np.array([[90, 80], [45, 35]])
    found = Corrections(analysis).to_dict()
    expected = [(returns.sum(axis=0) / recognised.sum(axis=0)).sum(), *(returns / recognised).sum(axis=1)]
    rates = [row(found, "exploitation_rate", group)["estimate"] for group in (None, "x", "y")]
    assert rates == pytest.approx(expected)


def test_a_group_has_the_rate_of_its_own_rows():
    options = {"correct": "exploitation", "within": 365}
    group = row(record("bluefin_1980", by="tag_type", **options), "exploitation_rate", "metal")
    alone = row(record("bluefin_1980", where="tag_type=metal", **options), "exploitation_rate")
    assert numbers(group) == pytest.approx(numbers(alone))


@pytest.mark.slow
def test_the_average_weighs_each_curves_values():
    options = {"examined": 20_000, "within": 365}
    found = record("yellowfin_1965", curve="average", **options)
    weights = {curve: weight for curve, weight in found["weights"].items() if weight >= 0.001}
    by_curve = [record("yellowfin_1965", curve=curve, **options) for curve in weights]
    for key in (("exploitation_rate",), ("yearly_retention", "double, year 2")):
        values = np.array([numbers(row(one, *key)) for one in by_curve])
        estimate, low, high = numbers(row(found, *key))
        assert estimate == pytest.approx(np.average(values[:, 0], weights=list(weights.values())))
        assert values[:, 1].min() - 1e-3 < low < estimate < high < values[:, 2].max() + 1e-3
    half = row(found, "half_life")
    (kept,) = core.fit(
        core.read("yellowfin_1965"), curve="average", retention_at=half["low"] * 365
    ).to_dict()["retention"]
    assert kept["low"] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.slow
def test_variation_between_cohorts_widens_the_interval():
    options = {"correct": "exploitation", "within": 760}
    plain, varied = (record("bluefin_1980", **options, **more) for more in ({}, {"vary": "release_year"}))
    (_, low, high), (estimate, wider_low, wider_high) = (
        numbers(row(found, "exploitation_rate")) for found in (plain, varied)
    )
    assert wider_low < estimate < wider_high and math.log(wider_high / wider_low) > 0.95 * math.log(
        high / low
    )


@pytest.mark.slow
def test_merging_many_times_moves_the_rate_by_under_a_thousandth():
    days = np.arange(1, 3001)
    q = 0.95 * np.exp(-0.3 * days / 365)
    both, one = (np.round(50 * np.exp(-days / 900) * x).astype(int) for x in (q * q, 2 * q * (1 - q)))
    rows = [["days", "both", "one"], *zip(days, both, one, strict=True)]
    analysis = analyse(rows, tagged_double=10**5, within=3000, correct="exploitation")
    q = retention(analysis, days)
    expected = ((both + one) / (10**5 * q * (2 - q))).sum()
    assert row(Corrections(analysis).to_dict(), "exploitation_rate")["estimate"] == pytest.approx(
        expected, 1e-3
    )


def test_a_filter_on_the_returns_keeps_every_release():
    table = "boat,days,both,one,released_double\nx,100,80,20,500\nx,400,60,30,500\ny,400,9,3,500\n"
    found = record(table, where="days=100")
    assert row(found, "exploitation_rate")["uncorrected"] == 100 / 1000
    assert "Only the returns that pass the filters" in " ".join(found["notes"])


def test_returns_whose_releases_are_unknown_are_left_out_and_counted():
    found = record("days,both,one,single\n100,80,20,7\n300,60,30,5\n", tagged_double=1000)
    assert row(found, "exploitation_rate")["uncorrected"] == 0.19
    assert "Left out of this correction: 12 returns" in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("data", "options", "warning"),
    [
        ("yellowfin_1965", {"within": 365}, "The returns end at day 120"),
        ("yellowfin_1965", {"within": 30}, "so the window ends at day 20"),
        ("yellowfin_1965", {"examined": 50_000}, "from day 10 to day 110"),
        ("halibut_1966_dependency", {"within": 365, "correct": "exploitation"}, "every return up to year 1"),
        ("bluefin_1980", {"apparent_survival": 0.9}, "survival over 100% is impossible"),
        (KOKANEE, {"examined": 277}, "fewer animals than were released"),
        (KOKANEE, {"tagged_double": 500}, "the typed ones are not used"),
    ],
)
def test_a_doubtful_result_is_shown_with_its_warning(data, options, warning):
    assert warning in " ".join(record(data, **options)["notes"])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (KOKANEE, {"examined": 200}, "277 marked animals were found, which is more than the 200 examined"),
        (KOKANEE, {"apparent_survival": 0.5}, "no time at liberty"),
        ("yellowfin_1965", {"reporting": 0}, "reporting cannot be “0”. Give a number from 0.001 to 1"),
        ("yellowfin_1965", {"within": 5}, "No fish came back within 5 days.*counted by day 20"),
        ("bluefin_1980", {"within": 0.5, "by": "tag_type"}, "No fish came back"),
        ("yellowfin_1965", {"correct": "abundance"}, "--examined N"),
        (
            "since_day,known,days,both,one,one_to_one,one_to_none\n,1,50,0,0,30,5\n,1,99,0,0,20,9\n",
            {"within": 9, "tagged_double": 9},
            "no recapture",
        ),
        ("yellowfin_1965", {"method": "chapman"}, "Only the likelihood"),
        (NO_RELEASES, {"within": 100}, "how many fish were released.*--tagged-double"),
        (NO_RELEASES, {"within": 100, "tagged_double": 50}, "190 double-tagged fish came back, but only 50"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(data, options, message):
    with pytest.raises(Refusal, match=message):
        record(data, **options)


def test_the_command_and_the_function_agree_and_fit_takes_none_of_their_options(capsys):
    assert main(["apply", "yellowfin_1965", "--within", "40", "--reporting", "0.9", "--json"]) == 0
    printed, data = json.loads(capsys.readouterr().out), core.read("yellowfin_1965")
    assert printed == core.apply(data, within=40, reporting=0.9).to_dict()
    assert printed.keys() == core.fit(data).to_dict().keys()
    with pytest.raises(SystemExit):
        main(["fit", "yellowfin_1965", "--within", "40"])
    with pytest.raises(Refusal, match="Give it to apply"):
        core.fit(data, within=40)


@pytest.mark.slow
def test_a_report_holds_each_correction_that_has_its_inputs_and_their_methods():
    options = {"correct": "exploitation", "within": 40, "reporting": 0.9, "apparent_survival": 0.3}
    sections = report(analyse(cached_sample("yellowfin_1965"), **options), "apply", "html").sections
    assert {"Survival", "Corrected returns", "Mortality", "Assessment models"} <= sections.keys()
    assert "Abundance" not in sections and "caught within 40 days" in sections["Result"][0].text
    assert "reporting rate λ of 0.9" in (paragraph := sections["Method"][0].text) and "R(y)" in paragraph
    assert "--within 40 --reporting 0.9" in sections["Reproducing this report"][1].text
