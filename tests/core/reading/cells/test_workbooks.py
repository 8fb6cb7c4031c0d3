"""A workbook is read as its owner sees it, in each format."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import style, table, text
from odf.opendocument import OpenDocumentSpreadsheet

from core.common import Refusal
from tests.support.data import opened, summary, totals, xlsx

TABLE = [["days", "both", "one"], [10, 9, 1], [90, 5, 2]]
FISH = [
    ["Release date", "Recapture date", "Tags left"],
    [42798, "2021-03-15", 2],
    [None, "2021-04-04", 1],
    [None, "2021-04-14", 2],
]


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def marked_xls():
    """Row 3 is hidden and row 4 struck. The release date is merged, and a bare number in the 1904 system."""
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("Fish")
    for row, cells in enumerate(FISH):
        for column, cell in list(enumerate(cells))[bool(row) :]:
            sheet.write(row, column, cell, xlwt.easyxf(f"font: struck_out {'on' if row == 3 else 'off'}"))
    sheet.write_merge(1, 3, 0, 0, FISH[1][0])
    sheet.row(2).hidden = True
    return saved(book)


def ods(rows, hidden=None, struck=None):
    """A cell is its text, or its attributes."""
    book = OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(line := style.Style(name="struck", family="table-cell"))
    line.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.spreadsheet.addElement(sheet := table.Table(name="Fish"))
    for place, cells in enumerate(rows):
        sheet.addElement(row := table.TableRow(visibility="collapse" if place == hidden else "visible"))
        for cell in cells:
            attributes = cell if isinstance(cell, dict) else {"valuetype": "string"}
            styled = {"stylename": "struck"} if place == struck else {}
            row.addElement(
                element := table.TableCell(**attributes, **styled) if cell else table.CoveredTableCell()
            )
            if cell:
                element.addElement(text.P(text=str(attributes.get("value", cell))))
    return saved(book)


def marked_ods():
    merged = {"valuetype": "float", "value": FISH[1][0] + 1462, "numberrowsspanned": 3}
    return ods([FISH[0], [merged, *FISH[1][1:]], *FISH[2:]], hidden=2, struck=3)


@pytest.mark.parametrize("write", [marked_xls, marked_ods])
def test_merged_hidden_and_struck_cells(write):
    data = opened(write())
    assert summary(data.returns) == (2, 1, 10 + 30 + 40)  # from 5 March 2021
    assert [note.partition(" has ")[2] for note in data.reading.notes] == [
        "1 row hidden, and it is read like the others: 3.",
        "1 row struck through, and it is read like the others: 4.",
    ]


def test_a_merged_count_is_not_repeated():
    book = openpyxl.load_workbook(io.BytesIO(xlsx({"S": [*TABLE, [200, 4, None]]})))
    book.active.merge_cells("C3:C4")
    assert totals(opened(saved(book))) == {"both": 18, "one": 3}


def test_a_hidden_sheet_gives_way_to_a_visible_one():
    book = openpyxl.load_workbook(io.BytesIO(xlsx({"Old": [TABLE[0], [10, 70, 7]], "New": TABLE})))
    book["Old"].sheet_state = "hidden"
    data = opened(saved(book))
    assert (totals(data), data.reading.notes) == (
        {"both": 14, "one": 3},
        ["The workbook hides “Old”, which is not read."],
    )
    assert totals(opened(saved(book), sheet="Old")) == {"both": 70, "one": 7}


def test_an_ods_duration_is_a_time_in_days():
    rows = [["Days at liberty", "Tags left"]]
    rows += [
        [{"valuetype": "time", "timevalue": f"PT{hours}H00M00S"}, tags]
        for hours, tags in ((8304, 2), (48, 1))
    ]
    assert summary(opened(ods(rows)).returns) == (1, 1, 346 + 2)


@pytest.mark.parametrize("folder", ["", "export/"])
def test_an_xlsx_whose_parts_are_not_under_xl(folder):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx({"S": TABLE}))) as usual, zipfile.ZipFile(out, "w") as moved:
        for name in usual.namelist():
            content = usual.read(name).replace(b"xl/", folder.encode()).replace(b"workbook.xml", b"book.xml")
            moved.writestr(name.replace("xl/", folder).replace("workbook.xml", "book.xml"), content)
    assert totals(opened(out.getvalue())) == {"both": 14, "one": 3}


def test_formulas_saved_as_zero_are_refused():
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([TABLE[0], [10, 9, "=10-B2"], [90, 5, "=7-B3"]]):
            sheet.write_row(row, 0, cells)
    with pytest.raises(Refusal, match="formulas with no saved value"):
        opened(out.getvalue())


def test_a_locked_xls_is_refused_as_locked():
    # The record that marks an encrypted workbook, in the place of one of the same size.
    locked = marked_xls().replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00", 1)
    with pytest.raises(Refusal, match="protected by a password"):
        opened(locked)


def test_a_web_page_is_read_if_it_has_a_table_and_named_if_not():
    page = """<!DOCTYPE html><table><tr><th rowspan=2>Days<th colspan=2>Returns with
        <tr><th>both&nbsp;tags<th>one<br>tag<tr><td>10<td>9<td>1<tr><td>90<td>5<td>2</table>"""
    assert summary(opened(page).returns) == (14, 3, 730)
    with pytest.raises(Refusal, match="is a web page with no table"):
        opened("<HTML><body>Please sign in</body></HTML>")
