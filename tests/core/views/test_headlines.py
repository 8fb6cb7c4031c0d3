"""What each study's page opens with."""

import numpy as np
import pytest
from scipy import stats

from core.analysis import Analysis
from core.classical import myhre
from core.results import Estimate
from core.retention import retention_at
from core.views import period_detail
from core.views.blocks import Chart, Text, guarded
from core.views.classic.bluefin import by_likelihood
from core.views.classic.difference import clearest_difference
from core.views.fit.retention import retention_chart
from core.views.pages import PAGES
from tests.support.data import INPUTS, analyse, as_options, cached_sample, digits, opened


def head(page, data=None, **options):
    declared = PAGES[page]
    name = declared.sample if data is None else data
    if isinstance(name, str):
        analysis = Analysis(cached_sample(name), declared.opening(name).with_options(as_options(options)))
    else:
        analysis = analyse(data, **options)
    return list(guarded(declared.view(Analysis(analysis.dataset, declared.adapted(analysis.settings))).head))


def drawn(chart, mark):
    return [
        row
        for layer in chart.spec["layer"]
        if layer["mark"]["type"] == mark
        for row in layer["data"]["values"]
    ]


def test_yellowfin_leads_with_the_likelihood_and_shows_the_three_estimates_with_their_weights():
    lead, why, chart, *_ = head("yellowfin")
    assert "0.786 per year (95% interval 0.277 to 1.445)" in lead.text
    assert "combine to 0.805, below all three. Y3 has a negative weight" in why.text
    points = drawn(chart, "circle")
    assert [row["name"].rpartition(" ")[2] for row in points] == [
        "0.4",
        "3.2",
        "−2.6",
        "Combined",
        "Likelihood",
    ]
    assert [row["x"] / 365 for row in points[:3]] == list(map(digits, ("0.006497", "0.002653", "0.003466")))


def test_the_difference_of_two_groups_with_no_times_is_near_the_textbook_one():
    analysis = by_likelihood(analyse("g,both,one\nx,600,400\ny,800,200\n", by="g"))
    difference = clearest_difference(analysis)
    # A share s of fish with one tag means a loss of s / (2 − s), with the delta method's error.
    errors = [np.sqrt(s * (1 - s) / 1000) * 2 / (2 - s) ** 2 for s in (0.4, 0.2)]
    gap, margin = 0.4 / 1.6 - 0.2 / 1.8, 1.96 * np.hypot(*errors)
    assert (difference.higher.subject, difference.estimate) == ("x", pytest.approx(gap))
    assert (difference.low, difference.high) == pytest.approx((gap - margin, gap + margin), abs=0.001)


def test_the_clearest_of_several_pairs_has_a_wider_interval():
    difference = clearest_difference(
        by_likelihood(analyse("g,both,one\nx,600,400\ny,800,200\nz,3,3\n", by="g"))
    )
    errors = [np.sqrt(s * (1 - s) / 1000) * 2 / (2 - s) ** 2 for s in (0.4, 0.2)]
    assert (difference.higher.subject, difference.lower.subject, difference.pairs) == ("x", "y", 3)
    assert difference.high - difference.low == pytest.approx(
        2 * stats.norm.isf(0.025 / 3) * np.hypot(*errors), rel=0.01
    )


def test_bluefin_leads_with_the_difference_of_the_losses_that_model_fit_gives():
    metal, plastic = retention_at(analyse("bluefin_1980", by="tag_type", curve="average"), [365])
    lead, _, chart, *_ = head("bluefin")
    assert f"{100 * (plastic.estimate - metal.estimate):.1f} percentage points higher for metal" in lead.text
    assert {row["series"] for row in drawn(chart, "area")} == {"metal", "plastic"}


@pytest.mark.slow
def test_many_groups_leave_two_short_lines_above_the_chart():
    lead, more, chart, forest, *_ = head("bluefin", by=["tag_type", "release_year"])
    assert (len(lead.text + more.text) < 400, len({row["series"] for row in drawn(chart, "area")})) == (
        True,
        2,
    )
    assert len(drawn(forest, "circle")) > 8


def test_halibut_draws_each_tags_return_rate_alone_and_with_a_companion():
    lead, loss, chart, *_ = head("halibut")
    assert lead.text.startswith("A lone long dart seems to be overlooked 12% of the time (80% interval")
    assert "from 1.0% to 1.1%" in loss.text  # 1 of 100, over 1 − 0.12
    ends = {row["series"]: (row["y"], row["low"], row["high"]) for row in drawn(chart, "area")}
    for name, returned, released in (("long dart alone", 44, 208), ("long dart with a companion", 100, 416)):
        exact = stats.binomtest(returned, released).proportion_ci(0.8)
        assert ends[name] == pytest.approx((returned / released, *exact))


