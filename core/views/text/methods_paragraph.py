"""A methods paragraph for a paper, from the settings, with its references."""

import numpy as np

from ...analysis import Analysis
from ...common import counted, listing
from ...likelihood.fit.fitting import Fit
from ...likelihood.model.curves import CURVES, Curve
from ...likelihood.model.design import Factor
from ...likelihood.model.model import JOINT_IMMEDIATE, JOINT_RATE
from ...likelihood.result import why_no_bootstrap
from ...settings import USUAL_CURVE
from ...version import __version__
from ..blocks import Blocks, Text
from .label_wording import amount, fish, members
from .wording import label_name, percent, sample_size

REFERENCES = {
    "chapman": "Chapman, D. G., Fink, B. D. and Bennett, E. B. (1965). A method for estimating the rate "
    "of shedding "
    "of tags from yellowfin tuna. Inter-American Tropical Tuna Commission Bulletin 10(5): 333–352.",
    "bayliff": "Bayliff, W. H. and Mobrand, L. M. (1972). Estimates of the rates of shedding of "
    "dart tags from yellowfin tuna. Inter-American Tropical Tuna Commission Bulletin 15(5): 439–462.",
    "baglin": "Baglin, R. E., Jr., Farber, M. I., Lenarz, W. H. and Mason, J. M., Jr. (1980). Shedding "
    "rates of plastic and metal dart tags from Atlantic bluefin tuna, Thunnus thynnus. Fishery Bulletin 78.",
    "turek": "Turek, D. and Fletcher, D. (2012). Model-averaged Wald confidence intervals. Computational "
    "Statistics and Data Analysis 56(9): 2809–2815.",
    "hoenig": "Hoenig, J. M., Barrowman, N. J., Hearn, W. S. and Pollock, K. H. (1998). Multiyear tagging "
    "studies incorporating fishing effort data. Canadian Journal of Fisheries and Aquatic Sciences 55: "
    "1466–1476.",
    "jiang": "Jiang, H., Pollock, K. H., Brownie, C., Hoenig, J. M., Latour, R. J., Wells, B. K. and "
    "Hightower, J. E. (2007). Tag return models allowing for harvest and catch and release: evidence of "
    "environmental and management impacts on striped bass fishing and natural mortality rates. North "
    "American Journal of Fisheries Management 27: 387–396.",
    "myhre": "Myhre, R. J. (1966). Loss of tags from Pacific halibut as determined by double-tag "
    "experiments. International Pacific Halibut Commission Report 41.",
}
PLANNING = (
    "Double-tagged returns were taken to arrive with density N·r·F·exp(−(F + M)t)·(2Q − Q²), where N "
    "is the number "
    "released, r the reporting rate, F and M the fishing and natural mortality, and Q = (1 − k)·exp(−Lt) the "
    "retention of each of two identical, independent tags (Bayliff and Mobrand 1972). Standard "
    "errors come from "
    "the expected information of the likelihood conditional on return, and sample sizes from the normal "
    f"approximation (tagshed {__version__})."
)
SOFTWARE = f"Calculations used tagshed {__version__}."
_ASSUMED = "Tags were assumed to be shed independently, so a loss of both at once is not measured."
_FIRST_ONLY = "Each animal counted once, at its first recapture with a tag."
_TAGS = {
    "identical": "The two tags shared their parameters.",
    "different": "Each tag had its own parameters.",
}
_DIFFERING = {"both": "All parameters", "immediate": "The immediate loss", "rate": "The shedding rate"}


def section(analysis: Analysis, more: str = "") -> Blocks:
    """The paragraph, with `more` sentences that a page adds."""
    sentences, cited = (
        _likelihood(analysis) if analysis.settings.method == "likelihood" else _classical(analysis)
    )
    if analysis.settings.method != "likelihood":
        sentences += [_FIRST_ONLY if analysis.dataset.returns.has_intervals else "", _ASSUMED]
    yield Text(" ".join([*filter(None, [*sentences, more]), SOFTWARE]))
    yield from (Text(REFERENCES[key], "small") for key in cited)


