"""What a table says across cells: ditto marks, dates in three columns or in a title, numbered recaptures."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ..values.columns import Column
from ..values.date_spellings import LATEST_YEAR, date_within, is_date
from ..values.numbers import number
from ..values.vocabulary import ideas, slug

IN_TITLE = " (in the title)"
_DITTOS = {'"', '""', "''", "'", "“", "”", "„", "〃", "″", "»", ",,", '-"-', "-//-", "//", "^", "↑", "↓", "="}
_DITTOS |= {
    "ditto",
    "dito",
    "do.",
    "idem",
    "ídem",
    "id.",
    "ibid",
    "ibid.",
    "same",
    "as above",
    "same as above",
}
_DATE_PARTS = {"d": "days", "dd": "days", "m": "months", "mm": "months", "y": "years", "yy": "years"}
_DATE_PARTS |= {"yyyy": "years", "jj": "days", "aa": "years", "aaaa": "years"}


def without_dittos(column: Column) -> Column:
    gaps = column.among(_DITTOS)
    return column.filled_down(gaps) if gaps.any() and not gaps[0] else column


def joined_dates(columns: list[Column]) -> list[Column]:
    """A column for each date that is kept as year, month and day."""
    parts: dict[frozenset[str], dict[str, Column]] = {}
    for column in columns:
        said = ideas(" ".join(_DATE_PARTS.get(word, word) for word in slug(column.name).split("_")))
        said = said if said & {"years", "months", "days"} else column.said
        if len(unit := said & {"years", "months", "days"}) == 1 and "liberty" not in said:
            digits = frozenset(re.findall(r"\d+", column.name))
            parts.setdefault(said - unit | digits, {})[next(iter(unit))] = column
    joined = []
    for part in parts.values():
        if len(part) < 3 or part["days"].share(lambda cell: 0 <= number(cell) <= 31) < 0.8:
            continue
        trio = [part[unit] for unit in ("years", "months", "days")]
        years = trio[0].map(_full_year, object)
        cells = pc.binary_join_element_wise(pa.array(years, pa.string()), trio[1].cells, trio[2].cells, "-")
        blank = pa.array(np.all([column.missing | column.among({"0"}) for column in trio], axis=0))
        whole = Column.of(" + ".join(column.name for column in trio), pc.if_else(blank, "", cells))
        if whole.share(is_date) > 0.6 or not whole.sample:
            joined.append(whole)
    return joined


def _full_year(cell: str) -> str:
    if not re.fullmatch("[0-9]{1,2}", cell):
        return cell
    return str(int(cell) + (2000 if int(cell) <= LATEST_YEAR else 1900))


def title_date(titles: list[str], size: int) -> list[Column]:
    """A column for the date in a table's title rows or its sheet's name, if there is one."""
    for title in titles:
        if not ideas(title) & {"office", "note"} and (when := date_within(title)):
            said = ideas(title.replace(when, "")) - {"date", "fish"}
            name = "Release date" if said and said <= {"release", "tagged"} else "Date"
            return [Column(name + IN_TITLE, np.zeros(size, dtype=np.int32), pa.array([when]))]
    return []


def with_occasions(columns: list[Column]) -> list[Column]:
    """Columns numbered like the dates of repeat recaptures, and filled along with them, belong to them."""
    families: dict[str, dict[int, Column]] = {}
    for column in columns:
        if len(digits := re.findall("[0-9]+", column.name)) == 1 and len(digits[0]) < 3:
            families.setdefault(slug(re.sub("[0-9]+", " ", column.name)), {})[int(digits[0])] = column
    numbered = [family for family in families.values() if len(family) > 1]
    dates = next((f for f in numbered if f[min(f)].share(is_date) > 0.6 and f[max(f)].missing.any()), None)
    other_dates = [c for c in columns if dates and c not in dates.values() and c.share(is_date) > 0.6]
    if not dates or not other_dates:
        return columns
    occasions: dict[Column, int] = {}
    for family in numbered:
        if set(family) <= set(dates) and all(_follows(c, dates[n]) for n, c in family.items()):
            occasions |= {column: place for place, column in family.items()}
    return [replace(c, occasion=occasions[c]) if c in occasions else c for c in columns]


def _follows(column: Column, date: Column) -> bool:
    filled = ~column.missing & ~column.among({"0"})
    return bool((filled & date.missing).sum() <= 0.1 * date.missing.sum())
