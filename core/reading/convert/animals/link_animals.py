"""Which animal each encounter is of."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....caching import cached_property
from ....common import Array, counted, quote
from ...values.causes import Cause
from ...values.keys import earliest, first_of, has_repeats, paired
from ...values.tag_numbers import ABSENT, Numbers
from ..context import Context
from ..encounters import Encounters, Study


@dataclass(frozen=True, eq=False)
class Links:
    """An animal is known by the place of its first release."""

    of_release: Array  # each release's animal
    release: Array  # each recapture's own release; 0 where it has none
    matched: Array  # the recaptures that have one

    @cached_property
    def of_recapture(self) -> Array:
        return self.of_release[self.release]


def link_animals(context: Context, study: Study) -> Links:
    """Which animal each release and each recapture is of.

    It sets aside the releases that repeat an animal, and the recaptures that have no usable release.
    """
    releases, recaptures = study.releases, study.recaptures
    animal = same_animal(releases) if study.animal is None else study.animal
    if study.release_of is None:
        links = _by_looking_up(context, releases, recaptures, animal)
    else:
        if study.animal is None:
            animal = _apart_if_reused(context, study, animal)
        links = Links(animal, study.release_of, np.ones(len(recaptures), dtype=bool))
        silent = animal != np.arange(len(animal))
        silent[study.release_of] = False
        releases.faults.add(silent, Cause.LEFT_OUT, _same_as(releases, animal, silent, ", with no recapture"))
    if releases.faults.is_faulty.any() and len(releases):
        same_row = (releases.table is recaptures.table) & (releases.rows[links.release] == recaptures.rows)
        inherited = releases.faults.take(links.release)
        reasons = np.where(same_row, inherited.reasons, "Its release row is set aside.")
        # The release's fault comes first, and is the one that the audit weighs.
        rows = inherited.is_faulty & links.matched
        recaptures.faults.causes[rows] = Cause.NONE
        recaptures.faults.add(rows, Cause.LEFT_OUT, reasons)
    return links


def same_animal(releases: Encounters) -> Array:
    """For each release, the first one with the same id, or else with the same tags.

    A lone number joins the earlier pair that has it.
    """
    numbers = [releases.id] if releases.id else releases.numbers
    everyone = np.arange(len(releases))
    if not numbers or not has_repeats(np.concatenate([column.keys for column in numbers])):
        return everyone
    keys = np.maximum([column.keys for column in numbers], ABSENT).astype(np.int64)
    low, high = keys.min(axis=0), keys.max(axis=0)
    first = first_of(np.where(high < 0, ABSENT, high * (high.max() + 2) + low + 1))
    lone = (low < 0) & (high >= 0)
    first[lone] = first[_owners(numbers, everyone, high.max() + 1)[0][high[lone]]]
    return first


def _owners(numbers: list[Numbers], animal: Array, size: int) -> tuple[Array, Array]:
    """For each key, the first and the last animal that was given it; -1 as the last if none was."""
    first, last = np.full(size, len(animal)), np.full(size, -1)
    for column in numbers:
        has_number = column.keys >= 0
        np.minimum.at(first, column.keys[has_number], animal[has_number])
        np.maximum.at(last, column.keys[has_number], animal[has_number])
    return first, last


def _same_as(releases: Encounters, animal: Array, rows: Array, ending: str = "") -> Array:
    reasons = np.full(len(animal) if rows.any() else 0, "", dtype=object)
    if rows.any():
        places = [releases.table.sheet.where(row) for row in releases.rows[animal[rows]]]
        reasons[rows] = [f"The same animal or tags as the release in {place}{ending}." for place in places]
    return reasons


def _by_looking_up(context: Context, releases: Encounters, recaptures: Encounters, alike: Array) -> Links:
    """Links for a table that does not say whose recapture a row is. `alike` is from `same_animal`."""
    everyone, animal = np.arange(len(releases)), alike
    can_reuse = not releases.id and releases.day is not None and recaptures.day is not None
    if can_reuse and has_repeats(alike):
        animal = _apart_by_day(releases, recaptures, alike)
        if reused := int(((animal == everyone) & (alike != everyone)).sum()):
            context.notes.append(
                f"Tag numbers are given out again on another day in {counted(reused, 'release')}. Each is "
                "another animal, and a recapture belongs to the last release before it."
            )
    if (repeated := animal != everyone).any():
        releases.faults.add(repeated, Cause.REPEATED_RELEASE, _same_as(releases, animal, repeated))
        context.notes.append(f"Ids are repeated in {counted(repeated.sum(), 'release row')}, now set aside.")
    release = look_up(releases, recaptures, animal)
    if not can_reuse:
        _doubt_repeats(releases, recaptures, animal, release)
    if orphans := int((release < 0).sum()):
        context.notes.append(f"No release matches {counted(orphans, 'recapture')}, now set aside.")
    return Links(animal, np.maximum(release, 0), release >= 0)


def _apart_by_day(releases: Encounters, recaptures: Encounters, alike: Array) -> Array:
    """The same tags released on another day are another animal, unless they were recaptured on that day."""
    days = np.asarray(releases.day)
    animal = np.where(np.isnan(days), alike, first_of(paired(alike, days)))
    when = np.asarray(recaptures.day).tolist()
    caught = {pair for c in recaptures.numbers for pair in zip(c.keys.tolist(), when, strict=True)}
    caught = {(key, day) for key, day in caught if key >= 0}
    latest: dict[int, int] = {}  # for each set of tags, the animal that last had it
    shared = np.flatnonzero((np.bincount(alike)[alike] > 1) & (animal == np.arange(len(alike))))
    for place in shared[np.argsort(days[shared], kind="stable")].tolist():
        is_let_go = any((int(column.keys[place]), days[place]) in caught for column in releases.numbers)
        if is_let_go and alike[place] in latest:
            animal[place] = latest[alike[place]]
        latest[alike[place]] = animal[place]
    return animal[animal]


def look_up(releases: Encounters, recaptures: Encounters, animal: Array) -> Array:
    """Each recapture's animal, by its id or either tag's number; -1 where none is found."""
    searches = [([releases.id], recaptures.id)] if releases.id and recaptures.id else []
    searches += [(releases.numbers, seen) for seen in recaptures.numbers if releases.numbers]
    faults, owner, shared = recaptures.faults, np.full(len(recaptures), -1), []
    for put_on, seen in searches:
        size = max(int(column.keys.max(initial=0)) for column in [*put_on, seen]) + 2
        first, last = (ends[np.maximum(seen.keys, -1)] for ends in _owners(put_on, animal, size))
        clash = (owner >= 0) & (first == last) & (first != owner)
        reason = "belongs to another animal than the rest of the row."
        faults.add(clash, Cause.OTHER_TAGS, reason, seen.column)
        owner = np.where((owner < 0) & (first == last), first, owner)
        shared.append((first < last, seen))
    for rows, seen in shared:
        if (places := np.flatnonzero(rows & (owner < 0))).size:
            owner[places] = _last_given(releases, animal, recaptures, seen, places)
        faults.add(rows & (owner < 0), Cause.NO_ID, "was given to more than one animal.", seen.column)
    for _, seen in searches:
        faults.add((owner < 0) & (seen.keys != ABSENT), Cause.NO_RELEASE, "matches no release.", seen.column)
    name = quote(searches[0][1].column.name) if searches else "any column"
    faults.add(owner < 0, Cause.NO_ID, f"The row has nothing in {name} to find its release by.")
    return owner


def _last_given(
    releases: Encounters, animal: Array, recaptures: Encounters, seen: Numbers, places: Array
) -> Array:
    """For these recaptures, the one animal that was last given their number before them, or else -1."""
    if releases.day is None or recaptures.day is None:
        return np.full(len(places), -1)
    issued = pd.concat(
        pd.DataFrame({"key": column.keys.astype(int), "day": releases.day, "animal": animal})
        for column in releases.numbers
    ).dropna()
    issued = issued[issued["key"].isin(seen.keys[places])].drop_duplicates()
    issued.loc[issued.duplicated(["key", "day"], keep=False), "animal"] = -1
    caught = pd.DataFrame({"key": seen.keys[places].astype(int), "day": recaptures.day[places]})
    caught = caught.dropna().sort_values("day")
    latest = pd.merge_asof(caught, issued.sort_values("day"), on="day", by="key", allow_exact_matches=False)
    return latest["animal"].set_axis(caught.index).reindex(range(len(places))).fillna(-1).to_numpy(int)


def _doubt_repeats(releases: Encounters, recaptures: Encounters, animal: Array, release: Array) -> None:
    """After a second release under the same id, a recapture could belong to either."""
    if releases.day is None or recaptures.day is None:
        return
    again = np.full(len(animal) + 1, np.inf)
    differs = np.abs(releases.day - releases.day[animal]) > 0
    np.minimum.at(again, animal[differs], np.maximum(releases.day, releases.day[animal])[differs])
    reason = "Its id stands on two releases with different dates."
    recaptures.faults.add(recaptures.day > again[release], Cause.NO_ID, reason)


def _apart_if_reused(context: Context, study: Study, animal: Array) -> Array:
    """An id with another release date is another animal, unless it was caught and let go on that day."""
    released, caught = study.releases.day, study.recaptures.day
    if released is None or not has_repeats(animal) or not (np.abs(released - released[animal]) > 0).any():
        return animal
    firsts, oldest = earliest(animal, np.nan_to_num(released, nan=np.inf)), np.arange(len(animal))
    oldest[animal[firsts]] = firsts  # the rows need not be in order of date
    animal = oldest[animal]
    differs = np.abs(released - released[animal]) > 0
    stays = pd.MultiIndex.from_arrays([animal, released])
    if caught is not None and (rows := study.release_of) is not None:
        let_go = np.where(caught > released[rows], caught, -1)
        differs &= ~stays.isin(pd.MultiIndex.from_arrays([animal[rows], let_go]))
    if differs.any():
        context.notes.append(
            f"An id comes again with another release date in {counted(differs.sum(), 'row')}, first in "
            f"{study.releases.table.sheet.where(int(differs.argmax()))}. Each is counted as another animal."
        )
    return np.where(differs, first_of(np.where(differs, stays.factorize()[0], ABSENT)), animal)
