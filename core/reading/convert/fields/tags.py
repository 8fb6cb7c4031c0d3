"""What tags an animal was given, and what tags it showed."""

from collections.abc import Sequence

import numpy as np

from ....common import Array
from ...decisions import Decisions, code_key
from ...mapping import Mapping
from ...roles import FLAGS, LOSSES, LOST_FLAGS, SUMMARIES, Role
from ...values import words
from ...values.columns import MISSING, Column
from ...values.faults import Cause, Faults
from ...values.tag_numbers import ABSENT, Numbers, tags_on
from ..context import Context
from ..encounters import ONE_TAG, Seen, is_among
from ..table import MappedTable

CONTROL = "an animal that was never tagged."


def tag_columns(table: MappedTable) -> list[list[Column]]:
    """For each recapture across the row, the columns that say what remained, other than tag numbers."""
    firsts, seconds = table.all(Role.KEPT_A, Role.LOST_A), table.all(Role.KEPT_B, Role.LOST_B)
    if firsts and seconds:
        return [list(pair) for pair in zip(firsts, seconds, strict=False)]
    return [[column] for column in table.all(*SUMMARIES) or table.all(*FLAGS)]


def has_lone_flag(table: MappedTable) -> bool:
    """Whether the table has a yes or no for one tag, and nothing on the other mark."""
    columns = tag_columns(table)
    return bool(columns) and len(columns[0]) == 1 and table.roles[columns[0][0]] in FLAGS


def has_permanent_mark(table: MappedTable, decisions: Decisions) -> bool:
    """Whether, beside a lone tag, something else tells the animal."""
    return decisions.second_mark == "permanent" or decisions.has_known or bool(table.all(*LOSSES))


def is_permanent(context: Context) -> bool:
    """Whether the second mark of these animals cannot be lost."""
    table = context.tables[-1]
    return has_lone_flag(table) and has_permanent_mark(table, context.mapping)


def read_tags(context: Context, table: MappedTable, columns: Sequence[Column], faults: Faults) -> Array:
    """Each row's `Seen`, from one item of `tag_columns`; UNRECORDED where its cells are blank."""
    column, role = columns[0], table.roles[columns[0]]
    if role == Role.STATUS:
        tags = read_codes(context.mapping, column)
        faults.add(tags == Seen.SKIP, Cause.BAD_TAGS, "does not say what remained.", column)
        return tags
    if role in FLAGS:
        return _from_flags(context, table, columns, faults)
    column = column.unmerged()
    stated = column.map(words.tag_count)
    faults.add(np.isnan(stated) & ~column.missing, Cause.BAD_TAGS, "is not a number of tags.", column)
    faults.add((stated < 0) | (stated > 2), Cause.BAD_TAGS, "is not 0, 1 or 2 tags.", column)
    lost = role == Role.TAGS_LOST
    by_count = (Seen.NONE_LOST, Seen.ONE_LOST, Seen.NONE) if lost else (Seen.NONE, Seen.ONE, Seen.BOTH)
    tags = np.full(len(column), Seen.UNRECORDED, dtype=np.int8)
    for count, seen in enumerate(by_count):
        tags[stated == count] = seen
    return tags


def read_codes(mapping: Mapping, column: Column, blank: Seen = Seen.UNRECORDED) -> Array:
    """Each row's `Seen`, by the mapping's status codes; SKIP for a code that it does not have."""
    seen = dict.fromkeys(MISSING, blank)
    seen |= {code: Seen[meaning.upper()] for code, meaning in mapping.meanings("status").items()}
    return column.map(lambda cell: seen.get(code_key(cell), Seen.SKIP), np.int8)


def read_flags(decisions: Decisions, column: Column, *, lost: bool = False) -> Array:
    """1 where the tag was there, 0 where it was not, else NaN. With `lost`, a yes means that it was lost."""
    codes = decisions.meanings("flag")
    return column.map(lambda cell: words.flag(codes.get(code_key(cell), cell), lost=lost))


def rows_of_event(context: Context, event: str) -> Array:
    """The rows of a log whose code has this meaning, one of EVENTS."""
    column, meanings = context.tables[0].all(Role.EVENT)[0], context.mapping.meanings("event")
    return column.map(lambda cell: meanings.get(code_key(cell)) == event, bool)


def tags_by_numbers(numbers: Sequence[Numbers], *, none: Seen) -> Array:
    """Each row's `Seen`, from how many tag numbers it has. `none` is what no number means."""
    return np.array([none, Seen.ONE, Seen.BOTH], dtype=np.int8).take(np.minimum(tags_on(numbers), 2))


