"""Which animal each encounter is of."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..common import Array, counted, quote
from .encounters import Encounters, Study
from .fields.context import Context
from .values.faults import Cause
from .values.placeholders import ABSENT
from .values.tag_numbers import Numbers, first_of, has_repeats


@dataclass(frozen=True, eq=False)
class Joined:
    """An animal is known by the place of its first release."""

    of_release: Array
    release: Array  # each recapture's own release; 0 where it has none
    matched: Array  # the recaptures that have one

    @cached_property
    def of_recapture(self) -> Array:
        return self.of_release[self.release]


def join(context: Context, study: Study) -> Joined:
    releases, recaptures = study.releases, study.recaptures
    animal = _same_animal(releases) if study.animal is None else study.animal
    if study.release_of is None:
        _set_repeats_aside(context, releases, animal)
        release = _look_up(releases, recaptures, animal)
        _doubt_second_releases(releases, recaptures, animal, release)
        if orphans := int((release < 0).sum()):
            context.notes.append(f"No release matches {counted(orphans, 'recapture')}, now set aside.")
        joined = Joined(animal, np.maximum(release, 0), release >= 0)
    else:
        if study.animal is None:
            animal = _apart_if_reused(context, study, animal)
        joined = Joined(animal, study.release_of, np.ones(len(recaptures), dtype=bool))
        silent = animal != np.arange(len(animal))
        silent[study.release_of] = False
        releases.faults.add(
            silent, _same_as(releases, animal, silent, ", with no recapture"), cause=Cause.EXPECTED
        )
    if releases.faults.found.any() and len(releases):
        same_row = (releases.table is recaptures.table) & (releases.rows[joined.release] == recaptures.rows)
        own = releases.faults.take(joined.release)
        reasons = np.where(same_row, own.reasons, "Its release row is set aside.")
        # The release's fault comes first, and is the one that the audit weighs.
        rows = own.found & joined.matched
        recaptures.faults.causes[rows] = Cause.NONE
        recaptures.faults.add(rows, reasons, cause=Cause.EXPECTED)
    return joined


def _same_animal(releases: Encounters) -> Array:
    """By the id, or else the same tags. A lone number joins the earlier pair that has it."""
    numbers = [releases.id] if releases.id else releases.numbers
    everyone = np.arange(len(releases))
    if not numbers or not has_repeats(np.concatenate([own.keys for own in numbers])):
        return everyone
    keys = np.maximum([own.keys for own in numbers], ABSENT).astype(np.int64)
    low, high = keys.min(axis=0), keys.max(axis=0)
    first = first_of(np.where(high < 0, ABSENT, high * (high.max() + 2) + low + 1))
    lone = (low < 0) & (high >= 0)
    first[lone] = first[_owners(numbers, everyone, high.max() + 1)[0][high[lone]]]
    return first


def _owners(numbers: list[Numbers], animal: Array, size: int) -> tuple[Array, Array]:
    """For each key, the first and the last animal that was given it; -1 as the last if none was."""
    first, last = np.full(size, len(animal)), np.full(size, -1)
    for own in numbers:
        given = own.keys >= 0
        np.minimum.at(first, own.keys[given], animal[given])
        np.maximum.at(last, own.keys[given], animal[given])
    return first, last


def _same_as(releases: Encounters, animal: Array, rows: Array, ending: str = "") -> Array:
    reasons = np.full(len(animal) if rows.any() else 0, "", dtype=object)
    if rows.any():
        places = [releases.table.sheet.where(row) for row in releases.rows[animal[rows]]]
        reasons[rows] = [f"The same fish or tags as the release in {place}{ending}." for place in places]
    return reasons


def _set_repeats_aside(context: Context, releases: Encounters, animal: Array) -> None:
    repeated = animal != np.arange(len(animal))
    if repeated.any():
        releases.faults.add(repeated, _same_as(releases, animal, repeated))
        context.notes.append(f"Ids are repeated in {counted(repeated.sum(), 'release row')}, now set aside.")


def _look_up(releases: Encounters, recaptures: Encounters, animal: Array) -> Array:
    searches = [([releases.id], recaptures.id)] if releases.id and recaptures.id else []
    searches += [(releases.numbers, seen) for seen in recaptures.numbers if releases.numbers]
    faults, found, shared = recaptures.faults, np.full(len(recaptures), -1), []
    for given, seen in searches:
        size = max(int(own.keys.max(initial=0)) for own in [*given, seen]) + 2
        first, last = (ends[np.maximum(seen.keys, -1)] for ends in _owners(given, animal, size))
        clash = (found >= 0) & (first == last) & (first != found)
        faults.add(
            clash, "belongs to another fish than the rest of the row.", seen.column, Cause.CONTRADICTION
        )
        found = np.where((found < 0) & (first == last), first, found)
        shared.append((first < last, seen.column))
    for rows, column in shared:
        faults.add(rows & (found < 0), "was given to more than one fish.", column)
    for _, seen in searches:
        faults.add(
            (found < 0) & (seen.keys != ABSENT), "matches no release.", seen.column, Cause.CONTRADICTION
        )
    name = quote(searches[0][1].column.name) if searches else "any column"
    faults.add(found < 0, f"The row has nothing in {name} to find its release by.")
    return found


def _doubt_second_releases(
    releases: Encounters, recaptures: Encounters, animal: Array, release: Array
) -> None:
    """After a second release under the same id, a recapture could belong to either."""
    if releases.day is None or recaptures.day is None:
        return
    again = np.full(len(animal) + 1, np.inf)
    differs = np.abs(releases.day - releases.day[animal]) > 0
    np.minimum.at(again, animal[differs], np.maximum(releases.day, releases.day[animal])[differs])
    recaptures.faults.add(
        recaptures.day > again[release], "Its id stands on two releases with different dates."
    )


def _apart_if_reused(context: Context, study: Study, animal: Array) -> Array:
    """An id with another release date is another fish, unless it was caught and let go on that day."""
    released, caught = study.releases.day, study.recaptures.day
    if (
        released is None
        or not has_repeats(animal)
        or not (differs := np.abs(released - released[animal]) > 0).any()
    ):
        return animal
    stays = pd.MultiIndex.from_arrays([animal, released])
    if caught is not None:
        own = study.recaptures.rows
        differs &= ~stays.isin(
            pd.MultiIndex.from_arrays([animal[own], np.where(caught > released[own], caught, -1)])
        )
    if differs.any():
        context.notes.append(
            f"An id comes again with another release date in {counted(differs.sum(), 'row')}, first in "
            f"{study.releases.table.sheet.where(int(differs.argmax()))}. Each is counted as another fish."
        )
    return np.where(differs, first_of(np.where(differs, stays.factorize()[0], ABSENT)), animal)
