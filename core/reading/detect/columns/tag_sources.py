"""The sets of columns that could say what tags remained, and what each would count."""

from dataclasses import dataclass, replace

import numpy as np

from ....common import Array
from ...convert.table import Roles
from ...decisions import TAGS_MEANT
from ...roles import FLAGS, SUMMARIES, Role
from ...values import words
from ...values.columns import Column
from ...values.tag_numbers import tags_on
from ...values.vocabulary import slug
from ..evidence.codes import status_codes
from ..evidence.draft_table import DraftTable, in_order, is_later_recapture, series
from ..evidence.placeholders import guess_register
from ..evidence.profile import Profile
from ..evidence.rules import Strength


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


def sources(table: DraftTable, numbers: Source | None) -> list[Source]:
    """Every set of columns that could say what remained, the most exact kind first.

    `numbers` are the tag numbers seen, where some columns hold them.
    """
    recaptures = max(len(table.candidates(Role.RECAPTURE_DATE)), 1)
    candidates = _flag_sources(table) + _check_boxes(table)
    for role in (*SUMMARIES, Role.TAGS):
        claimed = table.claimed(role)
        # As many columns as dates are one for each recapture, unless their headers are of different kinds.
        alike = len({column.ideas - {"first", "second", "unknown"} for column in claimed}) == 1
        for columns in series(claimed, recaptures if alike else 1):
            candidates.append(Source(dict.fromkeys(columns, role), table.strength(columns[0], role)))
    if numbers and len(numbers.roles) > 1:
        # Numbers with never a gap may be copies of those given out, so they do not outrank other columns.
        most = Strength.CHOSEN if (tags_by(table, numbers, table.probe) == 1).any() else Strength.HINTED
        candidates.append(replace(numbers, strength=min(numbers.strength, most)))
    filled = [source for source in candidates if any(column.sample for column in source.roles)]
    filled = [replace(s, strength=Strength.NONE) if is_later_recapture(s.columns[0]) else s for s in filled]
    return sorted(filled, key=lambda source: (needs_explaining(table, source), source.is_lone_flag))


def tags_by(table: DraftTable, source: Source, rows: Array | slice = slice(None)) -> Array:
    """How many tags of two a source shows in these rows; NaN where it does not say."""
    columns = [column.take(rows) for column in source.columns]
    if source.role == Role.FOUND_NUMBER:
        seen = tags_on(guess_register(columns).numbers)
        return np.where(seen > 0, seen, np.nan)
    if source.role == Role.STATUS:
        known = status_codes(columns[0], table.answers)
        return columns[0].map(lambda cell: TAGS_MEANT.get(known.get(cell) or "", np.nan))
    if source.role in FLAGS:
        lost = [role in (Role.LOST_A, Role.LOST_B) for role in source.roles.values()]
        there = [np.abs(column.map(_flag) - gone) for column, gone in zip(columns, lost, strict=False)]
        return np.sum(there, axis=0) + 2 - len(there)
    stated = columns[0].map(words.tag_count)
    stated[~np.isin(stated, (0, 1, 2))] = np.nan
    return 2 - stated if source.role == Role.TAGS_LOST else stated


def _flag(cell: str) -> float:
    return 1.0 if words.is_minus_one(cell) else words.flag(cell)


def tags_by_roles(table: DraftTable, rows: Array | slice) -> Array:
    for roles in (FLAGS, SUMMARIES, (Role.FOUND_NUMBER,)):
        if columns := in_order(table.all(*roles)):
            return tags_by(table, Source({c: table.roles[c] for c in columns}, Strength.CHOSEN), rows)
    return np.full(table.size, np.nan)[rows]


def needs_explaining(table: DraftTable, source: Source) -> bool:
    return source.role == Role.STATUS and not table.profiles[source.columns[0]].status_words


def flag_role(profile: Profile, tag: str) -> Role:
    return Role(f"{'lost' if profile.says('lost') else 'kept'}_{tag}")


def _flag_sources(table: DraftTable) -> list[Source]:
    """Two flags are a pair if their headers differ only in the tag that they name."""
    alike: dict[frozenset[str], list[Column]] = {}
    for column in table.claimed(*FLAGS):
        alike.setdefault(column.ideas - {"first", "second", "kept", "lost", "tag"}, []).append(column)
    candidates = []
    for columns in alike.values():
        profiles = [table.profiles[column] for column in in_order(columns)]
        firsts, seconds = [p for p in profiles if p.side != "b"], [p for p in profiles if p.side == "b"]
        if not seconds and len(firsts) == 2 and not any(p.side for p in firsts):
            firsts, seconds = firsts[:1], firsts[1:]
        roles: Roles = {}
        for first, second in zip(firsts, seconds, strict=False):
            roles |= {first.column: flag_role(first, "a"), second.column: flag_role(second, "b")}
        pair = Source(roles, Strength.HINTED if profiles[0].foreign else Strength.NAMED)
        repeated = len(firsts) > 1 and not profiles[0].says("occasion")
        together = len({is_later_recapture(column) for column in list(roles)[:2]}) == 1
        if len(firsts) == len(seconds) and together and not repeated and _is_pair(table, pair):
            candidates.append(pair)
        else:
            candidates += [Source({p.column: flag_role(p, p.side or "a")}, Strength.HINTED) for p in profiles]
    return candidates


def _check_boxes(table: DraftTable) -> list[Source]:
    """A “count” that never passes 1, beside a yes or no whose header differs in one word, may be a pair."""
    candidates: list[Source] = []
    for column in table.claimed(Role.TAGS_LEFT, Role.TAGS_LOST, Role.TAGS):
        profile = table.profiles[column]
        twins = table.free(lambda p: p.flags) if profile.flags else []
        for twin in [other for other in twins if _differ_in_one_word(column, other)][:1]:
            pair = sorted([column, twin], key=table.sheet.columns.index)
            roles = {c: flag_role(profile, tag) for c, tag in zip(pair, "ab", strict=True)}
            if not any(roles.keys() == other.roles.keys() for other in candidates):
                candidates.append(Source(roles, Strength.NAMED))
    return candidates


def _differ_in_one_word(first: Column, second: Column) -> bool:
    one, other = (slug(column.name).split("_") for column in (first, second))
    return len(one) == len(other) > 2 and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def _is_pair(table: DraftTable, pair: Source) -> bool:
    """Where the headers leave doubt, each tag must be missing sometimes, and never both."""
    first, second = (table.profiles[column] for column in pair.columns)
    if second.side or (first.ideas == second.ideas and first.says("kept", "lost") and first.foreign):
        return True
    return min(first.kinds, second.kinds) > 1 and not (tags_by(table, pair) == 0).any()
