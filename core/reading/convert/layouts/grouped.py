"""Grouped counts. A bad row holds many animals, so it stops the reading."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....common import Array, Refusal, capitalised, counted, quote, quoted
from ....table.intervals import CHANGES, INTERVAL_COLUMNS, KNOWN, SINCE, apart_from_intervals, with_intervals
from ....table.returns import COUNTS, RELEASES
from ...cells.not_data import TOO_MANY_CELLS
from ...roles import LABELS, TIMES, Role
from ...values.columns import DASHES, Column
from ...values.faults import Cause, Faults
from ...values.numbers import number
from ..animals.collapse import CountedFrame
from ..context import Context
from ..fields.labels import label_name, read_label
from ..fields.times import Time, days_between, limit_times, read_times, release_days, time_columns
from ..table import MappedTable
from .layout import Layout

COUNT_ROLES, RELEASE_ROLES = tuple(map(Role, COUNTS)), tuple(map(Role, RELEASES))
_OF_ANIMALS = (*COUNTS, *CHANGES, Role.NONE.value)
_PAIRED = (Role.BOTH, Role.ONE, Role.ONLY_A, Role.ONLY_B)
_CHANGES = {"both": "both_to_both", "one": "both_to_one", "only_a": "both_to_a", "only_b": "both_to_b"}


class GroupedRows(NamedTuple):
    """Every row as it is written. `numbers` and `labels` have their names in the returns table."""

    numbers: dict[str, Array]
    time: Time
    labels: dict[str, Array]
    errors: Faults  # in the counts
    time_errors: Faults

    @property
    def animals(self) -> Array:
        """The counts of animals, with a row for each row."""
        return np.array([values for name, values in self.numbers.items() if name in _OF_ANIMALS]).T


def read(context: Context) -> CountedFrame:
    (table,) = context.tables
    cells, columns, left_out = read_cells(context), _number_columns(context), Faults.none(table.size)
    has_animals = cells.animals.any(axis=1)
    is_blank = np.all([column.blank for column in columns.values()], axis=0)
    left_out.add(is_blank, Cause.LEFT_OUT, "The row has no counts.")
    limit_times(context, cells.time, left_out)
    cells.time_errors.causes[~has_animals] = Cause.NONE
    if (wrong := cells.errors.or_else(cells.time_errors).is_faulty & ~left_out.is_faulty).any():
        row, more = int(wrong.argmax()), int(wrong.sum()) - 1
        others = f" {counted(more, 'more row')} also cannot be read." if more else ""
        where = capitalised(table.sheet.where(row))
        raise Refusal(f"{where}: {cells.errors.reasons[row]} Correct it, or delete the row.{others}")
    used = ~left_out.is_faulty
    gaps = [c.take(c.missing & used & has_animals) for name, c in columns.items() if name in _PAIRED]
    if blanks := sum(int(column.blank.sum()) for column in gaps):
        context.notes.append(f"Blank counts are read as 0: {counted(blanks, 'cell')}.")
    for column in gaps:  # a printed table's dash does mean 0
        if words := {*column.used_values()} - {"", *DASHES}:
            context.notes.append(
                f"{quoted(sorted(words))} in {quote(column.name)} is read as 0. If that count is not "
                "known, delete its row, or the loss will be wrong."
            )

    numbers = {n: cells.numbers[n] for n in (*COUNTS, *INTERVAL_COLUMNS, *RELEASES) if n in columns}
    frame = pd.DataFrame(cells.labels | cells.time | numbers, index=table.sheet.rows)[used]
    later = [label_name(column, Role.RETURN_LABEL) for column in table.all(Role.RETURN_LABEL)]
    if table.all(Role.NONE) and not context.mapping.intervals:
        frame = _as_known(frame, cells.numbers[Role.NONE.value][used])
        later = list(map(apart_from_intervals, later))
    return CountedFrame(frame, later, left_out)


def _as_known(frame: pd.DataFrame, none: Array) -> pd.DataFrame:
    """The table with an interval from the release for each row, so that animals with no tag count too.

    `none` has the number of those in each row.
    """
    if frame.filter(regex="^single(_[ab])?$").to_numpy().any():
        raise Refusal(
            "The table has single-tagged animals, but no count of those that lost their tag. Give a row for "
            "each animal, or leave out their column."
        )
    frame = frame.rename(columns=apart_from_intervals)
    intervals = frame.rename(columns=_CHANGES).drop(columns=list(COUNTS), errors="ignore")
    intervals = intervals.assign(**{"both_to_none": none, SINCE: float("nan"), KNOWN: 1.0})
    whole = with_intervals(frame, intervals).set_axis([*frame.index, *frame.index])
    return whole[[*whole.columns.difference(list(RELEASES), sort=False), *whole.filter(RELEASES)]]


def read_cells(context: Context) -> GroupedRows:
    (table,) = context.tables
    _require_whole_rows(table)
    errors, time_errors, numbers = Faults.none(table.size), Faults.none(table.size), {}
    for name, column in _number_columns(context).items():
        values = column.map(lambda cell: number(cell, context.decimal_mark))
        is_wrong = ~np.isfinite(values) & ~column.missing
        errors.add(is_wrong, Cause.BAD_COUNT, "is not a count of animals.", column)
        numbers[name] = np.where(column.missing & (name in _OF_ANIMALS), 0.0, values)
    labels = {label_name(c, table.roles[c]): read_label(context, c) for c in table.all(*LABELS)}
    return GroupedRows(numbers, _time(context, table, time_errors), labels, errors, time_errors)


def _number_columns(context: Context) -> dict[str, Column]:
    (table,) = context.tables
    counts = table.all(*COUNT_ROLES, Role.NONE, *RELEASE_ROLES)
    columns = {table.roles[column].value: column.unmerged() for column in counts}
    for header, name in context.mapping.intervals:
        if column := table.sheet.column(header):
            columns[name] = column
    return columns


def _require_whole_rows(table: MappedTable) -> None:
    table.require_one_column(*COUNT_ROLES, Role.NONE, *RELEASE_ROLES, Role.TAG_A, Role.TAG_B, *TIMES)
    places = [p for p, c in enumerate(table.sheet.columns) if table.roles.get(c) not in (None, *LABELS)]
    for sheet in table.sheet.sources:
        if long := [skipped for skipped in sheet.skipped if skipped.reason == TOO_MANY_CELLS]:
            raise Refusal(f"Row {long[0].row}: {TOO_MANY_CELLS}")
        if sheet.grid.separator == " " and sheet.grid.widths is not None:
            widths = sheet.grid.widths[sheet.rows - 1]
            if (short := sheet.rows[(widths <= max(places, default=0)) & (widths > 1)]).size:
                raise Refusal(f"Row {short[0]} lacks a cell, and spaces do not show which. Write 0 in it.")


def _time(context: Context, table: MappedTable, faults: Faults) -> Time:
    if columns := time_columns(table):
        return read_times(context, columns, faults)
    end, released = table.first(Role.RECAPTURE_DATE), release_days(context, table)
    if end is None or released is None:
        return {}
    return days_between(released, table.first(Role.RELEASE_DATE), context.days(table, end), end, faults)


NO_COUNTS = "A table of grouped counts needs the columns “both” and “one”. Name them, or add them."
ROLES = {*COUNT_ROLES, Role.NONE, *RELEASE_ROLES, *TIMES, *LABELS}
LAYOUT = Layout(
    name="grouped",
    words="grouped counts",
    row="Counts of returns",
    example="Days,Both tags,One tag\n1-90,60,9\n91-180,41,10\n181-270,27,9",
    roles=[{*ROLES, Role.RELEASE_DATE, Role.RECAPTURE_DATE}],
    needs=[(COUNT_ROLES, NO_COUNTS)],
    read=read,
)
