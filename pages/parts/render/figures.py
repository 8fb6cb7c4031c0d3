"""A chart on the page, and what the user selects in it."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from core.charts.live import BRUSHED, CLICKED, SHOWN, brushable, can_zoom, live
from core.charts.parts import axis_titles, legend_names
from core.views import period_detail
from core.views.blocks import Chart, PeriodPoints

from .. import widgets
from ..escaping import escape
from ..state.visit import current
from .listing import listed
from .save_menu import save_menu

_MENU_HEIGHT = 420  # pixels


def chart(block: Chart, key: str, *, titled: bool = True) -> None:
    """The page's main chart is the one that is not `titled`. It alone says how charts are worked."""
    if titled:
        st.subheader(escape(block.title), anchor=False)
    selected = _draw(block, key)
    for point in selected.get(CLICKED) or []:
        points = block.periods.get(point.get("series"))
        # A click on a band has no period, and a slider may have moved since the click.
        if points and point.get("period") in points.periods.names:
            _period(points, point["period"], is_new=st.session_state.get(f"{key}-clicked") != point)
            st.session_state[f"{key}-clicked"] = point
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        drag = " Drag across some dates to narrow the page to them." if block.brush else ""
        st.caption(escape(block.help + drag), width="stretch", help=None if titled else _hints(block))
        with st.popover("Save", icon=":material/download:", key=f"{key}-save", on_change="rerun") as menu:
            if menu.open:
                chosen = [point.get("series") for point in selected.get(SHOWN) or []]
                shown = [name for name in legend_names(block.spec) if name in chosen]
                save_menu(block, shown, _key_for(key, block.title, axis_titles(block.spec)))
            else:  # the browser places the menu before it is filled, and must leave it this room
                st.space(_MENU_HEIGHT)


def _hints(block: Chart) -> str | None:
    zoom = "Ctrl and scroll, or pinch, to zoom. Drag to pan, and double-click to reset."
    legend = "Click the legend to filter, with Shift for several. Double-click the chart to show all."
    hints = [zoom] if can_zoom(block.spec) else []
    hints += [legend] if legend_names(block.spec) else []
    hints += ["Click a point for its counts."] if block.periods else []
    return "\n\n".join(hints) or None


def _key_for(key: str, *identity: object) -> str:
    """A key that changes with the page, the data and the `identity`, so that no choice outlasts them."""
    visit = current()
    text = repr((visit.page, visit.key, visit.dataset.returns.digest, identity))
    return f"{key}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def _draw(block: Chart, key: str) -> Mapping[str, Any]:
    """Gives what is selected in the chart, by the name of each selection."""
    spec, names = live(block.spec, clickable=bool(block.periods)), legend_names(block.spec)
    modes = [
        mode for mode, has in {CLICKED: block.periods, BRUSHED: block.brush, SHOWN: names}.items() if has
    ]
    if not modes:
        st.vega_lite_chart(spec=spec, width="stretch", alt=block.description)
        return {}
    # A selection lasts while the chart has the same series. A dragged range goes into the settings, and the
    # chart then shades it, so each range has a new chart.
    key = _key_for(key, current().arrivals, names, block.brush and current().settings.dates)
    state = st.vega_lite_chart(
        spec=brushable(spec) if block.brush else spec,
        width="stretch",
        alt=block.description,
        on_select=_storing_range(block.brush, key) if block.brush else "rerun",
        selection_mode=modes,
        key=key,
    )
    return state["selection"]


def _storing_range(settings_for: Callable[[float, float], dict[str, Any]], key: str) -> Callable[[], None]:
    visit = current()

    def store() -> None:
        for ends in st.session_state[key]["selection"].get(BRUSHED, {}).values():
            visit.change(**settings_for(min(ends), max(ends)))

    return widgets.callback(key, store)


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
