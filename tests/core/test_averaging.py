"""The average of the curves. Expected values are the reference ones, or follow from the single curves."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

import core
from core.common import Refusal
from core.corrections import corrected_returns
from core.distributions import model_average
from core.export.html import to_html
from core.export.report import report
from core.retention import drawn_bands, retention_at, retention_bands, weighted_curves
from core.views.fit.models import side_by_side
from core.views.fit.pins import Pin, pin
from tests.support.data import INPUTS, analyse, digits, opened

REFERENCE = {
    "bluefin_1980": (
        {},
        {
            "immediate-constant": "0.279",
            "rising": "0.264",
            "weibull": "0.252",
            "slowing": "0.103",
            "plateau": "0.103",
        },
        {30: "0.9277 0.8961 0.9518", 365: "0.8106 0.7704 0.8483", 730: "0.6519 0.5139 0.7448"},
    ),
    "yellowfin_1972": (
        {"doubles_only": True},
        {
            "plateau": "0.535",
            "slowing": "0.255",
            "weibull": "0.149",
            "immediate-constant": "0.045",
            "rising": "0.016",
        },
        {30: "0.8821 0.8517 0.9076", 170: "0.8223 0.7737 0.8557", 365: "0.7995 0.6432 0.8552"},
    ),
}


def fitted(name, **options):
    return core.fit(core.read(name), **options).to_dict()


def tail_area(weights, numbers, tail, z=stats.norm.ppf(0.975)):  # noqa: B008
    def area(x):
        return sum(
            weight * stats.norm.cdf(z * (x - q) / (q - low if x < q else high - q))
            for weight, (q, low, high) in zip(weights, numbers, strict=True)
        )

    return optimize.brentq(lambda x: area(x) - tail, -1, 2, xtol=1e-12)


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_weights_and_retention(name):
    options, weights, retention = REFERENCE[name]
    record = fitted(name, curve="average", retention_at=list(retention), **options)
    assert {curve: record["weights"][curve] for curve in weights} == {
        curve: digits(weight) for curve, weight in weights.items()
    }
    assert record["retention"] == [
        {"group": None, "tag": None, "day": day}
        | dict(zip(("estimate", "low", "high"), map(digits, numbers.split()), strict=True))
        for day, numbers in retention.items()
    ]
    best = fitted(name, curve=next(iter(weights)), **options)
    assert (record["curve"], record["estimates"]) == (best["curve"], best["estimates"])


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_limits_solve_the_tail_area_equation(level):
    weights, numbers = [0.7, 0.2, 0.1], [(0.8, 0.7, 0.85), (0.6, 0.58, 0.7), (0.9, 0.5, 0.91)]
    estimate, low, high = model_average(np.array(weights), *np.array(numbers).T[:, :, None], level)
    z = stats.norm.ppf((1 + level) / 2)
    expected = [0.77, *(tail_area(weights, numbers, (1 + side * level) / 2, z) for side in (-1, 1))]
    assert [*estimate, *low, *high] == pytest.approx(expected)


def test_one_curve_gives_its_retention_on_the_days_asked():
    record = fitted("bluefin_1980", retention_at=[365, 2000])
    year = record["retention"][0]
    assert [year[key] for key in ("estimate", "low", "high")] == list(
        map(digits, ("0.8035", "0.7669", "0.8361"))
    )
    assert "weights" not in record
    assert any(note.startswith("Day 2,000 is past the data") for note in record["notes"])
    assert "retention" not in fitted("bluefin_1980")
    with pytest.raises(Refusal, match="Only the likelihood gives --retention-at"):
        fitted("bluefin_1980", retention_at=30, method="bayliff")


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("halibut_1966", {"where": ["experiment=1960 April", "tag_a=small strap"], "offset": 0.2}),
        ("bluefin_1980", {"by": "tag_type"}),
        ("bluefin_1980", {"adjust": "tag_type", "at": "tag_type=plastic"}),
        ("bluefin_1980", {"vary": "release_year"}),
        ("sightings", {"joint_loss": "yes"}),
    ],
)
@pytest.mark.slow
def test_every_kind_of_model_is_the_mixture_of_its_single_curves(data, options):
    if data == "sightings":
        data = opened(INPUTS / "sightings_log.csv", sightings="all", known="PIT tagged")
    averaged = analyse(data, curve="average", **options)
    singles = [averaged.with_settings(curve=ranked.curve) for ranked in averaged.ranking()[0]]
    weights = np.exp([single.fit().log_likelihood - single.fit().size for single in singles])
    weights = np.where(weights / weights.sum() < 0.001, 0, weights)
    singles, weights = (
        [s for s, w in zip(singles, weights, strict=True) if w],
        weights[weights > 0] / weights.sum(),
    )
    by_curve = [retention_at(single, [400]) for single in singles]
    for row, *of_curves in zip(retention_at(averaged, [400]), *by_curve, strict=True):
        numbers = [(other.estimate, other.low, other.high) for other in of_curves]
        limits = [tail_area(weights, numbers, tail) for tail in (0.025, 0.975)]
        assert [row.estimate, row.low, row.high] == pytest.approx(
            [weights @ np.array(numbers)[:, 0], *limits]
        )


def test_the_default_curve_stays_and_a_note_says_when_the_average_differs():
    def notes(name, **options):
        record = fitted(name, **options)
        assert record["curve"] == "immediate-constant"
        return [note for note in record["notes"] if "--curve average" in note]

    assert notes("bluefin_1980") == []
    assert "17.8% (14.4% to 22.6%)" in notes("yellowfin_1972", doubles_only=True)[0]


@pytest.mark.parametrize("options", [{}, {"curve": "average"}])
def test_data_with_no_times_get_the_immediate_loss(options):
    record = fitted("yellowfin_1972_taggers", where={"tagger": list(range(1, 13))}, **options)
    assert (record["curve"], record["estimates"][0]["estimate"]) == ("immediate", digits("0.1331"))
    assert record.get("weights") == ({"immediate": 1.0} if options else None)


def test_no_rate_is_made_up_for_data_with_no_times():
    with pytest.raises(Refusal, match="no time at liberty"):
        fitted("yellowfin_1972_taggers", curve="weibull")
    page = to_html(report(analyse("yellowfin_1972_taggers"), "fit", "html"))
    assert "TG_loss_chronic" not in page


def test_curves_that_the_data_cannot_determine_get_no_weight():
    analysis = analyse("days,both,one\n200,60,30\n", curve="average")
    assert {r.curve: r.weight for r in analysis.ranking()[0]} == pytest.approx(
        {"immediate": 0.5, "constant": 0.5}
    )
    assert [row.estimate for row in retention_at(analysis, [100, 200])] == pytest.approx(
        [(0.8 + 0.8**0.5) / 2, 0.8]
    )


def test_a_group_too_small_to_fit_has_empty_rows_and_no_nan():
    text = "g,days,both,one\nx,30,50,5\nx,400,30,15\ny,30,2,1\n"
    rows = retention_at(analyse(text, curve="average", by="g"), [30])
    assert [(row.group, row.estimate is None) for row in rows] == [("x", False), ("y", True)]
    assert "NaN" not in json.dumps([vars(row) for row in rows])


def test_a_charts_band_is_within_a_point_of_the_exact_one():
    analysis = analyse("yellowfin_1972", curve="average")
    drawn = drawn_bands(analysis, None, either=False)[None]
    exact = retention_bands(analysis, None, drawn.years, either=False)[None]
    assert drawn.kept == pytest.approx(exact.kept)
    assert np.abs([drawn.low - exact.low, drawn.high - exact.high]).max() < 0.01


def test_corrected_returns_are_the_average_of_each_curves():
    curves = weighted_curves(analyse("days,both,one\n200,60,30\n", curve="average"), None)
    (lost,) = corrected_returns.unrecognised(curves, 0, 0.95)
    assert lost.estimate == pytest.approx(30**2 / (4 * 60), rel=1e-5)

    analysis = analyse("bluefin_1980", curve="average")
    frame, expected = analysis.dataset.returns.frame, 0
    frame = frame[frame["both"] + frame["one"] > 0]
    for ranked in analysis.ranking()[0][:5]:
        single = analysis.with_settings(curve=ranked.curve)
        q = retention_bands(single, None, frame["days"].to_numpy() / 365, either=False)[None].kept
        expected += ranked.weight * ((frame["both"] + frame["one"]) / (q * (2 - q))).sum()
    (doubles,) = corrected_returns.correct(weighted_curves(analysis, None), 0)
    assert doubles.corrected.sum() == pytest.approx(expected, rel=1e-5)


def test_a_report_names_the_average_and_gives_programs_the_usual_curve():
    analysis = analyse("yellowfin_1972", curve="average", doubles_only="yes", retention_at="30")
    page = to_html(report(analysis, "fit", "html"))
    for words in (
        "Turek and Fletcher 2012",
        "weight 0.535",
        "88.2%",
        "--curve average",
        "0.336",
        "constant-rate model, which has only 4% of the AIC weight",
    ):
        assert words in page


def test_a_pinned_fit_draws_every_group_and_an_older_pin_its_first():
    def series(pinned):
        *_, chart = side_by_side([pinned])
        return {row["series"] for layer in chart.spec["layer"] for row in layer["data"]["values"]}

    assert series(pin(analyse("bluefin_1980", by="tag_type"))) == {"Fit 1, metal", "Fit 1, plastic"}
    older = Pin(
        "a.csv", "Weibull", 9, "", 1.0, [["x", "1%", "2%"], ["y", "1%", "2%"]], [0.0, 1.0], [1.0, 0.5]
    )
    assert series(older) == {"Fit 1, x"}
