"""What every curve can say: the immediate loss, and the loss in all by some time."""

from dataclasses import dataclass

import numpy as np

from ...analysis import Analysis
from ...common import YEAR
from ...likelihood.fit.retention import bands
from ...likelihood.fit.shared_groups import GroupBlock
from ...results import PARAMETERS, Estimate
from ..blocks import Block, Card, Cards, Field, Figure, Table, show
from ..timeline import spell
from . import wording

_IN_ALL = (
    "The share of tags lost by then, the immediate loss included. Every curve has it, so curves compare."
)


@dataclass(frozen=True)
class Loss:
    subject: str
    immediate: Estimate
    later: Estimate


def last_year(block: GroupBlock, group: int) -> float:
    """The time of a group's latest return, in years."""
    return float(block.rows.years[block.rows.group == group].max())


def horizon(analysis: Analysis) -> float:
    """The time that the loss in all is given for, in years.

    It is the user's, or else one year, or the last return's time if that is sooner.
    """
    if days := analysis.settings.loss_by:
        return days / YEAR
    last = max(float(block.rows.years.max()) for block in analysis.fit().blocks)
    return min(round(last * YEAR) / YEAR, 1.0) or 1.0


def losses(analysis: Analysis) -> list[Loss]:
    """For each group and tag, the immediate loss and the share lost by the horizon, with intervals."""
    result, years = analysis.described(), np.array([horizon(analysis)])

    def later(block: GroupBlock, group: int) -> dict[str | None, tuple[float, ...]]:
        by_tag = (
            bands(block, group, years, analysis.settings.level, either=False)
            if block.is_determined(group)
            else {}
        )
        return {tag: (1 - b.kept[0], np.nan, 1 - b.high[0], 1 - b.low[0]) for tag, b in by_tag.items()}

    places = [(block, group) for block in result.fit.blocks for group in range(len(block.names))]
    fields = (*analysis.curve_fields, "loss_by")
    everything = analysis.remember("losses", fields, lambda _: [later(*pair) for pair in places])
    has_immediate = any(estimate.parameter == "immediate_loss" for estimate in result.estimates)
    subjects = []
    for (block, group), limits in zip(places, everything, strict=True):
        name = block.names[group]
        for tag in block.solution.model.losable_tags:
            immediate = result.get("immediate_loss", group=name, tag=tag)
            subjects.append(
                Loss(
                    wording.subject(analysis.selection, name, tag),
                    immediate if has_immediate else Estimate(name, tag, "immediate_loss", 0.0),
                    Estimate(name, tag, "gross_loss", *limits.get(tag, ())),
                )
            )
    return subjects


def headline(analysis: Analysis) -> Block:
    subjects, level = losses(analysis), analysis.settings.level
    titles = "Immediate loss", f"Lost in {spell(horizon(analysis))}"
    interval = f"{wording.percent(level)} interval"
    if len(subjects) > 1:
        fields = [Field("For"), *(field for title in titles for field in (Field(title, ""), Field(interval)))]
        table = [
            [
                loss.subject,
                *(
                    cell
                    for e in (loss.immediate, loss.later)
                    for cell in (Figure(e.estimate, "share"), wording.span(e))
                ),
            ]
            for loss in subjects
        ]
        return Table("", fields, table, f"{titles[1]}: {wording.lowered(_IN_ALL)}")
    (loss,) = subjects
    cards, helps = [], (PARAMETERS["immediate_loss"].help, _IN_ALL)
    for title, estimate, help in zip(titles, (loss.immediate, loss.later), helps, strict=True):
        detail = f"{interval}: {wording.span(estimate)}"
        if wording.span(estimate) == "none":
            detail = "This curve assumes none" if estimate.estimate == 0 else "No interval"
        cards.append(Card(title, show(estimate.estimate, "share"), detail, help))
    return Cards(cards)
