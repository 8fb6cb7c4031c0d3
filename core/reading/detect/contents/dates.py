"""How the dates are written. It is decided once for a whole file."""

import re
from datetime import date

import numpy as np

from ....common import Array, Refusal, counted, quote, quoted
from ...decisions import ORDERS
from ...note import Note
from ...questions import Choice, Question, choices_of, ignoring
from ...roles import DATES, LOSSES, TIMES, Role
from ...values.columns import Column
from ...values.date_spellings import all_readings, date_cells, readings, spelled
from ..cutoffs import EARLIEST_SERIAL, FEWEST_BY_CHANCE, FEWEST_CASES, MAX_SHARE_AGAINST, MIN_SHARE_IN_FORM
from ..draft import Draft
from ..evidence.draft_table import DraftTable

Parsed = list[tuple[Column, Array]]  # what `all_readings` gives for each column


def guess_dates(draft: Draft) -> None:
    columns = draft.columns(*DATES, *(LOSSES if draft.mapping.loss_times == "dates" else ()))
    if not draft.tables[-1].all(*TIMES):
        _require_one_order(draft, columns)
    try:
        _guess_numbers(draft, columns)
        _guess_order(draft, _parsed(draft, columns), ignoring(*(table.key(c) for table, c in columns)))
    except Question:
        # A table with its own times needs dates only to tell repeats apart, for which any order will do.
        is_needed = draft.mapping.release_year or draft.mapping.loss_times == "dates"
        if is_needed or not draft.tables[-1].all(*TIMES):
            raise
        draft.dates_are_sure = False
        return
    today, order = date.today().toordinal(), list(ORDERS).index(draft.mapping.date_order or "dmy")
    if ahead := sum(int(d.uses @ (table[:, order] > today + 1)) for d, table in _parsed(draft, columns)):
        draft.notes.append(Note(f"The file has {counted(ahead, 'date')} in the future. Check the years."))


def guess_header_dates(draft: Draft, headers: Column) -> None:
    """For a matrix, whose dates are in its headers."""
    way_out = ignoring(*(table.key(column) for table, column in draft.columns(Role.OCCASION)))
    _guess_order(draft, [all_readings(headers)], way_out)


def _parsed(draft: Draft, columns: list[tuple[DraftTable, Column]]) -> Parsed:
    yyddd = draft.mapping.date_numbers == "yyddd"
    return [all_readings(column, table.sheet.grid.day_shift, yyddd=yyddd) for table, column in columns]


def _require_one_order(draft: Draft, columns: list[tuple[DraftTable, Column]]) -> None:
    """A sheet in the other order cannot be mended by setting rows aside: its other dates would be misread."""
    proofs: dict[str, Array] = {}  # for each sheet, its dates that are only day first, and only month first
    for (table, _), (days, days_by_order) in zip(columns, _parsed(draft, columns), strict=True):
        is_only = ~np.isnan(days_by_order[:, :2]) & np.isnan(days_by_order[:, 1::-1])
        for place, sheet in enumerate(table.sheet.sources if is_only.any() else ()):
            codes = days.codes if table.sheet.part is None else days.codes[table.sheet.part == place]
            proofs[sheet.name] = proofs.get(sheet.name, 0) + is_only[codes].sum(axis=0)
    dmy, mdy = ([name for name, n in proofs.items() if n[i] >= FEWEST_CASES > n[1 - i]] for i in (0, 1))
    if dmy and mdy:
        fault = f"The dates are day first in {quoted(dmy)}, and month first in {quoted(mdy)}."
        raise Refusal(f"{fault} Write them all in one order, or as 2021-03-05.")


def _guess_numbers(draft: Draft, columns: list[tuple[DraftTable, Column]]) -> None:
    """19211 is a day in 1952 to a spreadsheet, and day 211 of 2019 to some databases."""
    cells = {cell for _, c in columns for cell in c.sample if re.fullmatch(r"\d{4,5}([.,]0+)?", cell)}
    cells -= {"0000", "00000", "9999", "99999"}
    if draft.mapping.date_numbers or not any(len(cell) > 4 for cell in cells):
        return
    as_serial = np.array([readings(cell)[0] for cell in sorted(cells)])
    as_yyddd = np.array([readings(cell, yyddd=True)[0] for cell in sorted(cells)])
    today, earliest = date.today().toordinal(), date(EARLIEST_SERIAL, 1, 1).toordinal()
    is_odd = not ((as_serial >= earliest) & (as_serial <= today)).mean() >= MIN_SHARE_IN_FORM
    # Of a spreadsheet's days, two in three end in more than 366.
    is_pattern = len(cells) >= FEWEST_BY_CHANCE and len({cell[:2] for cell in cells}) > 1
    if (as_yyddd <= today).mean() < MIN_SHARE_IN_FORM or not (is_odd or is_pattern):
        draft.decide(date_numbers="excel")
        return
    place = int(np.nanargmax(np.where(as_yyddd <= today, as_yyddd, np.nan)))
    meant = "" if np.isnan(as_serial[place]) else f"{spelled(as_serial[place])}: "
    by_year = f"{spelled(as_yyddd[place])}: the year, then the day of the year"
    choices = choices_of("date_numbers", f"{meant}a spreadsheet's count of days", by_year)[::-1]
    names, example = quoted(column.name for _, column in columns), quote(sorted(cells)[place])
    way_out = ignoring(*(table.key(column) for table, column in columns))
    raise Question(f"The dates in {names} are numbers. Which day is {example}?", [*choices, way_out])


