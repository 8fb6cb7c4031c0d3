"""Finding a table's header, and naming its columns."""

import re
from collections import Counter

from ...common import UNITS
from ...table.returns import NUMBERS
from ..values.date_spellings import is_date, likely_day
from ..values.numbers import is_number
from ..values.vocabulary import ideas
from .separators import SIGNED_HISTORY

Top = dict[int, list[str]]  # the cells of the first filled rows

_UNIT = re.compile(r"[(\[].*[)\]]|\W+|days|weeks|months|years|[cm]m|k?g|count|number|date|text")
_YEAR = re.compile(r"\D*((?:19|20)\d\d)(?:\.0|[-/]\d\d|[-/]\d{4})?\D*")
_HEADER_IDEAS = {"date", "liberty", "id", *UNITS}
_LONGEST_NAME = 200
_MOST_DATA = 0.2  # of a header's cells can look like data, as a year does


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or cell.lower() in ("true", "false")


def year_in(name: str) -> int | None:
    """The year that a header such as 2016, X2016 or 2016/17 stands for."""
    match = _YEAR.fullmatch(name)
    return int(match[1]) if match else None


def find_header(top: Top) -> int:
    """The index of the row that is most like a header; -1 if none is.

    A row scores for its filled cells and for the words that we know. Rows that look like data are passed
    over.
    """
    scores: dict[int, int] = {}
    rows = list(top.values())
    widest = max(sum(map(bool, cells)) for cells in rows)
    for place, (row, cells) in enumerate(top.items()):
        words, below = [cell for cell in cells if cell], rows[place + 1 : place + 4]
        is_standard = {"both", "unrecorded"} & {*words} and len({*NUMBERS} & {*words}) > 1
        if is_standard and _has_values(below[:1], 0):
            return row  # our own form, whatever its labels are called
        if max(scores.values(), default=0) < len(words) and _lists_occasions(cells, below):
            return row
        # Data repeat themselves, and a header comes again only after some data.
        others = below if cells in below[:1] else [other for other in below if other != cells]
        repeated = sum(any(cell == other[i] for other in others) for i, cell in enumerate(cells) if cell)
        if sum(map(_is_datum, words)) > _MOST_DATA * len(words) or repeated > len(words) / 2:
            continue
        known = sum(map(_is_known, words))
        data_above = sum(sum(map(is_value, above)) > max(widest / 3, 1) for above in rows[:place])
        if data_above < 3 and len(words) >= min(widest, 2) and (known or len(words) > widest / 2):
            scores[row] = len(words) + known
            if known == len(words) > 1 and len(below) > 1 and _has_values(below[:2], 0.9):
                break  # a later row may be a better header, but only of another table
    header = max(scores, key=scores.__getitem__, default=-1)
    return header + 1 if header in top and _is_lower_half(top[header], top.get(header + 1)) else header


def is_another_header(cells: list[str], first: list[str]) -> bool:
    """Whether a row far down the sheet starts another table."""
    words = [cell for cell in cells if cell]
    if len(set(words)) < 2 or any(map(_is_datum, words)):
        return False
    again = sum(word.casefold() in map(str.casefold, first) for word in words)
    names_things = sum(bool(ideas(word) & _HEADER_IDEAS) for word in words)
    return again >= len(words) / 2 or (names_things > 0 and sum(map(_is_known, words)) == len(words))


def _has_values(rows: list[list[str]], share: float) -> bool:
    return all(sum(map(is_value, cells)) > share * sum(map(bool, cells)) for cells in rows)


def _is_datum(cell: str) -> bool:
    if SIGNED_HISTORY.fullmatch(re.sub(r"(?<=[-+0]) ", ",", cell)):
        return True
    return is_value(cell) or bool(re.fullmatch(r"[A-Za-z]{1,2}-?\d{3,}", cell) and not year_in(cell))


def _is_known(word: str) -> bool:
    return bool(ideas(word) - {"unknown"})


def _lists_occasions(cells: list[str], below: list[list[str]]) -> bool:
    """Whether years or dates run along the row, with short codes under them."""
    when = {i: year_in(cell) or likely_day(cell) for i, cell in enumerate(cells) if len(cell) > 3}
    times = {i: time for i, time in when.items() if time}
    codes = [row[i] for row in below for i in times]
    short = not any(re.search(r"\d{3}", code) for code in codes)
    return len(set(times.values())) == len(times) > 2 and any(codes) and short


def _is_lower_half(upper: list[str], lower: list[str] | None) -> bool:
    """Whether the next row names the columns that a cell above spans."""
    if not lower or any(map(is_value, lower)) or _is_units(lower):
        return False
    words = [cell for cell in lower if cell]
    under_gaps = [cell for above, cell in zip(upper, lower, strict=True) if cell and not above]
    return len(words) > 1 and bool(under_gaps) and all(map(_is_known, words))


def _is_units(cells: list[str] | None) -> bool:
    return any(cells or []) and all(_UNIT.fullmatch(cell.lower()) for cell in cells or [] if cell)


def with_upper_row(cells: list[str], upper: list[str] | None) -> list[str]:
    """A header in two rows, such as Release and Recapture merged above their own columns."""
    spans = [cell for cell in upper or [] if cell]
    if not upper or len(spans) < 2 or any(map(is_value, spans)):
        return cells
    names = [cell for cell in cells if cell]
    stages = any("recapture" in ideas(span) for span in spans)
    alone = any(above and cell in ("", above) for above, cell in zip(upper, cells, strict=True))
    if not (stages or alone or len(set(names)) < len(names)):
        return cells
    joined, span = [], ""
    for above, cell in zip(upper, cells, strict=True):
        span = above or span
        joined.append(above if cell in ("", above) else f"{span} {cell}".strip())
    return joined


def with_units(names: list[str], lower: list[str] | None) -> list[str] | None:
    """The names with the units of time that the next row gives; None if it is no row of units."""
    if not lower or not _is_units(lower):
        return None
    units = [set(UNITS) & ideas(cell) - ideas(name) for name, cell in zip(names, lower, strict=True)]
    return [f"{name} ({unit.pop()})" if unit else name for name, unit in zip(names, units, strict=True)]


def unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for place, written in enumerate(names, 1):
        name = " ".join(unescaped(written).split())[:_LONGEST_NAME] or f"Column {place}"
        while seen[name]:
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        seen[name] += 1
        distinct.append(name)
    return distinct


def unescaped(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return re.sub(r"^'(?='*[-=+@])", "", cell)
