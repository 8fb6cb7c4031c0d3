"""How many tags a fish was given. Two are never assumed while a column could say otherwise."""

import numpy as np

from ....common import Array
from ...convert.fields.tags import has_permanent_mark, is_control
from ...questions import with_cells
from ...roles import FLAGS, NUMBERS, Role
from ...values import words
from ...values.columns import Column
from ..cutoffs import BY_CHANCE, MAX_SHARE_AGAINST, MAX_SHARE_OF_SLIPS
from ..evidence.draft_table import DraftTable
from ..evidence.placeholders import has_tag
from ..evidence.profile import Profile
from .identity import are_twins, has_gaps
from .tag_sources import tags_by_roles


def assign_tags_given(table: DraftTable, recaptures: DraftTable, rows: Array) -> None:
    """Give its role to the column that says how many tags were put on, or ask if one might.

    `table` has the releases. `rows` has the release of each probed recapture, or -1.
    """
    tags = tags_by_roles(recaptures, recaptures.probe)
    # Which fish must have had two tags: those that showed two, or those that lost one and were still known.
    both = tags == (1 if recaptures.all(Role.TAGS_LOST) else 2)
    known = (tags > 0) & (rows >= 0)
    rows, both = rows[known], both[known]
    assign_controls(table, rows, both)
    if table.all(Role.TAGS_RELEASED) or table.answers.tags_given:
        return
    _drop_refuted_number(table, rows, both)
    named = [c for c in table.claimed(Role.TAGS_RELEASED) if not _is_refuted(_single(c)[rows], both)]
    if named and all(np.array_equal(_single(named[0]), _single(other)) for other in named[1:]):
        table.give(named[:1], Role.TAGS_RELEASED)
        return
    if not named and len(table.all(*NUMBERS)) == 2 and has_gaps(table, table.all(*NUMBERS)):
        return
    if not named and len(recaptures.all(*FLAGS)) == 1 and has_permanent_mark(table, table.answers):
        return  # every fish had the one tag
    choices = table.offers(named or table.free(lambda p: _could_count(p, rows, both)), Role.TAGS_RELEASED)
    vacant = [role for role in NUMBERS if not table.all(role)]
    for column in table.free(lambda p: vacant and _could_number(p, rows, both)):
        shown = f"{with_cells(column)} is a tag's number at release, and has none for single-tagged animals"
        choices.append(table.choice(shown, {column: vacant[-1]}))
    text = "Some animals may have been released with one tag, which is no loss. Which column says so?"
    table.ask("tags_given", text, choices)
    if not named and (refuted := table.claimed(Role.TAGS_RELEASED)):
        table.give(refuted[:1], Role.TAGS_RELEASED)  # the audit will show the user the contradiction


def stated_tags(column: Column) -> Array:
    """The tags given, from a count, or from a yes or no under a header such as “Double tagged”."""
    if column.share(lambda cell: words.tag_count(cell) == 2) == 0:
        if column.ideas & {"double", "second"}:
            return column.map(words.flag) + 1
        if "single" in column.ideas:
            return 2 - column.map(words.flag)
    return column.map(words.tag_count)


def _single(column: Column) -> Array:
    return stated_tags(column) == 1


def _is_refuted(single: Array, both: Array, slips: float = MAX_SHARE_AGAINST) -> bool:
    """Single-tagged fish cannot come back with two tags."""
    return bool((single & both).sum() > slips * single.sum())


def _drop_refuted_number(table: DraftTable, rows: Array, both: Array) -> None:
    """A radio's frequency has gaps too, but those fish came back with both tags."""
    numbers = table.all(*NUMBERS)
    if not table.all(Role.NUMBER_B) or (len(numbers) == 2 and are_twins(*numbers)):
        return
    for column in numbers:
        if column not in table.chosen and _is_refuted(~has_tag(column.take(rows)), both):
            table.roles[column] = Role.IGNORE


def _could_count(profile: Profile, rows: Array, both: Array) -> bool:
    """Two values, one of which never comes with both tags. The other can be a blank."""
    if profile.kinds == 1 and not (profile.aside or profile.later):
        is_marked = ~profile.column.missing
        is_of_release = is_marked.sum() > is_marked[np.unique(rows)].sum()
        return bool(is_of_release and _never_both(is_marked[rows], both))
    in_words = profile.counts and not profile.numbers
    could_say = profile.mute or in_words or profile.says("tag", "tagged", "double", "single")
    if profile.kinds != 2 or profile.later or profile.says("lost") or not could_say:
        return False
    if profile.counts and not profile.flags:
        single = _single(profile.column)
        is_only_returned = single.sum() == single[np.unique(rows)].sum()
        if not profile.mute and is_only_returned and np.array_equal(single[rows], ~both):
            return False  # it is the count at recapture again
        has_singles = single[rows].any() if profile.mute else single.any()
        return bool(has_singles and not _is_refuted(single[rows], both, MAX_SHARE_OF_SLIPS))
    cells = profile.column.codes[rows]
    return any(_never_both(cells == code, both) for code in np.unique(cells[~profile.column.missing[rows]]))


def _could_number(profile: Profile, rows: Array, both: Array) -> bool:
    if profile.later or profile.aside or profile.private or not profile.identifiers:
        return False
    if not (profile.says("tag") or (profile.mute and profile.serials)):
        return False
    releases, places = np.unique(rows, return_inverse=True)
    lacking = ~has_tag(profile.column.take(releases), each_once=True)[places]
    return bool(lacking.any() and not lacking.all() and not _is_refuted(lacking, both, MAX_SHARE_OF_SLIPS))


def _never_both(some: Array, both: Array) -> bool:
    """And on too many fish for that to be chance."""
    return bool(both.any() and not (some & both).any() and (1 - both.mean()) ** some.sum() < BY_CHANCE)


def assign_controls(table: DraftTable, rows: Array, both: Array) -> None:
    """A trial's untagged controls are those marked so, provided that none of them showed a tag."""
    is_trial = table.answers.has_known or has_permanent_mark(table, table.answers)
    worded = table.free(lambda p: is_trial and p.codes and not p.flags and p.column.share(words.is_control))
    for column in [*table.claimed(Role.TAGGED)[:1], *worded]:
        controls = is_control(table.answers, column)
        if controls.any() and not (controls[rows] & both).any() and not table.all(Role.TAGGED):
            table.roles[column] = Role.TAGGED
