"""Which returns, which day and which tag each page's numbers are for."""

import csv
import io
import json
import re

import numpy as np
import pytest
from scipy import optimize, stats

from core.analysis import Analysis, Memo
from core.cli import main
from core.export.estimates import headline, page_results
from core.export.tables import result_csv
from core.retention import covered_day, ratio_of_tags, retention_at
from core.sources import links
from core.sources.samples import SAMPLES
from core.table.tally import last_covered
from core.views import period_detail
from core.views.blocks import Chart, Text, guarded
from core.views.classic.correction import companion
from core.views.data_settings import DataSettings
from core.views.pages import PAGES
from tests.support.data import CASES, analyse, as_options, cached_sample, digits, opened

MEMO = Memo(500)
SIDES = "Days,Both,Left only,Right only\n30,500,89,60\n300,300,100,64\n"
# The doubles lose tags at about 0.2 a year. The singles were tagged later, so few of them come back late.
LATE_SINGLES = (
    "days,both,one,single,released_double,released_single\n"
    "90,180,36,700,2000,4000\n365,110,60,260,2000,4000\n730,60,70,40,2000,4000\n"
)


def on(page, data, **options):
    """The analysis that this page opens with for an upload, or for a sample."""
    sample = data if data in SAMPLES else None
    dataset = cached_sample(data) if sample else opened(data if "\n" in data else CASES / f"{data}.csv")
    settings = DataSettings(sample).on(PAGES[page], dataset).with_options(as_options(options))
    return Analysis(dataset, settings, MEMO if sample else Memo())


def head(page, data, **options):
    return list(guarded(PAGES[page].view(on(page, data, **options)).head))


def texts(blocks, kind=None):
    return [block.text for block in blocks if isinstance(block, Text) and kind in (None, block.kind)]


def first_screen(blocks):
    return blocks[: next(place for place, block in enumerate(blocks) if isinstance(block, Chart))]


def marks(blocks, kind):
    chart = next(block for block in blocks if isinstance(block, Chart))
    layers = (layer for layer in chart.spec["layer"] if layer["mark"]["type"] == kind)
    return [row for layer in layers for row in layer["data"]["values"]]


def offer(blocks):
    (found,) = {block.offer.words: block.offer for block in blocks if getattr(block, "offer", None)}.values()
    return found


def test_one_late_return_sets_neither_the_headlines_day_nor_the_charts_end():
    """METHODS.md, section 8."""
    analysis, blocks = on("fit", "late_return"), head("fit", "late_return")
    (kept,) = retention_at(analysis, [24])
    assert covered_day(analysis) == 24
    assert [kept.estimate, kept.low, kept.high] == [digits(x) for x in ("0.8381", "0.7727", "0.8939")]
    assert blocks[0].text == "About 16% of tags are lost within 24 days (95% interval 11% to 23%)."
    assert 24 <= max(row["x"] for row in marks(blocks, "line")) < 35
    assert [row["x"] for row in marks(blocks, "text")] == [pytest.approx(24)]


@pytest.mark.parametrize(
    ("times", "returns", "last"),
    [
        ([1, 5, 9], [30, 1, 9], 5),
        ([1, 5, 9], [30, 0, 10], 9),
        ([1, 5, 9], [4, 9, 6], 5),
        ([0, 9], [40, 9], 0),
    ],
)
def test_the_data_cover_the_last_day_with_ten_returns_from_it_on_or_else_the_median(times, returns, last):
    assert last_covered(np.array(times, dtype=float), np.array(returns)) == last


def test_each_group_covers_its_own_days():
    table = "g,days,both,one\n" + "x,20,50,4\nx,100,20,8\nx,900,1,0\n" + "y,20,50,4\ny,200,20,8\ny,300,9,6\n"
    blocks = head("fit", table, by="g", curve="immediate-constant")
    assert covered_day(on("fit", table, by="g")) == 100
    ends = {row["series"]: row["x"] for row in marks(blocks, "rule") if set(row) == {"series", "x"}}
    assert ends == {"x": pytest.approx(100), "y": pytest.approx(300)}


