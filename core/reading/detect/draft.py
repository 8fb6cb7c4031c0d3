"""A mapping while it is being filled in."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...common import Refusal
from ...options import Options
from ...table.returns import Returns
from ..answers import Answers, decisions_of
from ..cells.sheets import Sheet
from ..convert.context import Context
from ..convert.conversion import Conversion
from ..convert.layouts.layout import Layout
from ..decisions import RELEASE_YEAR, Pairs
from ..mapping import VERSION, LeftOut, Mapping, TableMapping
from ..note import Note
from ..questions import Question
from ..roles import Role
from ..values.columns import Column
from ..values.vocabulary import slug
from .columns.column_order import as_mapping
from .cutoffs import MAX_DRIFT
from .evidence.draft_table import DraftTable, columns_called


class Draft:
    """It starts from the columns' roles, the user's answers and any saved mapping. Guesses add the rest.

    `said` has the user's own answers, and `answers` has the saved mapping's decisions too.
    """

    reread: Callable[[Options], Returns | None]  # the returns table that more answers would give

    def __init__(
        self, tables: list[DraftTable], unread: Sequence[Sheet], layout: Layout, said: Answers
    ) -> None:
        self.tables, self.layout, self.said = tables, layout, said
        self.answers = answers = said.over_saved()
        self.notes: list[Note] = []
        self.doubts: list[Question] = []  # those that leave a reading to show meanwhile
        self.dates_are_sure = True
        self.has_repeats = False  # a block of rows comes twice
        mapping = replace(answers.saved or Mapping(), **decisions_of(answers))
        self.mapping = replace(
            mapping,
            layout=layout.name,
            version=VERSION,
            tables=tuple(as_mapping(table, layout) for table in tables),
            unread=tuple(sheet.name for sheet in unread if sheet.has_data),  # others may be filled later
            renamed=renamed(tables),
            shares=(),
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

    def extend(self, **values: Sequence[object]) -> None:
        """Add values to fields of the mapping that hold several."""
        self.decide(**{f: (*dict.fromkeys([*getattr(self.mapping, f), *values[f]]),) for f in values})

    def decide_sums(self, **decisions: Any) -> None:
        """For decisions that change no animal's fate, so that the animals need not be followed again."""
        if (mapping := replace(self.mapping, **decisions)) != self.mapping:
            self.mapping, self._conversion = mapping, self.conversion.recounted(mapping)

    def is_as_before(self, name: str, share: float) -> bool:
        """Whether one of the mapping's `shares` is near that of the file which it was saved for."""
        before = dict(self.answers.saved.shares) if self.answers.saved else {}
        return name in before and abs(share - before[name]) <= MAX_DRIFT

    def with_roles(self) -> tuple[TableMapping, ...]:
        """The mapping's tables, after a change to the roles."""
        pairs = zip(self.tables, self.mapping.tables, strict=True)
        return tuple(replace(as_mapping(table, self.layout), left_out=old.left_out) for table, old in pairs)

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


def renamed(tables: list[DraftTable]) -> Pairs:
    """What each sheet calls the columns in use, where it differs, by a guess or by the user's word."""
    pairs = []
    for table in tables:
        used = [name for column in table.used for name in table.pieces(column)]
        for part, headers in table.sheet.headers.items():
            owns = {f"{part}: {n}": own for n in used if slug(own := headers.get(n, "")) != slug(n)}
            pairs += [(key, own) for key, own in owns.items() if own or key in dict(table.answers.renamed)]
    return tuple(pairs)
