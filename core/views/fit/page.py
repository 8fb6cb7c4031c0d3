"""The Model fit page."""

from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...common import YEAR, comma_joined, listing
from ...likelihood.fit.fitting import Fit
from ...likelihood.fit.retention import kept
from ...likelihood.model.curves import CURVES
from ...likelihood.result import aic, why_no_bootstrap
from ...results import p_text
from ...settings import COHORTS
from ..blocks import Blocks, Chart, Field, Offer, Table, Text, TextKind, View, guarded, show
from ..text import label_wording, methods_paragraph, wording
from ..text.losses import headline, last_year
from ..timeline import Timeline, curve_times
from . import covariates, joint_loss
from .retention import residuals, retention_chart

_CLEARLY = 4  # in AIC; a curve this much better is offered
_VERDICTS: dict[bool | None, TextKind] = {True: "passed", False: "failed", None: "untested"}


def view(analysis: Analysis) -> View:
    sections = {
        "Curves": _ranking,
        "Parameters": _estimates,
        "Residuals": residuals,
        "Method": methods_paragraph.section,
    }
    return View.of(analysis, _head, sections)


def verdict(fitted: Fit) -> Text | None:
    """Whether the groups differ."""
    if not (test := fitted.effect_test):
        return None
    labels = listing(map(wording.label_name, fitted.settings.by))
    if test.is_significant:
        return Text(f"Shedding differs by {labels} ({p_text(test.p)}).", "lead")
    return Text(f"Shedding does not clearly differ by {labels}: it may be chance ({p_text(test.p)}).", "lead")


def lead(analysis: Analysis) -> Text:
    """The fitted loss in a sentence. Where the rate changes, it adds the loss in all by a year."""
    result, sentences = analysis.described(), {}
    if not result.fit.model.curve.has_constant_rate:
        for block in result.fit.blocks:
            for group, name in enumerate(block.names):
                years = min(last_year(block, group), 1.0)
                when = "in the first year" if years == 1 else f"by day {years * YEAR:.0f}"
                for tag in block.solution.model.losable_tags if block.is_determined(group) else ():
                    lost = wording.about_share(1 - kept(block, group, tag, np.array([years]))[0])
                    sentences[name, tag] = f"{wording.sentence(result, name, tag)}, and {lost} in all {when}"
    text = wording.lead(result, analysis.selection, sentences)
    fish = label_wording.fish(analysis)
    return replace(text, text=f"With {fish}: {wording.lowered(text.text)}") if fish else text


def _answer(analysis: Analysis) -> Blocks:
    """What the user has asked about leads, and the curve follows."""
    compared, curve = verdict(analysis.fit()), lead(analysis)
    effects, variation = (
        label_wording.effect_sentences(analysis),
        label_wording.variation_sentence(analysis),
    )
    if compared or effects:
        yield compared or Text(effects[0], "lead")
        yield replace(curve, kind="plain")
    else:
        yield curve
        if more := " ".join(filter(None, [variation, joint_loss.verdict(analysis)])):
            yield Text(more)


