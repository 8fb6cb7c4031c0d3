"""Ids and tag numbers as integer keys, so that a million of them can be compared at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from ...common import Array
from .columns import Column
from .placeholders import ABSENT, placeholders

UNKNOWN = -3  # a number that was never given out
_MOST_SHARED = 5  # with more values than this on many fish, the numbers are being used again


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of ids or tag numbers. Each row has a key from 0 up, or ABSENT, UNREAD or UNKNOWN."""

    column: Column
    keys: Array

    def take(self, rows: Array | slice) -> "Numbers":
        return Numbers(self.column.take(rows), self.keys[rows])

    @classmethod
    def joined(cls, parts: Sequence["Numbers"]) -> "Numbers":
        return cls(Column.joined([p.column for p in parts]), np.concatenate([p.keys for p in parts]))


class Register:
    """The numbers in some columns. A number has one key, in any of them and in any case.

    `fish` has a key for each row's fish, where an id gives one. `told` is what the user says values mean.
    """

    def __init__(
        self, columns: Sequence[Column], fish: Array | None = None, told: Mapping[str, int] | None = None
    ) -> None:
        self._values = pa.concat_arrays([column.values for column in columns])
        self._keys = np.arange(len(self._values), dtype=np.int32)
        self._starts = np.cumsum([0, *(len(column.values) for column in columns)])
        self._columns, self._told = columns, dict(told or {})
        self.placeholders: dict[str, int] = {}
        self._keys[np.concatenate([(column.uses == 0) | (column.lengths == 0) for column in columns])] = (
            ABSENT
        )
        self._mark(placeholders(columns) | self._told)
        self._merge_equal()
        self.numbers = self._by_row()
        if shared := self._shared(fish):
            self._mark(dict.fromkeys(shared, ABSENT))
            self.numbers = self._by_row()

    def look_up(self, columns: Sequence[Column], fish: Array | None = None) -> list[Numbers]:
        """Other columns, with this register's keys. 5 finds 00005, unless the register has both."""
        later = Register(columns, fish, self._told)
        places = np.flatnonzero(self._keys == np.arange(len(self._keys))).astype(np.int32)
        known, values = pc.utf8_upper(self._values.take(places)), pc.utf8_upper(later._values)
        keys = np.append(places, UNKNOWN)[pc.index_in(values, known).fill_null(-1).to_numpy()]
        if len(places) and ((keys == UNKNOWN) & (later._keys >= 0)).any():
            short = _loosely(known).dictionary_encode()
            codes = short.indices.to_numpy()
            owner = np.full(len(short.dictionary) + 1, UNKNOWN)
            owner[codes] = np.where(np.bincount(codes)[codes] == 1, places, UNKNOWN)
            loose = owner[pc.index_in(_loosely(values), short.dictionary).fill_null(-1).to_numpy()]
            keys = np.where((keys == UNKNOWN) & (later._keys >= 0), loose, keys)
        later._mark(dict.fromkeys(["NA", "ND", "0"], ABSENT) | self.placeholders)
        later._keys = np.where((keys == UNKNOWN) & (later._keys < 0), later._keys, keys)
        self.placeholders |= later.placeholders
        return later._by_row()

    def _mark(self, meanings: Mapping[str, int]) -> None:
        for key in set(meanings.values()):
            texts = pa.array([text for text, meaning in meanings.items() if meaning == key])
            rows = np.flatnonzero(pc.is_in(self._values, texts).to_numpy(zero_copy_only=False))
            rows = rows[self._keys[rows] >= 0]
            self.placeholders |= dict.fromkeys(self._values.take(rows).to_pylist(), key)
            self._keys[rows] = key

    def _merge_equal(self) -> None:
        present = self._keys >= 0
        places = self._keys[present]
        if not len(places):
            return
        texts = self._values if len(places) == len(present) else self._values.filter(present)
        same = _dense_integers(texts)
        if same is None:
            same = pc.utf8_upper(texts).dictionary_encode().indices.to_numpy()
        key_of = np.empty(same.max() + 1, dtype=np.int32)
        key_of[same] = places  # of equal values, any one's place will do
        self._keys[present] = key_of.take(same)

    def _by_row(self) -> list[Numbers]:
        return [
            Numbers(column, self._keys[start:].take(column.codes))
            for column, start in zip(self._columns, self._starts, strict=False)
        ]

    def _shared(self, fish: Array | None) -> list[str]:
        """A value that many fish share is no tag number. With no ids, a fish is known by its other tag."""
        keys = [numbers.keys for numbers in self.numbers]
        if fish is None and len(keys) < 2:
            return []
        uses = np.bincount(np.concatenate(keys) - UNKNOWN, minlength=len(self._keys) - UNKNOWN)[-UNKNOWN:]
        frequent = np.flatnonzero(uses >= max(3, uses.max(initial=0) // 20))
        commonest = frequent[np.argsort(-uses[frequent], kind="stable")[: 2 * _MOST_SHARED]]
        if not len(commonest):
            return []
        is_common = np.zeros(len(uses) - UNKNOWN, dtype=bool)  # negative keys fall in the spare places
        is_common[commonest] = True
        places = np.flatnonzero(np.any([is_common.take(own) for own in keys], axis=0))
        shared = []
        for key in commonest:
            rows = places[np.any([own[places] == key for own in keys], axis=0)]
            owners = np.concatenate([own[rows] for own in (keys if fish is None else [fish])])
            # A tag can be on a fish whose other tag is replaced twice.
            if len(np.unique(owners[owners >= 0])) >= (5 if fish is None else 3):
                shared += self._values.take(np.flatnonzero(self._keys == key)).to_pylist()
        return shared if len({text.upper() for text in shared}) <= _MOST_SHARED else []


def has_tag(column: Column, *, each_once: bool = False) -> Array:
    """With `each_once`, a value that stands in several rows is no tag."""
    fish = np.arange(len(column)) if each_once else None
    return Register([column], fish).numbers[0].keys != ABSENT


def tags_on(numbers: Sequence[Numbers]) -> Array:
    return sum((own.keys != ABSENT).astype(np.int8) for own in numbers)  # type: ignore[return-value]


def has_repeats(keys: Array) -> bool:
    if not len(keys) or (keys[1:] > keys[:-1]).all():
        return False
    return bool(np.bincount(keys[keys >= 0], minlength=1).max() > 1)


def first_of(keys: Array) -> Array:
    """For each row, the first row with its key; itself if it has none."""
    rows = np.arange(len(keys))
    present = np.flatnonzero(keys >= 0)
    codes = pd.factorize(keys[present])[0]
    heads = np.full(codes.max(initial=-1) + 1, len(keys))
    np.minimum.at(heads, codes, present)
    rows[present] = heads[codes]
    return rows


def earliest(groups: Array, *keys: Array) -> Array:
    """The place of each group's least row, by each key in turn and then by place. Below 0 is no group."""
    places = np.flatnonzero(groups >= 0)
    if not has_repeats(groups):
        return places
    for key in (*keys, None):
        own, values = groups[places], (places if key is None else key[places]).astype(float, copy=False)
        least = np.full(own.max() + 1, np.inf)
        np.minimum.at(least, own, values)
        places = places[values == least[own]]
        if len(places) == np.isfinite(least).sum():
            break
    return places


def _loosely(values: pa.Array) -> pa.Array:
    """Without what comes and goes: padding zeros, spaces, hyphens and a comma for thousands."""
    values = pc.replace_substring_regex(pc.utf8_normalize(values, "NFKC"), r"[ -]", "")
    values = pc.replace_substring_regex(values, r"^(\d{1,3}),(\d{3})$", r"\1\2")
    values = pc.replace_substring_regex(values, r"^(\d+)[.,](\d*?)0*$", r"\1.\2")
    return pc.replace_substring_regex(values, r"^0*(\d+(?:\.\d+)?)\.?$", r"\1")


def _dense_integers(texts: pa.Array) -> Array | None:
    """Small codes for texts that are all plain numbers. Hashing the texts takes several times as long."""
    lengths = pc.min_max(pc.binary_length(texts))
    if lengths["min"] != lengths["max"] and pc.any(pc.starts_with(texts, "0")).as_py():
        return None  # 005 is not 5
    try:
        pc.cast(texts[:100], pa.uint64())  # text fails at once here, and slowly on the whole
        numbers = pc.cast(texts, pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    low = int(numbers.min())
    return numbers - low if int(numbers.max()) - low < 10 * len(numbers) else pd.factorize(numbers)[0]
