import re

import pytest
from playwright.sync_api import expect

from core.views.pages import MENU, PAGES, STUDIES
from tests.support.browser import (
    answer,
    choose,
    click,
    go,
    lead,
    settle,
    slide,
    unfold,
    upload,
    upload_and_confirm,
    visit,
)
from tests.support.data import FAULTS, INPUTS

LAPTOP = {"width": 1366, "height": 768}
CHART = '[data-testid="stVegaLiteChart"]'
CONTROLS = """() => [...document.querySelectorAll(
    "input:not([type=file]), [role=radio], [data-testid=stMultiSelect], .stSlider"
)].map(e => [e.ariaLabel, e.value ?? e.innerText, e.checked, e.ariaChecked].join("|"))"""
# Between the two tours, pages are entered from ones that share their controls, and from ones that do not.
TOURS = {
    "sample": ["fit", "apply", "plan", "yellowfin", "bluefin"],
    "upload": ["halibut", "yellowfin", "fit"],
}


@pytest.mark.parametrize("data", TOURS)
def test_after_each_move_the_controls_read_as_on_a_cold_load(page, site, data):
    visit(page, site)
    if data == "upload":
        upload_and_confirm(page, INPUTS / "two_sheets.xlsx")
        unfold(page, "More options")
        choose(page, "Confidence level", "90%")
        slide(page, "Period width", "ArrowRight")
        go(page, "Start")
    cold = page.context.new_page()
    for name in TOURS[data]:
        go(page, MENU[name].title)
        # A new tab with a copy of this one's storage is what a reload gives.
        cold.goto(f"{site}/_stcore/health")
        cold.evaluate("kept => Object.assign(sessionStorage, kept)", page.evaluate("({...sessionStorage})"))
        visit(cold, page.url)
        expect(cold.get_by_test_id("stSelectbox").first).to_be_visible()
        settle(cold)
        moved, loaded = page.evaluate(CONTROLS), cold.evaluate(CONTROLS)
        assert (moved == loaded, len(moved) > 0) == (True, True), (name, moved, loaded)


@pytest.mark.parametrize("name", ["yellowfin", "bluefin", "halibut"])
def test_the_first_screen_holds_the_answer_the_sliders_and_a_large_chart(new_page, site, name):
    page = new_page(viewport=LAPTOP)
    visit(page, site)
    go(page, PAGES[name].title)
    chart = page.locator(CHART).first
    expect(chart.locator("svg")).to_be_visible()
    for part in (answer(page), chart, *page.get_by_test_id("stSlider").all()):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stSlider").count() == 3
    expect(lead(page)).to_contain_text("% interval")
    assert (chart.bounding_box()["width"] > 650, chart.bounding_box()["height"] > 240) == (True, True)


def test_start_and_model_fit_open_on_an_answer_and_a_chart_with_few_controls(new_page, site):
    page = new_page(viewport=LAPTOP)
    visit(page, site)
    axis = page.locator(CHART).first.get_by_text("Time at liberty (days)")
    studies = [
        page.get_by_test_id("stMain").get_by_role("link", name=PAGES[name].title).first for name in STUDIES
    ]
    for part in (lead(page), axis, page.get_by_test_id("stFileUploader"), *studies):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stHeaderLogo").evaluate("image => image.naturalWidth") > 0
    go(page, "Model fit")
    menu = page.get_by_role("navigation")
    for part in (
        lead(page),
        axis,
        *(menu.get_by_role("link", name=name, exact=True) for name in ("Halibut: dependency", "Apply")),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stWidgetLabel").filter(visible=True).count() <= 6


def test_fourteen_groups_leave_the_chart_on_the_first_screen(new_page, site):
    page = new_page(viewport=LAPTOP)
    visit(page, f"{site}/bluefin?data=bluefin_1980&by=tag_type&by=release_year")
    expect(page.locator(CHART).first.get_by_text("Time at liberty (days)")).to_be_in_viewport(ratio=1)


def test_a_click_on_a_period_shows_its_counts_and_an_uploads_animals(page, site):
    def click_the_first_point():
        page.locator(CHART).first.locator('g.mark-symbol path[aria-label*="Period"]').first.click(force=True)
        settle(page)

    visit(page, f"{site}/fit")
    click_the_first_point()
    counts = "Days 1–20: 254 with both tags, 40 with one tag and 1,158 single-tagged."
    expect(page.get_by_test_id("stMain").get_by_text(counts)).to_be_visible()
    expect(page.get_by_test_id("stDataFrame")).to_have_count(0)
    upload_and_confirm(page, INPUTS / "per_fish.csv")
    click_the_first_point()
    expect(page.get_by_test_id("stDataFrame")).to_be_visible()


def test_only_a_chart_with_a_legend_says_to_click_it(page, site):
    for data, has_legend in (("yellowfin_1972", True), ("simulated_trial", False)):
        visit(page, f"{site}/fit?v=1&data={data}")
        expect(page.locator(CHART).first.locator("svg")).to_be_visible()
        expect(page.get_by_text("to zoom")).to_have_count(0)
        page.get_by_test_id("stMarkdown").filter(has_text="Bands are").get_by_test_id("stTooltipIcon").hover()
        caption = page.get_by_test_id("stTooltipContent").filter(has_text="to zoom").inner_text()
        drawn = page.locator(CHART).first.locator("g.role-legend").count()
        assert ("Click the legend" in caption, drawn > 0) == (has_legend, has_legend)


@pytest.mark.parametrize("name", ["yellowfin", "bluefin", "halibut"])
def test_each_method_chart_has_a_crosshair(page, site, name):
    visit(page, f"{site}/{name}")
    chart = page.locator(CHART).filter(has_text="Time at liberty").first
    expect(chart.locator("svg")).to_be_visible()
    box = chart.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.6, box["y"] + box["height"] * 0.25, steps=3)
    expect(chart.locator('[aria-label="crosshair"]')).to_have_count(2)
    expect(page.locator("#vg-tooltip-element")).to_contain_text("Interval")


