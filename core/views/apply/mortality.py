"""Mortality and survival on Apply."""

from calendar import month_name

from ...analysis import Analysis
from ...charts import forests
from ...charts.mortality import by_year
from ...charts.parts import rows
from ...common import capitalised, counted, listing
from ...corrections.mortality import checks
from ...corrections.mortality.estimates import (
    HARVEST,
    LET_GO,
    MEAN_HARVEST,
    MEAN_SURVIVAL,
    NATURAL,
    SURVIVAL,
    Mortality,
    mortality_of,
    pooled,
)
from ...likelihood.model.curves import CURVES
from ...results import PARAMETERS, Estimate
from ...table.calendar import spelt
from ..blocks import Blocks, Chart, Field, Figure, Offer, Table, Text
from ..fit import checklist
from ..text import wording
from . import mortality_fit, shared
from .exploitation import reporting_method

_MOST_NAMED = 3  # groups in the headline
_WITH, _WITHOUT = "M", "M if shedding were ignored"


def _value(fit: Mortality, parameter: str, group: int) -> Estimate | None:
    value = fit.get(parameter, group)
    return value.corrected if value and value.corrected.estimate is not None else None


def _rate(value: Estimate) -> str:
    high = "no limit" if value.high is None else f"{value.high:.2f}"
    return f"{value.estimate:.2f} ({value.low or 0:.2f} to {high})"


def _lead(analysis: Analysis, fit: Mortality) -> Text:
    """F and M are named only where the reporting rate is known, since they rest on it."""
    names, level, quotes = fit.records.groups, wording.percent(fit.level), list[Estimate]()
    survivals = {place: value for place in range(len(names)) if (value := _value(fit, MEAN_SURVIVAL, place))}
    if not survivals:
        return Text("These returns give no survival. Please enter a known M.", "refusal")
    if len(survivals) > _MOST_NAMED:
        ranked = sorted(survivals.values(), key=lambda value: value.estimate or 0)
        ends = (
            f"{now} for {v.group} ({limits})"
            for v in (ranked[0], ranked[-1])
            for now, limits, _ in [wording.told_apart(v)]
        )
        return Text(
            f"Annual survival ran from {' to '.join(ends)}, with {level} intervals.", "lead", quotes=ranked
        )
    sentences: list[str] = []
    for place, survival in survivals.items():
        now, limits, _ = wording.told_apart(survival)
        interval = limits if quotes else f"{level} interval {limits}"
        text = f"annual survival was {now} ({interval})"
        quotes.append(survival)
        rates = {"F": _value(fit, MEAN_HARVEST, place), "M": _value(fit, NATURAL, place)}
        known = {} if checks.is_reporting_assumed(analysis) else {n: v for n, v in rates.items() if v}
        if known:
            text += ", with " + listing(f"{name} {_rate(value)}" for name, value in known.items())
            text += "" if sentences else " per year"
            quotes += known.values()
        sentences.append(f"For {names[place]}, {text}." if names[place] else f"{capitalised(text)}.")
    return Text(" ".join(sentences), "lead", quotes=quotes)


def head(analysis: Analysis) -> Blocks:
    yield from shared.unused_columns(analysis)
    fit, settings = mortality_of(analysis), analysis.settings
    said, failed = list(checks.cautions(analysis, fit)), [c for c in checks.checks(fit) if c.passed is False]
    if failed and failed[0].name == checks.SEASONS:  # the others that fail may only follow from it
        yield Text(failed[0].finding, "warning", offer=_remedy(fit, checks.SEASONS))
        failed = []
    yield _lead(analysis, fit)
    years, starts = fit.records.years, settings.year_starts
    span = f"for {years[0]}" if len(years) == 1 else f"the mean of {years[0]} to {years[-1]}"
    named = f" A year is named for the {month_name[starts[0]]} in which it starts." * (
        fit.records.is_dated and starts != (1, 1)
    )
    known = "" if settings.natural is None else f" M is taken as {settings.natural:g}."
    yield Text(f"That is {span}.{named}{known}")
    yield from wording.warnings([caution.text for caution in said if caution.is_grave], ())
    if failed:
        first, *others = failed
        more = (
            f" See also the checklist on: {listing(check.name.lower() for check in others)}."
            if others
            else ""
        )
        yield Text(first.finding + more, "warning", offer=_remedy(fit, first.name))
    yield from _charts(fit)
    yield _by_year(fit)
    yield _overall(fit)
    if not settings.shedding:
        yield from _shedding_cautions(analysis)
    notes = [caution.text for caution in said if not caution.is_grave]
    yield from wording.warnings((), [*notes, checks.M_INCLUDES, _basis(analysis)])


