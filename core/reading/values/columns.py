"""A column of text cells, held as its distinct values so that each is interpreted once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ...common import Array, quote
from .vocabulary import ideas

DASHES = {"-", "–", "—", "−", "--", "."}
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "nd", "n/d", "s/d", *DASHES}
_SAMPLE = 150
_PROBE = 20_000
_SPACES = " \t\n\u00a0\u202f\u200b\ufeff"


@dataclass(frozen=True, eq=False)
class Column:
    """In a long column of serial numbers, `values` are just the cells, and may repeat."""

    name: str
    codes: Array  # each row's place in `values`
    values: pa.Array

    @classmethod
    def of(cls, name: str, cells: pa.Array | pa.ChunkedArray) -> "Column":
        cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
        if len(cells) > _PROBE:
            probe = cells.take(np.linspace(0, len(cells) - 1, _PROBE).astype(int))
            if len(probe.unique()) > 0.95 * max(pc.sum(pc.not_equal(probe, "")).as_py(), _PROBE / 10):
                return cls(name, np.arange(len(cells), dtype=np.int32), pc.utf8_trim(cells, _SPACES))
        raw = cells.dictionary_encode()
        tidy = pc.utf8_trim(raw.dictionary, _SPACES).dictionary_encode()
        codes = raw.indices.to_numpy()
        same = len(tidy.dictionary) == len(raw.dictionary)
        return cls(name, codes if same else tidy.indices.to_numpy()[codes], tidy.dictionary)

    @cached_property
    def said(self) -> frozenset[str]:
        return ideas(self.name)

    @cached_property
    def uses(self) -> Array:
        return np.bincount(self.codes, minlength=len(self.values))

    @cached_property
    def blank(self) -> Array:
        return self._rows(pc.binary_length(self.values).to_numpy() == 0)

    @cached_property
    def missing(self) -> Array:
        return self.among(MISSING)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from all along the column."""
        filled = self.codes[~self.missing] if self.missing.any() else self.codes
        # An odd step, so that rows which alternate are all seen.
        return self.values.take(filled[:: len(filled) // _SAMPLE | 1]).to_pylist()

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(np.bincount(self.codes[~self.missing])))

    def share(self, test: Callable[[str], object]) -> float:
        verdicts = {value: bool(test(value)) for value in set(self.sample)}
        return sum(verdicts[value] for value in self.sample) / max(len(self.sample), 1)

    @cached_property
    def _words(self) -> tuple[Array, pa.Array]:
        """The places of the values that could be words and not numbers, and those in lower case."""
        offsets, data = buffers(self.values)
        places = np.flatnonzero((np.diff(offsets) < 2) | (data[offsets[1:] - 1] - np.uint8(48) > 9))
        return places, pc.utf8_lower(self.values.take(places))

    def among(self, words: set[str]) -> Array:
        places, lowered = self._words
        found = np.zeros(len(self.values), dtype=bool)
        found[places] = pc.is_in(lowered, pa.array(sorted(words))).to_numpy(zero_copy_only=False)
        return self._rows(found)

    def matching(self, pattern: str, initials: bytes) -> Array:
        """The rows that match a pattern which can only start with one of `initials`."""
        offsets, data = buffers(self.values)
        possible = np.zeros(256, dtype=bool)
        possible[list(initials)] = True
        found = possible.take(data.take(offsets[:-1]))
        found[found] = pc.match_substring_regex(self.values.filter(found), pattern).to_numpy(
            zero_copy_only=False
        )
        return self._rows(found)

    def _rows(self, found: Array) -> Array:
        return found.take(self.codes) if found.any() else np.zeros(len(self.codes), dtype=bool)

    def rows_where(self, test: pa.Array) -> Array:
        return self._rows(test.to_numpy(zero_copy_only=False))

    def map(self, function: Callable[[str], Any], dtype: Any = float) -> Array:
        used = np.flatnonzero(self.uses)
        results = np.array([function(value) for value in self.values.take(used).to_pylist()], dtype=dtype)
        return results.take((np.cumsum(self.uses > 0) - 1).take(self.codes), axis=0)

    def take(self, rows: Array | slice) -> "Column":
        return replace(self, codes=self.codes[rows])

    def rewritten(self, values: pa.Array) -> "Column":
        """With other text for each distinct value."""
        merged = Column.of(self.name, values)
        return replace(merged, codes=merged.codes[self.codes])

    def cell(self, row: int) -> str:
        return self.values[int(self.codes[row])].as_py()


def buffers(texts: pa.Array) -> tuple[Array, Array]:
    """Where each text starts, with the last one's end, and all their bytes followed by eight zeros."""
    _, offsets, data = texts.buffers()
    starts = np.frombuffer(offsets or bytes(4), np.int32, len(texts) + 1, texts.offset * 4)
    return starts, np.append(np.frombuffer(data or b"", np.uint8), np.zeros(8, np.uint8))


class Faults:
    """For each row, the first reason found to set it aside."""

    def __init__(self, size: int) -> None:
        self.found = np.zeros(size, dtype=bool)

    @cached_property
    def reasons(self) -> Array:
        return np.full(len(self.found), "", dtype=object)

    @property
    def listed(self) -> list[str]:
        return list(self.reasons[self.found]) if self.found.any() else []

    def add(self, rows: Array, reason: str | Array, column: Column | None = None) -> None:
        """With a column, the reason follows the cell's text and the column's name."""
        new = rows & ~self.found
        if not new.any():
            return
        self.found |= new
        if column is None:
            self.reasons[new] = reason if isinstance(reason, str) else reason[new]
        else:
            name = quote(column.name)
            self.reasons[new] = column.take(new).map(
                lambda cell: f"{quote(cell) if cell else 'The blank cell'} in {name} {reason}", object
            )
