"""Telling fish apart by their ids and tag numbers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from ...common import Array
from .columns import MISSING, Column, buffers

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


def _unpadded(values: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(values, r"^0*(\d+)(?:\.0)?$", r"\1")


def no_number(column: Column) -> Array:
    """NA and 0 can be tag numbers, but then they stand only once."""
    absent = column.among(_NO_NUMBER)
    for word in ("na", "nd", "0") if absent.any() else ():
        if (rows := column.among({word})).sum() == 1:
            absent &= ~rows
    return absent


def _fingerprints(texts: pa.Array) -> Array:
    """Equal for texts that are equal in any case, and seldom otherwise: from their first and last 8 bytes."""
    offsets, data = buffers(texts)
    words = np.ndarray(len(data) - 7, np.uint64, data, strides=(1,))
    lengths, lower = np.diff(offsets), np.uint64(0x2020202020202020)
    prints = words[offsets[:-1]]
    prints |= lower
    prints <<= (64 - 8 * np.minimum(lengths, 8)).astype(np.uint8)  # drops the next text's bytes
    if (long := lengths > 8).any():
        prints += (words[np.maximum(offsets[1:] - 8, 0)] | lower) * long * np.uint64(0x9E3779B97F4A7C15)
    return prints


class Register:
    """The numbers given out at release. A number's key is the place where it first stands."""

    def __init__(self, columns: Sequence[Column]) -> None:
        present = ~np.concatenate([no_number(column) for column in columns])
        self.numbers = pa.concat_arrays([column.values.take(column.codes) for column in columns])
        keys = np.where(present, np.arange(len(present)), ABSENT)
        # Sorting fingerprints finds the few repeats far sooner than hashing every text would.
        prints = _fingerprints(self.numbers)
        ordered = prints[present]
        ordered.sort()
        repeats = ordered[1:][ordered[1:] == ordered[:-1]]
        self.has_repeats = bool(len(repeats))
        if self.has_repeats:
            rows = np.flatnonzero(pd.Series(prints).isin(repeats).to_numpy() & present)
            same = pc.utf8_upper(self.numbers.take(rows)).dictionary_encode().indices.to_numpy()
            keys[rows] = rows[first_of(same)]
        self.keys = np.split(keys, len(columns))

    def look_up(self, column: Column) -> Array:
        """Each row's key. 5 finds 00005, unless the register has both."""
        own = np.flatnonzero(np.concatenate(self.keys) == np.arange(len(self.numbers)))
        known, values = pc.utf8_upper(self.numbers.take(own)), pc.utf8_upper(column.values)
        keys = np.append(own, UNKNOWN)[pc.index_in(values, known).fill_null(-1).to_numpy()]
        if len(own) and (keys[column.codes[~column.missing]] == UNKNOWN).any():
            short = _unpadded(known).dictionary_encode()
            places = short.indices.to_numpy()
            owner = np.full(len(short.dictionary) + 1, UNKNOWN)
            owner[places] = np.where(np.bincount(places)[places] == 1, own, UNKNOWN)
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
    if not register.has_repeats:
        return np.arange(len(register.keys[0]))
    low, high = np.min(register.keys, axis=0), np.max(register.keys, axis=0)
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
