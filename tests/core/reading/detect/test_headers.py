"""Headers that no practice file has."""

import pytest

from core.reading.questions import Question
from tests.support.data import opened, totals

DATES = [["2019-03-01", "2019-03-31", 2], ["2019-03-01", "2019-06-09", 1], ["2019-03-02", "2019-04-01", 2]]


def days(data):
    return sorted(data.returns.frame["days"])


@pytest.mark.parametrize(
    "header",
    [
        "RELDATE,RECDATE,NTAGS_REC",
        "rel_dt,recap_dt,tags_remaining",
        "Date Tagged,Date Recovered,No. of tags recovered",
        "TaggingDate,ReturnDate,TagsRetained",
        "Deployed,Caught,Tags left",
        "date_out,date_in,# tags present",
        "Date de marquage,Date de recapture,Nb marques restantes",
        "DATE DU LÂCHER,Date de reprise,Marques à la recapture",
        "Fecha marcado,F. recaptura,Marcas presentes",
        "FECHA_LIB,FECHA_REC,N_MARCAS_RECAP",
        "Capture date,Recapture date,Tags still attached",
        "Release date (yyyy-mm-dd),Recov. date,Tag count at recovery",
    ],
)
def test_dates_and_a_count_of_tags_remaining(header):
    data = opened([header.split(","), *DATES])
    assert (days(data), totals(data)) == ([30, 100], {"both": 2, "one": 1})


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("DAL,shed", 1),
        ("Time at large (d),N tags shed", 1),
        ("days_out,missing tags", 1),
        ("Días en libertad,Marcas perdidas", 1),
        ("Jours de liberté,Marques perdues", 1),
        ("wks at lib,lost", 7),
        ("libmonth,TAGSLOST", 365 / 12),
        ("Meses,Nº marcas perdidas", 365 / 12),
        ("Days since release,Number of tags lost", 1),
    ],
)
def test_a_time_and_a_count_of_tags_lost(header, factor):
    data = opened([header.split(","), [3, 0], [8, 1], [3, 0]])
    assert (days(data), totals(data)) == (pytest.approx([3 * factor, 8 * factor]), {"both": 2, "one": 1})


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Tag1,Tag2", "Y", "N"),
        ("TBarTag1,TBarTag2", "TRUE", "FALSE"),
        ("Tag A present,Tag B present", 1, 0),
        ("Marca izquierda,Marca derecha", "Sí", "no"),
        ("Marque gauche,Marque droite", "oui", "non"),
        ("Left,Right", "present", "lost"),
        ("L tag,R tag", "x", ""),
        ("Tag 1 lost,Tag 2 lost", "no", "yes"),
        ("Dart tag present,Loop tag present", "yes", "no"),
    ],
)
def test_a_flag_for_each_tag(header, yes, no):
    data = opened([["days", *header.split(",")], [5, yes, yes], [6, yes, no], [7, yes, no], [8, no, yes]])
    assert totals(data) == {"both": 1, "only_a": 2, "only_b": 1}


@pytest.mark.parametrize(
    "words",
    [
        "Both,One",
        "both tags,1 tag",
        "ambas,una",
        "les deux,une seule",
        "two,one",
        "No tags lost,One lost",
        "double,single",
    ],
)
def test_what_remained_in_words(words):
    both, one = words.split(",")
    assert totals(opened([["days", "Tags returned"], [5, both], [6, one], [7, both]])) == {
        "both": 2,
        "one": 1,
    }


@pytest.mark.parametrize(
    "header",
    [
        "Days at liberty,2 tags,1 tag",
        "Period (days),Both tags,One tag",
        "Días,Dos marcas,Una marca",
        "Jours,Deux marques,Une marque",
        "days free,AA,A",
        "Days out,Double,Single",
        " DAYS , Both , ONE ",
        "Mean days,No tags lost,One tag lost",
    ],
)
def test_grouped_counts(header):
    data = opened([header.split(","), [10, 30, 4], [90, 12, 5]])
    assert (days(data), totals(data)) == ([10, 90], {"both": 42, "one": 9})


@pytest.mark.parametrize("header", ["Unmarked", "untagged", "Unreported", "Not tagged", "Non marked"])
def test_a_negated_word_is_no_count_of_returns_and_splits_no_release(header):
    data = opened(f"Days out,{header},Both tags,One tag,Released\n30,500,40,5,400\n60,700,30,9,400\n")
    counts = data.returns.frame[["both", "one"]].sum().tolist()
    assert (counts, data.reading.account.releases) == ([70, 14], 400)


@pytest.mark.parametrize(
    "header", ["A only,B only", "Left only,Right only", "Lost B,Lost A", "Dart only,Loop only"]
)
def test_grouped_counts_by_the_tag_that_remained(header):
    assert totals(opened(f"Years at liberty,Both,{header}\n1,30,4,2\n2,12,5,1\n")) == {
        "both": 42,
        "only_a": 9,
        "only_b": 3,
    }


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("days,tags\n5,2\n6,1\n", "column", "tags=tags_left"),
        ("time,tags left\n5,2\n6,1\n", "unit", "days"),
        ("date,tags left\n2020-01-06,2\n2020-01-07,1\n", "release-date", "2020-01-01"),
        ("days,Tag status\n5,DT\n6,ST\n", "status", ["DT=both", "ST=one"]),
        ("days,Tag present\n5,yes\n6,no\n", "second-mark", "tag"),
        ("2020-01-01,2020-01-06,2\n2020-01-01,2020-01-07,1\n", "column", "Column 3=tags_left"),
        ("days;tags left\n5,000;2\n6,000;1\n", "decimal", "comma"),
        (
            "Released,Recaptured,Tag 1,Tag 2,Tags "
            "returned\n2020-01-01,2020-01-06,11,12,2\n2020-01-01,2020-01-07,13,,1\n",
            "column",
            "Tag 2=found_number",
        ),
    ],
)
def test_what_is_ambiguous_is_asked_and_the_answer_settles_it(text, option, answer):
    with pytest.raises(Question, match=f"--{option}"):
        opened(text)
    data = opened(text, **{option: answer})
    assert (days(data), totals(data)) == ([5, 6], {"both": 1, "one": 1})


def test_the_user_can_name_any_column():
    data = opened("p,q,r\n5,9,1\n6,7,2\n", column=["p=time", "q=both", "r=one"], unit="weeks")
    assert (days(data), totals(data)) == ([35, 42], {"both": 16, "one": 3})


def test_the_users_choice_displaces_a_guess():
    rows = "Release date,Recapture date,Date called,Tags left,Code\n2020-01-01,2020-01-06,2020-01-09,2,one\n"
    data = opened(rows, column=["Date called=recapture_date", "Code=status"])
    assert (days(data), totals(data)) == ([8], {"both": 0, "one": 1})


def test_a_typed_release_date_may_be_spelled_any_way_that_is_clear():
    rows = "date,tags left\n2012-01-06,2\n"
    assert days(opened(rows, release_date="2 January 2012")) == [4]
    with pytest.raises(ValueError, match="release-date cannot be"):
        opened(rows, release_date="02/01/2012")
