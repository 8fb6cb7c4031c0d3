"""Estimates as sentences, cards, tables and forest plots, worded the same on every page."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

from ...analysis import Analysis
from ...charts.forests import forest
from ...charts.parts import rows
from ...common import ROUNDING, YEAR, capitalised, counted, plain
from ...likelihood.model.curves import CURVES
from ...likelihood.result import LikelihoodResult
from ...results import BLIND_SPOT, PARAMETERS, Estimate, Result, Significance, p_text
from ...table.selection import Selection
from ...table.tally import doubles, last_covered
from ..blocks import Block, Blocks, Card, Cards, Chart, Field, Figure, Form, IntervalCell, Table, Text, show

Labelled = Sequence[tuple[str, Estimate]]
P_HELP = "p is the chance of a difference at least this large if there were really none."
SPARSE = "An expected count is under 5, so p is rough."
_MOST_SENTENCES = 4  # with more groups and tags, the lead gives only their range
_MOST_WARNINGS = 5  # more go in a table
_WIDEST = 0.6  # a wider interval for a share says nothing
_NEARLY_A_YEAR = 0.9 * YEAR  # unless the data cover this day, the annual loss is an extrapolation
AVERAGE_TITLE = "Average of the curves"


def percent(level: float) -> str:
    return f"{plain(round(level * 100, 6))}%"


def lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def form(parameter: str) -> Form:
    if parameter == "abundance":
        return "count"
    return "share" if parameter in PARAMETERS and PARAMETERS[parameter].share else "number"


def span(estimate: Estimate) -> str:
    """Its interval in words, such as "0.106 to 0.211", or "none"."""
    shape = form(estimate.parameter)
    if estimate.low is None and estimate.high is None:
        return "none"
    if _says_nothing(estimate):
        return "too few periods to say"
    low = "no lower limit" if estimate.low is None else show(estimate.low, shape)
    return f"{low} to {'no upper limit' if estimate.high is None else show(estimate.high, shape)}"


def interval_cell(estimate: Estimate) -> IntervalCell:
    """For a table's column whose title ends like "95% interval"."""
    shape = form(estimate.parameter)
    return IntervalCell(span(estimate), Figure(estimate.low, shape), Figure(estimate.high, shape))


def about_span(share: Estimate, level: float | None = None) -> str:
    """A share's interval, such as "95% interval 15% to 23%". With no `level`, the limits alone."""
    if share.low is None or share.high is None:
        return "no interval"
    limits = f"{about_share(share.low)} to {about_share(share.high)}"
    return f"{percent(level)} interval {limits}" if level else limits


def _says_nothing(estimate: Estimate) -> bool:
    """A line through few periods gives limits so far apart that they only puzzle."""
    if (
        estimate.low is None
        or estimate.high is None
        or estimate.low >= 0
        or estimate.parameter == "dependency"
    ):
        return False
    share = estimate.as_share("annual_loss") if estimate.parameter == "shedding_rate" else estimate
    return (share.high or 0) - (share.low or 0) > _WIDEST


def with_span(estimate: Estimate) -> str:
    value = show(estimate.estimate, form(estimate.parameter))
    return value if span(estimate) == "none" else f"{value} ({span(estimate)})"


def p_words(analysis: Analysis, test: Significance) -> str:
    """A likelihood-ratio test's p. Tests are not averaged, so with the average it says whose p it is."""
    return p_text(test.p) + (", with the best curve" if analysis.is_averaged else "")


def curve_name(analysis: Analysis) -> str:
    return AVERAGE_TITLE if analysis.is_averaged else CURVES[analysis.curve].title


def of_best(analysis: Analysis) -> str:
    """The end of a title, for what is not averaged."""
    return f" of the best curve: {CURVES[analysis.curve].title}" if analysis.is_averaged else ""


def label_name(label: str) -> str:
    return {"tag_a": "first tag", "tag_b": "second tag"}.get(label, label.replace("_", " ").strip() or label)


def title_of(label: str) -> str:
    return capitalised(label_name(label))


def is_impossible(result: Result, group: str | None, tag: str | None) -> bool:
    values = (result.get(name, group=group, tag=tag).estimate for name in ("immediate_loss", "annual_loss"))
    return any((value or 0) < -ROUNDING for value in values)


def subject(selection: Selection, group: str | None, tag: str | None) -> str:
    """Whose estimate it is: a group, a tag, both, or nothing when there is only one."""
    tally = next((tally for tally in selection.groups if tally.name == group), selection.whole)
    return tally.subject(tag)


def about_share(value: float) -> str:
    """In whole per cent, but with a decimal where that would be one digit, or would round up to 100%."""
    if abs(value) < 0.095 or 0.995 < value < 1:
        return show(value, "share")
    return f"{value:.0%}".replace("-", "−")


