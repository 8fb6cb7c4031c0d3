"""Fits that the user keeps, to see side by side after changing the data or the model."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...common import comma_joined
from ...likelihood.fit.retention import kept
from ...likelihood.result import aic
from ...settings import Settings
from ..blocks import Blocks, Chart, Field, Table
from ..text import label_wording, losses, wording
from ..timeline import curve_times, spell

MOST_PINS = len(COLOURS)


@dataclass(frozen=True)
class Pin:
    """A fit as plain text and numbers, so that it outlasts its data. The tab stores these fields."""

    data: str
    model: str
    returns: int
    same_returns: str  # equal for fits whose likelihoods can be compared
    aic: float
    estimates: list[list[str]]  # whose, the immediate loss, and the loss by a time
    years: list[float]
    kept: list[float]  # of the first group and tag


def pin(analysis: Analysis) -> Pin:
    settings, fitted = analysis.settings, analysis.curves()
    where = "; ".join(", ".join(values) for _, values in settings.where)
    model = [fitted.model.curve.title, *(f"by {wording.label_name(label)}" for label in settings.by)]
    model += [f"for {fish}"] if (fish := label_wording.fish(analysis)) else []
    model += [f"labels on the {settings.acts_on} part only"] if settings.acts_on != "all" else []
    model += [f"offset {settings.offset:g} years"] if settings.offset else []
    model += ["with dependency"] if fitted.dependency_test else []
    model += ["with joint loss"] if fitted.model.joint else []
    model += ["doubles only"] if settings.doubles_only else []
    model += [f"{wording.percent(settings.level)} intervals"] if settings.level != Settings.level else []
    when = spell(losses.horizon(analysis))
    estimates = [
        [loss.subject, wording.with_span(loss.immediate), f"{wording.with_span(loss.later)} in {when}"]
        for loss in losses.losses(analysis)
    ]
    block, group = fitted.find(None)
    years = curve_times(losses.last_year(block, group), 30)
    curve = (
        kept(block, group, block.solution.model.losable_tags[0], years)
        if block.is_determined(group)
        else years[:0]
    )
    rows_used = np.sort(np.concatenate([part.table_row for part in fitted.blocks]))
    used = hashlib.sha256(rows_used.tobytes()).hexdigest()
    outcomes = (
        fitted.model.tags != "different",
        settings.doubles_only,
        [tally.name for tally in fitted.skipped],
    )
    return Pin(
        analysis.dataset.name + (f" ({where})" if where else ""),
        ", ".join(model),
        fitted.returns_used,
        repr((analysis.dataset.returns.digest, used, fitted.returns_used, outcomes)),
        aic(fitted),
        estimates,
        years[: len(curve)].tolist(),
        curve.tolist(),
    )


def side_by_side(pins: Sequence[Pin]) -> Blocks:
    peers = Counter(pinned.same_returns for pinned in pins)
    sets = [key for key, count in peers.items() if count > 1]
    fields = [Field(name) for name in ("Fit", "Data", "Model", "For", "Immediate loss", "Loss in all")]
    fields += [Field("Returns", "count")]
    if sets:
        fields += [
            Field("AIC", "tenths", "lower is better. It is shown only between fits of the same returns.")
        ]
    if sets[1:]:
        fields += [Field("Same returns as")]
    table, lines = [], []
    for number, pinned in enumerate(pins, 1):
        alike = [
            str(n)
            for n, other in enumerate(pins, 1)
            if other.same_returns == pinned.same_returns and n != number
        ]
        compared = [pinned.aic if alike else None, ", ".join(alike)][: len(sets)]
        table += [
            [str(number), pinned.data, pinned.model, *row, pinned.returns, *compared]
            for row in pinned.estimates
        ]
        name = comma_joined(f"Fit {number}", pinned.estimates[0][0])
        lines += rows(series=name, x=pinned.years, y=pinned.kept)
    yield Table(
        "Pinned fits", fields, table, "In brackets are 95% intervals, unless the model says otherwise."
    )
    if lines:
        yield Chart("Retention in the pinned fits", plots.curves(lines, [], "Tags still on"))
