"""What `fit` gives."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import timedelta
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..analysis import Analysis
from ..charts.images import standalone
from ..common import YEAR, Refusal, plain
from ..likelihood.result import aic
from ..results import p_text
from ..retention import headline_day, retention_at
from ..settings import AVERAGE
from ..table.returns import LONGEST_YEARS
from ..views.blocks import Chart
from ..views.classic import lines, regression
from ..views.fit import joint_loss, retention
from ..views.fit import page as fit_page
from ..views.text import label_wording, losses, wording
from .fitted import FromAnalysis
from .idle import idle_notes
from .keywords import in_days, listed
from .printing import NUMBER_COLUMNS, as_printed

if TYPE_CHECKING:
    import altair

_MOST_DAYS = 2000  # distinct ones; each needs a profile


class Estimates(FromAnalysis):
    """The result of `fit`. Print it for a summary in words."""

    def __init__(self, analysis: Analysis, given: Iterable[str] = ()) -> None:
        super().__init__(analysis, given)
        # These two are pickled, so that a loaded result gives them with no new fit.
        self._estimates, self._aic = analysis.result().estimates, None
        if analysis.settings.method == "likelihood":
            analysis.curves()  # refuses a value of `at` that the fit does not have
            self._aic = aic(analysis.fit())

    @property
    def table(self) -> pd.DataFrame:
        """A row for each group, tag and parameter, with its estimate, standard error and limits.

        Losses are shares from 0 to 1, and rates are per year. What does not exist is NaN. With the average of
        the curves these are the best curve's, and `retention` gives the average.
        """
        frame = pd.DataFrame(map(asdict, self._estimates))
        return frame.astype(dict.fromkeys(NUMBER_COLUMNS, float))

    @property
    def aic(self) -> float | None:
        """Akaike's criterion; with the average of the curves, the best one's. None for a classical method."""
        return self._aic

    def retention(self, days: float | Iterable[float]) -> pd.DataFrame:
        """The chance that a tag is still on, so many `days` after release. It needs the likelihood.

        There is a row for each `group`, `tag` and `day`, with the days in the order given, and its
        `estimate`, `low` and `high`. It follows the fit's `curve` and `level`. With covariates it is for
        the fish of `at`, or else for each factor's first value and each trend's mean.

        >>> from .functions import fit, read
        >>> fit(read("bluefin_1980")).retention([0, 365])["estimate"].round(3).tolist()  # (1 − k)·exp(−Lt)
        [0.94, 0.803]
        """
        if self._analysis.settings.method != "likelihood":
            raise Refusal('Only the likelihood gives the retention. Fit again with method="likelihood".')
        asked = [_day(day) for day in listed(days)]
        distinct = sorted(set(asked))
        if not 0 < len(distinct) <= _MOST_DAYS:
            raise Refusal(f"That is {len(distinct):,} different days. Give from 1 to {_MOST_DAYS:,}.")
        found = {(row.group, row.tag, row.day): row for row in retention_at(self._analysis, distinct)}
        curves = dict.fromkeys((group, tag) for group, tag, _ in found)
        frame = pd.DataFrame(asdict(found[group, tag, day]) for group, tag in curves for day in asked)
        return frame.astype(dict.fromkeys(["day", "estimate", "low", "high"], float))

    def to_dict(self) -> dict[str, Any]:
        """The object that `tagshed fit --json` prints."""
        analysis, record = self._analysis, self._analysis.result().to_dict()
        notes = [
            *idle_notes(analysis.settings, self._given),
            *analysis.dataset.reading.notes,
            *record["notes"],
        ]
        if analysis.settings.at and analysis.settings.method == "likelihood":
            record["at"] = [asdict(estimate) for estimate in analysis.described(with_joint=False).estimates]
            notes += label_wording.extrapolations(analysis)
        if analysis.settings.method == "likelihood":
            record |= self._retention()
            notes += filter(None, [losses.extrapolation(analysis, self._days)])
            if differs := losses.average_differs(analysis):
                notes.append(f"{differs} For the average, give --curve average.")
        return record | {"notes": notes}

    @property
    def _days(self) -> tuple[float, ...]:
        """Those that retention is given for. The average has no other result, so it always gets one."""
        analysis = self._analysis
        return analysis.settings.retention_at or ((headline_day(analysis),) if analysis.is_averaged else ())

    def _retention(self) -> dict[str, Any]:
        analysis, record = self._analysis, dict[str, Any]()
        if analysis.settings.curve == AVERAGE:
            record["weights"] = {ranked.curve: ranked.weight for ranked in analysis.ranking()[0]}
        if self._days:
            record["retention"] = [asdict(row) for row in retention_at(analysis, self._days)]
        return record

    def chart(self) -> "altair.LayerChart":
        """The fitted retention against time at liberty, with the observed points."""
        import altair  # slow to import, and only notebooks need it

        analysis = self._analysis
        if analysis.settings.method == "gross":
            chart = next(block for block in regression.gross(analysis) if isinstance(block, Chart))
        else:
            view = retention if analysis.settings.method == "likelihood" else lines
            chart = view.retention_chart(analysis)
        return altair.LayerChart.from_dict(standalone(chart.spec, chart.title))

    def __repr__(self) -> str:
        analysis, result, record = self._analysis, self._analysis.result(), self.to_dict()
        facts = f"{wording.sample_size(result)}; {wording.percent(analysis.settings.level)} intervals"
        if analysis.settings.method == "likelihood":
            lead = fit_page.lead(analysis) if analysis.is_averaged else fit_page.parameters_lead(analysis)
            sentences = [
                lead,
                *filter(None, [losses.tag_ratio_sentence(analysis)]),
                *label_wording.sentences(analysis),
                *joint_loss.sentences(analysis),
            ]
            facts += f"; log-likelihood {result.log_likelihood:.3f}"
            if analysis.settings.at:
                facts += f". The table is for {label_wording.fish(analysis.with_settings(at=()))}"
        else:
            sentences = [wording.lead(result, analysis.selection).text]
        parts = ["\n".join(sentences)]
        if "retention" in record:
            retention = pd.DataFrame(record["retention"]).rename(columns={"estimate": "retention"})
            parts.append(as_printed(retention.assign(day=retention["day"].map(plain))))
        if analysis.is_averaged:
            weights = ", ".join(f"{name} {weight:.3f}" for name, weight in record["weights"].items())
            parts.append(
                f"AIC weights: {weights}.\nThe parameters and tests below are those of {record['curve']}."
            )
        tests = [
            f"{t['name']}: {t['statistic']:.3f} on {t['df']} d.f., {p_text(t['p'])}."
            for t in record.get("tests", [])
        ]
        ending = [f"{facts}.", *tests, *(f"Note: {note}" for note in record["notes"])]
        return "\n\n".join([*parts, as_printed(self.table), "\n".join(ending)])


def _day(value: Any) -> float:
    day = in_days(value) if isinstance(value, timedelta | np.timedelta64) else value
    if isinstance(day, bool) or not isinstance(day, Real) or not 0 <= float(day) <= LONGEST_YEARS * YEAR:
        raise Refusal(
            f"There is no retention on day {str(value)[:40]!r}. Give days since release as numbers from 0 to "
            f"{LONGEST_YEARS * YEAR:,.0f}, such as 365 or [30, 365]."
        )
    return float(day)
