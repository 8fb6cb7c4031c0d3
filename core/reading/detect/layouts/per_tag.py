"""Recognising a row for each tag: an animal has two rows on its first day, with two numbers that it keeps."""

from collections import Counter
from itertools import permutations

import numpy as np
import pandas as pd

from ....common import Array
from ...decisions import code_key
from ...questions import Question, with_cells
from ...roles import DATES, FLAGS, SUMMARIES, TAG_NUMBERS, Role
from ...values import words
from ...values.columns import Column
from ...values.date_spellings import likely_days
from ...values.keys import first_day, first_of, paired
from ...values.vocabulary import ideas, side
from ..columns.identity import assign_id
from ..columns.time_columns import assign_date
from ..cutoffs import MIN_SHARE_CONSISTENT, MIN_SHARE_IN_FORM, MIN_SHARE_PAIRED
from ..draft import Draft
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .guess import NO, SURE, Guess, Suitability

_MOST_COLUMNS = 5  # that are tried as the id and as the number


def suitability(table: DraftTable) -> Suitability:
    if table.all(Role.SIDE):
        return SURE
    has_count = any(table.strength(c, *SUMMARIES) >= Strength.NAMED for c in table.candidates(*SUMMARIES))
    has_one_number = len(table.possible(*TAG_NUMBERS)) < 2
    return SURE if has_one_number and not has_count and _id_and_number(table) else NO


def assign_roles(table: DraftTable) -> None:
    table.give(table.all(*TAG_NUMBERS, Role.TAGS), Role.FOUND_NUMBER)
    if pair := _id_and_number(table):
        table.roles |= dict(zip(pair, (Role.FISH_ID, Role.FOUND_NUMBER), strict=True))
    if not table.all(Role.FISH_ID):
        assign_id(table)
    if not table.all(Role.FOUND_NUMBER):
        table.give(table.claimed(*TAG_NUMBERS)[:1], Role.FOUND_NUMBER)
    if not table.all(*DATES, Role.TIME):
        assign_date(table, Role.DATE, table.claimed(*DATES))
    table.give(table.candidates(Role.EVENT)[:1], Role.EVENT)
    if table.all(Role.FISH_ID) and table.all(*DATES):
        _assign_side_and_presence(table)


def refine(draft: Draft) -> None:
    """The first tag is the one whose code says so, or else the one that stands first."""
    for _, column in draft.columns(Role.SIDE):
        if not draft.mapping.sides:
            codes = sorted(_commonest_two(column), key=lambda code: side(ideas(code)) == "b")
            draft.decide(sides=tuple(zip(codes, "ab", strict=False)))


def _commonest_two(column: Column) -> list[str]:
    """In the order in which they first come."""
    uses = Counter(map(code_key, column.sample))
    return [code for code in uses if code in dict(uses.most_common(2))]


def _has_two_codes(column: Column) -> bool:
    codes = _commonest_two(column)
    return column.share(lambda cell: code_key(cell) in codes) > MIN_SHARE_IN_FORM


def identifying_columns(table: DraftTable) -> list[Column]:
    """Those that could be an id or a tag's number, the likeliest first."""
    unused = table.free(lambda p: p.identifiers and not (p.aside or p.row_numbers))
    unused.sort(key=lambda column: -table.strength(column, Role.FISH_ID, *TAG_NUMBERS))
    return [*table.all(Role.FISH_ID, *TAG_NUMBERS), *unused][:_MOST_COLUMNS]


def _id_and_number(table: DraftTable) -> tuple[Column, Column] | None:
    columns, dates = identifying_columns(table), table.candidates(*DATES)
    is_list = table.candidates(Role.RELEASE_DATE) and table.candidates(Role.RECAPTURE_DATE)
    if len(columns) < 2 or not dates or is_list:
        return None
    (days,) = likely_days(dates[:1])
    for id, number in permutations(columns, 2):
        is_allowed = table.all(Role.FISH_ID) in ([], [id]) and table.all(*TAG_NUMBERS) in ([], [number])
        if is_allowed and _has_pairs(table, id, number, days):
            return id, number
    return None


def _has_pairs(table: DraftTable, id: Column, number: Column, days: Array) -> bool:
    ids = table.keys(id)
    rows = np.flatnonzero((ids >= 0) & (ids % table.probe.step == 0))
    seen = pd.DataFrame({"id": ids[rows], "tag": table.keys(number)[rows], "day": days[rows]})
    seen = seen[seen["tag"] >= 0].dropna()
    at_first = seen[seen["day"] == seen.groupby("id")["day"].transform("min")].groupby("id")["tag"].nunique()
    tags = seen.groupby("tag").nunique()
    is_seen_again = tags["day"] > 1
    is_paired = (at_first == 2).mean() > MIN_SHARE_PAIRED and (at_first <= 2).mean() > MIN_SHARE_CONSISTENT
    return bool(is_paired and (tags["id"][is_seen_again] == 1).mean() > MIN_SHARE_CONSISTENT)


def _assign_side_and_presence(table: DraftTable) -> None:
    """A side differs between an animal's two first rows. A presence is the same there, and differs later."""
    ids, (days,) = table.keys(table.all(Role.FISH_ID)[0]), likely_days(table.all(*DATES)[:1])
    partner = first_of(paired(ids, days))
    is_second = partner != np.arange(table.size)
    is_tagging = days == first_day(np.maximum(ids, 0), days, ids >= 0)
    if not (is_second & is_tagging).any():
        return
    assign_side(table, partner, is_second & is_tagging)
    for column in table.free(lambda p: p.codes and not (p.private or p.empty)):
        differs = column.codes != column.codes[partner]
        if differs[~is_tagging].any() and not differs[is_tagging].any() and not table.all(*FLAGS):
            assign_presence(table, column)


def assign_side(table: DraftTable, partner: Array, is_second: Array) -> None:
    """`is_second` marks the rows of second tags put on, and `partner` has the rows of the first."""
    for column in table.free(lambda p: p.codes and not (p.private or p.empty)):
        differs = (column.codes != column.codes[partner])[is_second]
        if differs.mean() > MIN_SHARE_CONSISTENT and _has_two_codes(column) and not table.all(Role.SIDE):
            table.give([column], Role.SIDE)


def assign_presence(table: DraftTable, column: Column) -> None:
    claims = table.claims(column)
    if column.share(lambda cell: words.flag(cell) == words.flag(cell, lost=True)) == 1:  # present or lost
        table.give([column], Role.KEPT_A)
    elif table.profiles[column].says("kept", "lost") and claims.keys() & FLAGS:
        table.give([column], Role.LOST_A if Role.LOST_A in claims else Role.KEPT_A)
    else:
        ways = {Role.KEPT_A: "Whether the row's tag was there", Role.LOST_A: "Whether the row's tag was lost"}
        choices = [table.choice(text, {column: role}) for role, text in ways.items()]
        raise Question(f"What is in {with_cells(column)}?", [*choices, table.way_out([column])])


GUESS = Guess(suitability, assign_roles, refine)
