"""One tag number written in two ways, or mistyped."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....common import Array, counted
from ...roles import NUMBERS, Role
from ...values.spellings import is_slip
from ...values.tag_numbers import UNKNOWN, Numbers, Register
from ..context import Context
from .tags import rows_of_event


class Slip(NamedTuple):
    """A “new” number that is one slip of the hand from the number that is missing."""

    recapture: int  # its place among the recaptures
    written: str
    missing: str


def note_respelled(context: Context, count: int) -> None:
    if count:
        alike = "Tag numbers that differ only by a space, a dash, a leading zero or O for 0"
        context.notes.append(f"{alike} count as one tag: {counted(count, 'number')}.")


def with_one_spelling(context: Context, register: Register, id: Numbers | None) -> list[Numbers]:
    """A log's numbers, with one key for AB-1014 and AB 1O14 unless both were given out.

    Both were, if they stand in one row or on different animals. With no id, the other tag tells the animal.
    """
    if not register.spellings:
        return register.numbers
    keys = np.array([numbers.keys for numbers in register.numbers])
    merged = np.append(np.arange(len(register.keys)), [UNKNOWN, UNKNOWN + 1, UNKNOWN + 2])
    for spellings in register.spellings:
        merged[spellings] = spellings[0]
    column, row = np.nonzero(np.isin(keys, np.concatenate(register.spellings)))
    others = np.where(np.arange(len(keys))[:, None] == column, -1, merged[keys[:, row]]).max(axis=0)
    uses = pd.DataFrame({"key": keys[column, row], "row": row, "animal": id.keys[row] if id else others})
    (table,) = context.tables
    uses["is_given"] = rows_of_event(context, "release")[row] if table.all(Role.EVENT) else True
    if table.all(*NUMBERS) and len(keys) > 2:  # then the numbers found have columns of their own
        uses["is_given"] = column < len(table.all(*NUMBERS))
    joined = 0
    for key, group in uses.groupby(merged[uses["key"]]):
        spellings = group["key"].unique()
        if _were_all_given_out(group[group["is_given"]]):
            merged[spellings] = spellings
        else:
            merged[spellings], joined = key, joined + len(spellings) - 1
    note_respelled(context, joined)
    return [Numbers(numbers.column, merged[numbers.keys].astype(np.int32)) for numbers in register.numbers]


def _were_all_given_out(uses: pd.DataFrame) -> bool:
    if (uses.groupby("row")["key"].nunique() > 1).any():
        return True
    animals = uses[uses["animal"] >= 0].drop_duplicates(["key", "animal"])
    return animals["key"].nunique() > 1 and not animals["animal"].duplicated().any()


def find_slips(seen: Numbers, is_new: Array, put_on: Numbers, release: Array) -> list[Slip]:
    """Among the recaptures that `is_new` marks. `release` has each one's place in `given`."""
    places = np.flatnonzero(is_new)
    written = seen.column.take(places).cells.to_pylist()
    missing = put_on.column.take(release[places]).cells.to_pylist()
    slips = map(Slip, places.tolist(), written, missing)
    return [slip for slip in slips if is_slip(slip.written, slip.missing)]
