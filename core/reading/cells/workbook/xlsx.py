"""The marks of an xlsx workbook. Sheets are scanned as bytes, which is far faster than parsing their XML."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from .marks import DAYS_TO_1904, UNSAVED, Extent, Marks
from .xlsx_cells import addressed_blocks, place
from .xlsx_parts import BOOK, Parts

_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
_FILLED = re.compile(rb"""r="([A-Z]+)(\d+)"[^>]*+(?<!/)>(?!\s*</)""")
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_FORMULA = re.compile(_CELL + rb"([^>]*)(?<!/)>\s*(<(?:\w+:)?f[ />].*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')


def marks(archive: ZipFile) -> dict[str, Marks]:
    """For an archive whose parts have the usual names."""
    book = ElementTree.fromstring(archive.read(BOOK))
    struck, uncomputed = _struck_cells(archive), _is_on(book, "calcPr", "fullCalcOnLoad")
    by_sheet = {}
    for name, path in Parts(archive).sheet_paths():
        with archive.open(path) as part:
            by_sheet[name] = _scan(addressed_blocks(part), name, struck, uncomputed=uncomputed)
        by_sheet[name].day_shift = DAYS_TO_1904 if _is_on(book, "workbookPr", "date1904") else 0
    return by_sheet


def _is_on(book: ElementTree.Element, element: str, attribute: str) -> bool:
    return any(part.get(attribute) in ("1", "true") for part in book.iterfind(f"{{*}}{element}"))


def _struck_cells(archive: ZipFile) -> re.Pattern[bytes] | None:
    """A pattern for filled cells whose style strikes them through."""
    if "xl/styles.xml" not in archive.namelist():
        return None
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    strikes = [font.findall("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
    fonts = {str(n) for n, own in enumerate(strikes) if any(s.get("val", "1") in ("1", "true") for s in own)}
    forms = styles.iterfind("{*}cellXfs/{*}xf")
    numbers = "|".join(str(number) for number, form in enumerate(forms) if form.get("fontId") in fonts)
    return re.compile(_CELL + rf'[^>]*\bs="(?:{numbers})"[^>]*(?<!/)>'.encode()) if numbers else None


def _scan(blocks: Iterator[bytes], name: str, struck: re.Pattern[bytes] | None, *, uncomputed: bool) -> Marks:
    sheet_marks, extent = Marks(), Extent()
    zeros, any_result = [], False
    for block in blocks:
        _measure(block, extent)
        if b't="e"' in block:
            for letters, row, content in _ERROR.findall(block):
                value = _VALUE.search(content)
                sheet_marks.texts[place(letters, row)] = value[1].decode() if value else "#ERROR"
        if b"<f" in block or b":f" in block:
            for letters, row, attributes, content in _FORMULA.findall(block):
                value = _VALUE.search(content)
                if not value and b't="str"' not in attributes:
                    sheet_marks.texts[place(letters, row)] = UNSAVED
                elif value and value[1] == b"0":
                    zeros.append(place(letters, row))
                else:
                    any_result = True
        if b"hidden=" in block:
            sheet_marks.hidden_rows |= {int(row) - 1 for row in _HIDDEN_ROW.findall(block)}
        if struck:
            sheet_marks.struck_rows |= {int(row) - 1 for _, row in struck.findall(block)}
    extent.check(name)
    # Some programs save 0 for every formula, and ask that the workbook be computed when it is opened.
    if uncomputed and not any_result:
        sheet_marks.texts |= dict.fromkeys(zeros, UNSAVED)
    return sheet_marks


def _measure(block: bytes, extent: Extent) -> None:
    """Add a block's filled cells to the extent."""
    cells = _FILLED.findall(block)
    for letters, row in dict(cells).items():  # the last cell of each column
        extent.add(*place(letters, row), cells=0)
    if cells:  # rows need not be in order
        extent.add(*place(*max(cells, key=lambda cell: int(cell[1]))), cells=len(cells))
