import io
import random
import re
import subprocess
import sys
import zipfile
from datetime import date
from functools import partial

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from core.common import Refusal
from core.reading import reader
from core.reading.answers import Answers
from core.reading.cells import limits
from core.reading.cells.files import File
from core.reading.cells.workbook import process, xlsx_cells
from core.reading.cells.workbook.marks import Extent, Refused
from core.reading.questions import Question
from tests.core.reading.cells.test_workbooks import ods
from tests.support.browser import ROOT
from tests.support.data import INPUTS, opened, totals, xlsx

TABLE = [["days", "both", "one"], [10, 9, 1], [90, 5, 2]]


def bomb():
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(1025):
            part.write(bytes(1024**2))
    return out.getvalue()


HOSTILE = {
    "stray cell at XFD5001": lambda: xlsx({"S0": TABLE}, XFD5001=1),
    "stray cell far from the table": lambda: xlsx({"S0": TABLE}, ALL1000000=1),
    "damaged or cut short": lambda: xlsx({"S0": TABLE})[:2000],
    "password": lambda: (
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    ),
    "a PDF": lambda: b"%PDF-1.7\n" + bytes(range(256)),
    "binary data": lambda: bytes(range(1, 256)) * 9,
    "limit of 1 GB": bomb,
    "limit of 100 MB": lambda: b"1" * (limits.MOST_BYTES + 1),
    "limit of 2,000,000 rows": lambda: b"days,both,one\n" + b"1,1,1\n" * 2_000_001,
    "limit of 1,000 columns": lambda: b"x," * 1000 + b"x\n",
    "is empty": lambda: b"\n",
}


@pytest.mark.parametrize("cause", HOSTILE)
@pytest.mark.slow
def test_a_hostile_file_gets_a_refusal_that_names_the_cause(cause):
    with pytest.raises(Refusal, match=cause):
        opened(HOSTILE[cause]())


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.parametrize("cause", ["stray cell at XFD5001", "stray cell far from the table"])
@pytest.mark.slow
def test_a_stray_cell_is_refused_under_a_memory_cap(cause, tmp_path):
    (path := tmp_path / "stray.xlsx").write_bytes(HOSTILE[cause]())
    command = [
        "sh",
        "-c",
        'ulimit -v 2000000; exec "$@"',
        "sh",
        sys.executable,
        "-m",
        "core",
        "read",
        str(path),
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_an_error_cell_in_a_workbook_is_not_read_as_blank():
    with pytest.raises(Refusal, match=r"Row 3.*#REF!"):
        opened(xlsx({"S0": TABLE}, C3="#REF!"))


def test_date_cells_mix_with_typed_dates():
    rows = [
        ["Released", "Recaptured", "Tags left"],
        [date(2020, 1, 2), "25/01/2020", 2],
        [date(2020, 1, 2), date(2020, 2, 1), 1],
    ]
    assert list(opened(xlsx({"S0": rows})).returns.frame["days"]) == [23, 30]


def test_two_sheets_of_returns_are_a_question():
    book = xlsx({"S0": TABLE, "S1": [*TABLE, [200, 3, 3]]})
    with pytest.raises(Question, match="--sheet"):
        opened(book)
    assert totals(opened(book, sheet="S1")) == {"both": 17, "one": 6}


def test_a_new_answer_does_not_parse_the_file_again(monkeypatch):
    calls, parse = [], reader.grids
    monkeypatch.setattr(reader, "grids", lambda *arguments: calls.append(1) or parse(*arguments))
    once = reader.Reader([File.at(INPUTS / "per_fish.csv")])
    assert once.read(Answers()).returns.labels == []
    assert once.read(Answers(label=("Tagger",))).returns.labels == ["Tagger"]
    assert len(calls) == 1


def test_an_overlong_cell_is_named_as_such():
    with pytest.raises(Refusal, match="Row 2 has a cell that is longer than the limit of 131,072"):
        opened(f"days,both,one,note\n10,5,1,{'x' * 200_000}\n")


def far_cell_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S0")
    sheet.write(0, 0, "days"), sheet.write(65_535, 255, 1)
    book.save(out := io.BytesIO())
    return out.getvalue()


def rewritten(content, change, rename=str):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), change(old.read(name)))
    return out.getvalue()


def far_cell_in_ods():
    gap = b'<table:table-row table:number-rows-repeated="999996"><table:table-cell/></table:table-row>'
    row = b'<table:table-row><table:table-cell table:number-columns-repeated="25"/>'
    row += b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    return rewritten(ods(TABLE), lambda part: part.replace(b"</table:table>", gap + row + b"</table:table>"))