def _shedding_cautions(analysis: Analysis) -> Blocks:
    """Covariates do not reach this model, so Model fit cannot mend a check that names a column."""
    failed = [check for check in checklist.failed_checks(pooled(analysis)) if not check.is_of_parameters]
    yield from checklist.cautions([check for check in failed if not check.label])
    for check in failed:
        if check.label:
            yield Text(
                f"{check.finding} The mortality has one shedding curve, and cannot allow for that.", "warning"
            )


def _remedy(fit: Mortality, check: str) -> Offer | None:
    if check == checks.SEASONS:
        return Offer("Allow for the season", {"seasonal": True})
    days = checks.longer_mixing(fit)
    return Offer(f"Allow {days:g} days for mixing", {"mixing": days}) if check == checks.MIXING else None


def _basis(analysis: Analysis) -> str:
    if analysis.settings.shedding:
        return f"From elsewhere: {shared.typed_shedding(analysis.settings)}."
    best = ", which is the best of those that Model fit averages" if analysis.is_averaged else ""
    return (
        "The shedding is fitted with the mortality. Its curve is "
        f"“{CURVES[pooled(analysis).curve].title}”{best}."
    )


def _charts(fit: Mortality) -> Blocks:
    """One group's F and M share a chart. Several have one chart for each."""
    names, level = fit.records.groups, wording.percent(fit.level)
    points, natural = [], []
    for wanted, (value, without) in fit.values:
        if wanted.group is None or value.estimate is None:
            continue
        numbers = {"low": value.low, "high": value.high, "interval": wording.span(value)}
        if wanted.parameter == HARVEST and wanted.year is not None:
            year, series = fit.records.years[wanted.year], names[wanted.group] if names[1:] else "F"
            points += rows(series=series, year=year, y=value.estimate, **numbers)
        elif wanted.parameter == NATURAL:
            natural += rows(series=_WITH, name=value.group or "", x=value.estimate, **numbers)
            if without is not None:
                natural += rows(
                    series=_WITHOUT, name=value.group or "", x=without, low=None, high=None, interval="–"
                )
    note = f"The lines and any band are {level} intervals."
    if points and len(names) == 1:
        yield Chart("Fishing and natural mortality", by_year(points, natural, "Mortality (per year)"), note)
    elif points:
        yield Chart("Fishing mortality by year", by_year(points, [], PARAMETERS[HARVEST].title), note)
        if natural:
            yield Chart(
                "Natural mortality", forests.pairs(natural, PARAMETERS[NATURAL].title, share=False), note
            )


def _by_year(fit: Mortality) -> Table:
    names, records = [HARVEST, LET_GO, SURVIVAL], fit.records
    names = [
        name
        for name in names
        if any(w.parameter == name and v.corrected.estimate is not None for w, v in fit.values)
    ]
    fields = [
        Field(" · ".join(map(wording.title_of, records.labels))),
        Field("Year"),
        Field("Returns", "count"),
    ]
    for name in names:
        fields += [
            Field(PARAMETERS[name].name, wording.form(name)),
            *wording.limit_fields(fit.level, wording.form(name)),
        ]
    table = []
    for wanted in (wanted for wanted, _ in fit.values if wanted.parameter == HARVEST):
        assert wanted.group is not None and wanted.year is not None
        values = [value.corrected for name in names if (value := fit.get(name, wanted.group, wanted.year))]
        returns = fit.table.observed[wanted.group, :, :, wanted.year].sum()
        numbers = [number for value in values for number in (value.estimate, value.low, value.high)]
        table.append([records.groups[wanted.group] or "", str(records.years[wanted.year]), returns, *numbers])
    return Table("By year", fields, table, "F and C are rates per year.").keeping("", False)


