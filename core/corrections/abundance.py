"""Abundance from one survey: Petersen's estimate, allowing for the animals that had lost every tag."""

from typing import NamedTuple

from ..analysis import Analysis
from ..common import YEAR, Refusal
from ..results import Estimate
from ..settings import RELEASED
from ..table.labels import number_of
from .recaptures import Marked, Recaptured, recaptured
from .releases import curves_at_returns, releases_of, uncounted
from .result import Applied, Lacking, Outcome, inverse, scaled

_EXAMINED, _UNMARKED = ("examined", "number examined"), ("unmarked",)  # headers in a returns table
_LONGEST_SURVEY = 90  # days; returns spread wider than this are seldom of one survey, or a closed population


class Survey(NamedTuple):
    """`examined` animals were looked at, of which `marked` has those with a tag."""

    examined: float
    marked: Marked
    share: Recaptured

    @property
    def uncorrected(self) -> float:
        return self.examined * self.marked.releases / self.marked.returned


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
    """One survey is of one population, so groups that were compared are fitted as one."""
    return analysis.with_settings(by=(), group=None)


def survey_of(analysis: Analysis) -> Survey:
    """Raises Refusal where a number is missing or cannot be true."""
    analysis = pooled(analysis)
    releases = releases_of(analysis, None)
    if not (examined := analysis.settings.examined or examined_in_file(analysis)):
        raise Lacking(
            "Abundance needs the number of animals that the survey examined, marked or not.",
            "--examined N",
        )
    marked = releases.marked(analysis.settings.offset)
    if (found := marked.returned + releases.left_out) > examined:
        raise Refusal(
            f"{found:,.0f} marked animals were found, which is more than the {examined:,.0f} examined. Give "
            "the number of all the animals looked at, marked or not."
        )
    if not marked.returned:
        raise Refusal("No return is from a cohort whose releases are known. Add them to the file.")
    curves, fields = curves_at_returns(analysis, None), (*analysis.model_fields, "level", *RELEASED)
    (share,) = analysis.remember("surveyed", fields, lambda s: recaptured(curves, [marked], s.level))
    return Survey(examined, marked, share)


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
    if value.estimate is not None and value.estimate < max(survey.examined, survey.marked.releases):
        warnings.append(
            "That is fewer animals than were released or examined, so the inputs cannot all be true. Check "
            "both numbers."
        )
    first, last = survey.marked.years[[0, -1]] * YEAR
    if last - first > _LONGEST_SURVEY:
        warnings.append(
            f"The returns run from day {first:,.0f} to day {last:,.0f}. Unless they are all of one survey, "
            "with no births or arrivals since tagging, this is no abundance."
        )
    notes = releases_of(pooled(analysis), None).notes + uncounted(analysis)
    if analysis.settings.by:
        notes.append("The groups are pooled, since a survey is of one population.")
    return Outcome([Applied(value, survey.uncorrected)], warnings, notes)
