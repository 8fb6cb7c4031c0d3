"""A chart on the page, and the ways to save it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.charts.images import png, svg
from core.charts.journal import WIDTHS, JournalFigure, journal_pdf, journal_png
from core.charts.live import BRUSHED, CLICKED, brushable, can_zoom, has_legend, live
from core.charts.parts import axis_titles
from core.views import period_detail
from core.views.blocks import Chart, PeriodPoints

from .. import widgets
from ..escaping import escape
from ..state.visit import current
from .downloads import download
from .listing import listed

_HINTS = [
    (can_zoom, "Ctrl and scroll, or pinch, to zoom. Drag to pan, and double-click to reset."),
    (has_legend, "Click the legend to filter."),
]


def chart(block: Chart, key: str, *, titled: bool = True) -> None:
    if titled:
        st.subheader(escape(block.title), anchor=False)
    for point in _draw(block, key):
        points = block.periods.get(point["series"])
        if points and point["period"] in points.periods.names:  # a slider may have moved since
            _period(points, point["period"], is_new=st.session_state.get(f"{key}-clicked") != point)
            st.session_state[f"{key}-clicked"] = point
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        hints = [hint for applies, hint in _HINTS if applies(block.spec)]
        hints += ["Drag across some dates to narrow the page to them."] if block.brush else []
        hints += ["Click a point for its counts."] if block.periods else []
        st.caption(escape(" ".join([block.help, *hints])), width="stretch")
        with st.popover("Save", icon=":material/download:", key=f"{key}-save", on_change="rerun") as menu:
            if menu.open:
                _save(block, key)


def _draw(block: Chart, key: str) -> list[dict[str, str]]:
    """Gives the series and period of the point that was clicked, if any."""
    if block.brush:
        _draw_with_brush(block, block.brush, key)
        return []
    if not block.periods:
        st.vega_lite_chart(spec=live(block.spec), width="stretch", alt=block.description)
        return []
    state = st.vega_lite_chart(
        spec=live(block.spec, clickable=True),
        width="stretch",
        alt=block.description,
        on_select="rerun",
        selection_mode=CLICKED,
        # A click lasts until the page or the data change.
        key=f"{key}-{current().arrivals}-{current().dataset.returns.digest}",
    )
    return list(state["selection"].get(CLICKED) or [])


def _draw_with_brush(block: Chart, settings_for: Callable[[float, float], dict[str, Any]], key: str) -> None:
    """The range goes into the settings, and the chart then shades it. So each range has a new chart."""
    visit = current()
    key = f"{key}-{visit.arrivals}-{visit.key}-{visit.settings.dates}"

    def store() -> None:
        for ends in st.session_state[key]["selection"].get(BRUSHED, {}).values():
            visit.change(**settings_for(min(ends), max(ends)))

    st.vega_lite_chart(
        spec=brushable(live(block.spec)),
        width="stretch",
        alt=block.description,
        on_select=widgets.callback(key, store),
        selection_mode=BRUSHED,
        key=key,
    )


def _period(points: PeriodPoints, period: str, *, is_new: bool) -> None:
    """Only an upload's animals are shown, and only to the visitor who gave them."""
    visit, counts = current(), escape(period_detail.counts_text(points, period))
    conversion, calendar = visit.upload.conversion if visit.upload else None, visit.dataset.calendar
    with st.container(border=True):
        st.markdown(counts)
        if conversion and len(animals := period_detail.animals(points, period, conversion, calendar)):
            listed(animals, "returns")
            counts += " The animals are listed under the chart."
    if is_new:  # on a laptop, the box can be off the screen
        st.toast(counts)


def _save(block: Chart, key: str) -> None:
    with st.container(horizontal=True):
        download("PNG", partial(png, block.spec, block.title), f"{block.title}.png", "image/png")
        download("SVG", partial(svg, block.spec, block.title), f"{block.title}.svg", "image/svg+xml")
    st.markdown("**For a journal**, with no title")
    x, y = axis_titles(block.spec)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        width = st.selectbox(
            "Width", list(WIDTHS), format_func=WIDTHS.__getitem__, key=f"{key}-width", width=220
        )
        grey = st.toggle("Greyscale", True, key=f"{key}-grey")
    with st.container(horizontal=True):
        x = st.text_input("Horizontal axis", x, max_chars=120, key=f"{key}-x-{x}", width=220)
        y = st.text_input("Vertical axis", y, max_chars=120, key=f"{key}-y-{y}", width=220)
    figure = JournalFigure(width, grey, x, y)
    with st.container(horizontal=True):
        download(
            "300 dpi picture",
            partial(journal_png, block.spec, figure),
            f"{block.title} figure.png",
            "image/png",
        )
        download(
            "PDF", partial(journal_pdf, block.spec, figure), f"{block.title} figure.pdf", "application/pdf"
        )
