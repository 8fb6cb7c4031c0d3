"""The ways to save a chart: as a plain picture, or as a figure for a journal."""

from functools import partial
from typing import Any

import streamlit as st

from core.charts.images import png, svg
from core.charts.journal import WIDTHS, JournalFigure, journal_pdf, journal_png, panels_of
from core.charts.keys import with_line_key
from core.charts.narrowing import Limits, limited, numeric_axis, only_series
from core.charts.parts import Spec, axis_titles, legend_names
from core.common import Refusal, listing
from core.views.blocks import Chart

from ..escaping import escape
from .downloads import download

_KEPT: dict[str, Any] = {"persist_state": "session"}  # or closing the menu would undo every choice
_AXES = {"x": "Horizontal axis", "y": "Vertical axis"}


def save_menu(block: Chart, shown: list[str], key: str) -> None:
    """`shown` are the series that the legend is filtered to, if any. `key` is of this chart of these data."""
    spec = only_series(block.spec, shown) if shown else block.spec
    if shown and shown != legend_names(block.spec):
        st.caption(escape(f"As filtered in the legend: only {listing(shown)}."))
    with st.container(horizontal=True):
        plain = with_line_key(spec)
        download("PNG", partial(png, plain, block.title), f"{block.title}.png", "image/png")
        download("SVG", partial(svg, plain, block.title), f"{block.title}.svg", "image/svg+xml")
    # Its buttons stand here, since the foot of the menu can be out of sight.
    journal = st.container(horizontal=True, vertical_alignment="center")
    journal.markdown("**For a journal**, with no title", width=200)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        width = st.selectbox(
            "Width", list(WIDTHS), format_func=WIDTHS.__getitem__, key=f"{key}-width", width=220, **_KEPT
        )
        grey = st.toggle("Greyscale", True, key=f"{key}-grey", **_KEPT)
        has_groups = bool(panels_of(spec, block.groups))
        in_panels = has_groups and st.toggle("A panel for each group", key=f"{key}-panels", **_KEPT)
    (x, x_limits), (y, y_limits) = (
        _axis(spec, name, title, key) for name, title in zip(_AXES, axis_titles(spec), strict=True)
    )
    try:
        spec = limited(limited(spec, "x", x_limits), "y", y_limits)
    except Refusal as why:
        journal.error(escape(str(why)))
        return
    figure = JournalFigure(width, grey, x, y, block.groups if in_panels else {})
    with journal:
        name = f"{block.title} figure"
        download("300 dpi picture", partial(journal_png, spec, figure), f"{name}.png", "image/png")
        download("PDF", partial(journal_pdf, spec, figure), f"{name}.pdf", "application/pdf")


def _axis(spec: Spec, name: str, title: str, key: str) -> tuple[str, Limits]:
    """A row of boxes for one axis: its label, and its limits if it shows numbers."""
    key = f"{key}-{name}-{title}"  # a filter can leave another axis in its place
    with st.container(horizontal=True):
        label = st.text_input(_AXES[name], title, max_chars=120, key=key, width=280, **_KEPT)
        if not (axis := numeric_axis(spec, name)):
            return label, Limits()
        unit = " (%)" if axis.is_share else ""
        style = {"value": None, "format": "%g", "placeholder": "Auto", "width": 100, **_KEPT}
        return label, Limits(
            *(st.number_input(end + unit, key=f"{key}-{end}", **style) for end in ("From", "To"))
        )
