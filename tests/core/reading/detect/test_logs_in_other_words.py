"""The faults of logs, ids, dates and histories in other words. Most hold the same simulated animals."""

import random
from datetime import date

import pytest

from core.reading.questions import Question
from tests.support.answering import Truth, answered
from tests.support.data import opened, summary
from tests.support.simulated import expected, retagged, simulate

pytestmark = pytest.mark.slow

SCHOOL = simulate(random.Random(5), singles=False)
RIGHT = expected(SCHOOL)


def encounters(school=SCHOOL):
    """Each animal in hand, in order of date: the animal, the date, whether it is new, and the tags on it."""
    rows = [(f, f.when(days), not days, kept) for f in school for days, kept in [(0, f.tags), *f.sightings]]
    return sorted(rows, key=lambda row: row[1])


def two(tags):
    return [*tags, "", ""][:2]


def counts(*contents, truth=None, **options):
    """After true answers to any questions."""
    reading, _ = answered(contents, truth or Truth()) if truth else (opened(*contents, **options).reading, [])
    return summary(reading.returns)


@pytest.mark.parametrize(
    "header",
    [
        ("Seal", "Seen", "Flipper tag", "Side"),
        ("individuo", "fecha", "marca", "aleta"),
        ("Tier", "Datum", "Nummer", "Ohr"),
    ],
    ids=str,
)
def test_a_row_for_each_tag(header):
    rows = [[f.id, when, tag, "hg"[tag[0] == "A"]] for f, when, _, kept in encounters() for tag in kept[::-1]]
    data = opened([header, *rows])
    lone = [f.sightings[0][1][0][0] for f in SCHOOL if f.sightings and len(f.sightings[0][1]) == 1]
    assert summary(data.returns) == RIGHT
    assert sorted(data.returns.frame[["only_a", "only_b"]].sum()) == sorted(map(lone.count, "AB"))


@pytest.mark.parametrize(
    ("header", "there", "gone"),
    [("State", "present", "lost"), ("Befund", "dran", "weg"), ("Tag seen", "Y", "N")],
)
def test_a_row_for_each_tag_that_also_lists_the_lost_ones(header, there, gone):
    rows = [
        [f.id, when, tag, there if tag in kept else gone]
        for f, when, _, kept in encounters()
        for tag in f.tags
    ]
    truth = Truth({header: {"kept_a"}}, codes={"dran": "yes", "weg": "no"})
    assert counts([["Animal id", "Date", "Tag", header], *rows], truth=truth) == RIGHT


def test_a_new_tags_row_beside_an_old_ones_is_a_replacement():
    rows, seen = [], set()
    for fish, when, _, kept in encounters(retagged(SCHOOL)):
        rows += [[fish.id, when, tag, "Recapture" if tag in seen else "Tagged"] for tag in kept[::-1]]
        seen |= {*kept}
    assert counts([["Animal id", "Date", "Tag", "Action"], *rows]) == RIGHT


@pytest.mark.parametrize("between", ["/", " / ", ", ", ";", " & ", "+", " ", " and ", "-", "|"])
def test_two_numbers_in_a_cell_of_releases_and_of_recaptures(between):
    releases = [["Marks", "Date tagged"], *([between.join(f.tags), f.released] for f in SCHOOL)]
    recaptures = [
        ["Marks", "Date found"],
        *([between.join(kept[::-1]), when] for _, when, new, kept in encounters() if not new),
    ]
    assert counts(releases, recaptures) == RIGHT


def test_one_number_with_a_slash_in_it_is_not_two():
    rows = [[f.id, when, *two([f"2019/{tag[1:]}" for tag in kept])] for f, when, _, kept in encounters()]
    assert counts([["Animal id", "Date", "Left tag", "Right tag"], *rows]) == RIGHT


@pytest.mark.parametrize(
    "header",
    [
        ("Applied L", "Applied R", "Present L", "Present R"),
        ("neu links", "neu rechts", "alt links", "alt rechts"),
        ("NewTag1", "NewTag2", "OldTag1", "OldTag2"),
    ],
    ids=str,
)
@pytest.mark.parametrize("with_id", [False, True])
def test_tags_put_on_and_tags_found_in_columns_of_their_own(header, with_id):
    rows, seen = [["Date", *header, "Turtle id"]], set()
    for fish, when, _, kept in encounters(retagged(SCHOOL)):
        rows.append(
            [
                when,
                *("" if tag in seen else tag for tag in kept),
                *(tag if tag in seen else "" for tag in kept),
                fish.id,
            ]
        )
        seen |= {*kept}
    assert counts([row if with_id else row[:-1] for row in rows]) == RIGHT


