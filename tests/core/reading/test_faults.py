"""The made-up files of tests/files/faults. `right.csv` says what goes wrong in each, and its counts."""

import csv
import io
import shlex
from dataclasses import replace

import openpyxl
import pytest

from core.common import Refusal
from core.reading.answers import Answers
from core.reading.mapping_file import from_json, to_json
from core.reading.reader import Reader
from tests.support.answering import Truth, answered, as_answers
from tests.support.data import FAULTS, as_files, opened, summary

CASES = {
    row["files"].split()[0]: row for row in csv.DictReader((FAULTS / "right.csv").read_text().splitlines())
}
UNSAVED = "workbooks/formulas_unsaved.xlsx"
LOG = {"layout": ["log"]}
FAR = Truth(options={"longest": ["681"]})
CAUSES = ["no-release", "bad-time", "bad-order", "other-tags"]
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
    "roles/session_as_id.csv": ("A session, a trip or a row number", Truth(options={"lacks": ["id"]})),
    "roles/log_with_release_date.csv": (
        "come again on other days",
        Truth({f"Flipper Tag {nth}": {"found_number"} for nth in (1, 2)}, LOG),
    ),
    "roles/form_dates.csv": ("come again on other days", Truth({"Survey date": {"date"}}, LOG)),
    "roles/unknown_id_word.csv": ("tells the animals apart", Truth({"Weaner": {"fish_id"}})),
    "roles/length_releases.csv": ("no release date", Truth(options={"release-date": ["2021-05-03"]})),
    "layouts/reused_tags.csv": (
        "newly tagged or recaptured",
        Truth({"Event": {"event"}}, {"layout": ["events"]}),
    ),
    "cells/pasted_twice.csv": ("block of 6 rows repeats", Truth(options={"repeats": ["drop"]})),
    "values/few_zeros_releases.csv": ("3 rows with 0", Truth(options={"zeros": ["never"]})),
    "values/midnight.csv": ("second look within", Truth(options={"same-visit": ["12"]})),
    "values/day_of_year.csv": ("the day of the year", Truth({"Year + Julian day": {"date"}})),
    "values/yyddd.csv": ("Which day is “21122”", Truth(options={"date-numbers": ["yyddd"]})),
    "form/site_codes.csv": ("“A++”", Truth(codes={"A++": "both", "A+-": "only_a", "A-+": "only_b"})),
    "form/id_by_its_cells.csv": ("tells the animals apart", Truth({"Otter": {"fish_id"}})),
    "form/four_causes_releases.csv": ("4 doubts", Truth(options={"accept": CAUSES})),
    "form/replacement_date.csv": ("date of the first recapture", Truth({"SecondTagOff": {"recapture_date"}})),
    "form/short_headers.csv": ("what tags", Truth({name: {"found_number"} for name in ("Taglft", "Tagrt")})),
    "form/old_number.csv": ("ever came back", Truth(options={"tags-given": ["1"]})),
    "values/unknown_tag_releases.csv": ("“UNK”", Truth(options={"placeholder": ["UNK=unread"]})),
    "values/reused_years_later.csv": ("given out again", Truth(options={"longest": ["75"]})),
    "roles/fate_splits_cohort.csv": ("separate releases", Truth({"Disposition": {"return_label"}})),
    "seasons/renamed_columns.xlsx": (
        "does not read it",
        Truth(options={"sheet-as": ["Recaptures 2023=recaptures"]}),
    ),
    "seasons/months.csv": ("says months", Truth(options={"unit": ["months"]})),
}


def read(name, more=""):
    case = CASES[name]
    paths = [FAULTS / file for file in case["files"].split()]
    words = shlex.split(f"{case['options']} {more}")
    mapping = words[1] if words[:1] == ["--mapping"] else None
    return paths, replace(
        as_answers(words), saved=mapping and from_json(mapping, (FAULTS / mapping).read_bytes())
    )


def is_right(name, reading):
    found = dict(zip(("both", "one", "days"), summary(reading.returns), strict=True))
    found["released"] = reading.account.releases or 0
    right = {key: int(CASES[name][key]) for key in found if CASES[name][key]}
    return {key: found[key] for key in right} == right


@pytest.mark.parametrize("name", [name for name in CASES if name != UNSAVED])
@pytest.mark.slow
def test_the_right_counts_at_once_or_after_an_answer_that_is_offered(name):
    (paths, answers), (cause, truth) = read(name), ASKED.get(name, (None, Truth()))
    reading, asked = answered(paths, truth, answers)

    assert [cause in text for text in asked[:1]] == ([True] if cause else [])
    assert len(asked) <= (4 if "4 doubts" in (cause or "") else 2 if "layout" in truth.options else 1)
    assert not asked or CASES[name]["question_names"] in asked[0].partition("If none of these")[0]
    assert not cause or CASES[name]["may_ask"] == "yes"
    assert is_right(name, reading)

    saved = from_json("saved.json", to_json(reading.mapping).encode())
    for again in (replace(as_answers(reading.pinned), saved=answers.saved), Answers(saved=saved)):
        assert Reader(as_files(paths)).read(again).returns.digest == reading.returns.digest


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["described"]])
def test_a_file_that_is_described_needs_no_question(name):
    paths, answers = read(name, CASES[name]["described"])
    assert is_right(name, Reader(as_files(paths)).read(answers))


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
