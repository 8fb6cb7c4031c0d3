"""Capture histories: a string for each animal or each kind of animal, such as 1100 or 111X."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...common import Array, Refusal, plain
from ..answers import Role
from ..encounters import Seen, Study
from ..fields.context import Context
from ..fields.occasions import from_occasions
from ..fields.tags import read_codes
from ..questions import Choice, Question, lacking, with_cells
from ..roles.identity import cast_fish_count
from ..roles.rules import Strength
from ..roles.table import DATES, LABELS, TIMES, Table
from ..roles.tag_sources import sources
from ..values.columns import Column
from ..values.faults import Faults
from .layout import Fit, Layout

# A digit for each tag. X is one tag, and not known which; P is a permanent mark.
_PAIRS = {
    "00": Seen.NEVER,
    "11": Seen.BOTH,
    "10": Seen.ONLY_A,
    "01": Seen.ONLY_B,
    "1X": Seen.ONE,
    "X1": Seen.ONE,
}
_PAIRS |= {"1P": Seen.BOTH, "0P": Seen.ONLY_B}
_INTERVALS = {"A year": 365, "A month": 365 / 12, "A week": 7, "A day": 1}


def fit(table: Table) -> Fit:
    columns = table.strongest(Role.HISTORY)
    if not columns:
        return Fit.NO
    is_named = table.strength(columns[0], Role.HISTORY) >= Strength.NAMED
    others = table.claimed(*DATES, *TIMES) or sources(table, None)
    return Fit.SURE if is_named or not others else Fit.POSSIBLE


def cast(table: Table) -> None:
    columns = table.strongest(Role.HISTORY)
    if len(columns) != 1:
        offers = table.offers(columns or table.free(lambda c: c.histories), Role.HISTORY)
        table.ask("remained", "Which column holds the capture histories?", offers)
        raise Refusal("No column holds capture histories, such as 1100 and 1110. Choose another layout.")
    table.give(columns, Role.HISTORY)
    cast_fish_count(table, expected=True)


def read(context: Context) -> Study:
    (table,) = context.tables
    column, faults = table.all(Role.HISTORY)[0], Faults.none(table.size)
    used = column.values.take(np.flatnonzero(column.uses)).to_pylist()
    length = max(map(len, column.sample), default=2)
    # A spreadsheet drops the zeros in front.
    strings = {text: text.upper().zfill(length) if text.isdigit() else text.upper() for text in used}
    faults.add(
        column.map(lambda text: len(strings[text]) != length, bool),
        "is no history of the usual length.",
        column,
    )
    strings = {text: string if len(string) == length else "0" * length for text, string in strings.items()}
    if length % 2 or any("2" in string for string in strings.values()):
        seen = _one_code_each(context, column, strings, length)
    else:
        context.remarks["history"] = "A history has two digits for each occasion, one for each tag."
        seen = column.map(lambda text: _two_digits_each(strings[text]), np.int8)
        faults.add((seen == Seen.SKIP).any(axis=1), "is no history of two tags.", column)
    days = _interval(context, column, seen.shape[1])
    study = from_occasions(
        context, table, seen, lambda first, later: {"days": (later - first) * days} if days else {}, faults
    )
    marked = [string for string in strings.values() if "11" in string or "P" in string]
    if any("P" in string for string in marked) and not all("P" in string for string in marked):
        raise Refusal(
            "Some histories have a permanent mark (P), and some a second tag. Put them in two files."
        )
    return replace(study, permanent=any("P" in string for string in marked))


def _two_digits_each(string: str) -> list[Seen]:
    return [_PAIRS.get(string[place : place + 2], Seen.SKIP) for place in range(0, len(string), 2)]


def _one_code_each(context: Context, column: Column, strings: dict[str, str], length: int) -> Array:
    texts = [strings.get(text, "0" * length).replace("0", " ") for text in column.values.to_pylist()]
    occasions = [column.rewritten(pa.array([text[place] for text in texts])) for place in range(length)]
    return np.column_stack(read_codes(context, context.tables[0], occasions, blank=Seen.NEVER))


def _interval(context: Context, column: Column, occasions: int) -> float | None:
    """Two samples give the gross loss with no time. More occasions need their spacing."""
    days = context.answers.interval
    if days is None and occasions > 2 and "time" not in context.answers.lacks:
        choices = [Choice(words, {"interval": [plain(round(days, 4))]}) for words, days in _INTERVALS.items()]
        raise Question(
            f"The histories in {with_cells(column)} have {occasions} occasions. How far apart are those? "
            "Without that there is only the gross loss.",
            [*choices, lacking("time")],
        )
    if days:
        context.used.add("interval")
        context.remarks["interval"] = f"The occasions are {days:g} days apart."
    return days


LAYOUT = Layout("histories", "capture histories", [{Role.HISTORY, Role.FISH_COUNT, *LABELS}], fit, cast, read)
