"""The loss that takes both tags at once: as estimated from known animals, or as supposed without them."""

from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts.parts import Row, rows
from ...common import YEAR, Array, listing
from ...corrections.corrected_returns import Corrected
from ...likelihood.fit.fitting import Fit
from ...likelihood.fit.retention import Band
from ...likelihood.model.model import JOINT
from ...likelihood.result import blind_spots
from ...results import PARAMETERS
from ...retention import has_retention, headline_day, retention_estimate, weighted_curves
from ...settings import Settings
from ...table.tally import in_years
from ..blocks import Blocks, Field, Figure, Offer, Table, Text, show
from ..text import wording
from ..timeline import Timeline, spell

_ESTIMATE = Offer("Estimate the joint loss", {"joint_loss": True})
_NO_GAP = 0.005  # two losses that differ by a smaller share would show a gap of 0%


def blind_spot(fitted: Fit) -> Blocks:
    """The caution about a joint loss, with the offer to estimate it where the data allow that."""
    offer = _ESTIMATE if fitted.can_see_joint_loss else None
    yield from (Text(note, "small", offer=offer) for note in blind_spots(fitted))


def verdict(analysis: Analysis) -> str | None:
    if not (test := analysis.fit().joint_test):
        return None
    p = wording.p_words(analysis, test)
    if test.is_significant:
        return f"Both tags are lost together more often than chance explains ({p})."
    return f"There is no clear sign of a loss that takes both tags at once ({p})."


def _against_double_tagging(analysis: Analysis) -> list[tuple[str, float, float]]:
    """Each group's and tag's loss by the headline's day: with the joint loss, and by plain double tagging."""
    fitted, years, comparisons = analysis.fit(), np.array([headline_day(analysis) / YEAR]), []
    for name in (tally.name for tally in fitted.tallies if has_retention(analysis, tally.name)):
        curves = weighted_curves(analysis, name)
        plain = [
            replace(curve, block=block)
            for curve in curves
            if (block := curve.block.as_double_tagging) and block.is_determined(curve.group)
        ]
        # Each curve keeps its weight, so that only the joint loss makes the difference.
        weight = sum(curve.weight for curve in plain)
        for tag in fitted.model.losable_tags if plain else ():
            ours, theirs = (float(retention_estimate(fits, tag, years)[0]) for fits in (curves, plain))
            comparisons.append(
                (wording.subject(analysis.selection, name, tag), 1 - ours, 1 - theirs / weight)
            )
    return comparisons


def sentences(analysis: Analysis) -> list[str]:
    if not (lead := verdict(analysis)):
        return []
    texts, when = [lead], spell(headline_day(analysis) / YEAR)
    for whose, ours, plain in _against_double_tagging(analysis)[:4]:
        if ours:
            gap = (
                f"understates it by {1 - plain / ours:.0%}"
                if ours - plain > _NO_GAP * ours
                else "is no lower"
            )
            texts.append(
                f"{f'For {whose}, the' if whose else 'The'} loss in {when} is {show(ours, 'share')} in all. "
                "Plain double tagging, which sees only animals with a tag left, gives "
                f"{show(plain, 'share')}, and so {gap}."
            )
    return texts


def section(analysis: Analysis) -> Blocks:
    result, level = analysis.likelihood(), wording.percent(analysis.settings.level)
    if not (test := result.fit.joint_test):
        return
    yield Text("Loss that takes both tags", "heading")
    yield Text(" ".join(sentences(analysis)))
    names = [parameter.name for parameter in (*JOINT, *result.fit.model.curve.parameters)]
    table = [
        [
            wording.subject(analysis.selection, e.group, e.tag) or "All",
            "Both tags together" if e.parameter in names[: len(JOINT)] else "Each tag by itself",
            PARAMETERS[e.parameter].title,
            Figure(e.estimate, wording.form(e.parameter)),
            wording.interval_cell(e),
        ]
        for e in result.estimates
        if e.parameter in names
    ]
    fields = [
        Field("For"),
        Field("Loss of"),
        Field("Quantity"),
        Field("Estimate", ""),
        Field(f"{level} interval"),
    ]
    note = "The cards, the chart and the corrections add the two together."
    if analysis.is_averaged:
        note += f" These are the parameters of the best curve: {result.fit.model.curve.title}."
    yield Table("The two parts of the loss", fields, table, note)
    note = "A likelihood ratio against no joint loss, with p adjusted because 0 is a bound."
    yield wording.tests_table("Is there a joint loss?", [test], "Likelihood ratio", note)


def can_be_supposed(fitted: Fit) -> bool:
    """Whether a joint loss could happen but cannot be measured, so that the user may suppose one."""
    return fitted.can_lose_both and not fitted.can_see_joint_loss


def _spared(settings: Settings, years: Array) -> Array:
    """C(t), the chance of escaping the supposed joint loss until each of the `years`."""
    return (1 - settings.suppose_at_once) * (1 - settings.suppose_yearly) ** years


def _is_supposed(analysis: Analysis) -> bool:
    settings = analysis.settings
    return bool(settings.suppose_at_once or settings.suppose_yearly) and can_be_supposed(analysis.fit())


def supposed_line(analysis: Analysis, name: str, band: Band) -> list[Row]:
    if not _is_supposed(analysis):
        return []
    x, y = band.years * Timeline.of(analysis).per_year, band.kept * _spared(analysis.settings, band.years)
    return rows(series=f"{name}, supposed", x=x, y=y)


def supposed_corrections(analysis: Analysis, kinds: list[Corrected]) -> Blocks:
    if not _is_supposed(analysis):
        return
    settings = analysis.settings
    corrected = sum(kind.corrected.sum() for kind in kinds)
    supposed = sum((k.corrected / _spared(settings, in_years(k.days, settings.offset))).sum() for k in kinds)
    parts = {"at once": settings.suppose_at_once, "each year": settings.suppose_yearly}
    amounts = listing(f"{wording.percent(share)} {when}" for when, share in parts.items() if share)
    yield Text(
        f"If fish also lost all their tags together, {amounts}, that would be {supposed:,.0f} fish, or "
        f"{show(supposed / corrected - 1, 'share')} more. The tables leave this out."
    )
