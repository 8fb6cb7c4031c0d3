"""The plan of a reading: which tables, in which layout, and each column's role."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..common import Refusal, listing, quote, quoted
from .answers import RELEASE_YEAR, Answers, Role
from .cells.sheets import Sheet
from .cells.workbook.marks import UNSAVED
from .layouts import LAYOUTS
from .layouts.layout import Fit, Layout
from .questions import Choice, Question, lacking, with_cells
from .roles.choosing import choose
from .roles.stacking import in_one_grid
from .roles.table import ONE_COLUMN_ROLES, Table, columns_called
from .values.columns import Column
from .values.vocabulary import slug


@dataclass(frozen=True, eq=False)
class Plan:
    """With a `doubt`, the roles are those that could be told so far."""

    tables: list[Table]
    unread: list[Sheet]
    layout: Layout | None = None
    doubt: Refusal | None = None


def make_plan(sheets: Sequence[Sheet], answers: Answers) -> Plan:
    tables = choose(sheets, answers)
    read = [source for table in tables for source in table.sheet.sources]
    unread = [sheet for sheet in sheets if sheet not in read]
    layout = None
    try:
        _check_tables(tables, answers)
        layout = _layout(tables, answers)
        _check_chosen(tables, layout)
        layout.cast(*tables)
    except Refusal as doubt:
        return Plan(tables, unread, layout, doubt.with_traceback(None))
    for table in tables:
        parts = table.sheet.parts
        if parts and in_one_grid(parts) and all(part.title for part in parts):
            table.roles[table.sheet.columns[-1]] = table.chosen.get(table.sheet.columns[-1], Role.LABEL)
    return Plan(tables, unread, layout)


def _check_tables(tables: list[Table], answers: Answers) -> None:
    sheets = [sheet for table in tables for sheet in (table.sheet, *table.sheet.parts)]
    labels = [name for name in answers.label if slug(name) != slug(RELEASE_YEAR)]
    for name in [*labels, *dict(answers.column), *answers.fill_down, *filter(None, [answers.known_column])]:
        if not any(columns_called(sheet, name) for sheet in sheets):
            known = quoted((column.name for table in tables for column in table.sheet.columns), most=15)
            raise Refusal(f"The file has no column {quote(name)}. Its columns are {known}.")
    for table in tables:
        if not table.size:
            raise Refusal(
                f"{quote(table.sheet.name)} has a header but no rows of data. Add the returns under it."
            )
        for column in table.sheet.columns if table.sheet.grid.separator is None else []:
            _require_saved(table, column)


def _require_saved(table: Table, column: Column) -> None:
    is_spare = table.chosen.get(column) == Role.IGNORE or (
        table.profiles[column].aside and column not in table.chosen
    )
    if not is_spare and (unsaved := column.among({UNSAVED.lower()})).any():
        raise Refusal(
            f"{quote(column.name)} has formulas with no saved value, the first in "
            f"{table.sheet.where(int(unsaved.argmax()))}. Open the workbook in a spreadsheet program "
            "and save it again, so that they are computed."
        )


def _layout(tables: list[Table], answers: Answers) -> Layout:
    usable = {name: layout for name, layout in LAYOUTS.items() if len(layout.roles) == len(tables)}
    if answers.layout:
        if answers.layout not in usable:
            how_many = "one table" if len(tables) == 1 else "two tables"
            raise Refusal(
                f"--layout cannot be {quote(answers.layout)} for {how_many}. "
                f"Give {listing(usable, last='or')}."
            )
        return usable[answers.layout]
    possible = []
    for layout in usable.values():
        fit = layout.fit(*tables)
        if fit == Fit.SURE:
            return layout
        if fit == Fit.POSSIBLE and not _misfits(tables, layout):
            possible.append(layout)
    if len(possible) < 2:
        return (possible or [*usable.values()])[-1]
    if "layout" in answers.lacks:
        raise Refusal("The file is in no layout that tagshed reads. Copy its data into one of the templates.")
    table = tables[0]
    shown = [with_cells(column) for column in table.sheet.columns if not table.profiles[column].private]
    choices = [Choice(layout.words.capitalize(), {"layout": [layout.name]}) for layout in possible[::-1]]
    text = f"The headers do not say how the file is laid out. It has {listing(shown, most=4)}. What is it?"
    raise Question(text, [*choices, lacking("layout")])


def _misfits(tables: list[Table], layout: Layout) -> list[tuple[Table, Column]]:
    """The user's choices that the layout has no use for."""
    return [
        (table, column)
        for table, roles in zip(tables, layout.roles, strict=True)
        for column, role in table.chosen.items()
        if role != Role.IGNORE and role not in roles
    ]


def _check_chosen(tables: list[Table], layout: Layout) -> None:
    for table in tables:
        for role in ONE_COLUMN_ROLES:
            if len(columns := table.all(role)) > 1:
                raise Refusal(
                    f"{quoted(c.name for c in columns)} are each “{role.words}”. Give that role to one."
                )
    misfits = _misfits(tables, layout)
    for table, column in misfits:
        role = table.chosen[column]
        # A name that both tables have is meant for the one that can use the role.
        twins = [
            (t, c) for t in tables for c, own in t.chosen.items() if c.name == column.name and own == role
        ]
        if all(twin in misfits for twin in twins):
            place = (
                f" among the {('releases', 'recaptures')[tables.index(table)]}" if len(tables) == 2 else ""
            )
            raise Refusal(
                f"{quote(column.name)} cannot be “{role.words}”{place} in a file read as {layout.words}. "
                "Give it another role, or choose another layout."
            )
    for table, column in misfits:
        del table.chosen[column]
        table.roles[column] = Role.IGNORE
