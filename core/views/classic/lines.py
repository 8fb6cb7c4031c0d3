"""The regressions as a chart of retention: each line over its periods, with their error bars."""

from collections.abc import Collection

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, Row, rows
from ...classical.combined import RATIOS
from ...classical.lines import Line, Regression, log_errors
from ...common import Array
from ...distributions import normal_critical_value, retention_limits, t_critical_value
from ..blocks import Chart, PeriodPoints
from ..palette import ALL_RETURNS
from ..text import wording
from ..timeline import Timeline

_COMBINED = "Combined"
_RATIOS_HELP = (
    "Y1 sets returns with both tags against single-tagged returns, Y2 does so for returns with one tag, "
    "and Y3 uses double-tagged fish alone. With a negative weight, the combined line can lie outside them."
)


def retention_chart(analysis: Analysis) -> Chart:
    timeline, level = Timeline.of(analysis), analysis.settings.level
    fits = analysis.regressions().regressions
    lines, points, left_out, main, periods = [], [], [], [], {}
    tallies = {tally.name: tally for tally in analysis.selection.groups}
    for fit in fits[: len(COLOURS)]:
        name = wording.subject(analysis.selection, fit.group, fit.tag)
        drawn = {name or ALL_RETURNS: fit.lines[-1]}
        if fit.parts and fit.weights is not None:
            main.append(name or _COMBINED)
            lines += _line(main[-1], fit, fit.lines, fit.weights, timeline, level)
        if fit.parts and len(fits) == 1:
            drawn = {RATIOS[line.name]: line for line in fit.lines}
        for series, line in drawn.items():
            if series not in main:
                lines += _line(series, fit, [line], np.ones((2, 1)), timeline, level)
            periods[series] = PeriodPoints(tallies[fit.group], fit.periods)
            line_points = _points(series, fit, line, timeline, level)
            points += [row for row, used in zip(line_points, line.used, strict=True) if used]
            left_out += [row for row, used in zip(line_points, line.used, strict=True) if not used]
    breaks = sorted({edge for fit in fits[: len(COLOURS)] for edge in timeline.breaks(fit.periods)})
    spec = plots.curves(
        lines,
        points,
        "Tag retention",
        x_title=timeline.title,
        left_out=left_out,
        breaks=breaks,
        bands=False,
        main=main,
    )
    notes = [
        f"Points are periods, sized by their returns, with {wording.percent(level)} bars.",
        "Dotted lines are the breaks.",
    ]
    if left_out:
        notes.append("A grey × marks a period left out, because its ratio has no logarithm.")
    if plots.passes_whole(lines):
        notes.append("Where a line passes 100%, it gives a negative loss.")
    if main and len(fits) == 1:
        notes.append(_RATIOS_HELP)
    if len(fits) > len(COLOURS):
        notes.append(f"Only the first {len(COLOURS)} are drawn.")
    return Chart("Retention of one tag", spec, " ".join(notes), periods)


def group_lines(analysis: Analysis, names: Collection[str | None]) -> list[Row]:
    """The lines of double-tagged fish alone for the groups with these names, to draw in another chart."""
    timeline, level = Timeline.of(analysis), analysis.settings.level
    return [
        row
        for fit in analysis.regressions().regressions
        if fit.group in names
        for row in _line(fit.group or ALL_RETURNS, fit, fit.lines[-1:], np.ones((2, 1)), timeline, level)
    ]


def _line(
    name: str, fit: Regression, lines: list[Line], weights: Array, timeline: Timeline, level: float
) -> list[Row]:
    years = np.linspace(0, fit.periods.years.max() * 1.04, 25)
    immediate, rate = (weights * np.array([line.coefficients for line in lines]).T).sum(axis=1)
    df = lines[0].df if len(lines) == 1 and lines[0].intercept else None
    margin = t_critical_value(level, df) * log_errors(lines, weights, years)
    y, low, high = (np.exp(np.minimum(-immediate - rate * years + step, 50)) for step in (0, -margin, margin))
    return rows(series=name, x=years * timeline.per_year, y=y, low=low, high=high)


def _points(name: str, fit: Regression, line: Line, timeline: Timeline, level: float) -> list[Row]:
    counts, y = fit.periods.counts, np.exp(line.logs)
    if line.name in ("Y1", "Y2") and fit.tag is None:
        # A ratio of two Poisson counts: retention itself for Y1, and the loss for Y2.
        ratio, top = (y, counts["both"]) if line.name == "Y1" else (1 - y, counts["one"])
        spread = np.exp(
            normal_critical_value(level)
            * np.sqrt(1 / np.maximum(top, 1) + 1 / np.maximum(counts["single"], 1))
        )
        low, high = (
            (ratio / spread, ratio * spread)
            if line.name == "Y1"
            else (1 - ratio * spread, 1 - ratio / spread)
        )
    else:
        low, high = retention_limits(
            counts["both"], line.sizes - counts["both"], level, paired=fit.tag is None
        )
    years = fit.periods.years * timeline.per_year
    return rows(series=name, period=fit.periods.names, x=years, y=y, low=low, high=high, returns=line.sizes)
