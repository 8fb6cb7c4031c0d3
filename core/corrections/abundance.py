"""Abundance from one survey: Petersen's estimate, allowing for the animals that had lost every tag."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..common import YEAR, Array, Refusal
from ..results import Estimate
from ..table.labels import number_of
from ..table.tally import in_years
from .programme import Programme, fields_of, programme_of
from .recaptures import Exposure, Recaptured, ReportingRates, Subset, recaptured
from .result import Applied, Lacking, Outcome, inverse, scaled
from .shedding import shedding_of
from .uncounted import uncounted

_EXAMINED, _UNMARKED = ("examined", "number examined"), ("unmarked",)  # headers in a returns table
_LONGEST_SURVEY = 90  # days; returns spread wider than this are seldom of one survey, or a closed population


class Survey(NamedTuple):
    """`examined` animals were looked at, of which `marked` had a tag, at these `years` after release."""

    examined: float
    marked: float
    releases: float
    years: Array
    share: Recaptured

    @property
    def uncorrected(self) -> float:
        return self.examined * self.releases / self.marked


def examined_in_file(analysis: Analysis) -> float | None:
    """The animals examined, marked or not, where the data say. A filter may mean only some of them."""
    table, unmarked = analysis.dataset.returns, analysis.dataset.reading.account.unmarked
    if analysis.settings.where:
        return None
    for label in table.labels:
        header = label.casefold().replace("_", " ")
        if header in (*_EXAMINED, *_UNMARKED) and len(values := table.frame[label].unique()) == 1:
            number = number_of(values[0])
            if number and number > 0 and number.is_integer():
                return number if header in _EXAMINED else number + table.returned
    return unmarked + table.returned if unmarked else None


def pooled(analysis: Analysis) -> Analysis:
    """One survey is of one population, so groups are fitted as one. Its crew sees and reports every tag."""
    return analysis.with_settings(by=(), group=None, study_end=None, harvested=None, full_reporting=None)


def survey_of(analysis: Analysis) -> Survey:
    """Raises Refusal where a number is missing or cannot be true."""
    analysis = pooled(analysis)
    programme = programme_of(analysis)
    if not (examined := analysis.settings.examined or examined_in_file(analysis)):
        raise Lacking(
            "Abundance needs the number of animals that the survey examined, marked or not.",
            "--examined N",
        )
    marked = float(programme.returns.total @ programme.is_first)
    if (found := marked + programme.unmatched) > examined:
        raise Refusal(
            f"{found:,.0f} marked animals were found, which is more than the {examined:,.0f} examined. Give "
            "the number of all the animals looked at, marked or not."
        )
    if not marked:
        raise Refusal("No return is from a cohort whose releases are known. Add them to the file.")
    share = analysis.remember(
        "surveyed", (*fields_of(analysis), "level"), lambda _: _share(analysis, programme)
    )
    years = in_years(programme.days[programme.is_first], analysis.settings.offset)
    return Survey(examined, marked, float(programme.releases.total.sum()), years, share)


def _share(analysis: Analysis, programme: Programme) -> Recaptured:
    programme = replace(programme, end=np.nan)  # every release is there to be found, however recent
    exposure = Exposure(programme, shedding_of(analysis, None, programme.kinds), analysis.settings.offset)
    first = np.flatnonzero(programme.is_first)
    everyone = Subset(np.arange(len(programme.releases.cohort)), first, first)
    return recaptured(exposure, [everyone], ReportingRates.given(programme), analysis)[0]


def abundance(examined: float, share: Recaptured, level: float) -> Estimate:
    """n / Σw. If all r returns have one time at liberty, that is n·E(t)/r.

    The counts add 1/r − 1/N − 1/n + 1/abundance to the variance of its logarithm.

    >>> share = Recaptured(Estimate(None, None, "exploitation_rate", 0.1, None, 0.1, 0.1), 1 / 50 - 1 / 500)
    >>> abundance(1000, share, 0.95).estimate
    10000.0
    """
    variance = share.variance + ((share.share.estimate or 0) - 1) / examined
    return scaled(inverse(share.share, "abundance"), examined, max(variance, 0.0), level)


def of_all(analysis: Analysis) -> Outcome:
    survey = survey_of(analysis)
    value, warnings = abundance(survey.examined, survey.share, analysis.settings.level), []
    if value.estimate is not None and value.estimate < max(survey.examined, survey.releases):
        warnings.append(
            "That is fewer animals than were released or examined, so the inputs cannot all be true. Check "
            "both numbers."
        )
    first, last = survey.years.min() * YEAR, survey.years.max() * YEAR
    if last - first > _LONGEST_SURVEY:
        warnings.append(
            f"The returns run from day {first:,.0f} to day {last:,.0f}. Unless they are all of one survey, "
            "with no births or arrivals since tagging, this is no abundance."
        )
    missing = uncounted(analysis, programme_of(pooled(analysis)), "the count of marked animals")
    notes = [caution.text for caution in missing]
    if analysis.settings.by:
        notes.append("The groups are pooled, since a survey is of one population.")
    return Outcome([Applied(value, survey.uncorrected)], warnings, notes)
