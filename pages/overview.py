"""Overview: the study before any model."""

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.overview import matrix, tables, timeline
from core.views.overview.counts import columns
from core.views.overview.page import RETURNS_TABLE, narrowing
from core.views.reading import TITLES
from core.views.text.wording import title_of
from pages.parts import widgets
from pages.parts.controls.mortality import year_start
from pages.parts.frame import analysis_page
from pages.parts.render.blocks import draw
from pages.parts.state.visit import Visit

MOST_ROWS = 2000


def beside_chart(visit: Visit) -> None:
    if timeline.has_dates(visit.analysis):
        period = timeline.period_of(visit.analysis)
        arguments = widgets.bound("Period", period, widgets.store_of("calendar_period"))
        st.select_slider("Period", list(timeline.MONTHS), period, str.capitalize, **arguments)
    if narrowed := narrowing(visit.analysis):
        draw([narrowed], "narrowed")


def rates(visit: Visit) -> None:
    if options := {name: title_of(name) for name in columns(visit.analysis)}:
        shown = next(map(title_of, tables.tabulated(visit.analysis)), "Choose")
        widgets.pick(
            "One or two columns",
            *widgets.setting("tabulate"),
            options,
            placeholder=shown,
            max_selections=2,
            width=420,
        )


def years(visit: Visit) -> None:
    if timeline.has_dates(visit.analysis):
        year_start(
            help="For this matrix and the mortality. The filters and the other tabs use calendar years.",
            width=220,
        )


def returns_table(visit: Visit) -> None:
    returns = visit.dataset.returns
    shown = returns.frame.head(MOST_ROWS).round(3)
    names = {name: title_of(name) if name in returns.labels else TITLES[name] for name in shown}
    height = min(36 * len(shown) + 38, 320)
    st.dataframe(shown, hide_index=True, column_config=names, placeholder="", height=height)
    if len(returns.frame) > MOST_ROWS:
        st.caption(f"The first {MOST_ROWS:,} of {len(returns.frame):,} rows.")


in_tabs = {tables.RATES: rates, matrix.TITLE: years, RETURNS_TABLE: returns_table}
analysis_page("overview", lambda _: None, beside_chart, in_tabs)
