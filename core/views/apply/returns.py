"""The returns and the mortality corrected on Apply, and the way to the assessment programs."""

from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import rows
from ...common import YEAR, Array, Refusal, counted, listing
from ...corrections import corrected_returns
from ...likelihood.fit.retention import EITHER
from ...likelihood.fit.shared_groups import GroupBlock
from ...results import Estimate
from ...retention import drawn_bands, headline_day, require_later_days, retention_bands, weighted_curves
from ...settings import PERMANENT, Settings
from ...table.periods import Periods, group_into_periods
from ..blocks import Blocks, Card, Cards, Chart, Field, Table, Text, show
from ..fit import joint_loss
from ..fit.retention import band_rows, bands_note
from ..text import label_wording, losses, wording
from ..timeline import Timeline, spell
from . import assessment, shared

MORTALITY, ASSESSMENT = "Mortality", "Assessment models"
_YEARS = np.array([0, 0.25, 0.5, 1, 2, 3, 5, 10, 20])


def _usable(analysis: Analysis) -> tuple[GroupBlock, int]:
    block, group = analysis.chosen()
    require_later_days(analysis, block.names[group])
    weighted_curves(analysis, block.names[group])  # refuses a group that the data do not determine
    return block, group


def _are_all_known(block: GroupBlock, group: int) -> bool:
    intervals = block.tallies[group].intervals
    return bool(intervals and intervals.is_known.all())


def kind_name(block: GroupBlock, group: int, tag: str | None) -> str:
    if tag == EITHER:
        return "Permanently marked" if block.solution.model.tags in PERMANENT else "Double-tagged"
    return f"Single-tagged ({block.tallies[group].tag_name(tag)})" if tag else "Single-tagged"


def lead(analysis: Analysis) -> Text:
    """The recaptured fish that the returns stand for, or the retention where no animal can be missed."""
    block, group = _usable(analysis)
    name, day = block.names[group], headline_day(analysis)
    if not _are_all_known(block, group):
        return _recaptured(analysis, name)
    by_tag = drawn_bands(analysis, name, either=True)
    chances = [shared.still_tagged(name, tag, band, day) for tag, band in by_tag.items()]
    return Text(f"{_shares_tagged(analysis)} still carry a tag.", "lead", quotes=chances)


def _shares_tagged(analysis: Analysis) -> str:
    """Such as "After 1 year, 82% of single-tagged and 97% of double-tagged fish"."""
    (block, group), years = analysis.chosen(), headline_day(analysis) / YEAR
    shares = [
        f"{wording.about_share(band.at(years)[0])} of {wording.lowered(kind_name(block, group, tag))}"
        for tag, band in drawn_bands(analysis, block.names[group], either=True).items()
    ]
    fish = " with ".join(filter(None, [block.names[group], label_wording.fish(analysis)]))
    whose = f"For {fish}, after" if fish else "After"
    return f"{whose} {spell(years)}, {listing(shares)} fish"


def head(analysis: Analysis) -> Blocks:
    yield lead(analysis)
    block, group = analysis.chosen()
    level, end = analysis.settings.level, block.covered_years(group)
    day = headline_day(analysis)
    when, are_all_known = spell(day / YEAR), _are_all_known(block, group)
    if not are_all_known:
        curves = weighted_curves(analysis, block.names[group])
        kinds = corrected_returns.correct(curves, analysis.settings.offset)
        yield from joint_loss.supposed_corrections(analysis, kinds)
        yield Text(f"{_shares_tagged(analysis)} can still be recognised.")
    by_tag = drawn_bands(analysis, block.names[group], either=True)
    cards = []
    for tag, band in by_tag.items():
        chance, low, high = (show(x, "share") for x in band.at(day / YEAR))
        limits = f"{wording.percent(level)} interval: {low} to {high}"
        meaning = f"The chance that such a fish can still be recognised after {when}."
        cards.append(Card(f"{kind_name(block, group, tag)} fish", chance, limits, meaning))
    yield Cards(cards)
    timeline = Timeline.of(analysis)
    lines = [
        row
        for tag, band in by_tag.items()
        for row in band_rows(kind_name(block, group, tag), band, timeline)
        + joint_loss.supposed_line(analysis, kind_name(block, group, tag), band)
    ]
    mark = end * timeline.per_year, "data end"
    yield Chart(
        "Fish that still carry a tag",
        plots.curves(lines, [], "Chance of being recognised", x_title=timeline.title, mark=mark),
        f"{bands_note(analysis)} Right of the dashed line the curves are extrapolated.",
    )
    notes = [] if are_all_known else shared.which_returns(analysis)
    yield from shared.basis(analysis, list(filter(None, [losses.extrapolation(analysis, [day])])), notes)