def told_apart(share: Estimate, other: float | None = None) -> tuple[str, str, str]:
    """A share, its limits and another share, with enough digits to tell them apart.

    >>> told_apart(Estimate(None, None, "catch_rate", 0.182, None, 0.179, 0.184), 0.176)
    ('18.2%', '17.9% to 18.4%', '17.6%')
    """
    values = [share.estimate, share.low, share.high, other]
    known = {round(value, 6) for value in values if value is not None}
    write = about_share if len(set(map(about_share, known))) == len(known) else partial(show, form="share")
    now, low, high, beside = ("no limit" if value is None else write(value) for value in values)
    return now, f"{low} to {high}", beside


def sentence(result: Result, group: str | None, tag: str | None) -> str:
    """One group's and tag's loss as a clause, such as "about 6.0% of tags are lost at once, and …"."""
    immediate, annual, gross = (
        result.get(name, group=group, tag=tag).estimate
        for name in ("immediate_loss", "annual_loss", "gross_loss")
    )
    if gross is not None:
        return f"about {about_share(gross)} of tags were missing at recapture"
    if is_impossible(result, group, tag):
        return "the line gives a negative loss, which cannot be true"
    once = (
        "no tags appear to be lost at once"
        if immediate == 0
        else f"about {about_share(immediate or 0)} of tags are lost at once"
    )
    if annual is None:
        return "these data give no estimate" if immediate is None else once
    if immediate is None:
        return f"about {about_share(annual)} of tags are lost each year"
    if not annual:
        return f"{once}, and none later"
    return f"{once}, and {about_share(annual)}{' of the rest' if immediate else ' are lost'} each year"


def lead(
    result: Result, selection: Selection, sentences: dict[tuple[str | None, str | None], str] | None = None
) -> Text:
    """The result in a sentence for each group and tag. `sentences` replaces the usual clause for some."""
    subjects = dict.fromkeys((e.group, e.tag) for e in result.estimates if e.parameter != "dependency")
    if len(subjects) > _MOST_SENTENCES:
        return Text(_range_of_losses(result, selection), "lead")
    parts = []
    for key in subjects:
        text, whose = (sentences or {}).get(key) or sentence(result, *key), subject(selection, *key)
        whose = "" if whose == "tag" else whose  # a trial's one tag needs no naming
        parts.append(f"For {whose}, {text}." if whose else f"{capitalised(text)}.")
    return Text(" ".join(parts), "lead")


def _range_of_losses(result: Result, selection: Selection) -> str:
    present = {e.parameter for e in result.estimates}
    name = next((name for name in ("annual_loss", "gross_loss") if name in present), "immediate_loss")
    known = [e for e in result.estimates if e.parameter == name and e.estimate is not None]
    if not known:
        return "These data give no estimate."
    known.sort(key=lambda e: e.estimate or 0)
    low, high = (
        f"{about_share(e.estimate or 0)} ({subject(selection, e.group, e.tag)})"
        for e in (known[0], known[-1])
    )
    return f"{PARAMETERS[name].name} runs from {low} to {high}."


def card(estimate: Estimate, level: float, extra: str = "") -> Card:
    term = PARAMETERS[estimate.parameter]
    detail = "No interval" if span(estimate) == "none" else f"{percent(level)} interval: {span(estimate)}"
    return Card(term.title, show(estimate.estimate, form(estimate.parameter)), detail + extra, term.help)


def headline(result: Result, selection: Selection, level: float, other: Result | None = None) -> Block:
    """Cards for one set of estimates, and a table for more. `other` is the likelihood, to go beside."""

    def twin(e: Estimate) -> Estimate | None:
        return other.get(e.parameter, group=e.group, tag=e.tag) if other else None

    def beside(e: Estimate | None) -> str:
        return f"\nLikelihood: {show(e.estimate, form(e.parameter))} ({span(e)})" if e else ""

    def cells(e: Estimate | None) -> list[Any]:
        return [Figure(e.estimate, form(e.parameter)), interval_cell(e)] if e else []

    shown = [e for e in result.estimates if other is None or e.parameter != "dependency"]
    if len({(e.group, e.tag) for e in shown}) == 1:
        return Cards([card(e, level, beside(twin(e))) for e in shown])
    fields = [Field("For"), Field("Quantity"), Field("Estimate", ""), Field(f"{percent(level)} interval")]
    if other:
        fields += [Field("Likelihood", ""), Field(f"Likelihood's {percent(level)} interval")]
    table = [
        [subject(selection, e.group, e.tag), PARAMETERS[e.parameter].title, *cells(e), *cells(twin(e))]
        for e in shown
    ]
    return Table("", fields, table, glossary(shown))


