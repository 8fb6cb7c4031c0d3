"""The mapping: every decision that can change a count, as one frozen value."""

from dataclasses import dataclass
from typing import NamedTuple

from ..options import FLAG, NAME, choice, keyed, number, option
from .decisions import PLACEHOLDERS, Decisions, Pairs
from .roles import Role

VERSION = 2  # of a mapping's file
SUMS_OTHERS = "A row of totals: its counts are the sums of other rows."
PASTED_TWICE = "The row is in a block that repeats earlier rows."
_SHARE, _PLACEHOLDER = keyed("NAME", number(0, 1)), keyed("VALUE", choice(PLACEHOLDERS))


class LeftOut(NamedTuple):
    places: tuple[int, ...]  # among the table's rows of data
    reason: str


@dataclass(frozen=True)
class TableMapping:
    """One table. Columns of one role stand in order: first tag, then second; first recapture, then later.

    A column's name can also be that of a date in parts, or of half a cell: see `cells/derived.py`.
    """

    sheets: tuple[str, ...]
    columns: tuple[tuple[str, Role], ...]
    declined: tuple[str, ...] = ()  # the columns that could have had a role, and have none
    # These two are of this file alone, so they are not saved.
    guessed: frozenset[str] = frozenset()  # the columns, used or declined, on which the user has not spoken
    left_out: tuple[LeftOut, ...] = ()

    def has(self, *roles: Role) -> bool:
        return any(role in roles for _, role in self.columns)


@dataclass(frozen=True)
class Mapping(Decisions):
    """The decisions that have an option, and those that follow so plainly from the cells that they have none.

    `tables` has one table, or the releases and then the recaptures. `unread` names the other sheets.
    """

    version: int = VERSION  # one of version 1 does not say what was declined
    tables: tuple[TableMapping, ...] = ()
    unread: tuple[str, ...] = option((), NAME, "a sheet that is not read", many=True)
    # The user's word on a file's facts holds for another file only while these stay much the same.
    shares: tuple[tuple[str, float], ...] = option((), _SHARE, "the share returned, or set aside", many=True)

    id_placeholder: Pairs = option((), _PLACEHOLDER, "what a value among the ids means", many=True)
    no_time: tuple[str, ...] = option((), NAME, "a date or time that only fills a gap", many=True)
    no_tags: tuple[str, ...] = option((), NAME, "what fills the tags of an animal at large", many=True)
    ticks: tuple[str, ...] = option((), NAME, "a column in which a blank means no", many=True)
    given: Pairs = option((), keyed("CODE", choice("012?")), "how many tags put on a code means", many=True)
    sides: Pairs = option((), keyed("CODE", choice("ab")), "the tag that a code stands for", many=True)
    unwritten: tuple[str, ...] = option((), NAME, "a tag whose partner's number is blank", many=True)
    intervals: Pairs = option((), keyed("COLUMN", NAME), "a returns table's column of intervals", many=True)
    known_by: str | None = option(None, choice(("flag", "number")), "how a column marks known animals")

    ranges: str | None = option(None, choice(("shared-ends", "whole-units")), "as 0–1, 1–2, or as 1–2, 3–4")
    loss_times: str | None = option(None, choice(("dates", "whole-units", "exact")), "how a loss is timed")
    occasions: Pairs = option((), keyed("COLUMN", NAME), "the year or date of a matrix's column", many=True)
    history_occasions: int | None = option(None, number(1, 1000, whole=True), "the occasions in a history")
    history_width: int | None = option(None, number(0, 9, whole=True), "an occasion's characters; 0: commas")
    history_by_tag: bool = option(False, FLAG, "a history has a digit for each tag, and no codes")

    lists_at_large: bool = option(True, FLAG, "a row with no time and no tags is an animal at large")
    tags_at_tagging: str | None = option(None, choice(("yes", "no")), "a tagging's row shows the tags put on")

    release_year: str | None = option(None, NAME, "the name of a label that holds the year of release")
    number_labels: tuple[str, ...] = option((), NAME, "a label of numbers with a decimal comma", many=True)

    @property
    def may_be_single_tagged(self) -> bool:
        """Whether it can do with no column of tags found: an animal with one tag that came back had it."""
        return self.tags_given == 1 or self.has(Role.TAGS_RELEASED)

    def has(self, *roles: Role) -> bool:
        return any(table.has(*roles) for table in self.tables)
