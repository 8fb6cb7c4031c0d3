"""Grouped counts. A bad row holds many fish, so it stops the reading."""

import re

import numpy as np
import pandas as pd

from ...common import Array, Refusal, counted, quote, quoted
from ...table.intervals import CHANGES, INTERVAL_COLUMNS, apart_from_intervals
from ...table.returns import BLANK, COUNTS, RELEASES
from ..answers import ALL, Role
from ..cells.not_data import TOO_MANY_CELLS
from ..fields.cohorts import return_labels
from ..fields.context import Context
from ..fields.known_counts import as_known, require_as_read
from ..fields.labels import read_label
from ..fields.times import days_between, limit_times, read_times, release_days, time_columns
from ..fields.totals import SUMS_OTHERS, total_rows
from ..questions import Question, ignoring, with_cells
from ..roles.clock import cast_clock
from ..roles.counts import AT_RECAPTURE, AT_RELEASE, grouped_roles, own_roles
from ..roles.profile import MOSTLY, Profile
from ..roles.table import DATES, LABELS, TIMES, Table
from ..roles.tag_sources import sources
from ..values.columns import Column
from ..values.faults import Faults
from ..values.numbers import is_number, number
from ..values.vocabulary import is_personal, slug
from .layout import Counts, Fit, Layout

_COUNTS, _RELEASES = tuple(map(Role, COUNTS)), tuple(map(Role, RELEASES))
_OF_ANIMALS = (*COUNTS, *CHANGES, Role.NONE.value)
_PAIRED = (Role.BOTH, Role.ONE, Role.ONLY_A, Role.ONLY_B)


def fit(table: Table) -> Fit:
    if grouped_roles(table):
        return Fit.SURE
    tallies = table.free(lambda c: c.whole and not (c.aside or c.serials or c.row_numbers))
    named = table.claimed(Role.NUMBER_A, Role.FOUND_NUMBER, Role.FISH_ID, Role.TIME)
    tallies = [column for column in tallies if column not in named]
    of_fish = (
        sources(table, None) or len(table.claimed(*DATES)) > 1
    ) and "remained" not in table.answers.lacks
    return Fit.POSSIBLE if len(tallies) > 1 and not of_fish else Fit.NO


def cast(table: Table) -> None:
    is_own = Role.BOTH in own_roles(table).values() or Role.UNRECORDED in own_roles(table).values()
    table.roles.update(grouped_roles(table))
    if table.answers.known == ALL and not table.intervals and not table.all(Role.NONE):
        table.give(table.free(lambda c: c.whole and _counts_none(c))[:1], Role.NONE)
    _ask_about_rivals(table, is_own=is_own)
    if table.answers.layout and not is_own:
        _ask_about_numbers(table)
    labelled = [column for column in table.free() if column.name.endswith((AT_RELEASE, AT_RECAPTURE))]
    table.give(labelled, Role.LABEL)
    cast_clock(table, table, expected=not is_own)
    if table.all(*TIMES) or not table.all(Role.RECAPTURE_DATE):
        table.give([column for column in table.all(*DATES) if column not in table.chosen], Role.IGNORE)
    table.give([column for column in table.free() if _may_label(table, column)], Role.LABEL)
    if table.sheet.parts:
        table.give([c for c in table.sheet.columns[-1:] if c not in table.chosen], Role.LABEL)


def _counts_none(c: Profile) -> bool:
    if c.says("lost"):
        return c.says("both")
    return c.says("zero") or slug(c.column.name) in ("no_tag", "no_tags")


def _ask_about_rivals(table: Table, *, is_own: bool) -> None:
    """A second column of the same counts would become a label, and its fish would be lost."""
    for column in table.all(Role.BOTH, Role.ONE):
        role = table.roles[column]
        rivals = table.free(lambda c: c.whole and not c.says("occasion"))
        rivals = [
            other
            for other in rivals
            if other.name.startswith(f"{column.name} (") or (not is_own and other.said == column.said)
        ]
        if rivals and column not in table.chosen:
            unused = dict.fromkeys([column, *rivals], Role.IGNORE)
            choices = [table.choice(with_cells(own), unused | {own: role}) for own in unused]
            raise Question(
                f"Several columns could hold the {role.words.lower()}. Which should be read? "
                "To read them all, put the groups one below the other, with a column that names them.",
                [*choices, ignoring(*(own.name for own in unused))],
            )


