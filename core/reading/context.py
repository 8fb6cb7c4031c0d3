"""What the grouped and the per-fish readers share: dates, times at liberty and labels."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from ..common import Array, Refusal, counted, plain, quote
from ..table.returns import BLANK, NUMBERS, TAG_NAMES
from .answers import ORDERS, Answers, Question
from .cells.sheets import unescaped
from .roles.guessing import AT_RECAPTURE, AT_RELEASE
from .roles.layout import Layout, Table
from .values.columns import Column, Faults
from .values.dates import read_dates
from .values.numbers import decimal_mark, is_number, number, read_times


@dataclass(eq=False)
class Context:
    layout: Layout
    answers: Answers
    notes: list[str] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)  # on how the file was read

    def __post_init__(self) -> None:
        columns = [c for table in self.layout.tables for c in table.all("release_date", "recapture_date")]
        # A table with its own times needs dates only to tell repeats apart, for which any order will do.
        timed = self.layout.tables[-1].all("time", "time_from") and not self.answers.label
        self.dates, order = read_dates(columns, self.answers.date_order or ("dmy" if timed else None))
        if order and not timed:
            self.remarks["order"] = f"Dates are read {ORDERS[order].lower()}."
        if ahead := sum(int((days > date.today().toordinal() + 1).sum()) for days in self.dates.values()):
            self.notes.append(f"The file has {counted(ahead, 'date')} in the future. Check the years.")

    def mark(self, table: Table, column: Column, *, whole: bool = False) -> str:
        sheet = table.sheet
        return decimal_mark(column, sheet.columns[:50], sheet.grid.separator, self.answers, whole)

    def release_days(self, table: Table) -> Array:
        typed = self.answers.release_date.toordinal() if self.answers.release_date else np.nan
        column = table.first("release_date")
        return (
            np.where(column.missing, typed, self.dates[column])
            if column
            else np.full(table.size, float(typed))
        )

    def liberty(
        self, table: Table, occasion: int, released: Array, faults: Faults, needed: Array
    ) -> dict[str, Array]:
        """The time columns of the returns table, for one recapture across the row."""
        columns = table.all("time")[occasion : occasion + 1] or [
            *table.all("time_from"),
            *table.all("time_to"),
        ]
        if columns:
            if not table.all("time") and len(columns) != 2:
                (role,) = {"time_from", "time_to"} - {table.roles[columns[0]]}
                name = role.replace("time", "days")
                raise Refusal(
                    f"The column {quote(name)} is missing. It goes with {quote(columns[0].name)}: add it."
                )
            times = read_times(columns, self.mark(table, columns[0]), self.answers, faults, needed)
            self.remarks["unit"] = f"Times are in {times.unit}."
            self.notes += [times.note] if times.note else []
            return times.columns
        if not table.all("recapture_date"):
            return {}
        column, start = table.all("recapture_date")[occasion], self.layout.tables[0].first("release_date")
        if not start and not self.answers.release_date:
            raise Question(
                f"The file has recapture dates in {quote(column.name)}, but no release date. "
                "When were the fish released?",
                "release-date",
            )
        days = self.dates[column] - released
        faults.add(needed & column.missing, "gives no date for this recapture.", column)
        faults.add(needed & np.isnan(self.dates[column]), "is not a possible date.", column)
        if start and table is self.layout.tables[0]:
            faults.add(needed & np.isnan(released), "is not a possible date.", start)
        faults.add(needed & np.isnan(released), "The fish's release has no readable date.")
        faults.add(needed & (days < 0), "is before the release.", column)
        faults.add(needed & (days > 100 * 365), "is over 100 years after the release.", column)
        return {"days": days}

    def label(self, table: Table, column: Column) -> tuple[str, Array]:
        """A label's name in the returns table, and its text in each row."""
        role = table.roles[column]
        name = role if role in TAG_NAMES else column.name.removesuffix(AT_RELEASE).removesuffix(AT_RECAPTURE)
        if name != role and name.casefold() in (*NUMBERS, *TAG_NAMES):
            name += " label"
        commas = table.sheet.grid.separator not in (None, ",") and column.share(is_number) > 0.9

        def tidy(cell: str) -> str:
            if commas and cell.count(",") == 1 and is_number(cell):
                return plain(number(cell, ","))
            return " ".join(unicodedata.normalize("NFC", unescaped(cell)).split()) or BLANK

        used = np.flatnonzero(column.uses)
        used = used[np.argsort(-column.uses[used], kind="stable")]
        texts, spellings = np.empty(len(column.values), dtype=object), dict[str, str]()
        for place, cell in zip(used, column.values.take(used).to_pylist(), strict=True):
            text = tidy(cell)
            texts[place] = commonest = spellings.setdefault(text.casefold(), text)
            if commonest != text:
                self.notes.append(f"In {quote(name)}, labels that differ only in capitals count as one.")
        return name, texts[column.codes]