def _guess_order(draft: Draft, parsed: Parsed, way_out: Choice) -> None:
    """The order stays undecided if no cell depends on it."""
    depends = [(np.ptp(np.nan_to_num(table), axis=1) > 0) & (days.uses > 0) for days, table in parsed]
    involved = [(days, cells) for (days, _), cells in zip(parsed, depends, strict=True) if cells.any()]
    if not involved:
        return
    open_dates = np.vstack([table[cells] for (_, table), cells in zip(parsed, depends, strict=True)])
    order = draft.mapping.date_order
    fitting = dict(zip(ORDERS, (~np.isnan(open_dates)).sum(axis=0), strict=True))
    if order and not draft.said.date_order and fitting[order] < max(fitting["dmy"], fitting["mdy"]):
        names = quoted(column.name for column, _ in involved)
        raise Question(
            f"The saved mapping reads dates {ORDERS[order].lower()}, but those in {names} fit another order "
            "better. Which is it?",
            sorted(choices_of("date_order"), key=lambda choice: -fitting[choice.options["date-order"][0]]),
        )
    is_unproved = len(open_dates) >= FEWEST_BY_CHANCE and not np.isnan(open_dates[:, :2]).any()
    if order and is_unproved and not draft.said.date_order:
        text = f"Every date fits either order. They are read {ORDERS[order].lower()}, by the saved mapping."
        draft.notes.append(Note(text, ". For another order, add --date-order."))
    draft.decide(date_order=order or _best_order(open_dates, involved, way_out))
    if not draft.mapping.swapped_dates and np.isnan(open_dates[:, :2]).any(axis=1).all():
        _ask_if_swapped(parsed, involved[0])


def _best_order(cells: Array, involved: list[tuple[Column, Array]], way_out: Choice) -> str:
    valid = ~np.isnan(cells)
    scores = valid.sum(axis=0)
    spans = [np.ptp(cells[valid[:, i], i]) if scores[i] else np.inf for i in range(3)]
    # Read year first, the days of the month become years, and the dates spread over decades.
    if scores[2] <= scores[:2].max() and spans[2] >= spans[int(scores[:2].argmax())]:
        valid[:, 2], scores[2] = False, 0
    best = int(scores.argmax())
    differs = [i for i in range(3) if not np.array_equal(cells[:, i], cells[:, best], equal_nan=True)]
    gained, lost = (valid & ~valid[:, [best]]).sum(axis=0), (valid[:, [best]] & ~valid).sum(axis=0)
    rivals = [i for i in differs if scores[i] and gained[i] >= MAX_SHARE_AGAINST * lost[i]]
    names = list(ORDERS)
    if not rivals:
        return names[best]
    (column, values), offered = involved[0], sorted([best, *rivals])
    ways = " or ".join(ORDERS[names[i]] for i in offered).lower()
    doubt = f"can be read {ways}. Which is it?"
    if scores[best] < len(cells):
        doubt = f"mix two orders. Should they be read {ways}? Those that do not fit are set aside."
    where, example = quoted(c.name for c, _ in involved), quote(column.values[int(values.argmax())].as_py())
    choices = [choices_of("date_order")[i] for i in offered]
    raise Question(f"The dates in {where}, such as {example}, {doubt}", [*choices, way_out])


def _ask_if_swapped(parsed: Parsed, typed: tuple[Column, Array]) -> None:
    """A spreadsheet set to the other order converts what it can, wrongly, and leaves the rest as text."""
    cells = {when for days, table in parsed for when in date_cells(days, table).values()}
    changing = sorted(when for when in cells if when.day != when.month)
    if len(changing) < FEWEST_CASES or any(when.day > 12 for when in cells):
        return
    saved = changing[0]
    as_swapped = spelled(saved.replace(month=saved.day, day=saved.month).toordinal())
    as_saved = spelled(saved.toordinal())
    column, is_typed = typed
    example = column.values[int(is_typed.argmax())].as_py()
    raise Question(
        f"In {quote(column.name)}, dates such as {quote(example)} are text, and no date cell has a day "
        "after the 12th. A spreadsheet leaves that when it swaps day and month wherever it can. "
        f"Which day is meant by the cell that holds {saved}?",
        choices_of("swapped_dates", f"{as_swapped}: swap them back", f"{as_saved}: the cells are right"),
    )
