"""The Model fit page."""

from functools import partial

import numpy as np

from ..analysis import Analysis
from ..charts import plots
from ..charts.parts import COLOURS, Row, rows
from ..common import Refusal, listing
from ..likelihood.curves import CURVES
from ..likelihood.fitting import Block, Fit
from ..likelihood.result import aic
from ..likelihood.retention import EITHER, Band, Losses, bands, kept, losses
from ..table.periods import Periods, group
from . import methods, wording
from .blocks import Blocks, Chart, Field, Table, Text, View, guarded, show

_BEYOND = 1.3  # how far past the last return a chart runs


def view(analysis: Analysis) -> View:
    sections = {
        "Curves": _ranking,
        "Estimates": _estimates,
        "Residuals": _residuals,
        "Method": methods.section,
    }
    return View(
        partial(_head, analysis), {name: partial(section, analysis) for name, section in sections.items()}
    )


def chosen(analysis: Analysis) -> tuple[Block, int]:
    return analysis.fit().find(analysis.settings.group if analysis.settings.by else None)


def last_year(block: Block, place: int) -> float:
    return float(block.rows.years[block.rows.group == place].max())


def retention(analysis: Analysis) -> dict[str | None, Band]:
    block, place = chosen(analysis)
    # Denser near release, where the band bends most.
    years = np.linspace(0, 1, 19) ** 1.4 * (last_year(block, place) * _BEYOND or 1.0)
    key = ("bands", block.names[place])
    return analysis.remember(
        key, (*analysis.model_fields, "level"), lambda s: bands(block, place, years, s.level)
    )


def band_rows(name: str, band: Band) -> list[Row]:
    return rows(series=name, x=band.years, y=band.kept, low=band.low, high=band.high)


def lead(analysis: Analysis) -> Text:
    result, sentences = analysis.likelihood(), {}
    if not result.fit.model.curve.steady:
        for block in result.fit.blocks:
            for place, name in enumerate(block.names):
                years = min(last_year(block, place), 1.0)
                when = "in the first year" if years == 1 else f"by day {years * 365:.0f}"
                for tag in block.solution.model.shed if block.is_known(place) else ():
                    lost = wording.about_share(1 - kept(block, place, tag, np.array([years]))[0])
                    sentences[name, tag] = f"{wording.sentence(result, name, tag)}, and {lost} in all {when}"
    return wording.lead(result, analysis.selection, sentences)


def _head(analysis: Analysis) -> Blocks:
    result, selection, settings = analysis.likelihood(), analysis.selection, analysis.settings
    yield lead(analysis)
    if all(estimate.estimate is None for estimate in result.estimates):
        yield from (Text(check.text, "refusal") for check in result.checks if check.passed is False)
    yield wording.headline(result, selection, settings.level)
    source = f"{settings.bootstrap:,} bootstrap refits" if settings.bootstrap else "the profile likelihood"
    yield wording.basis(result, selection, f"Intervals come from {source}.")
    failed = [check.name.lower() for check in result.checks if check.passed is False]
    flag = [f"Before you quote this, see the checklist below on: {listing(failed)}."] * bool(failed)
    yield from wording.warnings([*flag, *result.notes])
    if selection.whole.clock != "none":
        yield from guarded(lambda: iter([retention_chart(analysis)]))
    if len(result.fit.tallies) > 1:
        varying = (
            [result.fit.model.varying] if result.fit.model.varying else ["immediate_loss", "shedding_rate"]
        )
        yield from wording.forests(
            [("Likelihood", e) for e in result.estimates], selection, settings.level, varying
        )
        yield from effect_test(result.fit)
    if test := result.fit.dependency_test:
        note = "A likelihood ratio against no dependency, with p adjusted because 0 is a bound."
        yield wording.tests_table("Is there dependency?", [test], "Likelihood ratio", note)
    yield Text("Checklist", "heading")
    for check in result.checks:
        yield Text(
            f"{check.name}: {check.text}", {True: "passed", False: "failed", None: "untested"}[check.passed]
        )


def effect_test(fitted: Fit) -> Blocks:
    if test := fitted.effect_test:
        verdict = (
            "The groups shed differently"
            if test.p < 0.05
            else "Chance can explain the differences between the groups"
        )
        note = (
            f"{verdict} ({wording.p_text(test.p)}). This sets the fit against one curve for all groups, and "
            "tests shedding alone."
        )
        yield wording.tests_table("Do the groups differ?", [test], "Likelihood ratio", note)


def _observed(analysis: Analysis) -> tuple[Periods, dict[str | None, Losses]]:
    block, place = chosen(analysis)
    settings = analysis.settings
    periods = group(block.tallies[place], settings, limits=analysis.scale)
    return periods, {
        tag: losses(block, place, tag, periods, settings.offset) for tag in block.solution.model.shed
    }


