"""The Model fit page."""

import numpy as np

from ...analysis import Analysis
from ...charts import forests
from ...charts.parts import rows
from ...common import YEAR, capitalised, listing
from ...likelihood.diagnostics.checks import Check
from ...likelihood.fit.retention import kept
from ...likelihood.model.curves import CURVES
from ...likelihood.result import why_no_bootstrap
from ...retention import headline_day, last_year
from ...settings import AVERAGE, COHORTS
from ..blocks import Blocks, Chart, Offer, Text, TextKind, View, guarded
from ..text import label_wording, losses, methods_paragraph, wording
from . import covariates, curves, headline, joint_loss
from .retention import residuals, retention_chart

_VERDICTS: dict[bool | None, TextKind] = {True: "passed", False: "failed", None: "untested"}


def view(analysis: Analysis) -> View:
    sections = {
        "Curves": curves.ranking,
        "Parameters": curves.estimates,
        "Residuals": residuals,
        "Method": methods_paragraph.section,
    }
    return View.of(analysis, _head, sections)


def verdict(analysis: Analysis) -> str:
    """Whether the groups differ; empty with only one."""
    if not (test := analysis.fit().effect_test):
        return ""
    labels, p = listing(map(wording.label_name, analysis.settings.by)), wording.p_words(analysis, test)
    if test.is_significant:
        return f"Shedding differs by {labels} ({p})."
    return f"Shedding does not clearly differ by {labels}: it may be chance ({p})."


def lead(analysis: Analysis) -> str:
    """The share of tags lost by the headline's day, with its interval."""
    return _for_the_fish(analysis, losses.headline(analysis))


def parameters_lead(analysis: Analysis) -> str:
    """One curve's parameters in a sentence. Where the rate changes, it adds the loss in all by a year."""
    result, sentences = analysis.described(), {}
    if not result.fit.model.curve.has_constant_rate:
        for block in result.fit.blocks:
            for group, name in enumerate(block.names):
                years = min(last_year(block, group), 1.0)
                when = "in the first year" if years == 1 else f"by day {years * YEAR:.0f}"
                for tag in block.solution.model.losable_tags if block.is_determined(group) else ():
                    lost = wording.about_share(1 - kept(block, group, tag, np.array([years]))[0])
                    sentences[name, tag] = f"{wording.sentence(result, name, tag)}, and {lost} in all {when}"
    return _for_the_fish(analysis, wording.lead(result, analysis.selection, sentences).text)


def _for_the_fish(analysis: Analysis, text: str) -> str:
    fish = label_wording.fish(analysis)
    return f"With {fish}: {wording.lowered(text)}" if fish else text


def checks(analysis: Analysis) -> list[Check]:
    """Those that bear on what is shown. The average needs no parameter to be off its bound, or known well."""
    return [
        check
        for check in analysis.likelihood().checks
        if not (analysis.is_averaged and check.is_of_parameters)
    ]


def failed_checks(analysis: Analysis) -> list[Check]:
    return [check for check in checks(analysis) if check.passed is False]


def _answer(analysis: Analysis) -> Blocks:
    """What the user has asked about leads, and the loss follows."""
    asked = verdict(analysis)
    if not asked and analysis.fit().model.design.covariates:
        asked = label_wording.effect_sentences(analysis)[0]
    more = [lead(analysis), losses.extrapolation(analysis, [headline_day(analysis)])]
    if not asked:
        asked = more.pop(0)
        more += [label_wording.variation_sentence(analysis) or "", joint_loss.verdict(analysis) or ""]
    if analysis.is_averaged:
        of_usual = (
            "k and L are those of the usual curve, with a constant rate."
            if headline.parameters(analysis)
            else ""
        )
        more += [losses.how_averaged(analysis), losses.usual_curve_caution(analysis) or of_usual]
    more.append(losses.average_differs(analysis))
    yield Text(asked, "lead")
    if any(more):
        yield Text(" ".join(filter(None, more)))


