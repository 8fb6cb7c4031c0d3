"""The marks of an xls workbook."""

from io import StringIO

import xlrd

from .marks import DAYS_TO_1904, LOCKED, Extent, Marks, Refused


def marks(data: bytes) -> dict[str, Marks]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise Refused(LOCKED)
    log = StringIO()  # or xlrd writes among the results
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=log)
    except MemoryError:
        raise
    except Exception as error:  # noqa: BLE001 - calamine may still read what xlrd cannot
        if "encrypted" in str(error):
            raise Refused(LOCKED) from None
        return {}
    struck = {form.xf_index for form in book.xf_list if _is_struck(book, form.font_index)}
    by_sheet = {}
    for sheet in book.sheets():
        sheet_marks = by_sheet[sheet.name] = Marks(day_shift=DAYS_TO_1904 if book.datemode else 0)
        sheet_marks.hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        extent = Extent()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    extent.add(row, column)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    sheet_marks.texts[row, column] = xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
                if cell.xf_index in struck and cell.value != "":
                    sheet_marks.struck_rows.add(row)
        extent.check(sheet.name)
    return by_sheet


def _is_struck(book: xlrd.Book, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)