def _overall(fit: Mortality) -> Table:
    fields = [Field("For"), Field("Quantity"), Field("Estimate", ""), *wording.limit_fields(fit.level, "")]
    values = [value for wanted, value in fit.values if wanted.year is None]
    table = [
        [e.group or (f"Tag {e.tag.upper()}" if e.tag else ""), PARAMETERS[e.parameter].title]
        + [Figure(number, wording.form(e.parameter)) for number in (e.estimate, e.low, e.high, without)]
        for e, without in values
    ]
    whole = Table(
        "Over all years",
        [*fields, Field("Shedding ignored", "")],
        table,
        wording.glossary(e for e, _ in values),
    )
    has_other = any(without is not None for _, without in values)
    return whole.keeping("For", any(row[0] for row in table)).keeping("Shedding ignored", has_other)


def _checklist(analysis: Analysis) -> Blocks:
    fit = mortality_of(analysis)
    for check in checks.checks(fit):
        offer = _remedy(fit, check.name) if check.passed is False else None
        yield Text(f"{check.name}: {check.text}", checklist.VERDICTS[check.passed], offer=offer)


SECTIONS: shared.Sections = {"Observed and fitted": mortality_fit.section, "Checklist": _checklist}


def method(analysis: Analysis) -> str:
    settings, fit = analysis.settings, mortality_of(analysis)
    records, has_let_go = fit.records, fit.model.unknowns.let_go.max() >= 0
    natural = (
        "a constant natural mortality M" if settings.natural is None else f"M fixed at {settings.natural:g}"
    )
    sentences = [
        f"Mortality was estimated from {counted(fit.table.observed.sum(), 'return')} of "
        f"{counted(fit.table.released.sum(), 'release')} by the instantaneous-rates model of Hoenig et al. "
        f"(1998), with a fishing mortality F for each year and {natural}. The chance of a return allowed for "
        "the tag retention at each time since release."
    ]
    if fit.model.doubles:
        sentences.append(
            f"That was Q(t) = {fit.model.doubles.curve.formula}, fitted in the same likelihood to the first "
            "recaptures of the double-tagged fish."
        )
    if records.is_dated:
        first = spelt(records.study.edges[0]).rpartition(" ")[0]
        sentences.append(
            f"Each fish entered on its day of release, years began on {first}, and the study ended on "
            f"{spelt(records.programme.end)}."
        )
    else:
        sentences.append("Releases were placed at the start of their year.")
    if has_let_go:
        sentences.append(
            "Fish that were let go lost their tags, at a rate C for each year (Jiang et al. 2007)."
        )
    elif settings.harvested:
        sentences.append("Fish that were let go kept their tags, and counted only at their harvest.")
    if records.labels:
        sentences.append(f"Each {listing(map(wording.label_name, records.labels))} had its own rates.")
    if fit.model.assumed.steady:
        sentences.append("With releases in one year only, F was taken to be constant.")
    if settings.seasonal:
        sentences.append(
            "A year's fishing was shared among its months so that each had its observed returns."
        )
    if settings.mixing:
        sentences.append(
            f"For {settings.mixing:g} days after release, fishing was multiplied by a fitted ratio."
        )
    sentences.append(reporting_method(analysis, "in the same likelihood."))
    deaths = shared.given(settings.tagging_deaths, settings.tagging_deaths_se)
    widened = (
        f", with the cut-off multiplied by χ²/d.f. = {fit.overdispersion:.2f}"
        if fit.overdispersion > 1
        else ""
    )
    sentences.append(
        f"Tagging mortality was {deaths}. The {wording.percent(fit.level)} intervals are from the profile "
        f"likelihood{widened}. An input with a standard error entered it as a normal observation."
    )
    return " ".join(sentences)
