"""What people write in a column of tag numbers when they have no number."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from pyarrow import compute as pc

from ....common import Array
from ...values.columns import MISSING, Column
from ...values.tag_numbers import ABSENT, UNKNOWN, Register
from ...values.words import meaning
from ..cutoffs import FEWEST_CASES, MOST_PARTNERS, MOST_SHARED

_MIN_USES_OF_PLACEHOLDER = 0.05  # as a share of the commonest value's
ROUNDED = re.compile(r"(?i)\d([.,]\d{1,10})?e\+\d\d")
_NO_TAG = re.compile(
    r"(?i)(no|non|none|nil|n/?t|ningun[ao]|aucune?)$|(no|sin|sans) "
    r"|.*\b(lost|shed|missing|gone|scar|perd\w+)\b"
)
_THERE = re.compile(r"(?i)(ill?[ei][gs]ib|unread|not read|worn|present|yes$|oui$|s[ií]$|#+$)")
_SENTINEL = r"^(-\d+|0+|9{3,})([.,]0+)?$"
_MASK = re.compile(r"(?=.*[#?*])(?=.*\w)[\w#?*-]+")
_MOST_WORDS = 2000
_LONGEST_MASK = 40  # characters; a longer cell is a remark
_MOST_DIGITS = 18  # a longer number is no serial number in a run


def guess_register(
    columns: Sequence[Column], animals: Array | None = None, stated: Mapping[str, str] | None = None
) -> Register:
    """The numbers in these columns, with our guess at their placeholders. What the user has `told` stands.

    `animals` has a key for each row's animal, where an id gives one.
    """
    stated = dict(stated or {})
    register = Register.of(columns, _by_spelling(columns) | stated)
    shared = dict.fromkeys(_shared(register, animals), "no_tag")
    return Register.of(columns, register.placeholders | shared | stated) if shared else register


def is_plain_word(cell: str) -> bool:
    """Whether a placeholder is a word or a sign that does not say by itself that there was no tag."""
    return bool(re.search(r"[\w?]", cell) and not re.search(r"\d", cell) and not _NO_TAG.match(cell))


def has_tag(column: Column, *, each_once: bool = False) -> Array:
    """With `each_once`, a value that stands in several rows is no tag."""
    animals = np.arange(len(column)) if each_once else None
    return guess_register([column], animals).numbers[0].keys != ABSENT


def _shared(register: Register, animals: Array | None) -> list[str]:
    """A value that many animals share is no tag number. With no ids, an animal is known by its other tag."""
    keys = [numbers.keys for numbers in register.numbers]
    if animals is None and len(keys) < 2:
        return []
    uses = np.bincount(np.concatenate(keys) - UNKNOWN, minlength=len(register.keys) - UNKNOWN)[-UNKNOWN:]
    frequent = np.flatnonzero(uses >= max(FEWEST_CASES, int(_MIN_USES_OF_PLACEHOLDER * uses.max(initial=0))))
    commonest = frequent[np.argsort(-uses[frequent], kind="stable")[: 2 * MOST_SHARED]]
    if not len(commonest):
        return []
    is_common = np.zeros(len(uses) - UNKNOWN, dtype=bool)  # negative keys fall in the spare places
    is_common[commonest] = True
    places = np.flatnonzero(np.any([is_common.take(column) for column in keys], axis=0))
    shared = []
    for key in commonest:
        rows = places[np.any([column[places] == key for column in keys], axis=0)]
        owners = np.concatenate([column[rows] for column in (keys if animals is None else [animals])])
        if len(np.unique(owners[owners >= 0])) >= (MOST_PARTNERS + 1 if animals is None else FEWEST_CASES):
            shared += register.values.take(np.flatnonzero(register.keys == key)).to_pylist()
    return shared if len({text.upper() for text in shared}) <= MOST_SHARED else []


def _by_spelling(columns: Sequence[Column]) -> dict[str, str]:
    """The values that could be no numbers by their spelling alone, and what each stands for."""
    usual = [cell for column in columns for cell in set(column.sample) if not _NO_TAG.match(cell)]
    numbered = [cell for cell in usual if re.search(r"\d", cell)]
    lettered = any(re.search("[A-Za-z]", cell) for cell in numbered)
    lengths = set(map(len, numbered))
    mostly_numbered = 2 * len(numbered) >= len(usual)
    uses: Counter[str] = Counter()
    for column in columns:
        uses += _uses(column, _suspects(column))

    meanings = {}
    for cell, count in uses.items():
        could_be_tag = count == 1 and lettered and meaning(cell) != "skip"
        is_word = not (re.search(r"\d", cell) or (could_be_tag and len(cell) in lengths))
        if cell.lower() in MISSING:
            if cell.lower() in ("na", "nd") and could_be_tag:
                meanings[cell] = "number"
        elif _THERE.match(cell) or ROUNDED.fullmatch(cell) or _is_masked(cell, numbered):
            meanings[cell] = "unread"
        elif re.match(_SENTINEL, cell):
            is_number = _in_series(cell, numbered) and not _stands_out(count, columns)
            meanings[cell] = "number" if is_number else "no_tag"
        elif (is_word and mostly_numbered) or _NO_TAG.match(cell) or not re.search(r"\w", cell):
            meanings[cell] = "no_tag"
    return meanings


def _suspects(column: Column) -> Array:
    """The places of the few values that are worth a closer look."""
    first, last, (_, data) = column.initials, column.finals, column.buffers
    odd = (first == ord("-")) | ((first == last) & ((first == ord("0")) | (first == ord("9"))))
    places = np.flatnonzero((odd | (data == ord("+")).any()) & (column.lengths > 0))
    matches = pc.match_substring_regex(column.values.take(places), rf"{_SENTINEL}|[eE]\+")
    words = column.wordlike[0]
    if len(words) > _MOST_WORDS:
        plain = pc.match_substring_regex(column.values.take(words), r"^[\w.-]*\d[\w.-]*$")
        words = words[~plain.to_numpy(zero_copy_only=False)]
    return np.union1d(words, places[matches.to_numpy(zero_copy_only=False)]).astype(int)


def _uses(column: Column, places: Array) -> Counter[str]:
    if not len(places):
        return Counter()
    texts = column.values.take(places).dictionary_encode()
    counts = np.bincount(texts.indices.to_numpy(), column.uses[places])
    commonest = np.argsort(-counts, kind="stable")[: 10 * _MOST_WORDS]
    cells = texts.dictionary.take(commonest).to_pylist()
    return Counter(dict(zip(cells, map(int, counts[commonest]), strict=True)))


def _is_masked(cell: str, numbered: list[str]) -> bool:
    """Whether signs stand for the digits that could not be read, as in G3###."""
    if not _MASK.fullmatch(cell) or len(cell) > _LONGEST_MASK:
        return False
    pattern = re.compile(re.sub(r"[#?*\d]", r"\\d", cell), re.IGNORECASE)
    return any(pattern.fullmatch(other) for other in numbered)


def _stands_out(count: int, columns: Sequence[Column]) -> bool:
    """Whether hardly any other value stands in as many rows."""
    return count > 1 and sum(int((column.uses >= count).sum()) for column in columns) <= 2 * len(columns)


def _in_series(cell: str, numbered: list[str]) -> bool:
    """0 and 999 are tag numbers where the other numbers lie around them."""
    others = [int(n) for n in numbered if n.isdecimal() and n != cell and len(n) <= _MOST_DIGITS]
    if not cell.isdecimal() or not others or len(cell) > _MOST_DIGITS:
        return False
    if int(cell) == 0:
        return min(others) <= 2
    return min(others) - 2 <= int(cell) <= max(others) + 2
