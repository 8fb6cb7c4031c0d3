"""An xlsx sheet's XML in blocks, with every row and cell given the address at which calamine puts it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import IO

from .marks import column_letters

_BLOCK = 1 << 22  # bytes
_ROW_END = re.compile(rb"(?s).*</(?:\w+:)?row>")
_LAST_ROW = re.compile(rb"(?s).*(<(?:\w+:)?row\b.*)")
# A row or cell that does not start with its address, or a comment that could hide one.
_UNUSUAL_TAG = rb'(?:(?:c|row)[\s/>](?!(?<= )r="[A-Z]{0,3}\d+")|!--)'
_UNUSUAL = [re.compile(start + _UNUSUAL_TAG) for start in (b"<", b":")]
# A comment, quoted text, the end of a row, or the start of a row or cell with its attributes.
_TAG = re.compile(
    rb"<(?:!--.*?-->|!\[CDATA\[.*?]]>|(/)(?:[\w.-]+:)?row\s*>|"
    rb"""(?:[\w.-]++:)?(c|row)(?=[\s/>])((?:[^>"']++|"[^"]*"|'[^']*')*+)>)""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb"""([^\s=]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_ADDRESS = re.compile(rb"([A-Z]*)(\d+)")


def addressed_blocks(sheet: IO[bytes]) -> Iterator[bytes]:
    cursor = _Cursor()
    for block in _blocks(sheet):
        if any(pattern.search(block) for pattern in _UNUSUAL):
            yield _TAG.sub(cursor.addressed, block)
        else:
            last_row = _LAST_ROW.match(block)
            _TAG.sub(cursor.addressed, last_row[1] if last_row else block)  # the next block goes on from here
            yield block


def place(letters: bytes, row: bytes) -> tuple[int, int]:
    """The row and the column of an address, counted from 0.

    >>> place(b"AB", b"7")
    (6, 27)
    """
    column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return int(row) - 1, column - 1


@dataclass
class _Cursor:
    """Where a cell with no address goes: beside the last one, whether that was filled or blank."""

    row: int = 0
    column: int = 0

    def addressed(self, tag: re.Match[bytes]) -> bytes:
        """The tag of a row or cell, with its address first."""
        ends_row, name, attributes = tag.groups()
        if ends_row:
            self.row, self.column = self.row + 1, 0
            return b"</row>"
        if not name:
            return b"" if tag[0].startswith(b"<!--") else tag[0].replace(b"<", b"&lt;")
        given, others = _split(attributes)
        row, column = given or (self.row, self.column)
        if name == b"c":
            self.column = column + 1
            return b'<c r="%s%d"%s>' % (column_letters(column), row + 1, others)
        self.row, self.column = (row + 1, 0) if others.endswith(b"/") else (row, self.column)
        return b'<row r="%d"%s>' % (row + 1, others)


@lru_cache(maxsize=1024)
def _split(attributes: bytes) -> tuple[tuple[int, int] | None, bytes]:
    """The place that a tag gives, if any, and the rest of the tag in the usual spelling."""
    values = {key: value for key, _, value in _ATTRIBUTE.findall(attributes)}
    address = _ADDRESS.fullmatch(values.pop(b"r", b"").upper())
    others = b"".join(b' %s="%s"' % pair for pair in values.items()).replace(b">", b"")
    return place(*address.groups()) if address else None, others + b"/" * attributes.endswith(b"/")


def _blocks(sheet: IO[bytes]) -> Iterator[bytes]:
    """Each ends with a row where it can, and never inside a tag or a comment."""
    rest = b""
    while block := sheet.read(_BLOCK):
        block = rest + block
        end = match.end() if (match := _ROW_END.match(block)) else max(block.rfind(b"<"), 0)
        if (comment := block.rfind(b"<!--", 0, end)) > block.rfind(b"-->", 0, end):
            end = comment
        yield block[:end]
        rest = block[end:]
    yield rest
