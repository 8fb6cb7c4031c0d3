"""The inputs of each correction on Apply."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from core.common import Refusal
from core.corrections import abundance, exploitation
from core.corrections.releases import has_releases
from core.settings import Settings, Target
from core.views.fit.joint_loss import can_be_supposed
from core.views.timeline import Timeline

from .. import widgets
from ..state.visit import Visit
from . import covariates
from .periods import headline_time


def _percent(label: str, name: str, low: float, high: float, help: str | None = None) -> None:
    """A share, typed in per cent. An emptied box goes back to its default."""
    value, store = widgets.setting(name)

    def entered(number: float | None) -> None:
        store(getattr(Settings, name) if number is None else round(number / 100, 8))

    shown = None if value is None else round(value * 100, 6)
    widgets.number(label, shown, entered, low, high, 1.0, format="%g", help=help)


def _with_error(label: str, name: str, low: float, high: float, help: str) -> None:
    """The box for its standard error appears once there is a value."""
    _percent(f"{label} (%)", name, low, high, help)
    if any(widgets.setting(field)[0] != getattr(Settings, field) for field in (name, f"{name}_se")):
        _percent(f"{label}'s standard error (%)", f"{name}_se", 0.0, 100.0)


def _releases(visit: Visit) -> None:
    """Asked for here where the data lack them."""
    analysis = visit.analysis
    if has_releases(analysis) or (analysis.settings.by and analysis.settings.correct != "abundance"):
        return
    widgets.number("Fish released with two tags", *widgets.setting("tagged_double"), 1, 10**9, 1)
    if analysis.selection.whole.totals["single"] and analysis.fit().model.tags == "identical":
        widgets.number("Fish released with one tag", *widgets.setting("tagged_single"), 0, 10**9, 1)


def _window(visit: Visit) -> None:
    analysis = visit.analysis
    _, ends = exploitation.return_days(analysis)
    if not (analysis.has_times and len(ends) and ends.min() < ends.max()):
        return
    timeline = Timeline.of(analysis)
    size, step = (
        timeline.unit_days,
        1.0 if analysis.selection.whole.time_kind == "points" else analysis.scale.step,
    )
    widgets.slider(
        f"Caught within ({timeline.unit})",
        (visit.settings.within or exploitation.window(analysis)) / size,
        lambda x: visit.change(within=max(round(x * size, 6), 0.01)),
        ends.min() / size,
        ends.max() / size,
        step / size,
        format="%g",
    )


def _exploitation(visit: Visit) -> None:
    with suppress(Refusal):  # the page says why there is no fit
        _releases(visit)
    _window(visit)
    help = "The share of tags found that are reported, as from a seeding or reward study."
    _with_error("Reporting rate", "reporting", 0.1, 100.0, help)
    _with_error("Tagging mortality", "tagging_deaths", 0.0, 99.0, "The share of fish that tagging kills.")


def _abundance(visit: Visit) -> None:
    with suppress(Refusal):  # the page says why there is no fit
        _releases(visit)
    examined, store = widgets.setting("examined")
    in_file = abundance.examined_in_file(visit.analysis)
    help = "All that the survey looked at, marked or not." + (" Empty it for the file's." if in_file else "")
    widgets.number("Animals examined", examined or in_file, store, 1, 10**12, 1, help=help)


def _survival(visit: Visit) -> None:
    if visit.analysis.has_times:
        covariates.fish(visit)
        help = "Yearly survival from your mark-recapture model, with no allowance for shedding."
        _with_error("Apparent survival", "apparent_survival", 0.1, 100.0, help)


def _returns(visit: Visit) -> None:
    covariates.fish(visit)
    headline_time(visit.analysis)
    with suppress(Refusal):  # the page says why there is no fit
        if visit.analysis.has_times and can_be_supposed(visit.analysis.fit()):
            st.caption("These data cannot show a loss that takes both tags at once. Suppose one, and see:")
            widgets.share_slider("Joint loss at release", *widgets.setting("suppose_at_once"), 0, 0.3)
            widgets.share_slider("Joint loss each year", *widgets.setting("suppose_yearly"), 0, 0.3)


CONTROLS: dict[Target, Callable[[Visit], None]] = {
    "exploitation": _exploitation,
    "abundance": _abundance,
    "survival": _survival,
    "returns": _returns,
}
