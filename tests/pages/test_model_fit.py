"""The Model fit page, and Plan's typed numbers, under AppTest."""

import math

import pytest

from tests.support.pages import run, send, start, widget, words

pytestmark = pytest.mark.slow


def test_the_sample_opens_on_the_average_within_the_data_with_k_and_l_under_a_caution():
    app = start("fit", "v=1&data=yellowfin_1972&doubles-only=yes&curve=average")
    assert "About 18% of tags are lost within 170 days (95% interval 14% to 23%)" in words(app)
    assert [card.value for card in app.metric] == ["17.8%", "7.6%", "0.336"]
    assert "that curve has only 4% of the AIC weight" in words(app)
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
    assert "Double-tagging 2,001 fish should bring about 62" in words(app)


def test_a_failed_overdispersion_check_takes_one_click():
    app = run(widget(start("fit", "v=1&data=bluefin_1980").button, "Allow for variation between").click())
    assert widget(app.selectbox, "Allow for variation").value == "release_year"
    assert "With a typical release year" in words(app)
    assert [card.value for card in app.metric[1:]] == ["5.4%", "0.179"]


def test_apply_and_plan_follow_the_chosen_fish():
    query = "v=1&data=bluefin_1980&adjust=tag_type&vary=release_year&at=tag_type%3Dplastic&correct=returns"
    for page in ("apply", "plan"):
        assert "tag type plastic and a typical release year" in words(start(page, query))
