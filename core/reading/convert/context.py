"""What the steps of one conversion share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common import Array
from ..decisions import DECIMALS
from ..mapping import Mapping
from ..roles import Role
from ..values.columns import Column
from ..values.tag_numbers import Numbers, Register
from .dates import read_dates
from .table import MappedTable


@dataclass(eq=False)
class Context:
    tables: list[MappedTable]  # one, or the releases and then the recaptures
    mapping: Mapping
    notes: list[str] = field(default_factory=list)  # for the user

    @property
    def decimal_mark(self) -> str:
        return DECIMALS[self.mapping.decimal or "point"]

    def days(self, table: MappedTable, column: Column) -> Array:
        """Each row's date as an ordinal; NaN where it has none."""
        days = read_dates(column, table.sheet.grid.day_shift, self.mapping)
        if column.name in self.mapping.fill_down:
            return days[np.maximum.accumulate(np.arange(len(days)) * ~np.isnan(days))]
        return days

    def tag_numbers(self, columns: Sequence[Column]) -> Register:
        return Register.of(columns, dict(self.mapping.placeholder))

    def once_each(self, numbers: list[Numbers]) -> list[Numbers]:
        """Two columns of tag numbers, without the second of a number that is only written twice."""
        if self.mapping.twins != "one" or len(numbers) != 2:
            return numbers
        first, second = numbers
        return [first, second.without((first.keys == second.keys) & (first.keys >= 0))]

    def ids(self, column: Column) -> Register:
        return Register.of([column], dict(self.mapping.id_placeholder))

    def ids_at_recapture(self) -> Numbers | None:
        """The second table's ids, with the keys that they have in the first; None unless both have ids."""
        released, recaptured = (table.first(Role.FISH_ID) for table in self.tables)
        return self.ids(released).look_up(self.ids(recaptured))[0] if released and recaptured else None

    def id_of(self, table: MappedTable) -> Numbers | None:
        column = table.first(Role.FISH_ID)
        return self.ids(column).numbers[0] if column else None
