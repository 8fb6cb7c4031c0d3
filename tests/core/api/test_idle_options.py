"""An option gets a note when, and only when, it changes nothing."""

import json
import re
from functools import cache

import pytest

from core import apply, fit, read
from core.cli import main
from tests.support.data import FILES, INPUTS

cached_read = cache(read)
OPTIONS = {
    "weighted": True,
    "curve": "weibull",
    "seed": 5,
    "effect": "rate",
    "width": 30,
    "window": [0, 400],
}
OPTIONS |= {"fewest": 60, "midpoint": True, "keep_outside": True, "breaks": [0, 100, 200, 400], "offset": 0.1}
OPTIONS |= {"doubles_only": True, "tags": "identical", "acts_on": "rate", "dependency": True, "bootstrap": 20}
OPTIONS |= {"level": 0.8, "illegible": 0.2, "plan_years": 5, "year_starts": "07-01", "cut": {"Lake": 3}}
HALIBUT, TUNA = "halibut_1966", "yellowfin_1965"


def idle(result):
    return re.findall(r"--([\w-]+) has no effect", repr(result))


def but_for_idle_notes(result):
    record = result.to_dict()
    return record | {"notes": [note for note in record["notes"] if "has no effect" not in note]}


@pytest.mark.parametrize(
    ("function", "sample", "base", "noted", "used"),
    [
        (
            fit,
            TUNA,
            {},
            "weighted seed effect width window fewest midpoint acts_on cut",
            "curve doubles_only",
        ),
        (fit, "bluefin_1980", {"by": "tag_type", "keep_outside": True}, "breaks cut", "effect"),
        (fit, TUNA, {"bootstrap": 20}, "keep_outside", "seed"),
        (fit, TUNA, {"method": "bayliff"}, "curve effect tags dependency bootstrap", "weighted width offset"),
        (fit, TUNA, {"method": "chapman", "breaks": [0, 20, 40, 90]}, "width window", "weighted"),
        (fit, HALIBUT, {"method": "myhre"}, "weighted doubles_only tags illegible", "fewest"),
        (fit, HALIBUT, {"method": "gross"}, "weighted offset midpoint width fewest curve", "tags window"),
        (apply, TUNA, {"correct": "exploitation"}, "weighted seed year_starts plan_years", "curve"),
        (apply, TUNA, {"shedding": [0.05, 0.1]}, "weighted", "curve"),
        (apply, TUNA, {"shedding": [0.05, 0.1], "correct": "exploitation"}, "curve doubles_only", "level"),
    ],
)
def test_an_option_has_either_a_note_or_an_effect(function, sample, base, noted, used):
    def given(*names):
        return function(cached_read(sample), **base | {name: OPTIONS[name] for name in names})

    plain, result = but_for_idle_notes(given()), given(*noted.split())
    assert set(noted.replace("_", "-").split()) <= set(idle(result))
    assert but_for_idle_notes(result) == plain
    for name in used.split():
        result = given(name)
        assert name.replace("_", "-") not in idle(result)
        assert result.to_dict()["estimates"] != plain["estimates"], name


def test_only_what_the_caller_gives_gets_a_note(tmp_path, capsys):
    record = json.loads((FILES / "version_1" / "analysis.json").read_text("utf-8"))
    record["settings"] = {"weighted": ["yes"], "seed": ["5"]}
    (path := tmp_path / "saved.json").write_text(json.dumps(record))
    assert idle(fit(read(path))) == idle(fit(read(path), weighted=False)) == []
    assert idle(fit(read(path), seed=1)) == ["seed"]
    assert main(["fit", str(path), "--width", "30", "--unit", "days", "--json"]) == 0
    assert re.findall(r"--([\w-]+) has no effect", capsys.readouterr().out) == ["width", "unit"]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (INPUTS / "two_sheets.xlsx", {"encoding": "cp1252", "separator": "tab", "long_rows": "cut"}),
        (INPUTS / "per_fish.csv", {"leave_out": "hidden", "repeats": "drop"}),
        (INPUTS / "printed_table.csv", {"date_order": "mdy", "swapped_dates": "yes", "sightings": "all"}),
        ("bluefin_1980", {"unit": "years", "label": "age"}),
    ],
)
def test_a_reading_option_with_a_note_changes_nothing(source, options):
    data = read(source, **options)
    assert set(idle(data)) == {name.replace("_", "-") for name in options}
    assert data.table.equals(read(source).table)


def test_a_reading_option_that_has_an_effect_gets_no_note():
    assert idle(read(INPUTS / "ambiguous_dates.csv", date_order="mdy", encoding="cp1252")) == []
    assert idle(read(INPUTS / "sightings_log.csv", sightings="all")) == []
