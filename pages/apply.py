"""Apply: correcting returns and mortality."""

from contextlib import suppress

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.common import Refusal
from core.settings import Settings
from core.views.apply.page import ASSESSMENT, MORTALITY
from core.views.fit.joint_loss import can_be_supposed
from pages.parts import widgets
from pages.parts.controls import covariates, selection
from pages.parts.controls.periods import headline_time, periods
from pages.parts.frame import analysis_page
from pages.parts.navigation import page
from pages.parts.state.visit import Visit


def sidebar(visit: Visit) -> None:
    periods(visit, "These group the corrected returns, and never change the correction.")


def beside_chart(visit: Visit) -> None:
    st.page_link(page("fit"), label="Change the fit", icon=":material/tune:")
    selection.group(visit)
    covariates.fish(visit)
    headline_time(visit.analysis)
    with suppress(Refusal):  # the page says why there is no fit
        if visit.analysis.has_times and can_be_supposed(visit.analysis.fit()):
            st.caption("These data cannot show a loss that takes both tags at once. Suppose one, and see:")
            widgets.share_slider("Joint loss at release", *widgets.setting("suppose_at_once"), 0, 0.3)
            widgets.share_slider("Joint loss each year", *widgets.setting("suppose_yearly"), 0, 0.3)


def mortality(visit: Visit) -> None:
    with st.container(horizontal=True):
        help = (
            "The instantaneous rate at which returns of single-tagged fish dwindle: mortality plus shedding."
        )
        widgets.number(
            "Attrition rate (per year)",
            *widgets.setting("attrition"),
            0.0,
            100.0,
            0.05,
            format="%.3f",
            help=help,
            width=290,
        )
        error, store = widgets.setting("attrition_se")
        widgets.number(
            "Its standard error", error, lambda x: store(x or 0.0), 0.0, 100.0, 0.01, format="%.3f", width=290
        )


def assessment(visit: Visit) -> None:
    def whole(label: str, name: str, most: int, help: str) -> None:
        value, store = widgets.setting(name)
        usual = getattr(Settings, name)
        widgets.number(label, value, lambda x: store(x or usual), 1, most, 1, help=help, width=215)

    with st.container(horizontal=True):
        whole("Tag groups", "tag_groups", 1000, "The release groups that your model has.")
        whole("Time steps in a year", "time_steps", 52, "4 for a quarterly model.")
        whole("Casal2: first release year", "first_release", 9999, "Each further tag group is a year later.")
        whole("Casal2: years at liberty", "horizon", 200, "Casal2 sheds nothing after these.")
    if visit.settings.time_steps > 1:
        ways = {False: "Each step is a model year", True: "The steps are seasons of one year"}
        widgets.choose("In Stock Synthesis", *widgets.setting("seasons"), ways, width=340)


analysis_page("apply", sidebar, beside_chart, {MORTALITY: mortality, ASSESSMENT: assessment})
