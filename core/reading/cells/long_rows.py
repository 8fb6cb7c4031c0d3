"""Rows with more cells than the header, as a comma in 1,141 leaves them."""

import re
from itertools import combinations, islice

import numpy as np
import pyarrow as pa

from ...common import Refusal, quote
from ..decisions import Decisions
from ..questions import Misfit, Question, choices_of
from ..values.columns import Column
from ..values.numbers import is_number
from .grid import Grid

_MOST_ROWS = 50_000
_THOUSANDS = re.compile("[1-9][0-9]{0,2},[0-9]{3}")


def mended(grid: Grid, columns: list[Column], header: int, answers: Decisions) -> list[Column]:
    """The columns, with split numbers put together or the extra cells dropped, as the user says."""
    if grid.separator != "," or grid.widths is None or header < 0:
        return columns
    width = int(grid.widths[header])
    if answers.long_rows == "cut":
        return columns[:width]
    long = np.flatnonzero(grid.widths[header + 1 :] > width) + header + 1
    if len(long) == (grid.widths[header + 1 :] > 1).sum() and all(c.blank.all() for c in columns[width:]):
        return columns  # every line ends in a comma
    joins = {}
    for row in long[: _MOST_ROWS + 1 if answers.long_rows else 200].tolist():
        cells = [column.cell(row) for column in columns[: grid.widths[row]]]
        if any(map(is_number, cells[width - 1 :])) and (joined := _with_thousands(cells, width)):
            joins[row] = joined
    if not joins:
        if answers.long_rows:
            raise Misfit("long-rows", "no row holds a number that a comma has split.")
        return columns
    if not answers.long_rows:
        raise _question(*next(iter(joins.items())), int(grid.widths[next(iter(joins))]))
    if len(long) > _MOST_ROWS:
        raise Refusal("Too many rows hold numbers such as 1,141. Save the file without thousands separators.")
    rewritten = []
    for place, column in enumerate(columns):
        texts = column.cells.to_pylist()
        for row, cells in joins.items():
            texts[row] = cells[place] if place < width else ""
        rewritten.append(Column.of(column.name, pa.array(texts, pa.string())))
    return rewritten


def _with_thousands(cells: list[str], width: int) -> list[str] | None:
    """Of several ways to join the cells, the one with the smallest numbers."""
    places = [at for at in range(1, len(cells)) if _THOUSANDS.fullmatch(f"{cells[at - 1]},{cells[at]}")]
    ways = list(islice(combinations(places, len(cells) - width), 1000))
    if not ways:
        return None
    best = min(ways, key=lambda way: sum(int(cells[place - 1]) for place in way))
    joined: list[str] = []
    for place, cell in enumerate(cells):
        joined.append(f"{joined.pop()},{cell}" if place in best else cell)
    return joined


def _question(row: int, joined: list[str], cells: int) -> Question:
    number = next(cell for cell in joined if re.fullmatch(r"[\d,]+,\d{3}", cell))
    reads = " | ".join(joined[:8])
    return Question(
        f"Row {row + 1} has {cells} cells, and the header has {len(joined)}. A comma in {quote(number)} "
        "may have split one number in two. Is that so?",
        choices_of("long_rows", f"Yes: the row reads {reads}", "No: drop the cells past the header"),
    )
