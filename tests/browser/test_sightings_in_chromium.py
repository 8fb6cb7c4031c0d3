from playwright.sync_api import expect

from tests.support.browser import answer, choose, click, go, slide, unfold, upload, visit
from tests.support.data import INPUTS


def test_from_an_uploaded_log_to_the_joint_loss(page, site):
    visit(page, site)
    upload(page, INPUTS / "sightings_log.csv")
    expect(page.get_by_label("Use every sighting").first).to_be_checked()
    click(page, "Only those with a yes in")
    click(page, "Yes, show the estimate")
    expect(page.get_by_text("shedding rate L is")).to_contain_text("0.291")
    choose(page, "Curve", "Constant rate")
    click(page, "Estimate the joint loss")
    expect(answer(page)).to_contain_text("no clear sign of a loss that takes both tags")
    expect(page.get_by_role("row", name="Joint rate")).to_contain_text("0.0401")
    expect(page.get_by_text("Plain double tagging")).to_contain_text("understates")
    expect(page.get_by_text("Double tagging cannot see")).to_have_count(0)


def test_supposing_a_joint_loss_where_it_cannot_be_measured(page, site):
    visit(page, site)
    go(page, "Apply")
    unfold(page, "Returns, attrition and assessment programs")
    slide(page, "Joint loss each year", "ArrowRight", 4)
    expect(answer(page)).to_contain_text("If fish also lost all their tags together, 2% each year")
