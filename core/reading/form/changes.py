"""An edit of the form. It fixes every sheet and column as shown, so that nothing is guessed a second time."""

from collections.abc import Sequence
from dataclasses import replace

from ...options import Options
from ..answers import Answers
from ..cells.derived import HALVES
from ..cells.sheets import Sheet
from ..convert.layouts import LAYOUTS, events, grouped, log
from ..decisions import RELEASE_YEAR
from ..detect.columns.column_order import as_mapping
from ..detect.columns.date_parts import date_name
from ..detect.draft import renamed
from ..detect.evidence.draft_table import DraftTable, in_order
from ..detect.proposal import Proposal
from ..detect.tables.sheet_choice import sheet_marks
from ..mapping import TableMapping
from ..roles import FLAGS, LABELS, LOST_FLAGS, TAG_NUMBERS, TIMES, Role
from ..values.columns import Column
from ..values.vocabulary import is_personal
from .slots import OUTCOME_SLOT, Slot, in_slot

# What the columns of the OUTCOME_SLOT can hold, by the role of the first.
WAYS = {
    Role.TAGS_LEFT: "Tags remaining",
    Role.TAGS_LOST: "Tags lost",
    Role.KEPT_A: "Yes if it was there",
    Role.LOST_A: "Yes if it was lost",
    Role.STATUS: "Words or codes",
}
_SECOND = {Role.KEPT_A: Role.KEPT_B, Role.LOST_A: Role.LOST_B}


def fixed(answers: Answers, proposal: Proposal) -> Answers:
    """With the layout, the sheets and the columns that the form shows."""
    if not (layout := proposal.layout):
        return answers
    return replace(
        answers,
        layout=layout.name,
        form=tuple(as_mapping(table, layout) for table in proposal.tables),
        sheet_as=tuple(marks(answers, proposal).items()),
        renamed=tuple((dict(answers.over_saved().renamed) | dict(renamed(proposal.tables))).items()),
        saved=answers.saved and replace(answers.saved, renamed=()),
        sheet=(),
        column=(),
        label=tuple(name for name in answers.label if name == RELEASE_YEAR),
    )


def marks(answers: Answers, proposal: Proposal | None) -> dict[str, str]:
    """What each sheet holds, as far as that is settled."""
    return (sheet_marks(proposal.tables) if proposal else {}) | dict(answers.sheet_as)


def with_answer(answers: Answers, proposal: Proposal | None, options: Options) -> Answers:
    """With an answer, or another decision. While a column's role is in question, guessing goes on."""
    if "sheet" in options:
        answers = replace(answers, sheet=(), sheet_as=(), form=())
    elif proposal and "layout" in options:
        answers = with_layout(answers, proposal, options["layout"][0])
    elif proposal and proposal.draft:
        answers = fixed(answers, proposal)
    return answers.adding(options)


def with_layout(answers: Answers, proposal: Proposal, name: str) -> Answers:
    """The user's columns stay where the new layout has a slot for them. The rest is guessed."""
    layout, kinds = LAYOUTS[name], marks(answers, proposal)
    usable = {role for roles in layout.roles for role in roles}
    usable -= {Role.RELEASE_DATE, Role.RECAPTURE_DATE} if layout.is_log else {Role.EVENT}
    answers = replace(_unfixed(answers, proposal, usable), layout=name)
    if len(layout.roles) < len(proposal.tables):
        kinds = {sheet: "both" if kind == "recaptures" else "unused" for sheet, kind in kinds.items()}
    return replace(answers, sheet_as=(*kinds.items(),) if len(layout.roles) <= len(proposal.tables) else ())


def with_sheet(
    answers: Answers, proposal: Proposal | None, sheets: Sequence[Sheet], name: str, mark: str
) -> Answers:
    """With this mark on one sheet. The columns stay, unless their table no longer has a sheet with them."""
    kinds = marks(answers, proposal) | {name: mark}
    if proposal and _keeps_columns(proposal, {sheet: kinds.get(sheet.name) for sheet in sheets}):
        answers = fixed(answers, proposal)
    elif proposal:
        answers = replace(_unfixed(answers, proposal, set()), layout=None)
    others = tuple(pair for pair in answers.renamed if answers.form and not pair[0].startswith(f"{name}: "))
    return replace(answers, sheet=(), sheet_as=tuple(kinds.items()), renamed=others)


