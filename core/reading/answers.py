"""What the user has said about a file. It outranks a saved mapping, and that outranks every guess."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from ..options import FLAG, NAME, Options, choice, keyed, option
from .decisions import CODES, RELEASE_YEAR, Decisions, Pairs
from .mapping import Mapping, TableMapping
from .roles import ROLES

# What the user can say that the file does not have.
NEEDS = ("sheet", "layout", "remained", "time", "release_date", "tags_given", "id", "numbers", "count")
# What a sheet can hold.
MARKS = {"releases": "Releases", "recaptures": "Recaptures", "both": "All in one table", "unused": "Not used"}
_KEYED = ("column", "sheet-as", "renamed", *CODES)


@dataclass(frozen=True)
class Answers(Decisions):
    sheet: tuple[str, ...] = option((), NAME, "a sheet to read; the releases first", many=True)
    sheet_as: Pairs = option((), keyed("SHEET", choice(MARKS)), "what a sheet or file holds", many=True)
    only_named: bool = option(False, FLAG, "use only the columns that --column and --label name")
    column: Pairs = option((), keyed("COLUMN", choice(ROLES)), "a column's role", many=True)
    lacks: tuple[str, ...] = option((), choice(NEEDS), "no column holds this", many=True)
    label: tuple[str, ...] = option(
        (), NAME, f"keep this column, or “{RELEASE_YEAR}”, to filter and compare by", many=True
    )
    saved: Mapping | None = None
    form: tuple[TableMapping, ...] = ()  # each table's columns, once the user has edited the form

    @property
    def are_roles_fixed(self) -> bool:
        """Whether no column may be given a role by guessing."""
        return bool(self.form or self.saved or self.only_named)

    def adding(self, options: Options) -> Self:
        """With more answers. A repeatable option keeps its earlier values, but a column has one role."""
        repeatable = {name for name, spec in self.specs().items() if spec.metadata["many"]}
        merged = self.to_options()
        for name, texts in options.items():
            merged[name] = _merged(name, merged.get(name, []) if name in repeatable else [], texts)
        return self.with_options(merged)

    def over_saved(self) -> Self:
        """With the saved mapping's decisions wherever the user has made none."""
        if self.saved is None:
            return self
        inherited = replace(self, **decisions_of(self.saved))
        inherited = replace(inherited, lists_releases=None)  # that is checked in each file
        return inherited.adding(self.to_options())


def decisions_of(source: Decisions) -> dict[str, Any]:
    """The fields that answers and a mapping share."""
    return {spec.name: getattr(source, spec.name) for spec in fields(Decisions)}


def _merged(name: str, earlier: Sequence[str], later: Sequence[str]) -> list[str]:
    if name in _KEYED:
        return list({keyed("", NAME).parse(text)[0]: text for text in [*earlier, *later]}.values())
    return list(dict.fromkeys([*earlier, *later]))
