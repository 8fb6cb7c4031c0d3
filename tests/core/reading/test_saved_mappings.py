"""A mapping saved for one season's file, and used on the next. `files/mapping_*` are never edited."""

import json
from dataclasses import replace

import pytest

import core
from core.cli import main
from core.common import Refusal
from core.reading.answers import Answers
from core.reading.mapping_file import from_json, to_json
from core.reading.questions import Question
from core.reading.reader import Reader
from tests.support.answering import Truth, answered
from tests.support.data import FAULTS, FILES, INPUTS, as_files, opened, summary, xlsx

LOG, MAPPING = FILES / "mapping_1" / "log.csv", FILES / "mapping_1" / "log.mapping.json"
ROWS = [line.split(",") for line in LOG.read_text().splitlines()]
RIGHT = (2, 2, 30 + 60 + 1 + 30)


def saved(reading=None):
    text = to_json(reading.mapping).encode() if reading else MAPPING.read_bytes()
    return Answers(saved=from_json("saved.json", text))


def read(*contents, like=None):
    return Reader(as_files(contents)).read(saved(like))


def test_version_1_opens_whole():
    assert summary(read(LOG).returns) == RIGHT
    assert json.loads(to_json(saved().saved)) == json.loads(MAPPING.read_text())


def test_version_2_opens_whole():
    text = (FILES / "mapping_2" / "book.mapping.json").read_text()
    mapping = from_json("saved.json", text.encode())
    reading = Reader(as_files([FAULTS / "seasons" / "renamed_columns.xlsx"])).read(Answers(saved=mapping))
    assert (summary(reading.returns)[:2], reading.account.releases) == ((103, 66), 500)
    assert json.loads(to_json(mapping)) == json.loads(text)


def test_it_names_only_the_columns_that_are_used():
    assert "finder" not in to_json(read(LOG).mapping)


def test_columns_may_be_reordered_added_or_respelled():
    rows = [
        ["ID", *row[::-1], "Tags left"] if not place else [place, *row[::-1], 1]
        for place, row in enumerate(ROWS)
    ]
    rows[0] = [name.upper() for name in rows[0]]
    assert summary(read(rows).returns) == RIGHT


def test_a_missing_column_is_asked_about():
    rows = [["who", "night", "what", "port", "R", "finder"], *ROWS[1:]]
    reading, asked = answered([rows], Truth({"port": {"found_number"}}), saved())
    assert "has “L” as “Number of a tag seen”" in asked[0]
    assert reading.returns.frame.equals(read(LOG).returns.frame)


@pytest.mark.parametrize(
    ("old", "new", "meaning"), [(",R,105", ",RC,105", "recapture"), ("105,rip", "105,torn", "no_tag")]
)
def test_a_new_code_is_asked_about(old, new, meaning):
    code = new.replace("105", "").strip(",")
    reading, asked = answered([LOG.read_text().replace(old, new)], Truth(codes={code: meaning}), saved())
    assert f"“{code}”" in asked[0] and summary(reading.returns) == RIGHT


def test_a_new_years_sheet_is_read_and_a_sheet_left_out_stays_out():
    header, summary_sheet = ["Days out", "Tags left"], [["days", "both", "one"], [30, 9, 9]]
    sheets = {"2020": [header, [10, 2], [20, 1]], "2021": [header, [30, 2]], "Draft": [header, [99, 1]]}
    first = opened(xlsx(sheets), sheet=["2020", "2021"]).reading
    later = xlsx(sheets | {"2022": [header, [40, 2]], "Summary": summary_sheet})
    assert summary(read(later, like=first).returns) == (3, 1, 100)


def test_two_tables_with_the_same_headers_are_told_apart_under_new_names():
    releases = [["x", "y", "z"], *([100 + n, 200 + n, "2020-01-01"] for n in range(9))]
    recaptures = [["x", "y", "z"], [100, 200, "2020-01-11"], [201, "", "2020-01-21"]]
    roles = ["A: x=number_a", "A: y=number_b", "A: z=release_date", "B: x=found_number", "B: y=found_number"]
    first = opened(
        xlsx({"A": releases, "B": recaptures}), layout="two-tables", column=[*roles, "B: z=recapture_date"]
    )
    assert summary(read(recaptures, releases, like=first.reading).returns) == (1, 1, 30)


