"""Which columns say what tags remained. Rivals that would give different counts are asked about."""

import numpy as np

from ...roles import FLAGS, SUMMARIES, Role
from ...values import words
from ..evidence.codes import explained
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .tag_questions import ask_which, complete_flags, how, other_number
from .tag_sources import Source, needs_explaining, sources, tags_by

_MAX_SHARE_EXCEEDING = 0.1  # of the rows can have more numbers than their count of tags


def assign_tags_found(table: DraftTable, numbers: Source | None) -> None:
    """Give roles to the columns that say what remained, or ask which they are.

    `numbers` are the tag numbers seen, where some columns hold them.
    """
    if column := table.first(Role.TAGS):
        raise how(table, column)
    if not numbers and _assign_one_tag_each(table) and not sources(table, None):
        return
    if chosen := table.all(*SUMMARIES):
        for column in chosen:
            table.give(table.with_siblings([column]), table.roles[column])
    elif table.all(*FLAGS):
        complete_flags(table)
    elif table.answers.tags_given == 1 and not sources(table, None):
        table.roles.update(numbers.roles if numbers else {})
    elif len(table.all(Role.FOUND_NUMBER)) < 2 or _named_count(table):
        source = _best(table, sources(table, numbers))
        table.roles.update(source.roles)
        if source.is_lone_flag:
            complete_flags(table)
    if numbers and numbers.strength > Strength.NONE:
        table.roles.update(numbers.roles)
    if table.free():
        explained(table, table.all(Role.STATUS), "status", words.meaning)  # now, as evidence on other columns


def _assign_one_tag_each(table: DraftTable) -> bool:
    """Whether a column says that every animal was given one tag, and none says that any was lost."""
    stated = table.free(lambda p: {"tag", "release"} <= p.column.ideas and p.column.used_values() == ["1"])
    stated = [] if table.answers.tags_given else [*table.all(Role.TAGS_RELEASED), *stated][:1]
    about_tags = [*stated, *(column for source in sources(table, None) for column in source.roles)]
    if is_so := bool(stated) and all({*column.used_values()} <= {"1", ""} for column in about_tags):
        table.give(stated, Role.TAGS_RELEASED)
    return is_so


def _named_count(table: DraftTable) -> bool:
    return any(table.strength(c, *SUMMARIES) == Strength.NAMED for c in table.claimed(*SUMMARIES))


def _best(table: DraftTable, candidates: list[Source]) -> Source:
    lone = table.all(Role.FOUND_NUMBER)
    if len(lone) == 1 and not _named_count(table) and not any(lone[0] in s.roles for s in candidates):
        raise other_number(table, lone[0])
    candidates = [_resolved(table, source, candidates) for source in candidates]
    if not candidates or "remained" in table.answers.lacks:
        ask_which(table, [])
    best = max(candidates, key=lambda source: source.strength)
    others = [source for source in candidates if source is not best]
    if best.strength < Strength.NAMED or table.profiles[best.columns[0]].foreign:
        taken = {column for source in candidates for column in source.roles}
        mute = table.unexplained(lambda p: (p.counts or p.flags) and p.kinds > 1 and p.column not in taken)
        others += [Source({column: Role.TAGS}, Strength.NONE) for column in mute]
    rivals = [other for other in others if _is_rival(table, other, best)]
    if rivals or best.strength == Strength.NONE:
        ask_which(table, [best, *rivals])
    if best.role == Role.TAGS:
        raise how(table, best.columns[0])
    agreeing = [source for source in candidates if source is best or _can_stand_in(table, source, best)]
    # Of two columns of one kind, the emptier is that of a later recapture.
    alike = [source for source in agreeing if source.role == agreeing[0].role]
    return min(alike, key=lambda source: np.isnan(tags_by(table, source)).sum()) if alike[1:] else alike[0]


def _can_stand_in(table: DraftTable, source: Source, best: Source) -> bool:
    """Of sources that agree and are as complete, the most exact is used."""
    if source.role == Role.TAGS or source.strength == Strength.NONE or not _agrees(table, source, best):
        return False
    return bool(np.isnan(tags_by(table, source)).sum() <= np.isnan(tags_by(table, best)).sum())


def _resolved(table: DraftTable, source: Source, candidates: list[Source]) -> Source:
    """A bare count of tags is of those remaining, or those lost, if the tag numbers beside it say so."""
    named = [other for other in candidates if other.strength == Strength.NAMED]
    numbers = next((other for other in named if other.role == Role.FOUND_NUMBER), None)
    if source.role == Role.TAGS and numbers and table.profiles[source.columns[0]].kinds > 1:
        for role in (Role.TAGS_LEFT, Role.TAGS_LOST):
            if _agrees(table, reading := Source(dict.fromkeys(source.roles, role), Strength.NAMED), numbers):
                return reading
    return source


def _agrees(table: DraftTable, first: Source, second: Source) -> bool:
    difference = tags_by(table, first) - tags_by(table, second)
    if Role.TAGS_LOST in (first.role, second.role) and table.candidates(Role.TAGS_RELEASED):
        lost, other = (first, second) if first.role == Role.TAGS_LOST else (second, first)
        difference[(tags_by(table, lost) == 2) & (tags_by(table, other) == 1)] = 0  # single-tagged fish
    return bool((difference == 0).any() and not np.nan_to_num(difference).any())


def _is_rival(table: DraftTable, other: Source, best: Source) -> bool:
    if other.role == Role.FOUND_NUMBER and best.strength == Strength.NAMED:
        # A finder often reports one number of two, so only more numbers than tags contradict a count.
        return bool((tags_by(table, other) > tags_by(table, best)).mean() > _MAX_SHARE_EXCEEDING)
    if best.strength == Strength.NAMED and other.strength < Strength.NAMED:
        if needs_explaining(table, other):
            return False
        said = {*map(words.meaning if other.role == Role.STATUS else str, other.columns[0].sample)}
        if other.is_lone_flag or len(said - {None}) < 2:
            return False
        if other.role == Role.TAGS and best.role != Role.FOUND_NUMBER:
            return bool((tags_by(table, other) < tags_by(table, best)).any())  # or it may be the tags given
    return not _agrees(table, other, best)
