"""Doubts come in one list, and only where they could move the estimate. Lesser ones get a note."""

import pytest

from core.cli import main
from core.reading.questions import Question
from core.reading.summary.rows import losses
from tests.support.data import FAULTS, FILES, opened, summary, text_of

CASES, FORM = FILES / "cases", FAULTS / "form"


def doubt(*contents, **answers):
    with pytest.raises(Question) as raised:
        opened(*contents, **answers)
    return raised.value


def test_every_cause_is_listed_the_largest_first_and_settled_apart():
    files = FORM / "four_causes_releases.csv", FORM / "four_causes_recaptures.csv"
    first = doubt(*files)
    accepts = [question.choices[-1].options["accept"][0] for question in (first, *first.others)]
    assert accepts[0] == "no-release" and sorted(accepts[1:]) == ["bad-order", "bad-time", "other-tags"]
    assert not any("accept" in question.choices[0].options for question in (first, *first.others))
    assert first.totals.startswith("9 with both tags and 2 with one")
    assert len(doubt(*files, accept="no-release").others) == 2


def test_questions_on_codes_and_on_dates_come_together():
    rows = [["Release date", "Tag status", "Time at liberty"], ["01/02/2020", "both tags", 9]]
    rows += [["03/04/2020", "AA", 12]]
    roles = ["Release date=release_date", "Tag status=status", "Time at liberty=time"]
    first = doubt(rows, label="release year", column=roles)
    assert all(option in str(first) for option in ("--status", "--unit", "--date-order"))


def test_five_columns_are_shown_and_the_likeliest_by_their_cells_come_first():
    lines = str(doubt(FORM / "short_headers.csv")).splitlines()
    offers = [line for line in lines if line.startswith("  --column")]
    assert len(offers) == 5 and "Taglft=found_number --column Tagrt=found_number" in offers[0]
    assert "“weighed”" in lines[-1]  # the rest can be named


@pytest.mark.parametrize(("animals", "is_asked"), [(30, True), (900, False)])
def test_one_doubtful_row_is_asked_about_only_if_it_matters(animals, is_asked):
    rows = [["Date", "Left tag", "Right tag"], *(["2020-01-01", f"A{n}", f"B{n}"] for n in range(animals))]
    rows += [["2020-02-01", f"A{n}", "UNK" if not n else f"B{n}" * (n % 3 > 0)] for n in range(animals)]
    assert "“UNK”" in (doubt(rows).text if is_asked else " ".join(opened(rows).reading.notes))


def test_the_command_line_prints_a_few_rows_of_each_cause(tmp_path, capsys):
    rows = [["Days at liberty", "Tags left"], *([n, 1 + n % 2] for n in range(1, 900))]
    (path := tmp_path / "many.csv").write_text(text_of([*rows, *([f"x{n}", 2] for n in range(2000)), [5, 7]]))
    assert main(["read", str(path), "--accept", "set-aside", "--column", "Days at liberty=time"]) == 0
    printed = capsys.readouterr().err
    assert printed.count("\n") < 25
    assert all(words in printed for words in ("2,000 rows with no date", "“7”", "1,997 more rows", "--rows"))


def test_a_list_in_which_nearly_all_came_back_gives_no_releases_unless_the_user_says_so():
    reading = opened(CASES / "recaptures_two_blank.csv").reading
    assert reading.account.releases is None and "298 of the 300 animals came back" in reading.notes[0]
    assert opened(CASES / "recaptures_two_blank.csv", lists_releases="yes").reading.account.releases == 300


def test_a_loss_after_a_check_with_no_count_is_listed():
    reading = opened(
        CASES / "loss_after_blank_check.csv", column="Tags seen=tags_left", sightings="all"
    ).reading
    assert len(losses(reading.conversion)) == 20


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("tag_seen_later.csv", "On 3 animals, a tag that counts as lost"),
        ("count_not_available.csv", "“NA” in “both”"),
    ],
)
def test_a_count_that_may_mislead_gets_a_note(name, note):
    assert any(note in text for text in opened(CASES / name).reading.notes)


def test_two_numbered_columns_in_one_row_are_the_two_tags():
    rows = [["Left no", "Right no", "Days out", "Recovered 1", "Recovered 2"]]
    rows += [[f"A{n}", f"B{n}", 10, f"A{n}", f"B{n}" * (n % 4 > 0)] for n in range(12)]
    roles = ["Recovered 1=found_number", "Recovered 2=found_number"]
    assert summary(opened(rows, column=roles).returns) == (9, 3, 120)


def test_tags_that_all_bear_one_number_in_pairs_are_two():
    rows = [["Date", "Left tag", "Right tag"], *(["2020-01-01", f"A{n}", f"A{n}"] for n in range(12))]
    rows += [["2020-01-11", f"A{n}", f"A{n}" * (n % 4 > 0)] for n in range(12)]
    assert summary(opened(rows).returns) == (9, 3, 120)
