"""Combined estimator: Chapman and others (1965), Bayliff and Mobrand (1972)."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.classic.yellowfin import G_TESTS, TWO_TAGS, cross_labels
from pages.parts import choices, controls, source
from pages.parts.escaping import title_of
from pages.parts.frame import analysis_page
from pages.parts.periods import periods
from pages.parts.visit import Visit

MODELS = {"chapman": "Chapman: no immediate loss", "bayliff": "Bayliff–Mobrand: with immediate loss"}


def sidebar(visit: Visit) -> None:
    controls.choose("Model", *controls.setting("method"), MODELS)
    controls.toggle("Weight periods by their returns", *controls.setting("weighted"))
    if visit.analysis.but(by=()).selection.whole.totals["single"]:
        controls.toggle("Double-tagged fish only", *controls.setting("doubles_only"))
    choices.more(visit)


def two_tags(visit: Visit) -> None:
    if not visit.analysis.selection.whole.split:
        controls.button(
            "Open the dart-against-loop sample", partial(source.switch, visit, "yellowfin_1972_dart_loop")
        )


def g_tests(visit: Visit) -> None:
    options = {name: title_of(name) for name in visit.dataset.returns.labels}
    if len(options) < 2:
        controls.button(
            "Open the tagger and length sample", partial(source.switch, visit, "yellowfin_1972_taggers")
        )
        return
    chosen = cross_labels(visit.analysis)
    controls.pick("Two labels to test", chosen, controls.store_of("cross"), options, max_selections=2)
    for name in chosen:
        with st.container(horizontal=True):
            choices.classes(visit, name, " ")


analysis_page("yellowfin", sidebar, periods, {TWO_TAGS: two_tags, G_TESTS: g_tests})