def test_apply_stops_at_the_days_that_the_data_cover():
    assert "After 24 days, 84% of single-tagged" in texts(head("apply", "late_return"))[1]
    survival = head("apply", "late_return", correct="survival")
    assert "After 24 days, 84% (95% interval 77% to 89%) of single-tagged" in survival[0].text
    typed = head("apply", "yellowfin_1972", correct="survival", apparent_survival=0.3)
    assert typed[0].text.startswith("If the curve holds past day 170")


def test_returns_on_the_day_of_release_show_the_immediate_loss_alone():
    lead, why, *_ = head("fit", "all_on_day_zero")
    assert lead.text.startswith(f"About {11 / (2 * 18 + 11):.0%} of tags are lost at once")
    assert "immediate loss alone" in why.text
    assert "caught on the day of release" in head("apply", "all_on_day_zero")[0].text
    assert "immediate loss alone" in head("apply", "all_on_day_zero", correct="survival")[0].text


def test_an_upload_opens_with_the_doubles_alone_and_its_singles_are_checked():
    assert on("fit", LATE_SINGLES).likelihood().returns_used == 516
    assert not texts(head("fit", LATE_SINGLES), "warning")
    for blocks in (head("fit", LATE_SINGLES, doubles_only="no"), head("yellowfin", LATE_SINGLES)):
        assert "single-tagged fish move the estimate" in texts(first_screen(blocks), "warning")[0]
        assert offer(first_screen(blocks)).changes == {"doubles_only": True}


def test_singles_that_agree_with_the_doubles_pass():
    checks = {check.name: check.passed for check in analyse("yellowfin_1972").likelihood().checks}
    assert checks["Single-tagged fish"] is True


