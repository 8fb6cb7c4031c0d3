"""Fitting a saved mapping to new files. Columns may move or be added; a missing one is asked about."""

from collections.abc import Sequence

from ....common import Refusal, quote
from ...answers import Answers
from ...cells.derived import pieces_of
from ...cells.sheets import Sheet
from ...mapping import Mapping, TableMapping
from ...questions import Question, ignoring
from ...roles import ONE_COLUMN_ROLES, Role
from ...values.columns import Column
from ..columns.tag_questions import how
from ..cutoffs import MOSTLY
from ..evidence.draft_table import DraftTable, columns_called
from .sheet_choice import ask_about_copies, choose, mark_twins
from .stacking import PART_NAMES, stacked


def fits(sheets: Sequence[Sheet], mapping: Mapping) -> bool:
    """Whether these sheets have every column that the mapping uses."""
    return len(sheets) >= len(mapping.tables) and all(
        any(_share_found(sheet, table) == 1 for sheet in sheets) for table in mapping.tables
    )


def saved_tables(sheets: Sequence[Sheet], answers: Answers, saved: Mapping) -> list[DraftTable]:
    """A sheet is read if it has a table's columns, so that a new year's sheet is not passed over."""
    groups = None if answers.sheet else _grouped(sheets, saved)
    if groups:
        parts = [[DraftTable(sheet, answers) for sheet in group] for group in groups]
        tables = mark_twins(list(map(stacked, parts)))
        for table, group, known in zip(tables, parts, saved.tables, strict=True):
            if any(part.sheet.name not in known.sheets for part in group):
                ask_about_copies(table, group, tables)
    else:
        tables = choose(sheets, answers)
    if len(tables) != len(saved.tables):
        wanted = "one table" if len(saved.tables) == 1 else "a table of releases and a table of recaptures"
        raise Refusal(f"The mapping is for {wanted}. Give the files that it describes, or leave it out.")
    return tables


def _grouped(sheets: Sequence[Sheet], saved: Mapping) -> list[list[Sheet]] | None:
    """Each table's sheets; None if columns and names do not tell."""
    groups: list[list[Sheet]] = [[] for _ in saved.tables]
    tied = []
    for sheet in sheets:
        shares = [_share_found(sheet, table) for table in saved.tables]
        named = [place for place, table in enumerate(saved.tables) if sheet.name in table.sheets]
        best = [place for place, share in enumerate(shares) if share == max(shares)]
        is_spare = (sheet.name in saved.unread and len(sheets) > len(groups)) or sheet.grid.hidden
        if not named and (is_spare or max(shares) < MOSTLY):
            if sheet.grid.separator and not is_spare:
                return None  # a file was given in order to be read
        elif len(best) == 1 or named:
            groups[best[0] if len(best) == 1 else named[0]].append(sheet)
        else:
            tied.append(sheet)
    if tied and sum(map(bool, groups)) != 1:
        return None
    groups = [group or tied for group in groups]
    return groups if all(groups) else None


def _share_found(sheet: Sheet, table: TableMapping) -> float:
    names = [name for name, _ in table.columns if name not in PART_NAMES]
    return sum(_has(sheet, name) for name in names) / max(len(names), 1)


def _has(sheet: Sheet, name: str) -> bool:
    return bool(columns_called(sheet, name)) or all(columns_called(sheet, part) for part in pieces_of(name))


def give_saved_roles(table: DraftTable, saved: TableMapping) -> None:
    """The user's own choices come before the mapping's, and can stand in for a column that is missing."""
    answered, missing = dict(table.chosen), []
    named = {name.rpartition(": ")[2] for name, _ in table.answers.column}
    saved_columns = {column for name, _ in saved.columns for column in columns_called(table.sheet, name)}
    stand_ins = [column for column in answered if column not in saved_columns]
    table.chosen = {}
    for name, role in saved.columns:
        column = next(iter(columns_called(table.sheet, name)), None)
        is_displaced = role in ONE_COLUMN_ROLES and role in answered.values()
        if column and column not in answered and not is_displaced:
            table.chosen[column] = table.saved[column] = role
        elif column in answered:
            table.chosen[column] = answered[column]
        elif stand_in := next((other for other in stand_ins if answered[other] == role), None):
            table.chosen[stand_in] = role
            stand_ins.remove(stand_in)
        elif not (column or name in named or name in PART_NAMES):
            missing.append((name, role))
    table.chosen |= answered
    table.roles |= table.chosen
    if missing:
        name, role = missing[0]
        raise Question(
            f"The mapping has {quote(name)} as “{role.words}”, and {quote(table.sheet.name)} has no such "
            "column. Which column holds that now?",
            [*table.offers(table.free(), role), ignoring(name)],
        )
    if column := table.first(Role.TAGS):
        raise how(table, column)
    for column in table.saved:
        _require_in_every_part(table, column)


def _require_in_every_part(table: DraftTable, column: Column) -> None:
    """Of sheets that are read as one, a new one must not lack a column that the others have."""
    sheet, saved = table.sheet, table.answers.saved
    assert saved is not None
    known = {name for other in saved.tables for name in other.sheets}
    for place, part in enumerate(sheet.parts):
        is_absent = not _has(part, column.name) and column.blank[sheet.part == place].all()
        if is_absent and part.name not in known:
            raise Refusal(
                f"{quote(part.name)} has no column {quote(column.name)}, which the mapping uses. Give its "
                "column that name, or choose the sheets to read (--sheet)."
            )
