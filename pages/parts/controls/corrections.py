"""The inputs of each correction on Apply."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import streamlit as st

from core.common import YEAR, Refusal
from core.corrections import abundance
from core.corrections.exploitation import window
from core.corrections.programme import has_releases
from core.corrections.shedding import tag_relation
from core.settings import Settings, Target
from core.views.fit.joint_loss import can_be_supposed
from core.views.timeline import Timeline

from .. import widgets
from ..state.visit import Visit
from . import covariates, mortality, programme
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


def _reporting(visit: Visit) -> None:
    """With no rate given, the box shows 100 where that is all it means, and is otherwise empty."""
    value, has_rewards = visit.settings.reporting, bool(visit.settings.full_reporting)
    may_be_empty = has_rewards or visit.settings.correct == "mortality"

    def entered(number: float | None) -> None:
        if number is None or (number == 100 and not may_be_empty):
            visit.change(reporting=None, reporting_se=Settings.reporting_se)
        else:
            visit.change(reporting=round(number / 100, 8))

    whose, empty = (" of the other tags", "Estimated") if has_rewards else ("", "Not known")
    help = "The share of tags found that are reported, as from a seeding or reward study."
    shown = None if value is None and may_be_empty else round((value or 1) * 100, 6)
    widgets.number(
        f"Reporting rate{whose} (%)",
        shown,
        entered,
        0.1,
        100.0,
        1.0,
        format="%g",
        help=help,
        placeholder=empty,
    )
    if value or (visit.settings.reporting_se and not has_rewards):
        _percent("Reporting rate's standard error (%)", "reporting_se", 0.0, 100.0)


def _releases(visit: Visit) -> None:
    """Asked for here where the data lack them."""
    analysis = visit.analysis
    if has_releases(analysis) or (analysis.settings.by and analysis.settings.correct != "abundance"):
        return
    if not analysis.dataset.returns.has_single_tags_only:
        widgets.number("Fish released with two tags", *widgets.setting("tagged_double"), 1, 10**9, 1)
    if analysis.selection.whole.totals["single"] and (
        analysis.dataset.returns.has_single_tags_only or tag_relation(analysis) == "identical"
    ):
        widgets.number("Fish released with one tag", *widgets.setting("tagged_single"), 0, 10**9, 1)


def _needed_first(visit: Visit) -> None:
    """What the data lack, and without which there is no result."""
    if visit.dataset.returns.has_single_tags_only:
        programme.shedding(visit)
    with suppress(Refusal):  # the page says why there is no fit
        _releases(visit)


def _window(visit: Visit) -> None:
    analysis = visit.analysis
    _, ends = window.return_days(analysis)
    if not (analysis.has_times and len(ends) and ends.min() < ends.max()):
        return
    days = visit.settings.within or float(np.clip(YEAR, ends.min(), ends.max()))
    with suppress(Refusal):  # the page says what is missing
        days = visit.settings.within or window.window_days(analysis)
    timeline = Timeline.of(analysis)
    size, step = (
        timeline.unit_days,
        1.0 if analysis.selection.whole.time_kind == "points" else analysis.scale.step,
    )
    widgets.slider(
        f"Caught within ({timeline.unit})",
        days / size,
        lambda x: visit.change(within=max(round(x * size, 6), 0.01)),
        ends.min() / size,
        max(ends.max(), days) / size,
        step / size,
        format="%g",
    )


def _exploitation(visit: Visit) -> None:
    programme.keep_button(visit)
    _needed_first(visit)
    programme.per(visit)
    _window(visit)
    _missed_tags(visit)


def _mortality(visit: Visit) -> None:
    programme.keep_button(visit)
    _needed_first(visit)
    programme.per(visit, only_places=True)
    mortality.controls(visit)
    _missed_tags(visit)


def _missed_tags(visit: Visit) -> None:
    _reporting(visit)
    _with_error("Tagging mortality", "tagging_deaths", 0.0, 99.0, "The share of fish that tagging kills.")


def _abundance(visit: Visit) -> None:
    _needed_first(visit)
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
    "mortality": _mortality,
    "abundance": _abundance,
    "survival": _survival,
    "returns": _returns,
}
