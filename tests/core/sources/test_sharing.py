import base64
import json
import zlib
from dataclasses import asdict, replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from core.analysis import Analysis, Memo
from core.common import Refusal
from core.settings import Settings
from core.sources import links
from core.sources.folder import VARIABLE, team_files
from core.sources.saved import save
from core.table.intervals import INTERVAL_COLUMNS
from tests.support.data import FILES, INPUTS, analyse, cached_sample, digits, opened

V1, V2 = FILES / "version_1", FILES / "version_2"
SETTINGS = Settings(
    where=(('a="b", c', ("x,y", 'q"', "é&=")),),
    by=("g",),
    cut=(("g", (1.5, 2)),),
    breaks=(0, 0.1),
    offset=-0.1,
    weighted=True,
    fewest=0,
    adjust=("a,b", "c"),
    vary="d=e",
    at=(("c", "x=y"),),
)


def followed(address):
    link = links.parse(parse_qs(urlsplit(address).query))
    dataset = links.unpack(link.table) if link.table else cached_sample(link.data)
    return Analysis(dataset, Settings().with_options(link.options))


def test_version_1_files_and_links_still_open():
    saved = opened(V1 / "analysis.json")
    sample_link, table_link = (V1 / "links.txt").read_text().split()
    for analysis in (Analysis(saved, saved.saved), followed(sample_link), followed(table_link)):
        assert analysis.result().get("shedding_rate", group="plastic").estimate == digits("0.1920")
    assert (saved.page, saved.reading.account.releases) == ("bluefin", 3121)
    assert analyse(opened(V1 / "returns.csv")).likelihood().log_likelihood == digits("-268.071")


def test_version_2_files_and_links_still_open():
    saved = opened(V2 / "analysis.json")
    table = analyse(opened(V2 / "returns.csv"), curve="plateau")
    for analysis in (Analysis(saved, saved.saved), followed((V2 / "links.txt").read_text().strip()), table):
        assert analysis.likelihood().log_likelihood == digits("-294.958")


def test_version_2_is_written_only_for_a_table_with_intervals():
    for answers, version in (({}, 1), ({"sightings": "all"}, 2)):
        data = replace(opened(INPUTS / "sightings_log.csv", **answers), calendar=None)
        assert json.loads(save(data, Settings(), "fit"))["version"] == version
        again = opened(save(data, Settings(), "fit"))
        assert (again.returns.digest, again.reading.account) == (data.returns.digest, data.reading.account)
    once = replace(opened(INPUTS / "per_fish.csv", sightings="all"), calendar=None)
    record, released = (
        json.loads(save(once, Settings(), "fit")),
        json.loads((V1 / "analysis.json").read_text()),
    )
    assert record["version"] == 1 and record["table"]["account"].keys() == released["table"]["account"].keys()


@pytest.mark.parametrize("values", [("x", "y"), ("1", "0"), ("0", "0")])
def test_a_version_1_label_may_be_named_like_any_newer_column(values):
    names = [*INTERVAL_COLUMNS, "none"]
    rows = [["days", "both", "one", *names]]
    rows += [
        [days, 20, lost, *[value] * len(names)] for value in values for days, lost in ((50, 2), (400, 6))
    ]
    data = opened(rows)
    for own in (data, opened(save(data, Settings(), "fit")), links.unpack(links.pack(data))):
        assert own.returns.labels == names and not own.returns.has_intervals
        assert analyse(own, by="known").likelihood().returns_used == 96


def test_version_1_defaults_never_change():
    """A link leaves out what has its default."""
    released = json.loads((V1 / "defaults.json").read_text())
    assert released.items() <= json.loads(json.dumps(asdict(Settings()))).items()


def test_any_settings_survive_a_link_and_a_saved_file():
    data = opened(INPUTS / "per_fish_spanish.csv", label="Talla (cm)")
    linked = followed(
        links.address("http://example.org/fit", links.query("upload", SETTINGS, links.pack(data)))
    )
    saved = opened(save(data, SETTINGS, "apply"))
    assert linked.settings == saved.saved == SETTINGS
    assert linked.dataset.returns.digest == saved.returns.digest == data.returns.digest
    assert saved.reading.account == data.reading.account


def test_a_large_table_does_not_go_in_a_link():
    rows = np.random.default_rng(1).integers(0, 9000, (3000, 3)).tolist()
    assert links.pack(opened([["days", "both", "one"], *rows])) is None


def packed(data):
    return base64.urlsafe_b64encode(zlib.compress(data, 9)).decode()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("v=4&data=bluefin_1980", "newer tagshed"),
        ("v=1&data=bluefin_1980&level=high", "level cannot be"),
        ("v=1&table=" + "A" * 13_000, "over the limit"),
        ("v=1&table=" + packed(bytes(5_000_000)), "more than the limit"),
        ("v=1&table=" + packed(b"[" * 100_000), "damaged"),
        ("v=1&table=" + packed(b'{"columns": {"both": "x"}}'), "damaged"),
        ("v=1&table=é!", "damaged"),
    ],
    ids=range(7),
)
def test_a_bad_link_is_refused(query, message):
    with pytest.raises(Refusal, match=message):
        followed(f"/fit?{query}")


def test_a_link_cut_anywhere_in_its_table_is_refused():
    table = links.pack(cached_sample("yellowfin_1965"))
    for end in range(1, len(table) - 1):
        with pytest.raises(Refusal, match="damaged"):
            links.unpack(table[:end])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "newer"),
        ({"format": "other"}, "not an analysis"),
        ({"table": []}, "damaged"),
        ({"settings": {"curve": ["x"]}}, "curve"),
    ],
)
def test_a_bad_saved_analysis_is_refused(change, message):
    with pytest.raises(Refusal, match=message):
        opened(json.dumps(json.loads((V1 / "analysis.json").read_text()) | change))


def test_the_team_folder_lists_nothing_outside_itself(tmp_path, monkeypatch):
    (folder := tmp_path / "team").mkdir()
    for path in (folder / "ours.csv", folder / ".hidden.csv", folder / "notes.docx", tmp_path / "secret.csv"):
        path.write_text("x")
    (folder / "escape.csv").symlink_to(tmp_path / "secret.csv")
    monkeypatch.setenv(VARIABLE, str(folder))
    assert list(team_files()) == ["ours.csv"]


def test_the_memo_is_bounded_and_keyed_on_every_cell():
    memo = Memo(2)
    assert [
        memo.get(key, lambda value=value: value) for key, value in zip("abcca", range(1, 6), strict=True)
    ] == [1, 2, 3, 3, 5]
    rows = [["days", "both", "one"], *([day, 1, 1] for day in range(60_000))]
    assert (
        opened(rows).returns.digest != opened([*rows[:31_234], [31_233, 2, 1], *rows[31_235:]]).returns.digest
    )
