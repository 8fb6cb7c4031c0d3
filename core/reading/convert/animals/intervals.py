"""Each animal's checks in order, as the intervals between them."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....common import YEAR, Array, counted
from ....table.intervals import KNOWN, SINCE, WATCHED
from ....table.returns import middle_days
from ...decisions import ALL
from ...values.keys import earliest
from ...values.tag_numbers import ABSENT
from ..context import Context
from ..encounters import Encounters, Seen, Window, count_of, is_among, without_sides
from ..fields.losses import after_losses, window_of
from .known_animals import ALWAYS, NEVER, known_from
from .recaptures import LinkedRecaptures

_STATES = {Seen.BOTH: "both", Seen.ONE: "one", Seen.ONLY_A: "a", Seen.ONLY_B: "b", Seen.NONE: "none"}
Columns = dict[str, Array]


class Checks(NamedTuple):
    place: Array  # among the recaptures
    day: Array
    tags: Array  # one of the _STATES

    def take(self, rows: Array) -> "Checks":
        return Checks(self.place[rows], self.day[rows], self.tags[rows])


@dataclass(frozen=True, eq=False)
class AnimalIntervals:
    """The intervals between checks that bear on shedding. Fields have a value for each, unless noted."""

    place: Array  # the recapture that it ends at, or that records its day of loss
    keys: Columns  # its times, and whether the animal was known
    changes: Columns  # for each column of counts, whether it is counted there
    checked: Array  # the recaptures that were used
    known_from: Array  # for each release, the first day on which it was known
    overlooked: int  # the checks at which a tag was missing that came back

    @property
    def is_known_at_release(self) -> Array:
        return self.known_from == ALWAYS

    @property
    def is_ever_known(self) -> Array:
        return self.known_from < NEVER

    @property
    def is_first(self) -> Array:
        return np.isnan(self.keys[SINCE])


def animal_intervals(context: Context, followed: LinkedRecaptures) -> AnimalIntervals | None:
    """Every animal's checks as intervals; None where first recaptures hold all that there is to use."""
    study, mapping = followed.study, context.mapping
    windows = study.losses or _timed_losses(context, followed)
    is_needed, uses_all = mapping.has_known or bool(windows), mapping.sightings == ALL and bool(followed.time)
    if not is_needed and not (uses_all and followed.is_readable.sum() > len(followed.used)):
        return None
    days = middle_days(pd.DataFrame(followed.time, index=range(len(study.recaptures))))
    known = known_from(context, followed, days)
    checks = _usable(context, followed, days, known, uses_all)
    checked, given = checks.place, _tags_given(study.releases)
    if windows:
        checks = _with_losses(checks, windows, given[followed.links.of_recapture[checks.place]])
    if study.permanent:  # the mark is no tag
        checks = checks._replace(tags=np.where(checks.tags == Seen.BOTH, Seen.ONE, Seen.NONE))
        given = np.full(len(given), Seen.ONE)
    checks, overlooked = _in_order(checks, followed.links.of_recapture, given)

    animal = followed.links.of_recapture[checks.place]
    is_first = np.diff(animal, prepend=-1) != 0
    since = np.where(is_first, np.nan, np.roll(checks.day, 1))
    before = np.where(is_first, given[animal], np.roll(checks.tags, 1))
    is_known = known[animal] <= np.nan_to_num(since, nan=-1)
    # Unless the animal is known, it must have a tag left, and then only a pair can show a loss.
    may_tell = (checks.tags != Seen.NONE) & (is_first | (before == Seen.BOTH))
    tells = np.where(is_known, before != Seen.NONE, may_tell)
    if not tells.any() or not (is_needed or overlooked or (tells & ~is_first).any()):
        return None
    if overlooked:
        at = counted(overlooked, "check")
        context.notes.append(f"A tag was overlooked at {at}: it was seen again later, so it counts as on.")
    was_known = known[followed.links.of_recapture[checked]] < days[checked]
    checked = checked[(followed.outcome[checked] != Seen.NONE) | was_known]
    checks = checks.take(tells)
    keys = _times(followed.time, days, checks) | {SINCE: since[tells], KNOWN: is_known[tells] * 1.0}
    keys |= {WATCHED: np.ones(len(checks.day))} if windows else {}
    changes = _changes(before[tells], checks.tags)
    return AnimalIntervals(checks.place, keys, changes, checked, known, overlooked)


def _tags_given(releases: Encounters) -> Array:
    """A lone tag's kind is that of the column that has its number."""
    if len(releases.numbers) != 2:
        return releases.tags
    has_a, has_b = (numbers.keys != ABSENT for numbers in releases.numbers)
    is_lone = (releases.tags == Seen.ONE) & (has_a != has_b)
    return np.where(is_lone, np.where(has_a, Seen.ONLY_A, Seen.ONLY_B), releases.tags)


