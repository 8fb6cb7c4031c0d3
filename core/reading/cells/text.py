"""A text file's bytes as a grid of text cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import csv as arrow_csv

from ...common import Refusal
from ..answers import SEPARATORS, Answers
from . import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 200  # rows that may be ragged, as titles are, without slowing the rest


@dataclass(frozen=True, eq=False)
class Grid:
    """Row i of every column is the sheet's row i + 1. A workbook's grid has no separator."""

    name: str
    columns: list[pa.ChunkedArray]
    separator: str | None = None
    encoding: str | None = None


def read_text(name: str, data: bytes, answers: Answers) -> Grid:
    data, encoding = _as_utf8(data, answers.encoding)
    if re.search(rb"[\x00-\x08\x0e-\x19]", data[:100_000]):
        raise Refusal("The file holds binary data, not a table. Save it as CSV or xlsx.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    separator = SEPARATORS.get(answers.separator or "")
    if declared := re.match(rb'"?sep=([,;|\t])"?[,;]*(?=\n)', data):
        data, separator = data[declared.end() :], separator or declared[1].decode()
    separator = separator or _sniff(_sample(data))
    if separator == " ":
        return Grid(name, parse(_tabbed(data), "\t"), " ", encoding)
    return Grid(name, parse(data, separator), separator, encoding)


def _as_utf8(data: bytes, asked: str | None) -> tuple[bytes, str]:
    """And the encoding that the file was in."""
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not marked and zeros.count(0) > 0.7 * len(zeros):
            marked = encoding
    if not (asked or marked) and data.isascii():
        return data, "utf-8"
    for encoding in [asked] if asked else [marked] if marked else ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding).encode(), encoding
        except UnicodeError:
            continue
    raise Refusal(
        f"The file is not valid {asked or marked} text. Choose another encoding, or save it as UTF-8."
    )


def parse(data: bytes, separator: str) -> list[pa.ChunkedArray]:
    """From UTF-8 whose lines end in a line feed."""
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10)) + 1 - data.endswith(b"\n")
    if lines > limits.MOST_ROWS + _HEAD:
        raise Refusal(limits.TOO_LONG)
    if max((line.count(separator) for line in _sample(data)), default=0) > 20 * limits.MOST_COLUMNS:
        raise Refusal(limits.TOO_WIDE)
    stream = io.BytesIO(data)
    rows = _rows((line.decode() for line in stream), separator)
    head = list(islice(rows, _HEAD))
    blocks = [_block(head)]
    if rest := _regular(data, stream.tell(), separator, len(head[-1]) if head else 0):
        blocks += rest
    else:
        while chunk := list(islice(rows, 5_000)):
            blocks.append(_block(chunk))
            _check_size(blocks)
    _check_size(blocks)
    columns = [
        pa.chunked_array([block[i] if i < len(block) else pa.repeat("", len(block[0])) for block in blocks])
        for i in range(max(map(len, blocks)))
    ]
    if len(columns[0]) < lines:
        _check_quotes(columns, separator)
    return columns


def _rows(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    done = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            done += 1
            yield row
    except csv.Error:
        raise _open_quote(done + 1) from None


def _regular(data: bytes, start: int, separator: str, width: int) -> list[list[pa.Array]] | None:
    """The fast way, for rows that are all as wide."""
    if start == len(data) or not 0 < width <= limits.MOST_COLUMNS:
        return None
    quoted = b'"' in data
    if quoted and (data.count(b'"') % 2 or f'{separator} "'.encode() in data):
        return None
    names = [str(i) for i in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start)),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=quoted, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [batch.columns for batch in table.to_batches()]


def _block(rows: list[list[str]]) -> list[pa.Array]:
    for row in rows:
        while len(row) > limits.MOST_COLUMNS and not row[-1]:
            row.pop()
    width = max(map(len, rows), default=0) or 1
    if width > limits.MOST_COLUMNS:
        raise Refusal(limits.TOO_WIDE)
    return [pa.array([row[i] if i < len(row) else "" for row in rows], pa.string()) for i in range(width)]


def _check_size(blocks: list[list[pa.Array]]) -> None:
    if max(map(len, blocks)) * sum(len(block[0]) for block in blocks) > limits.MOST_CELLS:
        raise Refusal(limits.TOO_MANY_CELLS)


def _check_quotes(columns: list[pa.ChunkedArray], separator: str) -> None:
    """A stray quotation mark swallows the rows after it into one cell."""
    whole_row = rf"\n(?:[^\n]*{re.escape(separator)}){{{min(max(len(columns) - 1, 1), 50)}}}"
    for column in columns:
        if (row := pc.index(pc.match_substring_regex(column, whole_row), True).as_py()) >= 0:
            raise _open_quote(row + 1)


def _open_quote(row: int) -> Refusal:
    return Refusal(
        f"Row {row} opens a quotation mark and does not close it, which hides the rows below. Remove it."
    )


def _sample(data: bytes) -> list[str]:
    text = data[:300_000].decode(errors="ignore")
    return [re.sub(r'"[^"]*"', "x", line) for line in text.split("\n")[:_HEAD] if line.strip()]


def _agreement(widths: list[int]) -> float:
    """The share of lines that have the commonest width above one."""
    common = Counter(width for width in widths if width > 1).most_common(1)
    return common[0][1] / len(widths) if common else 0.0


def _sniff(lines: list[str]) -> str:
    # Commas also stand in numbers, dates and titles, so any other mark that most lines have wins.
    for separator in "\t;|":
        if sum(separator in line for line in lines) > 0.5 * len(lines):
            return separator
    decimals_only = all(
        re.search(r"\S +\S", line) and not re.search(r"\D,|,\D|,$", line) for line in lines[-20:]
    )
    if decimals_only or sum("," in line for line in lines) <= 0.3 * len(lines):
        return " " if _agreement([len(line.split()) for line in lines]) > 0.3 else ","
    return ","


def _tabbed(data: bytes) -> bytes:
    """Runs of spaces as tabs. Single spaces stay inside cells where wider gaps line up the columns."""
    lines = _sample(data)
    wide = _agreement([len(re.split(r" {2,}", line.strip())) for line in lines])
    gap = " {2,}" if wide >= _agreement([len(line.split()) for line in lines]) else " +"
    trimmed = re.sub(r"(?m)^ +", "", data.decode())
    return re.sub(rf'("[^"\n]*")|{gap}', lambda match: match[1] or "\t", trimmed).encode()