def _ask_about_numbers(table: Table) -> None:
    """Where the headers did not tell that these are counts, they cannot tell which counts either."""
    unnamed = table.free(lambda c: c.times and not c.aside and Role.TIME not in table.claims(c.column))
    column = next((column for column in unnamed if not _is_padding(table, column)), None)
    if column is None:
        return
    roles = [role for role in (*TIMES, *_COUNTS, *_RELEASES) if not table.all(role)]
    roles = [role for role in roles if table.profiles[column].whole or role in TIMES]
    choices = [table.choice(role.words, {column: role}) for role in [*roles, Role.LABEL]]
    raise Question(f"What is in {with_cells(column)}?", [*choices, ignoring(column.name)])


def _may_label(table: Table, column: Column) -> bool:
    profile = table.profiles[column]
    addresses = column.share(lambda cell: re.fullmatch(r"\S+@\S+\.\w+", cell)) > 0.3
    derived = profile.says("total") and column.share(lambda cell: is_number(cell.rstrip("% "))) > MOSTLY
    return not (is_personal(column.said) or addresses or derived or _is_padding(table, column))


def _is_padding(table: Table, column: Column) -> bool:
    """Row names, a date in the title, or nothing."""
    profile = table.profiles[column]
    row_names = (
        column.unnamed
        and column is table.sheet.columns[0]
        and profile.whole
        and column.distinct == table.size
    )
    return row_names or profile.in_title or bool(column.blank.all())


def read(context: Context) -> Counts:
    (table,) = context.tables
    _require_whole_rows(table)
    left_out, errors = Faults.none(table.size), Faults.none(table.size)
    columns = {
        table.roles[column].value: column.unmerged() for column in table.all(*_COUNTS, Role.NONE, *_RELEASES)
    }
    columns |= {slug(column.name): column for column in table.intervals}
    left_out.add(np.all([column.blank for column in columns.values()], axis=0), "The row has no counts.")
    numbers = {role: _count(context, table, role, column, errors) for role, column in columns.items()}
    counts = np.array([values for role, values in numbers.items() if role in _OF_ANIMALS]).T
    time, time_errors = _time(context, table)

    labels, known = _labels(context, table, time)
    if "totals" not in context.answers.accept and not errors.found.any() and not table.intervals:
        left_out.add(total_rows(counts, labels.values(), time), SUMS_OTHERS)
    limit_times(context, time, left_out)
    time_errors.causes[~counts.any(axis=1)] = 0
    if (wrong := errors.or_else(time_errors).found & ~left_out.found).any():
        row, more = int(wrong.argmax()), int(wrong.sum()) - 1
        others = f" {counted(more, 'more row')} also cannot be read." if more else ""
        where = table.sheet.where(row)
        raise Refusal(f"R{where[1:]}: {errors.reasons[row]} Correct it, or delete the row.{others}")
    _note_gaps(context, table, columns, ~left_out.found & counts.any(axis=1))

    ordered = {name: numbers[name] for name in (*COUNTS, *INTERVAL_COLUMNS, *RELEASES) if name in numbers}
    frame = pd.DataFrame(labels | time | ordered, index=table.sheet.rows)[~left_out.found]
    later, notes = return_labels(frame, known)
    context.notes += notes
    if table.intervals:
        require_as_read(frame, context.answers)
        context.used.add("known")
    elif table.all(Role.NONE):
        frame = as_known(context, frame, numbers[Role.NONE.value][~left_out.found])
        later = list(map(apart_from_intervals, later))
    return Counts(frame, later, left_out)


