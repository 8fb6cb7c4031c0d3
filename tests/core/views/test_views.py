"""Every section of every view, on every sample and on awkward data."""

import json
import re
from dataclasses import replace

import altair
import pytest

from core.analysis import Analysis, Memo
from core.export.html import table_html
from core.settings import Settings
from core.sources.samples import SAMPLES
from core.views.blocks import Chart, Table, Text, guarded
from core.views.pages import PAGES
from tests.support.data import cached_sample, opened

AWKWARD = [
    "days,both,one\n10,9,0\n400,8,0\n",
    "days,both,one\n10,0,9\n400,0,8\n",
    "days,both,one\n0,9,2\n",
    "days,both,one\n0,30,2\n100,0,9\n300,0,4\n",
    "days,both,one\n5,1,0\n",
    "days,both,one\n5,0,0\n",
    "days,both,one\n10,5,5\n400,9,0\n800,9,0\n",
    "g,years,both,only_a,only_b\nx,0,9,1,0\nx,1,7,3,0\ny,1,1,0,0\nz,2,0,3,0\n",
    "g,h,days,both,one,single,unrecorded,released_double,released_single\nx,p,9,9,1,5,1,90,80\nx,q,400,7,3,0,0,50,0\ny,p,,0,0,0,0,10,10\ny,q,30,0,0,4,0,0,30\n",
    "tag_a,tag_b,days,both,only_a,only_b\ndart,permanent mark,10,9,0,1\ndart,permanent mark,500,9,0,4\n",
]
MEMO = Memo(2000)  # pages share their fits, as in a visit


def words_of(block):
    if isinstance(block, Text):
        return f"{block.text} {block.offer.words if block.offer else ''}"
    return str(block.cards)


def check(page, analysis):
    content = PAGES[page].view(analysis)
    sections = [list(guarded(section)) for section in (content.head, *content.sections.values())]
    assert all(sections)
    for block in (block for section in sections for block in section):
        if isinstance(block, Chart):
            assert block.spec["layer"]
            json.dumps(block.spec, allow_nan=False)
            text = block.title + block.help
        else:
            text = table_html(block) + block.help if isinstance(block, Table) else words_of(block)
        assert not re.search(r"\b(nan|inf|None(?! was))\b|\d\.\d{7}", text), text
    return sections


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_samples(page, name):
    settings = PAGES[page].adapted(replace(PAGES[page].opening(name), attrition=1.0))

    assert check(page, Analysis(cached_sample(name), settings, MEMO))


@pytest.mark.parametrize("data", [*SAMPLES, *AWKWARD], ids=lambda data: data[:40])
@pytest.mark.slow
def test_each_correction_gives_numbers_or_says_why_not(data):
    dataset = cached_sample(data) if data in SAMPLES else opened(data)
    inputs = {"tagged_double": 5000, "examined": 50_000, "apparent_survival": 0.7, "reporting_se": 0.1}
    for by in {(), tuple(dataset.returns.labels[:1])}:
        for curve in ("immediate-constant", "weibull") if data in AWKWARD else ("immediate-constant",):
            for target in ("exploitation", "abundance", "survival"):
                settings = Settings(by=by, curve=curve, correct=target, **inputs)
                assert check("apply", Analysis(dataset, settings, MEMO))


@pytest.mark.parametrize("text", AWKWARD)
@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_awkward_data(page, text):
    data = opened(text)
    for by in {(), tuple(data.returns.labels[:1])}:
        curves = ["immediate-constant", "immediate", "weibull", "average"]
        for curve in curves if page in ("fit", "apply") else curves[:1]:
            settings = PAGES[page].adapted(Settings(by=by, curve=curve, attrition=0.1))
            assert check(page, Analysis(data, settings, MEMO))


@pytest.mark.parametrize(
    ("page", "name"),
    [("yellowfin", "yellowfin_1965"), ("bluefin", "bluefin_1980"), ("halibut", "halibut_1966")],
)
def test_no_slider_position_gives_a_blank_chart_or_nan(page, name):
    base = Analysis(cached_sample(name), replace(PAGES[page].adapted(PAGES[page].opening(name)), breaks=None))
    scale = base.scale
    middle = scale.low + scale.step * 2
    for window in [
        (scale.low, scale.high),
        (scale.low, scale.low),
        (scale.high, scale.high),
        (middle, scale.high),
        (scale.low, middle),
    ]:
        for width in (scale.step, scale.widest):
            for fewest in (0, 200):
                assert check(page, base.with_settings(window=window, width=width, fewest=fewest))


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_charts_are_valid_vega_lite(page):
    analysis = Analysis(
        cached_sample("halibut_1966_dependency"), PAGES[page].adapted(Settings(by=("experiment",))), MEMO
    )
    charts = [block for section in check(page, analysis) for block in section if isinstance(block, Chart)]
    assert charts
    for chart in charts:
        assert altair.LayerChart.from_dict(chart.spec).to_dict()["layer"]


@pytest.mark.parametrize(("second", "can_lose_both"), [("loop", True), ("permanent mark", False)])
def test_model_fit_speaks_of_two_tags_only_where_both_can_be_lost(second, can_lose_both):
    rows = f"dart,{second},10,40,0,2\ndart,{second},500,30,0,9\n"
    analysis = Analysis(opened("tag_a,tag_b,days,both,only_a,only_b\n" + rows), Settings())
    shown = repr(check("fit", analysis))
    for words in ("takes both tags", "a loss of both at once", "are double-tagged"):
        assert (words in shown) == can_lose_both, words


@pytest.mark.parametrize("page", ["yellowfin", "bluefin", "halibut"])
def test_with_no_times_a_study_page_says_that_a_rate_needs_them(page):
    analysis = Analysis(opened("both,one\n40,6\n"), PAGES[page].adapted(Settings()))
    assert "For a rate, add a column of days or years" in repr(check(page, analysis)[0])


def test_identical_tags_have_the_chance_of_keeping_at_least_one_in_their_chart():
    analysis = Analysis(opened("days,both,one\n10,40,2\n500,30,9\n"), Settings())
    assert "At least one of two" in repr(check("fit", analysis))
