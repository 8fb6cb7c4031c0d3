"""What one reading shares among its stages: the tables, their dates, and what it has to tell the user."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from ...common import Array, counted, quote, quoted
from ...options import Options
from ..answers import DECIMALS, ORDERS, PLACEHOLDERS, Answers, Role
from ..questions import Choice, Question, ignoring
from ..roles.table import DATES, LOSSES, TIMES, Table, columns_called
from ..values.columns import MISSING, Column
from ..values.numbers import EITHER_MARK, marks_shown
from ..values.placeholders import ABSENT, ROUNDED, UNREAD
from ..values.tag_numbers import Register
from .dates import Dates, read_dates

_PLACEHOLDER_KEYS = {"no_tag": ABSENT, "unread": UNREAD}


@dataclass(eq=False)
class Context:
    tables: list[Table]
    answers: Answers
    notes: list[str] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)  # on how the file was read
    settled: Options = field(default_factory=dict)  # the options that would say what we found ourselves
    used: set[str] = field(default_factory=set)  # the options that applied, of those that may not
    registers: list[Register] = field(default_factory=list)
    unit: str = "days"  # that the file gives its times in
    dates_are_sure: bool = True

    def days(self, column: Column) -> Array:
        return self._dates.days[column]

    @cached_property
    def _dates(self) -> Dates:
        columns = {column: table for table in self.tables for column in table.all(*DATES)}
        columns |= {c: table for table in self.tables for c in table.all(*LOSSES) if table.profiles[c].dates}
        has_losses = any(table.roles[column] in LOSSES for column, table in columns.items())
        try:
            dates = read_dates(columns, self.answers)
        except Question:
            # A table with its own times needs dates only to tell repeats apart, for which any order will do.
            if not self.tables[-1].all(*TIMES) or self.answers.label or has_losses:
                raise
            self.dates_are_sure = False
            return read_dates(columns, replace(self.answers, date_order="dmy", swapped_dates="no"))
        if dates.order:
            self.remarks["order"] = f"Dates are read {ORDERS[dates.order].lower()}."
            self.settled["date-order"] = [dates.order]
        if self.answers.swapped_dates == "yes":
            self.remarks["swapped"] = "Day and month are swapped back in the date cells."
        if ahead := sum(int((days > date.today().toordinal() + 1).sum()) for days in dates.days.values()):
            self.notes.append(f"The file has {counted(ahead, 'date')} in the future. Check the years.")
        self._fill_down(dates, columns)
        return dates

    def _fill_down(self, dates: Dates, columns: dict[Column, Table]) -> None:
        for column, table in columns.items():
            if any(column in columns_called(table.sheet, name) for name in self.answers.fill_down):
                days = dates.days[column]
                dates.days[column] = days[np.maximum.accumulate(np.arange(len(days)) * ~np.isnan(days))]
                self.remarks[column.name] = f"Gaps in {quote(column.name)} take the date above them."
                self.used.add("fill-down")

    def decimal_mark(self, table: Table, column: Column, *, whole: bool = False) -> str:
        if self.answers.decimal:
            return DECIMALS[self.answers.decimal]
        separator = table.sheet.grid.separator
        doubtful = next(filter(None, map(EITHER_MARK.search, column.sample)), None)
        others = table.sheet.columns[:50] if doubtful else []
        for shown in (marks_shown(column), {mark for other in others for mark in marks_shown(other)}):
            if len(shown) == 1 and not (separator is None and doubtful and doubtful[1] == "."):
                return shown.pop()
        if not doubtful or separator in (None, ","):
            return "."
        if whole:
            return "," if doubtful[1] == "." else "."
        raise Question(
            f"{quote(doubtful[0])} in {quote(column.name)} can be a decimal or a number over a thousand. "
            "Which decimal mark does the file use?",
            [
                Choice("Point, as in 1.5", {"decimal": ["point"]}),
                Choice("Comma, as in 1,5", {"decimal": ["comma"]}),
                ignoring(table.key(column)),
            ],
        )

    def register(self, columns: Sequence[Column], fish: Array | None = None) -> Register:
        """Of tag numbers. What it takes for placeholders is told to the user."""
        told = {text: _PLACEHOLDER_KEYS[means] for text, means in self.answers.placeholder}
        is_second = any(table.roles.get(columns[0]) == Role.NUMBER_B for table in self.tables)
        if fish is None and len(columns) == 1 and is_second:
            fish = np.arange(len(columns[0]))  # no first number tells whose rows these are
        self.registers.append(Register(columns, fish, told))
        return self.registers[-1]

    @property
    def placeholders(self) -> dict[str, str]:
        """The words that stand among the tag numbers, and what each means."""
        names = {key: name for name, key in _PLACEHOLDER_KEYS.items()}
        found = {text: key for register in self.registers for text, key in register.placeholders.items()}
        return {
            t: names[key] for t, key in found.items() if t.lower() not in MISSING and not ROUNDED.fullmatch(t)
        }

    def remark_on_placeholders(self) -> None:
        for name, meaning in PLACEHOLDERS.items():
            if texts := [text for text, own in self.placeholders.items() if own == name]:
                shown = quoted(texts, most=4, last="or")
                self.remarks[name] = f"Among the tag numbers, {shown} is read as {meaning.lower()}."
        found = {text for register in self.registers for text in register.placeholders}
        if found & dict(self.answers.placeholder).keys():
            self.used.add("placeholder")
