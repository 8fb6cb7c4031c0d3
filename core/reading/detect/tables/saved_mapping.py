"""Fitting a mapping's sheets and columns to the files: last season's, or those of the form."""

import re
from collections.abc import Sequence

from ....common import Refusal, counted, quote, quoted
from ...answers import Answers
from ...cells.derived import pieces_of
from ...cells.sheets import Sheet
from ...mapping import Mapping, TableMapping
from ...note import Note
from ...questions import MOST_SHOWN, Choice, Question, ignoring, pair, with_cells
from ...roles import LABELS, ONE_COLUMN_ROLES, Role
from ..cutoffs import MIN_SHARE_SAME_HEADERS
from ..draft import Draft
from ..evidence.count_headers import grouped_roles
from ..evidence.draft_table import DraftTable, columns_called
from .sheet_choice import as_marked, ask_about_copies, choose, marks_of
from .stacking import PART_NAMES


def fits(sheets: Sequence[Sheet], mapping: Mapping) -> bool:
    """Whether these sheets have every column that the mapping uses."""
    return len(sheets) >= len(mapping.tables) and all(
        any(_share_found(sheet, table) == 1 for sheet in sheets) for table in mapping.tables
    )


def saved_tables(sheets: Sequence[Sheet], answers: Answers, saved: Mapping) -> list[DraftTable]:
    """A sheet is read if it has a table's columns, so that a new year's sheet is not passed over."""
    stated = marks_of(sheets, answers)
    if groups := None if answers.sheet else _grouped(sheets, saved):
        kinds = zip(groups, ("releases", "recaptures") if groups[1:] else ("both",), strict=True)
        marks = {sheet: kind for group, kind in kinds for sheet in group} | stated
        marks = {sheet: marks[sheet] for sheet in sheets if marks.get(sheet, "unused") != "unused"}
        tables = as_marked(marks if groups[1:] else dict.fromkeys(marks, "both"), answers)
        for table, known in zip(tables, saved.tables, strict=False):
            if any(part.name not in known.sheets and part not in stated for part in table.sheet.parts):
                ask_about_copies(table, [DraftTable(part, answers) for part in table.sheet.parts], tables)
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
        best = [p for p in best if _undated(sheet.name) in map(_undated, saved.tables[p].sheets)] or best
        is_spare = (sheet.name in saved.unread and len(sheets) > len(groups)) or sheet.grid.hidden
        if not named and (is_spare or max(shares) < MIN_SHARE_SAME_HEADERS):
            if sheet.grid.separator and not is_spare:
                return None  # a file was given in order to be read
        elif len(best) == 1 or named:
            groups[(named or best)[0]].append(sheet)
        else:
            tied.append(sheet)
    if tied and sum(map(bool, groups)) != 1:
        return None
    groups = [group or tied for group in groups]
    return groups if all(groups) else None


def _undated(name: str) -> str:
    return re.sub(r"\d", "", name)


def _share_found(sheet: Sheet, table: TableMapping) -> float:
    names = [name for name, _ in table.columns if name not in PART_NAMES]
    return sum(_has(sheet, name) for name in names) / max(len(names), 1)


def _has(sheet: Sheet, name: str) -> bool:
    return bool(columns_called(sheet, name)) or all(columns_called(sheet, part) for part in pieces_of(name))


def give_roles(table: DraftTable, known: TableMapping) -> None:
    """The user's own choices come before the mapping's, and can stand in for a column that is missing."""
    answered, missing = dict(table.chosen), []
    named = {name.rpartition(": ")[2] for name, _ in table.answers.column}
    columns = {name: next(iter(columns_called(table.sheet, name)), None) for name, _ in known.columns}
    stand_ins, roles = [column for column in answered if column not in columns.values()], {}
    for name, role in known.columns:
        if column := columns[name]:
            is_displaced = role in ONE_COLUMN_ROLES and role in answered.values()
            is_lacked = role in table.lacked and name in known.guessed
            roles[column] = Role.IGNORE if is_displaced or is_lacked else role
        elif stand_in := next((other for other in stand_ins if answered[other] == role), None):
            roles[stand_in] = role
            stand_ins.remove(stand_in)
        elif not (name in named or name in PART_NAMES):
            missing.append((name, role))
    for name in known.declined:
        roles |= {column: Role.IGNORE for column in columns_called(table.sheet, name) if column not in roles}
    table.saved = {c: role for c, role in roles.items() if c not in answered and c.name not in known.guessed}
    table.chosen = table.saved | answered
    table.fix(roles | answered)
    if missing:
        name, role = missing[0]
        raise Question(
            f"The {'form' if table.answers.form else 'mapping'} has {quote(name)} as “{role.words}”, and "
            f"{quote(table.sheet.name)} has no such column. Which column holds that now?",
            [*table.offers(table.free(), role), ignoring(name)],
        )


def ask_about_absent_columns(table: DraftTable) -> None:
    """Of sheets that are read as one, none may lack a column in use: its blanks could pass for losses."""
    answers, used = table.answers, [column for column in table.used if table.roles[column] not in LABELS]
    roles = {name: table.roles[column] for column in used for name in table.pieces(column)}
    saved = answers.saved.tables if answers.saved and not answers.form else ()
    known = {name for other in saved for name in other.sheets}
    for part in table.sheet.parts if answers.saved or answers.sheet_as else ():
        headers = table.sheet.headers[part.name]
        for name in [] if part.name in known else roles:
            key = f"{part.name}: {name}"
            if name in (*headers, table.sheet.columns[-1].name) or key in dict(answers.renamed):
                continue
            spare = [column for column in part.columns if column.name not in map(headers.get, roles)]
            spare = DraftTable(part, answers).ranked(spare, roles[name])[:MOST_SHOWN]
            choices = [Choice(with_cells(column), {"renamed": [pair(key, column.name)]}) for column in spare]
            text = f"{quote(part.name)} has no column {quote(name)}. Which of its columns holds that?"
            raise Question(text, [*choices, Choice("None: it is blank there", {"renamed": [pair(key, "")]})])


def doubt_unread_sheets(draft: Draft, unread: Sequence[Sheet]) -> None:
    """A sheet that the saved mapping has not met may hold this season's returns."""
    saved, last = draft.answers.saved, draft.mapping.tables[-1]
    if saved is None or draft.answers.sheet:
        return
    marked = dict(draft.answers.sheet_as)
    for sheet in (s for s in unread if s.has_data and not s.grid.hidden and s.name not in marked):
        rows = counted(sheet.size, "row")
        text = f"{quote(sheet.name)} has {rows}, and the saved mapping does not read it."
        is_summary = grouped_roles(DraftTable(sheet, draft.answers)) and not last.has(Role.BOTH)
        if sheet.name in saved.unread:
            if saved.version == 1 and any(_share_found(sheet, table) == 1 for table in saved.tables):
                draft.notes.append(Note(text, ". If it was empty then, choose it with --sheet-as."))
        elif is_summary:
            draft.notes.append(Note(text))
        else:
            apart = {"recaptures": "Recaptures", "releases": "Releases"}
            ways = (apart if saved.tables[1:] else {"both": "More rows"}) | {"unused": "Nothing to read"}
            choices = [Choice(words, {"sheet-as": [pair(sheet.name, way)]}) for way, words in ways.items()]
            shown = quoted(column.name for column in sheet.columns)
            draft.doubts.append(Question(f"{text} Its columns are {shown}. What does it hold?", choices))
