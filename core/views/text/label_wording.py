"""What a fit's labels do to the loss, in sentences."""

import math
from dataclasses import replace

from ...analysis import Analysis
from ...common import capitalised, listing
from ...likelihood.model.design import Covariate, Factor, Trend
from ...likelihood.result import LikelihoodResult
from ...results import Estimate, p_text
from ...settings import COHORTS, ActsOn
from .wording import label_name, p_words

_MOST_SENTENCES = 2  # ratios of one label that get a sentence each
_HOW: dict[ActsOn, str] = {
    "all": "are lost {} times as fast",
    "rate": "are shed {} times as fast",
    "immediate": "are lost at once {} times as often",
}


def times(ratio: float) -> str:
    """A ratio to two decimals, or to two digits if it is small, or to none if it is large."""
    if ratio < 0.1:
        return f"{ratio:.2g}"
    return f"{ratio:,.{2 if ratio < 10 else 0}f}"


def limits(ratio: Estimate) -> str:
    return f"{times(ratio.low or 0)} to {'no upper limit' if ratio.high is None else times(ratio.high)}"


def amount(number: float, trend: Trend) -> str:
    """A value of a numeric label, to the digits that matter."""
    return f"{round(number, 2 - round(math.log10(trend.step))):.10g}"


def ratios(result: LikelihoodResult, covariate: Covariate) -> list[Estimate]:
    """A covariate's loss ratios. A trend's is for its step, since one millimetre would hardly show."""
    estimates = [result.get("loss_ratio", group=name) for name in covariate.names]
    if isinstance(covariate, Factor):
        return estimates
    (per_unit,) = estimates
    value, low, high = (
        None if x is None else x**covariate.step for x in (per_unit.estimate, per_unit.low, per_unit.high)
    )
    return [Estimate(per_unit.group, None, per_unit.parameter, value, None, low, high)]


def quoted_ratios(result: LikelihoodResult, covariate: Covariate) -> list[Estimate]:
    """The same for a table of estimates, where a trend's parameter names its step."""
    step = covariate.step if isinstance(covariate, Trend) else 1
    name = "loss_ratio" if step == 1 else f"loss_ratio_per_{step:g}"
    return [replace(ratio, parameter=name) for ratio in ratios(result, covariate)]


def members(label: str) -> str:
    """What varies, in the plural."""
    name = label_name(label)
    is_noun = label == COHORTS or name.lower().split()[-1:] in (["tagger"], ["cruise"], ["year"], ["tank"])
    return f"{name}s" if is_noun else f"values of {name}"


def fish(analysis: Analysis) -> str:
    """Whose curve is shown, such as "tag type metal and a typical tagger". Empty with no labels."""
    design = analysis.fit().model.design
    chosen, parts = design.chosen(dict(analysis.settings.at)), []
    for covariate in design.covariates:
        usual = (
            covariate.levels[0]
            if isinstance(covariate, Factor)
            else f"{amount(covariate.centre, covariate)} (the mean)"
        )
        parts.append(f"{label_name(covariate.label)} {chosen.get(covariate, usual)}")
    if design.vary:
        parts.append(f"a typical {label_name(design.vary)}")
    return listing(parts, most=len(parts))


def for_whom(analysis: Analysis) -> str:
    return f"These values are for {whom}. " if (whom := fish(analysis)) else ""


def extrapolations(analysis: Analysis) -> list[str]:
    notes = []
    for covariate, text in analysis.fit().model.design.chosen(dict(analysis.settings.at)).items():
        if isinstance(covariate, Trend) and not covariate.holds(text):
            notes.append(
                f"The returns' {label_name(covariate.label)} runs from {amount(covariate.low, covariate)} to "
                f"{amount(covariate.high, covariate)}, so the curve at {text} is extrapolated."
            )
    return notes


def effect_sentences(analysis: Analysis) -> list[str]:
    """For each covariate, what it does to the loss and whether that is more than chance."""
    result = analysis.likelihood()
    design, sentences = result.fit.model.design, []
    for covariate, test in zip(design.covariates, result.fit.label_tests, strict=True):
        others = [
            *analysis.settings.by,
            *(other.label for other in design.covariates if other is not covariate),
        ]
        allowed = [label_name(label) for label in others]
        if design.vary:
            allowed.append(f"variation between {members(design.vary)}")
        text = _effect(covariate, ratios(result, covariate), _HOW[design.acts_on])
        text = f"Allowing for {listing(allowed)}, {text}" if allowed else capitalised(text)
        verdict = "That is more than chance" if test.is_significant else "That may be chance"
        sentences.append(f"{text}. {verdict} ({p_words(analysis, test)}).")
    return sentences


def _effect(covariate: Covariate, estimates: list[Estimate], how: str) -> str:
    name = label_name(covariate.label)
    known = [
        (estimate.estimate, place)
        for place, estimate in enumerate(estimates)
        if estimate.estimate is not None
    ]
    if not known:
        return f"these data give no finite loss ratio for {name}"
    if isinstance(covariate, Trend):
        speed = how.format(times(known[0][0]))
        return f"tags {speed} each time that {name} rises by {covariate.step:g} ({limits(estimates[0])})"
    reference, *levels = covariate.levels
    if len(estimates) > _MOST_SENTENCES:
        ends = [f"{times(ratio)} ({levels[place]})" for ratio, place in (min(known), max(known))]
        return f"by {name}, tags {how.format(' to '.join(ends))} as with {reference}"
    is_kind_of_tag = "tag" in name.lower().split() and not any(
        level[:1].isdigit() for level in covariate.levels
    )
    clauses = []
    for ratio, place in known:
        speed, level = how.format(times(ratio)), levels[place]
        if is_kind_of_tag and "tag" not in level.lower():
            clauses.append(f"{level} tags {speed} as {reference} ({limits(estimates[place])})")
        else:
            clauses.append(
                f"tags {speed} with {name} {level} as with {reference} ({limits(estimates[place])})"
            )
    return ", and ".join(clauses)


def variation_sentence(analysis: Analysis) -> str | None:
    result = analysis.likelihood()
    design, test, spread = result.fit.model.design, result.fit.variation_test, result.get("spread")
    if not (test and design.vary):
        return None
    whom = f"the {len(design.levels)} {members(design.vary)}"
    if spread.estimate is None:
        return f"Loss varies between {whom} by more than can be measured ({p_text(test.p)})."
    figures = f"σ = {times(spread.estimate)}, {limits(spread)}; {p_words(analysis, test)}"
    if not test.is_significant:
        return f"Loss does not clearly vary between {whom} ({figures}). The intervals allow that it may."
    low, high = (times(math.exp(side * spread.estimate)) for side in (-1, 1))
    return (
        f"Loss varies between {whom}: two in three have {low} to {high} times the typical loss ({figures})."
    )


def sentences(analysis: Analysis) -> list[str]:
    return [*effect_sentences(analysis), *filter(None, [variation_sentence(analysis)])]
