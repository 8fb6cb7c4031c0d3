"""Numbers with either decimal mark, and times at liberty in any unit."""

import re

import numpy as np
from pyarrow import compute as pc

from ...common import UNITS, Array
from .columns import Column
from .vocabulary import ideas, simple

_NUMBER = r"\d[\d.,]*(?:[ '’]\d{3}[\d.,]*)*(?:e[-+]?\d+)?|[.,]\d+"
_PLAIN = re.compile(rf"[-+−]?(?:{_NUMBER})")
_TIME = re.compile(
    rf"(?:[a-z]+\.? )?(?P<sign>[<>≤≥]=?|[-−])? ?(?P<low>{_NUMBER})"
    rf"(?: ?(?:[-–—−]+|to|a|al|hasta) ?(?P<high>{_NUMBER}))? ?(?P<plus>\+)? ?(?P<unit>[a-z]*)\.?"
)
# 1,136 can be a thousand, or one and a bit.
EITHER_MARK = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(simple(text[:40])))


def is_time(text: str) -> bool:
    match = _TIME.fullmatch(simple(text[:60]))
    return match is not None and (text[0].isdigit() or not text[0].isalpha() or bool(_unit_of(text)))


def number(text: str, mark: str = ".") -> float:
    """The number in a cell, where `mark` is the decimal mark; NaN if there is none.

    >>> number("1,136"), number("1,136", ",")
    (1136.0, 1.136)
    """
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


def marks_shown(column: Column) -> set[str]:
    """The marks that can only be decimal ones."""
    cells = (EITHER_MARK.sub("", cell) for cell in set(column.sample) if is_time(cell))
    decimal = re.compile(r"([.,])(?:\d{1,2}|\d{4,}|(?<=0[.,])\d{3})(?![\d.,])")
    return {mark for cell in cells for mark in decimal.findall(cell)}


def unit_of(column: Column) -> str | None:
    """The unit of time that the header gives, or else the cells."""
    units = {unit for unit in UNITS if unit in column.ideas}
    units = units or {unit for cell in set(column.sample) if is_time(cell) and (unit := _unit_of(cell))}
    return units.pop() if len(units) == 1 else None


def time_ends(column: Column, mark: str, unit: str) -> Array:
    """Each row's lowest and highest time. Plain numbers go all at once, since a million can all differ."""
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
    unit_ideas = ideas({"j": "days", "y": "years"}.get(letters, letters))
    return next((unit for unit in UNITS if unit in unit_ideas), None)
