"""Halibut: dependency, after Myhre (1966)."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.classic.halibut import CORRECTION, DEPENDENCY, GROSS, overlooked
from pages.parts import widgets
from pages.parts.controls import selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit
from pages.parts.upload import source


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
    tally = visit.analysis.selection.whole
    if not tally.tells_tags_apart:
        return
    tags = {tag: f"{tag.upper()}: {tally.tag_name(tag)}" for tag in "ab"}
    left, middle, right = st.columns(3, gap="medium")
    with left:
        widgets.choose("The tag that gets overlooked", *widgets.setting("companion"), tags)
    with middle:
        help = "The extra chance that this tag is overlooked when it is alone on the fish."
        widgets.share_slider(
            "Chance that it is overlooked",
            overlooked(visit.analysis),
            widgets.store_of("overlooked"),
            0,
            0.9,
            help=help,
        )
    with right:
        widgets.share_slider(
            "Share that became illegible",
            *widgets.setting("illegible"),
            0,
            0.9,
            help="Tags whose number wore off.",
        )


analysis_page(
    "halibut", selection.more, periods, {GROSS: gross, DEPENDENCY: dependency, CORRECTION: correction}
)
