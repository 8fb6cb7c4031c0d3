import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.core.reading.cells.test_hostile_files import HOSTILE
from tests.support.browser import (
    MARKS,
    ROOT,
    answer,
    choose,
    click,
    lead,
    server,
    settle,
    slide,
    unfold,
    upload,
    upload_and_confirm,
    visit,
)
from tests.support.data import INPUTS


def file(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content}


def see_charts(page):
    charts = page.locator('[data-testid="stVegaLiteChart"]:visible')
    expect(charts.first).to_be_visible()
    for chart in charts.all():
        expect(chart.locator("svg g.role-mark path").first).to_be_attached()
    assert not re.search(r"\b(nan|NaN|None|undefined)\b", page.locator('[data-testid="stMain"]').inner_text())


@pytest.mark.parametrize(
    ("name", "opening", "path"),
    [
        ("yellowfin", "the shedding rate is 0.786 per year", INPUTS / "per_fish.csv"),
        ("bluefin", "percentage points higher for metal", ROOT / "data" / "bluefin_1980.csv"),
        ("halibut", "A lone long dart seems to be overlooked 12%", INPUTS / "flags.tsv"),
    ],
)
def test_a_method_page_on_a_cold_server(page, name, opening, path):
    with server() as (address, _):
        visit(page, f"{address}/{name}")
        expect(lead(page)).to_contain_text(opening)
        expect(page.get_by_role("link", name="Halibut: dependency").first).to_be_visible()
        see_charts(page)
        (upload if name == "bluefin" else upload_and_confirm)(page, path)
        expect(page.get_by_test_id("stMain")).to_contain_text(path.name)
        chart = page.get_by_test_id("stVegaLiteChart").first
        before = chart.locator("svg").inner_html()
        slide(page, "Time window", "PageDown", 4)
        assert chart.locator("svg").inner_html() != before
        click(page, "Period width", "tab")
        expect(page.get_by_text("The shedding rate as the period width changes")).to_be_visible()
        see_charts(page)


def test_model_fit(page, site):
    visit(page, f"{site}/fit")
    estimates = page.get_by_test_id("stMetricValue")
    expect(estimates).to_have_text(["17.8%", "7.8%", "0.324"])
    expect(page.get_by_role("cell", name="Weibull")).to_be_visible()
    see_charts(page)
    marks = page.locator(MARKS).count()
    slide(page, "Period width", "End")
    expect(page.locator(MARKS)).not_to_have_count(marks)
    expect(estimates).to_have_text(["17.8%", "7.8%", "0.324"])
    unfold(page, "More options")
    choose(page, "Intervals", "Bootstrap, 1,000 refits")
    expect(page.get_by_text("Intervals come from 1,000 bootstrap refits")).to_be_visible()
    choose(page, "Compare by", "Cruise")
    expect(page.get_by_text("Do the groups differ?")).to_be_visible()
    see_charts(page)


@pytest.mark.parametrize("name", ["apply", "plan"])
def test_the_decision_pages(page, site, name):
    visit(page, f"{site}/{name}")
    for tab in page.get_by_role("tab").all():
        tab.click()
        settle(page)
        see_charts(page)


def test_a_reading_waits_for_its_confirmation_through_a_page_switch(page, site):
    visit(page, site)
    upload(page, INPUTS / "two_sheets.xlsx")
    expect(page.get_by_text("120 releases, 54 returns used, 0 rows set aside")).to_be_visible()
    expect(page.get_by_text("caught after 16 days with both tags")).to_be_visible()
    see_charts(page)
    click(page, "Model fit", "link")
    expect(page.get_by_test_id("stMetricValue")).to_have_count(0)
    click(page, "Yes, show the estimate")
    expect(page.get_by_text("rate L is 0.151")).to_be_visible()


def test_ambiguous_dates_give_no_estimate_until_answered(page, site):
    visit(page, f"{site}/fit")
    upload(page, INPUTS / "ambiguous_dates.csv")
    expect(page.get_by_text("The dates in “Release date” and “Recapture date”")).to_be_visible()
    expect(page.get_by_test_id("stMetricValue")).to_have_count(0)
    click(page, "Day first")
    expect(page.get_by_text("Dates are read day first")).to_be_visible()
    click(page, "Yes, show the estimate")
    expect(lead(page)).to_contain_text("95% interval")


def test_the_server_lives_through_hostile_files(page, site):
    visit(page, f"{site}/fit")
    for cause in ("stray cell at XFD5001", "damaged or cut short", "a PDF"):
        upload(page, file("returns.csv", HOSTILE[cause]()))
        expect(page.get_by_test_id("stAlert").first).to_contain_text(cause)
        expect(page.get_by_text("rate L is 0.324")).to_be_visible()


def test_labels_stay_text_and_fetch_nothing(page, site):
    names = ["![x](/fetched) **b** :red[c]", "</script><img src=/fetched> $x$ :smile: www.a.test"]
    rows = "".join(f"{name},{day},30,{day // 50 + 2}\n" for name in names for day in (10, 200, 400))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    visit(page, f"{site}/bluefin")
    upload(page, file("![n](fetched).csv", f"Crew's [kg.],days,both,one\n{rows}".encode()))
    see_charts(page)
    assert all(name in answer(page).inner_text().replace("\u2060", "") for name in names)
    assert answer(page).locator("a, img, strong").count() == 0
    assert not [
        url for url in requests if url.endswith("fetched") or not url.startswith((site, "blob:", "data:"))
    ]


def test_downloads(page, site):
    visit(page, f"{site}/yellowfin")
    click(page, "Download")
    for name, start in (
        ("Estimates (CSV)", b"\xef\xbb\xbfmethod"),
        ("Tables (xlsx)", b"PK"),
        ("Report (HTML)", b"<!DOCTYPE"),
        ("PNG", b"\x89PNG"),
    ):
        if name == "PNG":
            page.keyboard.press("Escape")
            click(page, "Save")
        with page.expect_download() as download:
            page.get_by_test_id("stDownloadButton").get_by_role("button", name=name).first.click()
        assert download.value.suggested_filename.startswith("yellowfin_tuna_1965_")
        assert download.value.path().read_bytes().startswith(start)


def test_the_report_opens_from_disk_with_the_network_off(new_page, tmp_path):
    path = tmp_path / "report.html"
    subprocess.run(
        [sys.executable, "-m", "core", "report", "bluefin_1980", "--out", path], cwd=ROOT, check=True
    )
    page, requests = new_page(offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert page.locator("figure svg").count() == 2
    assert not page.locator(".tip:visible").count()
    page.locator("figure").first.locator(".hover").last.hover()
    expect(page.locator(".tip:visible")).to_contain_text("Tag retention: ")
    expect(page.locator(".tip:visible text").first).not_to_have_css("fill", "none")
    for chart in page.locator("figure svg").all():
        assert chart.locator("g.role-mark path").count() > 2
        assert chart.bounding_box()["height"] > 200
    assert requests == [path.as_uri()]