@pytest.mark.parametrize(
    "codes", [("N", "R"), (1, 0), ("neu", "Wiederfang"), ("no", "yes"), ("Release", "Recapture")], ids=str
)
def test_numbers_given_out_again(codes):
    rows = [[when, codes[not new], *two(kept)] for _, when, new, kept in encounters()]
    rows += [["2023-01-01", codes[0], *fish.tags] for fish in SCHOOL[:4]]
    rows += [
        ["2023-01-11", codes[1], *two(fish.tags[: 1 + place % 2])] for place, fish in enumerate(SCHOOL[:4])
    ]
    truth = Truth({"Kind": {"event"}}, {"layout": ["events"]})
    reading, _ = answered([[["Date", "Kind", "Tag 1", "Tag 2"], *rows]], truth)
    assert summary(reading.returns) == (RIGHT[0] + 2, RIGHT[1] + 2, RIGHT[2] + 40)
    assert reading.account.releases == len(SCHOOL) + 4


def test_an_animal_let_go_again_at_its_recapture_is_not_a_new_one():
    releases = "Tag 1,Tag 2,Date tagged\n11,12,2020-01-01\n13,14,2020-01-01\n11,12,2020-01-11\n"
    recaptures = "Tag 1,Tag 2,Recapture date\n11,12,2020-01-11\n11,,2020-03-01\n13,,2020-01-21\n"
    data = opened(releases, recaptures)
    assert (summary(data.returns), data.reading.account.releases) == ((1, 1, 30), 2)


def test_animals_with_no_number_in_a_list_of_releases_are_asked_about():
    rows = [["Fish id", "Tag 1", "Tag 2", "Release date", "Recapture date", "Tags left"]]
    rows += [
        [
            f.id,
            *f.tags,
            f.released,
            *([f.when(f.sightings[0][0]), len(f.sightings[0][1])] if f.sightings else ["", ""]),
        ]
        for f in SCHOOL
    ]
    rows += [[f"X{n}", "", "", "2018-05-05", "", ""] for n in range(9)]
    for answer, more in (("untagged", 0), ("double", 9)):
        reading, asked = answered([rows], Truth(options={"numberless": [answer]}))
        assert (len(asked), reading.account.releases) == (1, len(SCHOOL) + more)


@pytest.mark.parametrize(
    "spelling",
    [lambda t: t.replace("0", "O", 1), lambda t: f"{t[0]} {t[1:]}", lambda t: f"{t[0]}–{t[1:]}", str.lower],
)
@pytest.mark.parametrize("has_id", [False, True])
def test_another_spelling_of_a_number_is_the_same_tag(spelling, has_id):
    rows = [
        [when, *two(kept if new or place % 3 else map(spelling, kept)), f.id]
        for place, (f, when, new, kept) in enumerate(encounters())
    ]
    data = opened([row[: 3 + has_id] for row in [["Date", "Left tag", "Right tag", "Animal id"], *rows]])
    assert summary(data.returns) == RIGHT
    assert ("count as one tag" in " ".join(data.reading.notes)) == (spelling is not str.lower)


def test_two_spellings_that_were_both_given_out_stay_apart():
    rows = "Date,Left tag,Right tag\n2020-01-01,A-10,R1\n2020-01-05,A10,R2\n"
    rows += "2020-01-11,A-10,R1\n2020-01-25,A10,\n"
    assert counts(rows, layout="log") == (1, 1, 30)


@pytest.mark.parametrize("slip", ["B5093", "B5030", "B503", "B50033"])
def test_a_new_number_one_slip_from_the_missing_one_gets_a_warning_and_no_question(slip):
    rows = "Animal id,Date,Left tag,Right tag\nK,2020-01-01,A1003,B5003\nM,2020-01-01,A1004,B5004\n"
    rows += f"K,2020-01-11,A1003,{slip}\nM,2020-01-21,A1004,C7777\n"
    reading = opened(rows).reading
    assert (summary(reading.returns), reading.slips) == (
        (0, 2, 30),
        [f"“{slip}” in row 4, where “B5003” is missing"],
    )
    assert any(
        "0 with both tags and 2 with one" in note and "1 with both tags and 1 with one" in note
        for note in reading.notes
    )
    assert counts(rows, slips="join") == (1, 1, 30)