def far_row_with_no_addresses():
    book = xlsx({"S0": [*TABLE, list(range(26))]}, A1000000=1)
    return rewritten(book, lambda part: re.sub(rb'<c r="\w+"', b"<c", part))


def far_cell_in(rename=str, link=b"/xl/worksheets/sheet1.xml"):
    book = xlsx({"S0": TABLE}, Z1000000=1)
    return rewritten(book, lambda part: part.replace(b"/xl/worksheets/sheet1.xml", link), rename)


def with_rows(rows):
    return rewritten(xlsx({"S0": TABLE}), lambda part: part.replace(b"</sheetData>", rows + b"</sheetData>"))


def far_row(cells):
    return with_rows(b'<row r="1000000">%s</row>' % cells)


@pytest.mark.parametrize(
    ("make", "place"),
    [
        (lambda: xlsx({"S0": TABLE}, Z1000000=1), "Z1000000"),
        (far_cell_in_ods, "Z1000000"),
        (far_cell_in_xls, "IV65536"),
        (far_row_with_no_addresses, "A1000000 or Z4"),
        (lambda: far_cell_in(lambda name: name.replace("sheet1", "Sheet1")), "Z1000000"),
        (lambda: far_cell_in(lambda name: name.replace("/", "\\")), "Z1000000"),
        (lambda: far_cell_in(link=b"xl/worksheets/sheet1.xml"), "Z1000000"),
        (lambda: far_cell_in(lambda name: name.replace("docProps/app", "content")), "Z1000000"),
        (lambda: far_row(b"<c/>" * 25 + b"<c><v>1</v></c>"), "Z1000000"),
        (lambda: far_row(b'<c r="Y1000000"/><c><v>1</v></c>'), "Z1000000"),
        (lambda: far_row(b"<c s='0' r = 'z1000000'><v>1</v></c>"), "Z1000000"),
        (lambda: far_row(b'<c r="Z1000000"><v>1</v></c><c r="Z9"><v>1</v></c>'), "Z1000000"),
    ],
)
def test_a_far_cell_is_named_before_the_sheet_is_loaded(make, place, monkeypatch):
    monkeypatch.setattr(process, "python_calamine", None)
    with pytest.raises(Refused, match=f"far from the table, at {place}"):
        process.print_sheets(make())


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    book = xlsx({"S0": TABLE}, Z1000000=1)
    for empty in (b'<c r="Z1000000" s="0"/>', b'<c r="Z1000000" s="0"></c>'):
        emptied = rewritten(book, partial(re.sub, rb'<c r="Z1000000".*?</c>', empty))
        assert totals(opened(emptied)) == {"both": 14, "one": 3}


def random_rows(rng):
    """Rows and cells with and without addresses, filled and blank, in the spellings that XML allows."""
    rows = []
    for number in range(4, 64, 6):
        cells = []
        for letter in rng.sample("ACFKZ", rng.randrange(5)):
            address = rng.choice(["", "", ' r="{}"', ' s="0" r="{}"', "\nr='{}'"]).format(f"{letter}{number}")
            cells.append(
                f"<c{address}" + rng.choice(["/>", "></c>", "><v>1</v></c>", "/><!-- <c/></row> -->"])
            )
        start = "<row" + rng.choice(["", f' r="{number}"', f' ht="9" r="{number}"'])
        rows.append(f"{start}>{''.join(cells)}</row>" if cells else f"{start}/>")
    return "".join(rows).encode()


@pytest.mark.parametrize("block", [300, 500, 1 << 22])
def test_cells_are_counted_where_calamine_puts_them(block, monkeypatch):
    extents, rng = [], random.Random(block)
    monkeypatch.setattr(Extent, "check", lambda extent, name: extents.append(extent))
    monkeypatch.setattr(xlsx_cells, "_BLOCK", block)
    for _ in range(30):
        book = with_rows(random_rows(rng))
        process.inspect(book)
        loaded = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(
            0, load_merged_cells=False
        )
        assert (extents[-1].lowest[0], extents[-1].widest[1]) == loaded.end


def test_an_error_cell_with_no_address_is_not_read_as_blank():
    with pytest.raises(Refusal, match=r"Row 4.*#REF!"):
        opened(with_rows(b'<row><c><v>200</v></c><c><v>4</v></c><c t="e"><v>#REF!</v></c></row>'))
