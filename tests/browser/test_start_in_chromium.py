from playwright.sync_api import expect

from tests.support.browser import choose, click, settle, upload, visit
from tests.support.data import FAULTS, FILES


def test_a_pasted_table_goes_through_its_reading_to_the_estimate(page, site):
    visit(page, site)
    page.get_by_text("Paste or type a table").click()
    # With doubles alone, P(both) = Q / (2 − Q). So Q is 0.8, and then 0.5.
    page.get_by_role("textbox", name="Paste cells").fill(
        "Years out\tBoth tags\tOne tag\n0\t60\t30\n1\t30\t60\n"
    )
    click(page, "Read the pasted table")
    expect(page.get_by_text("Both tags: 90 · One tag of two: 90")).to_be_visible()
    click(page, "Yes, show the estimate")
    expect(page.get_by_test_id("stMetricValue")).to_have_text(["50.0%", "20.0%", "0.470"])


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
    page.get_by_role("combobox", name="Its id").click()
    expect(page.get_by_role("option", name=markup)).to_be_visible()
    assert not [url for url in requests if "fetched" in url]


def test_a_file_is_described_in_the_form_and_its_mapping_reads_the_next(new_page, site, tmp_path):
    page, log = new_page(), FILES / "mapping_1" / "log.csv"
    visit(page, site)
    upload(page, log)
    click(page, "Pictures of all the layouts")
    click(page, "An animal in hand, marked as new or recaptured")
    choose(page, "New or recapture", "what")
    choose(page, "Order of dates", "Day first")
    choose(page, "Its id", "who")
    click(page, "No tag (")  # what “rip” means
    totals = "Both tags: 2 · One tag of two: 2"
    expect(page.get_by_text(totals)).to_be_visible()
    page.get_by_role("button", name="Every row").scroll_into_view_if_needed()
    expect(page.locator("canvas td", has_text="105 + 106")).to_be_attached()  # among the losses

    with page.expect_download() as rows:
        click(page, "Every row")
    assert "log.csv,9,K3,1,only_a,yes" in rows.value.path().read_text("utf-8-sig")
    click(page, "Mapping")
    with page.expect_download() as mapping:
        click(page, "Save this mapping")
    mapping.value.save_as(saved := tmp_path / mapping.value.suggested_filename)

    colleague = new_page()
    visit(colleague, site)
    upload(colleague, log, saved)
    expect(colleague.get_by_text(totals)).to_be_visible()
    colleague.reload()
    expect(colleague.get_by_text("Filled in from a saved mapping")).to_be_visible()
    expect(colleague.get_by_text(totals)).to_be_visible()


def test_edits_a_change_of_sheets_and_undos_leave_the_slots_as_chosen(page, site):
    def slot(label):
        return page.get_by_test_id("stMultiSelect").filter(has_text=label)

    def shows(totals, found=("Tag 1", "Tag 2")):
        expect(page.get_by_text(totals).first).to_be_visible()
        for label, names in (("Numbers found", found), ("Numbers put on", ("Left tag", "Right tag"))):
            for name in names:
                expect(slot(label)).to_contain_text(name)
        expect(slot("Recapture date")).to_contain_text("Date caught")

    visit(page, site)
    upload(page, FAULTS / "seasons" / "wider_sheet.xlsx")
    shows("169 returns used")
    choose(page, "“Recaptures 2023” holds", "Not used")
    shows("100 returns used")
    click(page, "Undo")
    shows("169 returns used")
    choose(page, "“Releases” holds", "Not used")  # one table is left, with other slots
    click(page, "Undo")
    shows("169 returns used")
    slot("Numbers found").get_by_role("combobox").press("Backspace")
    settle(page)
    expect(slot("Numbers found")).not_to_contain_text("Tag 2")
    choose(page, "Numbers found", "Tag 2")
    page.keyboard.press("Escape")
    shows("Both tags: 103")
    page.reload()
    shows("Both tags: 103")
