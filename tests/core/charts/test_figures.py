"""Saved pictures: their panels, limits, filter, key and greys."""

import io
import re
from functools import cache

import numpy as np
import pytest
import vl_convert
from PIL import Image

from core.analysis import Analysis
from core.charts import forests, plots
from core.charts.images import svg
from core.charts.journal import JournalFigure, for_journal, journal_png, panels_of
from core.charts.keys import with_line_key
from core.charts.narrowing import Limits, limited, numeric_axis, only_series
from core.charts.parts import COLOURS, rows
from core.common import Refusal
from core.views.blocks import Chart, guarded
from core.views.pages import PAGES
from tests.support.data import analyse, cached_sample

LONG = ["W" * 70, 'The "Sea Witch", out of a harbour whose name goes on and on and on, and then on again']


def charts(page, sample=None, **options):
    sample, declared = sample or PAGES[page].sample, PAGES[page]
    settings = declared.adapted(declared.opening(sample)).with_options({k: [v] for k, v in options.items()})
    view = declared.view(Analysis(cached_sample(sample), settings))
    blocks = (block for section in (view.head, *view.sections.values()) for block in guarded(section))
    return (block for block in blocks if isinstance(block, Chart))


@cache
def bluefin():
    return next(charts("bluefin"))


def lines(*names):
    return plots.curves(
        [row for name in names for row in rows(series=name, x=[0, 4], y=[0.9, 0.5])], [], "Kept"
    )


def drawn(spec, **figure):
    return vl_convert.vegalite_to_svg(for_journal(spec, JournalFigure(**figure)))


def words(picture):
    return re.findall(r">([^<>]+)</", picture)


def pixels(spec, **figure):
    return np.asarray(Image.open(io.BytesIO(journal_png(spec, JournalFigure(**figure)))).convert("RGB"))


def is_whole(picture, millimetres):
    """Whether it has the journal's width at 300 dpi, with no ink at any edge."""
    edges = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])
    return abs(picture.shape[1] - millimetres / 25.4 * 300) <= 3 and edges.min() == 255


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "sample", "options"),
    [
        *((page, None, {}) for page in PAGES),
        ("fit", "simulated_programme", {"adjust": "Lake", "curve": "constant"}),
        ("fit", "yellowfin_1972", {"vary": "cruise", "curve": "constant"}),
        ("apply", "simulated_programme", {"correct": "mortality", "curve": "constant"}),
        ("apply", "simulated_programme", {"apparent-survival": "0.6", "curve": "constant"}),
        ("apply", "simulated_programme", {"examined": "9000", "curve": "constant"}),
        ("apply", "simulated_programme", {"correct": "returns", "curve": "constant"}),
    ],
)
def test_every_grey_figure_has_no_colour_and_keeps_its_width(page, sample, options):
    pictures = {chart.title: pixels(chart.spec) for chart in charts(page, sample, **options)}
    assert pictures
    assert [title for title, picture in pictures.items() if np.ptp(picture, axis=2).max()] == []
    assert [title for title, picture in pictures.items() if not is_whole(picture, 85)] == []


def test_the_warning_of_a_line_over_the_whole_is_grey_too():
    spec = plots.curves(rows(series="a", x=[0, 4], y=[1.1, 0.5]), [], "Kept")
    assert "A line over 100% cannot be true" in words(drawn(spec))
    assert np.ptp(pixels(spec), axis=2).max() == 0


@pytest.mark.parametrize("millimetres", [85, 170])
@pytest.mark.parametrize("in_panels", [False, True])
def test_long_names_are_whole(millimetres, in_panels):
    names = [*LONG, "c", "d", "e"]
    figure = {"millimetres": millimetres, "groups": {name: name for name in names if in_panels}}
    assert is_whole(pixels(lines(*names), **figure), millimetres)
    text = "".join(words(drawn(lines(*names), **figure))).replace(" ", "")
    assert all(name.replace(" ", "") in text for name in LONG)


def test_each_kind_of_line_has_a_key():
    spec = bluefin().spec
    for picture in (drawn(spec), svg(with_line_key(spec))):
        assert {"metal", "plastic", "Likelihood", "Regression", "Data end"} <= set(words(picture))


def test_a_groups_tags_share_its_panel_and_one_group_has_none():
    text = "boat,tag_a,tag_b,days,both,only_a,only_b\n"
    text += "".join(
        f"{boat},dart,loop,{day},50,{day // 50},{day // 25}\n" for boat in "XY" for day in (50, 200, 400)
    )
    chart = next(
        block for block in PAGES["fit"].view(analyse(text, by="boat")).head() if isinstance(block, Chart)
    )
    assert panels_of(chart.spec, chart.groups) == {"X": ["X, dart", "X, loop"], "Y": ["Y, dart", "Y, loop"]}
    assert panels_of(only_series(chart.spec, ["X, dart", "X, loop"]), chart.groups) == {}


def test_panels_share_their_axes_and_keep_their_colours():
    spec = plots.curves(
        rows(series=["a", "a", "b", "b"], x=[0, 1, 0, 50], y=[0.9, 0.8, 0.5, 0.2]), [], "Kept"
    )
    picture = drawn(spec, grey=False, groups={"a": "First", "b": "Second"})
    assert [words(picture).count(word) for word in ("First", "Second", "50", "20%")] == [1, 1, 2, 2]
    assert all(colour in picture for colour in COLOURS[:2])


def test_a_filtered_picture_has_only_those_series_in_their_own_colours():
    picture = svg(only_series(lines("first", "second"), ["second"]))
    assert [part in picture for part in ("first", COLOURS[0], "second", COLOURS[1])] == [
        False,
        False,
        True,
        True,
    ]


def test_limits_are_in_the_units_of_the_axis_and_clip_the_marks():
    picture = drawn(limited(limited(lines("a"), "y", Limits(60, 80)), "x", Limits(None, 2)))
    shares = [word for word in words(picture) if word.endswith("%")]
    assert (shares[0], shares[-1], "2.0" in words(picture), "clip-path" in picture) == (
        "60%",
        "80%",
        True,
        True,
    )


def test_an_interval_with_no_end_reaches_any_limit():
    spec = forests.ratios(rows(name="n", series="s", x=2, low=1.5, high=None, interval=""), "Ratio")
    (bar,) = limited(spec, "x", Limits(0.01, 5000))["layer"][1]["data"]["values"]
    assert (bar["low"], bar["high"] > 5000) == (1.5, True)
    assert numeric_axis(spec, "y") is None
    with pytest.raises(Refusal, match="logarithmic"):
        limited(spec, "x", Limits(0, 5))


@pytest.mark.parametrize(
    ("limits", "why"),
    [
        (Limits(80, 60), "from 80% to 60%"),
        (Limits(70, 70), "less than"),
        (Limits(200), "from 200%"),
        (Limits(0, 1e300), "too large"),
    ],
)
def test_impossible_limits_are_refused(limits, why):
    with pytest.raises(Refusal, match=why):
        limited(lines("a"), "y", limits)
