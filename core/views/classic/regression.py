"""What the three method pages share: the opening result, the periods, and the period-width chart."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...common import Refusal
from ...likelihood.result import LikelihoodResult
from ...results import Estimate
from ...table.periods import NO_TIME, group_into_periods
from ..blocks import Blocks, Chart, Field, Table, Text
from ..fit import checklist
from ..palette import ALL_RETURNS
from ..text import losses, wording
from ..timeline import Timeline
from .lines import retention_chart

METHODS = {"chapman": "Chapman", "bayliff": "Bayliff–Mobrand", "myhre": "Myhre", "gross": "Gross loss"}
COUNT_TITLES = {
    "both": "Both tags",
    "one": "One tag",
    "only_a": "Only the first",
    "only_b": "Only the second",
    "single": "Single-tagged",
    "unrecorded": "No tag count",
}


def likelihood(analysis: Analysis) -> LikelihoodResult | None:
    """The likelihood's result to set beside a regression; None if the data give none."""
    try:
        return analysis.as_likelihood().likelihood()
    except Refusal:
        return None


def opening(analysis: Analysis, why: str = "", *, has_lines: bool = True) -> Blocks:
    """The head of a method page whose question the data cannot answer: the gross loss, and then `why`.

    The paper's regressions follow, unless there are no times or `has_lines` is False.
    """
    with suppress(Refusal):  # what follows says why
        yield _gross_lead(analysis)
    yield from map(Text, filter(None, [why, "" if analysis.has_times else NO_TIME]))
    yield from checklist.pooling_offer(analysis)
    if analysis.has_times and has_lines:
        yield from lines_and_numbers(analysis)
    elif analysis.selection.whole.totals["both"]:
        yield from _gross_numbers(analysis)


def lines_and_numbers(analysis: Analysis, *, with_chart: bool = True, said: Collection[str] = ()) -> Blocks:
    """The paper's regressions: their chart, their estimates beside the likelihood's, and the cautions.

    `said` has the notes, and the names of the checks, that the page has given already.
    """
    selection, level, beside = analysis.selection, analysis.settings.level, likelihood(analysis)
    failed = [c for c in (beside.checks if beside else []) if c.passed is False and c.name not in said]
    try:
        result = analysis.regressions()
    except Refusal as why:
        yield Text(str(why), "refusal", "fit" if beside else None)
        if beside:
            yield Text("The likelihood needs no periods. It gives:")
            yield wording.headline(beside, selection, level)
            yield from checklist.cautions(failed)
            yield from wording.warnings([note for note in beside.notes if note not in said])
        return
    if with_chart:
        yield retention_chart(analysis)
    yield Text("By the paper's method", "heading")
    yield replace(_losses(analysis, beside), kind="plain")
    yield wording.headline(result, selection, level, beside)
    source = "The likelihood uses every return whatever the periods, and is the estimate to quote."
    yield wording.basis(result, selection, source if beside else "")
    yield from wording.warnings([note for note in result.notes if note not in said], ())
    yield from checklist.cautions(failed)
    yield from wording.warnings([])


def _gross_lead(analysis: Analysis) -> Text:
    shares = [
        losses.Loss(wording.subject(analysis.selection, e.group, e.tag), e)
        for e in analysis.gross().estimates
    ]
    text = losses.sentence(shares, "were missing at recapture", analysis.settings.level)
    return Text(text, "lead", quotes=analysis.gross().estimates)


def _losses(analysis: Analysis, beside: LikelihoodResult | None) -> Text:
    """Where a line gives an impossible value, the likelihood speaks for it."""
    result, sentences = analysis.regressions(), {}
    for key in dict.fromkeys((estimate.group, estimate.tag) for estimate in result.estimates):
        if beside and wording.is_impossible(result, *key):
            sentences[key] = (
                f"{wording.sentence(beside, *key)}, by the likelihood: the line gives a negative loss"
            )
    return wording.lead(result, analysis.selection, sentences)