def tags_given(context: Context, table: MappedTable, numbers: Sequence[Numbers], faults: Faults) -> Array:
    """Each row's BOTH, or for a single-tagged animal ONE, ONLY_A or ONLY_B. `numbers` are those put on."""
    mapping, tags = context.mapping, np.full(table.size, Seen.BOTH, dtype=np.int8)
    if len(numbers) == 2:
        has_a, has_b = (column.keys != ABSENT for column in numbers)
        tags[has_a & ~has_b], tags[has_b & ~has_a] = Seen.ONLY_A, Seen.ONLY_B
        for tag, is_alone in zip(numbers, (~has_b, ~has_a), strict=True):
            tags[is_alone & tag.column.holds(mapping.unwritten)] = Seen.BOTH
        if mapping.numberless == "untagged":
            faults.add(~has_a & ~has_b, Cause.UNTAGGED, "The row has no tag number, so no tag was put on.")
    elif numbers and table.all(Role.NUMBER_B):
        tags[numbers[0].keys == ABSENT] = Seen.ONE
    if column := table.first(Role.TAGGED):
        faults.add(is_control(mapping, column), Cause.UNTAGGED, f"marks {CONTROL}", column)
    if table.all(Role.TAGS_RELEASED):
        stated = _stated_tags(context, table, faults, has_numbers=len(numbers) == 2)
        tags[stated == 2] = Seen.BOTH
        if not (mapping.has_known and is_permanent(context)):
            tags[(stated == 1) & (tags == Seen.BOTH)] = Seen.ONE
    elif mapping.tags_given == 2:
        tags[:] = Seen.BOTH
    elif mapping.tags_given == 1 and not is_permanent(context):
        tags[tags == Seen.BOTH] = Seen.ONE
    return tags


def is_control(decisions: Decisions, column: Column) -> Array:
    """The rows of untagged controls: by a no in a column that says who was tagged, or by a word for them."""
    return (read_flags(decisions, column) == 0) | column.map(words.is_control, bool)


def count_put_on(mapping: Mapping, column: Column) -> Array:
    """How many tags each row says were put on, by its number or its code; NaN where it does not say."""
    codes = mapping.meanings("given")
    return column.map(lambda cell: words.tag_count(codes.get(code_key(cell), cell)))


def as_given(seen: Array) -> Array:
    """The tags given, from those seen at the tagging. Where the row does not say, they are two."""
    tags = np.where(is_among(seen, Seen.SINGLE, Seen.AT_LEAST_ONE), Seen.ONE, seen)
    return np.where(is_among(tags, *ONE_TAG), tags, Seen.BOTH).astype(np.int8)


def _stated_tags(context: Context, table: MappedTable, faults: Faults, *, has_numbers: bool) -> Array:
    """How many tags a column says were put on. A blank will do where the numbers say it."""
    stated = count_put_on(context.mapping, column := table.all(Role.TAGS_RELEASED)[0])
    stated[column.missing & (not has_numbers)] = context.mapping.tags_given or np.nan
    if context.mapping.has_known or table.all(*LOSSES):
        faults.add(stated == 0, Cause.UNTAGGED, f"marks {CONTROL}", column)
    unclear = ~np.isin(stated, (1, 2)) & ~(column.missing & has_numbers)
    faults.add(unclear, Cause.BAD_TAGS, "is not 1 or 2 tags at release.", column)
    return stated


def _from_flags(context: Context, table: MappedTable, columns: Sequence[Column], faults: Faults) -> Array:
    blank = np.all([column.missing for column in columns], axis=0)
    there = []
    for column in columns:
        lost = table.roles[column] in LOST_FLAGS
        there.append(read_flags(context.mapping, column, lost=lost))
        faults.add(np.isnan(there[-1]) & ~column.missing, Cause.BAD_TAGS, "is neither yes nor no.", column)
        if column.name in context.mapping.ticks:
            there[-1][column.missing & (~blank | lost)] = float(lost)
    if len(columns) == 1:
        gone = Seen.ONLY_B if is_permanent(context) else Seen.ONE
        return np.select([there[0] == 1, there[0] == 0], [Seen.BOTH, gone], Seen.UNRECORDED).astype(np.int8)
    a, b = (values == 1 for values in there)
    partly = np.isnan(there[0] + there[1])
    for column, values in zip(columns, there, strict=True):
        unstated = np.isnan(values) & ~blank & ~a & ~b
        faults.add(unstated, Cause.BAD_TAGS, "does not say whether this tag was there.", column)
    cases = [a & b, partly & (a | b), a, b, partly]
    outcomes = [Seen.BOTH, Seen.AT_LEAST_ONE, Seen.ONLY_A, Seen.ONLY_B, Seen.UNRECORDED]
    return np.select(cases, outcomes, Seen.NONE).astype(np.int8)
