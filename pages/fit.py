"""Model fit: the likelihood."""

from contextlib import suppress
from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.common import Refusal
from core.likelihood.model.curves import CURVES
from core.settings import AVERAGE, USUAL_CURVE
from core.views.text.losses import average_differs
from core.views.text.wording import AVERAGE_TITLE
from pages.parts import widgets
from pages.parts.controls import covariates, model, pins, selection
from pages.parts.controls.periods import headline_time, periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit

AVERAGE_HELP = "Each curve counts by its AIC weight, so the interval allows for not knowing which is right."


def sidebar(visit: Visit) -> None:
    selection.compare(visit)
    model.more_options(visit)


def beside_chart(visit: Visit) -> None:
    chosen, store = widgets.setting("curve")
    has_times = visit.analysis.has_times
    if has_times or chosen not in (AVERAGE, USUAL_CURVE, "immediate"):
        curves = {AVERAGE: AVERAGE_TITLE} | {name: curve.title for name, curve in CURVES.items()}
        help = AVERAGE_HELP if chosen == AVERAGE else CURVES[chosen].meaning
        widgets.choose("Curve", chosen, store, curves, help=help)
    under_curve = st.container()  # filled last, so that the other controls do not wait for the average
    headline_time(visit.analysis)
    if has_times:
        selection.group(visit)
    covariates.fish(visit)
    if not visit.dataset.returns.has_intervals:
        periods(visit, "Periods move the points and residuals, never the estimate.", folded=True)
    with suppress(Refusal):  # the page says why there is no fit
        if has_times and visit.analysis.fit():
            pins.buttons(visit)
        if average_differs(visit.analysis):
            with under_curve:
                widgets.button("Average the curves", partial(store, AVERAGE), type="primary")


def further_down(visit: Visit) -> None:
    covariates.suggestions(visit)
    pins.pinned(visit)


analysis_page("fit", sidebar, beside_chart, further_down=further_down)
