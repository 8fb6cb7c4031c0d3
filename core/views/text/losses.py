"""The headline that every curve can give: the share of tags lost by some day, with its interval."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis import Analysis
from ...common import YEAR, capitalised, listing, plain
from ...likelihood.inference.search import COSTLY
from ...likelihood.model.curves import CurveName
from ...results import Estimate
from ...retention import (
    ONLY_DAY_ZERO,
    Retention,
    covered_day,
    has_retention,
    headline_day,
    headline_retention,
    ratio_of_tags,
    retention_at,
    retention_estimate,
    weighted_curves,
)
from ...settings import AVERAGE, USUAL_CURVE
from ..timeline import spell
from . import wording
from .label_wording import limits, times

LITTLE_WEIGHT = 0.1  # a true curve seldom has less, even beside the larger curves that contain it
_MOST_NAMED = 3  # with more groups and tags, the sentence gives only the lowest and the highest


class Loss(NamedTuple):
    subject: str  # whose it is; empty if there is only one
    share: Estimate


def losses(analysis: Analysis) -> list[Loss]:
    """For each group and tag, the share of tags lost by the headline's day."""
    rows = headline_retention(analysis)
    return [Loss(wording.subject(analysis.selection, row.group, row.tag), _as_loss(row)) for row in rows]


def _as_loss(row: Retention) -> Estimate:
    value, low, high = (None if kept is None else 1 - kept for kept in (row.estimate, row.high, row.low))
    return Estimate(row.group, row.tag, "gross_loss", value, None, low, high)


def quoted_losses(analysis: Analysis) -> list[Estimate]:
    """The same for a table of estimates, where the parameter names the day."""
    name = f"lost_by_day_{plain(headline_day(analysis))}" if analysis.has_times else "gross_loss"
    return [replace(loss.share, parameter=name) for loss in losses(analysis)]


def when(analysis: Analysis) -> str:
    if not analysis.has_times:
        return "at recapture"
    return f"within {spell(day / YEAR)}" if (day := headline_day(analysis)) else "at once"


def briefly_when(analysis: Analysis) -> str:
    return when(analysis).replace("within", "in")


def headline(analysis: Analysis) -> str:
    what = f"are lost {when(analysis)}" if analysis.has_times else "were missing at recapture"
    return sentence(losses(analysis), what, analysis.profile_level)


def tag_ratios(analysis: Analysis) -> list[Estimate]:
    """The first tag's loss over the second's, where one group has two different tags that show a loss."""
    fitted = analysis.fit()
    if (
        fitted.model.tags != "different"
        or fitted.tallies[1:]
        or not any(loss.share.estimate for loss in losses(analysis))
    ):
        return []
    return [ratio_of_tags(analysis, fitted.tallies[0].name)]


def tag_ratio_sentence(analysis: Analysis) -> str:
    for ratio in tag_ratios(analysis):
        first, second = (analysis.fit().tallies[0].tag_name(tag) for tag in "ab")
        interval = f"{wording.percent(analysis.settings.level)} interval {limits(ratio)}"
        value = "has no finite estimate" if ratio.estimate is None else f"is {times(ratio.estimate)}"
        return f"The ratio of the losses, {first} to {second}, {value} ({interval})."
    return ""


def unused_singles(analysis: Analysis) -> float:
    """The single-tagged returns that the user's choice keeps out of the fit."""
    whole = analysis.selection.whole
    return whole.likelihood_rows.totals["single"] * analysis.settings.doubles_only


def sentence(subjects: Sequence[Loss], what: str, level: float | None) -> str:
    """Such as "About 18% of tags are lost within 1 year (95% interval 15% to 23%).".

    With no `level`, it gives no intervals.
    """
    known = [loss for loss in subjects if loss.share.estimate is not None]
    if not known:
        return "These data give no estimate."

    def figures(loss: Loss, words: str = "", named_level: float | None = None) -> str:
        share = wording.about_share(loss.share.estimate or 0)
        return f"{share}{words}" + (f" ({wording.about_span(loss.share, named_level)})" if level else "")

    if len(known) > _MOST_NAMED:
        known.sort(key=lambda loss: loss.share.estimate or 0)
        lowest = figures(known[0], f" for {known[0].subject}", level)
        highest = figures(known[-1], f" for {known[-1].subject}")
        return f"The share of tags that {what} runs from {lowest} to {highest}."
    first, *others = known
    text = f"about {figures(first, f' of tags {what}', level)}"
    if first.subject not in ("", "tag"):  # a trial's one tag needs no naming
        text = f"for {first.subject}, {text}"
    return capitalised("; ".join([text, *(f"for {loss.subject}, {figures(loss)}" for loss in others)])) + "."


