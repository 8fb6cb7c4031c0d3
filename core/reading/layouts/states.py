"""What was on a fish at release, and what remained at a recapture."""

from dataclasses import dataclass

import numpy as np

from ...common import Array, quote, quoted
from ..answers import MEANINGS, SECOND_MARKS, Answers, Question
from ..roles.layout import Table
from ..values import words
from ..values.columns import MISSING, Column, Faults
from ..values.identity import ABSENT, UNKNOWN, no_number

BOTH, ONE, ONLY_A, ONLY_B, SINGLE, NONE, UNRECORDED, NEVER, SKIP = range(len(MEANINGS))
_MOST_CODES = 30


@dataclass(frozen=True, eq=False)
class Tagging:
    """For each row: how many tags the fish was given, and which one if the file says and it was just one."""

    count: Array
    side: Array  # "a", "b" or ""

    def take(self, rows: Array) -> "Tagging":
        return Tagging(self.count[rows], self.side[rows])


def tagging(table: Table, faults: Faults) -> Tagging:
    count, side = np.full(table.size, 2.0), np.full(table.size, "")
    first, second = table.first("number_a"), table.first("number_b")
    if first and second:
        has_a, has_b = ~no_number(first), ~no_number(second)
        count[has_a != has_b] = 1
        side[has_a & ~has_b], side[has_b & ~has_a] = "a", "b"
    if column := table.first("tags_released"):
        yes_or_no = "double" in column.said and column.share(lambda cell: words.tag_count(cell) == 2) == 0
        stated = column.map(words.flag) + 1 if yes_or_no else column.map(words.tag_count)
        known = np.isin(stated, (1, 2))
        faults.add(
            ~known & ~(column.missing & bool(first and second)), "is not 1 or 2 tags at release.", column
        )
        count = np.where(known, stated, count)
    return Tagging(count, side)


def sources(table: Table) -> list[list[Column]]:
    """For each recapture across the row, the columns that say what remained: the most exact kind there is."""
    firsts, seconds = table.all("kept_a", "lost_a"), table.all("kept_b", "lost_b")
    if firsts and seconds:
        return [list(pair) for pair in zip(firsts, seconds, strict=False)]
    for roles in (("tags_left",), ("tags_lost",), ("status",), ("kept_a", "lost_a", "kept_b", "lost_b")):
        if columns := table.all(*roles):
            return [[column] for column in columns]
    found = table.all("found_number")
    step = 1 if len(found) == len(table.all("recapture_date")) > 1 else 2
    return [found[i : i + step] for i in range(0, len(found), step)]


def is_permanent(table: Table, answers: Answers) -> bool:
    """With a yes or no for one tag only, the other mark must have identified the fish."""
    own = sources(table)
    if not own or len(own[0]) != 1 or not table.roles[own[0][0]].startswith(("kept", "lost")):
        return False
    if answers.second_mark is None:
        text = f"{quote(own[0][0].name)} says whether one tag was there. What is the fish's other mark?"
        raise Question(text, "second-mark", SECOND_MARKS)
    return answers.second_mark == "permanent"


def codes(column: Column, answers: Answers) -> dict[str, str | None]:
    """Each status code in the column, and its meaning as far as it is known."""
    told = {code.casefold(): meaning for code, meaning in answers.status}
    cells = column.values.take(np.flatnonzero(column.uses)).to_pylist()
    cells = [cell for cell in cells if cell.casefold() in told or cell.lower() not in MISSING]
    return {cell: told.get(cell.casefold()) or words.meaning(cell) for cell in cells}


def remained(table: Table, columns: list[Column], given: Tagging, answers: Answers, faults: Faults) -> Array:
    """Each row's state; UNRECORDED where its cells are blank."""
    column = columns[0]
    role = table.roles[column]
    if role == "status":
        return _from_codes(column, answers, faults)
    if role.startswith(("kept", "lost")):
        return _from_flags(table, columns, given, answers, faults)
    stated = column.map(words.tag_count)
    faults.add(np.isnan(stated) & ~column.missing, "is not a number of tags.", column)
    faults.add((stated < 0) | (stated > 2), "is not 0, 1 or 2 tags.", column)
    faults.add(stated > given.count, "is more tags than the fish was given.", column)
    left = given.count - stated if role == "tags_lost" else stated
    return np.select([left == 2, left == 1, left == 0], [BOTH, ONE, NONE], UNRECORDED)


def from_numbers(found: list[Array], released: list[Array], columns: list[Column], faults: Faults) -> Array:
    """Which tags remained, by their numbers and not their columns. All are keys of one register."""
    for keys, column in zip(found, columns, strict=True):
        stranger = (keys != ABSENT) & ((keys == UNKNOWN) | ~np.any([keys == own for own in released], axis=0))
        faults.add(stranger & (len(released) == 2), "is not a tag that this fish was given.", column)
    seen = np.sum([keys != ABSENT for keys in found], axis=0)
    by_count = np.select([seen > 1, seen == 1], [BOTH, ONE], UNRECORDED)
    if len(released) < 2:
        return by_count
    has_a, has_b = (np.any([(keys == own) & (keys >= 0) for keys in found], axis=0) for own in released)
    by_number = np.select([has_a & has_b, has_a, has_b], [BOTH, ONLY_A, ONLY_B], UNRECORDED)
    # Two tags can bear one number; then only their count tells.
    return np.where(released[0] == released[1], by_count, by_number)


def _from_codes(column: Column, answers: Answers, faults: Faults) -> Array:
    meanings = codes(column, answers)
    if unknown := [code for code, meaning in meanings.items() if meaning is None]:
        if len(unknown) > _MOST_CODES:
            text = (
                f"{quote(column.name)} has too many different values to be status codes. Give it "
                "another role."
            )
            raise Question(text, "column")
        text = (
            f"In {quote(column.name)}, what {'does' if len(unknown) == 1 else 'do'} {quoted(unknown)} mean?"
        )
        raise Question(text, "status", MEANINGS, unknown)
    states = column.map(lambda cell: list(MEANINGS).index(meanings.get(cell) or "unrecorded"), int)
    faults.add(states == SKIP, "does not say what remained.", column)
    return states


def _from_flags(
    table: Table, columns: list[Column], given: Tagging, answers: Answers, faults: Faults
) -> Array:
    blank = np.all([column.missing for column in columns], axis=0)
    there = []
    for column in columns:
        lost = table.roles[column].startswith("lost")
        values = column.map(lambda cell, lost=lost: words.flag(cell, lost=lost))  # type: ignore[misc]
        faults.add(np.isnan(values) & ~column.missing, "is neither yes nor no.", column)
        # Where only one answer is ever written, as with ticks, a blank is the other.
        ticks = not (values == float(lost)).any() and column.share(lambda cell: cell.lower() in "x✓") == 1
        values[column.missing & (~blank | lost) & ticks] = float(lost)
        faults.add(
            np.isnan(values) & ~blank & (given.count == 2), "does not say whether this tag was there.", column
        )
        there.append(values)
    if len(columns) == 1:
        gone = ONLY_B if is_permanent(table, answers) else ONE
        return np.select([there[0] == 1, there[0] == 0], [BOTH, gone], UNRECORDED)
    a, b = (values == 1 for values in there)
    return np.select([a & b, a, b, blank], [BOTH, ONLY_A, ONLY_B, UNRECORDED], NONE)
