"""Which columns say what tags remained. Rivals that would give different counts are asked about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common import Array, Refusal, quote
from ..answers import SECOND_MARKS, Role
from ..questions import Choice, Question, ignoring, with_cells
from ..values import words
from ..values.columns import Column
from ..values.tag_numbers import Register, tags_on
from .codes import codes, meanings
from .profile import MOST_CODES, Profile
from .rules import Strength
from .table import FLAGS, SUMMARIES, Roles, Table, in_order, is_later_recapture, series

_TAGS_IN_WORDS = {"both": 2, "one": 1, "only_a": 1, "only_b": 1, "single": 1, "none": 0}
_WHICH = "Which column says what tags the fish had when it was recaptured?"


@dataclass(frozen=True, eq=False)
class Source:
    """Columns that together could say what remained. The first one or two are the first recapture's."""

    roles: Roles
    strength: Strength

    @property
    def role(self) -> Role:
        return next(iter(self.roles.values()))

    @property
    def columns(self) -> list[Column]:
        """Those of the first recapture."""
        return list(self.roles)[: 2 if self.role in (*FLAGS, Role.FOUND_NUMBER) else 1]

    @property
    def is_lone_flag(self) -> bool:
        return self.role in FLAGS and len(self.roles) == 1


def cast_remained(table: Table, numbers: Source | None) -> None:
    """`numbers` are the tag numbers seen, where some columns hold them."""
    if column := table.first(Role.TAGS):
        raise _how(table, column)
    if chosen := table.all(*SUMMARIES):
        for column in chosen:
            table.give(table.with_siblings([column]), table.roles[column])
    elif table.all(*FLAGS):
        _complete_flags(table)
    elif len(table.all(Role.FOUND_NUMBER)) < 2 or _named_count(table):
        source = _best(table, sources(table, numbers))
        table.roles.update(source.roles)
        if source.is_lone_flag:
            _complete_flags(table)
    if numbers and numbers.strength > Strength.NONE:
        table.roles.update(numbers.roles)
    meanings(table, table.all(Role.STATUS))  # asked now, since they are evidence on other columns


def sources(table: Table, numbers: Source | None) -> list[Source]:
    """The most exact kind first."""
    recaptures = max(len(table.candidates(Role.RECAPTURE_DATE)), 1)
    found = _flag_sources(table)
    for role in (*SUMMARIES, Role.TAGS):
        claimed = table.claimed(role)
        # As many columns as dates are one for each recapture, unless their headers are of different kinds.
        alike = len({column.said - {"first", "second", "unknown"} for column in claimed}) == 1
        for columns in series(claimed, recaptures if alike else 1):
            found.append(Source(dict.fromkeys(columns, role), table.strength(columns[0], role)))
    if numbers and len(numbers.roles) > 1:
        found.append(numbers)
    filled = [source for source in found if any(column.sample for column in source.roles)]
    filled = [replace(s, strength=Strength.NONE) if is_later_recapture(s.columns[0]) else s for s in filled]
    return sorted(filled, key=lambda source: (_needs_explaining(table, source), source.is_lone_flag))


def _needs_explaining(table: Table, source: Source) -> bool:
    return source.role == Role.STATUS and not table.profiles[source.columns[0]].status_words


def tags_by(table: Table, source: Source, rows: Array | slice = slice(None)) -> Array:
    """How many tags of two a source shows in these rows; NaN where it does not say."""
    columns = [column.take(rows) for column in source.columns]
    if source.role == Role.FOUND_NUMBER:
        seen = tags_on(Register(columns).numbers)
        return np.where(seen > 0, seen, np.nan)
    if source.role == Role.STATUS:
        known = codes(columns[0], table.answers)
        return columns[0].map(lambda cell: _TAGS_IN_WORDS.get(known.get(cell) or "", np.nan))
    if source.role in FLAGS:
        lost = [role in (Role.LOST_A, Role.LOST_B) for role in source.roles.values()]
        there = [np.abs(column.map(words.flag) - gone) for column, gone in zip(columns, lost, strict=False)]
        return np.sum(there, axis=0) + 2 - len(there)
    stated = columns[0].map(words.tag_count)
    stated[~np.isin(stated, (0, 1, 2))] = np.nan
    return 2 - stated if source.role == Role.TAGS_LOST else stated


