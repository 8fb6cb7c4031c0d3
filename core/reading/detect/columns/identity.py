"""Which columns tell the fish apart, and how many fish a row stands for."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pyarrow import compute as pc

from ....common import Array
from ...questions import Question, with_cells
from ...roles import DATES, FLAGS, NUMBERS, SUMMARIES, TAG_NUMBERS, TIMES, Role
from ...values.columns import Column
from ...values.keys import first_of
from ..cutoffs import FEWEST_BY_CHANCE, MIN_SHARE_COMING_BACK
from ..evidence.draft_table import DraftTable, in_order, is_later_recapture, stem
from ..evidence.placeholders import guess_register, has_tag
from ..evidence.rules import Strength
from .tag_sources import Source, sources, tags_by_roles

_MIN_SHARE_SAME_RELEASE = 0.8  # of an id's repeats must have its date of release
_MAX_SHARE_SAME_RECAPTURE = 0.5  # and its time of recapture
_MIN_SHARE_TIMES_REPEATED = 0.2  # in a tally, a time has a row for each outcome


def as_found(columns: Sequence[Column], strength: Strength) -> Source | None:
    return Source(dict.fromkeys(columns, Role.FOUND_NUMBER), strength) if columns else None


def has_gaps(table: DraftTable, columns: Sequence[Column]) -> bool:
    """Whether any of these columns of tag numbers shows no tag in some row."""
    return not all(has_tag(column.take(table.probe)).all() for column in columns)


def are_twins(first: Column, second: Column) -> bool:
    """Whether two headers differ only in the tag that they name."""
    sides = {"first", "second"}
    if "unknown" in first.ideas | second.ideas and not first.ideas & {"tag"}:
        return stem(first) == stem(second)
    return "second" in first.ideas ^ second.ideas and first.ideas - sides == second.ideas - sides


def _distinct(columns: Sequence[Column]) -> list[Column]:
    """Without the copies of earlier columns."""
    return [c for i, c in enumerate(columns) if not any(c.cells.equals(other.cells) for other in columns[:i])]


def likeliest_pair(columns: Sequence[Column]) -> list[Column]:
    """Two of these columns of tag numbers, or one if no two belong together."""
    if len(columns) > 2:
        columns = _distinct(columns)
    if len(columns) <= 2:
        return list(columns)
    twins = [[a, b] for i, a in enumerate(columns) for b in columns[i + 1 :] if are_twins(a, b)]
    fullest = [min(columns, key=lambda column: column.missing.sum())]
    return min(twins, key=lambda pair: "unknown" in pair[0].ideas, default=fullest)


def assign_release_numbers(table: DraftTable, columns: Sequence[Column]) -> None:
    for column in sorted(columns, key=lambda column: table.profiles[column].side is None):
        vacant = [role for role in NUMBERS if not table.all(role)]
        if vacant and table.roles[column] == Role.IGNORE:
            table.roles[column] = vacant[-1 if table.profiles[column].side == "b" else 0]


def numbers_in_one_row(table: DraftTable) -> Source | None:
    """Where a row has a release and its recapture: assign the numbers put on, and return those seen."""
    plain, chosen = table.claimed(Role.NUMBER_A), table.all(Role.FOUND_NUMBER)
    seen_columns = table.claimed(Role.FOUND_NUMBER) if len(chosen) < 2 else []
    if plain:
        put_on = [*plain, *table.all(*NUMBERS)]
        seen_columns = [c for c in seen_columns if _among(table, c, put_on) or not has_tag(c).any()]
    seen_columns = in_order([*chosen, *seen_columns])
    firsts = [column for column in seen_columns if not is_later_recapture(column) or column in chosen]
    if len(firsts) < 2 and max(len(table.candidates(role)) for role in (Role.RECAPTURE_DATE, Role.TIME)) > 1:
        seen_columns = firsts
    if len(seen_columns) > 1:
        given_out = [*plain, *table.unexplained(lambda p: p.identifiers and p.column not in seen_columns)]
        borne = [c for c in given_out if any(_among(table, other, [c]) for other in seen_columns)]
        # Numbers found at a later recapture are borne out too, but have more gaps.
        borne = sorted(_distinct(borne), key=lambda p: -has_tag(p.take(table.probe)).sum())[:2]
        plain = [column for column in given_out if column in borne] if len(borne) > 1 else plain
    pair = likeliest_pair(plain)
    if not seen_columns and len(pair) == 2 and not table.all(*NUMBERS) and _only_on_recaptures(table, pair):
        return as_found(pair, Strength.HINTED if has_gaps(table, pair) else Strength.NONE)
    assign_release_numbers(table, pair)
    return as_found(seen_columns, Strength.NAMED)


def _among(table: DraftTable, later: Column, earlier: Sequence[Column]) -> bool:
    """Whether a fair share of one column's numbers stand in other columns of the same row."""
    cells = later.take(table.probe)
    register = guess_register([column.take(table.probe) for column in earlier])
    keys = register.look_up(guess_register([cells]))[0].keys
    same = np.any([(keys == numbers.keys) & (keys >= 0) for numbers in register.numbers], axis=0)
    return bool(same.sum() > MIN_SHARE_COMING_BACK * has_tag(cells).sum())