def _keeps_columns(proposal: Proposal, kinds: dict[Sheet, str | None]) -> bool:
    releases = [sheet for sheet, kind in kinds.items() if kind == "releases"]
    others = [sheet for sheet, kind in kinds.items() if kind in ("recaptures", "both")]
    groups = [group for group in (releases, others) if group]
    return len(groups) == len(proposal.tables) and all(
        any(sheet.column(column.name) for sheet in group)
        for table, group in zip(proposal.tables, groups, strict=True)
        for column in table.used
    )


def with_columns(
    answers: Answers, proposal: Proposal, slot: Slot, names: Sequence[str], way: Role | None = None
) -> Answers:
    """With these columns in the slot, and no others. For the OUTCOME_SLOT, `way` is one of WAYS."""
    table, roles = proposal.tables[slot.table], slot.roles[:1] if slot.is_date else slot.roles
    columns = [column for name in names if (column := table.sheet.column(name))]
    columns = columns if slot.is_paired else in_order(columns)
    if slot.roles == OUTCOME_SLOT.roles:
        usual = Role.KEPT_A if proposal.layout and proposal.layout.is_per_tag else None
        roles = _outcome_roles(table, columns, way or way_of(table) or usual)
    names, present = [column.name for column in columns], {column.name for column in table.sheet.columns}
    if slot.is_date and len(columns) in (2, 3) and not all(table.profiles[c].dates for c in columns):
        names = [date_name(table, columns)]
    elif slot.roles[0] in TAG_NUMBERS:  # a cell with two numbers stands for both
        halves = {name: [name + half for half in HALVES if name + half in present] for name in names}
        names = [piece for name in names for piece in halves[name] or [name]][: slot.most]

    chosen = {name: roles[min(nth, len(roles) - 1)] for nth, name in enumerate(names)}
    if removed := [column for column in in_slot(table, slot) if column.name not in chosen]:
        removed += table.claimed(*slot.roles)  # or each look-alike would be offered in its turn
    answers = _with_roles(fixed(answers, proposal), slot.table, chosen, [column.name for column in removed])
    if proposal.layout in (log.LAYOUT, events.LAYOUT) and slot.roles == (Role.EVENT,):
        return replace(answers, layout=(events.LAYOUT if names else log.LAYOUT).name)
    return without(answers, "unit") if removed and slot.roles[0] in TIMES else answers


def with_labels(answers: Answers, proposal: Proposal, names: Sequence[str]) -> Answers:
    """`names` are keys of columns, or RELEASE_YEAR. Whether a new one describes the return is guessed."""
    answers = fixed(answers, proposal)
    for place, table in enumerate(proposal.tables):
        new = {column.name: Role.LABEL for column in table.all(Role.IGNORE) if table.key(column) in names}
        removed = [c.name for c in table.all(Role.LABEL, Role.RETURN_LABEL) if table.key(c) not in names]
        answers = _with_roles(answers, place, new, removed, guessed=True)
    saved = answers.saved and replace(answers.saved, release_year=None)
    return replace(answers, saved=saved, label=(RELEASE_YEAR,) if RELEASE_YEAR in names else ())


def without(answers: Answers, field: str) -> Answers:
    """With a decision undecided, in the saved mapping too."""
    default = {field: getattr(Answers(), field)}
    return replace(answers, saved=answers.saved and replace(answers.saved, **default), **default)


def _with_roles(
    answers: Answers, place: int, chosen: dict[str, Role], removed: list[str], *, guessed: bool = False
) -> Answers:
    """One table of the form with these columns chosen, and those `removed` declined."""
    table, touched = answers.form[place], {*chosen, *removed}
    edited = TableMapping(
        table.sheets,
        (*(pair for pair in table.columns if pair[0] not in touched), *chosen.items()),
        tuple(name for name in dict.fromkeys([*table.declined, *removed]) if name not in chosen),
        (table.guessed - touched).union(chosen if guessed else ()),
    )
    return replace(answers, form=(*answers.form[:place], edited, *answers.form[place + 1 :]))


def _unfixed(answers: Answers, proposal: Proposal, usable: set[Role]) -> Answers:
    """Open to guesses again, but for the user's labels and their columns with one of these roles."""
    kept = [
        (table.key(column), role.value)
        for table in proposal.tables
        for column, role in table.roles.items()
        if role in usable
        and (column in table.chosen or (role in LABELS and proposal.layout is not grouped.LAYOUT))
    ]
    label = tuple(name for name in answers.label if name == RELEASE_YEAR)
    return replace(answers, form=(), saved=None, sheet=(), column=tuple(kept), label=label, lacks=())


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
    names = [t.key(column) for t in proposal.tables for column in t.all(Role.LABEL, Role.RETURN_LABEL)]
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
