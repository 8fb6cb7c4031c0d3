"""A programme as the tag-return model takes it: in years, and with one record for each animal."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...common import YEAR, Array, Refusal, counted, listing, quote, quoted
from ...mortality.stretches import Tagged, TagReturns
from ...table.calendar import CAUGHT, RECOVERY_YEAR, RELEASE_YEAR, RELEASED, as_day, date_label, year_of
from ..label_kinds import is_of_release, label_called
from ..programme import Animals, Programme, programme_of
from ..result import Lacking
from ..subsets import Batch, per_labels, split
from ..uncounted import Caution

MOST_GROUPS = 12  # all are fitted together, which slows with the cube of their number
_MOST_YEARS = 60
_NO_CALENDAR = (
    "Mortality needs the date of every release and return, or else a column for the year of release and one "
    "for the year of recovery."
)


@dataclass(frozen=True, eq=False)
class Records:
    """`years` name the study's years, and `groups` its groups: one None where nothing is split."""

    programme: Programme
    study: TagReturns
    years: list[int]
    groups: list[str | None]
    labels: list[str]  # that make the groups
    is_dated: bool
    cautions: list[Caution]


def is_dated(analysis: Analysis) -> bool:
    """Whether the releases and the returns have dates."""
    calendar = analysis.dataset.calendar
    parts = [(calendar.summed.releases, RELEASED), (calendar.summed.returns, CAUGHT)] if calendar else []
    return bool(parts) and all(np.isfinite(part.numbers[name]).any() for part, name in parts)


def year_labels(analysis: Analysis) -> tuple[str, str] | None:
    """The labels of the release year and the recovery year, for data with no dates."""
    if analysis.settings.years:
        release, recovery = (label_called(analysis, name) for name in analysis.settings.years)
        return release, recovery
    labels = {
        date_label(name): name for name in (*analysis.dataset.date_values, *analysis.dataset.returns.labels)
    }
    return (
        (labels[RELEASE_YEAR], labels[RECOVERY_YEAR]) if {RELEASE_YEAR, RECOVERY_YEAR} <= {*labels} else None
    )


def records_of(analysis: Analysis) -> Records:
    """Raises Refusal where the data lack the years, or the numbers released."""
    settings, dated = analysis.settings, is_dated(analysis)
    if not (dated or year_labels(analysis)):
        has_pair = len(analysis.dataset.returns.labels) > 1
        raise Lacking(_NO_CALENDAR, "--years RELEASE,RECOVERY", "Please choose them." * has_pair)
    if late := [label for label, _ in settings.where if not is_of_release(analysis, label)]:
        raise Refusal(
            f"Mortality needs every return, or the others would pass for deaths. Remove the filter on "
            f"{quoted(late)}. To count only the fish that were kept, say which returns were harvested."
        )
    programme = programme_of(analysis)
    years, edges, released, (day, caught) = (_by_dates if dated else _by_years)(analysis, programme)
    if len(years) > _MOST_YEARS:
        raise Refusal(f"The years run from {years[0]} to {years[-1]}. Check the dates, or filter by year.")
    is_final = programme.is_first if settings.tags_removed else programme.is_harvest
    has_days = np.isin(day, released) & (caught >= day) & (caught < edges[-1])
    labels = group_labels(analysis)
    parts = [
        part for part in split(programme, labels, settings.cut) if (released[part.releases] < edges[-1]).any()
    ]
    # A group needs a harvest, and a second year unless M is known. If none has, the fit says what is missing.
    is_early = released < edges[-2 if settings.natural is None else -1]
    is_harvest = programme.is_harvest & is_final & has_days
    usable = [
        part for part in parts if is_early[part.releases].any() and is_harvest[part.returns].any()
    ] or parts
    groups, of_release, of_return = _groups(programme, usable)
    rows = np.flatnonzero(is_final & has_days & (of_return >= 0))

    def tagged(animals: Animals, group: Array, days: Array, own: Array) -> Tagged:
        return Tagged(group[own], days[own], animals.reward[own], animals.counts[:, own])

    study = TagReturns(
        programme.kinds,
        edges,
        tagged(
            programme.releases,
            of_release,
            released,
            np.flatnonzero((of_release >= 0) & (released < edges[-1])),
        ),
        tagged(programme.returns, of_return, day, rows),
        caught[rows],
        programme.is_harvest[rows],
    )
    cautions = []
    if lacking := [name for part in parts if (name := " · ".join(part.values) or None) not in groups]:
        cautions.append(
            Caution(
                f"There are no rates for {listing(lacking)}, for want of a harvest or a second year.", True
            )
        )
    lost = programme.releases.total @ np.isnan(released), programme.returns.total @ (is_final & ~has_days)
    if what := [counted(float(n), noun) for n, noun in zip(lost, ("release", "return"), strict=True) if n]:
        cautions.append(
            Caution(f"Not counted, for want of a date or year that can be used: {' and '.join(what)}.", True)
        )
    return Records(programme, study, years, groups, labels, dated, cautions)


