"""Ordering a label's values, and cutting numeric ones into classes."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..common import Refusal, plain, quote
from .returns import BLANK

Cuts = Sequence[tuple[str, Sequence[float]]]
UNKNOWN = "unknown"
_MOST_UNCUT = 12  # a numeric label with more values makes too many groups, and starts as two classes
_UNKNOWN_WORDS = {
    UNKNOWN,
    BLANK,
    "unk",
    "na",
    "n/a",
    "nan",
    "nd",
    "-",
    "–",
    "?",
    "desconocido",
    "desconocida",
    "inconnu",
    "inconnue",
}
_NUMBER = r"\d{1,12}(?:\.\d+)?"
_SIZE = re.compile(rf"([<>≤≥]=?)?\s*(-?{_NUMBER})(?:\s*[-–]\s*({_NUMBER}))?\s*(\+)?")


def is_unknown(value: str) -> bool:
    return value.lower() in _UNKNOWN_WORDS


def size(value: str) -> float | None:
    """Where a value such as 61, 51-60, >100 or 4+ stands on a number line: a range stands at its top."""
    match = _SIZE.fullmatch(value)
    if not match:
        return None
    number = float(match[3] or match[2])
    return number + 1e-6 if match[1] == ">" else number


def is_range(value: str) -> bool:
    return bool((match := _SIZE.fullmatch(value)) and match[3])


def number_of(value: str) -> float | None:
    """A number, or the middle of a range such as 51-60. None for text, and for an open class such as >100."""
    if (match := _SIZE.fullmatch(value)) and match[3] and not (match[1] or match[4]):
        return (float(match[2]) + float(match[3])) / 2
    if not re.fullmatch(r"[-+−]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", value):
        return None
    return float(value.replace("−", "-"))


def ordered(values: Iterable[str]) -> list[str]:
    """The distinct values: numbers by size, then text by the alphabet, then those that mean unknown."""

    def key(value: str) -> tuple[bool, bool, float, str]:
        place = size(value)
        return is_unknown(value), place is None, place or 0.0, value.casefold()

    return sorted(set(values), key=lambda value: (key(value), value))


def sizes(values: Iterable[str]) -> list[float]:
    """The distinct sizes in order, or nothing when the label is not numeric."""
    places = {size(value) for value in values if not is_unknown(value)}
    return [] if None in places else sorted(place for place in places if place is not None)


def classes(label: str, values: Sequence[str], cuts: Cuts) -> dict[str, str]:
    """The class of each value, in the order of the classes. A cut is the top of its class.

    `cuts` has the class limits of each label that is cut. A value of any other label is a class of its own.

    >>> classes("length", ["55", "60", "72"], [("Length", [60])])
    {'55': '55–60', '60': '55–60', '72': '72'}
    """
    values = ordered(values)
    tops = {name.casefold(): limits for name, limits in cuts}.get(label.casefold())
    if not tops:
        return {value: value for value in values}
    if not sizes(values):
        raise Refusal(
            f"The column {quote(label)} is not numeric, so it cannot be cut. Remove its class limits."
        )
    known = [value for value in values if not is_unknown(value)]
    index = np.searchsorted(tops, [size(value) or 0.0 for value in known])
    whole = all(value.isdigit() for value in known)
    names: dict[str, str] = {}
    for i in np.unique(index):
        members = [value for value, place in zip(known, index, strict=True) if place == i]
        span = "–".join(dict.fromkeys([members[0], members[-1]]))
        names |= dict.fromkeys(members, span if whole else _class_name(tops, i))
    return names | {value: UNKNOWN for value in values if is_unknown(value)}


def _class_name(cuts: Sequence[float], i: int) -> str:
    if i == 0:
        return f"up to {plain(cuts[0])}"
    return f"over {plain(cuts[i - 1])}" + (f" to {plain(cuts[i])}" if i < len(cuts) else "")


def with_first_cuts(cuts: Cuts, values: Mapping[str, Sequence[str]]) -> Cuts:
    """`cuts`, with each numeric label in `values` that has too many for groups cut at its middle."""
    numbers = {name: sizes(cells) for name, cells in values.items()}
    first = {name: (own[(len(own) - 1) // 2],) for name, own in numbers.items() if len(own) > _MOST_UNCUT}
    return tuple((first | dict(cuts)).items())
