"""How numbers and times are written: the decimal mark, the unit, ranges, and days of loss."""

import numpy as np

from ....common import quote
from ...convert.fields.times import read_ends, time_columns
from ...convert.layouts.grouped import COUNT_ROLES, RELEASE_ROLES
from ...decisions import DECIMALS
from ...questions import Question, choices_of, with_cells
from ...roles import DATES, LOSSES, TIMES, Role
from ...values.columns import Column
from ...values.faults import Faults
from ...values.numbers import EITHER_MARK, marks_shown, unit_of
from ..cutoffs import MOST_COLUMNS
from ..draft import Draft
from ..evidence.draft_table import DraftTable


def guess_times(draft: Draft) -> None:
    losses = draft.columns(*LOSSES)
    if draft.mapping.loss_times is None and any(table.profiles[column].dates for table, column in losses):
        draft.decide(loss_times="dates")
    columns = timed_columns(draft)
    if columns and not draft.mapping.unit:
        draft.decide(unit=_unit(*columns[0], [column for _, column in columns]))
    elif columns and draft.answers.saved and not draft.said.unit:
        _check_saved_unit(*columns[0], draft.mapping.unit)
    counts = draft.columns(Role.FISH_COUNT, Role.NONE, *COUNT_ROLES, *RELEASE_ROLES)
    for table, column in [*columns, *counts]:
        if not draft.mapping.decimal:
            draft.decide(decimal=_decimal(table, column, whole=(table, column) in counts))
    if columns and not draft.layout.is_log:
        _guess_ranges(draft)


def timed_columns(draft: Draft) -> list[tuple[DraftTable, Column]]:
    """Those that are read as times in some unit. A log with dates has no use for one."""
    if draft.layout.is_log and draft.mapping.has(*DATES):
        return []
    return draft.columns(*TIMES, *(() if draft.mapping.loss_times == "dates" else LOSSES))


def _unit(table: DraftTable, first: Column, columns: list[Column]) -> str:
    units = {unit for column in columns if (unit := unit_of(column))}
    if len(units) == 1:
        return units.pop()
    text = f"{with_cells(first)} holds times, but its header gives no unit. What is it?"
    raise Question(text, [*choices_of("unit"), table.way_out([first])])


def _check_saved_unit(table: DraftTable, column: Column, saved: str | None) -> None:
    """The saved unit is that of the saved column. Another column's header may name another."""
    if not table.is_saved(column) and (unit := unit_of(column)) not in (None, saved):
        raise Question(
            f"The header of {with_cells(column)} says {unit}, and the saved mapping says {saved}. Which?",
            sorted(choices_of("unit"), key=lambda choice: choice.options["unit"] != [unit]),
        )


def _decimal(table: DraftTable, column: Column, *, whole: bool) -> str | None:
    """None where no cell of the column depends on it. `whole` numbers have no decimals."""
    names = {mark: name for name, mark in DECIMALS.items()}
    separator = table.sheet.grid.separator
    doubtful = next(filter(None, map(EITHER_MARK.search, column.sample)), None)
    if separator is None and doubtful and doubtful[1] == ".":
        return "point"  # a workbook's numbers come to us with a point
    others = table.sheet.columns[: 4 * MOST_COLUMNS] if doubtful else []
    for shown in (marks_shown(column), {mark for other in others for mark in marks_shown(other)}):
        if len(shown) == 1:
            return names[shown.pop()]
    if not doubtful:
        return None
    if separator in (None, ","):
        return "point"
    if whole:
        return "comma" if doubtful[1] == "." else "point"
    raise Question(
        f"{quote(doubtful[0])} in {quote(column.name)} can be a decimal or a number over a thousand. "
        "Which decimal mark does the file use?",
        [*choices_of("decimal"), table.way_out([column])],
    )


def _guess_ranges(draft: Draft) -> None:
    """And whether a loss is timed in whole weeks or months, so that it could lie anywhere in one."""
    context, table = draft.context, draft.context.tables[-1]
    losses = [] if draft.mapping.loss_times == "dates" else table.all(*LOSSES)
    is_range = bool(table.all(Role.TIME_FROM, Role.TIME_TO))
    groups = [time_columns(table)] if is_range else [[column] for column in table.all(Role.TIME)]
    groups += [[column] for column in losses]
    has_words = any(column.matching(r"[^\d.,]", bytes(range(256))).any() for column in table.all(Role.TIME))
    if not (is_range or losses or draft.mapping.time_of or has_words):
        return
    ends = [read_ends(context, columns, Faults.none(table.size)) for columns in groups]
    low, high = (np.concatenate(end) for end in zip(*ends, strict=True))
    if draft.mapping.loss_times is None and (losses or draft.mapping.time_of == "loss"):
        times = np.concatenate([end for _, end in ends[-len(losses) :]])
        times = times[~np.isnan(times)]
        draft.decide(loss_times="whole-units" if np.allclose(times, times.round()) else "exact")
    if draft.mapping.ranges or not (is_range or (high > low).any()):
        return
    bottoms, tops = np.unique(low[~np.isnan(low)]), np.unique(high[high > low])
    touching = np.isin(bottoms, tops).sum() > np.isin(bottoms - 1, high).sum()
    has_fractions = (bottoms % 1 > 0).any() or (tops % 1 > 0).any()
    is_shared = touching or (has_fractions and draft.mapping.unit != "days")
    draft.decide(ranges="shared-ends" if is_shared else "whole-units")
