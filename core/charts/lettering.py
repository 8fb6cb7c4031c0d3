"""Breaking text into lines that fit a width, before anything is drawn."""

import textwrap
import unicodedata

_NARROW, _BROAD = set(" ijlft.,:;'!|()[]"), set("MWmw@%")


def text_width(text: str, size: float) -> float:
    """At most how wide this text is in Helvetica, in the units of the font's `size`."""
    return size * sum(map(_ems, text))


def in_lines(text: str, size: float, width: float) -> list[str]:
    """The text in lines that are no wider than `width`. A word is broken only if it is too wide alone.

    >>> in_lines("Dart tag, with a companion", 10, 80)
    ['Dart tag, with a', 'companion']
    """
    for characters in range(len(text), 1, -1):
        lines = textwrap.wrap(text, characters)
        if all(text_width(line, size) <= width for line in lines):
            return lines
    return list(text)


def _ems(character: str) -> float:
    letter = unicodedata.normalize("NFD", character)[0]  # without its accent
    if letter in _BROAD or not letter.isascii():
        return 1.05
    return 0.3 if letter in _NARROW else 0.78 if letter.isupper() else 0.59
