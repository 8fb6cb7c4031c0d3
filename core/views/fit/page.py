"""The Model fit page."""

from functools import partial

import numpy as np

from ...analysis import Analysis
from ...charts import forests
from ...charts.parts import rows
from ...common import YEAR, capitalised, counted, listing
from ...likelihood.fit.retention import kept
from ...likelihood.model.curves import CURVES
from ...likelihood.result import why_no_bootstrap
from ...results import Estimate
from ...retention import covered_years, headline_day
from ...settings import AVERAGE
from ..blocks import Blocks, Chart, Offer, Text, View, guarded
from ..text import label_wording, losses, methods_paragraph, wording
from . import checklist, covariates, curves, headline, joint_loss, models
from .retention import residuals, retention_chart


def view(analysis: Analysis) -> View:
    sections = {
        "Curves": curves.ranking,
        "Parameters": curves.estimates,
        "Residuals": residuals,
        "Method": methods_paragraph.section,
    }
    return View.of(analysis, _head, sections)


def for_report(analysis: Analysis) -> View:
    """With the pinned fits, which the dashboard draws itself since they can be of other data too."""
    on_page = view(analysis)
    pinned = {models.TITLE: partial(models.section, analysis)} if analysis.settings.pin else {}
    return View(on_page.head, pinned | on_page.sections)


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
                years = min(block.covered_years(group), 1.0)
                when = "in the first year" if years == 1 else f"by day {years * YEAR:.0f}"
                for tag in block.solution.model.losable_tags if block.is_determined(group) else ():
                    lost = wording.about_share(1 - kept(block, group, tag, np.array([years]))[0])
                    sentences[name, tag] = f"{wording.sentence(result, name, tag)}, and {lost} in all {when}"
    return _for_the_fish(analysis, wording.lead(result, analysis.selection, sentences).text)


def _for_the_fish(analysis: Analysis, text: str) -> str:
    fish = label_wording.fish(analysis)
    return f"With {fish}: {wording.lowered(text)}" if fish else text


def _asked(analysis: Analysis) -> tuple[str, list[Estimate]]:
    """The answer on the groups or the covariate that the user chose, and its numbers; empty with none."""
    fitted = analysis.fit()
    if test := fitted.effect_test:
        return verdict(analysis), [Estimate(None, None, "p_of_groups", test.p)]
    if covariates := fitted.model.design.covariates:
        numbers = label_wording.quoted_ratios(analysis.likelihood(), covariates[0])
        numbers.append(Estimate(covariates[0].label, None, "p_of_label", fitted.label_tests[0].p))
        return label_wording.effect_sentences(analysis)[0], numbers
    return "", []


def _answer(analysis: Analysis) -> Blocks:
    """What the user has asked about leads, and the loss follows."""
    asked, numbers = _asked(analysis)
    more = [lead(analysis), losses.tag_ratio_sentence(analysis)]
    more.append(losses.extrapolation(analysis, [headline_day(analysis)]))
    if not asked:
        asked = more.pop(0)
        more += [label_wording.variation_sentence(analysis) or "", joint_loss.verdict(analysis) or ""]
    if analysis.is_averaged and _has_curve(analysis):
        of_usual = "k and L are from the constant-rate model." if headline.parameters(analysis) else ""
        more += [losses.how_averaged(analysis), losses.usual_curve_caution(analysis) or of_usual]
    more.append(losses.average_differs(analysis))
    yield Text(
        asked, "lead", quotes=[*numbers, *losses.quoted_losses(analysis), *losses.tag_ratios(analysis)]
    )
    if any(more):
        yield Text(" ".join(filter(None, more)))


def _has_curve(analysis: Analysis) -> bool:
    """Whether there is any time after release to draw a curve through."""
    fitted = analysis.fit()
    return bool(headline_day(analysis) or any(covered_years(analysis, t.name) for t in fitted.tallies))


def _head(analysis: Analysis) -> Blocks:
    yield from _answer(analysis)
    yield from checklist.pooling_offer(analysis)
    yield from checklist.first_warning(analysis)
    yield from _numbers_and_chart(analysis)
    result = analysis.described()
    yield from headline.asked_days(analysis)
    size = wording.sample_size(result)
    if singles := losses.unused_singles(analysis):
        size += f", without {counted(singles, 'single-tagged return')}"
    yield Text(f"From {size}. {_source(analysis)}", "small")
    notes = [*checklist.parameter_warnings(analysis), *result.notes, *label_wording.extrapolations(analysis)]
    yield from wording.warnings(notes, ())
    yield from joint_loss.blind_spot(result.fit)
    yield from joint_loss.section(analysis)
    yield from covariates.section(analysis)
    if len(result.fit.tallies) > 1:
        if analysis.has_times:
            yield from loss_forest(analysis)
        yield from effect_test(analysis)
    if test := result.fit.dependency_test:
        note = "A likelihood ratio against no dependency, with p adjusted because 0 is a bound."
        yield wording.tests_table("Is there dependency?", [test], "Likelihood ratio", note)
    yield from checklist.section(analysis)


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
        yield from (Text(c.text, "refusal", offer=offer) for c in checklist.failed_checks(analysis))
    if not shares[1:]:
        yield headline.cards(analysis)
    if _has_curve(analysis):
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
        name = f"In the constant-rate model, {name}" if analysis.is_averaged else capitalised(name)
        return f"{name} is {wording.with_span(rates[0])} per year. {source}"
    return source


def effect_test(analysis: Analysis) -> Blocks:
    if test := analysis.fit().effect_test:
        note = "This sets the fit against one curve for all groups, and tests shedding alone."
        if analysis.is_averaged:
            note += f" It uses the best curve: {CURVES[analysis.curve].title}."
        yield wording.tests_table("Do the groups differ?", [test], "Likelihood ratio", note)