def tags_as_cast(table: Table, rows: Array | slice) -> Array:
    for roles in (FLAGS, SUMMARIES, (Role.FOUND_NUMBER,)):
        if columns := in_order(table.all(*roles)):
            return tags_by(table, Source({c: table.roles[c] for c in columns}, Strength.CHOSEN), rows)
    return np.full(table.size, np.nan)[rows]


def _named_count(table: Table) -> bool:
    return any(table.strength(c, *SUMMARIES) == Strength.NAMED for c in table.claimed(*SUMMARIES))


def _best(table: Table, found: list[Source]) -> Source:
    lone = table.all(Role.FOUND_NUMBER)
    if len(lone) == 1 and not _named_count(table) and not any(lone[0] in s.roles for s in found):
        raise _other_number(table, lone[0])
    found = [_resolved(table, source, found) for source in found]
    if not found or "remained" in table.answers.lacks:
        return _ask_which(table, [])
    best = max(found, key=lambda source: source.strength)
    others = [source for source in found if source is not best]
    if best.strength < Strength.NAMED or table.profiles[best.columns[0]].foreign:
        taken = {column for source in found for column in source.roles}
        mute = table.unexplained(lambda c: (c.counts or c.flags) and c.kinds > 1 and c.column not in taken)
        others += [Source({column: Role.TAGS}, Strength.NONE) for column in mute]
    rivals = [other for other in others if _is_rival(table, other, best)]
    if rivals or best.strength == Strength.NONE:
        return _ask_which(table, [best, *rivals])
    if best.role == Role.TAGS:
        raise _how(table, best.columns[0])
    return next(source for source in found if source is best or _can_stand_in(table, source, best))


def _can_stand_in(table: Table, source: Source, best: Source) -> bool:
    """Of sources that agree and are as complete, the most exact is used."""
    if source.role == Role.TAGS or source.strength == Strength.NONE or not _agrees(table, source, best):
        return False
    return bool(np.isnan(tags_by(table, source)).sum() <= np.isnan(tags_by(table, best)).sum())


def _resolved(table: Table, source: Source, found: list[Source]) -> Source:
    """A bare count of tags is of those remaining, or those lost, if the tag numbers beside it say so."""
    numbers = next((s for s in found if s.role == Role.FOUND_NUMBER and s.strength == Strength.NAMED), None)
    if source.role == Role.TAGS and numbers and table.profiles[source.columns[0]].kinds > 1:
        for role in (Role.TAGS_LEFT, Role.TAGS_LOST):
            if _agrees(table, reading := Source(dict.fromkeys(source.roles, role), Strength.NAMED), numbers):
                return reading
    return source


def _agrees(table: Table, first: Source, second: Source) -> bool:
    difference = tags_by(table, first) - tags_by(table, second)
    if Role.TAGS_LOST in (first.role, second.role) and table.candidates(Role.TAGS_RELEASED):
        lost, other = (first, second) if first.role == Role.TAGS_LOST else (second, first)
        difference[(tags_by(table, lost) == 2) & (tags_by(table, other) == 1)] = 0  # single-tagged fish
    return bool((difference == 0).any() and not np.nan_to_num(difference).any())


def _is_rival(table: Table, other: Source, best: Source) -> bool:
    if other.role == Role.FOUND_NUMBER and best.strength == Strength.NAMED:
        # A finder often reports one number of two, so only more numbers than tags contradict a count.
        return bool((tags_by(table, other) > tags_by(table, best)).mean() > 0.1)
    if best.strength == Strength.NAMED and other.strength < Strength.NAMED:
        says_little = other.is_lone_flag or table.profiles[other.columns[0]].kinds < 2
        if says_little or _needs_explaining(table, other):
            return False
        if other.role == Role.TAGS and best.role != Role.FOUND_NUMBER:
            return bool((tags_by(table, other) < tags_by(table, best)).any())  # or it may be the tags given
    return not _agrees(table, other, best)


