"""A workbook on standard input becomes a line of JSON for each sheet on standard output.

calamine aborts its whole process when memory runs out, so it gets a process of its own.
"""

import contextlib
import csv
import datetime
import io
import json
import re
import sys
from typing import Any
from zipfile import ZipFile

import python_calamine

from .. import limits
from . import ods, xls, xlsx
from .marks import DAMAGED, LOCKED, Marks, Refused
from .xlsx_parts import Parts

MEMORY = 3 * 1024**3
_DURATION = re.compile(r"P(?:(\d+)D)?T(\d+)H(?:(\d+)M)?(?:([\d.]+)S)?")  # how ods saves over 24 hours


def inspect(data: bytes) -> tuple[bytes, dict[str, Marks]]:
    """The workbook in a form that calamine reads, and each sheet's marks."""
    if not data.startswith(b"PK"):
        return data, xls.marks(data)
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.MOST_UNPACKED:
            raise Refused("The workbook unpacks to more than the limit of 1 GB. Save the sheet as CSV.")
        parts = Parts(archive)
        if main := parts.main():  # first, as it is for calamine
            if parts.is_usual(main):
                return data, xlsx.marks(archive)
            data = parts.repacked(main)
            return data, xlsx.marks(ZipFile(io.BytesIO(data)))
        if "xl/workbook.bin" in parts:
            return data, {}
        if "content.xml" in parts or "encrypted-package" in parts:
            return data, ods.marks(archive)
    raise Refused("The file is an archive or a document, not a workbook. Upload the spreadsheet itself.")


def text(cell: Any) -> str:
    if isinstance(cell, str) and (duration := _DURATION.fullmatch(cell)):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        cell = datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if isinstance(cell, datetime.timedelta):
        cell = cell.total_seconds() / 86400
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).replace("\n", " ").replace("\r", " ")


def as_csv(sheet: python_calamine.CalamineSheet, marks: Marks) -> str:
    last_row, last_column = sheet.end or (-1, -1)
    height = max([last_row, *(row for row, _ in marks.texts)]) + 1
    width = max([last_column, *(column for _, column in marks.texts)]) + 1
    if width > limits.MOST_COLUMNS:
        raise Refused(limits.TOO_WIDE)
    if height * width > limits.MOST_CELLS:
        raise Refused(limits.TOO_MANY_CELLS)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    rows += [[] for _ in range(height - len(rows))]
    for (row, column), shown in marks.texts.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = shown
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(text, row) for row in rows)
    return out.getvalue()


def load_sheet(
    book: python_calamine.CalamineWorkbook, name: str
) -> tuple[python_calamine.CalamineSheet, list[tuple[int, int, int]]]:
    """A sheet, and the column, first row and last row of each merged cell that calamine reports."""
    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
    except python_calamine.MergedCellsNotSupported:  # an ods sheet has them among its marks
        return book.get_sheet_by_name(name, load_merged_cells=False), []
    return sheet, [(column, top, bottom) for (top, column), (bottom, _) in sheet.merged_cell_ranges]


def print_sheets(data: bytes) -> None:
    data, all_marks = inspect(data)
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet, merged = load_sheet(book, about.name)
        marks = all_marks.get(about.name, Marks())
        record = {
            "name": about.name,
            "text": as_csv(sheet, marks),
            "hidden": about.visible != python_calamine.SheetVisibleEnum.Visible,
            "hidden_rows": sorted(marks.hidden_rows),
            "struck_rows": sorted(marks.struck_rows),
            "merged": [span for span in merged + marks.merged if span[2] > span[1]],
            "day_shift": marks.day_shift,
        }
        print(json.dumps(record))


def main() -> None:
    # Windows has no such cap, macOS refuses it, and a lower one may be in force already.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    try:
        print_sheets(sys.stdin.buffer.read())
    except Refused as why:
        print(json.dumps({"refusal": str(why)}))
    except python_calamine.PasswordError:
        print(json.dumps({"refusal": LOCKED}))
    except MemoryError:
        raise
    except Exception as error:  # noqa: BLE001 - damaged bytes can make a parser raise anything
        print(json.dumps({"refusal": limits.TOO_MANY_CELLS if "limit" in str(error) else DAMAGED}))
