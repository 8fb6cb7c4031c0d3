"""A column of text cells, held as its distinct values so that each is interpreted once."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ...caching import cached_property
from ...common import Array
from .vocabulary import ideas

DASHES = {"-", "–", "—", "−", "--", "."}
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "nd", "n/d", "s/d", *DASHES}
_SAMPLE = 150  # cells on which a column's kind is judged
_PROBE = 20_000  # cells that show whether a long column is one of serial numbers
_ALL_DISTINCT = 0.95  # above this share of distinct cells, coding them would save nothing
_FEW_ROWS = 8  # rows that number this many times fewer than the values get a list of their own
_SPACES = " \t\n\u00a0\u202f\u200b\ufeff"


@dataclass(frozen=True, eq=False)
class Column:
    """A column of text. Row i holds values[codes[i]].

    In a long column of serial numbers, `values` are just the cells, and may repeat.
    """

    name: str
    codes: Array  # each row's place in `values`
    values: pa.Array
    copied: Array | None = None  # the rows that a merged cell above them filled
    unnamed: bool = False  # the file has no header over it
    occasion: int | None = None  # its place among numbered recaptures, such as “R1 tags” and “R2 tags”

    @classmethod
    def of(cls, name: str, cells: pa.Array | pa.ChunkedArray) -> "Column":
        cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
        if len(cells) > _PROBE:
            probe = cells.take(np.linspace(0, len(cells) - 1, _PROBE).astype(int))
            filled = pc.sum(pc.not_equal(probe, "")).as_py()
            if len(probe.unique()) > _ALL_DISTINCT * max(filled, _PROBE / 10):
                return cls(name, np.arange(len(cells), dtype=np.int32), pc.utf8_trim(cells, _SPACES))
        raw = cells.dictionary_encode()
        tidy = pc.utf8_trim(raw.dictionary, _SPACES).dictionary_encode()
        codes = raw.indices.to_numpy()
        same = len(tidy.dictionary) == len(raw.dictionary)
        return cls(name, codes if same else tidy.indices.to_numpy()[codes], tidy.dictionary)

    @classmethod
    def joined(cls, parts: Sequence["Column"]) -> "Column":
        """One below the other, under the first one's name."""
        if len(parts) == 1:
            return parts[0]
        column = cls.of(parts[0].name, pa.concat_arrays([part.cells for part in parts]))
        copied = [np.zeros(len(part), bool) if part.copied is None else part.copied for part in parts]
        return replace(column, copied=np.concatenate(copied), occasion=parts[0].occasion)

    def __len__(self) -> int:
        return len(self.codes)

    def __bool__(self) -> bool:
        return True  # with no rows too

    @property
    def cells(self) -> pa.Array:
        return self.values.take(self.codes)

    @cached_property
    def ideas(self) -> frozenset[str]:
        """What the header says, as ideas of `vocabulary.py`."""
        if self.unnamed:
            return frozenset({"unknown"})
        if self.occasion is None:
            return ideas(self.name)
        return ideas(re.sub(r"(?i)(?:(?<![a-z])r)?\d+", " ", self.name)) | {"recapture", "occasion"}

    @cached_property
    def memo(self) -> dict[object, Any]:
        """For what takes long to work out from the cells, and is wanted again after each answer."""
        return {}

    def used_values(self, most: int | None = None) -> list[str]:
        return self.values.take(np.flatnonzero(self.uses)[:most]).to_pylist()

    @cached_property
    def uses(self) -> Array:
        """How many rows hold each value."""
        return np.bincount(self.codes, minlength=len(self.values))

    @cached_property
    def blank(self) -> Array:
        return self.rows_of(self.lengths == 0)

    @cached_property
    def lengths(self) -> Array:
        """Of the values, in bytes."""
        return pc.binary_length(self.values).to_numpy()

    @cached_property
    def buffers(self) -> tuple[Array, Array]:
        """Where each value starts, with the last one's end, and all their bytes followed by eight zeros."""
        _, offsets, data = self.values.buffers()
        starts = np.frombuffer(offsets or bytes(4), np.int32, len(self.values) + 1, self.values.offset * 4)
        return starts, np.append(np.frombuffer(data or b"", np.uint8), np.zeros(8, np.uint8))

    @cached_property
    def initials(self) -> Array:
        offsets, data = self.buffers
        return data.take(offsets[:-1])

    @cached_property
    def finals(self) -> Array:
        offsets, data = self.buffers
        return data.take(offsets[1:] - 1)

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
        """The share of the sampled cells that pass the test."""
        passed = sum(count for value, count in Counter(self.sample).items() if test(value))
        return passed / max(len(self.sample), 1)

    def examples(self, most: int = 3) -> list[str]:
        return list(dict.fromkeys(self.sample))[:most]

    @cached_property
    def wordlike(self) -> tuple[Array, pa.Array]:
        """The places of the values that could be words and not numbers, and those in lower case."""
        ends_in_digit = (self.finals >= ord("0")) & (self.finals <= ord("9"))
        wordy = (self.lengths == 1) | ~ends_in_digit
        places = np.flatnonzero(wordy & (self.lengths > 0))
        return places, pc.utf8_lower(self.values.take(places))

    def among(self, words: set[str]) -> Array:
        """The rows that hold one of these lower-case words."""
        return self.rows_of(self.values_among(words))

    def holds(self, texts: Collection[str]) -> Array:
        """The rows that hold exactly one of these texts."""
        if not texts:
            return np.zeros(len(self), dtype=bool)
        return self.rows_where(pc.is_in(self.values, pa.array(list(texts), pa.string())))

    def values_among(self, words: set[str]) -> Array:
        places, lowered = self.wordlike
        is_among = (self.lengths == 0) & ("" in words)
        is_among[places] = pc.is_in(lowered, pa.array(sorted(words))).to_numpy(zero_copy_only=False)
        return is_among

    def matching(self, pattern: str, initials: bytes) -> Array:
        """The rows that match a pattern which can only start with one of `initials`."""
        possible = np.zeros(256, dtype=bool)
        possible[list(initials)] = True
        is_match = possible.take(self.initials)
        is_match[is_match] = np.asarray(pc.match_substring_regex(self.values.filter(is_match), pattern))
        return self.rows_of(is_match)

    def rows_of(self, passes: Array) -> Array:
        """From a verdict on each value to one on each row."""
        return passes.take(self.codes) if passes.any() else np.zeros(len(self.codes), dtype=bool)

    def rows_where(self, test: pa.Array) -> Array:
        return self.rows_of(test.to_numpy(zero_copy_only=False))

    def map(self, function: Callable[[str], Any], dtype: Any = float) -> Array:
        """The function's result for each row. It is called once for each distinct value."""
        used = np.flatnonzero(self.uses)
        results = np.array([function(value) for value in self.values.take(used).to_pylist()], dtype=dtype)
        return results.take((np.cumsum(self.uses > 0) - 1).take(self.codes), axis=0)

    def take(self, rows: Array | slice) -> "Column":
        copied = None if self.copied is None else self.copied[rows]
        codes, values = self.codes[rows], self.values
        if _FEW_ROWS * len(codes) < len(values):
            used, codes = np.unique(codes, return_inverse=True)
            values = values.take(used)
        return replace(self, codes=codes, values=values, copied=copied)

    def filled_down(self, gaps: Array) -> "Column":
        """With the cell from above in each of the `gaps`."""
        return replace(self, codes=self.codes[np.maximum.accumulate(np.arange(len(self)) * ~gaps)])

    def unmerged(self) -> "Column":
        """With a merged cell in its first row alone, as a count must be."""
        if self.copied is None or not self.copied.any():
            return self
        return Column.of(self.name, pc.if_else(pa.array(self.copied), "", self.cells))

    def rewritten(self, values: pa.Array) -> "Column":
        """With other text for each distinct value."""
        merged = Column.of(self.name, values)
        return replace(self, codes=merged.codes[self.codes], values=merged.values)

    def cell(self, row: int) -> str:
        return self.values[int(self.codes[row])].as_py()
