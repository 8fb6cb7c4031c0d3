"""The mortality model's fitted returns, against those observed."""

import numpy as np

from ...analysis import Analysis
from ...charts.mortality import against_fitted, residual_map
from ...charts.parts import rows
from ...common import comma_joined
from ...corrections.mortality.estimates import mortality_of
from ..blocks import Blocks, Chart, Field, Table

_FATES = "harvested", "let go"


def section(analysis: Analysis) -> Blocks:
    fit = mortality_of(analysis)
    table, names, years = fit.table, fit.records.groups, [str(year) for year in fit.records.years]
    fates = _FATES if table.observed[:, :, 1].any() else ("",)
    cells, lines = [], []
    for group, released, fate, year in np.argwhere(table.expected > 0):
        seen, fitted = (counts[group, released, fate, year] for counts in (table.observed, table.expected))
        residual = (seen - fitted) / np.sqrt(fitted)
        row = comma_joined(names[group], years[released], fates[fate])
        cells += rows(
            series="Returns", row=row, column=years[year], returned=seen, fitted=fitted, residual=residual
        )
        lines.append([row, years[year], seen, fitted, residual])
    yield Chart(
        "Observed against fitted returns", against_fitted(cells), "Each point is a cell of the matrix below."
    )
    spec = residual_map(cells, list(dict.fromkeys(cell["row"] for cell in cells)), years)
    note = "Each is (observed − fitted) / √fitted. Most should lie between −2 and 2, with no pattern."
    yield Chart("Residuals by release year and recovery year", spec, note)
    fields = [Field("Released"), Field("Recovered"), Field("Observed", "count"), Field("Fitted", "tenths")]
    yield Table("Observed and fitted returns", [*fields, Field("Residual", "tenths")], lines, is_folded=True)
