import re
import struct

import altair
import numpy as np
import pytest
from scipy import stats

from core.analysis import Analysis
from core.charts.journal import JournalFigure, for_journal, journal_pdf, journal_png
from core.charts.live import live
from core.export.html import table_html
from core.export.report import report
from core.views.blocks import Chart, Table, guarded
from core.views.pages import PAGES
from tests.support.data import analyse, cached_sample


def blocks(page, analysis):
    view = PAGES[page].view(Analysis(analysis.dataset, PAGES[page].adapted(analysis.settings)))
    return [block for section in (view.head, *view.sections.values()) for block in guarded(section)]


def opening(page):
    return Analysis(cached_sample(PAGES[page].sample), PAGES[page].opening(PAGES[page].sample))


def main_chart(page, analysis=None):
    charts = (block for block in blocks(page, analysis or opening(page)) if isinstance(block, Chart))
    return next(chart for chart in charts if chart.title.startswith("Retention"))


def marks(chart, kind, series):
    return [
        row
        for own in chart.spec["layer"]
        if own["mark"]["type"] == kind
        for row in own["data"]["values"]
        if row.get("series") == series
    ]


def test_the_combined_line_has_chapmans_rate_and_its_standard_error():
    chart = main_chart("yellowfin")
    end = marks(chart, "line", "Combined")[-1]
    rates = [-np.log(end[name]) / (end["x"] / 365) for name in ("y", "low")]
    assert rates == pytest.approx([0.8052, 0.8052 + 1.96 * 0.1773], abs=2e-4)
    assert [row["x"] for row in chart.spec["layer"][0]["data"]["values"]] == pytest.approx(
        [0, 20, 40, 60, 80, 120]
    )


def test_a_points_error_bar_is_the_exact_interval():
    first = marks(main_chart("yellowfin"), "circle", "Y3: doubles alone")[0]
    shares = stats.binomtest(239, 239 + 38).proportion_ci()
    assert [first["low"], first["high"]] == pytest.approx([2 * p / (1 + p) for p in shares])


@pytest.mark.slow
def test_a_group_keeps_its_colour_on_every_chart_and_under_a_filter():
    colours = set()
    for page, where in (("fit", []), ("bluefin", []), ("bluefin", ["tag_type=plastic"])):
        for block in blocks(page, analyse("bluefin_1980", by="tag_type", where=where)):
            scale = (
                block.spec["layer"][-1]["encoding"].get("color", {}).get("scale")
                if isinstance(block, Chart)
                else None
            )
            if scale and "plastic" in scale["domain"]:
                colours.add(scale["range"][scale["domain"].index("plastic")])
    assert len(colours) == 1


def test_an_interval_that_says_nothing_gives_way_to_the_reason():
    table = table_html(
        next(block for block in blocks("bluefin", opening("bluefin")) if isinstance(block, Table))
    )
    assert ("too few periods to say" in table, "144.6%" in table) == (True, False)


def test_the_likelihood_speaks_for_a_line_that_gives_a_negative_loss():
    shown = repr(blocks("yellowfin", analyse("days,both,one\n10,50,20\n200,50,10\n400,50,8\n")))
    # 38 of 188 pairs: 38 / (38 + 2 × 150)
    assert "About 11% of tags are lost at once, and none later, by the likelihood" in shown


@pytest.mark.parametrize("page", ["yellowfin", "fit"])
@pytest.mark.slow
def test_live_and_journal_charts_are_valid_vega_lite(page):
    spec = main_chart(page).spec
    assert altair.LayerChart.from_dict(live(spec)).to_dict()["layer"]
    assert altair.ConcatChart.from_dict(for_journal(spec, JournalFigure())).to_dict()["concat"]


@pytest.mark.slow
def test_a_figure_for_a_journal():
    spec, figure = main_chart("bluefin").spec, JournalFigure(85, True, "Days free", "Retention")
    picture, text = journal_png(spec, figure), str(for_journal(spec, figure))
    assert struct.unpack(">I", picture[16:20])[0] == pytest.approx(85 / 25.4 * 300, abs=3)
    assert struct.unpack(">I", picture.partition(b"pHYs")[2][:4])[0] == round(300 / 0.0254)
    assert journal_pdf(spec, figure).startswith(b"%PDF")
    assert all(colour[:2] == colour[2:4] == colour[4:] for colour in re.findall("#([0-9A-F]{6})", text))
    assert all(word in text for word in ("Days free", "'shape'", "'strokeDash': {"))


def test_a_report_lists_only_the_settings_in_use():
    analysis = analyse(
        "bluefin_1980", method="bayliff", breaks="0,180,540,900", width=50, curve="weibull", plan_years=9
    )
    settings = report(analysis, "bluefin", "html").sections["Data and settings"][-1]
    assert [row[0] for row in settings.rows] == ["Method", "Confidence level", "Period breaks in days"]


def test_a_curve_with_no_immediate_loss_has_no_band_at_release():
    start = marks(main_chart("fit", analyse("bluefin_1980", curve="constant")), "line", "One tag")[0]
    assert (start["low"], start["y"], start["high"]) == (1, 1, 1)