def test_a_new_year_in_a_matrix_is_not_passed_over():
    rows = [["2018", "2019", "2020", "2021"], ["D", "D", "", ""], ["D", "", "S", ""], ["D", "", "", "D"]]
    first = opened([row[:3] for row in rows], status=["D=both", "S=one"]).reading
    reading, asked = answered([rows], Truth({"2021": {"occasion"}}), saved(first))
    assert "“2021”" in asked[0] and summary(reading.returns) == (2, 1, 6 * 365)


def test_zeros_that_the_first_season_did_not_have_are_asked_about():
    rows = [["Days out", "Tags lost"], [10, 0], [20, 1]]
    with pytest.raises(Question, match="--zeros"):
        read([*rows, [0, 0], [0, 0]], like=opened(rows).reading)


def test_a_typed_number_is_not_carried_over_in_silence():
    first = opened(INPUTS / "printed_table.csv", released_single=2616, released_double=534).reading
    assert "double-tagged releases (534)" in read(INPUTS / "printed_table.csv", like=first).notes[0]


def test_an_option_outranks_the_mapping():
    reading = Reader(as_files([LOG])).read(saved().adding({"longest": ["45"]}))
    assert summary(reading.returns) == (1, 2, 61)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer tagshed"),
        ({"format": "other"}, "not a mapping"),
        ({"tables": 3}, "damaged"),
        ({"tables": []}, "damaged"),
        ({"layout": "spiral"}, "--layout cannot be “spiral”"),
        ({"date-order": "dym"}, "date-order cannot be “dym”"),
        ({"colour": "red"}, "no setting “colour”"),
        ({"tables": [{"columns": {"who": "name"}}]}, "role “name”"),
        ({"tables": [{"columns": {"who": "fish_id"}}]}, "No column says"),
        ({"layout": "two-tables", "tables": [{"columns": {}}] * 2}, "a table of releases and a table"),
    ],
)
def test_a_mapping_that_was_edited_wrongly_is_refused_with_the_cause(change, message, tmp_path):
    (path := tmp_path / "edited.json").write_text(json.dumps(json.loads(MAPPING.read_text()) | change))
    with pytest.raises(Refusal, match=message):
        core.read(LOG, mapping=path)


def test_the_command_line_saves_a_mapping_and_its_report_names_it(tmp_path, capsys):
    book, mapping, report = str(INPUTS / "two_sheets.xlsx"), str(tmp_path / "m.json"), tmp_path / "r.html"
    assert main(["read", book, "--label", "Length.cm", "--save-mapping", mapping]) == 0
    table = capsys.readouterr().out
    assert main(["read", book, "--mapping", mapping]) == 0
    assert capsys.readouterr().out == table
    assert main(["report", book, "--mapping", mapping, "--out", str(report)]) == 0
    assert f"--mapping {mapping}" in report.read_text("utf-8")


@pytest.mark.parametrize("option", ["--save-mapping", "--rows"])
def test_the_data_are_never_overwritten(option, tmp_path, capsys):
    (path := tmp_path / "data.csv").write_bytes(LOG.read_bytes())
    assert main(["read", str(path), "--mapping", str(MAPPING), option, str(path)]) == 2
    assert "overwrite" in capsys.readouterr().err and path.read_bytes() == LOG.read_bytes()


def test_an_answer_about_zeros_outranks_the_mapping_either_way():
    rows = [["Days out", "Tags lost"], [10, 0], [20, 1], [0, 0], [0, 0]]
    for first, answer, both in ((rows[:3], "never", 1), (rows, "recapture", 3)):
        answers = saved(opened(first).reading).adding({"zeros": [answer]})
        assert summary(Reader(as_files([rows])).read(answers).returns) == (both, 1, 30)


def test_a_backup_sheet_that_has_come_since_is_asked_about():
    rows = [["Days out", "Tags left"], [10, 2], [20, 1], [30, 2]]
    with pytest.raises(Question, match="would count twice"):
        read(xlsx({"Data": rows, "Data (2)": rows}), like=opened(xlsx({"Data": rows})).reading)