def _series(block: Block, place: int, tag: str | None) -> str:
    return (
        "At least one of two" if tag == EITHER else block.tallies[place].tag_name(tag) if tag else "One tag"
    )


def retention_chart(analysis: Analysis) -> Chart:
    block, place = chosen(analysis)
    block.require_known(place)
    lines = [
        row
        for tag, band in retention(analysis).items()
        for row in band_rows(_series(block, place, tag), band)
    ]
    note = (
        f"Bands are {wording.percent(analysis.settings.level)} profile intervals. Right of the dashed line "
        "the curve is extrapolated."
    )
    points = []
    try:
        periods, seen = _observed(analysis)
    except Refusal as why:
        note += f" No points are drawn. {why}"
    else:
        note += (
            " Points are double-tagged returns by period, sized by their number; the periods do not "
            "affect the fit."
        )
        for tag, found in seen.items():
            some = found.returns > 0
            # With identical tags, each return shows two of them.
            whole = (found.returns - found.lost)[some] * (1 if tag else 2)
            share, names = whole / (whole + found.lost[some]), np.array(periods.names)[some]
            points += rows(
                series=_series(block, place, tag),
                period=names,
                x=periods.years[some],
                y=share,
                returns=found.returns[some],
            )
    spec = plots.curves(lines, points, "Chance of still being on", mark=(last_year(block, place), "data end"))
    return Chart(": ".join(filter(None, ["Retention", block.names[place]])), spec, note)


def _ranking(analysis: Analysis) -> Blocks:
    ranked, refused = analysis.ranking()
    fields = [Field("Curve"), Field("Retention Q(t)"), Field("Parameters", "count")]
    fields += [
        Field("Log-likelihood", "number", "higher is a closer fit."),
        Field("AIC", "tenths", "misfit plus a penalty for each parameter, so lower is better."),
        Field("ΔAIC", "tenths", "the distance from the best; under 2 is as good."),
        Field("Weight", "share", "the curve's share of the support."),
    ]
    table = [
        [
            CURVES[r.curve].title + " (chosen)" * (r.curve == analysis.settings.curve),
            CURVES[r.curve].formula,
            r.fit.size,
            r.fit.log_likelihood,
            aic(r.fit),
            r.behind,
            r.weight,
        ]
        for r in ranked
    ]
    if table:
        yield Table("Curves ranked by AIC", fields, table)
    for why in dict.fromkeys(refused.values()):
        names = ", ".join(CURVES[name].title for name in refused if refused[name] == why)
        yield Text(f"Not fitted: {names}. {why}", "small")
    lines = []
    for r in ranked[: len(COLOURS)]:
        block, place = r.fit.find(analysis.settings.group if analysis.settings.by else None)
        end, tag = last_year(block, place), block.solution.model.shed[0]
        years = np.linspace(0, 1, 40) ** 1.4 * end * 2
        lines += rows(
            series=CURVES[r.curve].title, x=years, y=kept(block, place, tag, years)
        ) * block.is_known(place)
    if lines and end:
        title = ", ".join(
            filter(None, ["All curves", wording.subject(analysis.selection, block.names[place], tag)])
        )
        spec = plots.curves(lines, [], "Tags still on", mark=(end, "data end"))
        yield Chart(title, spec, "Curves that fit equally well can part widely where there are no data.")


def _estimates(analysis: Analysis) -> Blocks:
    result = analysis.likelihood()
    note = f"Log-likelihood {show(result.log_likelihood)}. A dash marks a value that does not exist."
    estimates = [("Likelihood", e) for e in result.estimates]
    yield wording.estimates_table("Estimates", estimates, analysis.selection, analysis.settings.level, note)


def _residuals(analysis: Analysis) -> Blocks:
    block, place = chosen(analysis)
    periods, seen = _observed(analysis)
    points, table = [], []
    for tag, found in seen.items():
        name = _series(block, place, tag)
        points += rows(
            series=name, period=periods.names, x=periods.years, y=found.residual, returns=found.returns
        )
        table += [
            [name, *row]
            for row in zip(
                periods.names, found.returns, found.lost, found.expected, found.residual, strict=True
            )
        ]
    note = (
        "Observed less expected losses, in standard deviations. About 19 in 20 should lie between −2 and "
        "2, with no trend."
    )
    yield Chart("Residuals", plots.residuals([point for point in points if point["returns"]]), note)
    fields = [Field("Tag"), Field("Period"), Field("Returns", "count"), Field("With the tag lost", "count")]
    yield Table(
        "Losses by period", [*fields, Field("Expected", "tenths"), Field("Residual", "tenths")], table
    )
