"""Which column says whether a fish was harvested, and which says what reward its tag offered.

These are guesses from the header and the values. They fill in controls and raise warnings, and nothing else.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple

from ..reading.convert.table import MappedTable
from ..reading.values.vocabulary import is_personal, simple
from ..table.labels import is_unknown

# The settings that such a column is for.
Purpose = Literal["harvested", "full_reporting"]
MOST_VALUES = 12  # a column with more holds notes or measurements

_HARVEST = r"harvest\w*|kept|keep|killed|retain\w*|creel\w*|landed|sold|cosech\w*|retenid\w*|conserve|garde"
_LET_GO = r"(re-?)?releas\w*|let go|c ?(&|and) ?r|returned to \w+|liberad\w*|devuelt\w*|relache\w*|remis\w*"
_NO = r"\b(not?|non|un|without|sin|sans)\b"
_FATE = r"fate|disp|dispos\w*|destin\w*|sort|devenir"
_REWARD = r"reward\w*|recompens\w*|bounty|incentive|premio|prime|tag value"
_HIGH = r"high\w*|hr|h|alta|alto|elevee?|haute|reward"
_STANDARD = r"standard|std|low\w*|regular|normal|non ?-?reward|no reward"
_PAYMENT = r"paid|sent|mailed|claimed|issued|date|check|cheque|pagad\w*"  # of a reward after the return
_YES = ("yes", "y", "true", "1", "x", "si", "oui")
_NOT = ("no", "n", "false", "0", "non")


class ColumnGuess(NamedTuple):
    """`values` are those that seem to mean harvested, or fully reported. It is empty if none is clear."""

    label: str
    values: tuple[str, ...]


def guesses(columns: Mapping[str, Sequence[str]]) -> dict[Purpose, ColumnGuess]:
    """The likeliest column for each purpose, from each column's distinct values.

    >>> guesses({"Lake": ["Alder", "Birch"], "Kept?": ["N", "Y"], "Reward": ["$5", "$100"]})
    {'harvested': ColumnGuess(label='Kept?', values=('Y',)), \
'full_reporting': ColumnGuess(label='Reward', values=('$100',))}
    """
    found: dict[Purpose, ColumnGuess] = {}
    for purpose, chosen in _CHOSEN.items():
        candidates = []
        for name, values in columns.items():
            known = {value: _words(value) for value in values if value and not is_unknown(value)}
            if 1 < len(values) <= MOST_VALUES and (meant := chosen(_words(name), known)) is not None:
                candidates.append(ColumnGuess(name, tuple(meant)))
        if candidates:
            found[purpose] = max(candidates, key=lambda guess: bool(guess.values))
    return found


def unkept(tables: Sequence[MappedTable]) -> dict[str, str]:
    """For each purpose, the header of a column that seems to serve it and was not kept."""
    used = {column.name for table in tables for column in table.roles}
    columns = {
        column.name: column.used_values(MOST_VALUES + 1)
        for table in tables
        for column in table.sheet.columns
        if column.name not in used and not is_personal(column.ideas)
    }
    return {purpose: guess.label for purpose, guess in guesses(columns).items()}


def _words(text: str) -> str:
    return " ".join(simple(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.](?!\d)", " ", text)).split())


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<![a-z])({pattern})(?![a-z])", text))


def _harvested(header: str, values: dict[str, str]) -> list[str] | None:
    """The values that mean harvested; None if the column is not about the fate."""
    if _has("tags?", header):  # such as “Tag retained”
        return None
    kept = [v for v, text in values.items() if _has(_HARVEST, text) and not _has(f"{_NO}|{_LET_GO}", text)]
    if kept and any(_has(_LET_GO, text) for text in values.values()):
        return kept
    if kept and len(kept) == len(values):  # no fish was let go
        return None
    is_of_keeping, is_of_letting_go = _has(_HARVEST, header), _has(r"(re-?)?released|let go", header)
    if is_of_keeping != is_of_letting_go and {*values.values()} <= {*_YES, *_NOT}:
        return [value for value, text in values.items() if text in (_YES if is_of_keeping else _NOT)]
    initials = [value for value, text in values.items() if text in ("h", "k", "dead")]
    is_pair = {*values.values()} in ({"h", "r"}, {"k", "r"})
    if _has(_FATE, header) or is_pair or (is_of_keeping and (is_of_letting_go or "r" in values.values())):
        return kept + initials
    return None


def _fully_reported(header: str, values: dict[str, str]) -> list[str] | None:
    """The values that mean the highest reward; None if the column is not about rewards."""
    is_named = _has(_REWARD, header) or any(_has(_REWARD, text) or "$" in text for text in values.values())
    high = [
        value
        for value, text in values.items()
        if (_has(_HIGH, text) or text in _YES) and not _has(f"{_NO}|{_STANDARD}", text)
    ]
    has_standard = _has("tags?", header) and any(_has("standard", text) for text in values.values())
    if _has(_PAYMENT, header) or not (is_named or (high and has_standard)):
        return None
    amounts = {
        value: float(match[0].replace(",", ""))
        for value, text in values.items()
        if (match := re.search(r"\d[\d,]*(\.\d+)?", text))
    }
    return [value for value, amount in amounts.items() if amount == max(amounts.values()) > 0] or high


_CHOSEN: dict[Purpose, Callable[[str, dict[str, str]], list[str] | None]] = {
    "harvested": _harvested,
    "full_reporting": _fully_reported,
}
