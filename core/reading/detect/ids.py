"""Whether a column is the animals' id: a tag number stays with one animal, and its rows share their tags."""

import numpy as np
import pandas as pd

from ...common import Array
from ..roles import TAG_NUMBERS, Role
from ..values.columns import Column
from ..values.keys import first_of, has_repeats, paired
from ..values.tag_numbers import Numbers
from .cutoffs import MANY, MOST_COLUMNS, SOME
from .table import Table


def is_contradicted(table: Table, column: Column, numbers: list[Numbers]) -> bool:
    """Whether the tag numbers in the same rows speak against it. A session or a daily counter fails."""
    ids, step = table.ids(column).numbers[0].keys, table.probe.step
    return _share_split(ids, numbers, step) > SOME or _share_of_strangers(ids, numbers, step) > MANY


def other_ids(table: Table, numbers: list[Numbers]) -> list[Column]:
    """The unused columns that could be the id: their values repeat, and no tag number is against it."""
    columns = table.free(lambda c: c.identifiers and not (c.private or c.aside or c.row_numbers))
    columns = [c for c in columns[:MOST_COLUMNS] if has_repeats(table.ids(c).numbers[0].keys)]
    if numbers:
        return [column for column in columns if not is_contradicted(table, column, numbers)]
    return [
        c
        for c in columns
        if table.profiles[c].serials or table.claims(c).keys() & {Role.FISH_ID, *TAG_NUMBERS}
    ]


def _share_split(ids: Array, numbers: list[Numbers], step: int) -> float:
    """Of the numbers that come more than once, the share that stands under several ids."""
    picks = [np.flatnonzero(column.keys % step == 0) for column in numbers]
    keys = np.concatenate([column.keys[rows] for column, rows in zip(numbers, picks, strict=True)])
    seen = pd.DataFrame({"key": keys, "id": ids[np.concatenate(picks)]})
    owners = seen[(seen >= 0).all(axis=1)].groupby("key")["id"]
    again = owners.size() > 1
    return float((owners.nunique()[again] > 1).mean()) if again.any() else 0.0


def _share_of_strangers(ids: Array, numbers: list[Numbers], step: int) -> float:
    """Of the rows after an id's first, the share whose numbers no other row of that id has had before."""
    rows = np.flatnonzero(ids % step == 0)
    keys = np.array([column.keys[rows] for column in numbers]).T
    is_usable = (ids[rows] >= 0) & (keys >= 0).any(axis=1)
    animal, keys = ids[rows][is_usable], keys[is_usable]
    is_later = first_of(animal) != np.arange(len(animal))
    if not is_later.any():
        return 0.0
    first_row = first_of(paired(keys.ravel(), np.repeat(animal, keys.shape[1]))) // keys.shape[1]
    is_old = (first_row.reshape(keys.shape) < np.arange(len(animal))[:, None]).any(axis=1)
    return float((~is_old[is_later]).mean())
