"""The part of Model fit that shows the labels: their loss ratios, their trends, and the levels that vary."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...analysis import Analysis
from ...charts import forests, plots
from ...charts.parts import rows
from ...common import YEAR, capitalised, quoted
from ...likelihood.fit.retention import band
from ...likelihood.fit.shared_groups import GroupBlock
from ...likelihood.model.design import Factor, Trend
from ...results import PARAMETERS
from ...retention import Bands, averaged_bands, headline_day, retention_estimate, weighted_curves
from ..blocks import Blocks, Chart, Field, Table, Text, guarded, show
from ..palette import series_name
from ..text import label_wording, wording
from ..timeline import spell
from .retention import bands_note

OWN, SHRUNKEN = "Its own estimate", "Shrunken"
_MOST_DRAWN = 60


def section(analysis: Analysis) -> Blocks:
    design = analysis.fit().model.design
    if design.covariates:
        yield from _ratios(analysis)
    for covariate in design.covariates:
        if isinstance(covariate, Trend):
            yield from guarded(partial(_trend, analysis, covariate))
    if design.vary:
        yield from guarded(lambda: _levels(analysis))


def _ratios(analysis: Analysis) -> Blocks:
    result, level = analysis.likelihood(), wording.percent(analysis.settings.level)
    design, data = result.fit.model.design, []
    yield Text("Covariates", "heading")
    yield from map(Text, label_wording.effect_sentences(analysis))
    for covariate in design.covariates:
        label = wording.label_name(covariate.label)
        if isinstance(covariate, Factor):
            names = [f"{label}: {value} against {covariate.levels[0]}" for value in covariate.levels[1:]]
        else:
            names = [f"{label}: {covariate.step:g} more"]
        for name, ratio in zip(names, label_wording.ratios(result, covariate), strict=True):
            limits = {"low": ratio.low, "high": ratio.high, "interval": label_wording.limits(ratio)}
            data += rows(name=name, series=label, x=ratio.estimate, **limits)
    note = (
        "At the dashed line a covariate makes no difference. An interval that runs off the chart has no end "
        "there."
    )
    yield Chart(
        f"Loss ratios, with {level} intervals", forests.ratios(data, PARAMETERS["loss_ratio"].title), note
    )
    tests = [replace(test, name=wording.label_name(test.name)) for test in result.fit.label_tests]
    note = "Each test sets the fit against the same fit without that covariate."
    yield wording.tests_table(
        "Does each covariate matter, given the others?", tests, "Likelihood ratio", note
    )


def _when(analysis: Analysis) -> tuple[float, str]:
    years = headline_day(analysis) / YEAR
    return years, "at recapture" if analysis.selection.whole.time_kind == "none" else f"after {spell(years)}"


def _trend(analysis: Analysis, trend: Trend) -> Blocks:
    block, group = analysis.chosen()
    whose = block.names[group]
    model, (years, when) = block.solution.model, _when(analysis)
    numbers, name = np.linspace(trend.low, trend.high, 13), wording.label_name(trend.label)

    def compute(block: GroupBlock, group: int) -> Bands:
        covariate_values: list[float | np.ndarray] = list(block.covariate_values or [0.0] * model.design.size)
        covariate_values[model.design.ratios_of(trend).start] = (numbers - trend.centre) / trend.scale
        times = np.full(len(numbers), years)
        return band(block, group, model.losable_tags, times, analysis.settings.level, covariate_values)

    key, fields = ("trend", trend.label, whose), (*analysis.curve_fields, "loss_by")
    lines = []
    for tag, curve in analysis.remember(
        key, fields, lambda _: averaged_bands(analysis, whose, compute)
    ).items():
        series = series_name(analysis, whose, tag)
        lines += rows(series=series, x=numbers, y=curve.kept, low=curve.low, high=curve.high)
    spec = plots.curves(lines, [], f"Tag retention {when}", x_title=capitalised(name), from_zero=False)
    note = bands_note(analysis)
    if len(model.design.covariates) > 1 or model.design.vary:
        note += " The other covariates stand as in the curve above."
    yield Chart(f"Retention against {name}", spec, note)


def _levels(analysis: Analysis) -> Blocks:
    result, (years, when) = analysis.likelihood(), _when(analysis)
    label = result.fit.model.design.vary or ""
    name, members = wording.label_name(label), label_wording.members(label)
    ranked = sorted(result.levels, key=lambda value: -value.shrunken)
    yield Text(f"Variation between {members}", "heading")
    if result.fit.model.design.covariates or result.fit.effect_test:  # or else it stands under the lead
        yield Text(label_wording.variation_sentence(analysis) or "")
    for words, is_worse in (("more", True), ("fewer", False)):
        if names := [value.name for value in ranked if value.stands_out and (value.shrunken > 1) == is_worse]:
            yield Text(
                f"Clearly {words} tags are lost with {name} {quoted(names, most=12)} than with a typical one."
            )

    block, group = analysis.chosen()
    tag, curves = block.solution.model.losable_tags[0], weighted_curves(analysis, block.names[group])

    def lost(ratio: float) -> float:
        return (
            1.0
            if math.isinf(ratio)
            else 1 - float(retention_estimate(curves, tag, np.array([years]), ratio)[0])
        )

    data, half = [], _MOST_DRAWN // 2
    for value in ranked if len(ranked) <= _MOST_DRAWN else ranked[:half] + ranked[-half:]:
        low, high = lost(value.low), lost(value.high)
        limits = {"low": low, "high": high, "interval": f"{show(low, 'share')} to {show(high, 'share')}"}
        data += rows(name=value.name, series=OWN, x=lost(value.own), returns=value.returns, **limits)
        data += rows(
            name=value.name, series=SHRUNKEN, x=lost(value.shrunken), returns=value.returns, interval="none"
        )
    note = (
        "An estimate from few returns is often extreme by chance. The shrunken one is drawn towards the "
        "typical loss to allow for that, and is the better guide. Both are for the fish named at the top."
    )
    if len(ranked) > _MOST_DRAWN:
        note += f" The chart has the {half} highest and the {half} lowest, and the table has all."
    whose = wording.subject(analysis.selection, block.names[group], tag)
    title = f"Tags lost {when}" + (f" ({whose})" if whose else "")
    yield Chart(f"Loss for each {name}", forests.pairs(data, title, lost(1)), note)
    fields = [Field(capitalised(name)), Field("Returns", "count"), Field("With a tag lost", "count")]
    fields += [Field("Own ratio", "number"), Field("Shrunken ratio", "number")]
    table = [[row.name, row.returns, row.lost, row.own, row.shrunken] for row in ranked]
    yield Table(f"Loss ratio for each {name}", fields, table, f"The ratios are to a typical {name}.")
