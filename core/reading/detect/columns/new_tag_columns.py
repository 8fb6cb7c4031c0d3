"""Telling a log's columns of tags put on from those of tags found, by which has each number first."""

from collections import Counter

import numpy as np

from ...roles import DATES, NUMBERS, TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.date_spellings import likely_days
from ..cutoffs import FEWEST_CASES, MAX_SHARE_OF_GAPS, MOST_COLUMNS
from ..evidence.draft_table import DraftTable
from ..evidence.placeholders import guess_register

_MIN_SHARE_NEW = 0.9  # of the numbers put on stand on no earlier day
_MIN_SHARE_OLD = 0.5  # of the numbers found stand on one


def put_on_and_found(table: DraftTable) -> tuple[list[Column], list[Column]] | None:
    """One or two columns whose numbers are new, and two whose numbers stood in those on an earlier day."""
    dates = table.candidates(*DATES)
    sparse = table.free(lambda p: p.serials and _is_sparse(p.column))
    columns = {*table.possible(*TAG_NUMBERS), *sparse}
    if not dates or len(columns) < FEWEST_CASES:
        return None
    (days,) = likely_days(dates[:1])
    register = guess_register([column for column in table.sheet.columns if column in columns][:MOST_COLUMNS])
    filled = {numbers.column: numbers.keys for numbers in register.numbers if (numbers.keys >= 0).any()}

    def share_seen_before(column: Column, among: list[Column]) -> float:
        first = np.full(len(register.keys), np.inf)
        for keys in map(filled.__getitem__, among):
            np.fmin.at(first, keys[keys >= 0], days[keys >= 0])
        keys = filled[column]
        return float((first[keys[keys >= 0]] < days[keys >= 0]).mean())

    new = [column for column in filled if 1 - share_seen_before(column, list(filled)) > _MIN_SHARE_NEW]
    seen_columns = [c for c in filled if c not in new and share_seen_before(c, new) > _MIN_SHARE_OLD]
    put_on = [column for column in new if any(share_seen_before(other, [column]) for other in seen_columns)]
    suits_user = {*table.all(*NUMBERS)} <= {*put_on} and {*table.all(Role.FOUND_NUMBER)} <= {*seen_columns}
    return (put_on, seen_columns) if suits_user and len(seen_columns) == 2 and len(put_on) in (1, 2) else None


def _is_sparse(column: Column) -> bool:
    """Whether many rows are blank, or share what may be a placeholder."""
    commonest = max(Counter(column.sample).values())
    return bool(column.missing.any()) or commonest > MAX_SHARE_OF_GAPS * len(column.sample)
