"""A column of text cells, held as its distinct values so that each is interpreted once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ..common import Array, quote
from .vocabulary import ideas

DASHES = {"-", "–", "—", "−", "--", "."}
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "nd", "n/d", "s/d", *DASHES}
_SAMPLE = 400


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    codes: Array  # each row's place in `values`
    values: pa.Array

    @classmethod
    def of(cls, name: str, cells: pa.Array | pa.ChunkedArray) -> "Column":
        trimmed = pc.utf8_trim(cells, " \t\n\u00a0\u202f\u200b\ufeff")
        encoded = (
            trimmed.combine_chunks() if isinstance(trimmed, pa.ChunkedArray) else trimmed
        ).dictionary_encode()
        return cls(name, encoded.indices.to_numpy(), encoded.dictionary)

    @cached_property
    def said(self) -> frozenset[str]:
        return ideas(self.name)

    @cached_property
    def uses(self) -> Array:
        return np.bincount(self.codes, minlength=len(self.values))

    @cached_property
    def blank(self) -> Array:
        return self.among({""})

    @cached_property
    def missing(self) -> Array:
        return self.among(MISSING)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from all along the column."""
        filled = self.codes[~self.missing]
        picked = filled[:: max(len(filled) // _SAMPLE, 1)]
        return self.values.take(picked).to_pylist()

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(np.bincount(self.codes[~self.missing])))

    def share(self, test: Callable[[str], object]) -> float:
        verdicts = {value: bool(test(value)) for value in set(self.sample)}
        return sum(verdicts[value] for value in self.sample) / max(len(self.sample), 1)

    def among(self, words: set[str]) -> Array:
        return self.rows_where(pc.is_in(pc.utf8_lower(self.values), pa.array(sorted(words))))

    def rows_where(self, test: pa.Array) -> Array:
        return test.to_numpy(zero_copy_only=False)[self.codes]

    def map(self, function: Callable[[str], Any], dtype: Any = float) -> Array:
        used = np.flatnonzero(self.uses)
        results = np.array([function(value) for value in self.values.take(used).to_pylist()], dtype=dtype)
        return results[(np.cumsum(self.uses > 0) - 1)[self.codes]]

    def take(self, rows: Array) -> "Column":
        return replace(self, codes=self.codes[rows])

    def rewritten(self, values: pa.Array) -> "Column":
        """With other text for each distinct value."""
        merged = Column.of(self.name, values)
        return replace(merged, codes=merged.codes[self.codes])

    def cell(self, row: int) -> str:
        return self.values[int(self.codes[row])].as_py()


class Faults:
    """For each row, the first reason found to set it aside."""

    def __init__(self, size: int) -> None:
        self.found = np.zeros(size, dtype=bool)
        self.reasons = np.full(size, "", dtype=object)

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
