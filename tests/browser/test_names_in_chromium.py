"""What a screen reader is told."""

import re
import unicodedata

from playwright.sync_api import expect

from tests.support.browser import go, upload, visit
from tests.support.data import text_of

WITH_BACKSLASH = '[aria-label*="\\\\"]'
HEADERS = [
    "Reward ($)",
    "Cost $ or $US",
    "Length[mm]",
    "**Site** ~a~",
    "Gear `b` | c",
    "Note :red[x] <b>&amp;",
    "- ![x](/fetched)",
]


def as_read(text):
    """Without what cannot be seen or heard."""
    return re.sub(r"[\s\u2060]", "", unicodedata.normalize("NFKC", text))


def test_a_chart_has_a_description(page, site):
    visit(page, f"{site}/fit")
    expect(
        page.get_by_label("A chart of Tag retention against Time at liberty (days)").first
    ).to_be_attached()
    expect(page.locator(WITH_BACKSLASH)).to_have_count(0)


def test_a_control_named_after_a_header_is_seen_and_heard_as_that_header(page, site):
    rows = [[30 * (n + 1), 20, n, *["xy"[n % 2]] * len(HEADERS)] for n in range(8)]
    content = text_of([["days", "both", "one", *HEADERS], *rows]).encode()
    visit(page, site)
    upload(page, {"name": "fish.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_text("Describe your file").click()
    expect(page.locator(".st-key-form").get_by_text("Reward ($)")).to_be_attached()
    expect(page.locator(WITH_BACKSLASH)).to_have_count(0)

    go(page, "Model fit")
    page.get_by_text("Filter", exact=True).click()
    filters = page.get_by_test_id("stExpander").first.get_by_test_id("stMultiSelect")
    expect(filters).to_have_count(len(HEADERS))
    for header, control in zip(HEADERS, filters.all(), strict=True):
        seen = control.locator("label").text_content()
        heard = control.get_by_role("combobox").get_attribute("aria-label")
        assert (as_read(seen), as_read(heard)) == (as_read(header), as_read(header))
    expect(page.locator(WITH_BACKSLASH)).to_have_count(0)
