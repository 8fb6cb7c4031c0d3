"""Whether a lone tag is overlooked: its return rate alone and with a companion, and the loss it hides."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import forests, plots
from ...charts.parts import rows
from ...classical import myhre
from ...common import Refusal, counted
from ...distributions import exact_interval
from ...results import Estimate
from ...table.periods import group_into_periods
from ...table.tally import OTHER, Tally, in_years
from ..blocks import Blocks, Chart, Field, PeriodPoints, Table, Text, guarded, show
from ..palette import ALONE, PAIRED
from ..text import wording
from ..timeline import Timeline

NO_SINGLES = (
    "Dependency needs fish released with one tag beside those with two, and the numbers released of each. "
    "These data lack them, so it cannot be estimated."
)

_RATIOS_DIFFER = (
    "The cohorts have different ratios of single to double releases, which biases a pooled estimate."
)


def dependencies(tally: Tally, level: float) -> dict[str | None, myhre.Dependency]:
    """Of each tag that was released alone, or else of the two as identical tags."""
    choices: list[list[str | None]] = [["a", "b"], [None]]
    for tags in choices:
        if by_tag := {tag: found for tag in tags if (found := myhre.dependency(tally, tag, level))}:
            return by_tag
    return {}


def _name(tally: Tally, tag: str | None) -> str:
    return tally.tag_name(tag) if tag else "tag"


def answer(analysis: Analysis) -> Blocks:
    """Over all groups: the tag that is overlooked most, and then what follows for the loss."""
    tally, level = analysis.selection.whole, analysis.settings.level
    by_tag = dependencies(tally, level)
    tag = max(by_tag, key=lambda tag: by_tag[tag].estimate.estimate or 0)
    share, name = by_tag[tag].estimate, _name(tally, tag)
    interval = wording.about_span(share, level)
    if (share.estimate or 0) > 0:
        verdict = (
            "more than chance explains" if by_tag[tag].test.is_significant else "which chance can explain"
        )
        how_often = wording.about_share(share.estimate or 0)
        yield Text(
            f"A lone {name} seems to be overlooked {how_often} of the time ({interval}), {verdict}.", "lead"
        )
    else:
        value = wording.about_share(share.estimate or 0)
        yield Text(
            f"A lone {name} shows no sign of being overlooked: its dependency is {value} ({interval}).",
            "lead",
        )
    more = [_RATIOS_DIFFER] if by_tag[tag].ratios_differ else []
    if tag and tag != analysis.settings.companion:  # the shares that were set are the other tag's
        analysis = analysis.with_settings(
            companion=tag, overlooked=None, illegible=0.0, illegible_counts=None
        )
    with suppress(Refusal):  # the tab of the correction says why
        more.insert(0, _consequence(analysis))
    yield Text(" ".join(more))


def _consequence(analysis: Analysis) -> str:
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


def rates_chart(analysis: Analysis) -> Chart:
    """Each tag's return rate alone and with a companion, added up to the end of each period."""
    tally, level, timeline = analysis.selection.whole, analysis.settings.level, Timeline.of(analysis)
    periods = group_into_periods(tally, analysis.settings, limits=analysis.scale, singles=True)
    ends = periods.last if tally.time_kind == "years" else periods.end
    points, behind = [], {}
    for tag in dependencies(tally, level):
        cohorts = myhre.released_both_ways(tally, tag)
        so_far = [myhre.return_counts(cohorts, tag, until) for until in periods.last]
        for words, counts in zip((ALONE, PAIRED), zip(*so_far, strict=True), strict=True):
            series = words.format(_name(tally, tag) if tag else "A tag")
            returned, released = np.array(counts).T
            low, high = np.array([exact_interval(back, out, level) for back, out in counts]).T
            behind[series] = PeriodPoints(cohorts, replace(periods, counts=periods.count(cohorts)))
            points += rows(
                series=series,
                period=periods.names,
                x=in_years(ends, timeline.offset) * timeline.per_year,
                y=returned / released,
                low=low,
                high=high,
                returns=np.diff(returned, prepend=0),
            )
    note = (
        f"Bands are {wording.percent(level)} intervals. A tag that is overlooked when alone comes back less "
        "often alone than with a companion."
    )
    if not analysis.has_times or len(periods) == 1:
        last = {row["series"]: row for row in points}.values()
        data = [row | {"name": row["series"], "x": row["y"]} for row in last]
        return Chart(
            "Return rates", forests.forest(data, "Return rate", share=True), note.replace("Bands", "Bars")
        )
    bare = [{key: value for key, value in row.items() if key not in ("low", "high")} for row in points]
    spec = plots.curves(points, bare, "Tags returned so far", x_title=timeline.title)
    return Chart("Return rates, alone and with a companion", spec, note, behind)


