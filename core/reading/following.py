"""Each recapture beside its release: the time between them, what remained, and which recaptures count."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common import Array, counted
from .encounters import ONE_TAG, Seen, Study, is_among
from .fields.context import Context
from .fields.times import as_days, days_between, limit_times
from .joining import Joined, join
from .values.faults import Cause
from .values.placeholders import ABSENT, UNREAD
from .values.tag_numbers import earliest

NO_TAG = "No tag remained. Such fish count only if all would have been recognised."


@dataclass(frozen=True, eq=False)
class Followed:
    study: Study
    joined: Joined
    outcome: Array  # each recapture's `Seen`, given its release
    time: dict[str, Array]  # each recapture's, as the time columns of the returns table
    used: Array  # the places of the recaptures that count: each animal's first that can be read

    @cached_property
    def is_animal(self) -> Array:
        """The releases that count."""
        releases = self.study.releases
        return (self.joined.of_release == np.arange(len(releases))) & ~releases.faults.found

    @cached_property
    def is_readable(self) -> Array:
        """The recaptures with no fault, other than that no tag was left."""
        faults = self.study.recaptures.faults
        return ~faults.found | (faults.reasons == NO_TAG) if faults.found.any() else ~faults.found

    @cached_property
    def lost_its_one_tag(self) -> Array | None:
        """For each recapture, in a study where no animal has two tags that can be lost."""
        if self.study.permanent:
            return self.outcome == Seen.ONLY_B
        has_pairs = (self.study.releases.tags[self.is_animal] == Seen.BOTH).any()
        return None if has_pairs else self.outcome == Seen.NONE

    @cached_property
    def at_large(self) -> Array:
        never = self.is_animal.copy()
        never[self.joined.of_recapture[self.joined.matched]] = False
        return never


def follow(context: Context, study: Study) -> Followed:
    joined, faults = join(context, study), study.recaptures.faults
    time = _time(study, joined)
    limit_times(context, time, faults)
    outcome = _outcome(context, study, joined)
    keys = [as_days(time), outcome] if time else []
    used = earliest(np.where(faults.found, -1, joined.of_recapture), *keys)
    if time and (bare := (outcome == Seen.NONE) & (faults.causes == Cause.EXPECTED)).any():
        # After the recapture that counts, a sighting with no tags is just a later sighting.
        counted_at = np.full(len(study.releases), np.inf)
        counted_at[joined.of_recapture[used]] = keys[0][used]
        faults.causes[bare & (keys[0] > counted_at[joined.of_recapture])] = Cause.NONE
    return Followed(study, joined, outcome, time, used)


def _time(study: Study, joined: Joined) -> dict[str, Array]:
    releases, recaptures = study.releases, study.recaptures
    if recaptures.time or releases.day is None or recaptures.day is None:
        return recaptures.time
    released = releases.day[joined.release]
    start = releases.date.take(joined.release) if releases.date and np.isnan(released).any() else None
    return days_between(released, start, recaptures.day, recaptures.date, recaptures.faults)


def _outcome(context: Context, study: Study, joined: Joined) -> Array:
    faults, tags = study.recaptures.faults, study.recaptures.tags.copy()
    single = (study.releases.tags != Seen.BOTH)[joined.release] & joined.matched
    if len(study.releases.numbers) == 2 and study.recaptures.numbers:
        by_numbers = _by_numbers(context, study, joined)
        # A count says how many remained, and the number found can add which one.
        adds_side = is_among(tags, Seen.ONE, Seen.ONE_LOST) & is_among(by_numbers, Seen.ONLY_A, Seen.ONLY_B)
        told = (tags <= Seen.ONE) if study.by_numbers else adds_side & ~(single & (tags == Seen.ONE_LOST))
        tags = np.where(told & joined.matched, by_numbers, tags)
    if (tags > Seen.SKIP).any():
        faults.add(
            (tags == Seen.AT_LEAST_ONE) & ~single,
            "The row says that one tag was there, and is blank for the other.",
        )
        tags[(tags == Seen.ONE_LOST) & single] = Seen.NONE
        tags[(tags == Seen.NONE_LOST) & ~single] = Seen.BOTH
        tags[tags > Seen.SKIP] = Seen.ONE
    faults.add(tags == Seen.NONE, NO_TAG, cause=Cause.EXPECTED)
    if single.any():
        faults.add(
            single & (tags == Seen.BOTH),
            "The fish has two tags, but was released with one.",
            cause=Cause.CONTRADICTION,
        )
        tags[single & is_among(tags, *ONE_TAG, Seen.UNRECORDED)] = Seen.SINGLE
    return tags


def _by_numbers(context: Context, study: Study, joined: Joined) -> Array:
    """Which tags remained, by their numbers and not their columns."""
    first, second = (own.keys[joined.release] for own in study.releases.numbers)
    has_a, has_b = np.zeros((2, len(first)), dtype=bool)
    unread, replaced = np.zeros((2, len(first)), dtype=np.int8)
    for seen in study.recaptures.numbers:
        is_a, is_b = (seen.keys == first) & (first >= 0), (seen.keys == second) & (second >= 0)
        has_a, has_b = has_a | is_a, has_b | is_b
        # A number that was not read, then or now, is that of a tag which no other number accounts for.
        strange = ~is_a & ~is_b & (seen.keys != ABSENT)
        could_match = (seen.keys == UNREAD) | (first == UNREAD) | (second == UNREAD)
        unread += strange & could_match
        strange &= ~could_match
        if study.replaces_tags:
            replaced += strange
        elif study.by_numbers:
            reason = "is not a tag that this fish was given."
            study.recaptures.faults.add(strange, reason, seen.column, Cause.CONTRADICTION)
    if replaced.any():
        animals = len(np.unique(joined.release[replaced > 0]))
        context.notes.append(
            f"New tags were put on {counted(animals, 'animal')}. Only the first tags are followed."
        )
    count = has_a.astype(np.int8) + has_b + unread
    only_b = has_b | (~has_a & (second == UNREAD) & (first != UNREAD))
    only_a = has_a | (~has_b & (first == UNREAD) & (second != UNREAD))
    cases = [count > 1, count == 0, only_a, only_b]
    tags = np.select(cases, [Seen.BOTH, Seen.NONE, Seen.ONLY_A, Seen.ONLY_B], Seen.ONE).astype(np.int8)
    # Two tags can bear one number; then only their count tells.
    return np.where((first == second) & (first >= 0), study.recaptures.tags, tags)
