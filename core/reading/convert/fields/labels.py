"""A column as a label of the returns table."""

import unicodedata

import numpy as np

from ....common import Array, plain, quote
from ....table.records import AT_RECAPTURE, AT_RELEASE
from ....table.returns import BLANK, NUMBERS, TAG_NAMES
from ...cells.headers import unescaped
from ...roles import Role
from ...values.columns import Column
from ...values.numbers import is_number, number
from ..context import Context


def label_name(column: Column, role: Role) -> str:
    """Its name in the returns table, which must not be that of a count."""
    if role.value in TAG_NAMES:
        return role.value
    name = column.name.removesuffix(AT_RELEASE).removesuffix(AT_RECAPTURE)
    return f"{name} label" if name.casefold() in (*NUMBERS, *TAG_NAMES) else name


def read_label(context: Context, column: Column) -> Array:
    """Its text in each row. Spellings that differ only in capitals become the commonest of them."""
    has_numbers = column.name in context.mapping.number_labels

    def tidy(cell: str) -> str:
        if has_numbers and cell.count(",") == 1 and is_number(cell):
            return plain(number(cell, ","))
        return " ".join(unicodedata.normalize("NFC", unescaped(cell)).split()) or BLANK

    used = np.flatnonzero(column.uses)
    used = used[np.argsort(-column.uses[used], kind="stable")]
    texts, spellings = np.empty(len(column.values), dtype=object), dict[str, str]()
    for place, cell in zip(used, column.values.take(used).to_pylist(), strict=True):
        text = tidy(cell)
        texts[place] = commonest = spellings.setdefault(text.casefold(), text)
        if commonest != text:
            note = f"In {quote(column.name)}, values that differ only in capitals count as one."
            context.notes.append(note)
    cells = texts[column.codes]
    if column.name not in context.mapping.fill_down:
        return cells
    context.notes.append(f"Blank cells in {quote(column.name)} take the value above them.")
    return cells[np.maximum.accumulate(np.arange(len(cells)) * (cells != BLANK))]
