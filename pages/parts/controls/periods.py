"""The one control of the periods: an equal width, or typed breaks."""

from dataclasses import replace

from core.common import Refusal, plain
from core.settings import BREAKS
from core.sources.samples import SAMPLES, papers_grouping
from core.table.periods import edges, fewest_returns, group_into_periods
from core.table.tally import Tally, doubles
from core.views.timeline import Timeline

from .. import widgets
from ..state.visit import Visit

_MODES = {"width": "Equal width", "breaks": "Typed breaks"}


def periods(visit: Visit, caption: str | None = None) -> None:
    settings, whole = visit.settings, visit.analysis.with_settings(by=()).selection.whole
    if whole.time_kind == "none":
        return
    mode = "breaks" if settings.breaks else "width"
    widgets.switch("Periods", mode, lambda chosen: _change_mode(visit, whole, chosen), _MODES, help=caption)
    if settings.breaks:
        text, example = ", ".join(map(plain, settings.breaks)), "0, 20, 40"
        widgets.typed(
            "Breaks (days)",
            text,
            lambda typed: visit.change(breaks=BREAKS.parse(typed)),
            BREAKS.expected,
            placeholder=example,
        )
    else:
        _width(visit, whole)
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


def _width(visit: Visit, whole: Tally) -> None:
    settings, scale = visit.settings, visit.analysis.scale
    timeline = Timeline.of(visit.analysis.with_settings(by=()))
    unit, size = timeline.unit, timeline.unit_days
    step, width = scale.step / size, (settings.width or scale.width) / size
    widgets.slider(
        f"Period width ({unit})",
        width,
        lambda x: visit.change(width=x * size),
        step,
        scale.widest / size,
        step,
        format="%g",
    )
    first, last = settings.window or (scale.low, scale.high)
    widgets.slider(
        f"Time window ({unit})",
        (first / size, last / size),
        lambda x: visit.change(window=(x[0] * size, x[1] * size)),
        scale.low / size,
        scale.high / size,
        step,
        format="%g",
    )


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