def fish(header, extra):
    """Thirty animals. Every third came back with one tag after 20 days. `extra(n)` fills a last column."""
    rows = [[f"F{n}", 20, 1 + bool(n % 3), extra(n)] for n in range(30)]
    return [["Fish id", "Days out", "Tags left", header], *rows]


NEW_COLUMNS = [
    ("Number tagged with", lambda n: 1 if n % 6 == 0 else 2, "tags_released", (20, 5)),
    ("Double tagged", lambda n: "N" if n % 6 == 0 else "Y", "tags_released", (20, 5)),
    ("ntg", lambda n: 1 if n % 6 == 0 else 2, "tags_released", (20, 5)),
    ("Number of fish", lambda n: 3, "fish_count", (60, 30)),
]


@pytest.mark.parametrize(("header", "extra", "role", "right"), NEW_COLUMNS)
def test_a_new_column_that_would_change_the_counts_is_asked_about_once(header, extra, role, right):
    rows = fish(header, extra)
    first = opened([row[:3] for row in rows]).reading
    reading, asked = answered([rows], Truth({header: {role}}), saved(first))
    assert f"Using “{header}”" in asked[0] and summary(reading.returns)[:2] == right
    declined, _ = answered([rows], Truth(), saved(first))
    assert summary(read(rows, like=declined).returns)[:2] == (20, 10)


@pytest.mark.parametrize(("header", "extra", "role", "right"), NEW_COLUMNS)
def test_version_1_goes_on_and_gives_the_counts_both_ways(header, extra, role, right):
    rows = fish(header, extra)
    old = replace(opened([row[:3] for row in rows]).reading.mapping, version=1)
    reading = Reader(as_files([rows])).read(Answers(saved=old))
    note = next(note for note in reading.notes if header in note)
    assert (
        "20 with both tags and 10 with one" in note and "{} with both tags and {} with".format(*right) in note
    )
    is_used = role == "tags_released" and header != "ntg"  # the header and every row bear it out
    assert summary(reading.returns)[:2] == (right if is_used else (20, 10))


def test_only_the_named_columns_are_used_and_the_mapping_declines_the_rest():
    rows = fish(*NEW_COLUMNS[0][:2])
    first = opened(rows, only_named="yes", column=["Days out=time", "Tags left=tags_left"]).reading
    assert summary(first.returns) == summary(read(rows, like=first).returns) == (20, 10, 600)


def test_a_sheet_that_was_empty_last_season_is_read():
    header = ["Days out", "Tags left"]
    first = opened(xlsx({"2020": [header, [10, 2]], "2021": [header]})).reading
    assert summary(read(xlsx({"2020": [header, [10, 2]], "2021": [header, [5, 1]]}), like=first).returns) == (
        1,
        1,
        15,
    )


def test_a_new_sheet_whose_headers_say_nothing_is_asked_about_and_then_its_columns():
    sheets = {"2020": [["Days out", "Tags left"], [10, 2], [20, 1]]}
    later = xlsx(sheets | {"Nuevo": [["q", "w"], [2, 300], [2, 45]]})
    truth = Truth(
        options={"sheet-as": ["Nuevo=both"], "renamed": ["Nuevo: Days out=w", "Nuevo: Tags left=q"]}
    )
    reading, asked = answered([later], truth, saved(opened(xlsx(sheets)).reading))
    assert "“Nuevo” has 2 rows" in asked[0]
    assert summary(reading.returns) == summary(read(later, like=reading).returns) == (3, 1, 375)


def dated(dates):
    return [
        ["Release date", "Recapture date", "Tags left"],
        *(["13/01/2020", day, 2 - n % 2] for n, day in enumerate(dates)),
    ]


def test_last_seasons_consent_covers_no_larger_share():
    good = [f"{day}/03/2020" for day in range(13, 31)]
    first = opened(dated(good + ["soon"] * 6), accept="bad-time").reading
    assert read(dated(good + ["later"] * 6), like=first).account.set_aside == 6
    for mapping in (saved(first).saved, replace(first.mapping, version=1, shares=())):
        with pytest.raises(Question, match="20 of the 24 recaptures"):
            Reader(as_files([dated(good[:4] + ["soon"] * 20)])).read(Answers(saved=mapping))


