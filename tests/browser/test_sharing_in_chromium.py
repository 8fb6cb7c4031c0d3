from playwright.sync_api import expect

from tests.support.browser import (
    answer,
    click,
    lead,
    server,
    settle,
    slide,
    upload,
    upload_and_confirm,
    visit,
)
from tests.support.data import INPUTS


def numbers(page):
    expect(lead(page)).to_be_visible()
    expect(page.locator(".ts-table").nth(1)).to_be_visible()  # the browser draws tables after the text
    return answer(page).inner_text(), page.locator(".ts-table").all_inner_texts()


def copied_link(page):
    page.get_by_test_id("stCode").hover()
    page.get_by_role("button", name="Copy to clipboard").click()
    return page.evaluate("navigator.clipboard.readText()")


def shared(page, site, way, folder):
    """The numbers of a changed analysis, and its link or its saved file."""
    visit(page, f"{site}/halibut")
    if way != "sample":
        upload_and_confirm(page, INPUTS / "two_sheets.xlsx")
    _, (opening, *_) = numbers(page)
    slide(page, "Period width", "PageUp", 2)
    expect(page.locator(".ts-table").first).not_to_have_text(opening, use_inner_text=True)
    mine = numbers(page)
    click(page, "Share")
    if way == "saved":
        with page.expect_download() as download:
            page.get_by_role("button", name="Save the analysis").click()
        download.value.save_as(folder / "analysis.json")
        return mine, folder / "analysis.json"
    if way == "upload":
        expect(page.get_by_text("Whoever has the link has the counts")).to_be_visible()
        expect(page.get_by_test_id("stCode")).to_have_count(0)
        page.get_by_text("Put the counts in a link").click()
        settle(page)
    return mine, copied_link(page)


def test_a_colleague_sees_the_same_numbers_on_another_server(new_page, site, tmp_path):
    with server() as (address, _):
        for way in ("sample", "upload", "saved"):
            page = new_page(permissions=["clipboard-read", "clipboard-write"])
            mine, sent = shared(page, site, way, tmp_path)
            page.close()
            colleague = new_page()
            visit(colleague, address if way == "saved" else sent.replace(site, address))
            if way == "saved":
                upload(colleague, sent)
                expect(colleague.get_by_role("heading", name="Halibut: dependency")).to_be_visible()
                settle(colleague)
            assert numbers(colleague) == mine, way
            visit(colleague, colleague.url)
            assert numbers(colleague) == mine, way


def test_the_back_button_undoes_a_change(page, site):
    visit(page, f"{site}/yellowfin")
    slide(page, "Period width", "ArrowRight")
    expect(page.get_by_test_id("stMetricValue").first).not_to_have_text("0.805")
    page.go_back()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("0.805")


def test_one_visitors_upload_does_not_reach_another(new_page, site):
    first, second = new_page(), new_page()
    visit(first, f"{site}/fit")
    upload_and_confirm(first, INPUTS / "per_fish.csv")
    expect(first.get_by_text("rate L is 0.151")).to_be_visible()
    visit(second, first.url)
    expect(second.get_by_text("does not hold its data")).to_be_visible()
    assert "per_fish" not in second.content()
