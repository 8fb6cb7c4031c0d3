"""The Model fit page, and Plan's typed numbers, under AppTest."""

import math
import re
from urllib.parse import urlencode

import pytest

from core.settings import Settings
from core.sources.saved import save
from tests.support.data import opened
from tests.support.pages import confirm, enter, press, run, send, start, widget, words
from tests.support.tuna import programme

pytestmark = pytest.mark.slow


def test_the_sample_opens_on_the_average_within_the_data_with_k_and_l_under_a_caution():
    app = start("fit", "v=1&data=yellowfin_1972&doubles-only=yes&curve=average")
    assert "About 18% of tags are lost within 170 days (95% interval 14% to 23%)" in words(app)
    assert [card.value for card in app.metric] == ["17.8%", "7.6%", "0.336"]
    assert "which has only 4% of the AIC weight" in words(app)
    assert widget(start("fit").selectbox, "Curve").value == "average"


def test_the_day_can_be_moved_and_the_page_says_when_it_is_past_the_data():
    app = start("fit", "v=1&data=yellowfin_1972&doubles-only=yes&curve=average")
    for day, lost, is_past in ((30.0, "11.8%", False), (365.0, "20.1%", True)):
        app = run(widget(app.number_input, "Give the loss by").set_value(day))
        assert (app.metric[0].value, "is past the data" in words(app)) == (lost, is_past)


def test_one_curve_gives_its_own_loss():
    app = start("fit", "v=1&data=yellowfin_1972&loss-by=100")
    assert app.metric[0].value == f"{1 - (1 - 0.0781) * math.exp(-0.3242 * 100 / 365):.1%}"


def test_an_old_link_keeps_its_curve_and_offers_the_average_where_that_differs():
    assert "Averaged over the curves" not in words(start("fit", "v=1&data=bluefin_1980"))
    app = start("fit", "v=1&data=yellowfin_1972&doubles-only=yes")
    assert widget(app.selectbox, "Curve").value == "immediate-constant"
    assert "Averaged over the curves, the loss within 170 days is 17.8% (14.4% to 22.6%)" in words(app)
    assert widget(run(widget(app.button, "Average the curves").click()).selectbox, "Curve").value == "average"


def test_returns_at_one_time_give_the_loss_by_then_and_no_k_or_l():
    app = send(start("fit"), "tank.csv", b"days,both,one\n200,60,30\n")
    assert [(card.label, card.value) for card in app.metric] == [("Lost in 200 days", "20.0%")]


def test_data_with_no_times_get_their_loss_and_no_control_of_time():
    app = send(start("fit"), "counts.csv", b"both,one\n60,30\n")
    assert "About 20% of tags were missing at recapture (95% interval" in words(app)
    labels = [control.label for kind in (app.selectbox, app.number_input, app.slider) for control in kind]
    assert labels == ["Data", "The two tags", "Intervals", "Confidence level"]


def test_a_comparison_leads_with_its_verdict_and_names_the_label():
    assert "Shedding does not clearly differ by tag type" in words(
        start("fit", "v=1&data=bluefin_1980&by=tag_type")
    )


def test_plan_takes_typed_numbers():
    app = start("plan")
    for label, value in (("Expected immediate", 5.0), ("Expected shedding", 0.2), ("Fish double", 2001)):
        app = run(widget(app.number_input, label).set_value(value))
    assert "With 2,001 fish, expect:" in words(app)
    assert app.metric[0].value.startswith("62")


def test_a_failed_overdispersion_check_takes_one_click():
    app = run(widget(start("fit", "v=1&data=bluefin_1980").button, "Allow for variation between").click())
    assert widget(app.selectbox, "Allow for variation").value == "release_year"
    assert "With a typical release year" in words(app)
    assert [card.value for card in app.metric[1:]] == ["5.4%", "0.179"]


def test_apply_and_plan_follow_the_chosen_fish():
    query = "v=1&data=bluefin_1980&adjust=tag_type&vary=release_year&at=tag_type%3Dplastic&correct=returns"
    for page in ("apply", "plan"):
        assert "tag type plastic and a typical release year" in words(start(page, query))


def test_pinned_fits_go_into_the_address_outlast_other_data_and_can_be_unpinned():
    app = press(start("fit", "v=1&data=bluefin_1980&where=release_year=1974,1975"), "Pin this fit")
    app = press(enter(app, "selectbox", "Curve", "constant"), "Pin this fit")
    assert len(app.query_params["pin"]) == 2
    link = urlencode(app.query_params, doseq=True)
    assert widget(start("fit", link).button, "Unpin fit 2")

    app = press(enter(app, "selectbox", "Data", "yellowfin_1965"), "Unpin fit 1")
    app = enter(app, "selectbox", "Data", "bluefin_1980")
    assert [button.label for button in app.button if "Unpin" in button.label] == ["Unpin fit 1"]
    assert "curve=constant" in str(app.query_params["pin"])


def test_a_new_file_takes_the_settings_of_a_saved_analysis_that_comes_with_it():
    earlier = opened(programme(1500, years=1).to_csv(index=False), label="Species")
    saved = save(earlier, Settings(by=("Species",), curve="constant", examined=9), "fit")
    files = [("new.csv", programme(3000).to_csv(index=False)), ("last.json", saved)]
    upload = widget(start("fit").file_uploader, "Upload")
    app = confirm(run(upload.set_value([(name, text.encode(), "text/plain") for name, text in files])))
    assert "3,000 releases" in words(app)
    assert "belonged to the earlier data: the number examined" in app.info[0].value.replace("\\", "")
    assert widget(app.multiselect, "Compare by").value == ["Species"]
    app = enter(
        enter(app, "selectbox", "Curve", "weibull"), "multiselect", "Columns to keep", ["Species", "Length"]
    )
    assert widget(app.selectbox, "Curve").value == "weibull"


def test_plan_starts_from_either_tag_and_asks_for_enough_fish_to_plan_by():
    app = start("plan", "v=1&data=halibut_1966_dependency&where=experiment=1960 April&plan-margin=5")
    assert widget(app.number_input, "Expected shedding rate").value == 0  # no strap was shed late
    app = enter(app, "selectbox", "Start from the loss of", "b")
    assert widget(app.number_input, "Expected shedding rate").value > 0.1
    fish = int(re.search(r"Double-tag (\d+) fish", words(app))[1])
    app = enter(app, "number_input", "Fish double-tagged", fish)
    assert "20 of them with one tag" in words(app)


def test_comparing_by_a_column_replaces_the_adjustment_for_it():
    app = enter(
        start("fit", "v=1&data=bluefin_1980&adjust=tag_type"), "multiselect", "Compare by", ["tag_type"]
    )
    assert "Shedding does not clearly differ by tag type" in words(app)
    app = enter(app, "multiselect", "Adjust for", ["tag_type"])
    assert widget(app.multiselect, "Compare by").value == []
