"""A chart on the page, and the ways to save it."""

from functools import partial

import streamlit as st

from core.charts.images import png, svg
from core.charts.journal import WIDTHS, JournalFigure, journal_pdf, journal_png
from core.charts.live import can_zoom, has_legend, live
from core.charts.parts import axis_titles
from core.views.blocks import Chart

from ..escaping import escape
from .downloads import download

_HINTS = [
    (can_zoom, "Ctrl and scroll, or pinch, to zoom. Drag to pan, and double-click to reset."),
    (has_legend, "Click the legend to filter."),
]


def chart(block: Chart, key: str, *, titled: bool = True) -> None:
    if titled:
        st.subheader(escape(block.title), anchor=False)
    st.vega_lite_chart(spec=live(block.spec), width="stretch", alt=block.description)
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        hints = [hint for applies, hint in _HINTS if applies(block.spec)]
        st.caption(escape(" ".join([block.help, *hints])), width="stretch")
        with st.popover("Save", icon=":material/download:", key=f"{key}-save", on_change="rerun") as menu:
            if menu.open:
                _save(block, key)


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
