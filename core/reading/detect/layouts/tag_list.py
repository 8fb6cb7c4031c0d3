"""Recognising a row for each tag put on: ids come in twos, with one release and two numbers."""

from itertools import permutations

import numpy as np

from ...roles import SUMMARIES, TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.keys import first_of
from ..columns.identity import assign_id
from ..columns.time_columns import assign_time_columns
from ..cutoffs import FEWEST_CASES, MIN_SHARE_CONSISTENT, MIN_SHARE_PAIRED
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .guess import NO, POSSIBLE, Guess, Suitability
from .per_tag import assign_presence, assign_side, identifying_columns, refine

_MAX_SHARE_CAUGHT_TWICE = 0.3  # of the pairs of rows can have two dates of recapture


def suitability(table: DraftTable) -> Suitability:
    """Never sure: two single-tagged animals of one tank look the same."""
    clocks = table.candidates(Role.RECAPTURE_DATE) or table.candidates(Role.TIME)
    if not clocks and len(dates := table.claimed(Role.DATE)) + len(table.candidates(Role.RELEASE_DATE)) > 1:
        clocks = sorted(dates, key=lambda column: -column.missing.sum())
    if not clocks or tells_of_both_tags(table) or not (pair := id_and_number(table)):
        return NO
    # An animal that was caught twice has two rows too, but with two dates.
    first, clock = first_of(table.keys(pair[0])), clocks[0]
    differs = (clock.codes != clock.codes[first]) & ~clock.missing & ~clock.missing[first]
    return NO if differs.sum() > _MAX_SHARE_CAUGHT_TWICE * (~clock.missing).sum() else POSSIBLE


def tells_of_both_tags(table: DraftTable) -> bool:
    """Whether headers name a count of tags, or two tag numbers."""

    def named(*roles: Role) -> int:
        return sum(table.strength(column, *roles) >= Strength.NAMED for column in table.candidates(*roles))

    return named(*SUMMARIES) > 0 or named(*TAG_NUMBERS) > 1


def assign_roles(table: DraftTable) -> None:
    assign_id_and_number(table)
    assign_time_columns(table, table)
    clocks = table.all(Role.RECAPTURE_DATE, Role.TIME)
    if clocks and not table.all(Role.KEPT_A, Role.LOST_A):
        # A yes or no that varies among the recaptures, and that no other row has a yes or no for.
        for column in table.free(lambda p: p.flags and not p.aside):
            if column.take(~clocks[0].missing).distinct > 1 >= column.take(clocks[0].missing).distinct:
                assign_presence(table, column)
                break


def assign_id_and_number(table: DraftTable) -> None:
    if pair := id_and_number(table):
        table.roles |= dict(zip(pair, (Role.FISH_ID, Role.NUMBER_A), strict=True))
        first = first_of(table.keys(pair[0]))
        assign_side(table, first, first != np.arange(table.size))
    if not table.all(Role.FISH_ID):
        assign_id(table)
    if not table.all(Role.NUMBER_A):
        table.give(table.claimed(*TAG_NUMBERS)[:1], Role.NUMBER_A)


def id_and_number(table: DraftTable) -> tuple[Column, Column] | None:
    """Two columns of which one has most values twice, and the other has a value of its own in each row."""
    for id, number in permutations(identifying_columns(table), 2):
        is_allowed = table.all(Role.FISH_ID) in ([], [id]) and table.all(*TAG_NUMBERS) in ([], [number])
        is_finer = id.distinct < number.distinct > MIN_SHARE_CONSISTENT * table.size
        if is_allowed and is_finer and _is_in_twos(table, id):
            return id, number
    return None


def _is_in_twos(table: DraftTable, id: Column) -> bool:
    keys = table.keys(id)
    rows = np.bincount(keys[keys >= 0])
    rows = rows[rows > 0]
    is_paired = (rows == 2).sum() >= FEWEST_CASES and (rows == 2).mean() > MIN_SHARE_PAIRED
    return bool(is_paired and (rows <= 2).mean() > MIN_SHARE_CONSISTENT)


GUESS = Guess(suitability, assign_roles, refine)