def test_a_second_look_within_hours_by_a_column_of_clock_times():
    rows = [[f.id, when, "11:30 PM", *two(kept)] for f, when, _, kept in encounters()]
    rows += [[fish.id, fish.when(1), "1:15 AM", *fish.tags] for fish in SCHOOL[:5]]
    truth = Truth(options={"same-visit": ["12"]})
    assert counts([["Turtle id", "Date", "Hour", "Left tag", "Right tag"], *rows], truth=truth) == RIGHT


def day_of_year(when):
    day = date.fromisoformat(str(when))
    return day.year, day.timetuple().tm_yday


@pytest.mark.parametrize("day", ["DOY", "Day", "Day of year", "jour julien", "Julian date", "yday"])
def test_a_log_with_a_year_and_a_day_of_the_year(day):
    rows = [[f.id, *day_of_year(when), *two(kept)] for f, when, _, kept in encounters()]
    assert (
        counts([["Bird id", "Year", day, "Tag 1", "Tag 2"], *rows], truth=Truth({f"Year + {day}": {"date"}}))
        == RIGHT
    )


def listed(spell):
    """A row for each animal, with each date as these cells."""
    blank = [""] * len(spell(SCHOOL[0].released))
    return [
        [
            f.id,
            *spell(f.released),
            *([*spell(f.when(f.sightings[0][0])), len(f.sightings[0][1])] if f.sightings else [*blank, ""]),
        ]
        for f in SCHOOL
    ]


def test_two_dates_as_years_and_days_of_the_year():
    header = ["Fish id", "Release year", "Release day", "Recapture year", "Recapture day", "Tags left"]
    roles = {
        "Release year + Release day": {"release_date"},
        "Recapture year + Recapture day": {"recapture_date"},
    }
    assert counts([header, *listed(day_of_year)], truth=Truth(roles)) == RIGHT


@pytest.mark.parametrize("form", ["{0}{1:03}", "{0}-{1:03}", "{2}{1:03}", "{2}{1:03}.0"])
def test_a_year_and_its_day_in_one_cell(form):
    rows = listed(lambda when: [form.format(*day_of_year(when), day_of_year(when)[0] % 100)])
    truth = Truth(options={"date-numbers": ["yyddd"]})
    assert counts([["Fish id", "Date tagged", "Date recovered", "Tags left"], *rows], truth=truth) == RIGHT


@pytest.mark.parametrize(
    ("header", "yes_is_lost"),
    [(("LeftShed", "RightShed"), True), (("Tag A present", "Tag B present"), False)],
)
def test_minus_one_for_yes(header, yes_is_lost):
    firsts = [(f, *f.sightings[0]) for f in SCHOOL if f.sightings]
    rows = [[days, *(-((tag in kept) != yes_is_lost) for tag in f.tags)] for f, days, kept in firsts]
    assert counts([["Days out", *header], *rows]) == RIGHT


def test_minus_one_beside_one_is_no_yes():
    rows = [
        ["Days out", "Tag 1 lost", "Tag 2 lost"],
        [10, 0, 0],
        [20, 1, 0],
        [30, -1, 0],
        [40, -1, 0],
        [50, 0, 0],
    ]
    with pytest.raises(Question, match="what does “-1” mean"):
        opened(rows, column=["Tag 1 lost=lost_a", "Tag 2 lost=lost_b"])


@pytest.mark.parametrize("sides", [("dorsal", "ventral"), ("links", "rechts"), ("l", "r")])
def test_two_check_boxes(sides):
    rows = [[f.id, when, *(int(tag in kept) for tag in f.tags)] for f, when, _, kept in encounters()]
    header = [f"check/tags_present/{side}" for side in sides]
    truth = Truth({name: {"kept_a"} for name in header}, {"layout": ["log"]})
    assert counts([["Animal id", "Date", *header], *rows], truth=truth) == RIGHT


@pytest.mark.parametrize("zeros", [1, 2, 3, 5, 20])
def test_rows_of_zeros_are_never_recaptures_unasked(zeros):
    rows = [[days, 2 - len(kept)] for f in SCHOOL for days, kept in f.sightings[:1]] + [[0, 0]] * zeros
    assert counts([["Days out", "Tags lost"], *rows], truth=Truth(options={"zeros": ["never"]})) == RIGHT


