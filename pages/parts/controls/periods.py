"""The one control of the periods: an equal width, or typed breaks."""

from contextlib import nullcontext, suppress
from dataclasses import replace

import streamlit as st

from core.analysis import Analysis
from core.common import Refusal, plain
from core.retention import covered_day, headline_day
from core.settings import BREAKS
from core.sources.samples import SAMPLES, papers_grouping
from core.table.periods import edges, fewest_returns, group_into_periods
from core.table.tally import Tally, doubles
from core.views.timeline import Timeline

from .. import widgets
from ..state.visit import Visit

_MODES = {"width": "Equal width", "breaks": "Typed breaks"}


def periods(visit: Visit, caption: str | None = None, *, folded: bool = False) -> None:
    """With `folded`, all but the width or the breaks is in a panel that opens."""
    settings, whole = visit.settings, visit.analysis.with_settings(by=()).selection.whole
    if whole.time_kind == "none":
        return
    if folded:
        _grouping(visit, caption)
    with st.expander("More on periods") if folded else nullcontext():
        mode = "breaks" if settings.breaks else "width"
        widgets.switch(
            "Periods", mode, lambda chosen: _change_mode(visit, whole, chosen), _MODES, help=caption
        )
        if not folded:
            _grouping(visit)
        if not settings.breaks:
            _window(visit)
        most = min(max(int(doubles(whole.by_time.counts).sum()) // 3, 10), 200)
        fewest, store = fewest_returns(settings, visit.analysis.scale), widgets.store_of("fewest")
        help = "A period with fewer double-tagged returns merges with its neighbour."
        widgets.slider("Fewest returns in a period", fewest, store, 0, most, 1, help=help)
        if whole.time_kind != "ranges":
            help = "Otherwise a period stands at the mean time of its returns."
            widgets.toggle("Use midpoints", *widgets.setting("midpoint"), help=help)
        restored = papers_grouping(visit.key, settings)
        label = "Restore the paper's periods" if visit.key in SAMPLES else "Restore the default periods"
        widgets.button(
            label, lambda: visit.adopt(restored), disabled=restored == settings, icon=":material/undo:"
        )


def _grouping(visit: Visit, help: str | None = None) -> None:
    """The breaks, or else the width."""
    settings, scale = visit.settings, visit.analysis.scale
    if settings.breaks:
        widgets.typed(
            "Breaks (days)",
            ", ".join(map(plain, settings.breaks)),
            lambda typed: visit.change(breaks=BREAKS.parse(typed)),
            BREAKS.expected,
            placeholder="0, 20, 40",
            help=help,
        )
        return
    timeline = Timeline.of(visit.analysis.with_settings(by=()))
    size = timeline.unit_days
    widgets.slider(
        f"Period width ({timeline.unit})",
        (settings.width or scale.width) / size,
        lambda x: visit.change(width=x * size),
        scale.step / size,
        scale.widest / size,
        scale.step / size,
        format="%g",
        help=help,
    )


def _window(visit: Visit) -> None:
    scale, timeline = visit.analysis.scale, Timeline.of(visit.analysis.with_settings(by=()))
    (first, last), size = visit.settings.window or (scale.low, scale.high), timeline.unit_days
    # A paper's window can run past its last return, and the slider must keep its ends as it moves.
    of_paper = papers_grouping(visit.key, visit.settings).window or (scale.low, scale.high)
    widgets.slider(
        f"Time window ({timeline.unit})",
        (first / size, last / size),
        lambda x: visit.change(window=(x[0] * size, x[1] * size)),
        min(scale.low, of_paper[0]) / size,
        max(scale.high, of_paper[1]) / size,
        scale.step / size,
        format="%g",
    )


def headline_time(analysis: Analysis) -> None:
    """The day that the likelihood's `analysis` gives the loss for."""
    with suppress(Refusal):  # the page says why there is no fit
        if analysis.has_times:
            day, store = headline_day(analysis) or None, widgets.store_of("loss_by")
            help = f"The data cover {covered_day(analysis):,.0f} days. Empty the box for the usual day."
            widgets.number("Give the loss by day", day, store, 0.01, 73_000.0, 30.0, format="%g", help=help)


def _change_mode(visit: Visit, whole: Tally, mode: str) -> None:
    """Typed breaks start from the periods in view, and leave the width as it was for the way back."""
    scale, settings = visit.analysis.scale, replace(visit.settings, breaks=None)
    if mode == "breaks":
        try:
            breaks = edges(group_into_periods(whole, settings, limits=scale))
        except Refusal:
            breaks = ()
        settings = replace(settings, breaks=breaks if len(breaks) > 1 else (0.0, scale.high + scale.step))
    visit.adopt(settings)
