"""True survival from apparent survival, year by year since tagging."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..common import YEAR, comma_joined
from ..likelihood.fit.retention import EITHER, yearly_bands
from ..likelihood.model.outcomes import Tag
from ..results import Estimate, about
from ..retention import (
    averaged_bands,
    covered_years,
    has_retention,
    require_later_days,
)
from ..settings import Settings
from .half_life import half_lives
from .result import Applied, Outcome, if_over_whole, inverse, scaled

_FEWEST_YEARS, _MOST_YEARS = 3, 10
_GRACE = 1 / 12  # data that reach into a year's last month cover that year
_NOT_TYPED = (
    "Retention and survival come from the fit of these data, and not from the shedding that was given."
)
_IMPOSSIBLE = (
    "A survival over 100% is impossible. Where it is, the apparent survival is higher than the tags' "
    "retention, so the two cannot both be true of such fish."
)


class Year(NamedTuple):
    """One year since tagging, counted from 1, for fish with one `tag` or with EITHER of two."""

    tag: Tag
    number: int
    retention: Estimate  # R(y) / R(y − 1)
    is_past_data: bool


def years_of(analysis: Analysis, name: str | None) -> list[Year]:
    """A group's yearly retention, for as many years as the data reach into."""
    require_later_days(analysis, name)
    last = covered_years(analysis, name)
    years = np.arange(1.0, np.clip(math.ceil(last), _FEWEST_YEARS, _MOST_YEARS) + 1)
    compute = partial(yearly_bands, years=years, level=analysis.profile_level)
    bands = analysis.remember(
        ("yearly", name), analysis.curve_fields, lambda _: averaged_bands(analysis, name, compute)
    )
    result = []
    for tag, yearly in bands.items():
        kind, of_tag = ("double", None) if tag == EITHER else ("single", tag)
        for year, kept, low, high in zip(years, yearly.kept, yearly.low, yearly.high, strict=True):
            group = comma_joined(name or "", kind, f"year {year:.0f}")
            retention = Estimate(group, of_tag, "yearly_retention", kept, None, low, high)
            result.append(Year(tag, int(year), retention, bool(year > last + _GRACE)))
    return result


def true_survival(retention: Estimate, settings: Settings) -> Estimate:
    """The apparent survival over the yearly retention, with the errors of both.

    >>> retention = Estimate(None, None, "yearly_retention", 0.8, None, 0.8, 0.8)
    >>> true_survival(retention, Settings(apparent_survival=0.6)).estimate
    0.75
    """
    assert settings.apparent_survival
    variance = (settings.apparent_survival_se / settings.apparent_survival) ** 2
    return scaled(inverse(retention, "survival"), settings.apparent_survival, variance, settings.level)


def of_group(analysis: Analysis, name: str | None) -> Outcome:
    """The half-lives, the yearly retention, and the true survival if an apparent one is given."""
    settings, years, halves = analysis.settings, years_of(analysis, name), half_lives(analysis, name)
    values = [Applied(value) for value in (*halves, *(year.retention for year in years))]
    survivals = []
    if apparent := settings.apparent_survival:
        survivals = [Applied(true_survival(year.retention, settings), apparent) for year in years]
    last = covered_years(analysis, name)
    past = [f"the retention from year {year.number} on" for year in years if year.is_past_data][:1]
    if any(half.estimate is None or half.estimate > last for half in halves):
        past.insert(0, "the half-life")
    verb = "are" if past[1:] else "is"
    note = f"The data end at day {last * YEAR:,.0f}, so {' and '.join(past)} {verb} extrapolated."
    return Outcome(
        values + survivals, if_over_whole(survivals, _IMPOSSIBLE), about(name, [note] if past else [])
    )


def of_all(analysis: Analysis) -> Outcome:
    names = [tally.name for tally in analysis.fit().tallies]
    usable = [name for name in names if has_retention(analysis, name) and covered_years(analysis, name)]
    usable = usable or names[:1]  # which says why not
    outcomes = [of_group(analysis, name) for name in usable]
    return Outcome(
        [value for outcome in outcomes for value in outcome.values],
        list({warning for outcome in outcomes for warning in outcome.warnings}),
        [note for outcome in outcomes for note in outcome.notes]
        + [_NOT_TYPED] * bool(analysis.settings.shedding),
    )
