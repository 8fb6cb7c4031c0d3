"""The tabs of Model fit that show the single curves: their ranking, and the parameters of one."""

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...common import comma_joined
from ...likelihood.fit.retention import kept
from ...likelihood.model.curves import CURVES
from ...likelihood.result import RankedCurve, aic
from ...retention import curve_times
from ..blocks import Blocks, Chart, Field, Table, Text, show
from ..text import label_wording, wording
from ..timeline import Timeline


def ranking(analysis: Analysis) -> Blocks:
    ranked, refused = analysis.ranking()
    fields = [Field("Curve"), Field("Retention Q(t)"), Field("Parameters", "count")]
    fields += [
        Field("Log-likelihood", "number", "higher is a closer fit."),
        Field("AIC", "tenths", "misfit plus a penalty for each parameter, so lower is better."),
        Field("ΔAIC", "tenths", "the distance from the best; under 2 is as good."),
        Field("Weight", "share", "the curve's share of the support, and of the average."),
    ]
    table = [
        [
            CURVES[r.curve].title + (" (chosen)" if r.curve == analysis.settings.curve else ""),
            CURVES[r.curve].formula,
            r.fit.size,
            r.fit.log_likelihood,
            aic(r.fit),
            r.delta_aic,
            r.weight,
        ]
        for r in ranked
    ]
    if table:
        yield Table("Curves ranked by AIC", fields, table)
    for why in dict.fromkeys(refused.values()):
        names = ", ".join(CURVES[name].title for name in refused if refused[name] == why)
        yield Text(f"Left out: {names}. {why}", "small")
    fields_used = (*analysis.curve_fields, "group")
    yield from analysis.remember("all curves", fields_used, lambda _: list(_chart(analysis, ranked)))


def _chart(analysis: Analysis, ranked: list[RankedCurve]) -> Blocks:
    lines, timeline = [], Timeline.of(analysis)
    for r in ranked[: len(COLOURS)]:
        block, group = analysis.with_settings(curve=r.curve).chosen()
        end, tag = block.covered_years(group), block.solution.model.losable_tags[0]
        years = curve_times(2 * end, 40)
        if block.is_determined(group):
            curve = kept(block, group, tag, years)
            lines += rows(series=CURVES[r.curve].title, x=years * timeline.per_year, y=curve)
    if lines and end:
        title = comma_joined("All curves", wording.subject(analysis.selection, block.names[group], tag))
        spec = plots.curves(
            lines, [], "Tags still on", x_title=timeline.title, mark=(end * timeline.per_year, "data end")
        )
        yield Chart(title, spec, "Curves that fit equally well can part widely where there are no data.")


def estimates(analysis: Analysis) -> Blocks:
    result = analysis.likelihood()
    note = f"Log-likelihood {show(result.log_likelihood)}. A dash marks a value that does not exist."
    if fish := label_wording.fish(analysis.with_settings(at=())):
        note += f" The curve's parameters are for {fish}. A trend's loss ratio is for one unit."
    estimates = [("Likelihood", e) for e in result.estimates]
    title = f"Estimates{wording.of_best(analysis)}"
    yield wording.estimates_table(title, estimates, analysis.selection, analysis.settings.level, note)
