"""Tables of one shape, such as a sheet for each year, as one table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ....common import UNITS, Refusal, plain, quote, quoted
from ...cells.headers import unique
from ...cells.sheets import Sheet
from ...roles import Role
from ...values.columns import Column
from ...values.numbers import is_number, marks_shown, number, unit_of
from ...values.vocabulary import ideas, side, slug
from ..cutoffs import MIN_SHARE_SAME_HEADERS
from ..evidence.draft_table import DraftTable, columns_called

PART_NAMES = ("Table", "File", "Sheet")  # of the column that says which of them a row comes from


def by_shape(tables: Sequence[DraftTable]) -> list[list[DraftTable]]:
    groups: list[list[DraftTable]] = []
    for table in tables:
        if group := next((group for group in groups if any(_are_alike(t, table) for t in group)), None):
            group.append(table)
        else:
            groups.append([table])
    return groups


def _role(table: DraftTable, column: Column) -> Role | None:
    """By its header and cells alone, so that no answer can regroup the tables."""
    return next(iter(table.claims(column)), None)


def _are_alike(first: DraftTable, second: DraftTable) -> bool:
    """Their headers are the same, but for some with the same roles, and idle columns that one lacks."""
    if first.sheet.grid.day_shift != second.sheet.grid.day_shift:
        return False
    one, other = ({slug(column.name): column for column in t.sheet.columns} for t in (first, second))
    roles, spare = [], []
    for table, mine, theirs in ((first, one, other), (second, other, one)):
        differing = [column for name, column in mine.items() if name not in theirs]
        roles.append(sorted(filter(None, (_role(table, column) for column in differing))))
        spare.append([c for c in differing if not _role(table, c) and not table.profiles[c].aside])
    same = len(one.keys() & other.keys()) + len(roles[0])
    is_wider = len(one.keys() & other.keys()) == min(len(one), len(other))
    enough = 2 if is_wider else max(2, MIN_SHARE_SAME_HEADERS * max(len(one), len(other)))
    return roles[0] == roles[1] and not all(spare) and same >= enough


def stacked(tables: Sequence[DraftTable]) -> DraftTable:
    if len(tables) == 1:
        return tables[0]
    if len({table.sheet.grid.day_shift for table in tables}) > 1:
        raise Refusal("Some sheets count dates from 1904, and some from 1900. Copy them into one file.")
    said = tables[0].answers  # the sheet with most of the headers that are in use names the columns
    used = {name for t in said.form or (said.saved.tables if said.saved else ()) for name, _ in t.columns}
    lined_up = _lined_up(sorted(tables, key=lambda t: -len(used & {c.name for c in t.sheet.columns})))
    columns = [replace(_one_column(tables, by_table), name=name) for name, by_table in lined_up.items()]
    headers = {t.sheet.name: {n: own[t].name for n, own in lined_up.items() if t in own} for t in tables}
    parts = [table.sheet for table in tables]
    part = np.repeat(np.arange(len(parts), dtype=np.int32), [sheet.size for sheet in parts])
    sheet = Sheet(
        parts[0].grid.name if in_one_grid(parts) else f"{parts[0].name} and {len(parts) - 1} more",
        parts[0].grid,
        [*columns, _part_column(parts, part, columns)],
        np.concatenate([sheet.rows for sheet in parts]),
        [skipped for sheet in parts for skipped in sheet.skipped],
        notes=[note for sheet in parts for note in sheet.notes],
        parts=parts,
        part=part,
        headers=headers,
    )
    table = DraftTable(sheet, tables[0].answers)
    table.spent.add(sheet.columns[-1])
    return table


def _lined_up(tables: Sequence[DraftTable]) -> dict[str, dict[DraftTable, Column]]:
    """Each column of the whole, as each table has it: by the user's word, its header, or its role."""
    lined_up: dict[str, dict[DraftTable, Column]] = {}
    for table in tables:
        stated = _renamed(table)
        unplaced = [column for column in table.sheet.columns if column not in stated.values()]
        taken = {*map(slug, stated), *(slug(column.name) for column in unplaced)}
        for name, own in stated.items():
            whole = next((key for key in lined_up if slug(key) == slug(name)), name)
            lined_up.setdefault(whole, {}).update({table: own} if own else {})
        for column in unplaced:
            is_displaced = slug(column.name) in map(slug, stated)
            name = f"{column.name} in {table.sheet.name}" if is_displaced else column.name
            vacant = [key for key, by_table in lined_up.items() if table not in by_table]
            keys = [key for key in vacant if slug(key) == slug(name)]
            if not keys and (role := _role(table, column)):
                keys = [key for key in vacant if role in starmap(_role, lined_up[key].items())]
                keys = [key for key in keys if slug(key) not in taken]
                keys.sort(key=lambda key: side(ideas(key)) != side(column.ideas))
            lined_up.setdefault(keys[0] if keys else name, {})[table] = column
    return {name: by_table for name, by_table in lined_up.items() if by_table}


