"""A text file's bytes as a grid of text cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import csv as arrow_csv

from ..common import Refusal
from . import limits
from .answers import SEPARATORS, Answers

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
    text, encoding = decode(data, answers.encoding)
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:100_000]):
        raise Refusal("The file holds binary data, not a table. Save it as CSV or xlsx.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\n\t ")
    if text.count("\n") > limits.MOST_ROWS + _HEAD:
        raise Refusal(limits.TOO_LONG)
    separator = SEPARATORS.get(answers.separator or "")
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=\n)', text):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = separator or _sniff(text)
    if separator == " ":
        return Grid(name, parse(_tabbed(text), "\t"), " ", encoding)
    return Grid(name, parse(text, separator), separator, encoding)


def decode(data: bytes, asked: str | None) -> tuple[str, str]:
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not marked and zeros.count(0) > 0.7 * len(zeros):
            marked = encoding
    for encoding in [asked] if asked else [marked] if marked else ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), encoding
        except UnicodeError:
            continue
    raise Refusal(
        f"The file is not valid {asked or marked} text. Choose another encoding, or save it as UTF-8."
    )


def parse(text: str, separator: str) -> list[pa.ChunkedArray]:
    if (
        max(line.count(separator) for line in text[:1_000_000].split("\n", _HEAD)[:_HEAD])
        > 20 * limits.MOST_COLUMNS
    ):
        raise Refusal(limits.TOO_WIDE)
    end = 0

    def lines() -> Iterator[str]:
        nonlocal end
        for line in re.finditer(r"[^\n]*\n|[^\n]+", text):
            end = line.end()
            yield line[0]

    rows = _rows(lines(), separator)
    head = list(islice(rows, _HEAD))
    blocks = [_block(head)]
    if rest := _regular(text[end:], separator, len(head[-1]) if head else 0):
        blocks.append(rest)
    else:
        while chunk := list(islice(rows, 5_000)):
            blocks.append(_block(chunk))
            _check_size(blocks)
    _check_size(blocks)
    columns = [
        pa.chunked_array([block[i] if i < len(block) else pa.repeat("", len(block[0])) for block in blocks])
        for i in range(max(map(len, blocks)))
    ]
    if '"' in text and len(columns[0]) <= text.count("\n"):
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


def _regular(text: str, separator: str, width: int) -> list[pa.Array] | None:
    """The fast way, for rows that are all as wide."""
    if not text or not 0 < width <= limits.MOST_COLUMNS or text.count('"') % 2 or f'{separator} "' in text:
        return None
    names = [str(i) for i in range(width)]
    try:
        table = arrow_csv.read_csv(
            io.BytesIO(text.encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values='"' in text, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns]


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


def _sample(text: str) -> list[str]:
    return [re.sub(r'"[^"]*"', "x", line) for line in text[:300_000].split("\n")[:_HEAD] if line.strip()]


def _agreement(widths: list[int]) -> float:
    """The share of lines that have the commonest width above one."""
    common = Counter(width for width in widths if width > 1).most_common(1)
    return common[0][1] / len(widths) if common else 0.0


def _sniff(text: str) -> str:
    lines = _sample(text)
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


def _tabbed(text: str) -> str:
    """Runs of spaces as tabs. Single spaces stay inside cells where wider gaps line up the columns."""
    lines = _sample(text)
    wide = _agreement([len(re.split(r" {2,}", line.strip())) for line in lines])
    gap = " {2,}" if wide >= _agreement([len(line.split()) for line in lines]) else " +"
    trimmed = re.sub(r"(?m)^ +", "", text)
    return re.sub(rf'("[^"\n]*")|{gap}', lambda match: match[1] or "\t", trimmed)
