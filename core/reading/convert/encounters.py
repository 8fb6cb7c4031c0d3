"""The encounters: a row for each time an animal was in hand. Every layout of single animals gives these."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...common import Array
from ..values.columns import Column
from ..values.faults import Faults
from ..values.tag_numbers import Numbers
from .table import MappedTable


class Seen(IntEnum):
    """The tags on an animal. Those up to SKIP are what a status code can mean."""

    BOTH = 0
    ONE = 1
    ONLY_A = 2
    ONLY_B = 3
    SINGLE = 4
    NONE = 5
    UNRECORDED = 6
    NEVER = 7
    SKIP = 8
    # These depend on the tags given, so `outcomes.py` settles them.
    NONE_LOST = 9
    ONE_LOST = 10
    AT_LEAST_ONE = 11


ONE_TAG = (Seen.ONE, Seen.ONLY_A, Seen.ONLY_B)


def is_among(tags: Array, *wanted: Seen) -> Array:
    """As `np.isin`, and several times faster."""
    return np.isin(np.arange(len(Seen)), wanted).take(tags)


def count_of(tags: Array) -> Array:
    return np.select([tags == Seen.BOTH, tags == Seen.NONE], [2, 0], 1)


def without_sides(tags: Array) -> Array:
    return np.where(is_among(tags, *ONE_TAG), np.int8(Seen.ONE), tags)


@dataclass(frozen=True, eq=False)
class Encounters:
    """Times that animals were in hand. Each array, column and list item has a value for every encounter."""

    table: MappedTable
    rows: Array  # the place in `table` that it comes from
    tags: Array  # Seen
    faults: Faults
    frequency: Array | None = None  # how many animals it stands for, if not one
    id: Numbers | None = None
    numbers: list[Numbers] = field(default_factory=list)
    date: Column | None = None  # as written
    day: Array | None = None  # as an ordinal; NaN where it cannot be read
    time: dict[str, Array] = field(default_factory=dict)  # since release, where the file gives that itself

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def weights(self) -> Array:
        return np.ones(len(self)) if self.frequency is None else self.frequency

    def where(self, place: int, *, named: bool = False) -> str:
        return self.table.sheet.where(self.rows[place], named=named)

    def take(self, places: Array | slice) -> "Encounters":
        return Encounters(
            self.table,
            self.rows[places],
            self.tags[places],
            self.faults.take(places),
            None if self.frequency is None else self.frequency[places],
            self.id and self.id.take(places),
            [numbers.take(places) for numbers in self.numbers],
            self.date and self.date.take(places),
            None if self.day is None else self.day[places],
            {name: values[places] for name, values in self.time.items()},
        )

    @staticmethod
    def joined(parts: Sequence["Encounters"]) -> "Encounters":
        """Parts from one table, with the same fields."""
        first = parts[0]
        if len(parts) == 1:
            return first

        def whole(name: str) -> Array:
            return np.concatenate([getattr(part, name) for part in parts])

        return replace(
            first,
            rows=whole("rows"),
            tags=whole("tags"),
            faults=Faults.joined([part.faults for part in parts]),
            frequency=None if first.frequency is None else whole("frequency"),
            id=first.id and Numbers.joined([part.id for part in parts if part.id]),
            numbers=list(map(Numbers.joined, zip(*(part.numbers for part in parts), strict=True))),
            date=first.date and Column.joined([part.date for part in parts if part.date]),
            day=None if first.day is None else whole("day"),
            time={name: np.concatenate([part.time[name] for part in parts]) for name in first.time},
        )


class Window(NamedTuple):
    """For each recapture, the days between which a tag was lost. NaN where it stayed, or no day is given."""

    after: Array
    by: Array


@dataclass(frozen=True, eq=False)
class Study:
    """A file's encounters. What a layout leaves as None, `link_animals` finds from ids and tag numbers."""

    releases: Encounters
    recaptures: Encounters
    release_of: Array | None = None  # for each recapture, its place among the releases
    animal: Array | None = None  # for each release, the first release of the same animal
    by_numbers: bool = False  # the numbers seen, and nothing else, say what remained
    replaces_tags: bool = False  # a new tag may bear any number
    permanent: bool = False  # the second mark cannot be lost
    losses: list[Window] = field(default_factory=list)  # one for each tag, where the day of loss is recorded
    has_sides: bool = True  # the first of two numbers at release is always the same kind of tag
    # With a row for each tag: for each table, the row that speaks for each of its rows.
    first_rows: list[Array] = field(default_factory=list)
    unmarked: int = 0  # animals first seen at the one survey after tagging
