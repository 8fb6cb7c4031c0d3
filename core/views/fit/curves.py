"""The tabs of Model fit that show the single curves: their ranking, and the parameters of one."""

from ...analysis import Analysis
from ...common import quote
from ...likelihood.model.curves import CURVES
from ...likelihood.result import aic
from ..blocks import Blocks, Field, Table, Text, show
from ..text import label_wording, wording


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
        names = ", ".join(quote(CURVES[name].title) for name in refused if refused[name] == why)
        cause = why.split(". ")[0].removesuffix(".")  # its remedy is for someone who chose that curve
        yield Text(f"Not fitted: {names}. {cause}.", "small")


def estimates(analysis: Analysis) -> Blocks:
    result = analysis.likelihood()
    note = f"Log-likelihood {show(result.log_likelihood)}. A dash marks a value that does not exist."
    if fish := label_wording.fish(analysis.with_settings(at=())):
        note += f" The curve's parameters are for {fish}. A trend's loss ratio is for one unit."
    estimates = [("Likelihood", e) for e in result.estimates]
    title = f"Estimates{wording.of_best(analysis)}"
    yield wording.estimates_table(title, estimates, analysis.selection, analysis.settings.level, note)
