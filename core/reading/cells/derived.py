"""What a table says across cells: ditto marks, dates in parts or in a title, numbered recaptures."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from ..values.columns import Column
from ..values.date_spellings import LATEST_YEAR, date_within, is_date
from ..values.numbers import number
from ..values.spellings import two_numbers
from ..values.vocabulary import ideas, slug

IN_TITLE = " (in the title)"
PLUS = " + "
MID_MONTH = " + 15"
HALVES = (" (first number)", " (second number)")
_DITTOS = {'"', '""', "''", "'", "“", "”", "„", "〃", "″", "»", ",,", '-"-', "-//-", "//", "^", "↑", "↓", "="}
_DITTOS |= {"ditto", "dito", "do.", "idem", "ídem", "id.", "ibid", "ibid."}
_DITTOS |= {"same", "as above", "same as above"}
_DATE_PARTS = {"d": "days", "dd": "days", "m": "months", "mm": "months", "y": "years", "yy": "years"}
_DATE_PARTS |= {"yyyy": "years", "jj": "days", "aa": "years", "aaaa": "years"}
_MOSTLY_DATES = 0.6  # of a column's cells; the others may be placeholders of animals at large
_NEARLY_ALL_DAYS = 0.8  # of a column's cells must be days of a month, for it to be part of a date
_STRAY = 0.1  # of the rows with no date can be filled by slips


def has_dates(column: Column) -> bool:
    return column.share(is_date) > _MOSTLY_DATES


def without_dittos(column: Column) -> Column:
    gaps = column.among(_DITTOS)
    return column.filled_down(gaps) if gaps.any() and not gaps[0] else column


def joined_dates(columns: list[Column]) -> list[Column]:
    """A column for each date that is kept as year, month and day."""
    parts: dict[frozenset[str], dict[str, Column]] = {}
    for column in columns:
        header_ideas = ideas(" ".join(_DATE_PARTS.get(word, word) for word in slug(column.name).split("_")))
        header_ideas = header_ideas if header_ideas & {"years", "months", "days"} else column.ideas
        if len(unit := header_ideas & {"years", "months", "days"}) == 1 and "liberty" not in header_ideas:
            digits = frozenset(re.findall(r"\d+", column.name))
            parts.setdefault(header_ideas - unit | digits, {})[next(iter(unit))] = column
    joined = []
    for part in parts.values():
        if len(part) < 3 or part["days"].share(lambda cell: 0 <= number(cell) <= 31) < _NEARLY_ALL_DAYS:
            continue
        whole = date_from_parts([part[unit] for unit in ("years", "months", "days")])
        if has_dates(whole) or not whole.sample:
            joined.append(whole)
    return joined


def made_up(columns: list[Column], name: str) -> Column | None:
    """The column that this name describes, if it can be made from the others.

    “Y + M + D” is a date from its year, month and day, and “Y + D” one from a year and a day of the year.
    “Y + M + 15” is the middle of a month. “Tags (first number)” and “Tags (second number)” are the two
    tag numbers in each cell of “Tags”.
    """
    by_name = {spelling(column.name): column for spelling in (slug, str) for column in columns}

    def called(text: str) -> Column | None:
        return by_name.get(text) or by_name.get(slug(text))

    for half, ending in enumerate(HALVES):
        if name.endswith(ending) and (whole := called(name.removesuffix(ending))):
            halves = [two_numbers(cell)[half] for cell in whole.values.to_pylist()]
            return replace(whole.rewritten(pa.array(halves, pa.string())), name=whole.name + ending)
    parts = [part for part in map(called, pieces_of(name)) if part]
    if name.endswith(MID_MONTH) and len(parts) == len(pieces_of(name)) == 2:
        day = MID_MONTH.removeprefix(PLUS)
        return date_from_parts([*parts, Column(day, np.zeros(len(parts[0]), np.int32), pa.array([day]))])
    return date_from_parts(parts) if len(parts) == len(pieces_of(name)) in (2, 3) else None


def pieces_of(name: str) -> list[str]:
    """The names of the columns that one of this name would be made from."""
    return name.removesuffix(HALVES[0]).removesuffix(HALVES[1]).removesuffix(MID_MONTH).split(PLUS)


def date_from_parts(parts: list[Column]) -> Column:
    """From a year, a month and a day, or from a year and a day of the year."""
    year, *rest = parts
    digits = 3 if len(rest) == 1 else 1
    texts = [year.map(_full_year, object), *(p.map(lambda c: _whole(c).zfill(digits), object) for p in rest)]
    cells = pc.binary_join_element_wise(*(pa.array(text, pa.string()) for text in texts), "-")
    blank = pa.array(np.all([column.missing | column.among({"0"}) for column in parts[:2]], axis=0))
    return Column.of(PLUS.join(column.name for column in parts), pc.if_else(blank, "", cells))


def _whole(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", cell)


def _full_year(cell: str) -> str:
    cell = _whole(cell)
    if not re.fullmatch("[0-9]{1,2}", cell):
        return cell
    return str(int(cell) + (2000 if int(cell) <= LATEST_YEAR else 1900))


def title_date(titles: list[str], size: int) -> list[Column]:
    """A column for the date in a table's title rows or its sheet's name, if there is one."""
    for title in titles:
        if not ideas(title) & {"office", "note"} and (when := date_within(title)):
            title_ideas = ideas(title.replace(when, "")) - {"date", "fish"}
            name = "Release date" if title_ideas and title_ideas <= {"release", "tagged"} else "Date"
            return [Column(name + IN_TITLE, np.zeros(size, dtype=np.int32), pa.array([when]))]
    return []


def with_occasions(columns: list[Column]) -> list[Column]:
    """Columns numbered like the dates of repeat recaptures, and filled along with them, belong to them."""
    families: dict[str, dict[int, Column]] = {}
    for column in columns:
        if len(digits := re.findall("[0-9]+", column.name)) == 1 and len(digits[0]) < 3:
            families.setdefault(slug(re.sub("[0-9]+", " ", column.name)), {})[int(digits[0])] = column
    numbered = [family for family in families.values() if len(family) > 1]
    dates = next((f for f in numbered if has_dates(f[min(f)]) and f[max(f)].missing.any()), None)
    other_dates = [c for c in columns if dates and c not in dates.values() and has_dates(c)]
    if not dates or not other_dates:
        return columns
    first, second = (dates[number] for number in sorted(dates)[:2])
    is_same_day = np.asarray(pc.equal(first.cells, second.cells))[~second.missing]
    if is_same_day.sum() > len(is_same_day) / 2:
        return columns  # recaptures fall on different days, so these date something else, such as each tag
    occasions: dict[Column, int] = {}
    for family in numbered:
        if set(family) <= set(dates) and all(_follows(c, dates[n]) for n, c in family.items()):
            occasions |= {column: place for place, column in family.items()}
    return [replace(c, occasion=occasions[c]) if c in occasions else c for c in columns]


def _follows(column: Column, date: Column) -> bool:
    """Whether a column is blank wherever the date is."""
    filled = ~column.missing & ~column.among({"0"})
    return bool((filled & date.missing).sum() <= _STRAY * date.missing.sum())
