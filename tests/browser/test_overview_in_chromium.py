from playwright.sync_api import expect

from tests.support.browser import (
    MARKS,
    ROOT,
    click,
    go,
    lead,
    settle,
    slide,
    upload,
    upload_and_confirm,
    visit,
)
from tests.support.data import INPUTS


def test_from_the_forms_suggestion_through_the_brush_to_bluefin(new_page, site, tmp_path):
    text = (ROOT / "data" / "simulated_programme.csv").read_text().splitlines()
    lines = [line.replace(",2,harvested", ",1,harvested") if "Birch" in line else line for line in text]
    (file := tmp_path / "lakes.csv").write_text("\n".join(lines))
    page = new_page(viewport={"width": 1366, "height": 768})
    visit(page, site)
    upload(page, file)
    click(page, "Keep “Lake”, “Reward” and “Fate”")
    click(page, "Yes, show the estimate")
    go(page, "Overview")
    expect(lead(page)).to_contain_text("3,600 animals")
    expect(page.get_by_role("navigation").get_by_role("link", name="Halibut")).to_be_in_viewport(ratio=1)
    slide(page, "Period", "ArrowRight", 2)
    expect(page.get_by_text("The numbers by year")).to_be_visible()
    assert page.locator(MARKS).count() >= 6

    box = page.get_by_test_id("stVegaLiteChart").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.45, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.55, box["y"] + 150, steps=8)
    page.mouse.up()
    expect(lead(page)).to_contain_text("1,200 animals were released from")
    page.reload()
    settle(page)
    expect(lead(page)).to_contain_text("272 came back")
    click(page, "Show all dates")

    click(page, "Tags lost", "tab")
    click(page, "Compare by Lake")
    expect(lead(page)).to_contain_text("higher for Birch than for Alder")


def test_share_says_whether_the_link_holds_the_dates(page, new_page, site):
    visit(page, f"{site}/overview")
    for file, words, headline in (
        (INPUTS / "per_fish.csv", "will hold the dates", "120 animals were released from"),
        (
            ROOT / "data" / "simulated_programme.csv",
            "The dates do not fit",
            "3,600 animals were released, and 737",
        ),
    ):
        upload_and_confirm(page, file)
        click(page, "Share")
        expect(page.get_by_text(words)).to_be_visible()
        page.get_by_text("Put the counts in a link").click()
        visit(other := new_page(), page.get_by_test_id("stCode").inner_text())
        expect(lead(other)).to_contain_text(headline)
        page.keyboard.press("Escape")
        settle(page)
