"""From checks to intervals. Each expected table is worked out by hand, by the rules in docs/methods.md."""

from collections import Counter

import numpy as np
import pytest

from core.common import Refusal
from core.export.tables import returns_csv
from core.reading.questions import Question
from core.table.intervals import CHANGES
from tests.support.data import INPUTS, analyse, opened

LOG = """Animal id,Date,Left tag,Right tag,PIT tagged
A1,2020-01-01,L101,R201,yes
A1,2020-01-01,L101,,yes
A1,2020-01-11,L101,,yes
A1,2020-01-21,L101,R201,yes
A1,2020-01-31,,R201,yes
A1,2020-02-10,,,yes
A1,2020-02-20,,,yes
A2,2020-01-01,L102,R202,no
A2,2020-01-06,L102,,no
A2,2020-01-06,,R202,no
A2,2020-01-16,L102,R999,no
A2,2020-01-26,L102,R999,no
A3,2020-01-01,L103,R203,no
A3,2020-01-08,L103,R203,no
A3,2020-01-18,,,no
"""
TRIAL = "Fish id,Days in trial,Tag present,Day tag lost\n"


def intervals(data):
    """How many animals have each start (None for the release), end and change."""
    found = Counter()
    for row in data.returns.frame.to_dict("records"):
        since = None if np.isnan(row["since_day"]) else row["since_day"]
        found.update({(since, row.get("days"), name): row[name] for name in CHANGES if row.get(name)})
    return dict(found)


def test_every_check_of_animals_that_are_not_known():
    data = opened(LOG, sightings="all")
    assert intervals(data) == {
        (None, 10, "both_to_both"): 1,
        (10, 20, "both_to_both"): 1,
        (20, 30, "both_to_b"): 1,
        (None, 5, "both_to_both"): 1,
        (5, 15, "both_to_a"): 1,
        (None, 7, "both_to_both"): 1,
    }
    notes = " ".join(data.reading.notes)
    assert "overlooked at 1 check" in notes and "New tags were put on 1 animal" in notes
    assert "2 animals" in data.reading.open_question.text


def test_a_known_animal_is_followed_to_its_last_tag():
    known = intervals(opened(LOG, sightings="all", known="PIT tagged"))
    assert known == intervals(opened(LOG, sightings="all")) | {(30, 40, "b_to_none"): 1}
    assert intervals(opened(LOG, sightings="all", known="all")) == known | {
        (15, 25, "a_to_a"): 1,
        (7, 17, "both_to_none"): 1,
    }


def test_an_animal_is_known_only_from_the_check_where_it_got_its_mark():
    log = LOG.replace("A3,2020-01-18,,,no", "A3,2020-01-18,,,yes")
    assert (7, 17, "both_to_none") not in intervals(opened(log, sightings="all", known="PIT tagged"))
    log = log.replace("R203,no\nA3,2020-01-18", "R203,yes\nA3,2020-01-18")
    assert (7, 17, "both_to_none") in intervals(opened(log, sightings="all", known="PIT tagged"))


def test_the_default_is_the_first_recapture_and_names_the_options():
    data = opened(INPUTS / "sightings_log.csv")
    notes = " ".join(data.reading.notes)
    assert not data.returns.has_intervals and "--sightings all" in notes and "--known" in notes
    assert data.reading.open_question.choices[0].options == {"known": ["PIT tagged"]}
    assert not opened(INPUTS / "sightings_log.csv", sightings="first", known="none").reading.notes


def test_a_sighting_before_the_release_is_listed_by_its_row():
    rows = [["Fish id", "Release date", "Recapture date", "Tags remaining"]]
    rows += [[f"F{i // 2}", "2020-03-01", f"2020-0{4 + i % 2}-15", 2] for i in range(12)]
    aside = opened([*rows, ["F1", "2020-03-01", "2020-02-15", 1]], sightings="all").reading.set_aside
    assert list(aside["Row"]) == [14] and "before the release" in aside["Reason"][0]


def test_a_trial_with_days_of_loss():
    data = opened(TRIAL + "F1,60,yes,\nF2,60,no,9\nF3,25,yes,\nF4,60,no,\nF5,60,no,1\nF6,60,no,not found\n")
    assert intervals(data) == {
        (None, 60, "one_to_one"): 1,
        (None, 8, "one_to_one"): 1,
        (8, 9, "one_to_none"): 1,
        (None, 25, "one_to_one"): 1,
        (None, 60, "one_to_none"): 2,
        (None, 1, "one_to_none"): 1,
    }


