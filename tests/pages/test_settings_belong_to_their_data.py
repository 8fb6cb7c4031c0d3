"""What happens to settings and typed numbers when the data, the filter or the address changes."""

import pytest

from core.settings import Settings
from core.sources import links
from core.sources.folder import VARIABLE
from tests.support.browser import ROOT
from tests.support.data import CASES, INPUTS, opened
from tests.support.pages import confirm, enter, follow, go, lead, press, send, start, widget, words

NO_RELEASES = (CASES / "no_releases.csv").read_bytes()
RELEASES, REPORTING = "Fish released with two", "Reporting rate (%)"


def on_exploitation(name="lakes.csv", content=NO_RELEASES):
    return enter(send(start("apply"), name, content), "radio", "What do you", "exploitation")


def typed(app, label):
    return widget(app.number_input, label).value


def test_typed_releases_belong_to_the_rows_that_they_were_typed_for():
    app = enter(enter(on_exploitation(), "number_input", RELEASES, 1000), "number_input", REPORTING, 80.0)
    assert f"against {(50 + 10 + 30 + 12 + 48 + 11 + 31 + 13) / 1000:.0%} uncorrected" in lead(app)
    app = enter(app, "multiselect", "Site", ["North"])
    assert (typed(app, RELEASES), typed(app, REPORTING), lead(app)) == (None, 80, None)
    assert "how many fish were released in the rows that pass the filter" in words(app)
    app = enter(app, "number_input", RELEASES, 400)
    assert f"against {102 / 400:.0%} uncorrected" in lead(app)
    assert typed(enter(app, "multiselect", "Site", []), RELEASES) == 1000
    assert typed(enter(app, "multiselect", "Site", ["North"]), RELEASES) == 400


@pytest.mark.slow
def test_back_gives_each_upload_its_own_inputs():
    app = enter(on_exploitation(), "number_input", RELEASES, 1000)
    app = enter(app, "number_input", REPORTING, 80.0)
    address, first = dict(app.query_params), lead(app)
    app = send(app, "other.csv", (CASES / "year_before_tag_type.csv").read_bytes())
    app = enter(confirm(app), "number_input", REPORTING, 50.0)
    later, second = dict(app.query_params), lead(app)
    assert lead(follow(app, "apply", address)) == first and "lakes.csv" in words(app)
    assert lead(follow(app, "apply", later)) == second != first


@pytest.mark.slow
def test_a_colleagues_link_leaves_my_upload_and_its_inputs_alone():
    app = enter(on_exploitation(), "number_input", RELEASES, 1000)
    mine, key = lead(app), widget(app.selectbox, "Data").value
    theirs = Settings(correct="exploitation", tagged_double=300, reporting=0.5)
    app = follow(app, "apply", links.query("upload", theirs, links.pack(opened(CASES / "no_releases.csv"))))
    assert (typed(app, RELEASES), typed(app, REPORTING)) == (300, 50)
    app = enter(app, "selectbox", "Data", key)
    assert (typed(app, RELEASES), typed(app, REPORTING), lead(app)) == (1000, 100, mine)


@pytest.mark.slow
def test_a_mended_file_keeps_the_inputs_and_is_told_apart_from_the_first():
    app = enter(enter(on_exploitation(), "number_input", REPORTING, 80.0), "multiselect", "Site", ["South"])
    app = send(app, "lakes.csv", NO_RELEASES.replace(b"South", b"East") + b"East,600,5,5\n")
    assert typed(app, REPORTING) == 80
    assert "Dropped, since these data do not allow it: the filter on “South” in “site”" in words(app)
    assert widget(app.selectbox, "Data").options[:2] == [
        "Yours, no. 2: lakes.csv (265 returns)",
        "Earlier, no. 1: lakes.csv (255 returns)",
    ]


@pytest.mark.slow
def test_taking_off_a_label_drops_its_filter_and_keeps_the_rest():
    app = confirm(send(start("apply"), "fish.csv", (INPUTS / "per_fish.csv").read_bytes()))
    app = enter(app, "multiselect", "Columns to keep", ["Tagger"])
    tagger = widget(app.multiselect, "Tagger").options[0]
    app = enter(enter(app, "multiselect", "Tagger", [tagger]), "number_input", REPORTING, 80.0)
    app = enter(app, "multiselect", "Columns to keep", [])
    assert typed(app, REPORTING) == 80 and f"the filter on “{tagger}”" in words(app)
    assert sum("fish.csv" in option for option in widget(app.selectbox, "Data").options) == 1


@pytest.mark.slow
def test_a_team_file_is_read_as_its_upload_is(tmp_path, monkeypatch):
    content = (INPUTS / "sightings_log.csv").read_bytes()
    (tmp_path / "log.csv").write_bytes(content)
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    team = start("fit", "data=team:log.csv")
    assert lead(team) == lead(confirm(send(start("fit"), "log.csv", content))) is not None
    assert "--" not in words(team)


def test_illegible_counts_stay_with_their_tag():
    app = send(start("halibut"), "tags.csv", (CASES / "first_tag_overlooked.csv").read_bytes())
    query = dict(app.query_params) | {"tab": ["correction_and_bias"]}
    app = follow(app, "halibut", query)
    assert widget(app.selectbox, "The tag that gets").value == "a"
    app = enter(enter(app, "number_input", "Tags examined", 100), "number_input", "Of those", 20)
    assert typed(enter(app, "selectbox", "The tag that gets", "b"), "Of those") == 0
    assert typed(enter(app, "selectbox", "The tag that gets", "a"), "Of those") == 20


def test_pooling_is_one_click_and_can_be_undone():
    app = confirm(
        send(start("yellowfin"), "rows.csv", (CASES / "singles_on_their_own_rows.csv").read_bytes())
    )
    assert "combine to 0.482" in words(press(app, "Pool them"))
    assert "A lone tag" in lead(go(app, "halibut"))
    assert "Pool them" in words(enter(app, "toggle", "Pool single", False))


@pytest.mark.slow
def test_a_filter_that_keeps_every_row_keeps_the_typed_releases():
    app = enter(on_exploitation(), "number_input", RELEASES, 1000)
    assert typed(enter(app, "multiselect", "Site", ["North", "South"]), RELEASES) == 1000


@pytest.mark.slow
def test_a_filter_on_the_year_lasts_through_pages_and_a_new_label():
    content = (ROOT / "data" / "simulated_programme.csv").read_bytes()
    app = enter(
        confirm(send(start("overview"), "lakes.csv", content)), "multiselect", "Release year", ["2022"]
    )
    assert "1,200 animals" in lead(press(app, "Keep “Lake”"))
    assert "Filtered to: release year 2022" in words(
        go(app, "apply")
    ) and "of the fish were harvested" in lead(app)


def test_a_link_with_a_year_that_the_data_lack_is_told_which_there_are():
    app = start("overview", "v=1&data=simulated_programme&where=release year=1999")
    assert "Its values are “2021”, “2022” and “2023”" in words(app)
