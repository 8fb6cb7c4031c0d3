"""The marks of an xlsx workbook. Sheets are scanned as bytes, which is far faster than parsing their XML."""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from .marks import DAYS_TO_1904, UNSAVED, Extent, Marks

BOOK = "xl/workbook.xml"
_LINKS = "xl/_rels/workbook.xml.rels"
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
_FILLED = re.compile(rb"""r=["']([A-Z]{1,3})(\d+)["'][^>]*+(?<!/)>(?!\s*</)""")
_ROW_OR_VALUE = re.compile(rb'<(?:\w+:)?(?:row\b(?:[^>]*\br="(\d+)")?|(c)\b[^>]*+(?<!/)>)')
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_FORMULA = re.compile(_CELL + rb"([^>]*)(?<!/)>\s*(<(?:\w+:)?f[ />].*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_ROW_END = re.compile(rb"(?s).*</(?:\w+:)?row>")


def main_part(archive: ZipFile) -> str | None:
    """Where the workbook's own part is, if the archive is an xlsx file."""
    names = archive.namelist()
    if BOOK in names:
        return BOOK
    if "_rels/.rels" not in names:
        return None
    for link in ElementTree.fromstring(archive.read("_rels/.rels")):
        path = link.get("Target", "").lstrip("/")
        is_main = link.get("Type", "").endswith("/officeDocument") and path.endswith(".xml")
        if is_main and path in names and ElementTree.fromstring(archive.read(path)).tag.endswith("workbook"):
            return path
    return None


def repacked(archive: ZipFile, main: str) -> bytes:
    """With its parts under the usual names, which are the only ones that calamine looks for."""
    folder, name = posixpath.split(main)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    out = io.BytesIO()
    with ZipFile(out, "w") as usual:
        for place, link in enumerate(links):
            path, kind = _path(folder, link), link.get("Type", "").rpartition("/")[2]
            target = f"worksheets/sheet{place}.xml" if kind == "worksheet" else f"{kind}.xml"
            if path in archive.namelist() and f"xl/{target}" not in usual.namelist():
                usual.writestr(f"xl/{target}", archive.read(path))
                link.set("Target", target)
        usual.writestr(BOOK, archive.read(main))
        usual.writestr(_LINKS, ElementTree.tostring(links))
        usual.writestr("_rels/.rels", archive.read("_rels/.rels").replace(main.encode(), BOOK.encode()))
    return out.getvalue()


def marks(archive: ZipFile) -> dict[str, Marks]:
    paths = {link.get("Id"): _path("xl", link) for link in ElementTree.fromstring(archive.read(_LINKS))}
    book = ElementTree.fromstring(archive.read(BOOK))
    struck = _struck_cells(archive)
    by_sheet = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
        if (path := paths.get(link)) in archive.namelist():
            name = sheet.get("name", "")
            blocks = _whole_rows(archive, str(path))
            by_sheet[name] = _scan(blocks, name, struck, uncomputed=_is_on(book, "calcPr", "fullCalcOnLoad"))
            by_sheet[name].day_shift = DAYS_TO_1904 if _is_on(book, "workbookPr", "date1904") else 0
    return by_sheet


def _path(folder: str, link: ElementTree.Element) -> str:
    return posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")


def _is_on(book: ElementTree.Element, element: str, attribute: str) -> bool:
    return any(part.get(attribute) in ("1", "true") for part in book.iterfind(f"{{*}}{element}"))


def _struck_cells(archive: ZipFile) -> re.Pattern[bytes] | None:
    """A pattern for filled cells whose style strikes them through."""
    if "xl/styles.xml" not in archive.namelist():
        return None
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    fonts = {
        str(place)
        for place, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))
    }
    forms = styles.iterfind("{*}cellXfs/{*}xf")
    numbers = "|".join(str(place) for place, form in enumerate(forms) if form.get("fontId") in fonts)
    return re.compile(_CELL + rf'[^>]*\bs="(?:{numbers})"[^>]*(?<!/)>'.encode()) if numbers else None


def _whole_rows(archive: ZipFile, path: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(path) as part:
        while block := part.read(1 << 22):
            block = rest + block
            end = match.end() if (match := _ROW_END.match(block)) else len(block)
            yield block[:end]
            rest = block[end:]
    yield rest


def _scan(blocks: Iterator[bytes], name: str, struck: re.Pattern[bytes] | None, *, uncomputed: bool) -> Marks:
    sheet_marks, extent = Marks(), Extent()
    zeros, any_result = [], False
    for block in blocks:
        _measure(block, extent)
        if b't="e"' in block:
            for letters, row, content in _ERROR.findall(block):
                value = _VALUE.search(content)
                sheet_marks.texts[_place(letters, row)] = value[1].decode() if value else "#ERROR"
        if b"<f" in block or b":f" in block:
            for letters, row, attributes, content in _FORMULA.findall(block):
                value = _VALUE.search(content)
                if not value and b't="str"' not in attributes:
                    sheet_marks.texts[_place(letters, row)] = UNSAVED
                elif value and value[1] == b"0":
                    zeros.append(_place(letters, row))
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
    if cells := _FILLED.findall(block):
        for letters, row in dict(cells).items():  # the last cell of each column
            extent.add(*_place(letters, row), cells=0)
        extent.filled += len(cells)
        return
    # Some programs leave out the cells' addresses.
    row, column = extent.lowest[0], 0
    for number, is_cell in _ROW_OR_VALUE.findall(block):
        if is_cell:
            extent.add(row, column)
            column += 1
        else:
            row, column = int(number) - 1 if number else row + 1, 0


def _place(letters: bytes, row: bytes) -> tuple[int, int]:
    column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return int(row) - 1, column - 1
