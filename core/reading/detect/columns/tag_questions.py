"""The questions about what tags remained."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NoReturn

from ....common import Refusal, quote
from ...convert.fields.tags import has_permanent_mark
from ...convert.layouts.layout import NEEDS_TAGS
from ...questions import Choice, Question, choices_of, side_by_side, with_cells
from ...roles import FLAGS, Role
from ...values.columns import Column
from ...values.spellings import form
from ..cutoffs import MOST_CHOICES, MOST_CODES
from ..evidence.draft_table import DraftTable, is_later_recapture
from ..evidence.profile import Profile
from .identity import are_twins, has_gaps
from .tag_sources import Source, flag_role

_MIN_SHARE_COMMONEST = 0.6  # most recaptures show one outcome, that nothing was lost
_WHICH = "Which column says what tags the animal had when it was recaptured?"
ONE_TAG_EACH = Choice("Each animal was given one tag", {"tags-given": ["1"]})
_OUTCOMES = 4  # both, either one, and none: a column with more values is a less likely answer


class NoReturns(Refusal):
    """The table may be a list of releases alone."""


def ask_which(table: DraftTable, rivals: Sequence[Source]) -> NoReturn:
    choices = []
    for source in rivals:
        # Tag numbers give way to any count, so choosing them must put the counts out of use.
        others = [c for s in rivals if s is not source for c in s.roles if source.role == Role.FOUND_NUMBER]
        shown, profile = side_by_side(source.columns), table.profiles[source.columns[0]]
        if source.role == Role.TAGS and profile.counts and not profile.mute:
            for role, counted in ((Role.TAGS_LEFT, "remaining"), (Role.TAGS_LOST, "lost")):
                choices.append(table.choice(f"{shown}, as tags {counted}", dict.fromkeys(source.roles, role)))
        elif source.is_lone_flag and not profile.says("kept", "lost"):
            choices.append(table.choice(shown, dict.fromkeys(source.roles, Role.TAGS)))
        else:
            choices.append(table.choice(shown, dict.fromkeys(others, Role.IGNORE) | source.roles))
    offered = {column for source in rivals for column in source.roles}
    rest = table.free(lambda p: (p.counts or p.flags or p.codes or p.identifiers) and not p.row_numbers)
    rest = [column for column in rest if column not in offered]
    rest = [c for c in rest if table.profiles[c].mute or c.ideas & {"tag", "status", "lost", "kept"}]
    rest.sort(key=lambda column: _unlikeliness(table, table.profiles[column]))
    is_dated = table.claimed(Role.RECAPTURE_DATE, Role.TIME) or table.free(
        lambda p: p.dates and p.says("catch")
    )
    alone = [ONE_TAG_EACH] if is_dated and not rivals else []
    # Tag numbers are no count and no code. One column of them, and no other on tags, suggests one tag each.
    numbers = [c for c in rest if table.profiles[c].serials and table.profiles[c].says("tag")]
    is_likely = alone and numbers and sum(table.profiles[column].says("tag") for column in rest) == 1
    if len(rest) == 1 and not (rivals or is_likely) and "remained" not in table.answers.lacks:
        raise how(table, rest[0])
    lead = "Several columns are about tags, and they give different counts. " if rivals[1:] else ""
    for pair in _number_pairs(table, rest)[:2]:
        choices.append(table.choice(side_by_side(pair), dict.fromkeys(pair, Role.FOUND_NUMBER)))
    offers = table.offers([column for column in rest if column not in numbers], Role.TAGS)
    offers += table.offers(numbers, Role.FOUND_NUMBER)
    table.ask("remained", lead + _WHICH, choices + (alone + offers if is_likely else offers + alone))
    raise NoReturns(NEEDS_TAGS[1])


def _unlikeliness(table: DraftTable, profile: Profile) -> tuple[bool, ...]:
    """What remained is written just where there is a recapture, and is mostly that nothing was lost."""
    clocks, gaps = table.candidates(Role.RECAPTURE_DATE, Role.TIME), profile.column.missing[table.probe]
    follows = gaps.any() and any((clock.missing[table.probe] == gaps).all() for clock in clocks)
    cells, has_many_kinds = Counter(profile.column.sample), profile.kinds > _OUTCOMES
    is_even = max(cells.values(), default=0) < _MIN_SHARE_COMMONEST * cells.total()
    return not profile.side, not follows, profile.mute, profile.identifiers, has_many_kinds, is_even


def _number_pairs(table: DraftTable, columns: list[Column]) -> list[tuple[Column, Column]]:
    """Columns of serial numbers that are written alike and have gaps, as those of two tags are."""
    serials = [column for column in columns if table.profiles[column].serials][:MOST_CHOICES]
    forms = {column: Counter(map(form, column.sample)).most_common(1)[0][0] for column in serials}
    pairs = [(a, b) for a, b in combinations(serials, 2) if forms[a] == forms[b] or are_twins(a, b)]
    return [pair for pair in pairs if has_gaps(table, pair)]


def how(table: DraftTable, column: Column) -> Question:
    """The question of how one column says what remained: as a count, a yes or no, a number or codes."""
    profile, ways = table.profiles[column], {}
    second = profile.side == "b"
    if profile.counts:
        ways[Role.TAGS_LEFT] = "The number of tags remaining at recapture"
        ways[Role.TAGS_LOST] = "The number of tags lost"
        ways[Role.TAGS_RELEASED] = "The number of tags given at release"
    if profile.flags:
        ways[Role.KEPT_B if second else Role.KEPT_A] = "Whether one particular tag was there"
        ways[Role.LOST_B if second else Role.LOST_A] = "Whether one particular tag was lost"
    if profile.identifiers or profile.empty:
        ways[Role.FOUND_NUMBER] = "The number of a tag that was found on the animal"
    if profile.kinds <= MOST_CODES:
        ways[Role.STATUS] = "Codes for what remained, which I will explain"
    choices = [table.choice(text, {column: role}) for role, text in ways.items()]
    return Question(f"What is in {with_cells(column)}?", [*choices, table.way_out([column])])


def other_number(table: DraftTable, column: Column) -> Question:
    others = table.free(lambda p: (p.identifiers or p.kinds <= 1) and not p.row_numbers and not p.in_title)
    others += [c for c in table.all(Role.FISH_ID) if c not in table.chosen and table.profiles[c].mute]
    others.sort(key=lambda other: (not table.profiles[other].side, not table.profiles[other].serials))
    return Question(
        f"{quote(column.name)} holds one tag's number, which does not say whether the other tag remained. "
        "Which column holds the other number found, if the animals had two tags?",
        [*table.offers(others, Role.FOUND_NUMBER), ONE_TAG_EACH, table.way_out([column])],
    )


def complete_flags(table: DraftTable) -> None:
    """A flag for one tag needs the other tag's flag, or a word on the fish's other mark."""
    firsts, seconds = table.all(Role.KEPT_A, Role.LOST_A), table.all(Role.KEPT_B, Role.LOST_B)
    if not (firsts and seconds):
        _find_other_flag(table, firsts, seconds)
    later = [table.with_siblings([column]) for column in table.all(*FLAGS)]
    if len({len(columns) for columns in later}) == 1:
        for column, columns in zip(table.all(*FLAGS), later, strict=True):
            table.give(columns, table.roles[column])


def _find_other_flag(table: DraftTable, firsts: list[Column], seconds: list[Column]) -> None:
    column, other = (firsts[0], "b") if firsts else (seconds[0], "a")
    named = [c for c in table.claimed(*FLAGS) if not is_later_recapture(c)]
    named = [c for c in named if table.profiles[c].side == other]
    twins = [c for c in named if c.ideas - {"first", "second"} == column.ideas - {"first", "second"}]
    if twins:
        table.give(twins, flag_role(table.profiles[twins[0]], other))
    elif table.answers.second_mark is None and not has_permanent_mark(table, table.answers):
        lost = table.roles[column] in (Role.LOST_A, Role.LOST_B)
        flags = table.free(lambda p: p.flags and not p.early and (p.mute or p.says("tag", "kept", "lost")))
        flags = [c for c in flags if (c.missing & ~column.missing).sum() < (~column.missing).sum() / 2]
        role = Role(f"{'lost' if lost else 'kept'}_{other}")
        both = {flag: {column: table.roles[column], flag: role} for flag in flags[:MOST_CHOICES]}
        pairs = [table.choice(f"A tag that has its own column: {with_cells(c)}", both[c]) for c in both]
        text = f"{with_cells(column)} says whether one tag was there. What else marked the animal?"
        raise Question(text, [*choices_of("second_mark"), *pairs, table.way_out([column])])
