"""Settings through a reload, the Back button and a restart of the server."""

import random
import re

from playwright.sync_api import expect

from core.settings import Settings
from core.sources.saved import save
from tests.support.browser import choose, click, free_port, go, lead, server, settle, unfold, upload, visit
from tests.support.data import CASES, opened


def type_in(page, label, value):
    box = page.get_by_role("spinbutton", name=label)
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def rate_of(page, file, released, reporting):
    upload(page, file)
    page.get_by_text("Exploitation rate", exact=True).first.click()
    settle(page)
    type_in(page, "Fish released with two tags", released)
    type_in(page, "Reporting rate (%)", reporting)
    return lead(page).inner_text()


def test_a_walk_of_reload_back_and_forward_never_moves_inputs_between_files(page, site, tmp_path):
    (other := tmp_path / "other.csv").write_text("days,both,one\n90,70,9\n300,40,19\n")
    visit(page, f"{site}/apply")
    inputs = {"no_releases.csv": ("1000", "80"), "other.csv": ("500", "60")}
    rate_of(page, CASES / "no_releases.csv", *inputs["no_releases.csv"])
    last = rate_of(page, other, *inputs["other.csv"])
    steps = ["back"] * 6 + ["reload"] * 2
    random.Random(0).shuffle(steps)
    seen = set()
    for step in [*steps, "reload", *["forward"] * 6]:
        {"back": page.go_back, "forward": page.go_forward, "reload": page.reload}[step]()
        settle(page)
        name = page.locator(".st-key-heading strong").inner_text()
        seen.add(name)
        shown = [box.input_value() for box in page.get_by_role("spinbutton").all()]
        others = {value for file, values in inputs.items() if file != name for value in values}
        assert not others & set(shown), (step, name, shown)
    assert seen == set(inputs)
    expect(lead(page)).to_have_text(last)


def test_a_restored_analysis_keeps_its_settings_through_a_reload_on_another_page(page, site, tmp_path):
    settings = Settings(correct="exploitation", tagged_double=1000, reporting=0.8)
    (saved := tmp_path / "analysis.json").write_text(
        save(opened(CASES / "no_releases.csv"), settings, "apply")
    )
    visit(page, site)
    upload(page, saved)
    expect(lead(page)).to_contain_text("of the fish were caught")
    restored = lead(page).inner_text()
    go(page, "Yellowfin: combined estimator")
    page.reload()
    settle(page)
    go(page, "Apply")
    expect(lead(page)).to_have_text(restored)


def test_the_filter_stays_open_while_it_is_changed_and_a_link_keeps_the_tab(page, new_page, site):
    visit(page, f"{site}/bluefin")
    unfold(page, "Filter")
    choose(page, "Tag type", "metal")
    page.keyboard.press("Backspace")
    page.keyboard.press("Escape")
    settle(page)
    assert "where" not in page.url
    expect(page.get_by_role("combobox", name="Tag type").first).to_be_visible()

    click(page, "Return rates", "tab")
    visit(other := new_page(), page.url)
    expect(other.get_by_role("tab", name="Return rates")).to_have_attribute("aria-selected", "true")


def test_the_first_change_after_a_restart_is_taken(page):
    port = free_port()
    with server(port=port) as (site, _):
        visit(page, f"{site}/apply")
        rate_of(page, CASES / "no_releases.csv", 820, 80)
    expect(page.get_by_role("spinbutton", name="Reporting rate (%)")).to_be_disabled()
    with server(port=port):
        expect(page.get_by_role("spinbutton", name="Reporting rate (%)")).to_be_enabled()
        settle(page)
        expect(lead(page)).to_contain_text("against 25% uncorrected")
        type_in(page, "Fish released with two tags", 2050)
        expect(lead(page)).to_contain_text("against 10% uncorrected")
        expect(page.get_by_role("spinbutton", name="Reporting rate (%)")).to_have_value("80")


def test_a_quickly_moved_slider_does_not_set_the_control_that_follows_it(page, site, tmp_path):
    row = "{},{},6,9,{},50,30000,30000,30000\n"
    returns = "".join(row.format(day, 80 - day // 20, day % 37) for day in range(30, 990, 9))
    header = "days,both,only_a,only_b,single_a,single_b,released_double,released_single_a,released_single_b\n"
    (file := tmp_path / "overlooked.csv").write_text(header + returns)
    visit(page, f"{site}/halibut")
    upload(page, file)
    click(page, "Correction and bias", "tab")
    handle = page.get_by_role("slider", name="Time window").last
    for key in (["PageDown"] * 7 + ["PageUp"] * 6) * 3:
        handle.press(key)
        page.wait_for_timeout(60)
    settle(page)
    assert "window=" in page.url and "overlooked=" not in page.url


def test_a_link_fills_in_the_controls_that_a_slow_connection_brings_late(page, site):
    """The tab's storage answers, and so starts a second run, before the controls' own scripts have come."""
    storage, controls = [], []
    page.route(re.compile(r"/BidiComponent\."), lambda request: storage.append(request))
    page.route(
        re.compile(r"/(Multiselect|NumberInput|DateInput)\."), lambda request: controls.append(request)
    )
    given = ["where=Lake%3DAlder", "harvested=Fate%3Dharvested", "study-end=2023-12-31", "reporting=0.5"]
    visit(page, f"{site}/apply?v=1&data=simulated_programme&correct=exploitation&{'&'.join(given)}")
    for held in (storage, controls):
        assert held
        for request in held:
            request.continue_()
        page.wait_for_function("sessionStorage.length > 0")
        settle(page)
    expect(page.get_by_role("spinbutton", name="Reporting rate (%)")).to_have_value(re.compile("^50"))
    type_in(page, "Reporting rate (%)", 60)
    expect(page).to_have_url(re.compile("reporting=0.6"))
    assert [setting for setting in given[:-1] if setting not in page.url] == []
