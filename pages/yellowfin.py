"""Combined estimator: Chapman and others (1965), Bayliff and Mobrand (1972)."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.classic.yellowfin import G_TESTS, TWO_TAGS, cross_labels
from core.views.text.wording import title_of
from pages.parts import widgets
from pages.parts.controls import selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit
from pages.parts.upload import source

MODELS = {"chapman": "Chapman: no immediate loss", "bayliff": "Bayliff–Mobrand: with immediate loss"}


def sidebar(visit: Visit) -> None:
    if visit.analysis.with_settings(by=()).has_times:
        widgets.choose("Model", *widgets.setting("method"), MODELS)
        widgets.toggle("Weight periods by their returns", *widgets.setting("weighted"))
    if visit.analysis.with_settings(by=()).selection.whole.totals["single"]:
        widgets.toggle("Double-tagged fish only", *widgets.setting("doubles_only"))
    selection.more(visit)


def two_tags(visit: Visit) -> None:
    if not visit.analysis.selection.whole.tells_tags_apart:
        widgets.button(
            "Open the dart-against-loop sample", partial(source.switch, visit, "yellowfin_1972_dart_loop")
        )


def g_tests(visit: Visit) -> None:
    options = {name: title_of(name) for name in visit.dataset.returns.labels}
    if len(options) < 2:
        widgets.button(
            "Open the tagger and length sample", partial(source.switch, visit, "yellowfin_1972_taggers")
        )
        return
    chosen = cross_labels(visit.analysis)
    widgets.pick("Two columns to test", chosen, widgets.store_of("cross"), options, max_selections=2)
    for name in chosen:
        with st.container(horizontal=True):
            selection.classes(visit, name, " ")


analysis_page("yellowfin", sidebar, periods, {TWO_TAGS: two_tags, G_TESTS: g_tests})
