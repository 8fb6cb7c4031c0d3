"""What tags a fish was given, and what tags it showed."""

from collections.abc import Sequence

import numpy as np

from ...common import Array, quote
from ..answers import MEANINGS, Role
from ..encounters import Seen, is_among
from ..roles.codes import meanings
from ..roles.given import stated_tags, untagged
from ..roles.table import FLAGS, LOSSES, SUMMARIES, Table, by_recapture, in_order
from ..roles.tag_questions import has_permanent_mark
from ..values import words
from ..values.columns import Column
from ..values.faults import Cause, Faults
from ..values.placeholders import ABSENT
from ..values.tag_numbers import Numbers, tags_on
from .context import Context

CONTROL = "a fish that was never tagged."
_LOST = (Role.LOST_A, Role.LOST_B)


def tag_columns(table: Table) -> list[list[Column]]:
    """For each recapture across the row, the columns that say what remained, other than tag numbers."""
    firsts, seconds = (
        in_order(table.all(Role.KEPT_A, Role.LOST_A)),
        in_order(table.all(Role.KEPT_B, Role.LOST_B)),
    )
    if firsts and seconds:
        return [list(pair) for pair in zip(firsts, seconds, strict=False)]
    return [[column] for column in by_recapture(table.all(*SUMMARIES) or table.all(*FLAGS))]


def is_permanent(context: Context, table: Table) -> bool:
    """With a yes or no for one tag only, the other mark must have identified the fish."""
    own = tag_columns(table)
    if not own or len(own[0]) != 1 or table.roles[own[0][0]] not in FLAGS:
        return False
    context.used.add("second-mark")
    permanent = has_permanent_mark(table)
    if context.answers.second_mark:
        context.remarks["mark"] = f"The other mark is {'permanent' if permanent else 'a tag like the first'}."
    return permanent


def read_tags(context: Context, table: Table, columns: Sequence[Column], faults: Faults) -> Array:
    """Each row's `Seen`; UNRECORDED where its cells are blank."""
    column, role = columns[0], table.roles[columns[0]]
    if role == Role.STATUS:
        (tags,) = read_codes(context, table, [column])
        faults.add(tags == Seen.SKIP, "does not say what remained.", column)
        return tags
    if role in FLAGS:
        return _from_flags(context, table, columns, faults)
    column = column.unmerged()
    stated = column.map(words.tag_count)
    faults.add(np.isnan(stated) & ~column.missing, "is not a number of tags.", column)
    faults.add((stated < 0) | (stated > 2), "is not 0, 1 or 2 tags.", column)
    lost = role == Role.TAGS_LOST
    by_count = (Seen.NONE_LOST, Seen.ONE_LOST, Seen.NONE) if lost else (Seen.NONE, Seen.ONE, Seen.BOTH)
    tags = np.full(len(column), Seen.UNRECORDED, dtype=np.int8)
    for count, seen in enumerate(by_count):
        tags[stated == count] = seen
    return tags


def tags_by_numbers(numbers: Sequence[Numbers], *, none: Seen) -> Array:
    """Going by their count alone. `none` is what no number at all means."""
    return np.array([none, Seen.ONE, Seen.BOTH], dtype=np.int8).take(np.minimum(tags_on(numbers), 2))