def glossary(estimates: Iterable[Estimate]) -> str:
    terms = dict.fromkeys(PARAMETERS[estimate.parameter] for estimate in estimates)
    return " ".join(f"{term.name}: {lowered(term.help)}" for term in terms)


def estimates_table(
    title: str, estimates: Labelled, selection: Selection, level: float, help: str = ""
) -> Table:
    """With each estimate's source, such as a method."""
    fields = [
        Field("For"),
        Field("Quantity"),
        Field("From"),
        Field("Estimate", ""),
        Field("Standard error", "", "the typical distance of an estimate from the truth."),
        Field(f"Lower {percent(level)}", "", "with the upper, the range of true values that the data allow."),
        Field(f"Upper {percent(level)}", ""),
    ]

    def whose(e: Estimate) -> str:
        """A loss ratio is of no group of the selection, and names its covariate as "column=value"."""
        if e.parameter == "loss_ratio":
            return (e.group or "").replace("=", ": ", 1)
        return subject(selection, e.group, e.tag)

    table = [
        [whose(e), PARAMETERS[e.parameter].title, source]
        + [Figure(value, form(e.parameter)) for value in (e.estimate, e.se, e.low, e.high)]
        for source, e in estimates
    ]
    return Table(title, fields, table, help).keeping("For", any(e.group or e.tag for _, e in estimates))


def forests(estimates: Labelled, selection: Selection, level: float, parameters: Sequence[str]) -> Blocks:
    """A forest plot of the estimates for each of these parameters."""
    several = len({source for source, _ in estimates}) > 1
    for parameter in parameters:
        term, data = PARAMETERS[parameter], []
        for source, e in estimates:
            if e.parameter == parameter and e.estimate is not None:
                whose = subject(selection, e.group, e.tag)
                series = whose or source
                name = f"{whose}, {source}" if whose and source and several else series
                low, high = (None, None) if _says_nothing(e) else (e.low, e.high)
                data += rows(name=name, series=series, x=e.estimate, low=low, high=high)
        if data:
            spec = forest(data, term.title, share=term.share)
            yield Chart(f"{term.name}, with {percent(level)} intervals", spec, term.help)


def limit_fields(level: float, form: Form) -> list[Field]:
    return [Field(f"{side} {percent(level)}", form) for side in ("Lower", "Upper")]


def tests_table(
    title: str, tests: Sequence[Significance], statistic: str, help: str, periods: Sequence[str] = ()
) -> Table:
    sparse = any(test.sparse for test in tests)
    fields = [Field("Test"), Field("Period"), Field(statistic, "number")]
    fields += [Field("d.f.", "count", "degrees of freedom."), Field("p", "p"), Field("Warning")]
    table = [
        [test.name, period, test.statistic, test.df, test.p, "Few returns" if test.sparse else ""]
        for test, period in zip_longest(tests, periods[: len(tests)])
    ]
    help = f"{help} {P_HELP}"
    if sparse:
        help += f" Few returns: {SPARSE.lower()}"
    return Table(title, fields, table, help).keeping("Period", bool(periods)).keeping("Warning", sparse)


def sample_size(result: Result) -> str:
    if isinstance(result, LikelihoodResult) and result.fit.intervals:
        animals, intervals = counted(result.returns_used, "animal"), result.fit.intervals_used
        more = intervals > result.returns_used and not result.fit.has_days_of_loss
        return f"{intervals:,} intervals between checks of {animals}" if more else animals
    return counted(result.returns_used, "return")


def basis(result: Result, selection: Selection, more: str) -> Text:
    """What the estimates rest on."""
    text, rows_used = f"From {sample_size(result)}", selection.whole
    if isinstance(result, LikelihoodResult):
        rows_used = rows_used.likelihood_rows
    elif rows_used.intervals:
        text += ", each animal's first recapture with a tag"
    days = last_covered(rows_used.by_time.end, doubles(rows_used.by_time.counts))
    if days < _NEARLY_A_YEAR and any(estimate.parameter == "annual_loss" for estimate in result.estimates):
        text += f". They cover {counted(days, 'day')} after release, so the annual loss is extrapolated"
    return Text(f"{text}. {more}".strip(), "small")


def warnings(notes: Sequence[str], blind_spots: Sequence[str] = (BLIND_SPOT,)) -> Blocks:
    if len(notes) > _MOST_WARNINGS:
        yield Table(f"{len(notes)} warnings", [Field("Warning")], [[note] for note in notes])
    else:
        yield from (Text(note, "warning") for note in notes)
    yield from (Text(note, "small") for note in blind_spots)


def beyond_chance(is_significant: bool) -> str:
    return "more than chance explains" if is_significant else "which chance can explain"