def test_the_command_line_keeps_the_singles_and_names_the_option(tmp_path, capsys):
    (path := tmp_path / "late.csv").write_text(LATE_SINGLES)
    assert main(["fit", str(path), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["returns_used"] == 1516 and "--doubles-only" in " ".join(record["notes"])


def test_leaving_the_singles_out_of_the_fit_leaves_them_in_the_exploitation_rate():
    blocks = head("apply", LATE_SINGLES, within=730)
    assert f"against {1516 / 6000:.0%} uncorrected" in blocks[0].text


def test_unequal_sides_fail_a_check_that_leads_to_each_sides_loss():
    blocks = first_screen(head("fit", SIDES))
    assert stats.binomtest(189, 313).pvalue < 0.001
    assert "189 kept Left and 124 kept Right (p < 0.001)" in texts(blocks, "warning")[0]
    assert offer(blocks).changes == {"tags": "different"}
    lead, ratio = texts(head("fit", SIDES, tags="different"))[:2]
    assert re.fullmatch("For Left, about .*; for Right, .*", lead) and "Left to Right" in ratio
    assert links.unpack(links.pack(opened(SIDES))).returns.sides == ("Left", "Right")


def test_the_sides_p_value_is_the_exact_binomials():
    blocks = head("fit", "days,both,only_a,only_b\n30,90,9,5\n300,60,12,8\n")
    assert f"(p = {stats.binomtest(21, 34).pvalue:.3f})" in " ".join(texts(blocks, "passed"))


def test_the_ratio_of_the_sides_has_the_limits_of_a_brute_force_profile():
    both, only_a, only_b = 800, 189, 124

    def log_likelihood(lost_a, lost_b):
        weights = np.array([(1 - lost_a) * (1 - lost_b), (1 - lost_a) * lost_b, lost_a * (1 - lost_b)])
        return np.log(weights / weights.sum()) @ [both, only_a, only_b]

    best = only_b / (both + only_b), only_a / (both + only_a)

    def beyond(ratio):
        search = optimize.minimize_scalar(lambda b: -log_likelihood(ratio * b, b), bounds=(0.01, 0.5))
        return 2 * (log_likelihood(*best) + search.fun) - stats.chi2.ppf(0.95, 1)

    middle = best[0] / best[1]
    expected = [middle, optimize.brentq(beyond, 0.3, middle), optimize.brentq(beyond, middle, 1.5)]
    ratio = ratio_of_tags(
        on("fit", f"both,only_a,only_b\n{both},{only_a},{only_b}\n", tags="different"), None
    )
    assert [ratio.estimate, ratio.low, ratio.high] == pytest.approx(expected, abs=0.001)


def test_a_failed_goodness_of_fit_stands_above_the_chart():
    zigzag = "days,both,one\n30,200,5\n90,100,80\n150,200,6\n210,90,90\n270,200,9\n330,80,95\n"
    assert "misses the returns" in texts(first_screen(head("fit", zigzag)), "warning")[0]


@pytest.mark.parametrize("page", ["yellowfin", "halibut"])
def test_singles_on_rows_of_their_own_are_offered_for_pooling(page):
    blocks = head(page, "singles_on_their_own_rows")
    assert offer(first_screen(blocks)).changes == {"pool_singles": True}
    assert sum("“Tagging”" in text for text in texts(blocks)) == 1


def test_pooled_rows_give_what_one_row_for_each_day_gives():
    pooled = head("yellowfin", "singles_on_their_own_rows", pool_singles="yes")
    assert "combine to 0.482" in pooled[1].text and "Tagging" not in " ".join(texts(pooled))
    dependency = on("halibut", "singles_on_their_own_rows", pool_singles="yes").dependencies()[None]
    assert dependency.estimate.estimate == pytest.approx(1 - (1085 / 4000) / ((414 + 125 / 2) / 2000))


def test_chapmans_interval_from_two_periods_comes_with_its_warning():
    blocks = head("yellowfin", "singles_on_their_own_rows", method="chapman", breaks="0,90,200")
    assert "in 2 periods" in blocks[1].text and "(" not in blocks[1].text
    assert any("far too narrow" in text for text in texts(blocks, "warning"))


def test_bluefin_opens_on_the_tag_type_and_not_the_year():
    assert on("bluefin", "year_before_tag_type").settings.by == ("Tag type",)


def test_bluefin_warns_once_and_leads_to_the_page_with_the_controls():
    blocks = head("bluefin", "year_before_tag_type", by="Year")
    (warning,) = [block for block in blocks if isinstance(block, Text) and "Loss varies" in block.text]
    assert warning.page == "fit" and "Allow for" not in warning.text


def test_halibuts_dependency_follows_the_time_window():
    found = on("halibut", "first_tag_overlooked", window="0,200").dependencies()["a"].estimate
    assert found.estimate == pytest.approx(1 - ((45 + 30) / 800) / ((80 + 6 + 50 + 8) / 1000))


def test_the_correction_opens_on_the_tag_that_is_overlooked_and_a_command_keeps_the_second():
    assert companion(on("halibut", "first_tag_overlooked")) == "a"
    assert companion(analyse(CASES / "first_tag_overlooked.csv")) == "b"


@pytest.mark.parametrize(
    ("case", "verdict"),
    [
        ("first_tag_overlooked", r"interval \d+% to .*more than chance"),
        ("dependency_borderline", r"interval −.*borderline"),
        ("no_single_returned", r"interval −.*chance can explain"),
    ],
)
def test_halibuts_verdict_agrees_with_its_interval(case, verdict):
    assert re.search(verdict, head("halibut", case)[0].text)


def test_a_point_of_halibuts_chart_has_its_interval_and_keeps_the_tags_singles_apart():
    blocks = head("halibut", "first_tag_overlooked")
    points, chart = marks(blocks, "circle"), next(block for block in blocks if isinstance(block, Chart))
    limits = stats.binomtest(45, 800).proportion_ci()
    assert points[0]["interval"] == f"{limits.low:.1%} to {limits.high:.1%}"
    text = period_detail.counts_text(chart.periods[points[0]["series"]], points[0]["period"])
    assert "45 single-tagged with T-bar and 70 single-tagged with disc" in text


def numbers_of(sentence):
    """Each figure of a headline that is a result, with half a unit of its last digit."""
    sentence = re.sub(r"\d+% interval|(day|within|After|±) ?[\d,.]+|[\d,]+ returns|p < [\d.]+", "", sentence)
    sentence = re.sub(r"([Ff]or|than) \d+ ?\w*|Within \d+|from \d{4} to \d{4}", "", sentence)
    for sign, figure, unit in re.findall(r"(−?)(\d[\d,]*\.?\d*\b)(%?)", sentence):
        scale = 0.01 if unit or "percentage points" in sentence else 1
        value, places = float(figure.replace(",", "")), len(figure.partition(".")[2])
        yield (-value if sign else value) * scale, 0.5001 * scale * 10.0**-places


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    "data", ["bluefin_1980", "yellowfin_1965", "first_tag_overlooked", "late_return", SIDES]
)
@pytest.mark.slow
def test_every_pages_estimates_hold_its_headline(page, data):
    for correct in ("returns", "exploitation", "survival") if page == "apply" else ("returns",):
        analysis = on(page, data, correct=correct, tagged_double=5000)
        rows = csv.DictReader(io.StringIO(result_csv(page_results(analysis, page), 0.95)))
        cells = np.array([float(row[key]) for row in rows for key in ("estimate", "low", "high") if row[key]])
        figures = list(numbers_of(sentence := headline(analysis, page).text))
        assert figures, sentence
        for value, rounding in figures:
            assert np.abs(cells - value).min() <= rounding, (value, sentence)


def test_a_window_far_past_the_covered_days_gets_a_warning():
    warning = "cover only 24 days"
    for within, is_warned in ((24, False), (58, True)):
        blocks = head("apply", "late_return", correct="exploitation", tagged_double=2000, within=within)
        assert (warning in " ".join(texts(blocks, "warning"))) == is_warned


def test_bluefin_does_not_open_on_a_label_that_parts_singles_from_doubles():
    table = "tag type,lake,days,both,one,single\ntwo,A,90,30,5,0\ntwo,B,90,30,9,0\none,A,90,0,0,20\n"
    assert on("bluefin", table).settings.by == ("lake",)


def test_halibut_quotes_no_dependency_from_a_handful_of_returns():
    table = "years,both,one,single,released_double,released_single\n1,1,0,0,400,200\n"
    assert head("halibut", table)[0].text == (
        "Too few came back to say whether a lone tag is overlooked: 0 of 200 alone, and 1 of 400 with a "
        "companion."
    )


def test_each_loss_ratio_among_the_parameters_names_its_covariate():
    (table,) = PAGES["fit"].view(on("fit", "bluefin_1980", adjust="tag_type")).sections["Parameters"]()
    assert [row[0] for row in table.rows if row[1] == "Loss ratio"] == ["tag_type: plastic"]


def test_the_offer_to_adjust_for_a_measurement_cuts_it_into_classes():
    """The loss is high at both ends of the lengths, which no trend can follow."""
    rows = [
        f"365,{60 - lost},{lost},{length},{tagger}"
        for length in range(50, 71)
        for tagger in "ABCDE"
        for lost in [30 if abs(length - 60) > 6 else 8]
    ]
    table = "\n".join(["days,both,one,length,tagger", *rows])
    found = head("fit", table, curve="constant", trend="length", vary="tagger")
    (offer,) = [block.offer for block in found if getattr(block, "kind", "") == "failed" and block.offer]
    assert offer.changes == {"adjust": ("length",), "trend": (), "cut": (("length", (60,)),)}