def _head(analysis: Analysis) -> Blocks:
    result, selection, settings = analysis.described(), analysis.selection, analysis.settings
    yield from _answer(analysis)
    if all(estimate.estimate is None for estimate in result.estimates) and not settings.at:
        simpler = Offer("Assume a constant rate, with no immediate loss", {"curve": "constant"})
        yield from (
            Text(check.text, "refusal", offer=simpler) for check in result.checks if check.passed is False
        )
    is_timed = selection.whole.time_kind != "none"
    yield headline(analysis) if is_timed else wording.headline(result, selection, settings.level)
    if is_timed:
        yield from _better_curve(analysis)
        yield from guarded(lambda: iter([retention_chart(analysis)]))
    source = "Intervals come from the profile likelihood."
    if settings.bootstrap and not (
        why_no_bootstrap(result.fit) or result.fit.blocks[0].covariate_values or result.fit.model.joint
    ):
        source = (
            f"Intervals come from {settings.bootstrap:,} bootstrap refits. The loss in all has a profile one."
        )
    rates = [estimate for estimate in result.estimates if estimate.parameter == "shedding_rate"]
    if result.fit.model.curve.has_constant_rate and len(rates) == 1 and rates[0].estimate is not None:
        name = "The tag's own rate plus the joint rate" if result.fit.model.joint else "The shedding rate L"
        source = f"{name} is {wording.with_span(rates[0])} per year. {source}"
    yield wording.basis(result, selection, source)
    failed = [check.name.lower() for check in result.checks if check.passed is False]
    flag = [f"Before you quote this, see the checklist below on: {listing(failed)}."] if failed else []
    yield from wording.warnings([*flag, *result.notes, *label_wording.extrapolations(analysis)], ())
    yield from joint_loss.blind_spots(result)
    yield from joint_loss.section(analysis)
    yield from covariates.section(analysis)
    if len(result.fit.tallies) > 1:
        differing = result.fit.model.differing
        varying = [name for name in ("immediate_loss", "shedding_rate") if name in differing or not differing]
        yield from wording.forests(
            [("Likelihood", e) for e in result.estimates], selection, settings.level, varying
        )
        yield from effect_test(result.fit)
    if test := result.fit.dependency_test:
        note = "A likelihood ratio against no dependency, with p adjusted because 0 is a bound."
        yield wording.tests_table("Is there dependency?", [test], "Likelihood ratio", note)
    yield Text("Checklist", "heading")
    for check in result.checks:
        kind = _VERDICTS[check.passed]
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
    ranked, _ = analysis.ranking()
    chosen = next((r for r in ranked if r.curve == analysis.settings.curve), None)
    if (
        chosen
        and chosen.delta_aic > _CLEARLY
        and all(block.is_determined(0) for block in ranked[0].fit.blocks)
    ):
        title = CURVES[ranked[0].curve].title
        text = f"Another curve fits clearly better: {title}, by {chosen.delta_aic:.1f} in AIC."
        yield Text(text, "warning", offer=Offer(f"Use the curve “{title}”", {"curve": ranked[0].curve}))


def effect_test(fitted: Fit) -> Blocks:
    if test := fitted.effect_test:
        note = "This sets the fit against one curve for all groups, and tests shedding alone."
        yield wording.tests_table("Do the groups differ?", [test], "Likelihood ratio", note)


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
            CURVES[r.curve].title + (" (chosen)" if r.curve == analysis.settings.curve else ""),
            CURVES[r.curve].formula,
            r.fit.size,
            r.fit.log_likelihood,
            aic(r.fit),
            r.delta_aic,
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
        block, group = analysis.with_settings(curve=r.curve).chosen()
        end, tag = last_year(block, group), block.solution.model.losable_tags[0]
        years = curve_times(2 * end, 40)
        if block.is_determined(group):
            curve = kept(block, group, tag, years)
            lines += rows(series=CURVES[r.curve].title, x=years * timeline.per_year, y=curve)
    if lines and end:
        title = comma_joined("All curves", wording.subject(analysis.selection, block.names[group], tag))
        spec = plots.curves(
            lines, [], "Tags still on", x_title=timeline.title, mark=(end * timeline.per_year, "data end")
        )
        yield Chart(title, spec, "Curves that fit equally well can part widely where there are no data.")


def _estimates(analysis: Analysis) -> Blocks:
    result = analysis.likelihood()
    note = f"Log-likelihood {show(result.log_likelihood)}. A dash marks a value that does not exist."
    if fish := label_wording.fish(analysis.with_settings(at=())):
        note += f" The curve's parameters are for {fish}. A trend's loss ratio is for one unit."
    estimates = [("Likelihood", e) for e in result.estimates]
    yield wording.estimates_table("Estimates", estimates, analysis.selection, analysis.settings.level, note)