def _could_say(profile: Profile) -> bool:
    return profile.counts or profile.flags or profile.codes or profile.identifiers


def _ask_which(table: Table, rivals: Sequence[Source]) -> Source:
    choices = []
    for source in rivals:
        # Tag numbers give way to any count, so choosing them must put the counts out of use.
        others = [c for s in rivals if s is not source for c in s.roles if source.role == Role.FOUND_NUMBER]
        shown, profile = " and ".join(map(with_cells, source.columns)), table.profiles[source.columns[0]]
        if source.role == Role.TAGS and profile.counts and not profile.mute:
            for role, counted in ((Role.TAGS_LEFT, "remaining"), (Role.TAGS_LOST, "lost")):
                choices.append(table.choice(f"{shown}, as tags {counted}", dict.fromkeys(source.roles, role)))
        elif source.is_lone_flag and not profile.says("kept", "lost"):
            choices.append(table.choice(shown, dict.fromkeys(source.roles, Role.TAGS)))
        else:
            choices.append(table.choice(shown, dict.fromkeys(others, Role.IGNORE) | source.roles))
    offered = {column for source in rivals for column in source.roles}
    rest = table.free(lambda c: _could_say(c) and not c.row_numbers and c.column not in offered)
    rest = [
        column
        for column in rest
        if table.profiles[column].mute or column.said & {"tag", "status", "lost", "kept"}
    ]
    rest.sort(key=lambda column: (table.profiles[column].identifiers, table.profiles[column].kinds > 4))
    if len(rest) == 1 and not rivals and "remained" not in table.answers.lacks:
        raise _how(table, rest[0])
    text = (
        f"Several columns are about tags, and they give different counts. {_WHICH}" if rivals[1:] else _WHICH
    )
    table.ask("remained", text, choices + table.offers(rest, Role.TAGS)[: 8 if rivals[1:] else None])
    raise NoReturns(
        "No column says which tags remained. Name the one that holds a count of tags, status codes, a yes or "
        "no for each tag, or the tag numbers. A table of grouped counts needs the columns “both” and “one”."
    )


class NoReturns(Refusal):
    """The table may be a list of releases alone."""


def _how(table: Table, column: Column) -> Question:
    profile, ways = table.profiles[column], {}
    second = profile.side == "b"
    if profile.counts and profile.column.share(lambda cell: words.tag_count(cell) >= 0) < 0.9:
        ways[Role.STATUS] = ""  # first, as much of it is no count
    if profile.counts:
        ways[Role.TAGS_LEFT] = "The number of tags remaining at recapture"
        ways[Role.TAGS_LOST] = "The number of tags lost"
        ways[Role.TAGS_RELEASED] = "The number of tags given at release"
    if profile.flags:
        ways[Role.KEPT_B if second else Role.KEPT_A] = "Whether one particular tag was there"
        ways[Role.LOST_B if second else Role.LOST_A] = "Whether one particular tag was lost"
    if profile.identifiers or profile.empty:
        ways[Role.FOUND_NUMBER] = "The number of a tag that was found on the fish"
    if profile.kinds <= MOST_CODES:
        ways[Role.STATUS] = "Codes for what remained, which I will explain"
    choices = [table.choice(text, {column: role}) for role, text in ways.items()]
    return Question(f"What is in {with_cells(column)}?", [*choices, ignoring(table.key(column))])


def _other_number(table: Table, column: Column) -> Question:
    others = table.free(lambda c: (c.identifiers or c.kinds <= 1) and not c.row_numbers and not c.in_title)
    others += [c for c in table.all(Role.FISH_ID) if c not in table.chosen and table.profiles[c].mute]
    others.sort(key=lambda other: not table.profiles[other].serials)
    return Question(
        f"{quote(column.name)} holds one tag's number, which does not say whether the other tag remained. "
        "Which column holds the other number found?",
        [*table.offers(others, Role.FOUND_NUMBER), ignoring(table.key(column))],
    )