def _renamed(table: DraftTable) -> dict[str, Column | None]:
    """The sheet's own column for each name that the user has said it differs in."""
    sheet, stated = table.sheet, dict[str, Column | None]()
    for key, own in table.answers.renamed:
        if key.startswith(prefix := f"{sheet.name}: "):
            matches = columns_called(sheet, own) if own else []
            if own and not matches and not table.answers.saved:
                known = quoted(column.name for column in sheet.columns)
                raise Refusal(f"{quote(sheet.name)} has no column {quote(own)}. Its columns are {known}.")
            stated |= {key.removeprefix(prefix): next(iter(matches), None)} if matches or not own else {}
    return stated


def in_one_grid(parts: Sequence[Sheet]) -> bool:
    return all(sheet.grid is parts[0].grid for sheet in parts)


def _one_column(tables: Sequence[DraftTable], by_table: dict[DraftTable, Column]) -> Column:
    table, first = next(iter(by_table.items()))
    if _role(table, first) == Role.TIME and (unit := unit_of(first)):
        by_table = {table: _in_unit(column, unit) for table, column in by_table.items()}
    blank = pa.array([""])
    parts = [by_table.get(t) or Column("", np.zeros(t.size, dtype=np.int32), blank) for t in tables]
    return replace(Column.joined(parts), occasion=first.occasion)


def _in_unit(column: Column, unit: str) -> Column:
    if (own := unit_of(column) or unit) == unit:
        return column
    mark, factor = max(marks_shown(column), default="."), UNITS[own] / UNITS[unit]
    cells = column.values.to_pylist()
    # A range keeps its own unit, so that it is refused and not misread.
    texts = [plain(round(number(c, mark) * factor, 6)) if is_number(c) else c and f"{c} {own}" for c in cells]
    return column.rewritten(pa.array(texts, pa.string()))


def _part_column(parts: Sequence[Sheet], part: np.ndarray, others: list[Column]) -> Column:
    if in_one_grid(parts):
        name, texts = "Table", [sheet.title or f"Table {place}" for place, sheet in enumerate(parts, 1)]
    else:
        name, texts = "File" if parts[0].grid.separator else "Sheet", [sheet.name for sheet in parts]
    name = unique([*(column.name for column in others), name])[-1]
    return Column.of(name, pa.array(texts).take(part))


def copies(tables: Sequence[DraftTable]) -> tuple[DraftTable, DraftTable] | None:
    """Two tables that have most of their rows in common, as a sheet and its backup do."""
    whole = stacked(tables).sheet
    rows = pc.binary_join_element_wise(*(column.cells for column in whole.columns[:-1]), "|")
    codes = rows.dictionary_encode().indices.to_numpy()
    by_table = [np.unique(codes[whole.part == place]) for place in range(len(tables))]
    for place, distinct in enumerate(by_table):
        for earlier, other in enumerate(by_table[:place]):
            if len(np.intersect1d(distinct, other, assume_unique=True)) > min(len(distinct), len(other)) / 2:
                return tables[earlier], tables[place]
    return None
