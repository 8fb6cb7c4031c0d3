"""Reading a table of grouped counts. A bad row holds many fish, so it stops the reading."""

import numpy as np
import pandas as pd

from ...common import Array, Refusal, counted, quote, quoted
from ...table.returns import BLANK, COUNTS, RELEASES, TAG_NAMES
from ..context import Context
from ..roles.guessing import AT_RECAPTURE, AT_RELEASE
from ..roles.layout import Table
from ..values.columns import Column, Faults
from ..values.numbers import number
from .cohorts import return_labels


def read_grouped(context: Context, table: Table) -> tuple[pd.DataFrame, list[str], Faults]:
    """The table's frame, its labels of returns, and the rows left out."""
    left_out, errors = Faults(table.size), Faults(table.size)
    for role in (*COUNTS, *RELEASES, *TAG_NAMES, "time", "time_from", "time_to"):
        if len(twins := table.all(role)) > 1:
            raise Refusal(
                f"The columns {quoted(c.name for c in twins)} are two ways to say one thing. Keep one."
            )
    columns = {table.roles[column]: column for column in table.all(*COUNTS, *RELEASES)}
    left_out.add(np.all([column.blank for column in columns.values()], axis=0), "The row has no counts.")
    numbers = {role: _count(context, table, column, errors) for role, column in columns.items()}
    counts = np.array([values for role, values in numbers.items() if role in COUNTS])
    clock = table.first("time", "time_to", "recapture_date")
    if clock and table.size > 2 and clock.missing[-1] and (counts[:, -1] == counts[:, :-1].sum(axis=1)).all():
        left_out.add(np.arange(table.size) == table.size - 1, "A row of totals.")

    times = context.liberty(table, 0, context.release_days(table), errors, counts.sum(axis=0) != 0)
    if (wrong := errors.found & ~left_out.found).any():
        row, more = int(wrong.argmax()), int(wrong.sum()) - 1
        others = f" {counted(more, 'more row')} also cannot be read." if more else ""
        raise Refusal(
            f"Row {table.sheet.rows[row]}: {errors.reasons[row]} Correct it, or delete the row.{others}"
        )
    paired = [column for role, column in columns.items() if role in ("both", "one", "only_a", "only_b")]
    if blanks := sum(int((column.blank & ~left_out.found & counts.any(axis=0)).sum()) for column in paired):
        context.notes.append(f"Blank counts are read as 0: {counted(blanks, 'cell')}.")

    told = dict(context.answers.column)
    if skipped := [c.name for c in table.all("ignore") if c.sample and c.name not in told]:
        context.notes.append(
            f"Not kept, because it looks like personal details or a total: {quoted(skipped)}. To keep it, "
            "make it a label."
        )

    labels, known = {}, {}
    for column in table.all("label", "return_label", *TAG_NAMES):
        name, cells = context.label(table, column)
        labels[name] = _filled_down(context, name, cells, times)
        chosen = column.name in told
        if (
            chosen
            or table.roles[column] == "return_label"
            or column.name.endswith((AT_RELEASE, AT_RECAPTURE))
        ):
            known[name] = table.roles[column] == "return_label" or column.name.endswith(AT_RECAPTURE)
    ordered = {name: numbers[name] for name in (*COUNTS, *RELEASES) if name in numbers}
    frame = pd.DataFrame(labels | times | ordered, index=table.sheet.rows)[~left_out.found]
    later, notes = return_labels(frame, known)
    context.notes += notes
    return frame, later, left_out


def _count(context: Context, table: Table, column: Column, errors: Faults) -> Array:
    mark = context.mark(table, column, whole=True)
    values = column.map(lambda cell: number(cell, mark))
    errors.add(~np.isfinite(values) & ~column.missing, "is not a count of fish.", column)
    return np.where(column.missing & (table.roles[column] in COUNTS), 0.0, values)


def _filled_down(context: Context, name: str, cells: Array, times: dict[str, Array]) -> Array:
    """A label written only on its cohort's first row, as merged cells leave it, goes on the others too."""
    written = cells != BLANK
    if not times or written.all() or not len(cells):
        return cells
    restarts = np.append(True, np.diff(next(iter(times.values()))) <= 0)
    if not written[0] or (written & ~restarts).any() or written.sum() < 2:
        return cells
    context.notes.append(f"Blank cells in {quote(name)} take the value above them.")
    return cells[np.maximum.accumulate(np.arange(len(cells)) * written)]
