"""The bluefin page."""

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...classical.comparison import ReturnRates, return_rates, successive_rates
from ...common import Refusal
from ..blocks import Blocks, Chart, Field, Table, Text, View
from ..fit import page as fit_page
from ..text import methods_paragraph, wording
from . import regression

_EFFORT = "These tests mix fishing effort with shedding, and have no continuity correction."


def view(analysis: Analysis) -> View:
    sections = {
        **regression.SECTIONS,
        "Rate between periods": _successive,
        "Return rates": _return_rates,
        "Tests": _tests,
        "Method": methods_paragraph.section,
    }
    return View.of(analysis, _head, sections)


def _head(analysis: Analysis) -> Blocks:
    beside = regression.likelihood(analysis) if analysis.selection.whole.time_kind != "none" else None
    yield from regression.opening(analysis, fit_page.verdict(beside.fit) if beside else None)
    if len(analysis.selection.groups) < 2:
        has = analysis.dataset.returns.labels
        remedy = (
            "Choose a label to compare by."
            if has
            else "A comparison needs a label: keep a column such as tag type or tagger as one."
        )
        yield Text(f"There is only one group. {remedy}", "refusal", None if has else "fit")


def _successive(analysis: Analysis) -> Blocks:
    table = [
        (fit.group or "All returns", *row)
        for fit in analysis.regressions().regressions
        for row in successive_rates(fit)
    ]
    fields = [Field("Group"), Field("From"), Field("To"), Field("Shedding rate (per year)", "number")]
    note = "If shedding is constant, a group's rates agree. Each rests on two periods, so it is noisy."
    if any(rate < 0 for *_, rate in table):
        note += " A negative rate is shown as computed, but cannot be true."
    yield Table("Is the rate constant?", fields, table, note)


def _rates(analysis: Analysis) -> ReturnRates:
    return return_rates(analysis.selection, analysis.settings)


def _return_rates(analysis: Analysis) -> Blocks:
    rates = _rates(analysis)
    shares = np.divide(
        rates.returned, rates.at_large, out=np.full(rates.returned.shape, np.nan), where=rates.at_large > 0
    )
    names, data, table = rates.periods.names, [], []
    for i, key in enumerate(rates.keys):
        name = " · ".join(key) or "All returns"
        if i < len(COLOURS):
            data += rows(series=name, period=names, y=shares[i])
        table += [
            [name, *row] for row in zip(names, rates.at_large[i], rates.returned[i], shares[i], strict=True)
        ]
    note = "The share of the double-tagged fish not yet returned that came back in each period."
    yield Chart("Return rates", plots.bars(data, "Return rate", share=True), note)
    fields = [Field("Group"), Field("Period"), Field("Not yet returned", "count"), Field("Returned", "count")]
    yield Table("Return rates by period", [*fields, Field("Return rate", "share")], table)


def _tests(analysis: Analysis) -> Blocks:
    if len(analysis.selection.groups) < 2:
        raise Refusal("Tests need two or more groups. Choose a label to compare by.")
    if beside := regression.likelihood(analysis):
        yield from fit_page.effect_test(beside.fit)
    rates = _rates(analysis)
    by_period = rates.rate_tests()
    if not by_period:
        raise Refusal("These groups have too few returns for a test of return rates.")
    note = f"Returned or not, among the fish not yet returned. {_EFFORT}"
    yield wording.tests_table(
        "Tests of return rates", [t for _, t in by_period], "χ²", note, [name for name, _ in by_period]
    )
    if rates.both.any():
        note = f"Returns with both tags and with one in each period, and the fish not returned. {_EFFORT}"
        yield wording.tests_table("Tests of the whole pattern of returns", rates.pattern_tests(), "χ²", note)
