"""What looks odd in a study, each with the rows behind it."""

from itertools import product

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...classical.contingency import chi_square
from ...common import Array, comma_joined, counted, listing, quote
from ...reading.values.vocabulary import slug
from ...sources.dates import AT_RECAPTURE
from ...table.calendar import CAUGHT, RELEASE_YEAR, RELEASED, Calendar, DatedCounts, months_of, spelt
from ...table.returns import BLANK
from ...table.summing import alike
from ..blocks import Block, Blocks, Field, Table, Text
from ..text.wording import title_of
from .counts import in_view, known_sums
from .matrix import years_of
from .timeline import period_name

_MOST_ROWS = 200
_SHARES_DIFFER, _BY_CHANCE = 0.1, 0.01  # a gap in the share double-tagged that can bias a fit, and its p
_FEWEST_EXPECTED = 3  # returns; with these, none comes back one time in twenty
_FEWEST_IN_PILE, _TIMES_USUAL = 8, 5  # returns; times those of a busy day
_LEAST_PILED = 0.02  # of all the returns
_MOST_CHANGED = 0.2  # of the animals; a column that changes for more, such as the length, is meant to
_WHEN = {"at", "release", "released", "tagging", "recapture", "recaptured", "recovery", "return", "recap"}


def section(analysis: Analysis) -> Blocks:
    calendar = in_view(analysis)

    def compute() -> list[Block]:
        return [block for find in (_mix, _silent_cohorts, _piles, _changes) for block in find(calendar)]

    yield Text("What looks odd", "heading")
    found = analysis.memo.get((calendar, "oddities"), compute)
    yield from found or [Text("Nothing, as far as these data show. Method says what is checked.", "small")]


def _rows(part: DatedCounts, title: str) -> Table:
    """With their places in the user's file, while that is at hand."""
    shown = part.take(np.arange(min(len(part), _MOST_ROWS)))
    places = [name for name in shown.sources if name in ("Sheet", "Row")]
    texts = [(name, map(str, shown.sources[name])) for name in places]
    for name, key in (("Released", RELEASED), ("Recaptured", CAUGHT)):
        if key in shown.numbers and not np.isnan(shown.numbers[key]).all():
            texts.append((name, map(spelt, shown.numbers[key])))
    texts += [(title_of(name), map(str, cells)) for name, cells in shown.labels.items()]
    fields = [*(Field(name) for name, _ in texts), Field("Animals", "count")]
    lines = list(zip(*(cells for _, cells in texts), shown.count(), strict=False))
    note = f"The first {_MOST_ROWS} of {len(part):,} rows." if len(part) > _MOST_ROWS else ""
    return Table(title, fields, lines, note, is_folded=True)


def _mix(calendar: Calendar) -> Blocks:
    releases = calendar.releases
    numbers = pd.DataFrame({"double": releases.count(["released_double"]), "all": releases.count()})
    by_year = known_sums(numbers, [years_of(releases, RELEASE_YEAR)])
    by_year = by_year[by_year["all"] > 0]
    shares = by_year["double"] / by_year["all"]
    test = chi_square("", np.column_stack([by_year["double"], by_year["all"] - by_year["double"]]))
    if test and test.p < _BY_CHANCE and np.ptp(shares) > _SHARES_DIFFER:
        ends = (f"{shares[year]:.0%} in {year:.0f}" for year in (shares.idxmin(), shares.idxmax()))
        yield Text(
            f"The share double-tagged changes between years: it is {listing(ends)}. That biases a fit which "
            "uses the single-tagged animals.",
            "failed",
        )
        fields = [Field("Release year"), Field("Released", "count"), Field("Double-tagged", "count")]
        lines = [[f"{year:.0f}", row["all"], row["double"], shares[year]] for year, row in by_year.iterrows()]
        yield Table("The releases of each year", [*fields, Field("Share", "share")], lines, is_folded=True)


