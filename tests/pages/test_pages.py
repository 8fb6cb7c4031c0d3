"""The pages under AppTest, which cannot see a chart: tests/browser does that."""

from urllib.parse import urlsplit

import pytest

from core.sources.folder import VARIABLE
from pages.parts.escaping import escape
from tests.support.data import FILES, INPUTS
from tests.support.pages import confirm, enter, run, send, start, widget, words

pytestmark = pytest.mark.slow


def test_one_click_restores_the_papers_grouping():
    app = start("yellowfin")
    app = run(widget(app.slider, "Period width").set_value(40.0))
    assert app.metric[0].value != escape("0.805")
    assert run(widget(app.button, "Restore the paper").click()).metric[0].value == escape("0.805")


def test_a_width_gives_the_same_estimate_after_moving_away_and_back():
    app = run(widget(start("yellowfin").slider, "Period width").set_value(40.0))
    assert run(widget(app.slider, "Period width").set_value(20.0)).metric[0].value == "0.805"


def test_a_halibut_link_that_names_no_data_keeps_its_old_sample():
    assert "Halibut, 1966" in words(start("halibut", "level=0.9"))
    assert "A lone long dart seems to be overlooked 12% of the time" in words(start("halibut"))


def test_typed_breaks_that_make_no_sense_are_explained_and_not_used():
    app = run(widget(start("yellowfin").segmented_control, "Periods").set_value("breaks"))
    assert widget(app.text_input, "Breaks").value == "0, 20, 40, 60, 80, 120"
    app = run(widget(app.text_input, "Breaks").set_value("40, 20"))
    assert "rising order" in words(app)
    assert app.metric[0].value == escape("0.805")


def test_the_papers_grouping_follows_the_filter():
    app = run(
        widget(start("halibut", "data=halibut_1966").multiselect, "Experiment").set_value(["1955 wire"])
    )
    assert "small strap, about 2.7% of tags are lost at once, and 8.8% of the rest" in words(app)


def test_a_slider_sets_blocks_of_release_years():
    app = run(widget(start("bluefin").multiselect, "Compare by").set_value(["tag_type", "release_year"]))
    app = run(widget(app.select_slider, "Release year").set_range(1971.0, 1973.0))
    assert "For metal · 1971–1973, about 14% of tags are lost at once" in words(app)


def test_an_upload_stays_through_page_switches_and_bad_uploads():
    app = send(start("start"), "fish.csv", (INPUTS / "per_fish.csv").read_bytes())
    app = run(confirm(app).switch_page("pages/fit.py"))
    assert "rate L is 0.151" in words(app)
    app = send(app, "bad.csv", b"days,both,one\n10,-1,2\n")
    assert "Row 2" in app.error[0].value
    assert "rate L is 0.151" in words(app)
    assert "120 releases" in words(run(app.switch_page("pages/bluefin.py")))


def test_apply_uses_the_fit_chosen_on_the_fit_page():
    app = run(widget(start("fit").selectbox, "Curve").set_value("weibull"))
    assert "page: weibull" in words(run(app.switch_page("pages/apply.py")))


def test_status_codes_are_asked_with_no_estimate_meanwhile():
    app = send(start("fit"), "codes.csv", b"days,Tag status\n5,DT\n60,ST\n90,DT\n")
    for code, meaning in (("DT", "both"), ("ST", "one")):
        assert not app.metric
        app = run(widget(app.selectbox, f"Code {code}").set_value(meaning))
    assert "3 returns used" in words(app)


def test_release_numbers_can_be_typed():
    app = confirm(send(start("fit"), "printed.csv", (INPUTS / "printed_table.csv").read_bytes()))
    app = run(widget(app.number_input, "Animals released with one").set_value(2616))
    app = run(widget(app.number_input, "Animals released with two").set_value(534))
    assert "rate L is 0.786" in words(run(widget(app.toggle, "Double-tagged animals only").set_value(False)))


@pytest.mark.parametrize("line", [0, 1])
def test_version_1_links_open(line):
    query = urlsplit((FILES / "version_1" / "links.txt").read_text().split()[line]).query
    assert "For plastic, about 3.3% of tags are lost at once" in words(start("bluefin", query))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("v=1&data=upload", "does not hold its data"),
        ("v=1&data=upload&table=AAAA", "damaged"),
        ("v=1&data=team:../secret.csv", "no data set"),
        ("v=1&data=../data/bluefin_1980", "no data set"),
        ("v=1&data=team:broken.csv", "cannot be read"),
        ("v=1&data=bluefin_1980&by=colour", "no kept column"),
        ("v=1&data=bluefin_1980&width=-1", "width cannot be"),
    ],
)
def test_a_bad_link_shows_why_and_no_numbers(query, message, team):
    app = start("fit", query)
    assert message in words(app)
    assert not app.metric
    assert run(
        app.button[-1].click() if "label" not in message else widget(app.button, "Reset").click()
    ).metric


@pytest.fixture
def team(tmp_path, monkeypatch):
    (folder := tmp_path / "team").mkdir()
    for path in (tmp_path / "secret.csv", folder / "ours.csv"):
        path.write_bytes((INPUTS / "per_fish.csv").read_bytes())
    (folder / "broken.csv").write_bytes(b"%PDF")
    (folder / "saved.json").write_bytes((FILES / "version_1" / "analysis.json").read_bytes())
    monkeypatch.setenv(VARIABLE, str(folder))


def test_links_name_a_teams_files(team):
    assert "rate L is 0.151" in words(start("fit", "v=1&data=team:ours.csv"))
    assert "For plastic, about 3.3%" in words(start("bluefin", "data=team:saved.json"))


def test_the_window_keeps_the_papers_end_as_it_is_moved():
    app = enter(start("bluefin"), "slider", "Time window", (0.0, 400.0))
    assert widget(app.slider, "Time window").max == 900  # the last return came before day 760
