from playwright.sync_api import expect

from tests.support.browser import click, settle, upload, visit


def test_a_pasted_table_goes_through_its_reading_to_the_estimate(page, site):
    visit(page, site)
    page.get_by_text("Paste or type a table").click()
    # Section 4 of the methods: with doubles alone, P(both) = Q / (2 − Q). So Q is 0.8, and then 0.5.
    page.get_by_role("textbox", name="Paste cells").fill(
        "Years out\tBoth tags\tOne tag\n0\t60\t30\n1\t30\t60\n"
    )
    click(page, "Read the pasted table")
    expect(page.get_by_text("Both tags: 90 · One tag of two: 90")).to_be_visible()
    click(page, "Yes, show the estimate")
    expect(page.get_by_test_id("stMetricValue")).to_have_text(["20.0%", "50.0%"])


def test_a_typed_table(page, site):
    visit(page, site)
    page.get_by_text("Paste or type a table").click()
    settle(page)
    grid = page.get_by_test_id("stDataFrame").first
    for place, number in enumerate(("30", "41", "3")):
        grid.dblclick(position={"x": grid.bounding_box()["width"] * (0.22 + 0.32 * place), "y": 52}, delay=50)
        editor = page.locator("#portal input")
        editor.fill(number)
        editor.press("Enter")
        expect(editor).to_have_count(0)
    settle(page)
    click(page, "Read the typed table")
    expect(page.get_by_text("44 returns used")).to_be_visible()


def test_cells_and_headers_stay_text_in_the_reading(page, site):
    markup, requests = "<img src=/fetched>![x](/fetched)", []
    rows = "".join(
        f"{markup}{n},**{n}**,2020-01-01,2020-02-{10 + n},{1 + n % 2},{markup}\n" for n in range(6)
    )
    content = f"Tag 1,Tag 2,Release date,Recapture date,Tags,{markup}\n{rows}".encode()
    page.on("request", lambda request: requests.append(request.url))
    visit(page, site)
    upload(page, {"name": "fish.csv", "mimeType": "text/csv", "buffer": content})
    click(page, "The number of tags remaining")
    expect(page.get_by_role("listitem").filter(has_text="caught after").first).to_contain_text("**1**")
    expect(page.locator(".ts-cells div", has_text=markup).first).to_be_attached()
    assert not [url for url in requests if "fetched" in url]