def _silent_cohorts(calendar: Calendar) -> Blocks:
    """A cohort is here the releases of a year or a month, or of one value of a kept column, or of both."""
    releases, returns = calendar.releases, calendar.returns
    if not (np.nansum(releases.count()) and len(returns)):
        return
    keys = {name: np.concatenate([cells, returns.labels[name]]) for name, cells in releases.labels.items()}
    months = months_of(np.concatenate([part.numbers[RELEASED] for part in (releases, returns)]))
    cell, member = alike([months, *keys.values()], len(months))
    released = np.bincount(cell[: len(releases)], np.nan_to_num(releases.count()), len(member))
    returned = np.bincount(cell[len(releases) :], returns.count(), len(member))
    by_value = [[f"{title_of(name)} {value}" for value in cells[member]] for name, cells in keys.items()]
    by_time = []
    if not np.isnan(releases.numbers[RELEASED]).all():
        by_time = [[period_name(month, size) for month in months[member]] for size in (12, 1)]
    ways = [*([way] for way in (*by_value, *by_time)), *map(list, product(by_value, by_time))]

    # Late releases have had less time, so a cohort is held to its own year's rate where that is lower.
    year = alike([months[member] // 12], len(member))[0]
    rates = np.bincount(year, returned) / np.maximum(np.bincount(year, released), 1)
    overall = returned.sum() / released.sum()
    expected = released * np.where(rates > 0, np.minimum(rates, overall), overall)[year]
    in_time = np.nan_to_num(releases.count()) * _share_in_time(calendar)
    expected = np.minimum(expected, overall * np.bincount(cell[: len(releases)], in_time, len(member)))
    cohorts = [alike(map(np.array, way), len(member)) for way in ways]
    fewest = _FEWEST_EXPECTED + np.log(max(sum(len(first) for _, first in cohorts), 1))  # they share the 5%
    named, is_silent = [], np.zeros(len(member), dtype=bool)
    for way, (cohort, first) in zip(ways, cohorts, strict=True):
        is_due = np.bincount(cohort, expected * ~is_silent) >= fewest
        for place in np.flatnonzero(is_due & (np.bincount(cohort, returned) == 0)):
            name = comma_joined(*(names[first[place]] for names in way))
            named.append(f"{quote(name)} ({released[cohort == place].sum():,.0f} released)")
            is_silent |= cohort == place
    if named:
        text = f"No return came from {listing(named, most=3)}. Check that none is missing from the file."
        yield Text(text, "failed")
        yield _rows(releases.take(is_silent[cell[: len(releases)]]), "The releases with no return")


def _share_in_time(calendar: Calendar) -> Array:
    """For each release, the share of all returns that came within as many days as it has been followed."""
    released, returns = calendar.releases.numbers[RELEASED], calendar.returns
    days = returns.numbers[CAUGHT] - returns.numbers[RELEASED]
    days = np.sort(days[~np.isnan(days)])
    if not len(days):
        return np.ones(len(released))
    end = np.nanmax(np.concatenate([released, returns.numbers[CAUGHT]]))
    return np.searchsorted(days, end - released, side="right") / len(days)  # with no date, that is 1


def _piles(calendar: Calendar) -> Blocks:
    returns = calendar.returns
    by_day = pd.Series(returns.count()).groupby(returns.numbers[CAUGHT]).sum()
    least = max(_FEWEST_IN_PILE, _TIMES_USUAL * by_day.quantile(0.75), _LEAST_PILED * by_day.sum())
    if len(piles := by_day[by_day >= least].sort_values(ascending=False)):
        named = (f"{number:,.0f} on {spelt(day)}" for day, number in piles.items())
        yield Text(
            f"Returns pile up: {listing(named, most=3)}, where a usual day has {by_day.median():,.0f}. Check "
            "that such a date is of the recapture, and not of the report.",
            "failed",
        )
        yield _rows(returns.take(np.isin(returns.numbers[CAUGHT], piles.index)), "The returns in those piles")


def _changes(calendar: Calendar) -> Blocks:
    for name in calendar.releases.labels:
        parts = calendar.returns, calendar.later
        (first, stated), (later, _) = (_changed(part, name) for part in parts)
        if not (first.any() or later.any()) or first.sum() > max(_MOST_CHANGED * stated, 1):
            continue
        changed = [part.take(rows) for part, rows in zip(parts, (first, later), strict=True) if rows.any()]
        recaptures = counted(sum(part.count().sum() for part in changed), "recapture")
        text = f"{quote(name)} differs from that at release in {recaptures}."
        yield Text(f"{text} Unless it can change, check their tag numbers.", "failed")
        for part, which in zip(changed, ("first", "later")[not first.any() :], strict=False):
            yield _rows(part, f"The {which} recaptures where {quote(name)} differs")


def _changed(part: DatedCounts, name: str) -> tuple[Array, int]:
    """The rows whose value at recapture is not that at release, and how many rows have both."""
    names = list(part.labels)
    twins = (
        part.labels[other] for other in names[names.index(name) + 1 :] if _subject(other) == _subject(name)
    )
    before, after = part.labels[name], next(twins, part.sources.get(AT_RECAPTURE + name))
    if after is None:
        return np.zeros(len(part), dtype=bool), 0
    is_stated = (before != BLANK) & (after != BLANK)
    differs = is_stated & (before != after)
    pairs = zip(before[differs], after[differs], strict=True)
    differs[differs] = [old.casefold() != new.casefold() for old, new in pairs]
    return differs, int(is_stated.sum())


def _subject(name: str) -> frozenset[str]:
    """What a column is about, whether at release or at recapture."""
    return frozenset(slug(name).split("_")) - _WHEN