def table(analysis: Analysis) -> Blocks:
    selection, level = analysis.selection, analysis.settings.level
    by_group = [(tally, dependencies(tally, level)) for tally in selection.groups]
    by_subject = {
        tally.subject(tag) or "Either tag": found
        for tally, by_tag in by_group
        for tag, found in by_tag.items()
    }
    if not by_subject:
        raise Refusal(NO_SINGLES)

    def rate(returned: float, released: float) -> str:
        limits = exact_interval(returned, released, level)
        return wording.with_span(Estimate(None, None, "gross_loss", returned / released, None, *limits))

    fields = [Field("Tag"), Field("Return rate alone"), Field("Return rate with a companion")]
    fields += [
        Field(
            "Dependency", "share", "the extra chance that a tag is overlooked when it is alone on the fish."
        ),
        Field(f"{wording.percent(level)} interval"),
    ]
    cells = [
        [name, rate(*d.singles), rate(*d.doubles), d.estimate.estimate, wording.span(d.estimate)]
        for name, d in by_subject.items()
    ]
    note = "It assumes that fish with one tag and with two survive and are caught alike."
    if any((d.estimate.estimate or 0) < 0 for d in by_subject.values()):
        note += " A negative dependency is shown as computed, and means none."
    yield Table("Dependency", fields, cells, note)
    tests = [replace(d.test, name=name) for name, d in by_subject.items()]
    yield wording.tests_table(
        "Is a lone tag overlooked more often?", tests, "χ²", "One-sided, with continuity correction."
    )
    if any(d.ratios_differ for d in by_subject.values()):
        yield Text(_RATIOS_DIFFER, "warning")
    for tally, by_tag in by_group:
        for tag in [] if None in by_tag else "ab" if tally.tells_tags_apart else [None]:
            if tag not in by_tag:
                text = f"With no single releases of {tally.subject(tag)}, its dependency cannot be estimated."
                yield Text(text, "small")


def _estimated(analysis: Analysis) -> Estimate | None:
    by_tag = dependencies(analysis.selection.whole, analysis.settings.level)
    found = by_tag.get(analysis.settings.companion) or by_tag.get(None)
    return found.estimate if found else None


def overlooked(analysis: Analysis) -> float:
    """The companion tag's dependency: as set, or else as estimated."""
    if analysis.settings.overlooked is not None:
        return analysis.settings.overlooked
    estimated = _estimated(analysis)
    return max(estimated.estimate or 0.0, 0.0) if estimated else 0.0


def _corrected_tag(analysis: Analysis) -> str | None:
    """The tag whose loss is hidden when its companion is overlooked."""
    return OTHER[analysis.settings.companion] if analysis.selection.whole.tells_tags_apart else None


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


def correction(analysis: Analysis) -> Blocks:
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
        title = f"Gross loss of the {_name(selection.whole, tag)}"
        note = f"Bars are {wording.percent(settings.level)} intervals."
        yield Chart("What the dependency does to the loss", forests.forest(steps, title, share=True), note)
    companion = selection.whole.tag_name(settings.companion) if tag else "one tag"
    source = ""
    if counts := settings.illegible_counts:
        source = f" ({counts[0]:,.0f} of {counted(counts[1], 'tag')})"
    note = (
        f"Divided by 1 − {missed + illegible:.2f}: a fish left with only {companion} is overlooked "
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
        plots.curves(lines, [], "Tags still on", x_title=timeline.title),
        note,
    )
