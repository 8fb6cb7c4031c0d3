"""Numbers with either decimal mark, and times at liberty in any unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyarrow import compute as pc

from ...common import Array, quote
from ..answers import DECIMALS, UNITS, Answers, Question
from .columns import Column, Faults
from .vocabulary import ideas, simple

_NUMBER = r"\d[\d.,]*(?:[ '’]\d{3}[\d.,]*)*(?:e[-+]?\d+)?|[.,]\d+"
_PLAIN = re.compile(rf"[-+−]?(?:{_NUMBER})")
_TIME = re.compile(
    rf"(?:[a-z]+\.? )?(?P<sign>[<>≤≥]=?|[-−])? ?(?P<low>{_NUMBER})"
    rf"(?: ?(?:[-–—−]+|to|a|al|hasta) ?(?P<high>{_NUMBER}))? ?(?P<plus>\+)? ?(?P<unit>[a-z]*)\.?"
)
_EITHER = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")  # 1,136: a thousand, or one and a bit


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(simple(text[:40])))


def is_time(text: str) -> bool:
    match = _TIME.fullmatch(simple(text[:60]))
    return match is not None and (text[0].isdigit() or not text[0].isalpha() or bool(_unit_of(text)))


def number(text: str, mark: str = ".") -> float:
    text = simple(text[:40]).replace("−", "-")
    if not _PLAIN.fullmatch(text):
        return np.nan
    grouping = "[ '’" + ("," if mark == "." else ".") + "]"
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(?:{grouping}\d{{3}})+(?:[{mark}]\d*)?", text):
        text = re.sub(grouping, "", text)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _marks_shown(column: Column) -> set[str]:
    """The marks that can only be decimal ones."""
    cells = (_EITHER.sub("", cell) for cell in set(column.sample) if is_time(cell))
    return {
        mark
        for cell in cells
        for mark in re.findall(r"([.,])(?:\d{1,2}|\d{4,}|(?<=0[.,])\d{3})(?![\d.,])", cell)
    }


def decimal_mark(
    column: Column, others: Sequence[Column], separator: str | None, answers: Answers, whole: bool
) -> str:
    if answers.decimal:
        return DECIMALS[answers.decimal]
    doubtful = next(filter(None, map(_EITHER.search, column.sample)), None)
    for shown in (_marks_shown(column), {mark for other in others for mark in _marks_shown(other)}):
        if len(shown) == 1 and not (separator is None and doubtful and doubtful[1] == "."):
            return shown.pop()
    if not doubtful or separator in (None, ","):
        return "."
    if whole:
        return "," if doubtful[1] == "." else "."
    raise Question(
        f"{quote(doubtful[0])} in {quote(column.name)} can be a decimal or a number over a thousand. "
        "Which decimal mark does the file use?",
        "decimal",
        {"point": "Point, as in 1.5", "comma": "Comma, as in 1,5"},
    )


@dataclass(frozen=True, eq=False)
class Times:
    """Columns of the returns table, NaN for a row with no time."""

    columns: dict[str, Array]
    unit: str
    note: str | None = None


def read_times(
    columns: Sequence[Column], mark: str, answers: Answers, faults: Faults, needed: Array
) -> Times:
    """From a column of times or ranges, or a range's two ends. Only `needed` rows can be at fault."""
    unit = answers.unit or _unit(columns)
    ends = [_all_ends(column, mark, unit) for column in columns]
    low, high = ends[0][:, 0], ends[-1][:, 1]
    for column, values in zip(columns, ends, strict=True):
        faults.add(needed & column.missing, "gives no time at liberty.", column)
        faults.add(needed & np.isnan(values[:, 0]), f"is not a number of {unit}.", column)
        faults.add(needed & (values[:, 0] < 0), "is negative, which a time at liberty cannot be.", column)
    faults.add(needed & np.isinf(high), "is a range with no end.", columns[-1])
    faults.add(needed & (high < low), "ends its range before it starts.", columns[-1])
    faults.add(needed & (high * UNITS[unit] > 200 * 365), "is over 200 years.", columns[-1])
    good = (low >= 0) & (high >= low) & (high * UNITS[unit] <= 200 * 365)
    low, high = np.where(good, low, np.nan), np.where(good, high, np.nan)
    if len(columns) == 1 and not (high > low).any():
        return Times({"years": low} if unit == "years" else {"days": low * UNITS[unit]}, unit)

    tops, bottoms = np.unique(high[good & (high > low)]), np.unique(low[good])
    touching = np.isin(bottoms, tops).sum() > np.isin(bottoms - 1, np.unique(high[good])).sum()
    if unit == "days" and not touching:
        return Times({"days_from": low, "days_to": high}, unit)
    continuous = touching or (bottoms % 1 > 0).any() or (tops % 1 > 0).any()
    start = (low if continuous else np.maximum(low - 1, 0)) * UNITS[unit]
    end = high * UNITS[unit]
    note = None if continuous else f"A range such as 3–4 {unit} is read as the third and fourth: from 2 to 4."
    return Times({"days_from": np.minimum(start + 1, end), "days_to": end}, unit, note)


def _all_ends(column: Column, mark: str, unit: str) -> Array:
    """Plain numbers are converted all at once, since a million times can all differ."""
    plain = pc.match_substring_regex(column.values, rf"^\d{{1,9}}([{mark}]\d+)?$")
    numbers = pc.cast(pc.replace_substring(pc.if_else(plain, column.values, None), ",", "."), "float64")
    ends = np.repeat(numbers.to_numpy(zero_copy_only=False)[column.codes, None], 2, axis=1)
    if (others := ~column.rows_where(plain) & ~column.missing).any():
        ends[others] = column.take(others).map(lambda cell: _ends(cell, mark, unit))
    return ends


def _ends(text: str, mark: str, unit: str) -> tuple[float, float]:
    match = _TIME.fullmatch(simple(text[:60]))
    if not match or ((text[0].isalpha() or match["unit"]) and _unit_of(text) != unit):
        return np.nan, np.nan
    low = number(match["low"], mark)
    sign = (match["sign"] or " ")[0]
    if sign in "<≤":
        return 0.0, low
    if sign in ">≥" or match["plus"]:
        return low, np.inf
    low = -low if sign in "-−" else low
    return low, number(match["high"], mark) if match["high"] else low


def _unit_of(text: str) -> str | None:
    letters = " ".join(re.findall(r"[^\W\d]+", text))
    said = ideas({"j": "days", "y": "years"}.get(letters, letters))
    return next((unit for unit in UNITS if unit in said), None)


def _unit(columns: Sequence[Column]) -> str:
    units = {unit for column in columns for unit in UNITS if unit in column.said}
    units = units or {unit for cell in columns[0].sample if is_time(cell) and (unit := _unit_of(cell))}
    if len(units) == 1:
        return units.pop()
    text = f"{quote(columns[0].name)} holds times at liberty, but its header gives no unit. What is it?"
    raise Question(text, "unit", {unit: unit.capitalize() for unit in UNITS})