def test_month_first_dates_under_a_day_first_mapping_are_offered_month_first():
    first = opened(dated(["20/03/2020", "01/04/2020"])).reading
    rows = [
        [cell if cell != "13/01/2020" else "01/13/2020" for cell in row]
        for row in dated(["03/20/2020", "04/01/2020"])
    ]
    with pytest.raises(Question) as asked:
        read(rows, like=first)
    assert asked.value.choices[0].words == "Month first"
    assert summary(answered([rows], Truth(options={"date-order": ["mdy"]}), saved(first))[0].returns) == (
        1,
        1,
        67 + 79,
    )


@pytest.mark.parametrize(("header", "mark"), [("Tags put on", 1), ("One only", "x"), ("sgl", "S")])
def test_a_column_that_marks_only_the_single_tagged_is_asked_about(header, mark):
    """Of 90 animals, 15 single-tagged and 45 double-tagged came back, 15 of those with one tag."""
    left = ["" if n >= 60 else 1 if n % 4 < 2 else 2 for n in range(90)]
    rows = [[f"F{n}", left[n] and 20, left[n], "" if n % 4 else mark] for n in range(90)]
    rows = [["Fish id", "Days out", "Tags left", header], *rows]
    truth = Truth({header: {"tags_released"}}, {"tags-given": ["2"]}, {mark: "single"})
    for answers in (Answers(), saved(opened([row[:3] for row in rows]).reading)):
        reading, _ = answered([rows], truth, answers)
        assert summary(reading.returns)[:2] == (30, 15) and reading.returns.frame["single"].sum() == 15
        assert read(rows, like=reading).returns.digest == reading.returns.digest


def test_a_sheet_that_had_only_a_remark_last_season_is_read():
    header = ["Days out", "Tags left"]
    first = opened(xlsx({"2020": [header, [10, 2], [20, 2]], "2021": [header, ["none yet"]]}), sheet=["2020"])
    later = xlsx({"2020": [header, [10, 2], [20, 2]], "2021": [header, [5, 1]]})
    assert summary(read(later, like=first.reading).returns) == (2, 1, 35)


def test_one_sheet_that_counts_the_tags_lost_is_named():
    header = ["Days out", "Tags"]
    sheets = {"2020": [header, *([10 + n, 2 - (n % 5 == 0)] for n in range(200))]}
    first = opened(xlsx(sheets), column=["Tags=tags_left"]).reading
    later = xlsx(sheets | {"2021": [header, *([10 + n, int(n % 5 == 0)] for n in range(20))]})
    with pytest.raises(Question, match=r"16 animals came back with no tag.* those of “2021”"):
        read(later, like=first)


def test_dates_that_fit_either_order_get_a_note_on_the_saved_order():
    first = opened(dated(["20/03/2020", "01/04/2020"])).reading
    header, *rows = dated([f"{day:02}/{month:02}/2021" for day in (3, 4, 5) for month in range(6, 12)])
    reading = read([header, *(["01/02/2021", *row[1:]] for row in rows)], like=first)
    assert any("read day first, by the saved mapping" in note for note in reading.notes)


def test_sheets_with_dates_in_different_orders_are_refused():
    header, *rows = dated([f"{day}/03/2020" for day in range(13, 25)])
    turned = [["01/13/2021", f"03/{day}/2021", 2] for day in range(13, 25)]
    book = xlsx({"2020": [header, *rows], "2021": [header, *turned]})
    for answers in (Answers(), saved(opened([header, *rows]).reading)):
        with pytest.raises(Refusal, match="day first in “2020”, and month first in “2021”"):
            Reader(as_files([book])).read(answers)


def test_a_new_sheet_that_fits_both_tables_goes_with_its_namesake():
    header = ["Tag 1", "Tag 2", "Date"]
    releases = [header, *([100 + n, 200 + n, "2020-01-01"] for n in range(9))]
    sheets = {"Releases": releases, "Recaptures 2020": [header, [100, 200, "2020-01-11"]]}
    later = xlsx(sheets | {"Recaptures 2021": [header, [101, "", "2021-01-01"]]})
    assert summary(read(later, like=opened(xlsx(sheets)).reading).returns) == (1, 1, 10 + 366)