SAME_TRIAL = {
    "dates": (
        "Fish id,Tagging date,End date,Date shed\nF1,2021-03-01,2021-04-30,\n"
        "F2,2021-03-01,2021-04-30,2021-03-10\nF3,2021-03-02,2021-05-01,\n",
        {},
    ),
    "typed length": ("Fish id,Day tag lost\nF1,\nF2,9\nF3,NA\n", {"trial_days": 60}),
    "typed length and dates": (
        "Fish id,Tagging date,Date shed\nF1,2021-03-01,\nF2,2021-03-01,2021-03-10\nF3,2021-03-02,\n",
        {"trial_days": 60},
    ),
    "no end for the lost": (TRIAL + "F1,60,yes,\nF2,,no,9\nF3,60,yes,\n", {}),
    "zeros": (TRIAL + "F1,60,yes,0\nF2,60,no,9\nF3,60,yes,0\n", {"column": "Day tag lost=loss_a"}),
    "a count": ("Fish id,Days in trial,Tags remaining,Day tag lost\nF1,60,1,\nF2,60,0,9\nF3,60,1,\n", {}),
    "one time": (
        "Fish id,Days,Tag lost\nF1,60,no\nF2,9,yes\nF3,60,no\n",
        {"known": "all", "time_of": "loss"},
    ),
    "controls": (
        "Fish id,Group,Days in trial,Tag present,Day tag lost\nF1,PIT,60,yes,\nF2,PIT,60,no,9\n"
        "F3,PIT,60,yes,\nF4,Control,60,no,\nF5,Control,60,no,\n",
        {},
    ),
}


@pytest.mark.parametrize("name", SAME_TRIAL)
def test_one_trial_written_in_many_ways(name):
    text, answers = SAME_TRIAL[name]
    data = opened(text, **answers)
    assert intervals(data) == {
        (None, 60, "one_to_one"): 2,
        (None, 8, "one_to_one"): 1,
        (8, 9, "one_to_none"): 1,
    }
    assert ("Left out: 2 untagged controls." in data.reading.notes) == (name == "controls")


def test_a_day_of_loss_for_each_of_two_tags():
    rows = "Fish id,Days in trial,Day left tag lost,Day right tag lost\nF1,60,,\nF2,60,9,30\nF3,60,12,12\n"
    assert intervals(opened(rows)) == {
        (None, 60, "both_to_both"): 1,
        (None, 8, "both_to_both"): 1,
        (8, 9, "both_to_b"): 1,
        (9, 29, "b_to_b"): 1,
        (29, 30, "b_to_none"): 1,
        (None, 11, "both_to_both"): 1,
        (11, 12, "both_to_none"): 1,
    }


@pytest.mark.parametrize(
    ("row", "reason"),
    [("F9,60,no,75", "after the end"), ("F9,60,yes,20", "still on"), ("F9,60,no,-3", "negative")],
)
def test_an_impossible_loss_is_listed_by_its_row(row, reason):
    good = "".join(f"F{i},60,{'yes,' if i % 2 else 'no,9'}\n" for i in range(8))
    aside = opened(TRIAL + good + row).reading.set_aside
    assert list(aside["Row"]) == [10] and reason in aside["Reason"][0]


def test_a_trial_with_no_end_asks_for_its_length():
    with pytest.raises(Question, match="--trial-days"):
        opened("Fish id,Day tag lost\nF1,\nF2,9\nF3,\n")


@pytest.mark.parametrize("answers", [{"known": "all"}, {"second_mark": "permanent"}])
def test_days_of_loss_among_the_times_are_asked_about(answers):
    rows = [["Days", "Tag present"], *[[90, "yes"]] * 20, *([day, "no"] for day in range(5, 60, 7))]
    with pytest.raises(Question, match="--time-of loss"):
        opened(rows, **answers)


ONE_TAG_LOGS = {
    "flags": ("Tag present", ["yes", "no"], {}),
    "counts": ("Tags remaining", [1, 0], {}),
    "numbers": ("Tag number", ["T10{}", ""], {"tags_given": 1}),
}


