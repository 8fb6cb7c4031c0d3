"""The rules by which a header proposes a role. Each holds only where the cells bear it out."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from ....common import UNITS
from ...roles import Role
from ...values.numbers import is_number
from ...values.vocabulary import slug
from ..cutoffs import HALF
from .profile import RELEASE, Profile


class Strength(IntEnum):
    NONE = 0
    HINTED = 1  # the header points this way, but could mean something else
    NAMED = 2  # the header leaves no doubt
    CHOSEN = 3  # the user says so


@dataclass(frozen=True)
class Rule:
    role: Role
    strength: Strength
    header: Callable[[Profile], object]
    cells: Callable[[Profile], object]


def _dating(c: Profile) -> bool:
    return not c.says("office", "person", "note") and not c.in_title


def _dates(c: Profile) -> bool:
    return c.dates or (c.empty and c.says("date"))


def _timing(c: Profile) -> bool:
    """“Release year” and “Month of capture” name a time in the calendar, and not one at liberty."""
    if c.aside or c.says("date") or (c.calendar_years and not c.says("days")):
        return False
    if not c.numbers:
        return c.says("liberty", "period", *UNITS) or c.says_only("from", "to")
    staged = c.says(*RELEASE, "recapture", "catch") and not c.says("liberty", "to", "from", "occasion")
    return not staged and (c.says("liberty", *UNITS) or c.says_only("from", "to"))


def _range_end(c: Profile, end: str, other: str) -> bool:
    return _timing(c) and c.numbers and c.says(end) and not c.says(other, *RELEASE, "recapture", "catch")


def _one_tag(c: Profile) -> bool:
    """The header is about one tag, and not about how many there were."""
    if c.aside or c.early:
        return False
    singular = c.says("tag") and not c.says("plural", "number", "both", "double")
    return bool(c.side) or singular or (c.says("kept", "lost") and not c.says("tag") and not c.counts)


def _counting(c: Profile) -> bool:
    if c.aside or c.side or c.says("status", *UNITS) or (c.flags and _one_tag(c)):
        return False
    return c.says("tag", "lost", "kept") and not (c.says("double") and not c.later)


def _plain(c: Profile) -> bool:
    """“Tags remaining” is plain, and “Sutures remaining” is not."""
    return c.says("tag") or not c.foreign


def _status(c: Profile) -> bool:
    if c.aside or c.early or c.says(*UNITS):
        return False
    return not (c.counts and (_counting(c) or c.says("double")))


def _numbering(c: Profile) -> bool:
    if c.aside or c.says("date", "liberty", "status", *UNITS) or (c.says("one", "both") and not c.side):
        return False
    sided = c.side and (c.says("id", "number") or c.says_only("first", "second") or c.serials)
    return c.says("tag") or bool(sided and not c.says("fish"))


def _tag_numbers(c: Profile) -> bool:
    # A second number is blank all the way down when no fish kept both tags.
    return c.identifiers or (bool(c.side) and not c.flags and (c.kinds <= 1 or c.counts))


def _counts_fish(c: Profile) -> bool:
    """“Number of fish” counts them, and “Fish number” names one."""
    return c.ideas - {"recapture"} == {"number", "fish"} and slug(c.column.name).startswith("n")


def _identifying(c: Profile) -> bool:
    return c.says("fish", "id") and not (c.aside or _numbering(c) or _counts_fish(c) or c.says(*UNITS))


def _recapture_date(c: Profile) -> bool:
    return _dating(c) and c.says("recapture")


def _release_date(c: Profile) -> bool:
    return _dating(c) and c.says(*RELEASE, "tag") and not c.says("recapture")


def _any_date(c: Profile) -> bool:
    return _dating(c) and not c.says(*RELEASE, "tag", "recapture")


def _loss_time(c: Profile) -> bool:
    """“Day tag lost” and “Date shed”, but not “Date fish went missing”."""
    about_a_tag = c.says("tag") or bool(c.side) or not (c.foreign or c.says("fish"))
    return c.says("lost") and c.says("date", "liberty", *UNITS) and about_a_tag and not (c.aside or c.early)


def _some_times(c: Profile) -> bool:
    """Animals that kept their tag have none. With a time in every row, it is a time at liberty."""
    is_time = c.dates or (c.times and not c.flags and not (c.counts and c.says("plural")))
    has_gaps = c.column.missing.any() or not (c.dates or c.column.share(is_number) == 1)
    return bool(is_time and has_gaps)


def _tags_lost(c: Profile) -> bool:
    return _counting(c) and c.says("lost")


def _tags_left(c: Profile) -> bool:
    return _counting(c) and c.later and not c.says("lost")


def _bare_count(c: Profile) -> bool:
    return _counting(c) and not (c.later or c.early or c.says("lost"))


def _tags_given(c: Profile) -> bool:
    """“Tags applied” and “Number tagged” say so, and “Tagging boat” does not."""
    about_tags = c.says("tag") or (c.says("tagged") and not c.foreign) or not c.numbers
    return c.early and about_tags and not (c.aside or c.says("lost"))


def _double_tagged(c: Profile) -> bool:
    return c.says("double") and not c.later and not c.aside


def _tagged_at_all(c: Profile) -> bool:
    return c.says("tagged") and c.says_only("tagged", "tag", "fish")


def _tag_status(c: Profile) -> bool:
    return _status(c) and c.says("tag") and c.says("status", "kept", "lost") and not (c.flags and _one_tag(c))


HINTED, NAMED = Strength.HINTED, Strength.NAMED
RULES = (
    Rule(Role.RECAPTURE_DATE, NAMED, _recapture_date, _dates),
    Rule(Role.RELEASE_DATE, NAMED, _release_date, _dates),
    Rule(Role.RELEASE_DATE, HINTED, lambda c: c.in_title and c.says("release"), _dates),
    Rule(Role.DATE, HINTED, _any_date, lambda c: c.dates),
    Rule(Role.TIME, NAMED, lambda c: _timing(c) and not c.foreign and not c.says("tag"), lambda c: c.times),
    Rule(Role.TIME, HINTED, _timing, lambda c: c.times),
    Rule(Role.TIME_FROM, NAMED, lambda c: _range_end(c, "from", "to"), lambda c: c.times),
    Rule(Role.TIME_TO, NAMED, lambda c: _range_end(c, "to", "from"), lambda c: c.times),
    Rule(Role.LOSS_A, NAMED, _loss_time, _some_times),
    Rule(Role.EVENT, NAMED, lambda c: True, lambda c: c.events),
    Rule(Role.LOST_A, HINTED, lambda c: _one_tag(c) and c.says("lost"), lambda c: c.flags),
    Rule(Role.KEPT_A, HINTED, lambda c: _one_tag(c) and not c.says("lost"), lambda c: c.flags),
    Rule(Role.TAGGED, NAMED, _tagged_at_all, lambda c: c.flags),
    Rule(Role.TAGS_RELEASED, NAMED, _double_tagged, lambda c: c.flags or c.counts),
    Rule(Role.TAGS_RELEASED, NAMED, _tags_given, lambda c: (c.counts or c.status_words) and not c.flags),
    Rule(Role.TAGS_LOST, NAMED, lambda c: _tags_lost(c) and _plain(c), lambda c: c.counts),
    Rule(Role.TAGS_LOST, HINTED, _tags_lost, lambda c: c.counts),
    Rule(Role.TAGS_LEFT, NAMED, lambda c: _tags_left(c) and _plain(c), lambda c: c.counts),
    Rule(Role.TAGS_LEFT, HINTED, _tags_left, lambda c: c.counts),
    Rule(Role.TAGS, HINTED, _bare_count, lambda c: c.counts),
    Rule(Role.STATUS, NAMED, lambda c: _status(c) and not c.mute, lambda c: c.status_words),
    Rule(Role.STATUS, HINTED, _status, lambda c: c.status_words),
    Rule(Role.STATUS, HINTED, _tag_status, lambda c: c.codes),
    Rule(Role.FOUND_NUMBER, NAMED, lambda c: _numbering(c) and c.later, _tag_numbers),
    Rule(Role.NUMBER_A, NAMED, lambda c: _numbering(c) and not (c.later or c.says("lost")), _tag_numbers),
    Rule(Role.FISH_ID, NAMED, lambda c: _identifying(c) and {"fish", "id"} <= c.ideas, lambda c: not c.empty),
    Rule(Role.FISH_ID, HINTED, _identifying, lambda c: c.identifiers and c.column.missing.mean() < HALF),
    Rule(Role.FISH_COUNT, NAMED, _counts_fish, lambda c: c.whole and not c.serials),
    Rule(Role.FISH_COUNT, HINTED, lambda c: c.says_only("number"), lambda c: c.whole and not c.row_numbers),
    Rule(Role.HISTORY, NAMED, lambda c: c.says("history"), lambda c: c.histories),
    Rule(Role.HISTORY, HINTED, lambda c: not c.says("tag", "id", "fish"), lambda c: c.histories),
)


def claims(profile: Profile) -> dict[Role, Strength]:
    """The roles that a column has a claim to. Of two rules for one role, the stronger stands first.

    A claim to a first tag's role is a claim to either tag's: the columns' sides are settled together.
    """
    found: dict[Role, Strength] = {}
    for rule in RULES:
        if rule.role not in found and rule.header(profile) and rule.cells(profile):
            found[rule.role] = rule.strength
    return found
