"""The halibut page."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...analysis import Analysis
from ...classical import myhre
from ...table.tally import doubles, in_years
from ..blocks import Blocks, Text, View, guarded
from ..text import methods_paragraph, wording
from . import correction, dependency, regression

GROSS, DEPENDENCY, CORRECTION = "Gross loss", "Dependency", "Correction and bias"
_NO_LINES = (
    "These data do not say which of the two tags remained, so the tags count as identical, and Myhre's "
    "line for each is left out."
)


def view(analysis: Analysis) -> View:
    has_lines = analysis.selection.whole.tells_tags_apart
    sections = {
        **({DEPENDENCY: dependency.table} if analysis.dependencies() else {}),  # first, where there is one
        **(regression.SECTIONS if has_lines else {"Periods": regression.periods_table}),
        GROSS: _gross,
        DEPENDENCY: dependency.table,
        CORRECTION: correction.section,
        "Method": _method,
    }
    myhres = View.of(analysis.with_settings(method="myhre"), _head, sections)
    if analysis.settings.method == "gross":
        return replace(myhres, head=partial(regression.gross, analysis))
    return myhres


def _head(analysis: Analysis) -> Blocks:
    whole = analysis.selection.whole
    has_lines = whole.tells_tags_apart and analysis.has_times
    if analysis.dependencies():
        yield from dependency.answer(analysis)
        yield from guarded(lambda: iter([dependency.rates_chart(analysis)]))
        if has_lines:
            yield from regression.lines_and_numbers(analysis)
        else:
            yield from wording.warnings([])
    else:
        yield from regression.opening(analysis, dependency.why_none(analysis), has_lines=has_lines)
    if has_lines:
        yield Text(
            "Myhre calls the immediate loss non-reporting (k), and the annual loss shedding (s).", "small"
        )
    elif not whole.tells_tags_apart:
        yield Text(_NO_LINES, "small", "fit")


def _method(analysis: Analysis) -> Blocks:
    whole = analysis.selection.whole
    more = ""
    if analysis.dependencies():
        more = (
            "Dependency was one less the ratio of a tag's return rate when released alone to that when "
            "released with a companion (Myhre 1966)."
        )
    described = analysis if whole.tells_tags_apart else analysis.with_settings(method="gross")
    yield from methods_paragraph.section(described, more)


def _gross(analysis: Analysis) -> Blocks:
    result, selection, settings = analysis.gross(), analysis.selection, analysis.settings
    note = "Gross loss pools all times, so it mixes immediate loss with shedding."
    by_time = selection.whole.by_time
    if selection.whole.time_kind != "none":
        mean = np.average(in_years(by_time.days, settings.offset), weights=doubles(by_time.counts))
        note += f" It applies at about the mean recovery time, 1/Z. These returns averaged {mean:.2f} years."
    if settings.survival:
        years = myhre.mean_recovery_time(settings.survival)
        note += f" With a survival of {settings.survival:g}, 1/Z is {years:.2f} years."
    estimates = [("Exact binomial", e) for e in result.estimates]
    yield wording.estimates_table("Gross loss", estimates, selection, settings.level, note)