def _timed_losses(context: Context, followed: LinkedRecaptures) -> list[Window]:
    """Where the one column of times gives the day of loss for the animals that lost their tag."""
    gone = followed.lost_its_one_tag
    if context.mapping.time_of != "loss" or gone is None or not followed.time:
        return []
    return [Window(*np.where(gone, window_of(context, followed.time), np.nan))]


def _usable(
    context: Context, followed: LinkedRecaptures, days: Array, known: Array, uses_all: bool
) -> Checks:
    study, animal, tags = followed.study, followed.links.of_recapture, followed.outcome.copy()
    is_known = known[animal] < days
    is_blank = followed.is_readable & is_known & (study.recaptures.tags == Seen.UNRECORDED)
    tags[is_blank] = Seen.NONE if study.by_numbers else Seen.UNRECORDED
    if study.by_numbers and is_blank.any():
        at = counted(is_blank.sum(), "check")
        context.notes.append(f"A known animal has no tag number at {at}, which is read as no tag left.")
    is_usable = followed.is_readable & (tags != Seen.UNRECORDED)
    if study.permanent:
        is_usable &= study.releases.tags[animal] == Seen.BOTH
    places = np.flatnonzero(is_usable)
    if not uses_all:
        places = earliest(np.where(is_usable & (is_known | (tags != Seen.NONE)), animal, -1), days, tags)
    return Checks(places, days[places], np.where(tags[places] == Seen.SINGLE, Seen.ONE, tags[places]))


def _with_losses(ends: Checks, windows: list[Window], given: Array) -> Checks:
    """A recorded loss is as good as a check just before it and one just after."""
    after, by = np.full((2, 2, len(ends.place)), np.nan)
    for tag, window in enumerate(windows):
        after[tag], by[tag] = window.after[ends.place], window.by[ends.place]
    # Inside one tag's window the state of the pair is not known, so windows that overlap become one.
    overlap = after.max(axis=0) < by.min(axis=0)
    after[:, overlap], by[:, overlap] = after.min(axis=0)[overlap], by.max(axis=0)[overlap]
    parts = [ends]
    for day, is_check in [*zip(after, after > 0, strict=True), *zip(by, by >= 0, strict=True)]:
        parts.append(Checks(ends.place, day, after_losses(by[0] <= day, by[1] <= day, given)).take(is_check))
    return Checks(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _in_order(checks: Checks, animal_of: Array, given: Array) -> tuple[Checks, int]:
    """One check for each animal and day, in order, and the number at which a tag was overlooked.

    A tag that is seen later counts as on at every earlier check.
    """
    checks = checks.take(np.lexsort([checks.tags, checks.day, animal_of[checks.place]]))
    animal, day, seen = animal_of[checks.place], checks.day, checks.tags
    is_head = (np.diff(animal, prepend=-1) != 0) | (np.diff(day, prepend=-1) != 0)

    def state(group: Array, time: Array) -> Array:
        """From what was seen of each group at or after each time."""

        def shown(*kinds: Seen) -> Array:
            last, rows = np.full(group.max(initial=0) + 1, -1.0), is_among(seen, *kinds)
            np.maximum.at(last, group[rows], time[rows])
            return last[group] >= time

        a, b = shown(Seen.BOTH, Seen.ONLY_A), shown(Seen.BOTH, Seen.ONLY_B)
        cases = [a & b, a, b, shown(Seen.ONE)]
        tags = np.select(cases, [Seen.BOTH, Seen.ONLY_A, Seen.ONLY_B, Seen.ONE], Seen.NONE)
        return np.where((given[animal] != Seen.BOTH) & (tags != Seen.NONE), given[animal], tags)[is_head]

    on_the_day, in_the_end = state(np.cumsum(is_head), day), state(animal, day)
    overlooked = int((count_of(on_the_day) < count_of(in_the_end)).sum())
    return checks.take(is_head)._replace(tags=in_the_end), overlooked


def _times(time: Columns, days: Array, checks: Checks) -> Columns:
    """The checks' times, in the same columns as the first recaptures have."""
    is_recapture = checks.day == days[checks.place]
    return {
        name: np.where(is_recapture, values[checks.place], checks.day / (YEAR if name == "years" else 1))
        for name, values in time.items()
    }


def _changes(before: Array, after: Array) -> Columns:
    """For each change of tags, such as `both_to_one`, which intervals have it.

    The two tags are told apart only if every pair that lost one says which.
    """
    left = after[(before == Seen.BOTH) & ~is_among(after, Seen.BOTH, Seen.NONE)]
    if not len(left) or (left == Seen.ONE).any():
        before, after = without_sides(before), without_sides(after)
    # A lone tag stays the tag that it was, whether or not a later check says which.
    after = np.where((before != Seen.BOTH) & (after != Seen.NONE), before, after)
    pairs = product(_STATES, repeat=2)
    changes = {f"{_STATES[old]}_to_{_STATES[new]}": (before == old) & (after == new) for old, new in pairs}
    return {name: rows for name, rows in changes.items() if rows.any()}
