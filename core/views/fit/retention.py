"""The fitted curves drawn against the returns."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import Row, rows
from ...common import Refusal, listing
from ...distributions import retention_limits
from ...likelihood.diagnostics.residuals import Losses, interval_losses, losses
from ...likelihood.diagnostics.turnbull import Points, turnbull
from ...likelihood.fit.retention import EITHER, Band
from ...likelihood.fit.shared_groups import GroupBlock
from ...likelihood.model.design import Design, Trend
from ...retention import MOST_DRAWN, covered_years, drawn_bands, draws_either, has_retention
from ...table.periods import Periods, group_into_periods
from ...table.tally import OTHER, in_years
from ..blocks import Blocks, Chart, Field, PeriodPoints, Table
from ..palette import series_name
from ..text import wording
from ..timeline import Timeline

MOST_POINTS, _POINTS_IN_ALL = 20, 48  # for one curve and for a chart: more error bars hide each other


def band_rows(name: str, band: Band, timeline: Timeline) -> list[Row]:
    return rows(series=name, x=band.years * timeline.per_year, y=band.kept, low=band.low, high=band.high)


def _observed(analysis: Analysis, block: GroupBlock, group: int) -> tuple[Periods, dict[str | None, Losses]]:
    settings = analysis.settings
    periods = group_into_periods(block.tallies[group], settings, limits=analysis.scale)
    return periods, {
        tag: losses(block, group, tag, periods, settings.offset) for tag in block.solution.model.losable_tags
    }


def retention_chart(
    analysis: Analysis, names: Sequence[str | None] = (), dashed: Sequence[Row] = ()
) -> Chart:
    """The curves of the groups with these `names`, and any `dashed` lines to set beside them.

    With no names it has every group if colours allow, and else the chosen one.
    """
    fitted, timeline = analysis.curves(), Timeline.of(analysis)
    tags = len(fitted.model.losable_tags)
    names = names or [tally.name for tally in fitted.tallies if has_retention(analysis, tally.name)]
    if not 0 < len(names) * tags <= MOST_DRAWN:
        block, group = analysis.chosen()
        names = [block.names[group]]
    most = min(MOST_POINTS, _POINTS_IN_ALL // (len(names) * tags))
    lines, points, periods = [], [], {}
    for name in names:
        block, group = fitted.find(name)
        for tag, band in drawn_bands(analysis, name, either=draws_either(analysis)).items():
            if tag != EITHER or fitted.can_lose_both:
                lines += band_rows(series_name(analysis, name, tag), band, timeline)
        with suppress(Refusal):  # a window can leave a group with no periods
            if fitted.intervals:
                points += _turnbull_points(analysis, block, group, timeline, most)
            else:
                tally = block.with_matching_rows().tallies[group]
                of_group = PeriodPoints(
                    tally, group_into_periods(tally, analysis.settings, limits=analysis.scale)
                )
                for tag in fitted.model.losable_tags:
                    periods[series_name(analysis, name, tag)] = of_group
                    points += _points(analysis, of_group, tag, timeline)
    ends = {name: covered_years(analysis, name) * timeline.per_year for name in names}
    first_tag = fitted.model.losable_tags[0]
    spec = plots.curves(
        lines,
        points,
        "Tag retention",
        x_title=timeline.title,
        mark=(max(ends.values()), "data end"),
        ends={series_name(analysis, name, first_tag): end for name, end in ends.items() if names[1:]},
        size_title="Tags followed" if fitted.intervals else "Returns",
        dashed=dashed,
    )
    whose = None if names[1:] else names[0]
    return Chart(
        f"Retention: {whose}" if whose else "Retention", spec, _note(analysis, bool(points)), periods
    )


def _note(analysis: Analysis, has_points: bool) -> str:
    fitted = analysis.fit()
    note = f"{bands_note(analysis)} Past the data's end they are extrapolated."
    if has_points and fitted.intervals:
        note += " Points and their bars assume no curve (Turnbull's estimate); size shows the tags followed."
    elif has_points:
        returns = "double-tagged returns" if fitted.can_lose_both else "returns"
        note += f" Points are {returns} by period."
    if has_points and fitted.model.design:
        note += _whose_points(fitted.model.design)
    return note


def bands_note(analysis: Analysis) -> str:
    kind = "intervals, averaged over the curves" if analysis.is_averaged else "profile intervals"
    return f"Bands are {wording.percent(analysis.settings.level)} {kind}."


def _whose_points(design: Design) -> str:
    trends = [covariate.label for covariate in design.covariates if isinstance(covariate, Trend)]
    pooled = listing(map(wording.label_name, [*trends, *filter(None, [design.vary])]))
    if not pooled:
        return " Curve and points are for the fish named above."
    return f" The curve is for the fish named above. The points pool every {pooled}, so they can lie off it."


def _points(analysis: Analysis, of_group: PeriodPoints, tag: str | None, timeline: Timeline) -> list[Row]:
    tally, periods = of_group
    is_split = analysis.fit().model.tags == "different"
    both, lost = periods.counts["both"], periods.counts[f"only_{OTHER[tag]}" if tag and is_split else "one"]
    some = both + lost > 0
    both, lost = both[some], lost[some]
    low, high = retention_limits(both, lost, analysis.settings.level, paired=tag is None)
    still_on = both * (1 if tag else 2)  # with identical tags, each such return shows two of them
    return rows(
        series=series_name(analysis, tally.name, tag),
        period=np.array(periods.names)[some],
        x=periods.years[some] * timeline.per_year,
        y=still_on / (still_on + lost),
        low=low,
        high=high,
        returns=both + lost,
    )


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
    if analysis.is_averaged:
        note += f" They are those of the best curve: {block.solution.model.curve.title}."
    yield Chart(
        "Residuals", plots.residuals([point for point in points if point["returns"]], timeline.title), note
    )
    counts = ("Intervals ending then", "With a loss") if intervals else ("Returns", "With the tag lost")
    fields = [Field("For"), Field("Period"), *(Field(name, "count") for name in counts)]
    yield Table(
        "Losses by period", [*fields, Field("Expected", "tenths"), Field("Residual", "tenths")], table
    )
