"""What a reading gives: the returns table, how it was read, and what became of every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from ...table.returns import Returns
from ..audit.set_aside import accepted_shares
from ..cells.sheets import Sheet
from ..convert.conversion import Conversion
from ..detect.draft import Draft
from ..detect.evidence.count_headers import is_returns_table
from ..mapping import Mapping
from ..note import Note
from ..questions import Question
from . import description, notes
from .account import Account, account_for, by_cause, set_aside
from .example_fish import describe_examples


@dataclass(frozen=True, eq=False)
class Reading:
    """A returns table, with everything that the user is told about how it was read."""

    returns: Returns
    account: Account
    how: str = ""
    remarks: list[Note] = field(default_factory=list)
    is_returns_table: bool = True  # the file is a returns table as it stands
    dates_are_sure: bool = True  # a file with times of its own is read even if their order is not known
    causes: list[str] = field(default_factory=list)  # how many rows each cause has set aside
    # The rest quote the user's own rows, so they go in no link, report or saved analysis.
    set_aside: pd.DataFrame = field(default_factory=pd.DataFrame)
    examples: list[str] = field(default_factory=list)  # a few of the animals, in words
    slips: list[str] = field(default_factory=list)  # the new numbers that look like mistyped old ones
    pinned: list[str] = field(default_factory=list)  # the options that give this reading with no guess
    open_question: Question | None = None  # one that need not be answered
    mapping: Mapping | None = None
    conversion: Conversion | None = None  # to follow a number back to its rows

    @property
    def notes(self) -> list[str]:
        """The remarks as the command line and reports give them."""
        return [note.with_option for note in self.remarks]


def summarise(draft: Draft, unread: Sequence[Sheet], audit_notes: list[str]) -> Reading:
    """The reading of a finished draft."""
    conversion = draft.conversion
    returns, (aside, partly_used) = conversion.returns, set_aside(conversion)
    account, question = account_for(conversion, len(aside)), notes.about_animals_with_none(draft)
    remarks = [*map(Note, notes.on_sheets(draft, unread)), *draft.notes]
    remarks += map(Note, [*conversion.context.notes, *audit_notes, *partly_used])
    remarks += notes.on_what_is_left_out(draft, account, question)
    return Reading(
        returns,
        account,
        how=description.how(draft, unread),
        remarks=list(dict.fromkeys(remarks)),
        is_returns_table=not conversion.followed and is_returns_table(draft.tables[0]) and aside.empty,
        dates_are_sure=draft.dates_are_sure,
        causes=by_cause(conversion),
        set_aside=aside,
        examples=describe_examples(conversion),
        slips=notes.slips(conversion),
        pinned=description.pinned(draft, unread),
        open_question=question,
        mapping=replace(draft.mapping, shares=draft.mapping.shares + accepted_shares(draft)),
        conversion=conversion,
    )