def test_zoom_legend_and_crosshair(page, site):
    visit(page, f"{site}/fit?v=1&data=bluefin_1980&by=tag_type")
    chart = page.locator(CHART).first
    lines, ticks = chart.locator("g.mark-line path"), chart.locator("g.role-axis-label").first
    expect(lines).to_have_count(2)
    box = chart.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.3, box["y"] + box["height"] * 0.3, steps=3)
    tip = page.locator("#vg-tooltip-element")
    expect(tip).to_contain_text("Interval")
    estimate, low, high = (float(text) for text in re.findall(r"([\d.]+)%", tip.inner_text()))
    assert low < estimate < high
    expect(chart.locator('[aria-label="crosshair"]')).to_have_count(2)

    expect(ticks).to_contain_text("1,000")
    page.keyboard.down("Control")
    page.mouse.wheel(0, -900)
    page.keyboard.up("Control")
    expect(ticks).not_to_contain_text("1,000")
    page.mouse.dblclick(box["x"] + box["width"] * 0.3, box["y"] + box["height"] * 0.3)
    expect(ticks).to_contain_text("1,000")

    chart.locator("g.role-legend-label").filter(has_text="plastic").click(force=True)
    expect(lines).to_have_count(1)


def test_a_saved_picture_follows_the_legend(page, site):
    def saved():
        click(page, "Save")
        with page.expect_download() as download:
            page.get_by_role("button", name="SVG").click()
        is_said = page.get_by_text("As filtered in the legend").count() > 0
        page.keyboard.press("Escape")
        settle(page)
        return [name for name in ("metal", "plastic") if name in download.value.path().read_text()], is_said

    visit(page, f"{site}/bluefin")
    chart = page.locator(CHART).first
    chart.locator("g.role-legend-label").filter(has_text="plastic").click(force=True)
    settle(page)
    slide(page, "Period width", "ArrowRight")
    expect(chart.locator("g.mark-line path")).to_have_count(2)  # the likelihood's and the regression's
    assert saved() == (["plastic"], True)
    chart.dblclick(position={"x": 150, "y": 220})
    settle(page)
    expect(chart.locator("g.mark-line path")).to_have_count(4)
    assert saved() == (["metal", "plastic"], False)


def test_a_reload_keeps_uploads_answers_settings_and_pins_and_another_browser_gets_none(new_page, site):
    page = new_page()
    visit(page, f"{site}/fit")
    upload_and_confirm(page, INPUTS / "per_fish.csv")
    click(page, "Pin this fit")
    upload(page, FAULTS / "values" / "days_9999.csv")
    visit(page, page.url)
    click(page, "No: set them aside")  # the question came back
    click(page, "Yes, show the estimate")
    choose(page, "Curve", "No immediate loss")
    mine = answer(page).inner_text()

    page.reload()
    expect(page.get_by_text("21 returns used, 3 rows set aside")).to_be_visible()
    expect(answer(page)).to_have_text(mine, use_inner_text=True)
    expect(page.get_by_role("cell", name="per_fish.csv")).to_be_visible()

    other = new_page()
    visit(other, page.url)
    expect(other.get_by_text("does not hold its data")).to_be_visible()
    assert not re.search("days_9999|per_fish", other.content())

    choose(page, "Data", "Earlier: per_fish.csv")
    expect(page.get_by_text("rate L is 0.151")).to_be_visible()