def gross(analysis: Analysis) -> Blocks:
    yield _gross_lead(analysis)
    yield from _gross_numbers(analysis)


def _gross_numbers(analysis: Analysis) -> Blocks:
    result, selection, level = analysis.gross(), analysis.selection, analysis.settings.level
    yield from wording.forests(
        [("Exact binomial", e) for e in result.estimates], selection, level, ["gross_loss"]
    )
    yield wording.headline(result, selection, level)
    yield from wording.warnings(result.notes)


def with_likelihood(analysis: Analysis, estimates: list[tuple[str, Estimate]]) -> list[tuple[str, Estimate]]:
    """Followed by the likelihood's, with each subject's estimates of one quantity together."""
    beside = likelihood(analysis)
    everything = estimates + [("Likelihood", e) for e in (beside.estimates if beside else [])]
    order = {
        key: i for i, key in enumerate(dict.fromkeys((e.group, e.tag, e.parameter) for _, e in everything))
    }
    return sorted(everything, key=lambda pair: order[pair[1].group, pair[1].tag, pair[1].parameter])


def side_by_side(analysis: Analysis) -> Blocks:
    regressions = [("Regression", e) for e in analysis.regressions().estimates if e.parameter != "dependency"]
    estimates, selection, level = (
        with_likelihood(analysis, regressions),
        analysis.selection,
        analysis.settings.level,
    )
    yield from wording.forests(estimates, selection, level, ["immediate_loss", "shedding_rate"])
    yield wording.estimates_table("Estimates", estimates, selection, level)


def period_width(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    if selection.whole.time_kind == "none":
        raise Refusal(NO_TIME)
    timeline = Timeline.of(analysis)
    unit, size = timeline.unit, timeline.unit_days
    sweep = analysis.sweep()
    if not sweep:
        raise Refusal("No period width gives an estimate in this window. Widen it, or merge fewer periods.")
    subjects = list(dict.fromkeys((e.group, e.tag) for _, e in sweep))[: len(COLOURS)]
    names = {key: wording.subject(selection, *key) or ALL_RETURNS for key in subjects}
    rates = [
        row
        for w, e in sweep
        if (e.group, e.tag) in names
        for row in rows(series=names[e.group, e.tag], x=w / size, y=e.estimate)
    ]
    beside, references = likelihood(analysis), []
    for (name, tag), series in names.items():
        if beside and (rate := beside.get("shedding_rate", group=name, tag=tag).estimate) is not None:
            references += rows(series=series, y=rate)
    current = None if settings.breaks else (settings.width or analysis.scale.width) / size
    note = "An estimate that swings with the width owes more to the grouping than to the fish."
    if references:
        note += " The dashed level line is the likelihood estimate, which has no periods."
    yield Chart(
        "The shedding rate as the period width changes", plots.sweep(rates, references, unit, current), note
    )


def periods_table(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    whole = selection.whole
    kinds = [name for name in COUNT_TITLES if whole.totals[name] or name in ("both", "one")]
    titles = COUNT_TITLES | {f"only_{tag}": f"Only {whole.tag_name(tag)}" for tag in "ab"}
    try:
        known = {fit.group: fit.periods for fit in analysis.regressions().regressions}
    except Refusal:
        known = {}
    table = []
    for tally in selection.groups:
        try:
            periods = known.get(tally.name) or group_into_periods(tally, settings, limits=analysis.scale)
        except Refusal:
            if len(selection.groups) == 1:
                raise
            continue
        years = [None] * len(periods) if whole.time_kind == "none" else periods.years
        columns = zip(periods.names, years, *(periods.counts[name] for name in kinds), strict=True)
        table += [[tally.name, *row] for row in columns]
    fields = [Field("Group"), Field("Period"), Field("Time (years)", "number")]
    fields += [Field(titles[name], "count") for name in kinds]
    yield Table("Returns by period", fields, table).keeping("Group", bool(settings.by))


# The tabs that the method pages start with.
SECTIONS = {"Estimates": side_by_side, "Period width": period_width, "Periods": periods_table}
