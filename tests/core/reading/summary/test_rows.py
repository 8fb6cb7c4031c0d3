"""Following a number back to the rows of the file."""

import csv

import pytest

import core
from core.export.html import to_html
from core.export.report import report
from core.reading.summary.rows import every_row, losses
from core.settings import Settings
from core.sources.saved import save
from tests.support.data import FAULTS, INPUTS, analyse, opened

LOG = """Animal id,Date,Left tag,Right tag
A1,2020-01-01,L101,R201
A2,2020-01-01,L102,R202
A3,2020-01-02,L103,R203
A1,2020-01-11,L101,R201
A1,2020-01-31,,R201
A2,soon,L102,
=A4,2020-01-05,L104,R204
=A4,2020-01-25,L104,R240
Total,,,
"""


def rows_of(*contents, **answers):
    return every_row(opened(*contents, **answers).reading.conversion)


def test_each_row_says_what_became_of_it():
    rows = rows_of(LOG)
    assert rows[["row", "animal", "outcome", "used"]].to_numpy().tolist() == [
        [2, "A1", "released", "yes"],
        [3, "A2", "released", "yes"],
        [4, "A3", "never recaptured", "yes"],
        [5, "A1", "both", "yes"],
        [6, "A1", "only_b", "no"],
        [7, "A2", "only_a", "no"],
        [8, "=A4", "released", "yes"],
        [9, "=A4", "only_a", "yes"],
        [10, "", "", "no"],
    ]
    assert rows["days"].dropna().tolist() == [10, 30, 20]
    for row, cause in ((6, "later sighting"), (7, "“soon”"), (10, "totals")):
        assert cause in rows.set_index("row")["reason"][row]


@pytest.mark.parametrize(
    ("path", "size", "counts"),
    [
        (INPUTS / "per_fish.csv", 120, (36, 18, 13_735)),
        (INPUTS / "two_sheets.xlsx", 174, (36, 18, 13_735)),
        (INPUTS / "recaptures_across.csv", 120, (36, 18, 13_735)),
        (INPUTS / "bad_rows.csv", 60, (36, 18, 13_735)),
        (FAULTS / "layouts" / "replaced_tag.csv", 30, (11, 3, 413)),
        (FAULTS / "layouts" / "sheet_per_year.xlsx", 40, (16, 8, 7493)),
    ],
)
def test_the_rows_that_are_used_add_up_to_the_table(path, size, counts):
    rows = rows_of(path)
    used = rows[(rows["used"] == "yes") & rows["days"].notna()]
    assert len(rows) == size and not rows.duplicated(["sheet", "row"]).any()
    assert (
        (used["outcome"] == "both").sum(),
        used["outcome"].str.startswith("on").sum(),
        used["days"].sum(),
    ) == counts


def test_both_rows_of_a_pair_of_tags_and_rows_of_counts_have_their_lines():
    rows = rows_of(FAULTS / "layouts" / "row_for_each_tag.csv")
    assert rows["outcome"].value_counts().to_dict() == {"released": 24, "both": 16, "only_a": 2, "only_b": 2}
    assert rows_of("days,both,one\n30,41,3\n90,,\n")["outcome"].tolist() == [
        "41 with both tags, 3 with one of two",
        "",
    ]


def test_a_later_loss_is_listed_with_the_check_before_it():
    found = losses(opened(LOG, sightings="all").reading.conversion)
    assert found[["Animal", "Row before", "Row after"]].to_numpy().tolist() == [
        ["A1", "5", "6"],
        ["=A4", "8", "9"],
    ]


def test_the_file_of_rows_keeps_text_as_text(tmp_path):
    (path := tmp_path / "log.csv").write_text(LOG)
    core.read(path, rows=tmp_path / "rows.csv")
    lines = list(csv.DictReader((tmp_path / "rows.csv").read_text("utf-8").splitlines()))
    assert list(lines[0]) == ["sheet", "row", "animal", "days", "outcome", "used", "reason"]
    assert (len(lines), lines[-2]["animal"]) == (9, "'=A4")


def test_reports_and_saved_analyses_hold_no_rows():
    data = opened(LOG)
    assert data.reading.slips == ["“R240” in row 9, where “R204” is missing"]
    shared = to_html(report(analyse(data), "fit", "html")) + save(data, Settings(), "fit")
    assert "One slip of the hand" in shared
    assert not [text for text in ("R240", "R204", "L101", "=A4") if text in shared]
