from playwright.sync_api import expect

from tests.support.browser import (
    MARKS,
    ROOT,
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

# With doubles alone, P(both) = Q / (2 − Q). So Q is 0.8 and then 0.5, and a fish has a tag left with chance
# 0.96 and then 0.75.
TABLE = b"days,both,one\n100,64,32\n500,25,50\n"


def type_in(page, label, number):
    box = page.get_by_role("spinbutton", name=label, exact=True)
    box.fill(str(number))
    box.press("Enter")
    settle(page)


def test_from_an_upload_to_each_correction_and_a_link(new_page, site):
    page = new_page(viewport={"width": 1366, "height": 768})
    visit(page, f"{site}/fit?v=1&data=yellowfin_1965")
    upload(page, {"name": "mine.csv", "mimeType": "text/csv", "buffer": TABLE})
    choose(page, "Curve", "Constant rate")  # which passes through both points
    go(page, "Apply")
    unfold(page, "Exploitation rate")
    expect(page.get_by_text("do not say how many fish were released")).to_be_visible()
    type_in(page, "Fish released with two tags", 1000)
    slide(page, "Caught within", "End")
    values = page.get_by_test_id("stMetricValue")
    expect(values).to_have_text(["20.0%", "17.1%"])
    type_in(page, "Reporting rate (%)", 80)
    expect(values).to_have_text(["25.0%", "17.1%"])
    expect(page.locator(MARKS).first).to_be_attached()

    unfold(page, "Abundance")
    type_in(page, "Animals examined", 100)
    expect(page.get_by_text("more than the 100 examined")).to_be_visible()
    type_in(page, "Animals examined", 3420)
    expect(values.last).to_have_text("20,000")

    unfold(page, "Survival, from elsewhere")
    type_in(page, "Apparent survival (%)", 40)
    # Q after a year is 0.8·(0.5/0.8)^(265/400) = 0.586, and 0.4 over that is 0.68.
    expect(lead(page)).to_contain_text("survival of 40% in the first year means a true one of 68%")
    mine = lead(page).inner_text()
    click(page, "Share")
    unfold(page, "Put the counts in a link")
    colleague = new_page()
    visit(colleague, page.get_by_test_id("stCode").inner_text())
    expect(lead(colleague)).to_have_text(mine, use_inner_text=True)


def test_a_reward_study_from_upload_to_a_table_by_year_and_back(new_page, site):
    page = new_page(viewport={"width": 1366, "height": 768})
    visit(page, site)
    upload_and_confirm(page, ROOT / "data" / "simulated_programme.csv")
    choose(page, "Curve", "Constant rate")
    go(page, "Apply")
    expect(answer(page)).to_contain_text("fish that were let go count as harvested")
    click(page, "Use “Fate” and “Reward”")
    expect(lead(page)).to_contain_text("were harvested")
    expect(answer(page)).not_to_contain_text("not in use")
    choose(page, "Report by", "Release year")
    page.keyboard.press("Escape")
    expect(page.get_by_text("2023 (265 days)")).to_be_attached()
    expect(page.locator(MARKS).first).to_be_attached()

    # A guess that the user has undone stays undone, through a reload too.
    page.get_by_role("combobox", name="Harvested").press("Backspace")
    settle(page)
    expect(lead(page)).to_contain_text("share caught")
    page.reload()
    settle(page)
    expect(lead(page)).to_contain_text("share caught")
    click(page, "Use “Fate”")
    expect(lead(page)).to_contain_text("share harvested")


def test_mortality_takes_the_programme_from_the_exploitation_rate(new_page, site):
    page = new_page(viewport={"width": 1366, "height": 768})
    given = "harvested=Fate%3Dharvested&full-reporting=Reward%3Dhigh&study-end=2023-12-31&where=Lake%3DAlder"
    visit(page, f"{site}/apply?v=1&data=simulated_programme&correct=exploitation&{given}")
    unfold(page, "Mortality and survival")
    expect(lead(page)).to_contain_text("M 0.12 (0.00 to 0.28)")  # the reference value, with tags removed
    expect(page.locator(MARKS).first).to_be_attached()
    type_in(page, "Known M (per year)", 0.25)
    expect(page.get_by_role("cell", name="0.374", exact=True)).to_be_attached()
    page.reload()
    settle(page)
    expect(answer(page)).to_contain_text("M is taken as 0.25")
