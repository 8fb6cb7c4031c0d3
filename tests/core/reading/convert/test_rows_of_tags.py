"""Files with a row for each tag, where two rows make one animal. Expected counts are from the rows."""

import pytest

from core.common import Refusal
from core.reading.questions import Question
from core.reading.summary.rows import every_row
from tests.support.data import opened, summary

HEADER = "Ray,Tag no,Release date,Recapture date\n"
# R1 kept both tags for 10 days, R2 lost one within 20, and R3 was not seen again.
LIST = """R1,T11,2020-01-01,2020-01-11
R1,T12,2020-01-01,2020-01-11
R2,T21,2020-01-01,{0}
R2,T22,2020-01-01,2020-01-21
R3,T31,2020-01-01,{0}
R3,T32,2020-01-01,{0}
"""
RELEASES = "Tag 1,Tag 2,Release date\n" + "".join(f"T{n}1,T{n}2,2020-01-01\n" for n in range(1, 10))
FOUND = "Tag found,Recapture date\nT11,2020-01-11\nT22,2020-01-21\nT12,2020-01-11\n"


def test_a_list_of_tags_is_not_taken_for_a_list_of_animals_unasked():
    with pytest.raises(Question, match="tag-list"):
        opened(HEADER + LIST.format(""))


@pytest.mark.parametrize("filler", ["", "NA", "not recovered", "0"])
def test_a_tag_that_did_not_come_back_with_its_twin_is_lost(filler):
    data = opened(HEADER + LIST.format(filler), layout="tag-list")
    assert summary(data.returns) == (1, 1, 30)
    assert (data.reading.account.releases, data.reading.account.set_aside) == (3, 0)


def test_a_date_mistyped_on_both_rows_is_set_aside_and_not_taken_for_an_animal_at_large():
    slips = "R4,T41,2020-01-01,2020-22-31\nR4,T42,2020-01-01,2020-22-31\n"
    account = opened(HEADER + LIST.format("") + slips, layout="tag-list", accept="set-aside").reading.account
    assert (account.never_recaptured, account.set_aside) == (1, 1)


def test_both_rows_of_an_animal_tell_what_became_of_it():
    lines = every_row(opened(HEADER + LIST.format(""), layout="tag-list").reading.conversion)
    assert lines["outcome"].tolist() == ["both", "both", "one", "one", "never recaptured", "never recaptured"]


def test_a_replacement_is_not_another_animal_and_does_not_undo_the_loss():
    later = "R2,N900,2020-01-21,2020-03-01\nR2,T22,2020-01-01,2020-03-01\n"
    data = opened(
        HEADER + later + LIST.format(""), layout="tag-list", column=["Ray=fish_id"], accept="set-aside"
    )
    assert (summary(data.returns), data.reading.account.releases) == ((1, 1, 30), 3)


def test_the_two_tags_found_on_one_day_are_one_recapture():
    assert summary(opened(RELEASES, FOUND).returns) == (1, 1, 30)


@pytest.mark.parametrize(
    ("contents", "layout"),
    [
        (
            [HEADER + LIST.format("") + "R4,T41,2020-01-01,2020-02-01\nR4,T42,2020-01-01,2020-22-31\n"],
            "tag-list",
        ),
        ([RELEASES, FOUND + "T41,2020-02-01\nT42,2020-22-31\n"], "tag-tables"),
        (
            [
                "Animal id,Tag no,Date\n"
                + "".join(f"R{n},T{n}{side},2020-01-01\n" for n in (1, 2, 4) for side in (1, 2))
                + "R1,T11,2020-01-11\nR1,T12,2020-01-11\nR2,T22,2020-01-21\n"
                + "R4,T41,2020-02-01\nR4,T42,2020-22-31\n"
            ],
            "tags",
        ),
    ],
)
def test_a_mistyped_date_on_one_of_two_rows_makes_no_loss(contents, layout):
    data = opened(*contents, layout=layout, accept="set-aside")
    assert summary(data.returns) == (1, 1, 30)
    assert data.reading.account.set_aside


def test_a_second_column_of_numbers_is_refused_and_not_left_unread():
    found = "Tag found,Other,Recapture date\nT11,T12,2020-01-11\n"
    with pytest.raises(Refusal, match="“Tag found” and “Other” are each"):
        opened(RELEASES, found, layout="tag-tables", column=["Tag found=found_number", "Other=found_number"])


def test_a_measurement_that_comes_in_twos_does_not_pair_the_releases():
    releases = "qx,zork,Release date,vug\n"
    releases += "".join(f"A{100 + n},B{500 + n},2020-01-01,{60 + n // 2}\n" for n in range(20))
    # Four animals come back with both tags, and two with one.
    tags = [*(f"A{n}" for n in range(100, 105)), *(f"B{n}" for n in (500, 501, 502, 503, 505))]
    found = "Tag found,Recapture date\n" + "".join(f"{tag},2020-01-11\n" for tag in tags)
    assert summary(opened(releases, found).returns) == (4, 2, 60)
