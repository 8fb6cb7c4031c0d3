"""A sheet or a text file as text cells, before anything is known of its table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from ...common import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """Row i of every column is the sheet's row i + 1. Only a text file has a separator."""

    name: str
    columns: list[pa.ChunkedArray]
    separator: str | None = None
    encoding: str | None = None
    widths: Array | None = None  # how many cells each line of a text file has
    hidden: bool = False
    hidden_rows: Sequence[int] = ()
    struck_rows: Sequence[int] = ()
    merged: Sequence[Sequence[int]] = ()  # column, first row, last row
    day_shift: int = 0  # what the workbook's date numbers lack, against the usual system
    file: int = 0  # which of the files it came from
