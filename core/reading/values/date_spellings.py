"""The ways that one date can be written."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from .vocabulary import simple

_MONTH_NAMES = (
    "january enero janvier",
    "february febrero fevrier",
    "march marzo mars",
    "april abril avril",
    "may mayo mai",
    "june junio juin",
    "july julio juillet",
    "august agosto aout",
    "september septiembre setiembre septembre",
    "october octubre octobre",
    "november noviembre novembre",
    "december diciembre decembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_FILLER = re.compile(
    r"de|del|of|le|st|nd|rd|th|er|o|(mon|tue|wed|thu|fri|sat|sun|lun|mart|mard|mie|mer|jue|jeu|vie|ven|sab|sam|dom|dim)\w*"
)
CLOCK = r"(?i)[ T,]+\d{1,2}[:h]\d{2}.*$"
_PLAIN = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})")
_THIS_CENTURY = date.today().year % 100 + 15  # later two-digit years are the last century's
_EXCEL_ZERO = date(1899, 12, 30).toordinal()
_NONE = (np.nan,) * 3


def _day(year: str, month: int, day: int) -> float:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= _THIS_CENTURY else 1900
    if not (1850 <= number <= 2100 and month < 13 and day < 32):
        return np.nan
    try:
        return date(number, month, day).toordinal()
    except ValueError:
        return np.nan


def readings(text: str, *, numbers: bool = True) -> tuple[float, ...]:
    """The day's ordinal if read day first, month first and year first; NaN where that gives no date."""
    if plain := _PLAIN.fullmatch(text):
        return _from_digits(plain.groups())
    text = re.sub(CLOCK, "", text[:60])
    if numbers and re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return (_EXCEL_ZERO + int(text[:5]) if 10_000 < int(text[:5]) < 70_000 else np.nan,) * 3
    if numbers and re.fullmatch(r"(18|19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    words = re.findall(r"[a-z]+|\d+", simple(text))
    parts = [word for word in words if word in _MONTHS or not _FILLER.fullmatch(word)]
    digits = [part for part in parts if part.isdigit()]
    if len(parts) != 3 or len(digits) < 2:
        return _NONE
    if len(digits) == 2:
        month = next((_MONTHS[part] for part in parts if part in _MONTHS), 0)
        year, day = digits if len(digits[0]) > 2 else digits[::-1]
        return (_day(year, month, int(day)),) * 3
    return _from_digits(parts)


def _from_digits(parts: Sequence[str]) -> tuple[float, ...]:
    first, second, third = map(int, parts)
    year_first = _day(parts[0], second, third)
    if len(parts[0]) > 2:
        return (year_first,) * 3
    return (
        _day(parts[2], second, first),
        _day(parts[2], first, second),
        year_first if len(parts[2]) < 3 else np.nan,
    )


def is_date(text: str, *, numbers: bool = False) -> bool:
    return any(day == day for day in readings(text, numbers=numbers))


def typed_date(text: str) -> date:
    """Raises ValueError unless the text can be only one date."""
    (day,) = {day for day in readings(text) if not np.isnan(day)}
    return date.fromordinal(int(day))
