"""Which of the tags given at release each recapture still had. Tags put on later are not followed."""

import numpy as np

from ....common import Array, counted
from ...values.causes import Cause
from ...values.keys import first_day, has_repeats, paired
from ...values.tag_numbers import ABSENT, UNKNOWN, UNREAD
from ..context import Context
from ..encounters import ONE_TAG, Seen, Study, is_among, without_sides
from ..fields.mistyped_numbers import Slip, find_slips
from .link_animals import Links

NO_TAG = "No tag remained. Such animals count only if all would have been recognised."
RETAGGED = "The animal had been seen with no tag, so these tags were put on since."


def read_outcomes(context: Context, study: Study, links: Links, order: Array) -> tuple[Array, list[Slip]]:
    """Each recapture's `Seen`, and the new numbers that look like slips. `order` says which came first."""
    faults, tags = study.recaptures.faults, study.recaptures.tags.copy()
    single = (study.releases.tags != Seen.BOTH)[links.release] & links.matched
    slips: list[Slip] = []
    shows_old_number = np.zeros(len(tags), dtype=bool)
    if len(study.releases.numbers) == 2 and study.recaptures.numbers:
        by_numbers, slips = _by_numbers(context, study, links)
        shows_old_number = by_numbers != Seen.NONE
        # A count says how many remained, and the number found can add which one.
        adds_side = is_among(tags, Seen.ONE, Seen.ONE_LOST) & is_among(by_numbers, Seen.ONLY_A, Seen.ONLY_B)
        decides = (tags <= Seen.ONE) if study.by_numbers else adds_side & ~(single & (tags == Seen.ONE_LOST))
        tags = np.where(decides & links.matched, by_numbers, tags)
    if (tags > Seen.SKIP).any():
        reason = "The row says that one tag was there, and is blank for the other."
        faults.add((tags == Seen.AT_LEAST_ONE) & ~single, Cause.BAD_TAGS, reason)
        tags[(tags == Seen.ONE_LOST) & single] = Seen.NONE
        tags[(tags == Seen.NONE_LOST) & ~single] = Seen.BOTH
        tags[tags > Seen.SKIP] = Seen.ONE
    if has_repeats(links.of_recapture) and (study.recaptures.time or study.recaptures.day is not None):
        # An animal's rows of one day are one check, as when its two tags are handed in apart.
        check = paired(np.where(faults.is_faulty, -1, links.of_recapture), order)
        is_whole = np.isin(check, check[tags == Seen.ONLY_A]) & np.isin(check, check[tags == Seen.ONLY_B])
        tags[is_whole & (check >= 0) & ~single] = Seen.BOTH
    if not (study.by_numbers or context.mapping.same_tags):
        if context.mapping.regained == "replaced":
            tags = _without_replacements(study, links, tags, order)
        if (bare := (tags == Seen.NONE) & ~faults.is_faulty).any():
            is_later = order > first_day(links.of_recapture, order, bare)
            is_retagged = is_later & (tags != Seen.NONE) & ~faults.is_faulty & ~shows_old_number
            faults.add(is_retagged, Cause.NO_TAG, RETAGGED)
            tags[is_retagged] = Seen.NONE
    faults.add(tags == Seen.NONE, Cause.NO_TAG, NO_TAG)
    if single.any():
        reason = "The animal has two tags, but was released with one."
        faults.add(single & (tags == Seen.BOTH), Cause.OTHER_TAGS, reason)
        tags[single & is_among(tags, *ONE_TAG, Seen.UNRECORDED)] = Seen.SINGLE
    return tags, slips


def _by_numbers(context: Context, study: Study, links: Links) -> tuple[Array, list[Slip]]:
    """Which tags remained, by their numbers and not their columns."""
    numbers_seen = study.recaptures.numbers
    first, second = given = [numbers.keys[links.release] for numbers in study.releases.numbers]
    has = [np.any([(seen.keys == keys) & (keys >= 0) for seen in numbers_seen], axis=0) for keys in given]
    unread, replaced = np.zeros((2, len(first)), dtype=np.int8)
    slips = []
    for seen in numbers_seen:
        strange = (seen.keys != ABSENT) & ((seen.keys < 0) | ((seen.keys != first) & (seen.keys != second)))
        # A number that was not read, then or now, is that of a tag which no other number accounts for.
        could_match = (seen.keys == UNREAD) | (first == UNREAD) | (second == UNREAD)
        unread += strange & could_match
        is_new = strange & ~could_match & links.matched
        if not (study.by_numbers and is_new.any()):
            continue
        if not study.replaces_tags:
            is_given = is_new & (seen.keys != UNKNOWN)
            study.recaptures.faults.add(is_given, Cause.OTHER_TAGS, "is another animal's tag.", seen.column)
        for side, numbers in enumerate(study.releases.numbers):
            near = find_slips(seen, is_new & ~has[side] & (given[side] >= 0), numbers, links.release)
            slips += near
            if context.mapping.slips == "join":
                places = [slip.recapture for slip in near]
                has[side][places], is_new[places] = True, False
        replaced += is_new & ~study.recaptures.faults.is_faulty
    if replaced.any():
        animals = counted(len(np.unique(links.release[replaced > 0])), "animal")
        context.notes.append(f"New tags were put on {animals}. Only the first tags are followed.")
    has_a, has_b = has
    count = has_a.astype(np.int8) + has_b + unread
    only_b = has_b | (~has_a & (second == UNREAD) & (first != UNREAD))
    only_a = has_a | (~has_b & (first == UNREAD) & (second != UNREAD))
    cases = [count > 1, count == 0, only_a, only_b]
    tags = np.select(cases, [Seen.BOTH, Seen.NONE, Seen.ONLY_A, Seen.ONLY_B], Seen.ONE).astype(np.int8)
    tags = tags if study.has_sides else without_sides(tags)
    # Two tags can bear one number; then only their count tells.
    return np.where((first == second) & (first >= 0), study.recaptures.tags, tags), slips


def _without_replacements(study: Study, links: Links, tags: Array, order: Array) -> Array:
    """Where a tag that comes back is a new one: a tag that was once missing stays lost."""
    animal, faults = links.of_recapture, study.recaptures.faults
    given = study.releases.tags[links.release]

    def is_after(*states: Seen) -> Array:
        seen_so = is_among(tags, *states) & ~faults.is_faulty
        return is_among(given, *states) | (order > first_day(animal, order, seen_so))

    lost_a, lost_b, lost_one = is_after(Seen.ONLY_B), is_after(Seen.ONLY_A), is_after(Seen.ONE)
    has_a = is_among(tags, Seen.BOTH, Seen.ONLY_A) & ~lost_a
    has_b = is_among(tags, Seen.BOTH, Seen.ONLY_B) & ~lost_b
    sided = np.select([has_a & has_b, has_a, has_b], [Seen.BOTH, Seen.ONLY_A, Seen.ONLY_B], Seen.NONE)
    kept = np.where(is_among(tags, Seen.BOTH, Seen.ONLY_A, Seen.ONLY_B), sided, tags)
    kept[lost_one & (kept == Seen.BOTH)] = Seen.ONE
    # With one old tag and one new, a later count of one could be of either.
    is_retagged = (tags == Seen.BOTH) & (kept != Seen.BOTH) & ~faults.is_faulty
    is_unclear = (tags == Seen.ONE) & (order > first_day(animal, order, is_retagged))
    is_unclear = order >= first_day(animal, order, is_unclear)
    faults.add(is_unclear, Cause.LEFT_OUT, "A tag was replaced, and a count cannot say which one is left.")
    return kept.astype(np.int8)
