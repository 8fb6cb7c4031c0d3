"""The fitted curves drawn against the returns."""

from contextlib import suppress

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, Row, rows
from ...common import Refusal, listing
from ...distributions import retention_limits
from ...likelihood.diagnostics.residuals import Losses, interval_losses, losses
from ...likelihood.diagnostics.turnbull import Points, turnbull
from ...likelihood.fit.retention import EITHER, Band, bands
from ...likelihood.fit.shared_groups import GroupBlock
from ...likelihood.model.design import Design, Trend
from ...table.periods import Periods, group_into_periods
from ...table.tally import in_years
from ..blocks import Blocks, Chart, Field, Table
from ..palette import series_name
from ..text import wording
from ..text.losses import last_year
from ..timeline import Timeline, curve_times

MOST_POINTS, _POINTS_IN_ALL = 20, 48  # for one curve and for a chart: more error bars hide each other
_BEYOND = 1.3  # how far past the last return a chart runs


def retention(analysis: Analysis, block: GroupBlock, group: int) -> dict[str | None, Band]:
    """A group's bands, from release to a little past its last return."""
    years = curve_times(last_year(block, group) * _BEYOND or 1.0, 25)
    key = ("bands", block.names[group])
    analysis.progress(0.5, "Drawing the curve")
    return analysis.remember(key, analysis.curve_fields, lambda s: bands(block, group, years, s.level))


def band_rows(name: str, band: Band, timeline: Timeline) -> list[Row]:
    return rows(series=name, x=band.years * timeline.per_year, y=band.kept, low=band.low, high=band.high)


def _observed(analysis: Analysis, block: GroupBlock, group: int) -> tuple[Periods, dict[str | None, Losses]]:
    settings = analysis.settings
    periods = group_into_periods(block.tallies[group], settings, limits=analysis.scale)
    return periods, {
        tag: losses(block, group, tag, periods, settings.offset) for tag in block.solution.model.losable_tags
    }


