"""The numbers at the top of Model fit: the loss by a day, and beside it k and L."""

from typing import Any

from ...analysis import Analysis
from ...results import PARAMETERS, Estimate
from ...retention import retention_at
from ..blocks import Blocks, Card, Cards, Field, Figure, Table, show
from ..text import label_wording, losses, wording

_IN_ALL = "The share of tags lost by then, the immediate loss included."
_TITLES = {"immediate_loss": "Immediate loss k (Type I)", "shedding_rate": "Rate L per year (Type II)"}
_OF_USUAL = "It is that of the constant-rate model, (1 − k)·exp(−Lt), as papers give it."


def parameters(analysis: Analysis) -> dict[str, dict[tuple[str | None, str | None], Estimate]]:
    """k, and L if it is constant, for each group and tag. One that has no value anywhere is left out."""
    result = analysis.with_parameters().described()
    names = list(_TITLES)[: 2 if result.fit.model.curve.has_constant_rate else 1]
    by_name = {name: {(e.group, e.tag): e for e in result.estimates if e.parameter == name} for name in names}
    return {
        name: estimates
        for name, estimates in by_name.items()
        if any(estimate.estimate is not None for estimate in estimates.values())
    }


def _columns(analysis: Analysis) -> list[tuple[str, str, list[Estimate]]]:
    """Each number's title and help, and its estimate for every group and tag."""
    shares = [loss.share for loss in losses.losses(analysis)]
    columns = [(f"Lost {losses.briefly_when(analysis)}", _IN_ALL, shares)]
    for name, estimates in parameters(analysis).items():
        help = PARAMETERS[name].help + (f" {_OF_USUAL}" if analysis.is_averaged else "")
        values = [estimates.get((e.group, e.tag), Estimate(e.group, e.tag, name)) for e in shares]
        columns.append((_TITLES[name], help, values))
    return columns


def cards(analysis: Analysis) -> Cards:
    """For one group with one kind of tag."""
    interval = f"{wording.percent(analysis.settings.level)} interval"
    return Cards(
        [
            Card(title, show(e.estimate, wording.form(e.parameter)), f"{interval}: {wording.span(e)}", help)
            for title, help, (e,) in _columns(analysis)
        ]
    )


def table(analysis: Analysis) -> Table:
    """For several groups or tags."""
    fitted, fields = analysis.fit(), [Field("For")]
    fields += [Field("Animals" if fitted.intervals else "Returns", "count"), Field("With a loss", "count")]
    counts = {
        name: [part[block.rows.group == group].sum() for part in (block.rows.animals, block.rows.lost)]
        for block in fitted.blocks
        for group, name in enumerate(block.names)
    }
    rows: list[list[Any]] = [
        [loss.subject, *counts.get(loss.share.group, [None, None])] for loss in losses.losses(analysis)
    ]
    for title, help, estimates in _columns(analysis):
        fields += [Field(title, "", wording.lowered(help))]
        fields += [Field(f"{wording.percent(analysis.settings.level)} interval")]
        for row, e in zip(rows, estimates, strict=True):
            row += [Figure(e.estimate, wording.form(e.parameter)), wording.interval_cell(e)]
    whole = Table(
        "Estimates by group" if fitted.tallies[1:] else "Estimates by tag",
        fields,
        rows,
        label_wording.for_whom(analysis).strip(),
    )
    return whole.keeping("With a loss", fitted.model.tags != "different")  # that count is of either tag


def asked_days(analysis: Analysis) -> Blocks:
    """The table of `retention_at`."""
    if not (days := analysis.settings.retention_at):
        return
    fields = [Field("For"), Field("Day"), Field("Tag retention", "share")]
    fields += wording.limit_fields(analysis.settings.level, "share")
    rows = [
        [wording.subject(analysis.selection, r.group, r.tag), f"{r.day:,g}", r.estimate, r.low, r.high]
        for r in retention_at(analysis, days)
    ]
    whole = Table("Retention by day", fields, rows, losses.extrapolation(analysis, days))
    yield whole.keeping("For", any(row[0] for row in rows))
