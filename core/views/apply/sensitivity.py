"""The chart of what each correction adds to one exploitation rate."""

from dataclasses import replace

import numpy as np

from ...charts import plots
from ...charts.parts import rows
from ...corrections.exploitation.rates import HARVEST, Exploitation, corrected_rate, supposing
from ...corrections.recaptures import Recaptured
from ...results import Estimate
from ...settings import Settings
from ..blocks import Blocks, Chart
from ..text import wording
from . import shared

_PLACES = 25  # along a chart's line
_UNREPORTED, _DEATHS = "+ tags not reported", "+ tagging deaths"
_VISIBLE = 1.001  # a correction by a smaller factor gets no line


def sensitivity_chart(result: Exploitation, settings: Settings) -> Blocks:
    """Each correction lifts the line. The last is that of the input with the larger error, which moves."""
    (group,) = result.groups
    share, uncorrected = group.shares[HARVEST], group.returns[HARVEST] / group.releases
    if not (now := share.share.estimate):
        return
    rewards, survivors = np.setdiff1d(result.programme.releases.reward, [0]), 1 - settings.tagging_deaths
    rates = np.unique(result.reporting.rates[rewards])
    (followed,), (shed,) = (
        supposing(result, group, np.ones(1), is_shed=is_shed) for is_shed in (False, True)
    )
    steps = {shared.UNCORRECTED: uncorrected}
    steps |= {"+ short follow-up": followed} if followed > _VISIBLE * uncorrected else {}
    steps["+ tags shed"] = shed
    if len(rates) == 1 and max(share.reporting_variance, 0) >= (settings.tagging_deaths_se / survivors) ** 2:
        what, yours, series = "Reporting rate", float(rates[0]), _UNREPORTED
        error = yours * np.sqrt(result.reporting.covariance[rewards[0], rewards[0]])
        x = np.union1d(np.linspace(np.clip(yours - 3 * error, 0.4 * yours, 0.6 * yours), 1, _PLACES), [yours])
        steps |= {_DEATHS: shed / survivors} if settings.tagging_deaths else {}
        line = [corrected_rate(_times(share, value / now), settings) for value in supposing(result, group, x)]
    else:
        what, yours, series = "Tagging mortality", settings.tagging_deaths, _DEATHS
        most = min(max(yours + 3 * settings.tagging_deaths_se, yours + 0.1), (1 + yours) / 2)
        x = np.union1d(np.linspace(0, most, _PLACES), [yours])
        steps |= {_UNREPORTED: now} if now > _VISIBLE * shed else {}
        line = [corrected_rate(share, replace(settings, tagging_deaths=m, tagging_deaths_se=0.0)) for m in x]
    lines = [row for name, value in steps.items() for row in rows(series=name, x=100 * x, y=value)]
    lines += shared.banded(series, 100 * x, line)
    whose = "estimated" if series == _UNREPORTED and result.reporting.influence is not None else "yours"
    spec = plots.sensitivity(lines, "Exploitation rate", f"{what} (%)", (100 * yours, whose))
    note = (
        f"Each line adds one correction. The band is the {wording.percent(settings.level)} interval if the "
        f"{what.lower()} were known."
    )
    yield Chart("What each correction adds", spec, note)


def _times(share: Recaptured, factor: float) -> Recaptured:
    """The share under a reporting rate that has no error, and that multiplies it by this factor."""
    value, low, high = (x and x * factor for x in (share.share.estimate, share.share.low, share.share.high))
    return Recaptured(Estimate(None, None, HARVEST, value, None, low, high), share.variance)
