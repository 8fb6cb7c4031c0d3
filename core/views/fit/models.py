"""Pinned fits side by side: the table of models that a paper prints, their estimates and their curves."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, Row, rows
from ...common import comma_joined, listing
from ...settings import Settings
from ...sources.suggestions import is_handling
from ...table import labels
from ..blocks import Blocks, Chart, Field, Table, Text
from .pins import AVERAGED, Pin, as_pinned, data_name, pin

TITLE = "Models"
_MOST_RATIOS = 8  # a column with more values is better taken as a random effect
_FEWEST_RANDOM = 5  # values; the spread of fewer is poorly estimated
_FEWEST_FOR_TREND = 5  # numbers; fewer are more likely codes or classes


def with_each_term(analysis: Analysis) -> list[Settings]:
    """The fit's settings with each kept column that it lacks added in turn.

    They all have the one curve that the fit's tests use, so that only the term differs.
    """
    settings = replace(as_pinned(analysis.settings), curve=analysis.curve)
    in_use = {label.casefold() for label in (*settings.by, *settings.labels)}
    table, used = analysis.as_read.returns, analysis.selection.whole
    models = []
    for label in table.labels:
        values = set(used.table.frame[label].iloc[used.likelihood_rows.row])
        if label.casefold() in in_use or len(values) < 2:
            continue
        numbers = sum(labels.number_of(value) is not None for value in values)
        is_batch = len(values) >= (_FEWEST_RANDOM if is_handling(label) else _MOST_RATIOS + 1)
        if numbers >= max(_FEWEST_FOR_TREND, len(values) / 2) and not is_handling(label):
            models.append(replace(settings, trend=(*settings.trend, label)))
        elif is_batch and not settings.vary:
            models.append(replace(settings, vary=label))
        else:
            models.append(replace(settings, adjust=(*settings.adjust, label)))
    return models


def section(analysis: Analysis) -> Blocks:
    """For a report: the settings' pinned fits, of these data."""
    pins = [pin(analysis.anew(settings)) for settings in analysis.settings.pin]
    yield from side_by_side(pins, data_name(analysis))


def side_by_side(pins: Sequence[Pin], in_view: str = "") -> Blocks:
    """The table names each fit's data, unless all are of those `in_view`, as `pins.data_name` gives them."""
    numbered = list(enumerate(pins, 1))
    fitted = [(number, pinned) for number, pinned in numbered if not pinned.why_not]
    # Fits of the same returns stand together, the best first.
    sets = list(dict.fromkeys(pinned.same_returns for _, pinned in fitted))
    fitted.sort(key=lambda pair: (sets.index(pair[1].same_returns), pair[1].aic or 0))
    if fitted:
        yield _models(fitted, sets).keeping("Data", any(pinned.data != in_view for _, pinned in fitted))
    for number, pinned in numbered:
        if pinned.why_not:
            yield Text(f"Fit {number}, with {pinned.model}, cannot be made. {pinned.why_not}", "warning")
    if fitted:
        yield _estimates(fitted)
        yield from _chart(fitted)


def _models(fitted: Sequence[tuple[int, Pin]], sets: list[str]) -> Table:
    fields = [Field("Fit"), Field("Data"), Field("Curve"), Field("Terms"), Field("Returns", "count")]
    fields += [Field("Parameters", "count"), Field("Log-likelihood", "tenths"), Field("ΔAIC", "tenths")]
    fields += [Field("Weight", "share"), Field("Set")]
    # A model can be pinned twice, as for other fish or as the best of an average, and counts once.
    models: dict[tuple[object, ...], list[tuple[int, Pin]]] = {}
    for number, pinned in fitted:
        aic = number if pinned.aic is None else round(pinned.aic, 4)
        key = pinned.same_returns, pinned.model, pinned.curve, aic
        models.setdefault(key, []).append((number, pinned))
    distinct, table = [alike[0][1] for alike in models.values()], []
    for pinned, alike in zip(distinct, models.values(), strict=True):
        numbers, size = ", ".join(map(str, sorted(number for number, _ in alike))), pinned.parameters
        log_likelihood = None if size is None or pinned.aic is None else size - pinned.aic / 2
        peers = [other.aic for other in distinct if other.same_returns == pinned.same_returns]
        row = [numbers, pinned.data, pinned.curve, pinned.model, pinned.returns, size]
        support = _support(pinned.aic, [aic for aic in peers if aic is not None])
        table.append([*row, log_likelihood, *support, str(sets.index(pinned.same_returns) + 1)])
    note = "Models with a ΔAIC under 2 are about as well supported as the best."
    if any(AVERAGED in pinned.described for _, pinned in fitted):
        note += " An average of the curves stands here as its best curve."
    if sets[1:]:
        note += " Only the fits of one set explain the same returns, and can be compared."
    return Table(TITLE, fields, table, note).keeping("Set", len(sets) > 1)


def _support(aic: float | None, peers: Sequence[float]) -> tuple[float | None, float | None]:
    """ΔAIC and Akaike's weight, among the models with these AICs."""
    if aic is None or len(peers) < 2:
        return None, None
    best = min(peers)
    return aic - best, math.exp((best - aic) / 2) / sum(math.exp((best - other) / 2) for other in peers)


def _estimates(fitted: Sequence[tuple[int, Pin]]) -> Table:
    titles = "Fit", "For", "Immediate loss k (Type I)", "Rate L per year (Type II)", "Cumulative loss"
    table = [
        [str(number), comma_joined(whose, pinned.described), at_once, rate[0] if rate else "–", in_all]
        for number, pinned in fitted
        for whose, at_once, in_all, *rate in pinned.estimates
    ]
    whole = Table("Loss by each model", list(map(Field, titles)), table, "In brackets are 95% intervals.")
    return whole.keeping("For", any(row[1] for row in table))


def _chart(fitted: Sequence[tuple[int, Pin]]) -> Blocks:
    """With as many of the fits as there are colours for."""
    lines: list[Row] = []
    left_out = []
    for number, pinned in fitted:
        more = _lines(f"Fit {number}", pinned)
        if lines and len({row["series"] for row in lines + more}) > len(COLOURS):
            left_out.append(str(number))
        else:
            lines += more
    if lines:
        note = f"Not drawn: {listing(f'fit {number}' for number in left_out)}." if left_out else ""
        yield Chart("Retention by each model", plots.curves(lines, [], "Tag retention"), note)


def _lines(name: str, pinned: Pin) -> list[Row]:
    size, lines = len(pinned.years), []
    for place, whose in enumerate((pinned.drawn or [pinned.estimates[0][0]]) if pinned.kept else []):
        kept = pinned.kept[place * size : (place + 1) * size]
        lines += rows(series=comma_joined(name, whose, pinned.fish), x=pinned.years, y=kept)
    return lines