def _recaptured(analysis: Analysis, name: str | None) -> Text:
    """The sentence on how many recaptured fish the returns stand for.

    It says "expected" because the interval leaves out the chance variation of the actual number.
    """
    curves = weighted_curves(analysis, name)

    def compute(settings: Settings) -> Estimate:
        analysis.progress(0.1, "Finding the intervals")
        return corrected_returns.recaptured_in_all(curves, settings.offset, analysis.profile_level)

    fish = analysis.remember(("recaptured in all", name), (*analysis.model_fields, "level"), compute)
    observed = sum(
        kind.observed.sum() for kind in corrected_returns.correct(curves, analysis.settings.offset)
    )
    returns = f"{observed:,.0f} returns" + (f" ({name})" if name else "")
    if fish.estimate is None:
        why = f"By this fit no tag was left when some of the {returns} came, so they cannot be corrected."
        return Text(why, "lead")
    high = "no upper limit" if fish.high is None else f"{fish.high:,.0f}"
    interval = shared.bracketed(analysis, f"{show(fish.low, 'count')} to {high}")
    return Text(
        f"Corrected for shedding, {returns} stand for an expected {fish.estimate:,.0f} recaptured fish"
        f"{interval}.",
        "lead",
        quotes=[replace(fish, group=name, tag=None, parameter="recaptured_fish")],
    )


def _chances(analysis: Analysis) -> Blocks:
    block, group = _usable(analysis)
    end, level = block.covered_years(group), analysis.settings.level
    years = _YEARS[: max(np.searchsorted(_YEARS, end) + 1, 5)]
    table = [
        [kind_name(block, group, tag), time, *shares, "Extrapolated" if time > end else ""]
        for tag, band in retention_bands(analysis, block.names[group], years).items()
        for time, *shares in zip(years, band.kept, band.low, band.high, strict=True)
    ]
    fields = [Field("Fish"), Field("Years at liberty", "number"), Field("Chance", "share")]
    fields += wording.limit_fields(level, "share")
    yield Table(
        "Chance of being recognised", [*fields, Field("Note")], table, label_wording.for_whom(analysis)
    )


def _corrected(analysis: Analysis) -> Blocks:
    block, group = _usable(analysis)
    settings, tally = analysis.settings, block.tallies[group]
    if _are_all_known(block, group):
        raise Refusal(
            "Every animal here is recognised with or without a tag, so none was missed and there is nothing "
            "to correct. To correct the returns of another study, divide them by the chances by time."
        )
    curves = weighted_curves(analysis, tally.name)
    kinds = corrected_returns.correct(curves, settings.offset)
    key, depends = ("unrecognised", tally.name), (*analysis.model_fields, "level")
    unseen = analysis.remember(
        key, depends, lambda s: corrected_returns.unrecognised(curves, s.offset, s.level)
    )
    totals = [
        [
            kind_name(block, group, kind.tag),
            kind.observed.sum(),
            kind.corrected.sum(),
            lost.estimate,
            lost.low,
            lost.high,
        ]
        for kind, lost in zip(kinds, unseen, strict=True)
    ]
    counts = [
        Field("Observed", "count"),
        Field("Corrected", "tenths", "observed returns divided by the chance of being recognised."),
    ]
    fields = [Field("Fish"), *counts, Field("Had lost every tag", "tenths")]
    fields += wording.limit_fields(settings.level, "tenths")
    yield Table(
        "Recaptured fish that had lost every tag",
        fields,
        totals,
        "The limits are for the expected number; the actual one also varies by chance.",
    )
    if tally.totals["single"] > sum(kind.observed.sum() for kind in kinds[1:]):
        yield Text(
            "Single-tagged returns are not corrected: the data do not say which tag they carried.", "warning"
        )
    periods = group_into_periods(tally, settings, limits=analysis.scale, singles=True)
    table, (scale, unit) = [], _per_shortest(periods)
    for kind in kinds:
        name, (observed, corrected) = kind_name(block, group, kind.tag), kind.by_period(periods)
        data = rows(series="Observed", period=periods.names, y=observed * scale) + rows(
            series="Corrected", period=periods.names, y=corrected * scale
        )
        yield Chart(f"{name} fish: observed and corrected returns", plots.bars(data, unit))
        table += [[name, *row] for row in zip(periods.names, observed, corrected, strict=True)]
    yield Table(
        "Corrected returns by period",
        [Field("Fish"), Field("Period"), *counts],
        table,
        " ".join(periods.notes),
    )


