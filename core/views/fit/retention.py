"""The fitted curves drawn against the returns."""

from contextlib import suppress

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, Row, rows
from ...common import Refusal, listing
from ...likelihood.diagnostics.residuals import Losses, interval_losses, losses
from ...likelihood.diagnostics.turnbull import Points, turnbull
from ...likelihood.fit.retention import EITHER, Band, bands
from ...likelihood.fit.shared_groups import Block
from ...likelihood.model.design import Design, Trend
from ...table.periods import Periods, group
from ...table.tally import in_years
from ..blocks import Blocks, Chart, Field, Table
from ..classic.lines import retention_limits
from ..palette import series_name
from ..text import wording
from ..text.losses import last_year
from ..timeline import Timeline

MOST_POINTS, _POINTS_IN_ALL = 20, 48  # for one curve and for a chart: more error bars hide each other
_BEYOND = 1.3  # how far past the last return a chart runs


def retention(analysis: Analysis, block: Block, place: int) -> dict[str | None, Band]:
    # Denser near release, where the band bends most.
    years = np.linspace(0, 1, 25) ** 1.4 * (last_year(block, place) * _BEYOND or 1.0)
    key = ("bands", block.names[place])
    analysis.progress(0.5, "Drawing the curve")
    return analysis.remember(key, analysis.curve_fields, lambda s: bands(block, place, years, s.level))


def band_rows(name: str, band: Band, timeline: Timeline) -> list[Row]:
    return rows(series=name, x=band.years * timeline.per_year, y=band.kept, low=band.low, high=band.high)


def _observed(analysis: Analysis, block: Block, place: int) -> tuple[Periods, dict[str | None, Losses]]:
    settings = analysis.settings
    periods = group(block.tallies[place], settings, limits=analysis.scale)
    return periods, {
        tag: losses(block, place, tag, periods, settings.offset) for tag in block.solution.model.shed
    }


def retention_chart(analysis: Analysis) -> Chart:
    """The groups' curves together, if colours allow. Else the chosen group's."""
    fitted, timeline, level = analysis.curves(), Timeline.of(analysis), analysis.settings.level
    drawn = [(b, place) for b in fitted.blocks for place in range(len(b.names)) if b.is_known(place)]
    if not 0 < len(drawn) * len(fitted.model.shed) <= len(COLOURS):
        drawn = [analysis.chosen()]
        drawn[0][0].require_known(drawn[0][1])
    note = f"Bands are {wording.percent(level)} profile intervals. Past the dashed line, they extrapolate."
    most = min(MOST_POINTS, _POINTS_IN_ALL // (len(drawn) * len(fitted.model.shed)))
    lines, points = [], []
    for block, place in drawn:
        for tag, band in retention(analysis, block, place).items():
            if tag != EITHER or (len(drawn) == 1 and fitted.can_lose_both):
                lines += band_rows(series_name(analysis, block.names[place], tag), band, timeline)
        with suppress(Refusal):  # a window can leave a group with no periods
            if fitted.intervals:
                points += _turnbull_points(analysis, block, place, timeline, most)
            else:
                points += _points(analysis, block, place, timeline)
    if points and fitted.intervals:
        note += " Points and their bars assume no curve (Turnbull's estimate); size shows the tags followed."
    elif points:
        returns = "double-tagged returns" if fitted.can_lose_both else "returns"
        note += f" Points are {returns} by period; the periods do not affect the fit."
    if points and fitted.model.design:
        note += " The curve is for the fish named above. " + _pooling(fitted.model.design)
    end = max(last_year(block, place) for block, place in drawn) * timeline.per_year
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
    trends = [effect.label for effect in design.effects if isinstance(effect, Trend)]
    pooled = listing(map(wording.label_name, [*trends, *filter(None, [design.vary])]))
    if not pooled:
        return "So are the points."
    return f"The points pool every {pooled}, so they can lie off it."


def _points(analysis: Analysis, block: Block, place: int, timeline: Timeline) -> list[Row]:
    periods, seen = _observed(analysis, block.of_its_levels(), place)
    points = []
    for tag, found in seen.items():
        some = found.returns > 0
        whole, lost = (found.returns - found.lost)[some], found.lost[some]
        low, high = retention_limits(whole, lost, analysis.settings.level, paired=tag is None)
        whole = whole * (1 if tag else 2)  # with identical tags, each such return shows two of them
        points += rows(
            series=series_name(analysis, block.names[place], tag),
            period=np.array(periods.names)[some],
            x=periods.years[some] * timeline.per_year,
            y=whole / (whole + lost),
            low=low,
            high=high,
            returns=found.returns[some],
        )
    return points


def free_retention(analysis: Analysis, block: Block, place: int, tag: str | None, most: int) -> Points:
    """Turnbull's estimate, from the intervals that show the same loss as the fitted curve."""
    intervals = block.of_its_levels().tallies[place].intervals
    assert intervals
    if block.solution.model.joint:  # the others cannot show all of the loss
        intervals = intervals.take(intervals.is_known)
    key = "turnbull", block.names[place], tag, most
    return analysis.remember(
        key, analysis.curve_fields, lambda s: turnbull(intervals, tag, level=s.level, most=most)
    )


def _turnbull_points(
    analysis: Analysis, block: Block, place: int, timeline: Timeline, most: int
) -> list[Row]:
    points = []
    for tag in block.solution.model.shed:
        found = free_retention(analysis, block, place, tag, most)
        points += rows(
            series=series_name(analysis, block.names[place], tag),
            period=[f"Day {day:,.0f}" for day in found.days],
            x=in_years(found.days, timeline.offset) * timeline.per_year,
            y=found.kept,
            low=found.low,
            high=found.high,
            returns=found.at_risk,
        )
    return points


def residuals(analysis: Analysis) -> Blocks:
    block, place = analysis.chosen()
    intervals, timeline = block.tallies[place].intervals, Timeline.of(analysis)
    if intervals and intervals.is_watched:
        raise Refusal(
            "Residuals need times of checks that were fixed beforehand, and these are days of loss. Compare "
            "the curve with the points of the chart above."
        )
    if intervals:
        periods = group(intervals, analysis.settings.only("offset"))
        seen: dict[str | None, Losses] = {None: interval_losses(block, place, periods)}
    else:
        periods, seen = _observed(analysis, block, place)
    points, table = [], []
    for tag, found in seen.items():
        name = (
            block.names[place] or "Any tag" if intervals else series_name(analysis, block.names[place], tag)
        )
        points += rows(
            series=name,
            period=periods.names,
            x=periods.years * timeline.per_year,
            y=found.residual,
            returns=found.returns,
        )
        table += [
            [name, *row]
            for row in zip(
                periods.names, found.returns, found.lost, found.expected, found.residual, strict=True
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