def test_identical_tags_have_a_dependency_too():
    tally = analyse(
        "both,one,single,released_double,released_single\n150,100,160,1000,1000\n"
    ).selection.whole
    found = myhre.dependency(tally, None, 0.95)
    tags_back = np.repeat([1, 0.5, 0], [150, 100, 750])
    spread = np.sqrt(tags_back.var() / 1000 / 0.2**2 + 0.84 / 160)
    assert (found.estimate.estimate, found.estimate.se) == pytest.approx((0.2, 0.8 * spread))


def test_returns_with_no_tag_count_do_not_hide_a_dependency():
    columns = "both,only_a,only_b,unrecorded,single_a,released_double,released_single_a"
    tally = analyse(f"{columns}\n80,10,10,100,90,1000,1000\n").selection.whole
    assert myhre.dependency(tally, "a", 0.95).estimate.estimate == pytest.approx(1 - 0.09 / 0.18)


def test_the_halibut_page_does_not_deny_the_single_releases_of_yellowfin():
    texts = [block.text for block in head("halibut", "yellowfin_1972") if isinstance(block, Text)]
    assert texts[0].startswith("A lone tag")
    assert not any("cannot be estimated" in text for text in texts)


def test_illegible_counts_give_myhres_correction_and_a_wider_interval():
    share, se = myhre.illegible_share(analyse("halibut_1966", illegible_counts="30,107").settings)
    loss = Estimate(None, "a", "gross_loss", 0.097, 0.02, 0.06, 0.15)
    corrected = myhre.corrected(loss, 0.09, share, se=se)
    margin = 1.959964 * np.sqrt(30 * 77 / 107**3) / (0.91 - 30 / 107)
    assert corrected.estimate == digits("0.154")
    assert np.log(corrected.high / corrected.estimate) == pytest.approx(
        np.hypot(np.log(0.15 / 0.097), margin)
    )


@pytest.mark.parametrize(("month", "passes"), [("August", True), ("April", False)])
def test_a_line_that_passes_100_per_cent_is_marked(month, passes):
    where = [f"experiment=1960 {month}", "tag_a=small strap"]
    blocks = head("halibut", "halibut_1966", where=where, offset=-0.1 if passes else 0.2)
    chart = next(block for block in blocks if isinstance(block, Chart))
    assert ("over 100% cannot be true" in repr(chart.spec)) == passes


def test_groups_that_are_kinds_of_tag_name_each_kind_once():
    groups = analyse("halibut_1966_dependency", by="tag_b").selection.groups
    assert [groups[0].subject(tag) for tag in "ab"] == ["large strap with long dart", "long dart"]


def test_a_tag_beside_a_permanent_mark_is_not_called_double_tagged():
    rows = "dart,permanent mark,10,40,0,2\ndart,permanent mark,500,30,0,9\n"
    shown = repr(
        head("apply", opened("tag_a,tag_b,days,both,only_a,only_b\n" + rows), correct="returns")
    ).lower()
    assert ("permanently marked" in shown, "double-tagged" in shown) == (True, False)


def test_a_period_lists_the_animals_of_its_group_alone():
    rows = "A1,x,10,2\nB1,y,12,1\nC1,x,15,1\nD1,y,9,2\n" + "".join(
        f"E{n},{'xy'[n % 2]},95,2\n" for n in range(12)
    )
    data = opened(
        "Fish,Tagger,Days at liberty,Tags at recapture\n" + rows, label="Tagger", column="Fish=fish_id"
    )
    points = retention_chart(analyse(data, by="Tagger", breaks="0,50,100")).periods["x"]
    assert (
        period_detail.counts_text(points, "Days 1–50") == "x, Days 1–50: 1 with both tags and 1 with one tag."
    )
    animals = period_detail.animals(points, "Days 1–50", data.reading.conversion)
    assert animals[["Animal", "Row", "Came back"]].to_numpy().tolist() == [
        ["A1", "2", "with both tags"],
        ["C1", "4", "with one of two"],
    ]


@pytest.mark.parametrize("name", ["two_sheets.xlsx", "flags.tsv", "sightings_log.csv"])
def test_the_periods_list_every_return_once(name):
    data = opened(INPUTS / name)
    points = next(iter(retention_chart(analyse(data)).periods.values()))
    listed = [
        len(period_detail.animals(points, period, data.reading.conversion)) for period in points.periods.names
    ]
    assert sum(listed) == data.returns.returned
