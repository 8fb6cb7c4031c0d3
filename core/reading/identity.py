"""Telling fish apart by their ids and tag numbers."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ..common import Array
from .columns import MISSING, Column

ABSENT, UNKNOWN = -1, -2
_NO_NUMBER = MISSING | {
    "0",
    "none",
    "no",
    "lost",
    "shed",
    "missing",
    "perdida",
    "perdue",
    "ninguna",
    "aucune",
}


def _upper(column: Column) -> pa.Array:
    return pc.utf8_upper(column.values)


def _unpadded(values: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(values, r"^0*(\d+)(?:\.0)?$", r"\1")


def no_number(column: Column) -> Array:
    """NA and 0 can be tag numbers, but then they stand only once."""
    words = column.among(_NO_NUMBER)
    return words & ((column.uses[column.codes] > 1) | ~column.among({"na", "nd", "0"}))


class Register:
    """The numbers given out at release, each with a key of its own."""

    def __init__(self, columns: Sequence[Column]) -> None:
        absent = [no_number(column) for column in columns]
        used = [
            np.flatnonzero(np.bincount(c.codes[~gone], minlength=len(c.values)))
            for c, gone in zip(columns, absent, strict=True)
        ]
        encoded = pa.concat_arrays(
            [_upper(c).take(own) for c, own in zip(columns, used, strict=True)]
        ).dictionary_encode()
        self.numbers = encoded.dictionary
        self.keys = []
        parts = np.split(encoded.indices.to_numpy(), np.cumsum([len(own) for own in used])[:-1])
        for column, gone, own, part in zip(columns, absent, used, parts, strict=True):
            key_of = np.full(len(column.values), ABSENT)
            key_of[own] = part
            self.keys.append(np.where(gone, ABSENT, key_of[column.codes]))

    def look_up(self, column: Column) -> Array:
        """Each row's key. 5 finds 00005, unless the register has both."""
        values = _upper(column)
        keys = pc.index_in(values, self.numbers).fill_null(UNKNOWN).to_numpy()
        if len(self.numbers) and (keys[column.codes[~column.missing]] == UNKNOWN).any():
            short = _unpadded(self.numbers).dictionary_encode()
            places = short.indices.to_numpy()
            owner = np.full(len(short.dictionary) + 1, UNKNOWN)
            owner[places] = np.where(np.bincount(places)[places] == 1, np.arange(len(places)), UNKNOWN)
            loose = owner[pc.index_in(_unpadded(values), short.dictionary).fill_null(-1).to_numpy()]
            keys = np.where(keys == UNKNOWN, loose, keys)
        keys = keys[column.codes]
        return np.where((keys == UNKNOWN) & column.among(_NO_NUMBER), ABSENT, keys)


def overlap(later: Column, earlier: Column) -> float:
    """The share of one column's filled cells that the other has."""
    keys = Register([earlier]).look_up(later)
    return float((keys >= 0).sum() / max((keys != ABSENT).sum(), 1))


def first_of(keys: Array) -> Array:
    """For each row, the first row with its key; itself if it has none."""
    rows = np.arange(len(keys))
    present = keys >= 0
    _, heads, index = np.unique(keys[present], return_index=True, return_inverse=True)
    rows[present] = rows[present][heads][index]
    return rows


def same_tags(register: Register) -> Array:
    """For each row, the first row with the same tags. A lone number joins the earlier pair that has it."""
    keys = np.array(register.keys)
    low, high = keys.min(axis=0), keys.max(axis=0)
    if np.bincount(np.append(high[high >= 0], low[(low >= 0) & (low < high)]), minlength=1).max() < 2:
        return np.arange(len(low))
    first = first_of(
        np.where(high < 0, ABSENT, high.astype(np.int64) * (len(register.numbers) + 1) + low + 1)
    )
    owner = owners(register, np.arange(len(low)))[0]
    lone = (low < 0) & (high >= 0)
    first[lone] = first[owner[high[lone]]]
    return first


def owners(register: Register, fish: Array) -> tuple[Array, Array]:
    """For each key, the first and the last fish that carried it."""
    first, last = np.full(len(register.numbers), len(fish)), np.full(len(register.numbers), -1)
    for keys in register.keys:
        np.minimum.at(first, keys[keys >= 0], fish[keys >= 0])
        np.maximum.at(last, keys[keys >= 0], fish[keys >= 0])
    return first, last
