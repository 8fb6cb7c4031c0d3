"""The Model fit page, and Plan's typed numbers, under AppTest."""

import math

from tests.support.pages import run, send, start, widget, words


def test_every_curve_has_the_same_cards_and_they_nearly_agree():
    app, found = run(widget(start("fit").number_input, "Give the loss by").set_value(100.0)), []
    for curve in ("immediate-constant", "weibull", "slowing"):
        app = run(widget(app.selectbox, "Curve").set_value(curve))
        assert [card.label for card in app.metric] == ["Immediate loss", "Lost in 100 days"]
        found.append(float(app.metric[1].value.rstrip("%")))
    assert found[0] == round(100 * (1 - (1 - 0.0781) * math.exp(-0.3242 * 100 / 365)), 1)
    assert max(found) - min(found) < 2


def test_a_clearly_better_curve_takes_one_click():
    app = start("fit", "v=1&data=bluefin_1980&curve=constant")
    assert "fits clearly better" in words(app)
    app = run(widget(app.button, "Use the curve").click())
    assert widget(app.selectbox, "Curve").value == "immediate-constant"
    assert "fits clearly better" not in words(app)


def test_returns_at_one_time_offer_a_curve_that_they_can_fit():
    app = send(start("fit"), "tank.csv", b"days,both,one\n365,60,30\n")
    assert run(widget(app.button, "Assume a constant rate").click()).metric[1].value == "20.0%"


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
    assert "With a typical release year: about 5.4% of tags are lost at once" in words(app)


def test_apply_and_plan_follow_the_chosen_fish():
    query = "v=1&data=bluefin_1980&adjust=tag_type&vary=release_year&at=tag_type%3Dplastic"
    for page in ("apply", "plan"):
        assert "tag type plastic and a typical release year" in words(start(page, query))