def _per_shortest(periods: Periods) -> tuple[Array, str]:
    """A factor for each period's returns, so that a longer one does not look fuller, and the axis's title."""
    is_yearly = periods.time_kind == "years"  # a period then starts and ends at a year's number
    days = np.maximum(periods.end - periods.start + YEAR * is_yearly, 1)
    if np.allclose(days, days[0]):
        return np.ones(len(days)), "Returns (fish)"
    if is_yearly:
        return YEAR / days, "Returns per year"
    return (
        shortest := round(days.min())
    ) / days, f"Returns per {counted(shortest, 'day').removeprefix('1 ')}"


def _mortality(analysis: Analysis) -> Blocks:
    block, group = _usable(analysis)
    settings, result = analysis.settings, analysis.with_parameters().described()
    corrected_returns.require_steady(result.fit.model.curve, "Correcting an attrition rate")
    if settings.attrition is None:
        yield Text(
            "Give the attrition rate of your single-tagged fish to see it without shedding. For F and M from "
            "these returns, choose “Mortality and survival” instead."
        )
        return
    yield from assessment.usual_curve_note(analysis)
    table = []
    for tag in block.solution.model.losable_tags:
        rate = result.get("shedding_rate", group=block.names[group], tag=tag)
        if all(estimate.parameter != rate.parameter for estimate in result.estimates):
            rate = Estimate(rate.group, tag, rate.parameter, 0, 0, 0, 0)
        left = corrected_returns.mortality(settings.attrition, settings.attrition_se, rate, settings.level)
        table.append(
            [
                kind_name(block, group, tag),
                settings.attrition,
                rate.estimate,
                left.estimate,
                left.low,
                left.high,
            ]
        )
        if (left.estimate or 0) < 0:
            yield Text(
                "Shedding exceeds this attrition, so the two cannot both be right for these fish.", "warning"
            )
    fields = [Field("Fish"), Field("Attrition", "number", "the instantaneous rate at which returns dwindle.")]
    fields += [
        Field("Shedding rate", "number"),
        Field("Attrition less shedding", "number", "mortality, with any emigration."),
    ]
    fields += wording.limit_fields(settings.level, "number")
    exact = "" if settings.attrition_se else " With no standard error, the attrition is taken as exact."
    yield Table(
        "Attrition less shedding",
        fields,
        table,
        f"{label_wording.for_whom(analysis)}All rates are per year.{exact}",
    )


def _programs(analysis: Analysis) -> Blocks:
    _usable(analysis)
    yield from assessment.section(analysis)


SECTIONS = {
    "Corrected returns": _corrected,
    "Chances by time": _chances,
    MORTALITY: _mortality,
    ASSESSMENT: _programs,
}


def method(analysis: Analysis) -> str:
    if _are_all_known(*_usable(analysis)):
        return ""
    return "Each return was corrected by the chance that its fish still carried a tag at its time at liberty."