def _head(analysis: Analysis) -> Blocks:
    yield from _answer(analysis)
    yield from _numbers_and_chart(analysis)
    result = analysis.described()
    yield from headline.asked_days(analysis)
    yield Text(f"From {wording.sample_size(result)}. {_source(analysis)}", "small")
    failed = [check.name.lower() for check in failed_checks(analysis)]
    flag = [f"Before you quote this, see the checklist below on: {listing(failed)}."] if failed else []
    yield from wording.warnings([*flag, *result.notes, *label_wording.extrapolations(analysis)], ())
    yield from joint_loss.blind_spots(result)
    yield from joint_loss.section(analysis)
    yield from covariates.section(analysis)
    if len(result.fit.tallies) > 1:
        if analysis.has_times:
            yield from loss_forest(analysis)
        yield from effect_test(analysis)
    if test := result.fit.dependency_test:
        note = "A likelihood ratio against no dependency, with p adjusted because 0 is a bound."
        yield wording.tests_table("Is there dependency?", [test], "Likelihood ratio", note)
    yield Text(f"Checklist{wording.of_best(analysis)}", "heading")
    for check in checks(analysis):
        kind = _VERDICTS[check.passed]
        yield Text(f"{check.name}: {check.text}", kind, offer=_remedy(analysis, check.label))


def _numbers_and_chart(analysis: Analysis) -> Blocks:
    """Cards stand over the chart. A table goes under it, where it cannot push the chart off the screen."""
    shares = [loss.share for loss in losses.losses(analysis)]
    if not analysis.has_times:
        yield from loss_forest(analysis) if shares[1:] else ()
        yield wording.headline(analysis.described(), analysis.selection, analysis.settings.level)
        return
    if all(share.estimate is None for share in shares) and not analysis.settings.at:
        offer = (
            None if analysis.is_averaged else Offer("Average the curves that they allow", {"curve": AVERAGE})
        )
        yield from (Text(c.text, "refusal", offer=offer) for c in failed_checks(analysis))
    if not shares[1:]:
        yield headline.cards(analysis)
    yield from guarded(lambda: iter([retention_chart(analysis)]))

    if shares[1:]:
        yield headline.table(analysis)


def loss_forest(analysis: Analysis) -> Blocks:
    """Every group's and tag's loss by the headline's day, one under another."""
    data = [
        row
        for whose, e in losses.losses(analysis)
        if e.estimate is not None
        for row in rows(name=whose, series=whose, x=e.estimate, low=e.low, high=e.high)
    ]
    if data:
        title, level = f"Tags lost {losses.when(analysis)}", wording.percent(analysis.settings.level)
        yield Chart(title, forests.forest(data, title, share=True), f"Bars are {level} intervals.")


def _source(analysis: Analysis) -> str:
    """Where the intervals come from, and k and L in words."""
    result, settings = analysis.with_parameters().described(), analysis.settings
    fitted, source = result.fit, "Intervals come from the profile likelihood."
    if settings.bootstrap and not (
        why_no_bootstrap(fitted) or fitted.blocks[0].covariate_values or fitted.model.joint
    ):
        source = (
            f"Intervals come from {settings.bootstrap:,} bootstrap refits. The loss in all has a profile one."
        )
    rates = [estimate for estimate in result.estimates if estimate.parameter == "shedding_rate"]
    if fitted.model.curve.has_constant_rate and len(rates) == 1 and rates[0].estimate is not None:
        name = "the tag's own rate plus the joint rate" if fitted.model.joint else "the shedding rate L"
        name = f"With the usual curve, {name}" if analysis.is_averaged else capitalised(name)
        return f"{name} is {wording.with_span(rates[0])} per year. {source}"
    return source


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


def effect_test(analysis: Analysis) -> Blocks:
    if test := analysis.fit().effect_test:
        note = "This sets the fit against one curve for all groups, and tests shedding alone."
        if analysis.is_averaged:
            note += f" It uses the best curve: {CURVES[analysis.curve].title}."
        yield wording.tests_table("Do the groups differ?", [test], "Likelihood ratio", note)
