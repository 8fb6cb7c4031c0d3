"""Halibut: dependency, after Myhre (1966)."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.classic.correction import companion, overlooked
from core.views.classic.halibut import CORRECTION, DEPENDENCY, GROSS
from pages.parts import widgets
from pages.parts.controls import selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit
from pages.parts.upload import source

_MOST_OVERLOOKED = 0.99  # that a link can hold


def gross(visit: Visit) -> None:
    help = "The share of fish that survive a year. It gives the mean recovery time."
    widgets.number(
        "Annual survival, if known",
        *widgets.setting("survival"),
        0.001,
        0.999,
        0.01,
        format="%.3f",
        help=help,
        width=290,
    )


def dependency(visit: Visit) -> None:
    if visit.key == "halibut_1966":
        widgets.button(
            "Open the sample with single releases", partial(source.switch, visit, "halibut_1966_dependency")
        )


def correction(visit: Visit) -> None:
    tally, tag = visit.analysis.selection.whole, companion(visit.analysis)
    with st.container(horizontal=True, gap="medium"):
        if tally.tells_tags_apart:
            tags = {tag: f"{tag.upper()}: {tally.tag_name(tag)}" for tag in "ab"}
            widgets.choose(
                "The tag that gets overlooked", tag, widgets.store_of("companion"), tags, width=220
            )
        help = "The extra chance that this tag is overlooked when it is alone on the fish."
        missed = min(overlooked(visit.analysis), _MOST_OVERLOOKED)
        widgets.share_slider(
            "Chance that it is overlooked",
            missed,
            lambda share: visit.change(companion=tag, overlooked=share),
            0,
            0.9,
            help=help,
            width=250,
        )
        illegible_tags(visit, tag)


def illegible_tags(visit: Visit, tag: str) -> None:
    illegible, examined = visit.settings.illegible_counts or (0, 0)

    def store(illegible: float | None, examined: float | None) -> None:
        counts = (float(min(illegible or 0, examined)), float(examined)) if examined else None
        visit.change(companion=tag, illegible_counts=counts, illegible=0.0)

    help = "Returned tags of this kind whose numbers were checked for wear."
    widgets.number("Tags examined", examined, partial(store, illegible), 0, 10**9, 1, help=help, width=170)
    widgets.number(
        "Of those, illegible",
        illegible,
        partial(store, examined=examined),
        0,
        max(int(examined), 1),
        1,
        disabled=not examined,
        width=170,
    )


analysis_page(
    "halibut", selection.more, periods, {GROSS: gross, DEPENDENCY: dependency, CORRECTION: correction}
)
