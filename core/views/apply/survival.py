"""Survival and the tag's half-life on Apply."""

from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import Row, rows
from ...common import YEAR, Refusal, capitalised, listing
from ...corrections import survival
from ...corrections.half_life import half_lives
from ...corrections.survival import Year
from ...results import PARAMETERS, Estimate
from ...retention import covered_years, retention_bands
from ...table.returns import LONGEST_YEARS
from ..blocks import Blocks, Card, Cards, Chart, Field, Table, Text, show
from ..text import label_wording, wording
from ..timeline import spell
from . import shared
from .returns import kind_name

_ASSUMES = "It assumes that a fish with no tag left passes for dead, and that your fish shed like these."
_PLACES = 13  # along the chart's lines


def _kind(analysis: Analysis, year: Year) -> str:
    return kind_name(*analysis.chosen(), year.tag)


def head(analysis: Analysis) -> Blocks:
    name, settings = shared.chosen_name(analysis), analysis.settings
    yield lead(analysis)
    outcome = survival.of_group(analysis, name)  # after the lead, which need not wait for the half-life
    invitation = [] if settings.apparent_survival else ["Type an apparent survival to correct it."]
    yield Text(" ".join([*invitation, _ASSUMES, *outcome.notes]))
    yield from wording.warnings(outcome.warnings, ())
    yield Cards([_half_life(analysis, half) for half in half_lives(analysis, name)])
    yield _chart(analysis, survival.years_of(analysis, name))
    yield from shared.basis(analysis)


def lead(analysis: Analysis) -> Text:
    """About the first year. Where the data end sooner, it stops at their end, or says that it does not."""
    name = shared.chosen_name(analysis)
    first = [year for year in survival.years_of(analysis, name) if year.number == 1]
    settings, day = analysis.settings, round(covered_years(analysis, name) * YEAR)
    values, link = [year.retention for year in first], "of"
    before, after = "after the first year,", " still carry a tag"
    if settings.apparent_survival:
        values, link, after = [survival.true_survival(value, settings) for value in values], "for", ""
        before = f"if the curve holds past day {day:,}, " if first[0].is_past_data else ""
        apparent = wording.percent(settings.apparent_survival)
        before += f"an apparent survival of {apparent} in the first year means a true one of"
    elif first[0].is_past_data:
        before = f"the data end within the first year. After {spell(day / YEAR)},"
        by_tag = retention_bands(analysis, name, np.array([day / YEAR]))
        values = [shared.still_tagged(name, year.tag, by_tag[year.tag], day) for year in first]
    if any(value.estimate is None for value in values):
        raise Refusal("By this fit no tag outlasts the first year, so survival cannot be corrected.")
    parts: list[str] = []
    for year, value in zip(first, values, strict=True):
        span = wording.about_span(value, None if parts else settings.level)
        interval = f" ({span})" if analysis.with_limits else ""
        whom = wording.lowered(_kind(analysis, year))
        parts.append(f"{wording.about_share(value.estimate or 0)}{interval} {link} {whom} fish")
    text = f"{before} {listing(parts)}{after}."
    fish = " with ".join(filter(None, [name, label_wording.fish(analysis)]))
    return Text(f"For {fish}, {text}" if fish else capitalised(text), "lead", quotes=values)


def _half_life(analysis: Analysis, half: Estimate) -> Card:
    def spelt(years: float) -> str:
        return f"{years * YEAR:.0f} days" if years < 1 else f"{years:.1f} years"

    (block, group), level = analysis.chosen(), wording.percent(analysis.settings.level)
    title = f"Half-life of {block.tallies[group].tag_name(half.tag) if half.tag else 'a tag'}"
    help = f"{PARAMETERS['half_life'].help} It is sought up to {LONGEST_YEARS} years."
    if half.low is None:
        return Card(title, "Not reached", "Neither the curve nor its band falls to half", help)
    if half.estimate is None:
        return Card(
            title, f"Over {spelt(half.low)}", f"The lower {level} limit: the curve never falls to half", help
        )
    high = "no upper limit" if half.high is None else spelt(half.high)
    return Card(title, spelt(half.estimate), f"{level} interval: {spelt(half.low)} to {high}", help)


def _chart(analysis: Analysis, years: list[Year]) -> Chart:
    settings = analysis.settings
    now, reach = settings.apparent_survival, max(3 * settings.apparent_survival_se, 0.15)
    x = np.linspace(0.2, 0.8, _PLACES)
    if now:
        x = np.union1d(np.linspace(max(now - reach, now / 10), min(now + reach, 1), _PLACES), [now])
    supposed = [replace(settings, apparent_survival=place, apparent_survival_se=0.0) for place in x]
    lines = rows(series=shared.UNCORRECTED, x=100 * x, y=x)
    dashed: list[Row] = []
    for year in (year for year in years if year.number <= 2):
        values = [survival.true_survival(year.retention, supposing) for supposing in supposed]
        (lines if year.number == 1 else dashed).extend(shared.banded(_kind(analysis, year), 100 * x, values))
    mark = (100 * now, "yours") if now else None
    spec = plots.sensitivity(lines, "True survival", "Apparent survival (%)", mark, dashed=dashed)
    spec = plots.with_line_meanings(spec, "First year", "Second year")
    note = (
        "Solid lines are the first year after tagging, and dashed ones the second. Bands are "
        f"{wording.percent(settings.level)} intervals if the apparent survival were known."
    )
    return Chart("What the correction adds", spec, note)


def _by_year(analysis: Analysis) -> Blocks:
    settings, interval = analysis.settings, f"{wording.percent(analysis.settings.level)} interval"
    fields = [Field("Fish"), Field("Year since tagging", "count")]
    fields += [Field("Yearly retention", "share", wording.lowered(PARAMETERS["yearly_retention"].help))]
    fields += [Field(interval)]
    if settings.apparent_survival:
        fields += [
            Field("Apparent survival", "share"),
            Field("True survival", "share"),
            Field(f"Its {interval}"),
        ]
    table = []
    for year in survival.years_of(analysis, shared.chosen_name(analysis)):
        row = [
            _kind(analysis, year),
            year.number,
            year.retention.estimate,
            wording.interval_cell(year.retention),
        ]
        if settings.apparent_survival:
            value = survival.true_survival(year.retention, settings)
            row += [settings.apparent_survival, value.estimate, wording.interval_cell(value)]
        table.append([*row, "Extrapolated" if year.is_past_data else ""])
    note = f"{label_wording.for_whom(analysis)}The first year holds the immediate loss."
    yield Table("By year since tagging", [*fields, Field("Note")], table, note)


SECTIONS = {"By year": _by_year}


def method(analysis: Analysis) -> str:
    settings = analysis.settings
    survival.years_of(analysis, shared.chosen_name(analysis))  # refuses where there is nothing to describe
    text = (
        "The retention of year y since tagging was R(y)/R(y − 1), where R is the chance of still carrying a "
        "tag and R(0) = 1. The half-life was the time at which a tag's retention fell to 0.5."
    )
    if not settings.apparent_survival:
        return text
    error = shared.error_words(settings.apparent_survival_se)
    return (
        f"{text} True survival was an apparent survival of {show(settings.apparent_survival)} ({error}) over "
        f"the yearly retention. {shared.INTERVAL}"
    )
