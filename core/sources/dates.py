"""A file's calendar, from its encounters. This is the one place that builds it, for every layout."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common import Array
from ..reading.convert.animals.collapse import outcome_columns, table_labels
from ..reading.convert.animals.recaptures import LinkedRecaptures
from ..reading.convert.context import Context
from ..reading.convert.conversion import Conversion
from ..reading.convert.encounters import Encounters, Seen
from ..reading.convert.fields.labels import read_label
from ..reading.convert.fields.times import as_days, release_days
from ..reading.convert.layouts import per_fish
from ..reading.roles import Role
from ..reading.summary.reading import Reading
from ..reading.values.faults import Faults
from ..table.calendar import CAUGHT, DAY_ZERO, NO_TAG, RELEASED, Calendar, DatedCounts, undated
from ..table.returns import BLANK
from ..table.summing import rows_at

AT_RECAPTURE = "at recapture: "  # in `sources`, before the name of a label that was recorded again
Columns = dict[str, Array]
_LATER = {
    "both": Seen.BOTH,
    "one": Seen.ONE,
    "only_a": Seen.ONLY_A,
    "only_b": Seen.ONLY_B,
    "single": Seen.SINGLE,
    "unrecorded": Seen.UNRECORDED,
    NO_TAG: Seen.NONE,
}


def calendar_of(reading: Reading) -> Calendar | None:
    """None for a file with no dates, or with dates that can be read in two ways."""
    if not (conversion := reading.conversion) or not reading.dates_are_sure:
        return None
    if (followed := conversion.followed) is None:
        return _of_counts(conversion)
    days = [followed.study.releases.day, followed.study.recaptures.day]
    if all(day is None or np.isnan(day).all() for day in days):
        return None
    return _of_animals(conversion)


def _of_animals(conversion: Conversion) -> Calendar:
    """With a row for each release and each sighting. Their `sources` say which animal, by a serial number."""
    followed, followup, table = conversion.animals, conversion.followup, conversion.returns
    releases, recaptures = followed.study.releases, followed.study.recaptures
    context = replace(conversion.context, notes=[])  # the reading has given these notes already
    early, late = table_labels(context, followed, followup)
    for name in (name for name in table.labels if name not in early and name not in late):
        early[name] = np.full(len(releases), table.frame[name].iloc[0], dtype=object)  # typed tag names
    outcomes, kinds = outcome_columns(context, followed)
    released, caught = _days(releases), _days(recaptures)
    if recaptures.day is None and "days" in followed.time and context.mapping.unit in (None, "days"):
        caught = np.floor(released[followed.links.release] + followed.time["days"])
    recorded_again = _recorded_again(context, early, recaptures)

    def sightings(places: Array, keys: Columns, counts: Columns) -> DatedCounts:
        animal = followed.links.of_recapture[places]
        numbers = {RELEASED: released[animal], CAUGHT: caught[places]} | keys
        sources = _sources(context, recaptures, places) | {"animal": animal} | rows_at(recorded_again, places)
        labels = rows_at(early, animal) | rows_at(late, places)
        return DatedCounts(labels, numbers | _weighted(counts, recaptures, places), sources)

    is_later = followed.is_readable.copy()
    is_later[followed.used] = False
    places = np.flatnonzero(is_later)
    seen = {name: followed.outcome[places] == tags for name, tags in _LATER.items()}
    later = sightings(
        places, rows_at(followed.time, places), {n: rows for n, rows in seen.items() if rows.any()}
    )
    if len(places) and late:
        before = _sighting_before(followed)[places]
        for name, cells in late.items():
            later.before[name] = np.where(before < 0, BLANK, cells[before])
    later.sources["is_double"] = releases.tags[later.sources["animal"]] == Seen.BOTH
    first = sightings(followed.used, rows_at(followed.time, followed.used), outcomes)
    intervals = sightings(followup.place, followup.keys, followup.changes) if followup else None
    if context.mapping.lists_releases == "yes":
        animals = np.flatnonzero(followed.is_animal)
        numbers = {RELEASED: released[animals]} | _weighted(rows_at(kinds, animals), releases, animals)
        cohorts = DatedCounts(
            rows_at(early, animals), numbers, _sources(context, releases, animals) | {"animal": animals}
        )
    else:
        cohorts = undated(table).releases
        if context.mapping.release_date and len(np.unique(released)) == 1:
            cohorts.numbers[RELEASED] = np.full(len(cohorts), released[0])
    return Calendar(cohorts, first, later, first.take(places[:0]) if intervals is None else intervals)


def _sighting_before(followed: LinkedRecaptures) -> Array:
    """For each recapture, the place of its animal's last one that can be read; -1 if there is none."""
    places, before = np.flatnonzero(followed.is_readable), np.full(len(followed.outcome), -1)
    when = as_days(followed.time)[places] if followed.time else places
    animal = followed.links.of_recapture
    places = places[np.lexsort([~np.isin(places, followed.used), when, animal[places]])]
    is_same = animal[places[1:]] == animal[places[:-1]]
    before[places[1:][is_same]] = places[:-1][is_same]
    return before


def _days(encounters: Encounters) -> Array:
    return np.full(len(encounters), np.nan) if encounters.day is None else encounters.day - DAY_ZERO


def _weighted(counts: Columns, encounters: Encounters, places: Array) -> Columns:
    if encounters.frequency is None:
        return counts
    return {name: rows * encounters.frequency[places] for name, rows in counts.items()}


def _sources(context: Context, encounters: Encounters, places: Array) -> Columns:
    sheet, rows = encounters.table.sheet, encounters.rows[places]
    has_sheets = sheet.parts or len(context.tables) == 2
    return ({"Sheet": sheet.source_names(rows)} if has_sheets else {}) | {"Row": sheet.rows[rows]}


def _recorded_again(context: Context, early: Columns, recaptures: Encounters) -> Columns:
    """What the row of each recapture has in a column that is kept from the releases, as in a log.

    In a second table that column was not chosen, so these cells are only compared, and never shown.
    """
    columns = {name: recaptures.table.sheet.column(name) for name in early}
    return {
        AT_RECAPTURE + name: read_label(context, column)[recaptures.rows]
        for name, column in columns.items()
        if column and (len(context.tables) == 2 or context.mapping.layout != per_fish.LAYOUT.name)
    }


def _of_counts(conversion: Conversion) -> Calendar | None:
    """Of grouped counts. A cohort's releases get a date if all its rows have the same one."""
    (table,), returns = conversion.context.tables, conversion.returns
    end, released = table.first(Role.RECAPTURE_DATE), release_days(conversion.context, table)
    if end is None or released is None:
        return None
    rows = np.flatnonzero(~(conversion.counts.left_out or Faults.none(table.size)).is_faulty)
    rows = np.resize(rows, len(returns.frame))  # a table with intervals has each row twice
    days = {RELEASED: released[rows] - DAY_ZERO, CAUGHT: conversion.context.days(table, end)[rows] - DAY_ZERO}
    calendar = undated(returns)
    for part in calendar.returns, calendar.later, calendar.intervals:
        part.numbers.update(rows_at(days, part.sources["place"]))
    by_cohort = pd.Series(days[RELEASED]).groupby(returns.cohort)
    calendar.releases.numbers[RELEASED] = by_cohort.min().where(by_cohort.nunique() == 1).to_numpy()
    return calendar
