"""Ids and tag numbers as integer keys, so that a million of them can be compared at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from ...caching import cached_property
from ...common import Array
from .columns import MISSING, Column
from .spellings import loosely

ABSENT = -1  # no tag
UNREAD = -2  # a tag whose number is not known
UNKNOWN = -3  # a number that was never given out
_KEYS = {"no_tag": ABSENT, "unread": UNREAD}


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of ids or tag numbers. Each row has a key from 0 up, or ABSENT, UNREAD or UNKNOWN."""

    column: Column
    keys: Array

    def take(self, rows: Array | slice) -> "Numbers":
        return Numbers(self.column.take(rows), self.keys[rows])

    def without(self, rows: Array) -> "Numbers":
        """With no tag in these rows."""
        return Numbers(self.column, np.where(rows, ABSENT, self.keys))

    def unless(self, rows: Array, other: "Numbers") -> "Numbers":
        """These numbers, but the other's in these rows."""
        return Numbers.joined([self, other]).take(np.arange(len(rows)) + rows * len(rows))

    @classmethod
    def joined(cls, parts: Sequence["Numbers"]) -> "Numbers":
        return cls(Column.joined([p.column for p in parts]), np.concatenate([p.keys for p in parts]))


class Register:
    """The numbers in some columns. A number has one key, in any of them and in any case.

    `placeholders` says of some values that they mean "no_tag" or "unread". A blank, NA and the like mean no
    tag, unless it says "number" of them. `numbers` has each column's keys.
    """

    def __init__(self, columns: Sequence[Column], placeholders: Mapping[str, str]) -> None:
        self.placeholders = dict(placeholders)
        self.values = pa.concat_arrays([column.values for column in columns])
        self.keys = np.arange(len(self.values), dtype=np.int32)  # of each value
        self._columns = list(columns)
        self._starts = np.cumsum([0, *(len(column.values) for column in columns)])
        unused = np.concatenate([column.uses == 0 for column in columns])
        missing = np.concatenate([column.values_among(MISSING) for column in columns])
        self.keys[unused | (missing & ~self._meaning("number"))] = ABSENT
        for meaning, key in _KEYS.items():
            self.keys[self._meaning(meaning) & ~unused] = key
        self._are_integers = self._merge_equal()
        self.numbers = self._by_row(self.keys)

    @classmethod
    def of(cls, columns: Sequence[Column], placeholders: Mapping[str, str]) -> "Register":
        """The same, but remembered: several stages want it, and a long column takes a while."""
        memo, key = columns[0].memo, ("register", *columns[1:])
        if key not in memo or memo[key].placeholders != placeholders:
            memo[key] = cls(columns, placeholders)
        return memo[key]

    def look_up(self, later: "Register") -> list[Numbers]:
        """Another register's columns, with this one's keys. 5 finds 00005, unless this one has both."""
        return later._by_row(self._match(later)[0])

    def respelled_in(self, later: "Register") -> int:
        """How many of another register's numbers match only with a space, a dash or an O changed."""
        return self._match(later)[1]

    def _match(self, later: "Register") -> tuple[Array, int]:
        memo, key = later._columns[0].memo, ("match", len(later._columns))
        if memo.get(key, (None, None))[:2] != (self, later):
            memo[key] = self, later, self._matched(later)
        return memo[key][2]

    def _matched(self, later: "Register") -> tuple[Array, int]:
        places = np.flatnonzero(self.keys == np.arange(len(self.keys))).astype(np.int32)
        known, values = pc.utf8_upper(self.values.take(places)), pc.utf8_upper(later.values)
        keys = np.append(places, UNKNOWN)[pc.index_in(values, known).fill_null(-1).to_numpy()]
        unmatched, respelled = (keys == UNKNOWN) & (later.keys >= 0), 0
        if len(places) and unmatched.any():
            short = loosely(known).dictionary_encode()
            codes = short.indices.to_numpy()
            owner = np.full(len(short.dictionary) + 1, UNKNOWN)
            owner[codes] = np.where(np.bincount(codes)[codes] == 1, places, UNKNOWN)
            strays = values.filter(unmatched)
            keys[unmatched] = owner[pc.index_in(loosely(strays), short.dictionary).fill_null(-1).to_numpy()]
            is_padding = pc.match_substring_regex(strays, r"^[\d.,]+$").to_numpy(zero_copy_only=False)
            respelled = int(((keys[unmatched] >= 0) & ~is_padding).sum())
        return np.where(later.keys < 0, later.keys, keys), respelled

    @cached_property
    def spellings(self) -> list[Array]:
        """The sets of keys that could be one number, written in several ways."""
        places = np.flatnonzero(self.keys == np.arange(len(self.keys)))
        if self._are_integers or _are_spelled_alike(texts := self.values.take(places)):
            return []
        codes = loosely(texts).dictionary_encode().indices.to_numpy()
        shared = np.bincount(codes)[codes] > 1
        return [keys.to_numpy() for _, keys in pd.Series(places[shared]).groupby(codes[shared])]

    def _meaning(self, meaning: str) -> Array:
        """Which values are placeholders with this meaning."""
        texts = [text for text, means in self.placeholders.items() if means == meaning]
        if not texts:
            return np.zeros(len(self.values), dtype=bool)
        return pc.is_in(self.values, pa.array(texts, pa.string())).to_numpy(zero_copy_only=False)

    def _merge_equal(self) -> bool:
        """Gives equal values one key, and tells whether all are plain integers."""
        present = self.keys >= 0
        places = self.keys[present]
        if not len(places):
            return True
        texts = self.values if len(places) == len(present) else self.values.filter(present)
        integers = _dense_integers(texts)
        same = pc.utf8_upper(texts).dictionary_encode().indices.to_numpy() if integers is None else integers
        key_of = np.empty(same.max() + 1, dtype=np.int32)
        key_of[same] = places  # of equal values, any one's place will do
        self.keys[present] = key_of.take(same)
        return integers is not None

    def _by_row(self, keys: Array) -> list[Numbers]:
        starts = zip(self._columns, self._starts, strict=False)
        return [Numbers(column, keys[start:].take(column.codes)) for column, start in starts]


def tags_on(numbers: Sequence[Numbers]) -> Array:
    """How many of these columns show a tag, in each row."""
    return sum((column.keys != ABSENT).astype(np.int8) for column in numbers)  # type: ignore[return-value]


def _are_spelled_alike(texts: pa.Array) -> bool:
    """A quick test that spares most files the search for other spellings of a number."""
    data = texts.buffers()[2].to_pybytes().rstrip(b"\0")
    if not data.isascii() or any(sign in data for sign in (b".", b",")):
        return False
    if any(data.count(sign) % len(texts) for sign in (b" ", b"-", b"O", b"o")):
        return False
    return not pc.any(pc.starts_with(texts, "0")).as_py()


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
