"""The ways that one tag number can be written, or two in one cell."""

import re

import pyarrow as pa
from pyarrow import compute as pc

BETWEEN_NUMBERS = re.compile(r"\s*(?:[/;,&+|\\\n]|\s(?:and|y|et)\s)\s*")
_EXPONENT = re.compile(r"(?i)[\d.,]+e[-+]\d+")
_LONGEST = 80  # characters in a cell of tag numbers


def two_numbers(cell: str) -> tuple[str, str]:
    """The two tag numbers in a cell. The second is blank if there is just one.

    >>> two_numbers("AB-11/AB-12"), two_numbers("KV 700 KV 701"), two_numbers("KV 700")
    (('AB-11', 'AB-12'), ('KV 700', 'KV 701'), ('KV 700', ''))
    """
    if len(cell) > _LONGEST or not re.search(r"\d", cell) or _EXPONENT.fullmatch(cell):
        return cell, ""
    first, *rest = BETWEEN_NUMBERS.split(cell, maxsplit=1)
    if rest:
        return first, rest[0]
    # A space or a hyphen can be part of one number, so it must stand between two of one form.
    for gap in re.finditer(r"[\s-]+", cell):
        first, second = cell[: gap.start()], cell[gap.end() :]
        if form(first) == form(second):
            return first, second
    return cell, ""


def form(number: str) -> str:
    """Its pattern of letters and digits: “a-9” for AB-1011."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", number))


def loosely(numbers: pa.Array) -> pa.Array:
    """Without what comes and goes: spaces, dashes, O for 0, padding zeros and a comma for thousands."""
    numbers = pc.replace_substring_regex(pc.utf8_upper(pc.utf8_normalize(numbers, "NFKC")), r"[\s‐-―−-]", "")
    numbers = pc.replace_substring(numbers, "O", "0")
    numbers = pc.replace_substring_regex(numbers, r"^(\d{1,3}),(\d{3})$", r"\1\2")
    numbers = pc.replace_substring_regex(numbers, r"^(\d+)[.,](\d*?)0*$", r"\1.\2")
    return pc.replace_substring_regex(numbers, r"^0*(\d+(?:\.\d+)?)\.?$", r"\1")


def is_slip(written: str, meant: str) -> bool:
    """Whether one character is wrong, missing or extra, or two neighbours are swapped."""
    short, long = sorted((written.upper(), meant.upper()), key=len)
    if short == long or len(long) - len(short) > 1:
        return False
    at = next((place for place, letter in enumerate(short) if letter != long[place]), len(short))
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    is_swap = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return is_swap or short[at + 1 :] == long[at + 1 :]
