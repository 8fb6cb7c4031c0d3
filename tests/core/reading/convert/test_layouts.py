import pytest

from core.common import Refusal
from core.export.tables import TEMPLATES, returns_csv
from core.export.workbook import rows_xlsx
from core.reading.questions import Question
from core.sources.samples import SAMPLES
from tests.support.data import cached_sample, opened, totals

RELEASES = (
    "Tag 1,Tag 2,Date "
    "tagged\n00001,00002,2020-01-01\n00003,00004,2020-01-01\n00005,,2020-01-01\n3E5,NA,2020-01-01\n"
)
RELEASES += "00008,00009,2020-01-01\n"


def reasons(data):
    return dict(zip(data.reading.set_aside["Row"], data.reading.set_aside["Reason"], strict=True))


def test_two_files_join_on_either_number_and_tell_the_tag_by_it():
    recaptures = (
        "Tag found,Other tag found,Recapture "
        "date\n2,,2020-01-11\n4,3,2020-01-21\n5,,2020-01-31\nNA,,2020-02-10\n77,,2020-03-01\n"
    )
    for files in ((RELEASES, recaptures), (recaptures, RELEASES)):
        data = opened(*files)
        assert totals(data) == {"both": 1, "only_a": 0, "only_b": 2, "single_a": 1}
        assert data.returns.releases.loc[0, ["released_double", "released_single_a"]].tolist() == [4, 1]
        assert reasons(data) == {6: "“77” in “Tag found” matches no release."}


def test_padded_and_plain_numbers_stay_apart_when_both_were_given_out():
    releases = "Tag 1,Tag 2,Date tagged\n005,101,2020-01-01\n5,102,2020-02-01\n"
    data = opened(releases, "Tag 1,Tag 2,Recapture date\n5,,2020-02-11\n005,,2020-02-11\n")
    assert sorted(data.returns.frame["days"]) == [10, 41]


def test_a_repeated_release_is_reported_and_tags_of_two_fish_are_set_aside():
    recaptures = "Tag 1,Tag 2,Recapture date\n1,2,2020-01-11\n3,2,2020-01-21\n"
    data = opened(RELEASES + "00001,00002,2020-01-01\n", recaptures)
    assert (data.reading.account.releases, totals(data)) == (5, {"both": 1, "one": 0, "single": 0})
    assert reasons(data).keys() == {7, 3}
    assert "release in row 2" in reasons(data)[7]
    assert "another animal" in reasons(data)[3]


def test_a_fish_id_is_found_by_its_values_and_clock_times_are_dropped():
    releases = (
        "Capture,DateTimeCapture,DateTimeTagExpire\nF1,2020-01-01 23:00:00,2022-01-01 "
        "23:00:00\nF2,2020-01-01 08:00:00,2022-01-01 08:00:00\n"
    )
    data = opened(
        releases, "DateTimeRecapture,Capture,Tag1,Tag2,TagsRemoved\n2020-01-02 01:00:00,F1,TRUE,FALSE,TRUE\n"
    )
    assert data.returns.frame[["days", "only_a", "released_double"]].to_numpy().tolist() == [[1, 1, 2]]


def test_repeat_recaptures_down_the_rows_count_once_at_the_first():
    rows = (
        "Fish ID,Release date,Recapture date,Tags "
        "left\nA,2020-01-01,2020-03-01,1\nA,2020-01-01,2020-01-11,2\nB,2020-01-01,2020-01-21,1\nB,2020-01-21,2020-05-01,1\nC,2020-01-01,,\n"
    )
    data = opened(rows)
    assert data.returns.frame[["days", "both", "one"]].to_numpy().tolist() == [[10, 1, 0], [20, 0, 1]]
    assert (
        str(data.reading.account)
        == "3 releases, 2 returns used, 0 rows set aside; 1 animal never recaptured; 2 later "
        "sightings left out."
    )


def test_an_id_used_again_in_another_year_is_another_fish():
    data = opened(
        "Fish ID,Release date,Recapture date,Tags "
        "left\n1,2020-01-01,2020-01-11,2\n1,2021-01-01,2021-01-21,1\n"
    )
    assert totals(data) == {"both": 1, "one": 1}
    assert "another animal" in data.reading.notes[0]


