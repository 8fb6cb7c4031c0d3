"""A change to the form, as new answers."""

from collections.abc import Sequence
from dataclasses import replace

from ..answers import Answers
from ..convert.layouts import LAYOUTS, events, grouped, log
from ..decisions import RELEASE_YEAR
from ..detect.columns.date_parts import date_name
from ..detect.evidence.draft_table import DraftTable
from ..detect.proposal import Proposal
from ..roles import DATES, FLAGS, LABELS, LOST_FLAGS, TIMES, Role
from ..values.columns import Column
from ..values.vocabulary import is_personal
from .slots import OUTCOME_SLOT, Slot, in_slot, shown

# What the columns of the slot SAID can hold, by the role of the first.
WAYS = {
    Role.TAGS_LEFT: "Tags remaining",
    Role.TAGS_LOST: "Tags lost",
    Role.KEPT_A: "Yes if it was there",
    Role.LOST_A: "Yes if it was lost",
    Role.STATUS: "Words or codes",
}
_SECOND = {Role.KEPT_A: Role.KEPT_B, Role.LOST_A: Role.LOST_B}


def with_layout(answers: Answers, proposal: Proposal, name: str) -> Answers:
    """The columns that the user chose stay, as far as the new layout has a slot for them."""
    usable = {role for roles in LAYOUTS[name].roles for role in roles} | {Role.IGNORE}
    usable -= {Role.RELEASE_DATE, Role.RECAPTURE_DATE} if LAYOUTS[name].is_log else {Role.EVENT}
    kept = tuple((column, role) for column, role in answers.column if role in usable - {Role.IGNORE})
    sheets = answers.sheet
    if len(LAYOUTS[name].roles) < len(proposal.tables):
        sheets = tuple(source.name for source in proposal.tables[-1].sheet.sources)
    return replace(answers, layout=name, column=kept, lacks=(), saved=None, sheet=sheets)


def with_columns(
    answers: Answers, proposal: Proposal, slot: Slot, names: Sequence[str], way: Role | None = None
) -> Answers:
    """With these columns in the slot, and no others. For the slot SAID, `way` is one of WAYS."""
    table = proposal.tables[slot.table]
    columns = [column for name in names if (column := table.sheet.column(name))]
    if slot.roles == OUTCOME_SLOT.roles:
        usual = Role.KEPT_A if proposal.layout and proposal.layout.is_per_tag else None
        roles = _outcome_roles(table, columns, way or way_of(table) or usual)
    else:
        roles = slot.roles[:1] if slot.is_date else slot.roles
    names = [column.name for column in columns]
    if (
        slot.is_date
        and len(columns) in (2, 3)
        and not all(table.profiles[column].dates for column in columns)
    ):
        names = [date_name(table, columns)]

    before = [*(column.name for column in in_slot(table, slot)), *shown(table, slot)]
    chosen = dict.fromkeys((_key(proposal, table, name) for name in before), Role.IGNORE)
    chosen |= {_key(proposal, table, name): roles[min(nth, len(roles) - 1)] for nth, name in enumerate(names)}
    # The halves of a cell follow the whole.
    chosen = {key: role for key, role in chosen.items() if not _is_half_of(key, chosen)}
    others = [pair for pair in answers.column if pair[0] not in chosen and not _is_half_of(pair[0], chosen)]
    return replace(
        answers,
        layout=_layout(proposal, slot, is_filled=bool(columns)),
        column=(*others, *((key, role.value) for key, role in chosen.items())),
        label=tuple(name for name in answers.label if name not in chosen),
        lacks=_lacks(answers, table, slot, is_filled=bool(columns)),
    )


def with_labels(answers: Answers, proposal: Proposal, names: Sequence[str]) -> Answers:
    """`names` are keys of columns, or RELEASE_YEAR."""
    before = labels_in_use(proposal)
    others = [pair for pair in answers.column if pair[0] not in (*before, *names)]
    dropped = [(key, Role.IGNORE.value) for key in before if key not in names]
    kept = [pair for pair in answers.column if pair[0] in names and pair[1] in LABELS]
    # One that is in use already keeps the role that it has, which may be a label of the recapture.
    added = tuple(name for name in names if name in answers.label or name not in before)
    return replace(answers, label=added, column=(*others, *kept, *dropped))


def label_options(proposal: Proposal, *, with_personal: bool) -> dict[str, str]:
    """What can be kept as a label, and its name on the page."""
    options = {
        table.key(column): table.key(column)
        for table in proposal.tables
        for column in table.all(Role.IGNORE, Role.LABEL, Role.RETURN_LABEL)
        if table.roles[column] != Role.IGNORE
        or (column.sample and (with_personal or not is_personal(column.ideas)))
    }
    if proposal.tables[0].all(Role.RELEASE_DATE, Role.DATE) and proposal.layout is not grouped.LAYOUT:
        options[RELEASE_YEAR] = "Release year"
    return options


def labels_in_use(proposal: Proposal) -> list[str]:
    names = [
        table.key(column) for table in proposal.tables for column in table.all(Role.LABEL, Role.RETURN_LABEL)
    ]
    return [*names, *([RELEASE_YEAR] if proposal.draft and proposal.draft.mapping.release_year else [])]


def way_of(table: DraftTable) -> Role | None:
    """Which of the WAYS the table is read in."""
    role = next((table.roles[column] for column in table.all(*WAYS, *FLAGS)), None)
    if role in FLAGS:
        return Role.LOST_A if role in LOST_FLAGS else Role.KEPT_A
    return role


def _outcome_roles(table: DraftTable, columns: list[Column], way: Role | None) -> tuple[Role, ...]:
    """Flags come in pairs. With no way to go by, TAGS has the reader ask."""
    if way is None and len(columns) > 1 and all(table.profiles[column].flags for column in columns):
        way = Role.LOST_A if table.profiles[columns[0]].says("lost") else Role.KEPT_A
    if way in _SECOND:
        return (way, _SECOND[way]) * len(columns)
    return (way or Role.TAGS,)


def _key(proposal: Proposal, table: DraftTable, name: str) -> str:
    """With its sheet's name, if the other table could have a column of that name."""
    is_twin = len(proposal.tables) == 2 and all(other.sheet.column(name) for other in proposal.tables)
    return f"{table.sheet.sources[0].name}: {name}" if is_twin else name


def _is_half_of(key: str, others: dict[str, Role]) -> bool:
    whole, bracket, ending = key.rpartition(" (")
    return bool(bracket) and ending.endswith(" number)") and whole in others


def _layout(proposal: Proposal, slot: Slot, *, is_filled: bool) -> str | None:
    """The layout on show stays, whatever the new columns would have us guess."""
    if proposal.layout in (log.LAYOUT, events.LAYOUT) and slot.roles == (Role.EVENT,):
        return (events.LAYOUT if is_filled else log.LAYOUT).name
    return proposal.layout.name if proposal.layout else None


def _lacks(answers: Answers, table: DraftTable, slot: Slot, *, is_filled: bool) -> tuple[str, ...]:
    clocks = (*TIMES, *DATES[1:])
    need = slot.lacks
    if slot.roles[0] in clocks and (is_filled or table.all(*clocks) == in_slot(table, slot)):
        need = "time"
    elif slot.roles[0] in (Role.FOUND_NUMBER, Role.TAGS, Role.RELEASE_DATE) and is_filled:
        need = "release_date" if slot.is_date else "remained"
    others = tuple(other for other in answers.lacks if other != need)
    return others if is_filled or need is None else (*others, need)
