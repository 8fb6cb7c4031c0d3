"""The form's slots for columns, under its four questions. Each layout has those whose roles it can use."""

from dataclasses import dataclass, replace

from ..convert.layouts.grouped import COUNT_ROLES, RELEASE_ROLES
from ..decisions import Part
from ..detect.evidence.draft_table import DraftTable
from ..detect.evidence.rules import Strength
from ..detect.proposal import Proposal
from ..questions import with_cells
from ..roles import DATES, FLAGS, LOSSES, NUMBERS, SUMMARIES, TAG_NUMBERS, Role
from ..values.columns import Column


@dataclass(frozen=True)
class Slot:
    """`roles` are given to its columns in turn, and the last to any more."""

    part: Part
    label: str
    roles: tuple[Role, ...]
    most: int | None = 1  # columns; None for any number
    table: int = 0
    is_rare: bool = False  # it stands under MORE until it is in use

    @property
    def is_date(self) -> bool:
        return self.roles[0] in DATES

    @property
    def is_paired(self) -> bool:
        """Whether the order of its columns gives them their roles."""
        return self.most == len(self.roles) and not self.is_date


OUTCOME_SLOT = Slot(Part.FOUND, "A count, code or yes/no", (Role.TAGS, *SUMMARIES, *FLAGS), None)
_USUAL = (Role.BOTH, Role.ONE)
_SLOTS = (
    Slot(Part.ANIMAL, "Its id", (Role.FISH_ID,)),
    Slot(Part.ANIMAL, "New or recapture", (Role.EVENT,)),
    Slot(Part.WHEN, "Date", DATES[::-1], 3),
    Slot(Part.WHEN, "Release date", (Role.RELEASE_DATE,), 3),
    Slot(Part.WHEN, "Recapture date", (Role.RECAPTURE_DATE,), None),
    Slot(Part.WHEN, "Or time at liberty", (Role.TIME,), None),
    Slot(Part.PUT_ON, "Numbers put on", NUMBERS, 2),
    Slot(Part.PUT_ON, "How many put on", (Role.TAGS_RELEASED,)),
    Slot(Part.FOUND, "Capture history", (Role.HISTORY,)),
    Slot(Part.FOUND, "A column for each year or survey", (Role.OCCASION,), None),
    Slot(Part.FOUND, "When each tag was lost", LOSSES, 2),
    Slot(Part.FOUND, "Numbers found", (Role.FOUND_NUMBER,), None),
    OUTCOME_SLOT,
    *(Slot(Part.FOUND, r.words, (r,), is_rare=r not in _USUAL) for r in (*COUNT_ROLES, Role.NONE)),
    *(Slot(Part.PUT_ON, role.words, (role,), is_rare=True) for role in RELEASE_ROLES),
    Slot(Part.WHEN, "Start and end of a range of times", (Role.TIME_FROM, Role.TIME_TO), 2, is_rare=True),
    Slot(Part.ANIMAL, "How many animals a row stands for", (Role.FISH_COUNT,), None, is_rare=True),
    Slot(Part.FOUND, "Left or right", (Role.SIDE,), is_rare=True),
    Slot(Part.WHEN, "Time of day", (Role.CLOCK,), is_rare=True),
    Slot(Part.PUT_ON, "Tagged, or an untagged control", (Role.TAGGED,), is_rare=True),
    Slot(Part.PUT_ON, "Kinds of the first and the second tag", (Role.TAG_A, Role.TAG_B), 2, is_rare=True),
    Slot(Part.MORE, "Columns filled in at recapture", (Role.RETURN_LABEL,), None),
)
# Where a layout can use a role that is not its own to ask for.
_NOT_IN = {"fish": {Role.EVENT}, "two-tables": set(NUMBERS), "log": {Role.RELEASE_DATE, Role.RECAPTURE_DATE}}


def slots(proposal: Proposal) -> list[Slot]:
    """With no layout so far there are none."""
    if not (layout := proposal.layout):
        return []
    offers = []
    for slot in _SLOTS:
        for place, usable in enumerate(layout.roles):
            is_last = place == len(layout.roles) - 1
            barred = _NOT_IN.get("log" if layout.is_log else layout.name, set()) if is_last else set()
            usable = {*usable, *([Role.EVENT] if layout.is_log else [])} - barred
            if slot.roles[0] in usable or (slot is OUTCOME_SLOT and Role.KEPT_A in usable):
                offers.append(replace(slot, table=place))
    labels = [slot.label for slot in offers]
    return [
        replace(slot, label=_with_table(slot)) if labels.count(slot.label) > 1 else slot for slot in offers
    ]


def _with_table(slot: Slot) -> str:
    """The label of a slot that both the releases and the recaptures have."""
    if slot.roles == (Role.RETURN_LABEL,):
        return ("Release columns that were filled in at recapture", "Recapture columns to keep")[slot.table]
    return slot.label + (", in the releases", ", in the recaptures")[slot.table]


def part_of(proposal: Proposal, slot: Slot) -> Part:
    """A slot that is seldom needed comes out of the fold when it is in use."""
    table = proposal.tables[slot.table]
    is_usual = slot.roles == (Role.FISH_COUNT,) and bool(table.all(Role.HISTORY))
    return Part.MORE if slot.is_rare and not (is_usual or in_slot(table, slot)) else slot.part


def offered(table: DraftTable) -> list[str]:
    """The names of all the file's own columns."""
    return [column.name for column in table.sheet.columns if table.pieces(column) == [column.name]]


def when_empty(proposal: Proposal, slot: Slot) -> str:
    """What holds while the slot has no column."""
    is_log = proposal.layout is not None and proposal.layout.is_log
    if slot.roles == (Role.FISH_ID,) and proposal.tables[slot.table].all(*TAG_NUMBERS):
        return "Its tag numbers"
    if slot.roles == NUMBERS and is_log:
        return "Those seen at tagging"
    return "First row is the tagging" if slot.roles == (Role.EVENT,) else "No column"


def in_slot(table: DraftTable, slot: Slot) -> list[Column]:
    if slot.is_paired:
        return [column for role in slot.roles for column in table.all(role)]
    return table.all(*slot.roles)


def shown(table: DraftTable, slot: Slot) -> list[str]:
    """The file's own columns that fill the slot: each part of a date, and the cell that has two numbers."""
    return list(dict.fromkeys(name for column in in_slot(table, slot) for name in table.pieces(column)))


def reason(table: DraftTable, slot: Slot) -> str:
    """Why the slot holds what it does."""
    if not (columns := in_slot(table, slot)):
        return "No column is used for this. Choose one if your file has it."
    column = columns[0]
    if table.is_saved(column) and column in table.saved:
        return "From the saved mapping."
    if column in table.chosen:
        return "Your choice."
    cells = with_cells(column)
    if table.strength(column, *slot.roles, Role.NUMBER_A, Role.DATE) == Strength.NAMED:
        return f"Our guess. The header says so, and the cells bear it out: {cells}."
    if table.claims(column):
        return f"Our guess. The header points this way, and the cells fit: {cells}."
    return f"Our guess, from the cells and how they agree with the other columns: {cells}."
