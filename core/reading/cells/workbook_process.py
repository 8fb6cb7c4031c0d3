"""Run as a script: a workbook on standard input, and a line of JSON for each sheet on standard output.

calamine aborts its whole process when memory runs out, so it gets a process of its own.
"""

import contextlib
import csv
import datetime
import io
import json
import re
import runpy
import sys
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import python_calamine

LIMITS = runpy.run_path(str(Path(__file__).with_name("limits.py")))
MEMORY = 3 * 1024**3
DAMAGED = "The workbook is damaged or cut short. Open it in a spreadsheet program and save it again."
LOCKED = "The workbook is protected by a password. Save a copy without one."
_WIDE_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{3})(\d+)"[^>]*[^/]>')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]* t="e"')


class Refused(Exception):
    pass


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def inspect(data: bytes) -> dict[str, list[tuple[int, int]]]:
    """Check a zipped workbook's size. Gives each sheet's error cells, which calamine would read as blank."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LIMITS["MOST_UNPACKED"]:
            raise Refused("The workbook unpacks to more than the limit of 1 GB. Save the sheet as CSV.")
        names = archive.namelist()
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise Refused(LOCKED)
        if "xl/workbook.xml" not in names:
            if not {"content.xml", "xl/workbook.bin"} & set(names):
                raise Refused(
                    "The file is an archive or a document, not a workbook. Upload the spreadsheet itself."
                )
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
        errors = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
            if (path := f"xl/{paths.get(link)}") in names:
                errors[sheet.get("name", "")] = scan(archive, path, sheet.get("name", ""))
        return errors


def scan(archive: zipfile.ZipFile, path: str, name: str) -> list[tuple[int, int]]:
    errors, tail = [], b""
    with archive.open(path) as part:
        while block := part.read(1 << 22):
            block, tail = tail + block, block[-200:]
            for letters, row in _WIDE_CELL.findall(block):
                if column_number(letters) > LIMITS["MOST_COLUMNS"]:
                    raise Refused(
                        f"The sheet “{name}” has a stray cell at {(letters + row).decode()}, past "
                        "the limit of "
                        f"{LIMITS['MOST_COLUMNS']:,} columns. Delete that cell, or copy the table to a "
                        "new workbook."
                    )
            if b' t="e"' in block:
                errors += [
                    (int(row) - 1, column_number(letters) - 1) for letters, row in _ERROR_CELL.findall(block)
                ]
    return errors


def text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds() / 86400:.15g}"
    return str(cell).replace("\n", " ").replace("\r", " ")


def sheets(data: bytes) -> None:
    errors = inspect(data) if data.startswith(b"PK") else {}
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        if width > LIMITS["MOST_COLUMNS"]:
            raise Refused(LIMITS["TOO_WIDE"])
        if height * width > LIMITS["MOST_CELLS"]:
            raise Refused(LIMITS["TOO_MANY_CELLS"])
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for row, column in errors.get(about.name, []):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = "#ERROR"
        out = io.StringIO()
        csv.writer(out, lineterminator="\n").writerows(map(text, row) for row in rows)
        print(json.dumps({"name": about.name, "text": out.getvalue()}))


def main() -> None:
    # Windows has no such cap, macOS refuses it, and a lower one may be in force already.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    data = sys.stdin.buffer.read()
    try:
        sheets(data)
    except Refused as why:
        print(json.dumps({"refusal": str(why)}))
    except MemoryError:
        raise
    except Exception as error:  # noqa: BLE001 - damaged bytes can make a parser raise anything
        locked = (
            isinstance(error, python_calamine.PasswordError) or "EncryptedPackage".encode("utf-16-le") in data
        )
        cause = LOCKED if locked else LIMITS["TOO_MANY_CELLS"] if "limit" in str(error) else DAMAGED
        print(json.dumps({"refusal": cause}))


if __name__ == "__main__":
    main()
