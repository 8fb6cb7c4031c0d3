"""A column as a label of the returns table."""

import unicodedata

import numpy as np

from ...common import Array, plain, quote
from ...table.returns import BLANK, NUMBERS, TAG_NAMES
from ..cells.headers import unescaped
from ..roles.counts import AT_RECAPTURE, AT_RELEASE
from ..roles.table import Table
from ..values.columns import Column
from ..values.numbers import is_number, number
from .context import Context


def read_label(context: Context, table: Table, column: Column) -> tuple[str, Array]:
    """Its name in the returns table, and its text in each row."""
    role = table.roles[column].value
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
            context.notes.append(f"In {quote(name)}, labels that differ only in capitals count as one.")
    return name, texts[column.codes]