Timing = tuple[list[int], Array, Array, tuple[Array, Array]]


def _by_dates(analysis: Analysis, programme: Programme) -> Timing:
    """The years, their edges, each release's day, and each return's days of release and of recapture."""
    starts, released = analysis.settings.year_starts, programme.releases.dated.numbers[RELEASED]
    if np.isnan(released).all():
        raise Refusal(_NO_CALENDAR)
    first, last = (int(year) for year in year_of(np.array([np.nanmin(released), programme.end]), starts))
    years = list(range(first, last + 1))
    edges = np.array([*(as_day(date(max(year, 1), *starts)) for year in years), programme.end + 1])
    returns = programme.returns.dated.numbers
    return years, edges, released, (returns[RELEASED], returns[CAUGHT])


def _by_years(analysis: Analysis, programme: Programme) -> Timing:
    """The same from two labels. A release stands at the start of its year."""
    names, settings = year_labels(analysis), analysis.settings
    assert names
    table = analysis.dataset.returns
    if names[0] not in table.release_labels or names[1] in table.release_labels:
        raise Refusal(
            f"The releases must be counted by {quote(names[0])}, and not by {quote(names[1])}. Check which "
            "is the year of release, and read the other as filled in at recapture: in the form on Start, "
            "or with --column NAME=return_label."
        )
    if settings.mixing % YEAR:
        raise Refusal("With no dates, the mixing period must be whole years. Give 0 or 365 days.")
    released = _whole_numbers(programme.releases, names[0])
    day, caught = (_whole_numbers(programme.returns, name) for name in names)
    if np.isnan(released).all() or np.isnan(caught).all():
        raise Refusal(f"{quote(names[0])} and {quote(names[1])} must hold years, as whole numbers.")
    first = int(np.nanmin(released))
    last = settings.study_end.year if settings.study_end else int(np.nanmax(caught))
    years = list(range(first, min(max(last, first), first + _MOST_YEARS) + 1))
    edges = np.arange(len(years) + 1) * YEAR
    return years, edges, (released - first) * YEAR, ((day - first) * YEAR, (caught - first) * YEAR)


def _whole_numbers(animals: Animals, label: str) -> Array:
    codes, texts = pd.factorize(np.asarray(animals.dated.values(label)))
    years = [float(text) if re.fullmatch(r"\d{1,4}(\.0*)?", text) else np.nan for text in texts]
    return np.array(years)[codes]


def group_labels(analysis: Analysis) -> list[str]:
    """Those of `per` that split the releases. F is by year already, and rewards must share their rates."""
    settings = analysis.settings
    others = [name.casefold() for name in (*(settings.years or ()), *(settings.full_reporting or [""])[:1])]
    per = tuple(name for name in settings.per if not date_label(name) and str(name).casefold() not in others)
    return per_labels(analysis.with_settings(per=per))[0]


def _groups(programme: Programme, parts: list[Batch]) -> tuple[list[str | None], Array, Array]:
    """Their names, and the group of each release and return. It is −1 for none."""
    if not parts:
        raise Refusal("No fish was released before the study's end. Check that date.")
    if len(parts) > MOST_GROUPS:
        raise Refusal(
            f"That makes {len(parts)} groups, and the mortality model can hold {MOST_GROUPS}. Filter to some "
            "of them, or report by fewer columns."
        )
    of_release, of_return = (
        np.full(len(animals.cohort), -1) for animals in (programme.releases, programme.returns)
    )
    for place, part in enumerate(parts):
        of_release[part.releases], of_return[part.returns] = place, place
    return [" · ".join(part.values) or None for part in parts], of_release, of_return
