"""The rules by which a header proposes a role. Each holds only where the cells bear it out.

Here and in the rest of `detect/`, the `p` of a lambda is a column's `Profile`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from ....common import UNITS
from ...roles import Role
from ...values.numbers import is_number
from ...values.vocabulary import slug
from ..cutoffs import MAX_SHARE_BLANK
from .profile import RELEASE, Profile


class Strength(IntEnum):
    NONE = 0
    HINTED = 1  # the header points this way, but could mean something else
    NAMED = 2  # the header leaves no doubt
    CHOSEN = 3  # the user says so


@dataclass(frozen=True)
class Rule:
    """A column claims the role if its profile passes both tests."""

    role: Role
    strength: Strength
    header: Callable[[Profile], object]
    cells: Callable[[Profile], object]


def _dating(profile: Profile) -> bool:
    return not profile.says("office", "person", "note") and not profile.in_title


def _dates(profile: Profile) -> bool:
    return profile.dates or (profile.empty and profile.says("date"))


def _timing(profile: Profile) -> bool:
    """“Release year” and “Month of capture” name a time in the calendar, and not one at liberty."""
    if profile.aside or profile.says("date") or (profile.calendar_years and not profile.says("days")):
        return False
    if not profile.numbers:
        return profile.says("liberty", "period", *UNITS) or profile.says_only("from", "to")
    is_span = profile.says("liberty", "to", "from", "occasion")
    staged = profile.says(*RELEASE, "recapture", "catch") and not is_span
    return not staged and (profile.says("liberty", *UNITS) or profile.says_only("from", "to"))


def _range_end(profile: Profile, end: str, other: str) -> bool:
    is_this_end = profile.says(end) and not profile.says(other, *RELEASE, "recapture", "catch")
    return is_this_end and _timing(profile) and profile.numbers


def _one_tag(profile: Profile) -> bool:
    """The header is about one tag, and not about how many there were."""
    if profile.aside or profile.early:
        return False
    singular = profile.says("tag") and not profile.says("plural", "number", "both", "double")
    is_fate = profile.says("kept", "lost") and not profile.says("tag") and not profile.counts
    return bool(profile.side) or singular or is_fate


def _counting(profile: Profile) -> bool:
    is_other = profile.aside or profile.side or profile.says("status", *UNITS)
    if is_other or (profile.flags and _one_tag(profile)):
        return False
    return profile.says("tag", "lost", "kept") and not (profile.says("double") and not profile.later)


def _plain(profile: Profile) -> bool:
    """“Tags remaining” is plain, and “Sutures remaining” is not."""
    return profile.says("tag") or not profile.foreign


def _status(profile: Profile) -> bool:
    if profile.aside or profile.early or profile.says(*UNITS):
        return False
    return not (profile.counts and (_counting(profile) or profile.says("double")))


def _numbering(profile: Profile) -> bool:
    if profile.aside or profile.says("date", "liberty", "status", *UNITS):
        return False
    if not profile.side:
        return profile.says("tag") and not profile.says("one", "both")
    is_number = profile.says("id", "number") or profile.says_only("first", "second") or profile.serials
    return profile.says("tag") or (is_number and not profile.says("fish"))


def _tag_numbers(profile: Profile) -> bool:
    # A second number is blank all the way down when no fish kept both tags.
    is_blank = bool(profile.side) and not profile.flags and (profile.kinds <= 1 or profile.counts)
    return profile.identifiers or is_blank


def _counts_fish(profile: Profile) -> bool:
    """“Number of fish” counts them, and “Fish number” names one."""
    return profile.ideas - {"recapture"} == {"number", "fish"} and slug(profile.column.name).startswith("n")


def _identifying(profile: Profile) -> bool:
    is_other = profile.aside or profile.says(*UNITS)
    return profile.says("fish", "id") and not (is_other or _numbering(profile) or _counts_fish(profile))


def _mostly_ids(profile: Profile) -> bool:
    return profile.identifiers and profile.column.missing.mean() < MAX_SHARE_BLANK


def _release_date(profile: Profile) -> bool:
    return _dating(profile) and profile.says(*RELEASE, "tag") and not profile.says("recapture")


def _any_date(profile: Profile) -> bool:
    return _dating(profile) and not profile.says(*RELEASE, "tag", "recapture")


def _loss_time(profile: Profile) -> bool:
    """“Day tag lost” and “Date shed”, but not “Date fish went missing”."""
    about_a_tag = profile.says("tag") or bool(profile.side) or not (profile.foreign or profile.says("fish"))
    is_when = profile.says("lost") and profile.says("date", "liberty", *UNITS)
    return is_when and about_a_tag and not (profile.aside or profile.early)


def _some_times(profile: Profile) -> bool:
    """Animals that kept their tag have none. With a time in every row, it is a time at liberty."""
    is_count = profile.flags or (profile.counts and profile.says("plural"))
    is_time = profile.dates or (profile.times and not is_count)
    has_gaps = profile.column.missing.any() or not (profile.dates or profile.column.share(is_number) == 1)
    return bool(is_time and has_gaps)


def _tags_lost(profile: Profile) -> bool:
    return _counting(profile) and profile.says("lost")


def _tags_left(profile: Profile) -> bool:
    return _counting(profile) and profile.later and not profile.says("lost")


def _bare_count(profile: Profile) -> bool:
    return _counting(profile) and not (profile.later or profile.early or profile.says("lost"))


def _tags_given(profile: Profile) -> bool:
    """“Tags applied” and “Number tagged” say so, and “Tagging boat” does not."""
    is_named = profile.says("tag") or (profile.says("tagged") and not profile.foreign)
    return profile.early and (is_named or not profile.numbers) and not (profile.aside or profile.says("lost"))


def _double_tagged(profile: Profile) -> bool:
    return profile.says("double") and not profile.later and not profile.aside


def _tagged_at_all(profile: Profile) -> bool:
    return profile.says("tagged") and profile.says_only("tagged", "tag", "fish")


def _tag_status(profile: Profile) -> bool:
    is_worded = profile.says("tag") and profile.says("status", "kept", "lost")
    return is_worded and _status(profile) and not (profile.flags and _one_tag(profile))


HINTED, NAMED = Strength.HINTED, Strength.NAMED
RULES = (
    Rule(Role.RECAPTURE_DATE, NAMED, lambda p: _dating(p) and p.says("recapture"), _dates),
    Rule(Role.RELEASE_DATE, NAMED, _release_date, _dates),
    Rule(Role.RELEASE_DATE, HINTED, lambda p: p.in_title and p.says("release"), _dates),
    Rule(Role.DATE, HINTED, _any_date, lambda p: p.dates),
    Rule(Role.TIME, NAMED, lambda p: _timing(p) and not p.foreign and not p.says("tag"), lambda p: p.times),
    Rule(Role.TIME, HINTED, _timing, lambda p: p.times),
    Rule(Role.TIME_FROM, NAMED, lambda p: _range_end(p, "from", "to"), lambda p: p.times),
    Rule(Role.TIME_TO, NAMED, lambda p: _range_end(p, "to", "from"), lambda p: p.times),
    Rule(Role.LOSS_A, NAMED, _loss_time, _some_times),
    Rule(Role.EVENT, NAMED, lambda p: True, lambda p: p.events),
    Rule(Role.LOST_A, HINTED, lambda p: _one_tag(p) and p.says("lost"), lambda p: p.flags),
    Rule(Role.KEPT_A, HINTED, lambda p: _one_tag(p) and not p.says("lost"), lambda p: p.flags),
    Rule(Role.TAGGED, NAMED, _tagged_at_all, lambda p: p.flags),
    Rule(Role.TAGS_RELEASED, NAMED, _double_tagged, lambda p: p.flags or p.counts),
    Rule(Role.TAGS_RELEASED, NAMED, _tags_given, lambda p: (p.counts or p.status_words) and not p.flags),
    Rule(Role.TAGS_LOST, NAMED, lambda p: _tags_lost(p) and _plain(p), lambda p: p.counts),
    Rule(Role.TAGS_LOST, HINTED, _tags_lost, lambda p: p.counts),
    Rule(Role.TAGS_LEFT, NAMED, lambda p: _tags_left(p) and _plain(p), lambda p: p.counts),
    Rule(Role.TAGS_LEFT, HINTED, _tags_left, lambda p: p.counts),
    Rule(Role.TAGS, HINTED, _bare_count, lambda p: p.counts),
    Rule(Role.STATUS, NAMED, lambda p: _status(p) and not p.mute, lambda p: p.status_words),
    Rule(Role.STATUS, HINTED, _status, lambda p: p.status_words),
    Rule(Role.STATUS, HINTED, _tag_status, lambda p: p.codes),
    Rule(Role.FOUND_NUMBER, NAMED, lambda p: _numbering(p) and p.later, _tag_numbers),
    Rule(Role.NUMBER_A, NAMED, lambda p: _numbering(p) and not (p.later or p.says("lost")), _tag_numbers),
    Rule(Role.FISH_ID, NAMED, lambda p: _identifying(p) and {"fish", "id"} <= p.ideas, lambda p: not p.empty),
    Rule(Role.FISH_ID, HINTED, _identifying, _mostly_ids),
    Rule(Role.FISH_COUNT, NAMED, _counts_fish, lambda p: p.whole and not p.serials),
    Rule(Role.FISH_COUNT, HINTED, lambda p: p.says_only("number"), lambda p: p.whole and not p.row_numbers),
    Rule(Role.HISTORY, NAMED, lambda p: p.says("history"), lambda p: p.histories),
    Rule(Role.HISTORY, HINTED, lambda p: not p.says("tag", "id", "fish"), lambda p: p.histories),
)


def could_be(profile: Profile, role: Role) -> bool:
    """Whether the cells fit the role, whatever the header says."""
    rules = [rule for rule in RULES if rule.role == role.replace("_b", "_a")]
    return not rules or bool(rules[-1].cells(profile))


def claims(profile: Profile) -> dict[Role, Strength]:
    """The roles that a column has a claim to. Of two rules for one role, the stronger stands first.

    A claim to a first tag's role is a claim to either tag's: the columns' sides are settled together.
    """
    strengths: dict[Role, Strength] = {}
    for rule in RULES:
        if rule.role not in strengths and rule.header(profile) and rule.cells(profile):
            strengths[rule.role] = rule.strength
    return strengths
