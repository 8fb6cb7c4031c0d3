"""What the three method pages share: the opening result, the periods, and the period-width chart."""

from collections.abc import Callable

import numpy as np

from ..analysis import Analysis
from ..charts import plots
from ..charts.parts import COLOURS, rows
from ..classical.lines import Line, Regression
from ..common import YEAR, Refusal
from ..likelihood.result import Fitted
from ..results import Estimate
from ..table.periods import NO_TIME, group
from . import wording
from .blocks import Blocks, Chart, Field, Table, Text

METHODS = {"chapman": "Chapman", "bayliff": "Bayliff–Mobrand", "myhre": "Myhre", "gross": "Gross loss"}
COUNT_TITLES = {
    "both": "Both tags",
    "one": "One tag",
    "only_a": "Only the first",
    "only_b": "Only the second",
    "single": "Single-tagged",
    "unrecorded": "No tag count",
}
_LEFT_OUT = " A grey × marks a period left out, because its ratio has no logarithm."


def likelihood(analysis: Analysis) -> Fitted | None:
    try:
        return analysis.beside().likelihood()
    except Refusal:
        return None


def opening(analysis: Analysis, chart: Callable[[Analysis], Chart]) -> Blocks:
    selection, level = analysis.selection, analysis.settings.level
    if selection.whole.clock == "none":
        yield Text(NO_TIME, "refusal")
        yield from gross(analysis) if selection.whole.totals["both"] else ()
        return
    beside = likelihood(analysis)
    try:
        result = analysis.regressions()
    except Refusal as why:
        yield Text(str(why), "refusal", "fit" if beside else None)
        if beside:
            yield Text("The likelihood needs no periods. It gives:")
            yield wording.headline(beside, selection, level)
            yield from wording.warnings(beside.warnings)
        return
    yield wording.lead(result, selection)
    yield wording.headline(result, selection, level, beside)
    source = "The likelihood uses every return whatever the periods, and is the estimate to quote." * bool(
        beside
    )
    yield wording.basis(result, selection, source)
    extra = (
        [f"A caution on the likelihood. {check.text}" for check in beside.checks if check.passed is False]
        if beside
        else []
    )
    yield from (Text(note, "small") for note in extra)
    yield from wording.warnings(result.notes)
    yield chart(analysis)


def gross(analysis: Analysis) -> Blocks:
    result, selection, level = analysis.gross(), analysis.selection, analysis.settings.level
    yield wording.lead(result, selection)
    yield wording.headline(result, selection, level)
    yield from wording.warnings(result.notes)
    yield from wording.forests(
        [("Exact binomial", e) for e in result.estimates], selection, level, ["gross_loss"]
    )


def lines_chart(title: str, series: list[tuple[str, Regression, Line]], *, logs: bool) -> Chart:
    """Fitted lines over their points, as ln Q or as the share retained."""
    lines, points, left_out = [], [], []
    scale = (lambda y: y) if logs else (lambda y: np.exp(np.minimum(y, 50)))
    for name, regression, line in series[: len(COLOURS)]:
        periods = regression.periods
        names, years = np.array(periods.names), np.linspace(0, periods.years.max() * 1.04, 2 if logs else 25)
        lines += rows(series=name, x=years, y=scale(-line.coefficients[0] - line.coefficients[1] * years))
        columns = {"period": names, "x": periods.years, "returns": line.sizes}
        points += rows(
            series=name, y=scale(line.logs[line.used]), **{k: v[line.used] for k, v in columns.items()}
        )
        left_out += rows(series=name, **{k: v[~line.used] for k, v in columns.items()})
    spec = plots.curves(
        lines,
        points,
        "Log of retention (ln Q)" if logs else "Tags still on",
        share=not logs,
        left_out=left_out,
    )
    note = "Each point is a period, sized by its returns." + _LEFT_OUT * bool(left_out)
    return Chart(
        title, spec, note + f" Only the first {len(COLOURS)} are drawn." * (len(series) > len(COLOURS))
    )


def retention_chart(analysis: Analysis) -> Chart:
    series = [
        (wording.subject(analysis.selection, fit.group, fit.tag) or "All returns", fit, fit.lines[-1])
        for fit in analysis.regressions().regressions
    ]
    return lines_chart("Retention of one tag", series, logs=False)


def with_likelihood(analysis: Analysis, estimates: list[tuple[str, Estimate]]) -> list[tuple[str, Estimate]]:
    """Followed by the likelihood's, with each subject's estimates of one quantity together."""
    beside = likelihood(analysis)
    everything = estimates + [("Likelihood", e) for e in (beside.estimates if beside else [])]
    order = {
        key: i for i, key in enumerate(dict.fromkeys((e.group, e.tag, e.parameter) for _, e in everything))
    }
    return sorted(everything, key=lambda pair: order[pair[1].group, pair[1].tag, pair[1].parameter])


def side_by_side(analysis: Analysis) -> Blocks:
    own = [("Regression", e) for e in analysis.regressions().estimates if e.parameter != "dependency"]
    estimates, selection, level = with_likelihood(analysis, own), analysis.selection, analysis.settings.level
    yield from wording.forests(estimates, selection, level, ["immediate_loss", "shedding_rate"])
    yield wording.estimates_table("Estimates", estimates, selection, level)


def period_width(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    if selection.whole.clock == "none":
        raise Refusal(NO_TIME)
    unit, size = ("years", YEAR) if selection.whole.clock == "years" else ("days", 1.0)
    sweep = analysis.sweep()
    if not sweep:
        raise Refusal("No period width gives an estimate in this window. Widen it, or merge fewer periods.")
    subjects = list(dict.fromkeys((e.group, e.tag) for _, e in sweep))[: len(COLOURS)]
    names = {key: wording.subject(selection, *key) or "Shedding rate" for key in subjects}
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
    note += " The dashed level line is the likelihood estimate, which has no periods." * bool(references)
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
            periods = known.get(tally.name) or group(tally, settings, limits=analysis.scale)
        except Refusal:
            if len(selection.groups) == 1:
                raise
            continue
        years = [None] * len(periods) if whole.clock == "none" else periods.years
        columns = zip(periods.names, years, *(periods.counts[name] for name in kinds), strict=True)
        table += [[*[tally.name] * bool(settings.by), *row] for row in columns]
    fields = [*[Field("Group")] * bool(settings.by), Field("Period"), Field("Time (years)", "number")]
    yield Table("Returns by period", fields + [Field(titles[name], "count") for name in kinds], table)
