"""The ways that a date can be written."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
from pyarrow import compute as pc

from ...common import Array
from .columns import Column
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
_YEAR_AND_DAY = re.compile(r"(\d{4})-(\d{3})")  # as ISO 8601 writes a day of the year
_YYYYDDD = re.compile(r"(\d{4})(\d{3})(?:[.,]0+)?")
_YYDDD = re.compile(r"(\d{1,2}|\d{4})(\d{3})(?:[.,]0+)?")
LATEST_YEAR = date.today().year % 100 + 15  # later two-digit years are the last century's
_EXCEL_ZERO = date(1899, 12, 30).toordinal()
UNIX_ZERO = date(1970, 1, 1).toordinal()
_NONE = (np.nan,) * 3
_IN_PROSE = re.compile(
    r"\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}|\d\d?\w{0,2} (?:de |of )?[^\W\d]{3,}\.?,? (?:de )?\d{4}"
    r"|[^\W\d]{3,}\.? \d\d?\w{0,2},? \d{4}"
)
FIRST_YEAR, LAST_YEAR = 1850, 2100  # a number outside these is no year of a tagging study
_SERIALS = range(10_001, 70_000)  # a spreadsheet's counts of days from 1927 to 2091


def _day(year: str, month: int, day: int) -> float:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= LATEST_YEAR else 1900
    if not FIRST_YEAR <= number <= LAST_YEAR:
        return np.nan
    try:
        return date(number, month, day).toordinal()
    except (ValueError, OverflowError):
        return np.nan


def _day_of_year(year: str, day: int) -> float:
    start = _day(year, 1, 1)
    return start + day - 1 if 1 <= day <= _day(year, 12, 31) - start + 1 else np.nan


def readings(text: str, *, numbers: bool = True, day_shift: int = 0, yyddd: bool = False) -> Sequence[float]:
    """The day's ordinal if read day first, month first and year first; NaN where that gives no date.

    With `numbers`, a bare number can be a date. Five digits are a spreadsheet's count of days, to which
    `day_shift` is added, or with `yyddd` a year and a day of the year.
    """
    if plain := _PLAIN.fullmatch(text):
        return _from_digits(plain.groups())
    text = re.sub(CLOCK, "", text[:60])
    if parts_of := _YEAR_AND_DAY.fullmatch(text):
        return (_day_of_year(parts_of[1], int(parts_of[2])),) * 3
    if numbers and (packed := (_YYDDD if yyddd else _YYYYDDD).fullmatch(text)):
        return (_day_of_year(packed[1].zfill(2), int(packed[2])),) * 3
    if numbers and re.fullmatch(r"\d{5}([.,]\d+)?", text):
        serial = int(text[:5])
        return (_EXCEL_ZERO + day_shift + serial,) * 3 if serial in _SERIALS else _NONE
    if numbers and re.fullmatch(r"(18|19|20)\d{6}([.,]0+)?", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:8]}"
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
    year_first = year_first if len(parts[2]) < 3 else np.nan
    return _day(parts[2], second, first), _day(parts[2], first, second), year_first


def is_date(text: str, *, numbers: bool = False) -> bool:
    if numbers and len(text) > 4 and not np.isnan(readings(text, yyddd=True)[0]):
        return True
    return any(day == day for day in readings(text, numbers=numbers))


def typed_date(text: str) -> date:
    """Raises ValueError unless the text can be only one date."""
    (day,) = {day for day in readings(text) if not np.isnan(day)}
    return date.fromordinal(int(day))


def date_within(text: str) -> str | None:
    """The one date in a title such as “Survey of 12 July 2021”."""
    dates = [match for match in _IN_PROSE.findall(text[:300]) if is_date(match)]
    return dates[0] if len(dates) == 1 else None


def spelled(day: float) -> str:
    when = date.fromordinal(int(day))
    return f"{when.day} {_MONTH_NAMES[when.month - 1].split()[0].capitalize()} {when.year}"


def all_readings(column: Column, day_shift: int = 0, *, yyddd: bool = False) -> tuple[Column, Array]:
    """The column without its clock times, and each of its values' three `readings`."""
    if (key := ("dates", day_shift, yyddd)) in column.memo:
        return column.memo[key]
    # Without clock times, a million cells hold a few thousand distinct dates.
    days = column.rewritten(pc.replace_substring_regex(column.values, CLOCK, ""))
    iso = pc.strptime(days.values, "%Y-%m-%d", "s", error_is_null=True)
    # Arrow lets 30 February pass, so the last days of a month take the slow way too.
    is_iso = pc.match_substring_regex(days.values, r"^(19|20)\d\d-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$")
    is_iso = is_iso.to_numpy(zero_copy_only=False)
    table = np.empty((len(is_iso), 3))
    table[is_iso] = iso.filter(is_iso).cast("int64").to_numpy()[:, None] // 86_400 + UNIX_ZERO
    others = [readings(t, day_shift=day_shift, yyddd=yyddd) for t in days.values.filter(~is_iso).to_pylist()]
    table[~is_iso] = np.reshape(others, (-1, 3))
    return column.memo.setdefault(key, (days, table))


def date_cells(days: Column, table: Array) -> dict[int, date]:
    """Of what `all_readings` gives: the values that a spreadsheet took for dates, by their places."""
    return {
        place: date.fromordinal(int(table[place, 0]))
        for place, text in enumerate(days.values.to_pylist())
        if days.uses[place] and re.fullmatch(r"\d{4}-\d\d-\d\d", text) and not np.isnan(table[place, 0])
    }


def hour_of(text: str) -> float:
    """The time of day in a cell, in hours since midnight; NaN if it has none."""
    if serial := re.fullmatch(r"\d{5}[.,](\d+)", text):  # a spreadsheet's day and its fraction
        return 24 * float(f"0.{serial[1]}")
    clock = re.search(r"(?i)(?<!\d)(\d\d?)[:h](\d\d)(?::[\d.]+)? ?([ap](?=\.?m))?", text[:60])
    if not clock:
        return np.nan
    hour = int(clock[1])
    if clock[3]:
        hour = hour % 12 + (12 if clock[3].lower() == "p" else 0)
    return hour + int(clock[2]) / 60


def likely_day(text: str) -> float | None:
    return next((day for day in readings(text, numbers=False) if not np.isnan(day)), None)


def likely_days(columns: Sequence[Column]) -> list[Array]:
    """Each row's day, in the order that fits most cells. It serves to weigh roles, and never as a result."""
    parsed = [all_readings(column) for column in columns]
    order = np.sum([days.uses @ ~np.isnan(table[:, :2]) for days, table in parsed], axis=0).argmax()
    return [table[:, order].take(days.codes) for days, table in parsed]
