"""Why rows are set aside."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...common import Array, quote
from .causes import UNEXPECTED, Cause
from .columns import Column


@dataclass(eq=False)
class Faults:
    """For each row, the first reason to set it aside. Most files have none, so texts are made on demand."""

    causes: Array
    _details: Array | None = None  # each row's reason, and the name of the column at fault

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(np.zeros(size, dtype=np.int8))

    @classmethod
    def joined(cls, parts: Sequence["Faults"]) -> Self:
        details = np.hstack([p.details for p in parts]) if any(p.is_faulty.any() for p in parts) else None
        return cls(np.concatenate([part.causes for part in parts]), details)

    @property
    def is_faulty(self) -> Array:
        return self.causes != Cause.NONE

    @property
    def unexpected(self) -> Array:
        return self.is_faulty & (self.causes <= max(UNEXPECTED))

    @property
    def details(self) -> Array:
        if self._details is None:
            self._details = np.full((2, len(self.causes)), "", dtype=object)
        return self._details

    @property
    def reasons(self) -> Array:
        return self.details[0]

    @property
    def blamed(self) -> Array:
        """The name of the column at fault in each row."""
        return self.details[1]

    def take(self, rows: Array | slice) -> "Faults":
        details = None if self._details is None else self.details[:, rows].copy()
        return Faults(self.causes[rows].copy(), details)

    def or_else(self, other: "Faults") -> "Faults":
        """With another's faults for the rows that have none."""
        if (rows := other.is_faulty & ~self.is_faulty).any():
            self.causes[rows], self.details[:, rows] = other.causes[rows], other.details[:, rows]
        return self

    def add(self, rows: Array, cause: Cause, reason: str | Array, column: Column | None = None) -> None:
        """Set aside those of the `rows` that have no fault yet.

        With a column, `reason` ends a sentence that starts with the cell's text and the column's name.
        """
        if not rows.any() or not (new := rows & ~self.is_faulty).any():
            return
        self.causes[new] = cause
        if column is None:
            self.reasons[new] = reason if isinstance(reason, str) else reason[new]
            return
        self.blamed[new] = column.name
        ending, cells = f"in {quote(column.name)} {reason}", column.take(new)
        self.reasons[new] = cells.map(lambda c: f"{quote(c) if c else 'The blank cell'} {ending}", object)