def tags_given(context: Context, table: Table, numbers: Sequence[Numbers], faults: Faults) -> Array:
    """BOTH, or for a single-tagged fish ONE, ONLY_A or ONLY_B. `numbers` are those at release."""
    tags = np.zeros(table.size, dtype=np.int8)
    if len(numbers) == 2:
        has_a, has_b = (own.keys != ABSENT for own in numbers)
        tags[has_a & ~has_b], tags[has_b & ~has_a] = Seen.ONLY_A, Seen.ONLY_B
    elif numbers and table.all(Role.NUMBER_B) and (numbers[0].keys != ABSENT).any():
        tags[numbers[0].keys == ABSENT] = Seen.ONE
    if column := table.first(Role.TAGGED):
        faults.add(untagged(column), f"marks {CONTROL}", column, Cause.EXPECTED)
    if context.answers.tags_given and not table.all(Role.TAGS_RELEASED):
        context.used.add("tags-given")
        if context.answers.tags_given == 2:
            tags[:] = Seen.BOTH
        elif not is_permanent(context, context.tables[-1]):
            tags[tags == Seen.BOTH] = Seen.ONE
    if column := table.first(Role.TAGS_RELEASED):
        stated = stated_tags(column)
        if context.answers.has_known or table.all(*LOSSES):
            faults.add(stated == 0, f"marks {CONTROL}", column, Cause.EXPECTED)
            stated[stated == 0] = 1
        if np.isin(stated, (1, 2)).sum() < 0.6 * (~column.missing).sum() or (
            table.profiles[column].flags and (stated == 0).any()
        ):
            (coded,) = read_codes(context, table, [column], " at release")
            stated = np.select([coded == Seen.BOTH, coded <= Seen.SINGLE], [2, 1], np.nan)
        unclear = ~np.isin(stated, (1, 2)) & ~(column.missing & (len(numbers) == 2))
        faults.add(unclear, "is not 1 or 2 tags at release.", column)
        tags[stated == 2] = Seen.BOTH
        if not (context.answers.has_known and is_permanent(context, context.tables[-1])):
            tags[(stated == 1) & (tags == Seen.BOTH)] = Seen.ONE
    return tags


def as_given(seen: Array) -> Array:
    """The tags given, from those seen at the tagging. Where the row does not say, they are two."""
    tags = np.where(seen == Seen.SINGLE, Seen.ONE, seen)
    one = is_among(tags, Seen.ONE, Seen.ONLY_A, Seen.ONLY_B, Seen.AT_LEAST_ONE)
    return np.where(one, np.where(tags == Seen.AT_LEAST_ONE, Seen.ONE, tags), Seen.BOTH).astype(np.int8)


def read_codes(
    context: Context, table: Table, columns: Sequence[Column], when: str = "", blank: Seen = Seen.UNRECORDED
) -> list[Array]:
    known = meanings(table, columns, when)
    context.used.add("status")
    told = {code.casefold() for code, _ in context.answers.status}
    shown = [
        f"{quote(code)} is {MEANINGS[known[code]].lower()}"
        for code in sorted(known)
        if code.casefold() in told
    ]
    if shown:
        context.remarks[f"codes{when}"] = f"Codes{when}: {'; '.join(shown)}."
    seen = {code: Seen[meaning.upper()] for code, meaning in known.items()}
    return [column.map(lambda cell: seen.get(cell, blank), np.int8) for column in columns]


def says_nothing(columns: Sequence[Column]) -> Array:
    """The rows whose cells are all 0 or no, which is how many sheets fill those of fish at large."""
    return np.all(
        [c.map(lambda cell: 0 in (words.flag(cell), words.tag_count(cell)), bool) for c in columns], axis=0
    )


def _from_flags(context: Context, table: Table, columns: Sequence[Column], faults: Faults) -> Array:
    blank = np.all([column.missing for column in columns], axis=0)
    there = [_there(column, blank, faults, lost=table.roles[column] in _LOST) for column in columns]
    if len(columns) == 1:
        gone = Seen.ONLY_B if is_permanent(context, table) else Seen.ONE
        return np.select([there[0] == 1, there[0] == 0], [Seen.BOTH, gone], Seen.UNRECORDED).astype(np.int8)
    a, b = (values == 1 for values in there)
    partly = np.isnan(there[0] + there[1])
    for column, values in zip(columns, there, strict=True):
        faults.add(np.isnan(values) & ~blank & ~a & ~b, "does not say whether this tag was there.", column)
    cases = [a & b, partly & (a | b), a, b, partly]
    outcomes = [Seen.BOTH, Seen.AT_LEAST_ONE, Seen.ONLY_A, Seen.ONLY_B, Seen.UNRECORDED]
    return np.select(cases, outcomes, Seen.NONE).astype(np.int8)


def _there(column: Column, blank: Array, faults: Faults, *, lost: bool) -> Array:
    values = column.map(lambda cell: words.flag(cell, lost=lost))
    faults.add(np.isnan(values) & ~column.missing, "is neither yes nor no.", column)
    # Where only one answer is ever written, as with ticks, a blank is the other.
    ticks = not (values == float(lost)).any() and column.share(lambda cell: cell.lower() in "x✓") == 1
    values[column.missing & (~blank | lost) & ticks] = float(lost)
    return values
