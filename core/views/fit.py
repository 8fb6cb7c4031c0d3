"""The Model fit page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis import Analysis
from ..charts import plots
from ..charts.parts import COLOURS, Row, rows
from ..common import Refusal, listing
from ..likelihood.block import Block
from ..likelihood.curves import CURVES
from ..likelihood.design import Design, Trend
from ..likelihood.fitting import Fit
from ..likelihood.result import aic
from ..likelihood.retention import EITHER, Band, Losses, bands, kept, losses
from ..settings import COHORTS
from ..table.periods import Periods, group
from . import label_wording, labels, methods, wording
from .blocks import Blocks, Chart, Field, Offer, Table, Text, View, guarded, show
from .lines import retention_limits
from .losses import headline, last_year
from .palette import series_name
from .timeline import Timeline

_CLEARLY = 4  # in AIC
_BEYOND = 1.3  # how far past the last return a chart runs


def view(analysis: Analysis) -> View:
    sections = {
        "Curves": _ranking,
        "Parameters": _estimates,
        "Residuals": _residuals,
        "Method": methods.section,
    }
    return View(
        partial(_head, analysis), {name: partial(section, analysis) for name, section in sections.items()}
    )


def retention(analysis: Analysis, block: Block, place: int) -> dict[str | None, Band]:
    # Denser near release, where the band bends most.
    years = np.linspace(0, 1, 25) ** 1.4 * (last_year(block, place) * _BEYOND or 1.0)
    key = ("bands", block.names[place])
    analysis.progress(0.5, "Drawing the curve")
    return analysis.remember(key, analysis.curve_fields, lambda s: bands(block, place, years, s.level))


def band_rows(name: str, band: Band, timeline: Timeline) -> list[Row]:
    return rows(series=name, x=band.years * timeline.per_year, y=band.kept, low=band.low, high=band.high)


def verdict(fitted: Fit) -> Text | None:
    """Whether the groups differ."""
    if not (test := fitted.effect_test):
        return None
    labels = listing(map(wording.label_name, fitted.settings.by))
    if test.p < 0.05:
        return Text(f"Shedding differs by {labels} ({wording.p_text(test.p)}).", "lead")
    return Text(
        f"Shedding does not clearly differ by {labels}: it may be chance ({wording.p_text(test.p)}).",
        "lead",
    )


def lead(analysis: Analysis) -> Text:
    result, sentences = analysis.described(), {}
    if not result.fit.model.curve.steady:
        for block in result.fit.blocks:
            for place, name in enumerate(block.names):
                years = min(last_year(block, place), 1.0)
                when = "in the first year" if years == 1 else f"by day {years * 365:.0f}"
                for tag in block.solution.model.shed if block.is_known(place) else ():
                    lost = wording.about_share(1 - kept(block, place, tag, np.array([years]))[0])
                    sentences[name, tag] = f"{wording.sentence(result, name, tag)}, and {lost} in all {when}"
    text = wording.lead(result, analysis.selection, sentences)
    fish = label_wording.fish(analysis)
    return replace(text, text=f"With {fish}: {wording.lowered(text.text)}") if fish else text


def _answer(analysis: Analysis) -> Blocks:
    """What the user has asked about leads, and the curve follows."""
    compared, curve = verdict(analysis.fit()), lead(analysis)
    effects, variation = label_wording.effect_sentences(analysis), label_wording.variation_sentence(analysis)
    if compared or effects:
        yield compared or Text(effects[0], "lead")
        yield replace(curve, kind="plain")
    else:
        yield curve
        if variation:
            yield Text(variation)


def _head(analysis: Analysis) -> Blocks:
    result, selection, settings = analysis.described(), analysis.selection, analysis.settings
    design = result.fit.model.design
    yield from _answer(analysis)
    if all(estimate.estimate is None for estimate in result.estimates) and not settings.at:
        offer = Offer("Assume a constant rate, with no immediate loss", {"curve": "constant"})
        yield from (
            Text(check.text, "refusal", offer=offer) for check in result.checks if check.passed is False
        )
    is_timed = selection.whole.clock != "none"
    yield headline(analysis) if is_timed else wording.headline(result, selection, settings.level)
    if is_timed:
        yield from _better_curve(analysis)
        yield from guarded(lambda: iter([retention_chart(analysis)]))
    source = "Intervals come from the profile likelihood."
    if settings.bootstrap and not (design.vary or result.fit.blocks[0].mix):
        source = (
            f"Intervals come from {settings.bootstrap:,} bootstrap refits. The loss in all has a profile one."
        )
    rates = [estimate for estimate in result.estimates if estimate.parameter == "shedding_rate"]
    if result.fit.model.curve.steady and len(rates) == 1 and rates[0].estimate is not None:
        source = f"The shedding rate L is {wording.with_span(rates[0])} per year. {source}"
    yield wording.basis(result, selection, source)
    failed = [check.name.lower() for check in result.checks if check.passed is False]
    flag = [f"Before you quote this, see the checklist below on: {listing(failed)}."] if failed else []
    yield from wording.warnings([*flag, *result.notes, *label_wording.extrapolations(analysis)])
    yield from labels.section(analysis)
    if len(result.fit.tallies) > 1:
        varying = [
            name
            for name in ("immediate_loss", "shedding_rate")
            if name in (result.fit.model.differing or [name])
        ]
        yield from wording.forests(
            [("Likelihood", e) for e in result.estimates], selection, settings.level, varying
        )
        yield from effect_test(result.fit)
    if test := result.fit.dependency_test:
        note = "A likelihood ratio against no dependency, with p adjusted because 0 is a bound."
        yield wording.tests_table("Is there dependency?", [test], "Likelihood ratio", note)
    yield Text("Checklist", "heading")
    for check in result.checks:
        kind = {True: "passed", False: "failed", None: "untested"}[check.passed]
        yield Text(f"{check.name}: {check.text}", kind, offer=_remedy(analysis, check.label))


def _remedy(analysis: Analysis, label: str | None) -> Offer | None:
    """For a label whose values vary more than the fit allows. Only one label can vary."""
    settings = analysis.settings
    if label is None:
        return None
    if settings.vary and label != COHORTS:
        trend = tuple(name for name in settings.trend if name != label)
        changes = {"adjust": (*settings.adjust, label), "trend": trend}
        return Offer(f"Adjust for {wording.label_name(label)}", changes)
    return Offer(f"Allow for variation between {label_wording.members(label)}", {"vary": label})


def _better_curve(analysis: Analysis) -> Blocks:
    ranked = analysis.ranking()[0]
    own = next((r for r in ranked if r.curve == analysis.settings.curve), None)
    if own and own.behind > _CLEARLY and all(block.is_known(0) for block in ranked[0].fit.blocks):
        title = CURVES[ranked[0].curve].title
        text = f"Another curve fits clearly better: {title}, by {own.behind:.1f} in AIC."
        yield Text(text, "warning", offer=Offer(f"Use the curve “{title}”", {"curve": ranked[0].curve}))


def effect_test(fitted: Fit) -> Blocks:
    if test := fitted.effect_test:
        note = "This sets the fit against one curve for all groups, and tests shedding alone."
        yield wording.tests_table("Do the groups differ?", [test], "Likelihood ratio", note)


def _observed(analysis: Analysis, block: Block, place: int) -> tuple[Periods, dict[str | None, Losses]]:
    settings = analysis.settings
    periods = group(block.tallies[place], settings, limits=analysis.scale)
    return periods, {
        tag: losses(block, place, tag, periods, settings.offset) for tag in block.solution.model.shed
    }


def retention_chart(analysis: Analysis) -> Chart:
    """The groups' curves together, if colours allow. Else the chosen group's."""
    fitted, timeline, level = analysis.curves(), Timeline.of(analysis), analysis.settings.level
    drawn = [(b, place) for b in fitted.blocks for place in range(len(b.names)) if b.is_known(place)]
    if not 0 < len(drawn) * len(fitted.model.shed) <= len(COLOURS):
        drawn = [analysis.chosen()]
        drawn[0][0].require_known(drawn[0][1])
    note = f"Bands are {wording.percent(level)} profile intervals. Past the dashed line, they extrapolate."
    lines, points = [], []
    for block, place in drawn:
        for tag, band in retention(analysis, block, place).items():
            if tag != EITHER or len(drawn) == 1:
                lines += band_rows(series_name(analysis, block.names[place], tag), band, timeline)
        with suppress(Refusal):  # a window can leave a group with no periods
            points += _points(analysis, block, place, timeline)
    if points:
        note += " Points are double-tagged returns by period; the periods do not affect the fit."
    if points and fitted.model.design:
        note += " The curve is for the fish named above. " + _pooling(fitted.model.design)
    end = max(last_year(block, place) for block, place in drawn) * timeline.per_year
    spec = plots.curves(
        lines, points, "Chance of still being on", x_title=timeline.title, mark=(end, "data end")
    )
    whose = drawn[0][0].names[drawn[0][1]] if len(drawn) == 1 else None
    return Chart(f"Retention: {whose}" if whose else "Retention", spec, note)


def _pooling(design: Design) -> str:
    trends = [effect.label for effect in design.effects if isinstance(effect, Trend)]
    pooled = listing(map(wording.label_name, [*trends, *filter(None, [design.vary])]))
    if not pooled:
        return "So are the points."
    return f"The points pool every {pooled}, so they can lie off it."


def _points(analysis: Analysis, block: Block, place: int, timeline: Timeline) -> list[Row]:
    periods, seen = _observed(analysis, block.of_its_levels(), place)
    points = []
    for tag, found in seen.items():
        some = found.returns > 0
        whole, lost = (found.returns - found.lost)[some], found.lost[some]
        low, high = retention_limits(whole, lost, analysis.settings.level, paired=tag is None)
        whole = whole * (1 if tag else 2)  # with identical tags, each such return shows two of them
        points += rows(
            series=series_name(analysis, block.names[place], tag),
            period=np.array(periods.names)[some],
            x=periods.years[some] * timeline.per_year,
            y=whole / (whole + lost),
            low=low,
            high=high,
            returns=found.returns[some],
        )
    return points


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
    lines, timeline = [], Timeline.of(analysis)
    for r in ranked[: len(COLOURS)]:
        block, place = analysis.but(curve=r.curve).chosen()
        end, tag = last_year(block, place), block.solution.model.shed[0]
        years = np.linspace(0, 1, 40) ** 1.4 * end * 2
        lines += rows(
            series=CURVES[r.curve].title, x=years * timeline.per_year, y=kept(block, place, tag, years)
        ) * block.is_known(place)
    if lines and end:
        title = ", ".join(
            filter(None, ["All curves", wording.subject(analysis.selection, block.names[place], tag)])
        )
        spec = plots.curves(
            lines, [], "Tags still on", x_title=timeline.title, mark=(end * timeline.per_year, "data end")
        )
        yield Chart(title, spec, "Curves that fit equally well can part widely where there are no data.")


def _estimates(analysis: Analysis) -> Blocks:
    result = analysis.likelihood()
    note = f"Log-likelihood {show(result.log_likelihood)}. A dash marks a value that does not exist."
    if fish := label_wording.fish(analysis.but(at=())):
        note += f" The curve's parameters are for {fish}. A trend's loss ratio is for one unit."
    estimates = [("Likelihood", e) for e in result.estimates]
    yield wording.estimates_table("Estimates", estimates, analysis.selection, analysis.settings.level, note)


def _residuals(analysis: Analysis) -> Blocks:
    block, place = analysis.chosen()
    periods, seen = _observed(analysis, block, place)
    timeline = Timeline.of(analysis)
    points, table = [], []
    for tag, found in seen.items():
        name = series_name(analysis, block.names[place], tag)
        points += rows(
            series=name,
            period=periods.names,
            x=periods.years * timeline.per_year,
            y=found.residual,
            returns=found.returns,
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
    yield Chart(
        "Residuals", plots.residuals([point for point in points if point["returns"]], timeline.title), note
    )
    fields = [Field("Tag"), Field("Period"), Field("Returns", "count"), Field("With the tag lost", "count")]
    yield Table(
        "Losses by period", [*fields, Field("Expected", "tenths"), Field("Residual", "tenths")], table
    )