@pytest.mark.parametrize("name", ONE_TAG_LOGS)
def test_one_tag_checked_repeatedly_with_a_control(name):
    header, cells, answers = ONE_TAG_LOGS[name]
    fates = ["111", "110", "100", "111", "000"]
    rows = [
        [f"F{fish}", f"2021-03-{1 + 10 * check:02}", str(cells[state == "0"]).format(fish)]
        for fish, fate in enumerate(fates)
        for check, state in enumerate(fate)
    ]
    data = opened([["Fish id", "Date", header], *rows], known="all", sightings="all", **answers)
    assert intervals(data) == {
        (None, 10, "one_to_one"): 3,
        (None, 10, "one_to_none"): 1,
        (10, 20, "one_to_one"): 2,
        (10, 20, "one_to_none"): 1,
    }
    assert "Left out: 1 untagged control." in data.reading.notes


def test_known_fish_that_never_show_two_tags_are_asked_whether_they_had_one():
    rows = [["Days at liberty", "Tags remaining"], *[[90, 1]] * 6, *[[90, 0]] * 2]
    with pytest.raises(Question, match="--tags-given 1"):
        opened(rows, known="all")
    rate = (
        analyse(opened(rows, known="all", tags_given=1), curve="constant").likelihood().get("shedding_rate")
    )
    assert rate.estimate == pytest.approx(-np.log(6 / 8) * 365 / 90)


@pytest.mark.parametrize("header", ["none", "Neither tag", "Both lost"])
def test_grouped_counts_of_known_animals(header):
    data = opened(f"days,both,one,{header}\n365,60,30,10\n", known="all")
    assert analyse(data, curve="constant").likelihood().get("shedding_rate").estimate == pytest.approx(
        -np.log(0.75)
    )
    # With one time, C·Q² = 0.6 and 2C·Q(1 − Q) = 0.3.
    result = analyse(data, curve="constant", joint_loss="yes").likelihood()
    assert result.get("shedding_rate").estimate == pytest.approx(-np.log(0.8), abs=1e-5)
    assert result.get("joint_rate").estimate == pytest.approx(-np.log(0.6 / 0.64), abs=1e-5)


@pytest.mark.parametrize(
    ("file", "answers", "message"),
    [
        ("days,both,one\n365,60,30\n", {"known": "all"}, "lost both tags"),
        (LOG, {"known": "Tattoo"}, "no column “Tattoo”"),
        (LOG.replace("yes", "no"), {"known": "PIT tagged"}, "marks no animal"),
        (LOG, {"trial_days": 30}, "cannot apply"),
        (LOG, {"time_of": "loss"}, "one tag"),
        (INPUTS / "tank_trial.csv", {"known": "none"}, "all known"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(file, answers, message):
    with pytest.raises(Refusal, match=message):
        opened(file, **answers)


def test_a_label_named_like_a_column_of_intervals_is_kept_apart():
    data = opened(LOG.replace("PIT tagged", "known"), sightings="all", known="known", label="known")
    again = opened(returns_csv(data.returns))
    assert again.returns.labels == ["known label"] and intervals(again) == intervals(data)
    assert intervals(opened(returns_csv(data.returns).upper())) == intervals(data)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("30,0,0,40,1,1,0", "not between"),
        ("30,0,0,,0,1,1", "must be known"),
        ("30,0,0,,2,1,0", "neither 0 nor 1"),
    ],
)
def test_an_impossible_interval_is_refused_by_its_row(row, message):
    with pytest.raises(Refusal, match=f"Row 3 .*{message}"):
        opened(f"days,both,one,since_day,known,both_to_both,both_to_none\n20,0,0,,1,5,1\n{row}\n")


def test_a_permanent_marks_number_that_a_spreadsheet_rounded_still_shows_the_mark():
    marks = {"A1": "9.85E+14", "A2": "", "A3": "985121002010457"}
    rows = [f"{line.rpartition(',')[0]},{marks[line[:2]]}" for line in LOG.splitlines()[1:]]
    rows += [f"B{n},2020-01-01,L{n}5,R{n}5,9851210020105{n:02}" for n in range(12)]
    data = opened("\n".join(["Animal id,Date,Left tag,Right tag,Chip", *rows]), sightings="all", known="Chip")
    assert (30, 40, "b_to_none") in intervals(data)
