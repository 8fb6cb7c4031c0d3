"""`read`, `fit` and `apply`, as a notebook uses them."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

from core import Refusal, apply, fit, read
from core.analysis import Analysis
from core.sources.samples import SAMPLES
from tests.support.data import INPUTS

FISH = pd.DataFrame(
    {
        "Fish id": [985121000000001.0 + n for n in range(24)],
        "Release date": pd.Timestamp("2020-01-02"),
        "Recapture date": [*pd.date_range("2020-02-03", periods=20, freq="29D"), *[pd.NaT] * 4],
        "Tags at recapture": [*[2, 2, 2, 1] * 5, *[np.nan] * 4],
        "Tagger": ["Ann", "Bo", "Bo"] * 8,
    }
)


def counts(data):
    return data.table[["both", "one"]].sum().tolist()


def numbers(data):
    """All that a fit gives, but for the notes on how the data were read; or else why it gives nothing."""
    try:
        return fit(data)._analysis.result().to_dict()
    except Refusal as why:
        return {"estimates": str(why)}


@pytest.mark.parametrize(
    "frame",
    [
        FISH,
        FISH.convert_dtypes(),
        FISH.astype(object),
        FISH.astype("category"),
        FISH.set_index("Fish id"),
        FISH.set_index(["Tagger", "Release date"]),
        FISH.set_index("Fish id", drop=False),
        FISH.set_axis(range(100, 124)),
        FISH.assign(
            **{name: FISH[name].dt.tz_localize("Pacific/Auckland") for name in FISH.filter(like="date")}
        ),
    ],
)
def test_a_frame_reads_as_its_file_does(frame, tmp_path):
    FISH.astype({"Fish id": int}).to_csv(path := tmp_path / "fish.csv", index=False)
    table = read(frame, label="Tagger").table
    assert table.equals(read(path, label="Tagger").table)
    assert (table["both"].sum(), table["one"].sum(), table["days"].min()) == (15, 5, 32)


def test_two_frames_join_on_ids_of_different_types(tmp_path):
    releases = FISH[["Fish id", "Release date"]].astype({"Fish id": int})
    recaptures = FISH[["Fish id", "Recapture date", "Tags at recapture"]].dropna()
    releases.to_csv(path := tmp_path / "releases.csv", index=False)
    assert counts(read(releases, recaptures)) == counts(read(path, recaptures)) == [15, 5]


def test_headers_that_are_numbers_and_times_that_are_spans():
    frame = pd.DataFrame(np.array([[10, 20, 2], [300, 10, 5]]))
    assert counts(read(frame, column={0: "time", 1: "both", 2: "one"}, unit="days")) == [30, 7]
    spans = pd.DataFrame(
        {"time at liberty": pd.to_timedelta([10, 300], "D"), "both": [20, 10], "one": [2, 5]}
    )
    assert read(spans).table["days"].tolist() == [10, 300]


def test_fit_and_apply_take_a_frame_and_keep_the_columns_that_they_name():
    assert set(fit(FISH, by="Tagger", method="gross").table["group"]) == {"Ann", "Bo"}
    (rate,) = apply(FISH, correct="exploitation", within=365).table.itertuples()
    assert rate.uncorrected == pytest.approx(12 / 24)  # days 32, 61, …, 351


@pytest.mark.parametrize(
    "source", [*SAMPLES, *sorted(INPUTS.iterdir())], ids=lambda source: str(source)[-24:]
)
def test_the_table_reads_back_with_no_question(source, tmp_path):
    data = read(source, date_order="dmy" if "ambiguous" in str(source) else None)
    data.table.to_csv(path := tmp_path / "table.csv")
    expected = numbers(data)
    assert numbers(read(data.table)) == expected
    assert numbers(read(path))["estimates"] == expected["estimates"]


def test_a_table_keeps_its_labels_through_a_filter_and_a_file(tmp_path):
    table = read("simulated_programme").table
    assert "Fate" in table
    assert (
        counts(read(table[table["Lake"] == "Alder"]))
        == table.query("Lake == 'Alder'")[["both", "one"]].sum().tolist()
    )
    named = read(FISH.rename(columns={"Tagger": "Angler name"}), label="Angler name").table
    named.to_csv(path := tmp_path / "table.csv", index=False)
    assert "Angler name" in read(path).table


def test_numpy_and_pandas_values_are_options():
    data, paper = read("bluefin_1980"), {"method": "bayliff", "by": "tag_type"}
    expected = fit(data, **paper, breaks=[0, 180, 540, 900], weighted=True, level=0.9, fewest=3).to_dict()
    for kind in (np.array, pd.Series, pd.Index, lambda days: pd.to_timedelta(days, "D")):
        given = {"breaks": kind([0, 180, 540, 900]), "weighted": np.True_, "level": np.float32(0.9)}
        assert (
            fit(
                data, method=np.str_("bayliff"), by=pd.Index(["tag_type"]), fewest=np.float64(3), **given
            ).to_dict()
            == expected
        )
    cruises = read("yellowfin_1972")
    for where in ({"cruise": np.array([55.0])}, {"cruise": np.array(55)}, pd.Series({"cruise": 55})):
        assert fit(cruises, method="gross", where=where).table.equals(
            fit(cruises, method="gross", where="cruise=55").table
        )
    for date in (pd.Timestamp("2020-01-02"), np.datetime64("2020-01-02")):
        assert read(FISH.drop(columns="Release date"), release_date=date).table["days"].min() == 32


@pytest.mark.parametrize(("cell", "value"), [("55.0", 55.0), ("55", 55.0), ("yes", True), ("True", np.True_)])
def test_a_filter_finds_a_value_however_the_data_write_it(cell, value):
    frame = pd.DataFrame({"boat": [cell, "other"], "both": [40, 30], "one": [20, 40]})
    assert fit(frame, method="gross", where={"boat": value}).to_dict()["returns_used"] == 60


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: read([1, 2]), "type list.*data frame"),
        (lambda: read(None), "type NoneType"),
        (lambda: read(FISH["Tagger"]), "type Series"),
        (lambda: read(FISH[:0]), "is empty"),
        (lambda: read(FISH.assign(Tagger=[[1]] * 24)), "“Tagger” holds lists"),
        (lambda: read(FISH, mapping={}), "Give a path"),
        (lambda: fit("bluefin_1980"), r"Give it read\(path\)"),
        (lambda: fit(fit(FISH)), "type Estimates"),
        (lambda: fit(FISH, by=FISH), "option by cannot take a value of type DataFrame"),
        (lambda: fit(FISH, breaks=np.eye(2)), "option breaks cannot take"),
        (lambda: fit(FISH, level=pd.NA), "missing value"),
        (lambda: fit(FISH, date_order="dmy"), "Give it to read"),
        (lambda: apply(fit(FISH, method="gross")), "Only the likelihood"),
        (lambda: fit(FISH, method="gross").retention(30), "Only the likelihood"),
        *(
            (lambda days=days: fit(FISH).retention(days), "Give")
            for days in (-1, np.nan, "30", [], True, None, [[1]])
        ),
    ],
)
def test_anything_else_is_refused_with_a_remedy(call, why):
    with pytest.raises(Refusal, match=why):
        call()


def test_retention_and_aic_by_hand():
    # At one time, Q = 2·both / (2·both + one), and a constant rate gives Q^(t/100).
    frame = pd.DataFrame({"boat": ["X", "Y"], "days": 100, "both": [40, 30], "one": [20, 40]})
    result = fit(frame, curve="constant", by="boat")
    kept = result.retention(np.array([200, 0, 100, 200]))
    assert list(kept) == ["group", "tag", "day", "estimate", "low", "high"]
    assert (kept["group"].tolist(), kept["day"].tolist()) == ([*"XXXXYYYY"], [200, 0, 100, 200] * 2)
    assert kept["estimate"].tolist() == pytest.approx([0.64, 1, 0.8, 0.64, 0.36, 1, 0.6, 0.36], abs=1e-6)
    assert kept.query("day > 0").eval("low < estimate < high").all()
    log_likelihood = sum(n * np.log(n / total) for n, total in ((40, 60), (20, 60), (30, 70), (40, 70)))
    assert result.aic == pytest.approx(2 * (2 - log_likelihood))
    assert fit(frame, method="gross").aic is None
    other = fit(frame, curve="constant", adjust="boat", at={"boat": "Y"})
    assert other.retention(100)["estimate"].tolist() == pytest.approx([0.6], abs=1e-6)


def test_the_retention_of_the_average_weighs_the_curves():
    data = read("bluefin_1980")
    average = fit(data, curve="average")
    weights = {curve: weight for curve, weight in average.to_dict()["weights"].items() if weight >= 0.001}
    own = [fit(data, curve=curve).retention(900)["estimate"][0] for curve in weights]
    assert average.retention(900)["estimate"][0] == pytest.approx(
        np.average(own, weights=list(weights.values()))
    )


def test_apply_continues_from_a_fit(monkeypatch):
    data, options = read("simulated_programme"), {"curve": "constant", "where": {"release year": 2021}}
    expected, fitted = apply(data, within=200, **options).table, fit(data, **options)
    later = {"where": {"release year": 2022}, "correct": "exploitation"}
    assert apply(fitted, **later).table.equals(apply(data, **options | later).table)
    monkeypatch.setattr(Analysis, "_trimmed", None)  # which every new fit calls
    assert apply(fitted, within=200).table.equals(expected)


@pytest.mark.parametrize("source", ["simulated_programme", INPUTS / "sightings_log.csv"])
def test_results_survive_a_pickle_before_and_after_printing(source):
    data = read(source)
    fitted = fit(
        data, where={"release year": 2021} if source == "simulated_programme" else None, weighted=True
    )
    for result in (data, fitted, apply(fitted)):
        before, text = pickle.dumps(result), repr(result)
        for loaded in map(pickle.loads, (before, pickle.dumps(result))):
            assert (repr(loaded), loaded.table.equals(result.table)) == (text, True)
    assert apply(pickle.loads(pickle.dumps(fitted))).table.equals(apply(fitted).table)


def test_help_explains_every_keyword_that_it_shows():
    names = list(inspect.signature(fit).parameters)
    assert {"method", "curve", "by", "where", "level"} <= set(names)
    assert [name for name in names if f"\n{name} " not in inspect.getdoc(fit)] == []
