import numpy as np
from playwright.sync_api import expect

from tests.support.browser import answer, choose, click, go, settle, unfold, upload_and_confirm, visit
from tests.support.data import text_of


def marks_under(page, heading):
    chart = page.get_by_role("heading", name=heading).locator(
        'xpath=following::*[@data-testid="stVegaLiteChart"][1]'
    )
    return chart.locator("svg g.role-mark path")


def test_adjusting_for_one_label_with_a_trend_in_another(page, site):
    visit(page, site)
    go(page, "Model fit")
    choose(page, "Data", "Bluefin tuna, 1980")
    choose(page, "Curve", "Constant rate")
    unfold(page, "More options")
    for label, option in (("Adjust for", "Tag type"), ("Trend with", "Release year")):
        choose(page, label, option)
        page.keyboard.press("Escape")
    settle(page)
    expect(answer(page)).to_contain_text("plastic tags are lost 0.87 times as fast as metal (0.59 to 1.26)")
    for heading in ("Loss ratios", "Retention against release year"):
        expect(marks_under(page, heading).first).to_be_attached()
    choose(page, "Tag type of the curve", "plastic")
    expect(answer(page)).to_contain_text("With tag type plastic")


def test_from_an_upload_to_the_tagger_who_needs_training(page, site, tmp_path):
    rng = np.random.default_rng(1)
    tagger, days = rng.choice(list("ABCDEF"), 900), rng.integers(1, 900, 900)
    kept = np.exp(-(0.05 + 0.15 * days / 365) * np.where(tagger == "D", 4, 1))
    tags = 1 + (rng.random(900) < kept / (2 - kept))
    rows = [["Tagger", "Days at liberty", "Tags remaining"], *zip(tagger, days, tags, strict=True)]
    (tmp_path / "fish.csv").write_text(text_of(rows))
    visit(page, site)
    upload_and_confirm(page, tmp_path / "fish.csv")
    click(page, "Keep “")
    click(page, "Allow for variation between taggers")
    expect(page.get_by_text("Clearly more tags are lost with")).to_contain_text("“D”")
    expect(marks_under(page, "Loss for each").first).to_be_attached()
