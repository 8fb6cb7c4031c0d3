"""A file of any format as grids of text. The bytes decide the format, not the name."""

import json
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

from ...common import Refusal, quote, readable
from ..decisions import Decisions
from . import limits
from .grid import Grid
from .text import parse, read_text

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_TABLES = {
    (b"%PDF",): "a PDF",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "a picture",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!"): "a compressed archive",
    (b"{\\rtf",): "a text document",
}
# The child imports this folder alone, and so starts without the numerical libraries.
_CHILD = "import sys; sys.path.insert(0, sys.argv[1]); from cells.workbook.process import main; main()"
_SECONDS = 90
_AT_ONCE = threading.Semaphore(2)  # bounds the memory that simultaneous uploads can take


@dataclass(frozen=True)
class File:
    name: str
    data: bytes

    @classmethod
    def at(cls, path: Path) -> "File":
        try:
            with path.open("rb") as stream:
                return cls(readable(path.name), stream.read(limits.MOST_BYTES + 1))
        except OSError as error:
            name = quote(readable(path.name))
            raise Refusal(f"{name} cannot be opened: {error.strerror}. Check its name.") from None

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(_WORKBOOKS)


def grids(file: File, answers: Decisions) -> list[Grid]:
    if len(file.data) > limits.MOST_BYTES:
        raise Refusal(limits.TOO_LARGE)
    if not file.data or file.data.isspace():
        raise Refusal(f"{quote(file.name)} is empty. Choose the file that holds the returns.")
    for signs, kind in _NOT_TABLES.items():
        if file.data[:200].lstrip().startswith(signs):
            raise Refusal(f"{quote(file.name)} is {kind}, not a table. Save the data as CSV or xlsx.")
    return _workbook(file.data) if file.is_workbook else read_text(file.name, file.data, answers)


def _workbook(data: bytes) -> list[Grid]:
    command = [sys.executable, "-P", "-c", _CHILD, str(Path(__file__).parents[1])]
    try:
        with _AT_ONCE:
            done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        why = f"The workbook took over the limit of {_SECONDS} seconds to read. Save the sheet as CSV."
        raise Refusal(why) from None
    if done.returncode:
        raise Refusal(
            "The workbook is damaged, or needs more memory than the limit allows. A stray cell far from the "
            "table can do that. Copy the table to a new workbook, or save the sheet as CSV."
        )
    sheets = [json.loads(line) for line in done.stdout.splitlines()]
    if sheets and "refusal" in sheets[-1]:
        raise Refusal(sheets[-1]["refusal"])
    texts = [sheet.pop("text").encode(errors="replace") for sheet in sheets]
    return [Grid(columns=parse(text, ",")[0], **sheet) for text, sheet in zip(texts, sheets, strict=True)]
