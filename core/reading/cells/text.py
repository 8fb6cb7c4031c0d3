"""A text file's bytes as a grid of text cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import csv as arrow_csv

from ...common import Array, Refusal, quote
from ..decisions import SEPARATORS, Decisions
from . import limits
from .grid import Grid
from .separators import sample, sniff, tabbed, without_comments
from .web_page import is_web_page, tables_as_csv

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"}
_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}  # after UTF-32, which starts alike
# Program MARK ends each capture history with a semicolon, and allows comments.
_MARK_LINE = re.compile(rb"(?m)^(/\*.*\*/)? *[012XxPp]{3,}( +-?\d+)+ *; *(/\*.*\*/ *)?$")
_HEAD = 200  # rows that may be ragged, as titles are, without slowing the rest
_UTF16_ZEROS = 0.7  # in UTF-16, every other byte of Latin text is 0


def read_text(name: str, data: bytes, answers: Decisions) -> list[Grid]:
    data, encoding = _as_utf8(data, answers.encoding)
    if re.search(rb"[\x00-\x08\x0e-\x19]", data[:100_000]):
        raise Refusal("The file holds binary data, not a table. Save it as CSV or xlsx.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if is_web_page(data):
        return _web_tables(name, data, encoding)
    if data.lstrip().startswith((b"<?xml", b"MIME-Version")):
        raise Refusal(f"{quote(name)} is XML or a web archive. Open it in Excel, and save it as CSV or xlsx.")
    if _MARK_LINE.search(data[:2000]):
        data = re.sub(rb"(?s)/\*.*?\*/|;", lambda match: b"\n" * match[0].count(b"\n"), data)
    data = without_comments(data)
    separator = SEPARATORS.get(answers.separator or "")
    if declared := re.match(rb'"?sep=([,;|\t])"?[,;]*(?=\n)', data):
        data, separator = data[declared.end() :], separator or declared[1].decode()
    separator = separator or sniff(sample(data))
    data, mark = (tabbed(data), "\t") if separator == " " else (data, separator)
    if _has_row_names(data, mark, spaced=separator == " "):
        data = mark.encode() + data
    columns, widths = parse(data, mark)
    return [Grid(name, columns, separator, encoding, widths)]


def _web_tables(name: str, data: bytes, encoding: str) -> list[Grid]:
    texts = tables_as_csv(data.decode())
    if not texts:
        fault = f"{quote(name)} is a web page with no table in it, whatever its name says."
        raise Refusal(f"{fault} Open it in Excel, and save it as CSV or xlsx.")
    by_name = {name: texts[0]} if len(texts) == 1 else {f"Table {n}": text for n, text in enumerate(texts, 1)}
    return [Grid(title, parse(text.encode(), ",")[0], encoding=encoding) for title, text in by_name.items()]


def _has_row_names(data: bytes, separator: str, *, spaced: bool) -> bool:
    """R writes a name before each row, and no header above the names."""
    widths = [line.count(separator) for line in sample(data)]
    if len(widths) < 2 or not widths[0] or set(widths[1:-1] or widths[1:]) != {widths[0] + 1}:
        return False
    rows = [line.split(separator.encode()) for line in data[:300_000].split(b"\n")[1 : len(widths)]]
    names = [row[0] for row in rows]
    counted = names == [b"%d" % number for number in range(1, len(names) + 1)]
    quoted = data.startswith(b'"') and all(name.startswith(b'"') for name in names)
    return (spaced or counted or quoted) and len(set(names)) == len(names) and all(row[-1] for row in rows)


def _as_utf8(data: bytes, asked: str | None) -> tuple[bytes, str]:
    """The text as UTF-8, and the encoding that it was in."""
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not marked and zeros.count(0) > _UTF16_ZEROS * len(zeros):
            marked = encoding
    if not (asked or marked) and data.isascii():
        return data, "utf-8"
    stated = asked or marked
    for encoding in [stated] if stated else ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding).encode(), encoding
        except UnicodeError:
            continue
    raise Refusal(f"The file is not valid {stated} text. Choose another encoding, or save it as UTF-8.")


def parse(data: bytes, separator: str) -> tuple[list[pa.ChunkedArray], Array]:
    """The columns, and how many cells each row has, from UTF-8 whose lines end in a line feed."""
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10)) + 1 - data.endswith(b"\n")
    if lines > limits.MOST_ROWS + _HEAD:
        raise Refusal(limits.TOO_LONG)
    if max((line.count(separator) for line in sample(data)), default=0) > 20 * limits.MOST_COLUMNS:
        raise Refusal(limits.TOO_WIDE)
    stream = io.BytesIO(data)
    rows = _rows((line.decode() for line in stream), separator)
    head = list(islice(rows, _HEAD))
    blocks, widths = [_block(head)], [np.array(list(map(len, head)), np.int16)]
    if rest := _regular(data, stream.tell(), separator, len(head[-1]) if head else 0):
        blocks += rest
        widths += [np.full(len(block[0]), len(block), np.int16) for block in rest]
    else:
        while chunk := list(islice(rows, 5_000)):
            blocks.append(_block(chunk))
            widths.append(np.array(list(map(len, chunk)), np.int16))
            _check_size(blocks)
    _check_size(blocks)
    columns = [
        pa.chunked_array([block[i] if i < len(block) else pa.repeat("", len(block[0])) for block in blocks])
        for i in range(max(map(len, blocks)))
    ]
    if len(columns[0]) < lines:
        _check_quotes(columns, separator)
    return columns, np.concatenate(widths)


def _rows(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows_done = lines_done = 0
    try:
        for row in reader:
            rows_done, lines_done = rows_done + 1, reader.line_num
            yield row
    except csv.Error:
        if reader.line_num > lines_done + 1:
            raise _open_quote(rows_done + 1) from None
        fault = f"Row {rows_done + 1} has a cell that is longer than the limit of {limits.LONGEST_CELL:,}"
        raise Refusal(f"{fault} characters. Shorten it, or delete its column.") from None


def _regular(data: bytes, start: int, separator: str, width: int) -> list[list[pa.Array]] | None:
    """The rest of the file by Arrow's fast parser; None unless its rows are all as wide."""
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
    fault = f"Row {row} opens a quotation mark and does not close it"
    return Refusal(f"{fault}, which hides the rows below. Remove it.")