def _only_on_recaptures(table: DraftTable, pair: list[Column]) -> bool:
    """Two tag numbers are those found if nothing else says what remained, and no fish is at large."""
    if table.all(*SUMMARIES, *FLAGS, Role.TAGS) or sources(table, None) or table.profiles[pair[0]].early:
        return False
    when = table.candidates(Role.RECAPTURE_DATE, *TIMES) or table.candidates(*DATES)
    return bool(when) and not any((column.missing & ~pair[0].missing).any() for column in when[:2])


def assign_id(table: DraftTable) -> None:
    """Choose the id. One with an unknown word, such as “Haul id”, yields to a plain one or to numbers."""
    columns = sorted(table.strongest(Role.FISH_ID), key=lambda column: table.profiles[column].foreign)
    if columns and not (table.profiles[columns[0]].foreign and table.all(*NUMBERS)):
        table.give(columns[:1], Role.FISH_ID)


def ask_about_repeats(table: DraftTable) -> None:
    """With no id, a fish that came back twice would count twice."""
    if table.all(Role.FISH_ID, *NUMBERS):
        return
    repeating = [c for c in table.unexplained(lambda p: p.serials) if _could_be_one_fish(table, c)]
    text = "Some values repeat down the rows, as the id of an animal caught twice would. Which is the id?"
    table.ask("id", text, table.offers(repeating, Role.FISH_ID))


def _could_be_one_fish(table: DraftTable, column: Column) -> bool:
    if column.distinct == (~column.missing).sum():
        return False
    first = first_of(table.keys(column))
    again = first != np.arange(len(first))
    if not again.any():
        return False
    same = {c: (c.codes == c.codes[first])[again].mean() for c in table.all(*DATES, *TIMES)}
    released, caught = table.first(Role.RELEASE_DATE), table.first(*TIMES) or table.first(Role.RECAPTURE_DATE)
    is_one_release = not released or same[released] > _MIN_SHARE_SAME_RELEASE
    return is_one_release and (not caught or same[caught] < _MAX_SHARE_SAME_RECAPTURE)


def assign_fish_count(table: DraftTable, *, expected: bool = False) -> None:
    """Give its role to the column that says how many animals a row stands for, or ask.

    Where such a frequency is `expected`, a header's hint is enough.
    """
    columns = table.strongest(Role.FISH_COUNT)
    if expected and not columns:
        columns = table.free(lambda p: p.says_only("number") and not p.row_numbers)  # bad cells are refused
    if table.all(Role.FISH_COUNT):
        return
    if len(columns) == 1 and (expected or table.strength(columns[0], Role.FISH_COUNT) >= Strength.NAMED):
        table.give(columns, Role.FISH_COUNT)
        return
    columns = [c for c in columns if not (c.distinct == table.size > FEWEST_BY_CHANCE and not expected)]
    if not columns and _is_tabulated(table):
        columns = table.unexplained(lambda p: p.signed_whole if expected else p.whole)
        if expected and len(columns) == 1 and columns[0].unnamed:
            table.give(columns, Role.FISH_COUNT)
            return
    if len(columns) == 1 and "count" not in table.answers.lacks:
        ways = {Role.FISH_COUNT: "Yes", Role.IGNORE: "No: each row is one animal"}
        text = f"Is {with_cells(columns[0])} the number of animals that each row stands for?"
        raise Question(text, [table.choice(words, {columns[0]: role}) for role, words in ways.items()])
    text = "Which column holds the number of animals that each row stands for?"
    choices = table.offers(columns, Role.FISH_COUNT)
    if expected and columns:
        choices.append(table.choice("All of them: each is a group", dict.fromkeys(columns, Role.FISH_COUNT)))
    table.ask("count", text, choices)


def _is_tabulated(table: DraftTable) -> bool:
    """Whether each outcome stands once for each time, as it does when rows are tallies of fish."""
    if table.all(Role.FISH_ID, *TAG_NUMBERS) or not table.unexplained(lambda p: p.signed_whole):
        return False
    if table.all(Role.HISTORY, Role.OCCASION):
        return True
    clock = table.all(*TIMES, *DATES)
    columns = [*clock, *table.free(lambda p: p.codes and not p.whole)]
    frame = pd.DataFrame({i: column.codes for i, column in enumerate(columns)}, index=range(table.size))
    if frame.assign(tags=tags_by_roles(table, slice(None))).duplicated().any():
        return False
    return not clock or frame.duplicated().mean() > _MIN_SHARE_TIMES_REPEATED


def shares_values(later: Column, earlier: Column) -> Array:
    return pc.is_in(later.cells, earlier.cells).to_numpy(zero_copy_only=False)[~later.missing]
