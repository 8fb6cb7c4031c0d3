"""Whether a lone tag is overlooked: its return rate alone and with a companion, and the loss it hides."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import forests, plots
from ...charts.parts import rows
from ...classical import myhre
from ...common import Refusal
from ...distributions import exact_interval
from ...results import Estimate, p_text
from ...table.periods import group_into_periods, inside_periods
from ...table.pooling import parting_labels
from ...table.tally import Tally, in_years
from ..blocks import Blocks, Chart, Field, PeriodPoints, Table, Text
from ..palette import ALONE, PAIRED
from ..text import wording
from ..timeline import Timeline
from .correction import companion, consequence, most_overlooked

_NO_SINGLES = (
    "Dependency needs fish released with one tag beside those with two, and the numbers released of each. "
    "These data lack them, so it cannot be estimated."
)

_RATIOS_DIFFER = (
    "The cohorts have different ratios of single to double releases, which biases a pooled estimate."
)
_FAR_BELOW_ZERO = -1.0  # a dependency with a lower limit under this is no number to quote


def _name(tally: Tally, tag: str | None) -> str:
    return tally.tag_name(tag) if tag else "tag"


def why_none(analysis: Analysis) -> str:
    whole = analysis.selection.whole
    if myhre.dependencies(whole, analysis.settings.level):
        return (
            "Too few returns fall inside the periods to estimate dependency. Widen the window or the breaks."
        )
    if parting_labels(whole):
        return "Dependency needs fish with one tag and with two in the same cohort."
    return _NO_SINGLES


def _inside(analysis: Analysis, tally: Tally) -> Tally:
    return inside_periods(tally, analysis.settings, analysis.scale)


def _verdict(found: myhre.Dependency) -> str:
    """The interval and Myhre's one-sided test can part, so a firm verdict needs both."""
    is_above_zero, p = (found.estimate.low or 0) > 0, p_text(found.test.p)
    if is_above_zero == found.test.is_significant:
        return wording.beyond_chance(is_above_zero)
    interval = "leaves out" if is_above_zero else "holds"
    return f"which is borderline: the interval {interval} 0, but Myhre's one-sided test gives {p}"


def answer(analysis: Analysis) -> Blocks:
    """Over all groups: the tag that is overlooked most, and then what follows for the loss."""
    tally, tag = analysis.selection.whole, most_overlooked(analysis)
    found = analysis.dependencies()[tag]
    share, name = found.estimate, _name(tally, tag)
    left_out = group_into_periods(tally, analysis.settings, limits=analysis.scale).notes[:1]
    if found.test.sparse and (share.low or 0) < _FAR_BELOW_ZERO:
        alone, paired = (f"{back:,.0f} of {out:,.0f}" for back, out in (found.singles, found.doubles))
        lead = f"Too few came back to say whether a lone {name} is overlooked: {alone} alone, and {paired}"
        yield Text(f"{lead} with a companion.", "lead", quotes=[share])
        yield from map(Text, left_out)
        return
    value, interval = (
        wording.about_share(share.estimate or 0),
        wording.about_span(share, analysis.settings.level),
    )
    if (share.estimate or 0) > 0:
        lead = f"A lone {name} seems to be overlooked {value} of the time ({interval}), {_verdict(found)}."
    else:
        lead = f"A lone {name} shows no sign of being overlooked: its dependency is {value} ({interval})."
    yield Text(lead, "lead", quotes=[share])
    more = [*left_out, *[_RATIOS_DIFFER] * found.ratios_differ]
    if tag and tag != companion(analysis):  # the shares that were set are the other tag's
        analysis = analysis.with_settings(
            companion=tag, overlooked=None, illegible=0.0, illegible_counts=None
        )
    with suppress(Refusal):  # the tab of the correction says why
        more.insert(0, consequence(analysis))
    if any(more):
        yield Text(" ".join(more))


def rates_chart(analysis: Analysis) -> Chart:
    """Each tag's return rate alone and with a companion, added up to the end of each period."""
    tally, level, timeline = analysis.selection.whole, analysis.settings.level, Timeline.of(analysis)
    periods = group_into_periods(tally, analysis.settings, limits=analysis.scale, singles=True)
    ends = periods.last if tally.time_kind == "years" else periods.end
    points, behind = [], {}
    for tag in analysis.dependencies():
        cohorts = myhre.released_both_ways(_inside(analysis, tally), tag)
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
    note = f"Bands are {wording.percent(level)} intervals. An overlooked tag comes back less often alone."
    if not analysis.has_times or len(periods) == 1:
        last = {row["series"]: row for row in points}.values()
        data = [row | {"name": row["series"], "x": row["y"]} for row in last]
        return Chart(
            "Return rates", forests.forest(data, "Return rate", share=True), note.replace("Bands", "Bars")
        )
    spec = plots.curves(points, points, "Tags returned so far", x_title=timeline.title, error_bars=False)
    return Chart("Return rates, alone and with a companion", spec, note, behind)


def table(analysis: Analysis) -> Blocks:
    selection, level = analysis.selection, analysis.settings.level
    by_group = [(tally, myhre.dependencies(_inside(analysis, tally), level)) for tally in selection.groups]
    by_subject = {
        tally.subject(tag) or "Either tag": found
        for tally, by_tag in by_group
        for tag, found in by_tag.items()
    }
    if not by_subject:
        raise Refusal(why_none(analysis))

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
        [name, rate(*d.singles), rate(*d.doubles), d.estimate.estimate, wording.interval_cell(d.estimate)]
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
        tags: list[str | None] = ["a", "b"] if tally.tells_tags_apart and None not in by_tag else [None]
        for tag in tags:
            if tag not in by_tag:
                text = f"With no single releases of {tally.subject(tag)}, its dependency cannot be estimated."
                yield Text(text, "small")