def _offset(analysis: Analysis) -> str:
    offset = analysis.settings.offset
    return f"Times at liberty were shifted by {offset:+g} years." if offset else ""


def _likelihood(analysis: Analysis) -> tuple[list[str], list[str]]:
    """The paragraph's sentences, and the keys of the REFERENCES that they cite."""
    settings, fit = analysis.settings, analysis.fit()
    singles = any(name.startswith("single") for block in fit.blocks for name in block.rows.outcomes)
    differing = _DIFFERING[settings.effect]
    level = percent(settings.level)
    cited = ["bayliff", "turek"] if analysis.is_averaged else ["bayliff"]
    sentences = [
        *_data(analysis),
        _averaging(analysis) if analysis.is_averaged else _curve(fit.model.curve),
        "" if fit.has_one_tag else _TAGS.get(fit.model.tags, "The second mark was taken as permanent."),
        _joint(fit),
    ]
    if singles:
        sentences.append(
            "Single-tagged returns entered through each cohort's ratio of single to double releases, "
            "which assumes that both kinds survive and are caught alike (Chapman et al. 1965)."
        )
        cited.append("chapman")
    if fit.dependency_test:
        sentences.append("The extra chance of overlooking a lone tag was estimated too (Myhre 1966).")
        cited.append("myhre")
    if fit.effect_test:
        labels = " and ".join(settings.by).replace("_", " ")
        sentences.append(f"{differing} could differ by {labels}, which was tested by a likelihood ratio.")
    source = "from the profile likelihood"
    if settings.bootstrap and not why_no_bootstrap(fit):
        source = f"percentiles of {settings.bootstrap:,} parametric bootstrap refits (seed {settings.seed})"
    intervals = f"The {level} intervals{' of parameters' if analysis.is_averaged else ''} are {source}."
    return [*sentences, *_labels(analysis), _offset(analysis), intervals], cited


def _curve(curve: Curve) -> str:
    symbols = listing(parameter.term.symbol for parameter in curve.parameters)
    return (
        f"Tag retention after t years was Q(t) = {curve.formula}, with {symbols} "
        "(after Bayliff and Mobrand 1972)."
    )


def _averaging(analysis: Analysis) -> str:
    ranked, _ = analysis.ranking()
    curves = "; ".join(f"{CURVES[r.curve].formula}, weight {r.weight:.3f}" for r in ranked)
    return (
        "Tag retention Q(t) after t years was averaged over these curves, by their AIC "
        f"weights: {curves}. Its limits are model-averaged tail areas (Turek and Fletcher 2012), built from "
        "each curve's profile limits. Tests used the first of these curves. The immediate loss k and the "
        f"instantaneous rate L are those of {CURVES[USUAL_CURVE].formula} (after Bayliff and Mobrand 1972)."
    )


def _data(analysis: Analysis) -> list[str]:
    fit = analysis.fit()
    opening = f"Tag shedding was estimated by maximum likelihood from {sample_size(analysis.likelihood())}"
    if not fit.intervals:
        return [
            f"{opening}, conditional on each fish being returned at its time at liberty, so that mortality, "
            "effort and reporting cancel."
        ]
    is_known = np.concatenate([rows.is_known for rows in fit.intervals])
    sentences = [f"{opening}."]
    if fit.has_days_of_loss:
        sentences.append(
            "A loss recorded on day d was taken to lie in (d − 1, d], and one with no day between the "
            "release and the last check. An animal that died or left with its tag on was censored then."
        )
    elif fit.intervals_used > fit.returns_used:
        sentences.append(
            "Over an interval from s to t a tag was kept with chance Q(t)/Q(s). A tag seen later was taken "
            "to have been on at every earlier check, and the chance of a check not to depend on the tags "
            "left."
        )
    if is_known.any():
        whom = "All animals" if is_known.all() else "Some animals"
        sentences.append(f"{whom} could be recognised with no tag, so their loss of every tag was observed.")
    if not is_known.all():
        whose = "the others" if is_known.any() else "each animal"
        sentences.append(f"For {whose}, chances were conditional on a tag being left to recognise it by.")
    return sentences


