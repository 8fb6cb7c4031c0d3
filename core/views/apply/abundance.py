"""Abundance on Apply."""

from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import rows
from ...common import Refusal
from ...corrections import abundance
from ...corrections.abundance import Survey
from ...results import Estimate
from ..blocks import Blocks, Chart, Text
from ..text import wording
from . import shared

_ASSUMES = (
    "It assumes a closed population, that marked and unmarked animals mix, and that tagging kills none. "
    "Animals with no tag left count as unmarked."
)
_PLACES = 25  # along the chart's line


def _rounded(number: float | None) -> str:
    """To three digits, which is all that such an estimate has."""
    return "no upper limit" if number is None else f"{float(f'{number:.3g}'):,.0f}"


def lead(analysis: Analysis) -> Text:
    (value,) = abundance.of_all(analysis).values
    if (size := value.corrected).estimate is None:
        raise Refusal("By this fit no tag was left at the survey. Choose another curve.")
    interval = shared.bracketed(analysis, f"{_rounded(size.low)} to {_rounded(size.high)}")
    return Text(
        f"There were about {_rounded(size.estimate)} animals{interval}, against "
        f"{_rounded(value.uncorrected)} uncorrected.",
        "lead",
        quotes=[size],
    )


def head(analysis: Analysis) -> Blocks:
    yield lead(analysis)
    outcome, survey = abundance.of_all(analysis), abundance.survey_of(analysis)
    (value,), level = outcome.values, analysis.settings.level
    yield Text(_ASSUMES)
    yield from wording.warnings(outcome.warnings, ())
    counts = (
        f"{survey.releases:,.0f} released; {survey.marked:,.0f} marked of {survey.examined:,.0f} examined"
    )
    yield shared.cards(value, level, counts)
    yield _chart(survey, level)
    yield from shared.count_basis(abundance.pooled(analysis), outcome.notes, ())


def _chart(survey: Survey, level: float) -> Chart:
    """The counts are known, so what is least sure is how many marked animals passed as unmarked."""
    seen, share = survey.marked / survey.releases, survey.share.share
    now, most = (1 - seen / value if value else 0.9 for value in (share.estimate, share.high))
    x = np.union1d(np.linspace(0, min(max(1.3 * most, 0.05), (1 + most) / 2), _PLACES), [now])

    def supposing(lost: float) -> Estimate:
        caught = seen / (1 - lost)
        exact = replace(share, estimate=caught, low=caught, high=caught)
        return abundance.abundance(survey.examined, replace(survey.share, share=exact), level)

    lines = rows(series=shared.UNCORRECTED, x=100 * x, y=survey.uncorrected)
    lines += shared.banded("Corrected for shedding", 100 * x, [supposing(lost) for lost in x])
    x_title = "Marked animals with no tag left (%)"
    spec = plots.sensitivity(lines, "Abundance", x_title, (100 * now, "fitted"), share=False)
    note = f"The band is the {wording.percent(level)} interval if the share with no tag were known."
    return Chart("What the correction takes off", spec, note)


def method(analysis: Analysis) -> str:
    survey = abundance.survey_of(analysis)
    return (
        f"Abundance was n / Σ 1/E(t), over the {survey.marked:,.0f} marked among n = "
        f"{survey.examined:,.0f} animals examined, where E(t) is the number of the "
        f"{survey.releases:,.0f} releases that would still carry a tag. That is Petersen's estimate "
        f"with tag loss, for a closed population. {shared.interval_method(analysis)}"
    )
