"""Myhre's correction of a loss for the tags that are overlooked or illegible, and the bias without it."""

import math
from contextlib import suppress

import numpy as np

from ...analysis import Analysis
from ...charts import forests, plots
from ...charts.parts import rows
from ...classical import myhre
from ...common import Refusal, counted
from ...results import Estimate
from ...table.tally import OTHER
from ..blocks import Blocks, Chart, Text, guarded, show
from ..text import wording
from ..timeline import Timeline


def consequence(analysis: Analysis) -> str:
    (_, observed), *steps = _steps(analysis)
    tag = _corrected_tag(analysis)
    whose = f"the {analysis.selection.whole.tag_name(tag)}'s loss" if tag else "the loss"
    if observed.estimate is None:
        return ""
    values = [wording.with_span(estimate) for _, estimate in steps]
    before, missed = show(observed.estimate, "share"), overlooked(analysis)
    if analysis.settings.overlooked is not None:
        text = (
            f"A dependency of {missed:.0%}, as set, takes {whose} at recapture from {before} to {values[0]}."
        )
    elif missed:
        text = f"That takes {whose} at recapture from {before} to {values[0]}."
    else:
        text = f"So {whose} at recapture stays at {wording.with_span(observed)}."
    return f"{text} With the illegible tags too, it is {values[1]}." if values[1:] else text


def most_overlooked(analysis: Analysis) -> str | None:
    by_tag = analysis.dependencies()
    return max(by_tag, key=lambda tag: by_tag[tag].estimate.estimate or 0, default=None)


def companion(analysis: Analysis) -> str:
    """The tag that gets overlooked: as chosen, or else as the data show."""
    chosen = analysis.settings.companion
    return (most_overlooked(analysis) or "b") if chosen == "auto" else chosen


def _estimated(analysis: Analysis) -> Estimate | None:
    by_tag = analysis.dependencies()
    found = by_tag.get(companion(analysis)) or by_tag.get(None)
    return found.estimate if found else None


def overlooked(analysis: Analysis) -> float:
    """The companion tag's dependency: as set, or else as estimated."""
    if analysis.settings.overlooked is not None:
        return analysis.settings.overlooked
    estimated = _estimated(analysis)
    return max(estimated.estimate or 0.0, 0.0) if estimated else 0.0


def _corrected_tag(analysis: Analysis) -> str | None:
    """The tag whose loss is hidden when its companion is overlooked."""
    return OTHER[companion(analysis)] if analysis.selection.whole.tells_tags_apart else None


def _corrected(analysis: Analysis, loss: Estimate, *, with_illegible: bool = True) -> Estimate:
    settings = analysis.settings
    estimated = _estimated(analysis) if settings.overlooked is None else None
    illegible, illegible_se = myhre.illegible_share(settings) if with_illegible else (0.0, 0.0)
    se = math.hypot((estimated.se or 0) if estimated else 0, illegible_se)
    return myhre.corrected(loss, overlooked(analysis), illegible, se=se, level=settings.level)


def _gross_losses(analysis: Analysis) -> list[Estimate]:
    tag = _corrected_tag(analysis)
    return [e for e in analysis.with_settings(tags="auto").gross().estimates if e.tag == tag]


def _steps(analysis: Analysis) -> list[tuple[str, Estimate]]:
    """The gross loss of all groups together: as observed, and after each correction."""
    (loss,) = _gross_losses(analysis.with_settings(by=()))
    steps = [("As observed", loss), ("With the dependency", _corrected(analysis, loss, with_illegible=False))]
    if myhre.illegible_share(analysis.settings)[0]:
        steps.append(("With illegible tags too", _corrected(analysis, loss)))
    return steps


def section(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    tag, missed, (illegible, _) = (
        _corrected_tag(analysis),
        overlooked(analysis),
        myhre.illegible_share(settings),
    )
    losses = _gross_losses(analysis)
    with suppress(Refusal):  # gross loss can be corrected without a regression
        losses += [
            e for e in analysis.regressions().estimates if (e.tag, e.parameter) == (tag, "immediate_loss")
        ]
    estimates: list[tuple[str, Estimate]] = []
    for estimate in losses:
        estimates += [("As observed", estimate), ("Corrected", _corrected(analysis, estimate))]
    steps = [
        row
        for name, e in _steps(analysis)
        if e.estimate is not None
        for row in rows(name=name, series=name, x=e.estimate, low=e.low, high=e.high)
    ]
    if steps:
        title = f"Gross loss of the {selection.whole.tag_name(tag) if tag else 'tags'}"
        note = f"Bars are {wording.percent(settings.level)} intervals."
        yield Chart("What the dependency does to the loss", forests.forest(steps, title, share=True), note)
    left = selection.whole.tag_name(companion(analysis)) if tag else "one tag"
    source = ""
    if counts := settings.illegible_counts:
        source = f" ({counts[0]:,.0f} of {counted(counts[1], 'tag')})"
    note = (
        f"Divided by 1 − {missed + illegible:.2f}: a fish left with only {left} is overlooked "
        f"{show(missed, 'share')} of the time, and illegible {show(illegible, 'share')}{source}. The "
        "intervals allow for the error of a share that comes from counts, and take one that you set as exact."
    )
    yield wording.estimates_table("Corrected loss", estimates, selection, settings.level, note)
    if any((e.estimate or 0) > 1 for _, e in estimates):
        yield Text("A corrected loss is over 100%, which cannot be true. Lower the two shares.", "warning")
    if tag:
        yield from guarded(lambda: _bias(analysis, tag, missed))


def _bias(analysis: Analysis, tag: str, missed: float) -> Blocks:
    result = analysis.with_settings(by=()).regressions()
    annual, immediate = (result.get(name, tag=tag).estimate for name in ("annual_loss", "immediate_loss"))
    name = analysis.selection.whole.tag_name(tag)
    if annual is None or immediate is None:
        raise Refusal(f"The chart of the bias needs a regression for {name}, and these periods give none.")
    annual, immediate = min(max(annual, 0.0), 0.9999), max(immediate, 0.0)
    years = np.linspace(0, result.regressions[0].periods.years.max(), 30)
    lines, timeline = [], Timeline.of(analysis)
    for series, share in (("True retention", 0.0), (f"Apparent, at {missed:.0%}", missed)):
        lines += rows(
            series=series,
            x=years * timeline.per_year,
            y=myhre.apparent_retention(years, annual, immediate, share),
        )
    note = (
        f"Takes the estimate for {name} as true, and any negative loss as 0. When the other tag is "
        "overlooked, fish that lost this one go unreported, so it seems to hold better than it does."
    )
    if annual == 0:
        note += " With no shedding, there is no bias."
    yield Chart(
        "The bias from ignoring dependency",
        plots.curves(lines, [], "Tag retention", x_title=timeline.title),
        note,
    )