def _flag_role(profile: Profile, tag: str) -> Role:
    return Role(f"{'lost' if profile.says('lost') else 'kept'}_{tag}")


def _flag_sources(table: Table) -> list[Source]:
    """Two flags are a pair if their headers differ only in the tag that they name."""
    alike: dict[frozenset[str], list[Column]] = {}
    for column in table.claimed(*FLAGS):
        alike.setdefault(column.said - {"first", "second", "kept", "lost", "tag"}, []).append(column)
    found = []
    for columns in alike.values():
        profiles = [table.profiles[column] for column in in_order(columns)]
        firsts, seconds = [p for p in profiles if p.side != "b"], [p for p in profiles if p.side == "b"]
        if not seconds and len(firsts) == 2 and not any(p.side for p in firsts):
            firsts, seconds = firsts[:1], firsts[1:]
        roles = {
            profile.column: _flag_role(profile, tag)
            for pair in zip(firsts, seconds, strict=False)
            for profile, tag in zip(pair, "ab", strict=True)
        }
        pair = Source(roles, Strength.HINTED if profiles[0].foreign else Strength.NAMED)
        repeated = len(firsts) > 1 and not profiles[0].says("occasion")
        together = len({is_later_recapture(column) for column in list(roles)[:2]}) == 1
        if len(firsts) == len(seconds) and together and not repeated and _is_pair(table, pair):
            found.append(pair)
        else:
            found += [Source({p.column: _flag_role(p, p.side or "a")}, Strength.HINTED) for p in profiles]
    return found


def _is_pair(table: Table, pair: Source) -> bool:
    """Where the headers leave doubt, each tag must be missing sometimes, and never both."""
    first, second = (table.profiles[column] for column in pair.columns)
    if second.side or (first.said == second.said and first.says("kept", "lost") and first.foreign):
        return True
    return min(first.kinds, second.kinds) > 1 and not (tags_by(table, pair) == 0).any()


def _complete_flags(table: Table) -> None:
    """A flag for one tag needs the other tag's flag, or a word on the fish's other mark."""
    firsts, seconds = table.all(Role.KEPT_A, Role.LOST_A), table.all(Role.KEPT_B, Role.LOST_B)
    if not (firsts and seconds):
        _find_other_flag(table, firsts, seconds)
    later = [table.with_siblings([column]) for column in table.all(*FLAGS)]
    if len({len(columns) for columns in later}) == 1:
        for column, columns in zip(table.all(*FLAGS), later, strict=True):
            table.give(columns, table.roles[column])


def _find_other_flag(table: Table, firsts: list[Column], seconds: list[Column]) -> None:
    column, other = (firsts[0], "b") if firsts else (seconds[0], "a")
    named = [
        c for c in table.claimed(*FLAGS) if table.profiles[c].side == other and not is_later_recapture(c)
    ]
    twins = [c for c in named if c.said - {"first", "second"} == column.said - {"first", "second"}]
    if twins:
        table.give(twins, _flag_role(table.profiles[twins[0]], other))
    elif table.answers.second_mark is None:
        lost = table.roles[column] in (Role.LOST_A, Role.LOST_B)
        flags = table.free(lambda c: c.flags and not c.early and (c.mute or c.says("tag", "kept", "lost")))
        flags = [c for c in flags if c.missing[~column.missing].mean() < 0.5]
        pairs = [
            table.choice(
                f"A tag that has its own column: {with_cells(c)}", {column: table.roles[column], c: role}
            )
            for c in flags[:8]
            for role in [Role(f"{'lost' if lost else 'kept'}_{other}")]
        ]
        marks = [Choice(text, {"second-mark": [mark]}) for mark, text in SECOND_MARKS.items()]
        raise Question(
            f"{with_cells(column)} says whether one tag was there. What else marked the fish?",
            [*marks, *pairs, ignoring(table.key(column))],
        )
