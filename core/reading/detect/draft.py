"""A mapping while it is being filled in."""

from dataclasses import replace
from typing import Any

from ...common import Refusal
from ...table.returns import Returns
from ..answers import Answers, decisions_of
from ..convert.context import Context
from ..convert.conversion import Conversion
from ..convert.layouts.layout import Layout
from ..decisions import RELEASE_YEAR
from ..mapping import LeftOut, Mapping, TableMapping
from ..note import Note
from ..roles import Role
from ..values.columns import Column
from ..values.vocabulary import slug
from .columns.column_order import in_mapping_order
from .evidence.draft_table import DraftTable, columns_called


class Draft:
    """It starts from the columns' roles, the user's answers and any saved mapping. Guesses add the rest."""

    def __init__(self, tables: list[DraftTable], unread: list[str], layout: Layout, answers: Answers) -> None:
        self.tables, self.layout, self.answers = tables, layout, answers
        self.notes: list[Note] = []
        self.dates_are_sure = True
        self.has_repeats = False  # a block of rows comes twice
        mapping = replace(answers.saved or Mapping(), **decisions_of(answers))
        self.mapping = replace(
            mapping,
            layout=layout.name,
            tables=tuple(map(self._table_mapping, tables)),
            unread=tuple(unread),
            known=self._exact(mapping.known_column) if mapping.known_column else mapping.known,
            release_year=self._release_year(),
            occasions=tuple((self._exact(name), when) for name, when in mapping.occasions),
            fill_down=tuple(map(self._exact, mapping.fill_down)),
            ticks=tuple(map(self._exact, mapping.ticks)),
        )
        self._conversion: Conversion | None = None

    @property
    def is_saved(self) -> bool:
        """A saved mapping's decisions stand, and what it does not cover is asked and not guessed."""
        return self.answers.saved is not None

    @property
    def conversion(self) -> Conversion:
        """With the mapping as it stands."""
        if self._conversion is None:
            self._conversion = Conversion([table.sheet for table in self.tables], self.mapping)
        return self._conversion

    @property
    def context(self) -> Context:
        return self.conversion.context

    def columns(self, *roles: Role) -> list[tuple[DraftTable, Column]]:
        return [(table, column) for table in self.tables for column in table.all(*roles)]

    def decide(self, **decisions: Any) -> None:
        """Set fields of the mapping."""
        if (mapping := replace(self.mapping, **decisions)) != self.mapping:
            self.mapping, self._conversion = mapping, None

    def decide_sums(self, **decisions: Any) -> None:
        """For decisions that change no animal's fate, so that the animals need not be followed again."""
        if (mapping := replace(self.mapping, **decisions)) != self.mapping:
            self.mapping, self._conversion = mapping, self.conversion.recounted(mapping)

    def with_roles(self) -> tuple[TableMapping, ...]:
        """The mapping's tables, after a change to the roles."""
        pairs = zip(self.tables, self.mapping.tables, strict=True)
        return tuple(replace(self._table_mapping(table), left_out=old.left_out) for table, old in pairs)

    def leaving_out(self, rows: LeftOut) -> tuple[TableMapping, ...]:
        """The mapping's tables, without these rows of the last."""
        *others, last = self.mapping.tables
        return (*others, replace(last, left_out=(*last.left_out, rows)))

    def returns_with(self, **decisions: Any) -> Returns | None:
        """The returns table with these decisions changed; None if there would be none."""
        try:
            if not decisions:
                return self.conversion.returns
            return Conversion(self.conversion.sheets, replace(self.mapping, **decisions)).returns
        except Refusal:
            return None

    def _table_mapping(self, table: DraftTable) -> TableMapping:
        columns = tuple((column.name, table.roles[column]) for column in in_mapping_order(table, self.layout))
        return TableMapping(tuple(source.name for source in table.sheet.sources), columns)

    def _exact(self, name: str) -> str:
        """A column's own name, from one that may differ in capitals or spaces."""
        matches = [column for table in self.tables for column in columns_called(table.sheet, name)]
        return matches[0].name if matches else name

    def _release_year(self) -> str | None:
        """The name of that label, if it is wanted and no column has it."""
        answers, wanted = self.answers, slug(RELEASE_YEAR)
        names = [*answers.label, *filter(None, [answers.saved.release_year if answers.saved else None])]
        is_dropped = any(slug(name) == wanted for name, _ in answers.column)
        if is_dropped or columns_called(self.tables[0].sheet, RELEASE_YEAR):
            return None
        return next((name for name in names if slug(name) == wanted), None)