def _joint(fit: Fit) -> str:
    if fit.model.joint:
        factors = {JOINT_IMMEDIATE: "(1 − kc)", JOINT_RATE: "exp(−Lc·t)"}
        return (
            "A joint loss took all of an animal's tags at once, and spared them with chance "
            f"C(t) = {'·'.join(factors[parameter] for parameter in fit.model.joint)}, so a tag's "
            "retention was Q(t)·C(t). It was tested by a likelihood ratio against its bound of 0."
        )
    if fit.can_see_joint_loss:
        return "The two tags were assumed to be shed independently."
    return _ASSUMED if fit.can_lose_both else ""


def _labels(analysis: Analysis) -> list[str]:
    design, sentences = analysis.fit().model.design, []
    if design.covariates:
        part = {"all": "whole loss, −ln Q(t),", "immediate": "immediate loss", "rate": "loss after release"}
        terms = [
            f"a ratio for each {label_name(covariate.label)} against {covariate.levels[0]}"
            if isinstance(covariate, Factor)
            else f"a log-linear trend with {label_name(covariate.label)}, "
            f"centred on {amount(covariate.centre, covariate)}"
            for covariate in design.covariates
        ]
        sentences.append(
            f"A tag's {part[design.acts_on]} was multiplied by {listing(terms, most=len(terms))}. Each "
            "covariate was tested by a likelihood ratio, given the others."
        )
    if design.vary:
        count = len(design.levels)
        sentences.append(
            f"The logarithm of the loss had a normal random effect for each of the {count} "
            f"{members(design.vary)}, integrated out by adaptive Gauss–Hermite quadrature, and its standard "
            "deviation σ was tested against its bound of 0. Except for σ, intervals and tests used the "
            f"cut-off G·ln(1 + t²/(G − 1)) in place of χ², with G = {count} and Student's t on G − 1 "
            "degrees of freedom."
        )
    if design:
        sentences.append(f"The curve is given for {fish(analysis)}.")
    return sentences


def _classical(analysis: Analysis) -> tuple[list[str], list[str]]:
    settings, level = analysis.settings, percent(analysis.settings.level)
    if settings.method == "gross" or analysis.selection.whole.time_kind == "none":
        text = (
            "Gross loss was the share of tags missing from double-tagged returns, over all times (Myhre 1966)"
        )
        return [f"{text}, with an exact binomial {level} interval."], ["myhre"]
    result = analysis.regressions()
    combined = any(fit.parts for fit in result.regressions)
    periods = max(len(fit.periods) for fit in result.regressions)
    opening = (
        f"Shedding was estimated from {counted(result.returns_used, 'return')} in "
        f"{counted(periods, 'period')} of time at liberty."
    )
    weighting = (
        "weighted by the numbers of returns"
        if settings.weighted or settings.method == "myhre"
        else "unweighted"
    )
    cited: list[str] = [settings.method]
    if settings.method == "myhre":
        text = (
            "For each tag, the logarithm of its retention among the fish that kept the other was "
            "regressed on years"
        )
        text += f", {weighting} (Myhre 1966)."
    else:
        ratios = (
            "Three log-ratios of single- and double-tagged returns were each"
            if combined
            else "The logarithm of retention, 2·both / (one + 2·both), was"
        )
        line = (
            "through the origin (Chapman et al. 1965)"
            if settings.method == "chapman"
            else "with an intercept (Bayliff and Mobrand 1972)"
        )
        text = f"{ratios} regressed on time, {weighting}, {line}."
        if combined:
            text += (
                " The three estimates were combined with weights from the inverse of their covariance matrix."
            )
        if len(analysis.selection.groups) > 1:
            text += " Groups were compared as by Baglin et al. (1980)."
            cited.append("baglin")
    source = "the normal distribution" if combined or settings.method == "chapman" else "Student's t"
    narrow = " Those of the combined estimate understate its error." if combined else ""
    return [opening, text, _offset(analysis), f"The {level} intervals use {source}.{narrow}"], cited
