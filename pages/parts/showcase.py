"""What a first visitor sees beside the upload: a sample's result, and the way to the three studies."""

from dataclasses import replace

import streamlit as st

from core.analysis import Analysis
from core.charts.live import live
from core.common import Refusal
from core.views.blocks import Text
from core.views.fit.page import lead
from core.views.fit.retention import retention_chart
from core.views.pages import MENU, STUDIES
from core.views.palette import painted

from .escaping import escape
from .navigation import page
from .render.blocks import draw
from .state.visit import Visit

_CHART_HEIGHT = 330


def sample_result(visit: Visit) -> None:
    """The sample in view, as Model fit opens it."""
    analysis = replace(visit.analysis, settings=MENU["fit"].opening(visit.key))
    st.caption(escape(f"An example: {visit.dataset.name}"))
    try:
        draw([Text(lead(analysis), "lead")], "showcase")
        if analysis.has_times:
            _chart(analysis)
    except Refusal as why:
        st.info(escape(str(why)))
        return
    st.page_link(page("fit"), label="Explore this fit", icon=":material/arrow_forward:")


def _chart(analysis: Analysis) -> None:
    chart = painted(retention_chart(analysis), analysis)
    st.vega_lite_chart(
        spec=live(chart.spec | {"height": _CHART_HEIGHT}), width="stretch", alt=chart.description
    )


def studies() -> None:
    for column, name in zip(st.columns(len(STUDIES), border=True), STUDIES, strict=True):
        with column, st.container(gap=None):
            st.page_link(page(name), label=f"**{MENU[name].title}**", icon=":material/arrow_forward:")
            st.caption(MENU[name].purpose)