def test_a_log_of_events_in_one_sheet():
    rows = (
        "Fish ID,Event,Date,Tags "
        "present\nA,Release,2020-01-01,2\nB,Release,2020-01-01,2\nC,Release,2020-01-01,2\nA,Recapture,2020-01-11,1\nB,Recapture,2020-01-21,2\n"
    )
    assert opened(rows).returns.frame.to_numpy().tolist() == [[10, 0, 1, 3], [20, 1, 0, 3]]


def test_single_and_double_tagged_fish_mixed():
    rows = (
        "Tags applied,Days at liberty,Tags "
        "returned\n2,10,2\n2,20,1\n1,30,1\n1,,\n1,,\n2,,\n1,40,2\n2,50,\n2,60,0\n"
    )
    data = opened(rows)
    assert totals(data) == {"both": 1, "one": 1, "single": 1, "unrecorded": 1}
    assert data.returns.releases.loc[0, ["released_double", "released_single"]].tolist() == [5, 4]
    assert reasons(data).keys() == {8, 10}


def test_tag_numbers_at_release_and_recapture_in_one_sheet():
    rows = (
        "Tag 1,Tag 2,Release date,Recapture date,Recap tag 1,Recap tag "
        "2\n11,12,2020-01-01,2020-01-11,12,\n13,14,2020-01-01,2020-01-21,13,14\n15,16,2020-01-01,,,\n17,18,2020-01-01,2020-02-01,17,\n"
    )
    assert totals(opened(rows)) == {"both": 1, "only_a": 1, "only_b": 1}


def test_dates_in_three_columns():
    rows = (
        "rel_year,rel_month,rel_day,rec_year,rec_month,rec_day,tags left\n2020,1,2,2020,2,1,2\n2020,1,2,,,,\n"
    )
    assert opened(rows).returns.frame.to_numpy().tolist() == [[30, 1, 0, 2]]


def test_a_header_in_two_rows():
    rows = (
        "Release,,Recapture,\nDate,Length,Date,Tags\n2020-01-01,50,2020-01-11,2\n2020-01-01,55,2020-01-21,1\n"
    )
    assert opened(rows).returns.frame.to_numpy().tolist() == [[10, 1, 0], [20, 0, 1]]


def test_rows_that_stand_for_several_fish():
    assert totals(opened("Days at liberty,Tags left,Number of fish\n10,2,14\n10,1,3\n90,2,8\n90,1,3\n")) == {
        "both": 22,
        "one": 6,
    }


def test_dates_that_can_be_read_only_one_way_mix_with_the_others():
    rows = (
        'Released,Recaptured,Tags left\n25/01/2020,03/02/2020,2\n2020-01-02,3 févr. 2020,1\n43832,"Feb '
        '4, 2020",2\n'
    )
    assert sorted(opened(rows).returns.frame["days"]) == [9, 32, 33]


def test_dates_in_two_orders_are_a_question():
    with pytest.raises(Question, match="mix two orders"):
        opened("Released,Recaptured,Tags left\n25/01/2020,02/27/2020,2\n26/01/2020,03/28/2020,1\n")


@pytest.mark.parametrize(
    ("header", "cells", "ends"),
    [
        ("Days", ["0-30", "30-60"], [[1, 30], [31, 60]]),
        ("Days", ["<30", "31 – 60"], [[0, 30], [31, 60]]),
        ("Years at liberty", ["0-1", "1-2"], [[1, 365], [366, 730]]),
        ("Weeks out", ["1-2", "3-4"], [[1, 14], [15, 28]]),
        ("Time", ["1-30 days", "31-60 days"], [[1, 30], [31, 60]]),
    ],
)
def test_ranges_in_any_unit(header, cells, ends):
    frame = opened([[header, "both", "one"], *([cell, 5, 1] for cell in cells)]).returns.frame
    assert frame[["days_from", "days_to"]].to_numpy().tolist() == ends


@pytest.mark.parametrize("label", ["period", "recovery_year", "note", "stage"])
def test_a_label_of_returns_does_not_multiply_the_releases(label):
    data = opened(f"{label},days,both,one,released_double\nx,10,9,1,100\nx,50,5,1,100\ny,400,4,2,100\n")
    assert data.reading.account.releases == 100
    assert opened(returns_csv(data.returns)).reading.account.releases == 100