@pytest.mark.parametrize("rows", [slice(None), slice(4, 16)])
def test_a_block_of_animals_pasted_twice(rows):
    table = [[days, len(kept)] for f in SCHOOL for days, kept in f.sightings[:1]]
    truth = Truth(options={"repeats": ["drop"]})
    assert counts([["Days out", "Tags left"], *table, *table[rows]], truth=truth) == RIGHT


def test_a_returns_table_pasted_twice_gets_a_note():
    data = opened([["days", "both", "one"], *[[30, 41, 3], [90, 33, 5], [180, 25, 6]] * 2])
    assert "A block of 3 rows repeats" in data.reading.notes[0]


def test_rows_that_repeat_by_chance_are_not_doubted():
    rng = random.Random(1)
    rows = [[rng.choice([30, 60, 90]), rng.choice([1, 2, 2, 2])] for _ in range(3000)]
    assert opened([["Days out", "Tags left"], *rows]).reading.account.returns == 3000


@pytest.mark.parametrize(
    "comment", ["# checked 2019: 1110 7", "!1110 3", "% from the second trip", "// 1111 2"]
)
@pytest.mark.parametrize("place", [0, 2])
def test_comment_lines_and_negative_frequencies(comment, place):
    lines = ["1100 90", "1111 30", "1111 -4", "1110 -7", "1101 5"]
    data = opened("\n".join([*lines[:place], comment, *lines[place:]]) + "\n")
    assert summary(data.returns)[:2] == (34, 12)


@pytest.mark.parametrize(
    "text",
    [
        'ch,sex\n"N++,N+-,0",F\n"N++,0,Nuu",M\n"N++,N++,N++",F\n"N++,0,0",M\n',
        "N++,N+-,0\nN++,0,Nuu\nN++,N++,N++\nN++,0,0\n",
        "Geschichte;Tier\nN++ N+- 0;a\nN++ 0 Nuu;b\nN++ N++ N++;c\nN++ 0 0;d\n",
        "ch\nN++N+-000\nN++000Nuu\nN++N++N++\nN++000000\n",
    ],
)
def test_unknown_codes_in_histories_are_named_and_can_be_explained(text):
    truth = Truth(options={"interval": ["365"]}, codes={"N++": "both", "N+-": "only_a", "Nuu": "unrecorded"})
    reading, asked = answered([text], truth)
    assert "“N++”, “N+-” and “Nuu”" in asked[0] and summary(reading.returns) == (1, 1, 730)


def test_a_tag_that_comes_back_in_codes_is_asked_about():
    rows = [[2015, 2016, 2017, 2018], *[["B", "L", "B", "B"]] * 3, *[["B", "B", "B", ""]] * 4]
    options = {"status": ["B=both", "L=only_a"], "sightings": "all"}
    with pytest.raises(Question, match="--regained"):
        opened(rows, **options)
    for answer, lost in (("replaced", 3), ("overlooked", 0)):
        assert (
            opened(rows, regained=answer, **options).returns.frame.filter(["both_to_a"]).to_numpy().sum()
            == lost
        )


def test_an_animal_seen_with_no_tag_has_lost_both_unless_its_number_comes_back():
    rows = "Animal id,Date,Left tag,Right tag\n" + "".join(
        f"K{n},2020-01-01,L{n}1,R{n}1\nK{n},2020-01-11,,\n" for n in (1, 2)
    )
    assert counts(rows + "K1,2020-01-21,N555,N777\nK2,2020-01-31,L21,R21\n") == (1, 0, 30)
    counted = "Animal id,Date,Tags present\nK,2020-01-01,2\nK,2020-01-11,0\nK,2020-01-21,2\n"
    counted += "M,2020-01-01,2\nM,2020-01-31,2\n"
    assert counts(counted) == (1, 0, 30)


def test_doubts_are_settled_one_cause_at_a_time():
    rows = [[when, "Release" if new else "Recapture", *two(kept)] for _, when, new, kept in encounters()]
    rows += [["2019-05-05", "Recapture", f"X{n}1", f"X{n}2"] for n in range(100, 160)]
    for row in [row for row in rows if not row[3]][:4]:
        row[0] = "summer"
    table = [["Date", "Event", "Tag 1", "Tag 2"], *rows]
    with pytest.raises(Question, match=r"(?s)60 rows matching no release.*--accept no-release"):
        opened(table)
    with pytest.raises(
        Question, match=r"(?s)4 rows with no date .* of which 4 may show a loss.*--accept bad-time"
    ):
        opened(table, accept="no-release")
    for accepted in (["no-release", "bad-time"], "set-aside"):
        assert "4 recaptures may show a loss" in " ".join(opened(table, accept=accepted).reading.notes)


