"""What a layout declares about itself."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from ....common import Refusal, quote
from ...roles import DATES, FLAGS, SUMMARIES, TAG_NUMBERS, Role
from ...values.columns import Column
from ..animals.collapse import CountedFrame
from ..context import Context
from ..encounters import Study

Need = tuple[Collection[Role], str]  # one of these roles, and what to say if no column has any

NEEDS_TAGS: Need = (
    (*FLAGS, *SUMMARIES, Role.FOUND_NUMBER),
    "No column says which tags remained. Name the one that holds a count of tags, status codes, a yes or no "
    "for each tag, or the tag numbers. A table of grouped counts needs the columns “both” and “one”.",
)
NEEDS_DATE: Need = (DATES, "A log needs a date in each row. Name the column of dates, or add one.")
NEEDS_ANIMAL: Need = ((Role.FISH_ID, *TAG_NUMBERS), "A log needs an id or tag numbers. Name that column.")


@dataclass(frozen=True)
class Layout:
    name: str  # in --layout
    words: str  # to follow “Read as”
    row: str  # the answer to “What is a row?”
    example: str  # a few rows as CSV, for a picture. An empty line starts a second table
    roles: Sequence[Collection[Role]]  # those that each table can use
    needs: Sequence[Need]  # of its last table
    read: Callable[[Context], Study | CountedFrame]

    def misfit(self, column: Column, role: Role, place: str = "") -> Refusal:
        fault = f"{quote(column.name)} cannot be “{role.words}”{place} in a file read as {self.words}."
        return Refusal(f"{fault} Give it another role, or choose another layout.")

    @property
    def is_log(self) -> bool:
        """Whether a row is of one time that an animal was in hand, and so has one date."""
        return Role.DATE in self.roles[0]

    @property
    def is_per_tag(self) -> bool:
        """Whether a row is of one tag, so that an animal with two has two rows."""
        return Role.SIDE in self.roles[0]