def _require_whole_rows(table: Table) -> None:
    for role in (*_COUNTS, Role.NONE, *_RELEASES, Role.TAG_A, Role.TAG_B, *TIMES):
        if len(twins := table.all(role)) > 1:
            raise Refusal(
                f"The columns {quoted(c.name for c in twins)} are two ways to say one thing. Keep one."
            )
    if not table.all(*_COUNTS):
        raise Refusal("A table of grouped counts needs the columns “both” and “one”. Name them, or add them.")
    for sheet in table.sheet.sources:
        if long := [skipped for skipped in sheet.skipped if skipped.reason == TOO_MANY_CELLS]:
            raise Refusal(f"Row {long[0].row}: {TOO_MANY_CELLS}")
        if sheet.grid.separator == " " and sheet.grid.widths is not None:
            widths = sheet.grid.widths[sheet.rows - 1]
            last = max(
                place for place, c in enumerate(table.roles) if table.roles[c] not in (Role.IGNORE, *LABELS)
            )
            if (short := (widths <= last) & (widths > 1)).any():
                raise Refusal(
                    f"Row {sheet.rows[short][0]} lacks a cell, and spaces do not show which. Write 0 in it."
                )


def _count(context: Context, table: Table, role: str, column: Column, errors: Faults) -> Array:
    mark = context.decimal_mark(table, column, whole=True)
    values = column.map(lambda cell: number(cell, mark))
    errors.add(~np.isfinite(values) & ~column.missing, "is not a count of fish.", column)
    return np.where(column.missing & (role in _OF_ANIMALS), 0.0, values)


def _time(context: Context, table: Table) -> tuple[dict[str, Array], Faults]:
    faults = Faults.none(table.size)
    if columns := time_columns(table):
        return read_times(context, table, columns, faults), faults
    end = table.first(Role.RECAPTURE_DATE)
    released = release_days(context, table) if end else None
    if end is None or released is None:
        return {}, faults
    return days_between(released, table.first(Role.RELEASE_DATE), context.days(end), end, faults), faults


def _labels(
    context: Context, table: Table, time: dict[str, Array]
) -> tuple[dict[str, Array], dict[str, bool]]:
    """The labels, and for some of them whether they describe the return."""
    labels, known = {}, {}
    for column in table.all(*LABELS):
        name, cells = read_label(context, table, column)
        labels[name] = _filled_down(context, name, cells, time)
        chosen = column.name in dict(context.answers.column)
        if (
            chosen
            or table.roles[column] == Role.RETURN_LABEL
            or column.name.endswith((AT_RELEASE, AT_RECAPTURE))
        ):
            known[name] = table.roles[column] == Role.RETURN_LABEL or column.name.endswith(AT_RECAPTURE)
    return labels, known


def _filled_down(context: Context, name: str, cells: Array, time: dict[str, Array]) -> Array:
    """A label written only on its cohort's first row, as merged cells leave it, goes on the others too."""
    written = cells != BLANK
    if not time or written.all() or not len(cells):
        return cells
    restarts = np.append(True, np.diff(next(iter(time.values()))) <= 0)
    if not written[0] or (written & ~restarts).any() or written.sum() < 2:
        return cells
    context.notes.append(f"Blank cells in {quote(name)} take the value above them.")
    return cells[np.maximum.accumulate(np.arange(len(cells)) * written)]


def _note_gaps(context: Context, table: Table, columns: dict[str, Column], used: Array) -> None:
    if blanks := sum(int((column.blank & used).sum()) for role, column in columns.items() if role in _PAIRED):
        context.notes.append(f"Blank counts are read as 0: {counted(blanks, 'cell')}.")
    if skipped := [column.name for column in table.free() if not _is_padding(table, column)]:
        context.notes.append(
            f"Not kept, because it looks like personal details or a total: {quoted(skipped)}. To keep it, "
            "make it a label."
        )


ROLES = {*_COUNTS, Role.NONE, *_RELEASES, *TIMES, Role.RELEASE_DATE, Role.RECAPTURE_DATE, *LABELS}
LAYOUT = Layout("grouped", "grouped counts", [ROLES], fit, cast, read)
