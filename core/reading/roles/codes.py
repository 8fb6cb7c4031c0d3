"""What the codes in a column mean: by their words, or by the user's answers."""

from collections.abc import Sequence

import numpy as np

from ...common import Refusal, quoted
from ..answers import Answers, Role
from ..questions import CodeQuestion, ignoring
from ..values import words
from ..values.columns import MISSING, Column
from .profile import MOST_CODES
from .table import Table


def codes(column: Column, answers: Answers) -> dict[str, str | None]:
    """Each code in the column, and its meaning as far as it is known."""
    told = {code.casefold(): meaning for code, meaning in answers.status}
    cells = column.values.take(np.flatnonzero(column.uses)[:1000]).to_pylist()
    cells = [cell for cell in cells if cell.casefold() in told or cell.lower() not in MISSING]
    return {cell: told.get(cell.casefold()) or words.meaning(cell) for cell in cells}


def meanings(table: Table, columns: Sequence[Column], when: str = "") -> dict[str, str]:
    """Of every code in the columns. Asks about those that are not known."""
    found = {code: meaning for column in columns for code, meaning in codes(column, table.answers).items()}
    unknown = sorted(code for code, meaning in found.items() if meaning is None)
    names = quoted(dict.fromkeys(column.name for column in columns), most=3)
    if len(unknown) > MOST_CODES:
        raise Refusal(f"{names} has too many different values to be status codes. Give it another role.")
    if unknown:
        own = [column for column in columns if column in table.roles] or table.all(Role.HISTORY)
        verb = "does" if len(unknown) == 1 else "do"
        raise CodeQuestion(
            f"In {names}, which tags{when} {verb} {quoted(unknown)} stand for?",
            unknown,
            [ignoring(*map(table.key, own))],
        )
    return {code: meaning for code, meaning in found.items() if meaning}
