"""Recognising a matrix of animals and occasions, and when each occasion was."""

import pyarrow as pa

from ....common import quoted
from ...cells.headers import year_in
from ...questions import Question
from ...roles import Role
from ...values.columns import Column
from ...values.date_spellings import date_within, likely_day
from ..columns.identity import assign_fish_count
from ..contents.dates import guess_header_dates
from ..cutoffs import FEW_CODES
from ..draft import Draft
from ..evidence.draft_table import DraftTable, stem
from .guess import NO, POSSIBLE, SURE, Guess, Suitability


def _occasions(table: DraftTable) -> list[Column]:
    """The most columns whose headers are years or dates with the same words, over a few codes."""
    dated = [c for c in table.free(lambda p: p.codes or p.empty) if year_in(c.name) or date_within(c.name)]
    alike: dict[str, list[Column]] = {}
    for column in dated:
        alike.setdefault("" if likely_day(column.name) else stem(column), []).append(column)
    columns = max(alike.values(), key=len, default=[])
    few_codes = len({cell for column in columns for cell in column.sample}) <= FEW_CODES
    return [*table.all(Role.OCCASION), *(columns if few_codes else [])]


def suitability(table: DraftTable) -> Suitability:
    if table.all(Role.OCCASION):
        return SURE
    columns = _occasions(table)
    if len(columns) < 2:
        return NO
    return SURE if len(columns) > 2 and not table.claimed(Role.RECAPTURE_DATE, Role.TIME) else POSSIBLE


def assign_roles(table: DraftTable) -> None:
    table.give(_occasions(table), Role.OCCASION)
    assign_fish_count(table, expected=True)


def refine(draft: Draft) -> None:
    (table,) = draft.tables
    columns, saved = table.all(Role.OCCASION), dict(draft.mapping.occasions)
    if new := [column for column in _occasions(table) if column not in columns]:
        text = f"The saved mapping does not have {quoted(c.name for c in new)}. Are those more occasions?"
        raise Question(text, [table.choice("Yes", dict.fromkeys(new, Role.OCCASION)), table.way_out(new)])
    dates = [saved.get(column.name) or date_within(column.name) for column in columns]
    years = [saved.get(column.name) or year_in(column.name) for column in columns]
    if all(dates) and not any(str(when).isdecimal() for when in dates):
        guess_header_dates(draft, Column.of("the headers", pa.array(dates)))
        years = list(dates)
    if all(years):
        draft.decide(occasions=tuple((c.name, str(when)) for c, when in zip(columns, years, strict=True)))


GUESS = Guess(suitability, assign_roles, refine)
