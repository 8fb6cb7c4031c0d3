"""Fits that the user keeps, to see side by side after changing the data or the model."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, Row, rows
from ...common import Refusal, comma_joined
from ...corrections.assessment import steady_loss
from ...distributions import normal_critical_value
from ...likelihood.model.curves import IMMEDIATE, RATE
from ...likelihood.result import aic
from ...retention import covered_years, curve_times, retention_estimate, weighted_curves
from ...settings import Settings
from ..blocks import Blocks, Chart, Field, Table
from ..text import label_wording, losses, wording
from .headline import parameters

MOST_PINS = len(COLOURS)


@dataclass(frozen=True)
class Pin:
    """A fit as plain text and numbers, so that it outlasts its data. The tab stores these fields."""

    data: str
    model: str
    returns: int
    same_returns: str  # equal for fits whose likelihoods can be compared
    aic: float | None  # an average has none
    estimates: list[list[str]]  # whose, the immediate loss, and the loss by a time
    years: list[float]
    kept: list[float]  # for each of the `estimates` that has a curve, a value for each of the `years`
    drawn: list[str] = field(default_factory=list)  # whose those curves are; none stands for the first's
    shedding: list[list[Any]] = field(default_factory=list)  # for Apply: whose, k, L, and their two errors


def pin(analysis: Analysis) -> Pin:
    settings, fitted = analysis.settings, analysis.curves()
    where = "; ".join(", ".join(values) for _, values in settings.where)
    model = [wording.curve_name(analysis), *(f"by {wording.label_name(label)}" for label in settings.by)]
    model += [f"for {fish}"] if (fish := label_wording.fish(analysis)) else []
    model += [f"labels on the {settings.acts_on} part only"] if settings.acts_on != "all" else []
    model += [f"offset {settings.offset:g} years"] if settings.offset else []
    model += ["with dependency"] if fitted.dependency_test else []
    model += ["with joint loss"] if fitted.model.joint else []
    model += ["doubles only"] if losses.unused_singles(analysis) else []
    model += [f"{wording.percent(settings.level)} intervals"] if settings.level != Settings.level else []
    when, immediate = losses.briefly_when(analysis), parameters(analysis).get("immediate_loss", {})
    years = curve_times(max(covered_years(analysis, tally.name) for tally in fitted.tallies), 30)
    estimates, drawn, curves = [], [], []
    for whose, share in losses.losses(analysis):
        at_once = immediate.get((share.group, share.tag))
        estimates.append(
            [whose, wording.with_span(at_once) if at_once else "–", f"{wording.with_span(share)} {when}"]
        )
        if share.estimate is not None:
            drawn.append(whose)
            curves += retention_estimate(weighted_curves(analysis, share.group), share.tag, years).tolist()
    rows_used = np.sort(np.concatenate([part.table_row for part in fitted.blocks]))
    used = hashlib.sha256(rows_used.tobytes()).hexdigest()
    outcomes = (
        fitted.model.tags != "different",
        bool(losses.unused_singles(analysis)),
        [tally.name for tally in fitted.skipped],
    )
    return Pin(
        analysis.dataset.name + (f" ({where})" if where else ""),
        ", ".join(model),
        fitted.returns_used,
        repr((analysis.dataset.returns.digest, used, fitted.returns_used, outcomes)),
        None if analysis.is_averaged else aic(fitted),
        estimates,
        years.tolist(),
        curves,
        drawn,
        _shedding(analysis),
    )


def _shedding(analysis: Analysis) -> list[list[Any]]:
    """Of a curve with a constant rate. A value on its bound takes its error from its upper limit."""
    result = analysis.with_parameters().described()
    if not result.fit.model.curve.has_constant_rate:
        return []
    critical, lines = normal_critical_value(analysis.settings.level), []
    for whose, share in losses.losses(analysis):
        with suppress(Refusal):  # these data do not determine them
            values = steady_loss(result, share.group, share.tag)
            parts = (result.get(p.name, group=share.group, tag=share.tag) for p in (IMMEDIATE, RATE))
            errors = [part.se or (part.high or 0) / critical for part in parts]
            numbers = np.clip([*values, *errors], 0, [0.99, 100, 0.99, 100]).round(5)
            lines.append([whose, *numbers.tolist()])
    return lines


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
        lines += _lines(f"Fit {number}", pinned)
    yield Table(
        "Pinned fits", fields, table, "In brackets are 95% intervals, unless the model says otherwise."
    )
    if lines:
        curves = len({row["series"] for row in lines})
        note = "Colours repeat, so point at a curve for its name." if curves > len(COLOURS) else ""
        yield Chart("Retention in the pinned fits", plots.curves(lines, [], "Tags still on"), note)


def _lines(name: str, pinned: Pin) -> list[Row]:
    size, lines = len(pinned.years), []
    for place, whose in enumerate((pinned.drawn or [pinned.estimates[0][0]]) if pinned.kept else []):
        kept = pinned.kept[place * size : (place + 1) * size]
        lines += rows(series=comma_joined(name, whose), x=pinned.years, y=kept)
    return lines