def extrapolation(analysis: Analysis, days: Sequence[float]) -> str:
    """A caution on the days that the data do not reach; empty if they reach all."""
    if not analysis.has_times:
        return ""
    last = covered_day(analysis)
    if not (past := [f"{day:,g}" for day in days if day > last]):
        return "" if last or analysis.fit().tallies[1:] else ONLY_DAY_ZERO
    whose = "for some groups end" if len(analysis.fit().tallies) > 1 else "end"
    subject = f"Days {listing(past)} are" if past[1:] else f"Day {past[0]} is"
    return f"{subject} past the data, which {whose} at day {last:,.0f}, so the loss by then is extrapolated."


def weight_of(analysis: Analysis, curve: CurveName) -> float | None:
    """None for a curve that the data do not allow."""
    ranked, _ = analysis.ranking()
    return next((other.weight for other in ranked if other.curve == curve), None)


def _of_the_weight(weight: float) -> str:
    return f"{f'only {weight:.0%}' if weight >= 0.01 else 'under 1%'} of the AIC weight"


def little_weight(analysis: Analysis) -> str:
    """Such as "only 6% of the AIC weight", where the data speak against the usual curve; else empty."""
    weight = weight_of(analysis, USUAL_CURVE)
    return _of_the_weight(weight) if weight is not None and weight < LITTLE_WEIGHT else ""


def usual_curve_caution(analysis: Analysis) -> str:
    weight = little_weight(analysis)
    return weight and f"k and L are from the constant-rate model, which has {weight}."


def how_averaged(analysis: Analysis) -> str:
    names = [tally.name for tally in analysis.fit().tallies if has_retention(analysis, tally.name)]
    curves = weighted_curves(analysis, names[0]) if names else []
    if len(curves) == 1:
        return f"The curve “{curves[0].block.solution.model.curve.title}” fits far better than the others."
    return f"Averaged over {len(curves)} curves." if curves else ""


def average_differs(analysis: Analysis) -> str:
    """What the average of the curves gives, if the one curve in use would mislead; else empty.

    That is so where the curve has little weight, or where the average lies outside its interval.
    """
    if analysis.is_averaged or not analysis.has_times or _is_costly_and_plausible(analysis):
        return ""
    averaged, weight = analysis.with_settings(curve=AVERAGE), weight_of(analysis, analysis.curve) or 0.0
    years = np.array([headline_day(analysis) / YEAR])
    gaps = []  # whether the average is outside the interval, how far off it is, and the loss's place
    for place, (_, share) in enumerate(ours := losses(analysis)):
        if share.estimate is not None and has_retention(averaged, share.group):
            lost = 1 - float(retention_estimate(weighted_curves(averaged, share.group), share.tag, years)[0])
            is_outside = not (share.low or 0) - 1e-6 <= lost <= (share.high or 0) + 1e-6
            gaps.append((is_outside, abs(lost - share.estimate), place))
    if not gaps or (weight >= LITTLE_WEIGHT and not max(gaps)[0]):
        return ""
    place = max(gaps)[2]
    average = _as_loss(retention_at(averaged, [headline_day(analysis)])[place])
    whose = f" for {ours[place].subject}" if ours[1:] else ""
    opening = f"This curve has {_of_the_weight(weight)}. " if weight < LITTLE_WEIGHT else ""
    return (
        f"{opening}Averaged over the curves, the loss {when(analysis)}{whose} is "
        f"{wording.with_span(average)}, against {wording.with_span(ours[place].share)} here."
    )


def _is_costly_and_plausible(analysis: Analysis) -> bool:
    """Whether a slow fit's curve has enough weight without its covariates, where all curves fit quickly."""
    if not (analysis.settings.labels and analysis.fit().model.work > COSTLY):
        return False
    plain_fit = analysis.with_settings(adjust=(), trend=(), vary=None, at=())
    return (weight_of(plain_fit, analysis.curve) or 0.0) >= LITTLE_WEIGHT
