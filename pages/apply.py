"""Apply: correcting an exploitation rate, an abundance, a survival rate or the returns."""

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.corrections.targets import chosen
from core.settings import Settings
from core.views.apply.page import CORRECTIONS
from core.views.apply.returns import ASSESSMENT, MORTALITY
from pages.parts import widgets
from pages.parts.controls import corrections, programme, selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.navigation import page
from pages.parts.state.visit import Visit


def sidebar(visit: Visit) -> None:
    is_new = not visit.settings.correct
    if is_new:  # or emptying a box could switch to another correction
        visit.change(correct=chosen(visit.analysis))
    programme.fill_in_guesses(visit, is_new=is_new)
    if visit.settings.correct in ("exploitation", "mortality"):
        programme.facts(visit)
    if not visit.dataset.returns.has_single_tags_only:
        st.page_link(page("fit"), label="Change the fit", icon=":material/tune:")
        if CORRECTIONS[chosen(visit.analysis)].takes_typed_shedding:
            with st.expander("Shedding from elsewhere"):
                programme.shedding(visit)
    if visit.settings.correct == "returns":
        periods(visit, "These group the corrected returns, and never change the correction.")


def beside_chart(visit: Visit) -> None:
    titles: dict[str, str] = {target: correction.title for target, correction in CORRECTIONS.items()}
    widgets.radio("What do you want to correct?", *widgets.setting("correct"), titles)
    if visit.settings.correct in ("survival", "returns"):
        selection.group(visit)
    corrections.CONTROLS[chosen(visit.analysis)](visit)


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
        whole("Casal2: the model's last year", "final_year", 9999, "Each group's rates are listed up to it.")
    if visit.settings.time_steps > 1:
        ways = {False: "Each step is a model year", True: "The steps are seasons of one year"}
        widgets.choose("In Stock Synthesis", *widgets.setting("seasons"), ways, width=340)


analysis_page("apply", sidebar, beside_chart, {MORTALITY: mortality, ASSESSMENT: assessment})