def test_a_label_that_may_or_may_not_split_a_release_is_a_question():
    rows = "site,days,both,one,released_double\nx,10,9,1,100\ny,50,5,1,100\nx,400,4,2,100\n"
    with pytest.raises(Question, match="separate releases"):
        opened(rows)
    for role, released in (("label", 200), ("return_label", 100)):
        data = opened(rows, column=f"site={role}")
        assert (
            data.reading.account.releases
            == opened(returns_csv(data.returns)).reading.account.releases
            == released
        )


def test_a_label_from_merged_cells_is_filled_down():
    data = opened("cruise,days,both,one\nA,10,9,1\n,90,5,2\nB,10,8,1\n,90,4,2\n")
    assert list(data.returns.frame["cruise"]) == ["A", "A", "B", "B"]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_cleaned_table_reads_back_as_it_was(name):
    returns = cached_sample(name).returns
    again = opened(returns_csv(returns)).returns
    assert again.frame[list(returns.frame)].equals(returns.frame) and again.frame.shape == returns.frame.shape
    assert again.return_labels == returns.return_labels


@pytest.mark.parametrize("name", TEMPLATES)
def test_templates_read_with_no_question(name):
    assert opened(TEMPLATES[name]).returns.digest == opened(rows_xlsx(TEMPLATES[name])).returns.digest


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("days,both\n10,5\n", "“one” is missing"),
        ("days,one\n10,5\n", "“both” is missing"),
        ("days_from,both,one\n10,5,1\n", "“days_to” is missing"),
        ("days,both,one\n10,5,1\n20,-3,1\n", "Row 3.*negative"),
        ("days,both,one\n10,5,1\n\n20,2.5,1\n", "Row 4.*fractional"),
        ("days,both,one\n10,5,1\n20,many,1\n", "Row 3.*many"),
        ("days,both,one\n10,5,1\n-20,3,1\n", "Row 3.*negative"),
        ("days,both,one\n10,5,1\n,3,1\n", "Row 3.*no time"),
        ("days,both,one\n1-20,5,1\n>20,3,1\n", "Row 3.*no end"),
        (
            "days,both,one,released_double\n10,50,1,40\n",
            r"row 2 has more returns \(51\) than releases \(40\)",
        ),
        ("days,both,one,released_double\n10,5,1,40\n20,5,1,50\n", "Rows 2 and 3"),
        ("days,both,one\n", "no rows"),
        ("colour,size\nred,3\n", "No column says which tags remained"),
        ('days,both,one,note\n10,5,1,"a\n20,4,1,b\n30,3,1,c\n', "Row 2 opens a quotation mark"),
    ],
)
def test_bad_input_names_the_row_or_the_cause(text, message):
    with pytest.raises(Refusal, match=message):
        opened(text)


def test_units_under_the_header_rules_and_totals_are_not_fish():
    data = opened("Tags left,Fish,Time at liberty\n(count),,(weeks)\n2.00E+00,A,1\n1,B,2\n----,,\n3,,Total\n")
    assert data.returns.frame.to_numpy().tolist() == [[7, 1, 0], [14, 0, 1]]
    assert reasons(data) == {5: "A note, not data.", 6: "A row of totals."}


def test_labels_that_differ_in_case_or_unicode_form_are_one_cohort():
    data = opened(
        "cruise,days,both,one,released_double\nété,10,9,1,100\nété,90,5,1,100\nE\u0301TÉ,400,4,2,100\n"
    )
    assert (set(data.returns.frame["cruise"]), data.reading.account.releases) == ({"été"}, 100)


def test_a_long_file_of_serial_numbers_finds_its_repeats():
    rows = "".join(f"TAG-{i:07},2020-01-01,2020-02-01,2\n" for i in range(30_000))
    data = opened(
        f"Fish ID,Release date,Recapture date,Tags left\n{rows}tag-0000007 ,2020-01-01,2020-01-11,1\n"
    )
    assert (totals(data), data.reading.account.later_sightings) == ({"both": 29_999, "one": 1}, 1)
