"""The marks of an ods workbook."""

from xml.etree import ElementTree
from zipfile import ZipFile

from .. import limits
from .marks import DAYS_TO_1904, LOCKED, UNSAVED, Extent, Marks, Refused


def marks(archive: ZipFile) -> dict[str, Marks]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise Refused(LOCKED)
    by_sheet: dict[str, Marks] = {}
    struck: set[str] = set()
    sheet_marks, extent, row, day_shift = Marks(), Extent(), 0, 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            kind, attributes = _bare(element.tag), _attributes(element)
            if kind == "style" and any(_strikes(part) for part in element):
                struck.add(attributes.get("name", ""))
            elif kind == "null-date" and attributes.get("date-value", "").startswith("1904"):
                day_shift = DAYS_TO_1904
            elif kind == "table-row":
                repeats = int(attributes.get("number-rows-repeated", 1))
                _measure(element, row + repeats - 1, extent)
                _scan_row(element, range(row, min(row + repeats, limits.MOST_ROWS)), struck, sheet_marks)
                row += repeats
                element.clear()
            elif kind == "table":
                extent.check(name := attributes.get("name", ""))
                sheet_marks.day_shift, by_sheet[name] = day_shift, sheet_marks
                sheet_marks, extent, row = Marks(), Extent(), 0
    return by_sheet


def _measure(element: ElementTree.Element, last_row: int, extent: Extent) -> None:
    """A repeated cell counts as filled once, since a few bytes can repeat it a million times."""
    column = -1
    for cell in element:
        attributes = _attributes(cell)
        column += int(attributes.get("number-columns-repeated", 1))
        if "value-type" in attributes or len(cell):
            extent.add(last_row, column)


def _scan_row(element: ElementTree.Element, rows: range, struck: set[str], sheet_marks: Marks) -> None:
    is_hidden = _attributes(element).get("visibility") in ("collapse", "filter")
    column = 0
    for cell in element:
        attributes, text = _attributes(cell), "".join(cell.itertext())
        if text and is_hidden:
            sheet_marks.hidden_rows.update(rows)
        if text and attributes.get("style-name") in struck:
            sheet_marks.struck_rows.update(rows)
        if attributes.get("value-type") == "error":
            sheet_marks.texts |= {(row, column): text or "#ERROR" for row in rows}
        elif "formula" in attributes and "value-type" not in attributes and not len(cell):
            sheet_marks.texts |= {(row, column): UNSAVED for row in rows}
        if (height := int(attributes.get("number-rows-spanned", 1))) > 1:
            sheet_marks.merged.append((column, rows.start, rows.start + height - 1))
        column += int(attributes.get("number-columns-repeated", 1))


def _strikes(properties: ElementTree.Element) -> bool:
    return _attributes(properties).get("text-line-through-style", "none") != "none"


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_bare(name): value for name, value in element.attrib.items()}


def _bare(name: str) -> str:
    """Without its namespace."""
    return name.rpartition("}")[2]
