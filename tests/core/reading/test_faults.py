"""The made-up files of tests/files/faults. `right.csv` says what goes wrong in each, and its counts."""

import csv
import io
import shlex

import openpyxl
import pytest

from core.common import Refusal
from core.reading.answers import Answers
from core.reading.reader import Reader
from tests.support.answering import Truth, answered, as_answers
from tests.support.data import FAULTS, as_files, opened, summary

CASES = {
    row["files"].split()[0]: row for row in csv.DictReader((FAULTS / "right.csv").read_text().splitlines())
}
UNSAVED = "workbooks/formulas_unsaved.xlsx"
FAR = Truth(options={"longest": ["681"]})
# For each file that asks: words of the question that name the cause, and what is so.
ASKED = {
    "roles/question_beside_count.csv": (
        "Several columns are about tags",
        Truth({"Number of tags": {"tags_left"}}),
    ),
    "roles/fitted_and_present.csv": (
        "whether one tag was there",
        Truth(options={"second-mark": ["permanent"]}),
    ),
    "layouts/log_by_tag_numbers.csv": ("date of each row", Truth({"Fecha": {"date"}})),
    "layouts/year_matrix.csv": ("stand for", Truth(codes={"1": "both", "2": "one", "3": "one", "4": "none"})),
    "layouts/histories.txt": ("How far apart", Truth(options={"interval": ["365"]})),
    "values/days_9999.csv": ("9,999 days in row 4", FAR),
    "values/released_1970.csv": ("51 years or more in 3 rows", FAR),
    "values/date_minus_blank.csv": ("121 years or more in 3 rows", FAR),
    "values/half_swapped_dates.xlsx": ("swaps day and month", Truth(options={"swapped-dates": ["yes"]})),
    "values/rounded_ids.csv": ("has rounded the numbers", Truth(options={"accept": ["rounded-ids"]})),
    "cells/unquoted_thousands.csv": ("“1,141” may have split", Truth(options={"long-rows": ["thousands"]})),
}


@pytest.mark.parametrize("name", [name for name in CASES if name != UNSAVED])
def test_the_right_counts_at_once_or_after_one_question(name):
    case, (cause, truth) = CASES[name], ASKED.get(name, (None, Truth()))
    paths = [FAULTS / own for own in case["files"].split()]
    reading, asked = answered(paths, truth, as_answers(shlex.split(case["options"])))

    assert [cause in text for text in asked] == ([True] if cause else [])
    assert not cause or case["may_ask"] == "yes"
    found = dict(zip(("both", "one", "days"), summary(reading.returns), strict=True))
    found["released"] = reading.account.releases
    right = {key: int(case[key]) for key in found if case[key]}
    assert {key: found[key] for key in right} == right

    pinned = Reader(as_files(paths)).read(as_answers(shlex.split(reading.pinned)))
    assert pinned.returns.digest == reading.returns.digest


def test_formulas_with_no_saved_value_are_refused_until_they_are_computed():
    with pytest.raises(Refusal, match=r"“one” has formulas with no saved value, the first in row 2"):
        opened(FAULTS / UNSAVED)
    book = openpyxl.load_workbook(FAULTS / UNSAVED)
    for _, returns, both, one in book.active.iter_rows(min_row=2):
        one.value = returns.value - both.value
    book.save(saved := io.BytesIO())
    assert summary(opened(saved.getvalue()).returns)[:2] == (129, 33)


@pytest.mark.parametrize(("kind", "words"), [("hidden", "hidden"), ("struck", "struck through")])
def test_marked_rows_are_named_and_can_be_left_out(kind, words):
    path = FAULTS / "workbooks" / f"{kind}_rows.xlsx"
    assert f"4 rows {words}, and they are read like the others" in opened(path).reading.notes[0]
    assert list(opened(path, leave_out=kind).reading.set_aside["Reason"]) == [f"The row is {words}."] * 4


def test_a_merged_label_belongs_to_all_its_fish():
    returns = opened(FAULTS / "workbooks" / "merged_label.xlsx", label="Tagger").returns
    assert list(returns.releases["released_double"]) == [20, 20]


@pytest.mark.parametrize(
    ("name", "both"),
    [("stacked_with_total.csv", {"Dart": 129, "Loop": 52}), ("side_by_side.csv", {"2020": 129, "2021": 52})],
)
def test_the_titles_of_tables_become_a_label(name, both):
    frame = Reader(as_files([FAULTS / "cells" / name])).read(Answers()).returns.frame
    assert frame.groupby("Table")["both"].sum().to_dict() == both
