"""How labels are written, and which of them describe a return and so must not split a release."""

import numpy as np

from ....common import quoted
from ....table.records import AT_RECAPTURE, AT_RELEASE
from ....table.returns import BLANK, RELEASES, TIMES, labels_of
from ...convert.fields.labels import label_name
from ...convert.layouts import grouped
from ...mapping import SUMS_OTHERS, LeftOut
from ...note import Note
from ...roles import LABELS, Role
from ...values.columns import Column
from ...values.numbers import is_number
from ..cutoffs import MIN_SHARE_IN_FORM
from ..draft import Draft
from ..evidence.count_headers import is_padding, is_returns_table
from .cohorts import return_labels
from .totals import total_rows


def guess_label_cells(draft: Draft) -> None:
    """How the labels are written. For grouped counts, also which rows only sum others."""
    columns = [c for table, c in draft.columns(*LABELS) if table.sheet.grid.separator not in (None, ",")]
    draft.extend(number_labels=[c.name for c in columns if c.share(is_number) > MIN_SHARE_IN_FORM])
    if draft.layout is not grouped.LAYOUT:
        return
    (table,) = draft.tables
    draft.conversion.require_roles()
    cells = grouped.read_cells(draft.context)
    unfilled = [c for c in table.all(*LABELS) if not draft.is_saved and c.name not in draft.mapping.fill_down]
    labels = {column.name: cells.labels[label_name(column, table.roles[column])] for column in unfilled}
    if gappy := [name for name, values in labels.items() if _is_written_once(values, cells.time)]:
        draft.extend(fill_down=gappy)
        cells = grouped.read_cells(draft.context)
    is_spared = "totals" in draft.mapping.accept or cells.errors.is_faulty.any() or draft.mapping.intervals
    if not is_spared and (is_total := total_rows(cells.animals, cells.labels.values(), cells.time)).any():
        rows = np.flatnonzero(is_total)
        draft.decide(tables=draft.leaving_out(LeftOut(tuple(rows.tolist()), SUMS_OTHERS)))
    if skipped := [column.name for column in table.free() if not is_padding(table, column)]:
        why = f"Not kept, because it looks like personal details or a total: {quoted(skipped)}."
        draft.notes.append(Note(f"{why} Choose it as a column to keep if you need it."))


def guess_return_labels(draft: Draft) -> None:
    """Which labels describe a return and not its release, and so must not split a cohort."""
    table = draft.tables[-1]
    labels = {label_name(column, Role.LABEL): column for column in table.all(Role.LABEL, Role.RETURN_LABEL)}
    labels = {name: column for name, column in labels.items() if column not in table.saved}
    if not labels:
        return
    later = (_of_grouped_returns if draft.layout is grouped.LAYOUT else _of_recaptures)(draft, labels)
    _describe_returns(draft, [labels[name] for name in later if name in labels])
    if any(getattr(draft.mapping, name, None) is not None for name in RELEASES):
        # Typed releases are of one cohort. A label with another value in every row names the rows.
        frame = draft.conversion.counts.frame
        names = labels_of(frame) if len(frame) > 2 and frame.filter(TIMES).size else []
        _describe_returns(draft, [labels[name] for name in names if name in labels and frame[name].is_unique])


def _describe_returns(draft: Draft, columns: list[Column]) -> None:
    draft.tables[-1].give(columns, Role.RETURN_LABEL)
    decide = draft.decide if draft.layout is grouped.LAYOUT else draft.decide_sums
    decide(tables=draft.with_roles())


def _of_grouped_returns(draft: Draft, labels: dict[str, Column]) -> list[str]:
    (table,) = draft.tables
    known = {label_name(column, role): role == Role.RETURN_LABEL for column, role in table.saved.items()}
    for name, column in labels.items():
        is_late = table.roles[column] == Role.RETURN_LABEL or column.name.endswith(AT_RECAPTURE)
        if is_late or column.name.endswith(AT_RELEASE) or column.name in dict(draft.answers.column):
            known[name] = is_late
    later, notes = return_labels(draft.conversion.counts.frame, known, is_ours=is_returns_table(table))
    draft.notes += map(Note, notes)
    return later


def _of_recaptures(draft: Draft, labels: dict[str, Column]) -> list[str]:
    """The labels that every animal at large lacks."""
    releases = draft.conversion.animals.study.releases
    never = releases.rows[draft.conversion.animals.at_large]
    if len(draft.tables) == 2 or not len(never):
        return []
    cells = {name: releases.table.sheet.column(column.name) for name, column in labels.items()}
    return [name for name, column in cells.items() if column and column.missing[never].all()]


def _is_written_once(cells: np.ndarray, time: dict[str, np.ndarray]) -> bool:
    """Whether a label stands only on its cohort's first row, as merged cells leave it."""
    written = cells != BLANK
    if not time or written.all() or not len(cells):
        return False
    restarts = np.append(True, np.diff(next(iter(time.values()))) <= 0)
    return bool(written[0] and not (written & ~restarts).any() and written.sum() > 1)