def test_every_question_says_how_to_name_any_other_column_or_layout():
    with pytest.raises(Question, match=r"""(?s)--column "NAME=ROLE".*--layout fish\|.*“days” and “tags”"""):
        opened("days,tags\n5,2\n6,1\n")


def test_a_rounded_number_is_not_two_numbers():
    rows = [[when, *two([f"9.{tag[1:]}E+14" for tag in kept[:1]]), f.id] for f, when, _, kept in encounters()]
    with pytest.raises(Question, match="has rounded"):
        opened(
            [["Date", "Tags", "Other tag", "Animal id"], *rows],
            layout="log",
            column=["Tags=found_number", "Other tag=found_number"],
        )


def test_codes_and_the_parts_of_a_date_may_be_spelled_otherwise_than_in_the_answers():
    rows = "ID,YEAR,DOY,Code\nK,2020,40,1.0\nM,2020,40,1.0\nK,2020,50,1.0\nM,2020,60,2.0\n"
    roles = ["year + doy=date", "Code=status", "ID=fish_id"]
    assert counts(rows, column=roles, status=["1=both", "2=one"]) == (1, 1, 30)


def test_a_misspelt_number_beside_a_replacement_finds_its_release():
    rows = "Date,Event,Tag 1,Tag 2\n2020-01-01,Release,A10,B10\n2020-01-01,Release,A20,B20\n"
    assert counts(rows + "2020-01-11,Recapture,A1O,C777\n2020-01-21,Recapture,A20,B20\n") == (1, 1, 30)


def test_histories_with_a_frequency_for_each_group():
    text = "1100 90 10;\n1111 30 4;\n1110 4 3;\n1101 5 0;\n"
    with pytest.raises(Question, match="All of them: each is a group"):
        opened(text)
    assert counts(text, column=["Column 2=fish_count", "Column 3=fish_count"]) == (34, 12, 0)


def test_two_rows_of_counts_pasted_twice():
    rows = [["Days", "Both tags", "One tag"], [30, 40, 3], *[[90, 31, 5], [150, 22, 6]] * 2]
    assert counts(rows, truth=Truth(options={"repeats": ["drop"]}))[:2] == (93, 14)


@pytest.mark.parametrize(
    "other", [lambda fish, new: fish.released if new else "", lambda fish, new: fish.released]
)
def test_a_log_that_also_has_a_release_date(other):
    rows = [[f.id, when, other(f, new), *kept] for f, when, new, kept in encounters(retagged(SCHOOL))]
    truth = Truth({"Date": {"date"}}, {"layout": ["log"]})
    assert counts([["Turtle", "Date", "Date tagged", "Tag 1", "Tag 2"], *rows], truth=truth) == RIGHT


@pytest.mark.parametrize("header", [("Year", "Mth", "Dy"), ("Jahr", "Monat", "Tag")], ids=str)
def test_the_unused_parts_of_a_date_are_asked_about(header):
    rows = [[f.id, *map(int, when.split("-")), *two(kept)] for f, when, _, kept in encounters()]
    truth = Truth({" + ".join(header): {"date"}})
    assert counts([["Bird id", *header, "Left tag", "Right tag"], *rows], truth=truth) == RIGHT


def test_a_year_and_a_month_give_the_middle_of_the_month():
    rows = "Id,Year,Month,Tags present\nK1,2020,3,2\nM1,2020,4,2\nK1,2020,5,1\nM1,2021,4,2\n"
    assert counts(rows, truth=Truth({"Year + Month + 15": {"date"}})) == (1, 1, 61 + 365)


def test_a_column_of_numbers_that_is_mostly_one_word_is_still_of_numbers():
    rows = [["Date", "Tag 1", "Tag 2", "Old tag 1", "Old tag 2"]]
    for n in range(40):  # ten animals keep both tags for ten days, and thirty lose the second
        rows.append(["2020-01-01", f"A{100 + n}", f"B{500 + n}", "scar", "scar"])
        rows.append(["2020-01-11", "scar", "scar", f"A{100 + n}", f"B{500 + n}" if n < 10 else "scar"])
    assert summary(opened(rows).returns) == (10, 30, 400)