def retention_chart(analysis: Analysis) -> Chart:
    """The groups' curves together, if colours allow. Else the chosen group's."""
    fitted, timeline, level = analysis.curves(), Timeline.of(analysis), analysis.settings.level
    drawn = [(b, group) for b in fitted.blocks for group in range(len(b.names)) if b.is_determined(group)]
    if not 0 < len(drawn) * len(fitted.model.losable_tags) <= len(COLOURS):
        drawn = [analysis.chosen()]
        drawn[0][0].require_determined(drawn[0][1])
    note = f"Bands are {wording.percent(level)} profile intervals. Past the dashed line, they extrapolate."
    most = min(MOST_POINTS, _POINTS_IN_ALL // (len(drawn) * len(fitted.model.losable_tags)))
    lines, points = [], []
    for block, group in drawn:
        for tag, band in retention(analysis, block, group).items():
            if tag != EITHER or (len(drawn) == 1 and fitted.can_lose_both):
                lines += band_rows(series_name(analysis, block.names[group], tag), band, timeline)
        with suppress(Refusal):  # a window can leave a group with no periods
            if fitted.intervals:
                points += _turnbull_points(analysis, block, group, timeline, most)
            else:
                points += _points(analysis, block, group, timeline)
    if points and fitted.intervals:
        note += " Points and their bars assume no curve (Turnbull's estimate); size shows the tags followed."
    elif points:
        returns = "double-tagged returns" if fitted.can_lose_both else "returns"
        note += f" Points are {returns} by period; the periods do not affect the fit."
    if points and fitted.model.design:
        note += " The curve is for the fish named above. " + _pooling(fitted.model.design)
    end = max(last_year(block, group) for block, group in drawn) * timeline.per_year
    spec = plots.curves(
        lines,
        points,
        "Chance of still being on",
        x_title=timeline.title,
        mark=(end, "data end"),
        size_title="Tags followed" if fitted.intervals else "Returns",
    )
    whose = drawn[0][0].names[drawn[0][1]] if len(drawn) == 1 else None
    return Chart(f"Retention: {whose}" if whose else "Retention", spec, note)


def _pooling(design: Design) -> str:
    trends = [covariate.label for covariate in design.covariates if isinstance(covariate, Trend)]
    pooled = listing(map(wording.label_name, [*trends, *filter(None, [design.vary])]))
    if not pooled:
        return "So are the points."
    return f"The points pool every {pooled}, so they can lie off it."


def _points(analysis: Analysis, block: GroupBlock, group: int, timeline: Timeline) -> list[Row]:
    periods, seen = _observed(analysis, block.with_matching_rows(), group)
    points = []
    for tag, observed in seen.items():
        some = observed.returns > 0
        whole, lost = (observed.returns - observed.lost)[some], observed.lost[some]
        low, high = retention_limits(whole, lost, analysis.settings.level, paired=tag is None)
        whole = whole * (1 if tag else 2)  # with identical tags, each such return shows two of them
        points += rows(
            series=series_name(analysis, block.names[group], tag),
            period=np.array(periods.names)[some],
            x=periods.years[some] * timeline.per_year,
            y=whole / (whole + lost),
            low=low,
            high=high,
            returns=observed.returns[some],
        )
    return points


def free_retention(analysis: Analysis, block: GroupBlock, group: int, tag: str | None, most: int) -> Points:
    """Turnbull's estimate, from the intervals that show the same loss as the fitted curve."""
    intervals = block.with_matching_rows().tallies[group].intervals
    assert intervals
    if block.solution.model.joint:  # the others cannot show all of the loss
        intervals = intervals.take(intervals.is_known)
    key = "turnbull", block.names[group], tag, most
    return analysis.remember(
        key, analysis.curve_fields, lambda s: turnbull(intervals, tag, level=s.level, most=most)
    )


def _turnbull_points(
    analysis: Analysis, block: GroupBlock, group: int, timeline: Timeline, most: int
) -> list[Row]:
    points = []
    for tag in block.solution.model.losable_tags:
        estimate = free_retention(analysis, block, group, tag, most)
        points += rows(
            series=series_name(analysis, block.names[group], tag),
            period=[f"Day {day:,.0f}" for day in estimate.days],
            x=in_years(estimate.days, timeline.offset) * timeline.per_year,
            y=estimate.kept,
            low=estimate.low,
            high=estimate.high,
            returns=estimate.at_risk,
        )
    return points


def residuals(analysis: Analysis) -> Blocks:
    block, group = analysis.chosen()
    intervals, timeline = block.tallies[group].intervals, Timeline.of(analysis)
    if intervals and intervals.has_days_of_loss:
        raise Refusal(
            "Residuals need times of checks that were fixed beforehand, and these are days of loss. Compare "
            "the curve with the points of the chart above."
        )
    if intervals:
        periods = group_into_periods(intervals, analysis.settings.only("offset"))
        seen: dict[str | None, Losses] = {None: interval_losses(block, group, periods)}
    else:
        periods, seen = _observed(analysis, block, group)
    points, table = [], []
    for tag, observed in seen.items():
        name = series_name(analysis, block.names[group], tag)
        if intervals:
            name = block.names[group] or "Any tag"
        points += rows(
            series=name,
            period=periods.names,
            x=periods.years * timeline.per_year,
            y=observed.residual,
            returns=observed.returns,
        )
        table += [
            [name, *row]
            for row in zip(
                periods.names,
                observed.returns,
                observed.lost,
                observed.expected,
                observed.residual,
                strict=True,
            )
        ]
    note = (
        "Observed less expected losses, in standard deviations. About 19 in 20 should lie between −2 and "
        "2, with no trend."
    )
    yield Chart(
        "Residuals", plots.residuals([point for point in points if point["returns"]], timeline.title), note
    )
    counts = ("Intervals ending then", "With a loss") if intervals else ("Returns", "With the tag lost")
    fields = [Field("Tag"), Field("Period"), *(Field(name, "count") for name in counts)]
    yield Table(
        "Losses by period", [*fields, Field("Expected", "tenths"), Field("Residual", "tenths")], table
    )
