"""The faults of tests/files/faults again, in other words. Each file holds the same simulated fish."""

import random
from datetime import date

import pytest

from core.common import Refusal
from core.reading.questions import Question
from tests.support.answering import Truth, answered
from tests.support.data import opened, summary, text_of, xlsx
from tests.support.simulated import expected, simulate

pytestmark = pytest.mark.slow

SCHOOL = simulate(random.Random(3), singles=False)
RIGHT = expected(SCHOOL)
BACK = [(fish, *fish.sightings[0]) for fish in SCHOOL if fish.sightings]
HEADER = ["Tag A", "Tag B", "Date tagged", "Date recovered", "Tags recovered"]


def rows(at_large=("", "")):
    return [
        [*fish.tags, str(fish.released), *((fish.when(days), len(kept)) if kept else at_large)]
        for fish in SCHOOL
        for days, kept in fish.sightings[:1] or [(None, None)]
    ]


def counts(*contents, **answers):
    return summary(opened(*contents, **answers).returns)


def is_whole(*contents):
    data = opened(*contents)
    return (summary(data.returns), data.reading.account.releases) == (RIGHT, len(SCHOOL))


@pytest.mark.parametrize(
    "at_large",
    [
        ("00/00/0000", 0),
        ("1900-01-00", ""),
        ("1899-12-30", 0),
        ("1970-01-01", ""),
        ("9999-12-31", ""),
        ("not recaptured", ""),
        ("NR", "NR"),
        ("", "n.r."),
        (-999, -999),
        ("#VALUE!", "#VALUE!"),
        ("x", "x"),
        ("00:00:00", 0),
    ],
    ids=str,
)
def test_whatever_fills_the_rows_of_fish_at_large(at_large):
    assert is_whole([HEADER, *rows(at_large)])


@pytest.mark.parametrize("filler", [0, -44260, 9999, "#NUM!", "at large"])
def test_whatever_time_is_given_to_fish_at_large(filler):
    table = [
        [fish.id, *([days, len(kept)] if kept else [filler, ""])]
        for fish in SCHOOL
        for days, kept in fish.sightings[:1] or [(0, 0)]
    ]
    assert is_whole([["Fish id", "Days out", "Tags left"], *table])


@pytest.mark.parametrize("mark", ["''", "〃", "do.", "idem", "Ditto", "”", "same", "^"])
def test_ditto_marks(mark):
    table = sorted(rows(), key=lambda row: row[2])
    for row in table:
        row[2] = "2017-12-01"
    plain = counts([HEADER, *table])
    assert counts([HEADER, table[0], *([*row[:2], mark, *row[3:]] for row in table[1:])]) == plain


def test_a_release_date_written_once_for_a_batch_is_asked_about():
    table = [[*row[:2], "2017-12-01", *row[3:]] for row in rows()]
    gappy = [HEADER, table[0], *([*row[:2], "", *row[3:]] for row in table[1:])]
    reading, asked = answered([gappy], Truth(options={"fill-down": ["Date tagged"]}))
    assert (summary(reading.returns), len(asked)) == (counts([HEADER, *table]), 1)


@pytest.mark.parametrize(
    "foot",
    [
        [[], ["Comments"], ["Checked"]],
        [["Source: deck logs 2018"]],
        [[], ["Entered by", "JS"], ["Last updated", "2020-02-02"]],
        [[], ["n = 61"]],
        [["", "", "", "", "provisional"]],
        [[], ["Remarques :"], ["1) dates vérifiées"]],
    ],
    ids=str,
)
def test_notes_below_the_table_are_no_releases(foot):
    assert is_whole([HEADER, *rows(), *foot])


@pytest.mark.parametrize("days", [999, 9999, 99999, 43831, 12000])
def test_a_time_far_beyond_the_others_is_never_used_unasked(days):
    table = [["Days at liberty", "Tags left"], *([d, len(kept)] for _, d, kept in BACK), *[[days, 2]] * 3]
    reading, _ = answered([table], Truth(options={"longest": [str(max(d for _, d, _ in BACK))]}))
    assert (summary(reading.returns), reading.account.set_aside) == (RIGHT, 3)


@pytest.mark.parametrize("released", ["1900-01-01", "1899-12-30", "1904-01-01", "2000-01-01"])
def test_an_empty_date_saved_as_an_early_one(released):
    table = [HEADER, *rows(), *([f"X{n}", f"Y{n}", released, "2019-05-05", 2] for n in range(100, 103))]
    reading, _ = answered([table], Truth(options={"longest": [str(max(d for _, d, _ in BACK))]}))
    assert summary(reading.returns) == RIGHT


@pytest.mark.parametrize("id", ["9.85E+14", "9,85121E+14", "985121002010000"])
def test_rounded_ids_are_asked_about(id):
    table = [
        ["Animal id", "Days at liberty", "Tags left"],
        *([id, days, len(kept)] for _, days, kept in BACK),
    ]
    reading, asked = answered([table], Truth())
    assert (summary(reading.returns), "has rounded" in asked[0]) == (RIGHT, True)


def test_an_id_that_is_a_hauls_is_asked_about():
    table = [["Haul ID", "Days at liberty", "Tags left"]]
    table += [[f"H{place % 14}", days, len(kept)] for place, (_, days, kept) in enumerate(BACK)]
    reading, asked = answered([table], Truth())
    assert (summary(reading.returns), "Is it an id?" in asked[0]) == (RIGHT, True)


@pytest.mark.parametrize("first", ["Visit {} date", "D{}", "RC{}_Date", "Fecha {}"])
def test_recaptures_across_the_row_under_any_numbered_headers(first):
    second = {"Visit {} date": "Visit {} tags", "D{}": "Tags{}", "RC{}_Date": "RC{}_Tags"}.get(
        first, "Marcas {}"
    )
    table = [["Release date", *(name.format(n) for name in (first, second) for n in (1, 2))]]
    for fish in SCHOOL:
        seen = [*((fish.when(days), len(kept)) for days, kept in fish.sightings), ("", ""), ("", "")]
        table.append([fish.released, seen[0][0], seen[1][0], seen[0][1], seen[1][1]])
    assert is_whole(table)


@pytest.mark.parametrize(
    "decoy", ["Size at tagging", "Condition when released", "Release weight", "Tagging depth"]
)
def test_a_header_does_not_make_a_date_of_measurements(decoy):
    assert is_whole([[decoy, *HEADER], *([40 + place, *row] for place, row in enumerate(rows()))])


@pytest.mark.parametrize(
    "parts", [("dd", "mm", "yy"), ("Day", "Month", "Year"), ("día", "mes", "año")], ids=str
)
def test_dates_in_three_columns_with_short_years(parts):
    def split(text):
        when = date.fromisoformat(text) if text else None
        return [when.day, when.month, when.year % 100] if when else ["", "", ""]

    header = [f"{stage} {part}" for stage in ("Release", "Recapture") for part in parts]
    assert is_whole([[*header, "Tags left"], *([*split(row[2]), *split(row[3]), row[4]] for row in rows())])


def test_a_count_of_tags_lost_under_a_header_that_says_returned():
    table = [["Days out", "Tags returned"], *([days, 2 - len(kept)] for _, days, kept in BACK)]
    reading, asked = answered([table], Truth({"Tags returned": {"tags_lost"}}))
    assert (summary(reading.returns), "with no tag" in asked[0]) == (RIGHT, True)


def test_rows_set_aside_that_lean_to_one_outcome_are_asked_about():
    table = [HEADER, *rows()]
    for row in [row for row in table if row[4] == 1][:7]:
        row[3] = "summer"
    with pytest.raises(Question, match="7 had one tag"):
        opened(table)
    assert opened(table, accept="set-aside").reading.account.set_aside == 7


def test_a_column_of_times_that_the_dates_contradict_is_asked_about():
    table = [
        [*HEADER, "Days"],
        *([*row, 3 + place % 5 if row[3] else ""] for place, row in enumerate(rows())),
    ]
    reading, asked = answered([table], Truth({"Date recovered": {"recapture_date"}}))
    assert (summary(reading.returns), "differs from the time between" in asked[0]) == (RIGHT, True)


@pytest.mark.parametrize("codes", [("D", "S"), (2, 1), ("double", "single"), ("yes", "no")], ids=str)
def test_two_tags_are_not_assumed_beside_a_column_that_says_otherwise(codes):
    table = [["Days out", "Tags left", "Scheme"], *([days, len(kept), codes[0]] for _, days, kept in BACK)]
    table += [[20 * n, 1, codes[1]] for n in range(1, 15)]
    truth = Truth(
        {"Scheme": {"tags_released"}, "Tags left": {"tags_left"}},
        codes={str(codes[0]): "both", str(codes[1]): "single"},
    )
    reading, asked = answered([table], truth)
    assert (summary(reading.returns), bool(asked)) == (RIGHT, True)


@pytest.mark.parametrize(
    "header",
    [
        ["Turtle", "LFF", "RFF", "Night"],
        ["individuo", "marca_izq", "marca_der", "fecha"],
        ["PIT", "Tag1", "Tag2", "Capture date"],
        ["Seal", "flipper1", "flipper2", "Resight date"],
    ],
    ids=str,
)
def test_a_log_under_other_headers(header):
    table = [header]
    for fish in SCHOOL:
        for days, kept in [(0, fish.tags), *fish.sightings]:
            table.append([fish.id, *(tag if tag in kept else "" for tag in fish.tags), fish.when(days)])
    roles = dict(zip(header, [{"fish_id"}, {"found_number"}, {"found_number"}, {"date"}], strict=True))
    reading, asked = answered([table], Truth(roles, {"layout": ["log"]}))
    assert (summary(reading.returns), reading.account.releases) == (RIGHT, len(SCHOOL))
    assert not asked or header[1] == "LFF"


@pytest.mark.parametrize("header", ["Day", "Days since release"])
def test_a_log_that_counts_days_from_the_tagging(header):
    table = [[fish.id, days, len(kept)] for fish in SCHOOL for days, kept in [(0, "ab"), *fish.sightings]]
    assert is_whole([["Fish id", header, "Tags present"], *table])


def test_day_zero_rows_with_no_id_are_asked_about():
    table = [[days, len(kept)] for fish in SCHOOL for days, kept in [(0, "ab"), *fish.sightings[:1]]]
    reading, asked = answered([[["Days out", "Tags present"], *table]], Truth(options={"shortest": ["1"]}))
    assert (summary(reading.returns), "on the day of release" in asked[0]) == (RIGHT, True)


def releases():
    return [["Tag A", "Tag B", "Date tagged"], *([*fish.tags, str(fish.released)] for fish in SCHOOL)]


def recaptures(some, header=("Tag A", "Tag B", "Date recovered")):
    return [list(header), *([*[*kept, ""][:2], fish.when(days)] for fish, days, kept in some)]


def test_sheets_of_recaptures_whose_headers_drift():
    third = [[*row, note] for row, note in zip(recaptures(BACK[2::3]), ["Comments", *"x" * 99], strict=False)]
    sheets = {
        "Y1": recaptures(BACK[::3]),
        "Tagged": releases(),
        "Y2": recaptures(BACK[1::3], ("TAG 1", "TAG 2", "Recapture date")),
        "Y3": [row[::-1] for row in third],
        "Read me": [["Contact the office"], ["about anything odd"]],
    }
    assert is_whole(xlsx(sheets))
    assert "Not read: “Read me”" in opened(xlsx(sheets)).reading.how


def test_files_of_one_shape():
    assert is_whole(releases(), recaptures(BACK[::2]), recaptures(BACK[1::2]))
    assert is_whole([HEADER, *rows()[:20]], [HEADER, *rows()[20:]])


@pytest.mark.parametrize("title", ["Dive of {:%d %B %Y}", "{:%Y-%m-%d}", "Muestreo del {:%d/%m/%Y}", None])
def test_a_survey_dated_in_its_title_or_its_sheets_name(title):
    days = {
        date(2019, 3, 20): [["A1000", "B5000"], ["A1001", ""]],
        date(2019, 9, 25): [["B5002", ""], ["A1003", "B5003"]],
    }
    sheets = {"Releases": [["Tag A", "Tag B", "Date tagged"], *([*f.tags, "2019-01-01"] for f in SCHOOL)]}
    for when, found in days.items():
        above = [[title.format(when)], []] if title else []
        sheets[f"Dive {when.month}" if title else f"{when:%d %b %Y}"] = [*above, ["Tag A", "Tag B"], *found]
    assert counts(xlsx(sheets)) == (2, 2, 2 * 78 + 2 * 267)


def test_a_sheet_and_its_backup_are_not_added_up():
    book = xlsx({"Data": [HEADER, *rows()], "Data (2)": [HEADER, *rows()[:-2]]})
    with pytest.raises(Question, match="would count twice"):
        opened(book)
    assert counts(book, sheet="Data") == RIGHT


def test_releases_and_recaptures_on_one_sheet():
    first, second = releases(), recaptures(BACK[::-1])
    assert is_whole([["Releases"], *first, [], ["Recaptures"], *second])
    assert is_whole(
        [[*own, "", *other] for own, other in zip(first, [*second, *[[""] * 3] * 99], strict=False)]
    )


GROUPS = [[30, 41, 3], [90, 33, 5], [180, 25, 6]]


@pytest.mark.parametrize(
    "table",
    [
        [["Boat", "both", "one"], ["P", 41, 3], ["Q", 33, 5], ["R", 25, 6], ["Fleet", 99, 14]],
        [["Boat", "both", "one"], ["Gesamt", 99, 14], ["P", 41, 3], ["Q", 33, 5], ["R", 25, 6]],
        [["Boat", "both", "one"], ["P", 41, 3], ["Q", 33, 5], ["R", 25, 6], ["", 99, 14]],
        [["Boat", "both", "one"], ["P", 41, 3], ["Q", 33, 5], ["R", 25, 6], ["All boats", 99, 15]],
        [["days", "both", "one"], *GROUPS, ["Σ", 99, 14]],
        [
            ["Days", "Both tags", "One tag"],
            ["1-30", 41, 3],
            ["31-90", 33, 5],
            ["91-180", 25, 6],
            ["1-180", 99, 14],
        ],
        [
            ["Boat", "days", "both", "one"],
            *(["P", *g] for g in GROUPS[:2]),
            ["P", "", 74, 8],
            ["Q", *GROUPS[2]],
        ],
    ],
)
def test_a_row_of_totals_is_known_by_its_sums(table):
    data = opened(table)
    assert (summary(data.returns)[:2], data.reading.account.set_aside) == ((99, 14), 1)


@pytest.mark.parametrize(
    "text",
    [
        '"days","both","one"\n"a",30,41,3\n"b",90,33,5\n"c",180,25,6\n',
        "days;both;one\n1;30;41;3\n2;90;33;5\n3;180;25;6\n",
        ",days,both,one\n0,30,41,3\n1,90,33,5\n2,180,25,6\n",
        "X,days,both,one\n1,30,41,3\n2,90,33,5\n3,180,25,6\n",
        "site,days,both,one,note\nBay 1,30,41,3,a|b\nBay 1,90,33,5,c|d\nBay 1,180,25,6,e|f\n",
        "days;both;one;note\n30;41;3;wind, rain, hail\n90;33;5;calm, warm, dry\n180;25;6;fog, cold, wet\n",
        "days   both   one   single\n30     41     3\n90     33     5     7\n180    25     6     4\n",
        "Days,Recaptured with,\n,two tags,one tag\n30,41,3\n90,33,5\n180,25,6\n",
        "Días,Recapturas,\n,Dos marcas,Una marca\n30,41,3\n90,33,5\n180,25,6\n",
    ],
)
def test_tables_as_other_programs_write_them(text):
    assert counts(text, released_double=500) == (99, 14, 44 * 30 + 38 * 90 + 31 * 180)


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["", "Dart", "", "Loop", ""],
            ["days", "both", "one", "both", "one"],
            [30, 41, 3, 9, 1],
            [90, 33, 5, 8, 2],
        ],
        [["Dart", "", "", "Loop"], ["days", "both", "one"] * 2, [30, 41, 3, 30, 9, 1], [90, 33, 5, 90, 8, 2]],
        [
            ["Dart"],
            ["days", "both", "one"],
            [30, 41, 3],
            [90, 33, 5],
            ["Loop"],
            ["days", "both", "one"],
            [30, 9, 1],
            [90, 8, 2],
        ],
    ],
)
def test_tables_that_touch(rows):
    frame = opened(rows).returns.frame
    assert frame.groupby("Table")["both"].sum().to_dict() == {"Dart": 74, "Loop": 17}


def test_a_short_row_of_counts_between_single_spaces_is_refused():
    with pytest.raises(Refusal, match="Row 3 lacks a cell"):
        opened("days single both one\n30 50 41 3\n365 17 8\n540 9 9 6\n")


def test_rows_that_all_hold_thousands():
    text = text_of([["days", "both", "one"], [30, 2, 141, 83], [90, 1, 733, 275]])
    reading, asked = answered([text], Truth(options={"long-rows": ["thousands"]}))
    assert (summary(reading.returns)[:2], len(asked)) == ((3874, 358), 1)


@pytest.mark.parametrize(
    ("text", "both_and_one"),
    [
        ("/* made up */\n1111 30;\n1110 7; /* left */\n1101 5;\n1100 90;\n", (30, 12)),
        ("ch,n\n1111,30\n1110,7\n1101,5\n1100,90\n11,40\n", (30, 12)),
        ("history\n" + "1111\n" * 9 + "1110\n" * 3 + "1100\n" * 20, (9, 3)),
        ("cap_hist,freq\n1P1P,30\n1P0P,12\n1P00,90\n0010,500\n", (30, 12)),
    ],
)
def test_two_sample_histories(text, both_and_one):
    assert counts(text)[:2] == both_and_one


def test_histories_with_one_digit_for_each_occasion():
    truth = Truth(options={"interval": ["365"]}, codes={"2": "both", "1": "one"})
    reading, _ = answered(["History,Count\n220,10\n201,4\n021,3\n200,50\n"], truth)
    assert summary(reading.returns) == (10, 7, 365 * (10 + 8 + 3))


def test_histories_of_seen_or_not_are_not_taken_for_two_tags():
    text = "ch,freq\n" + "".join(f"{n:06b},{5 + n % 7}\n" for n in range(1, 64))
    with pytest.raises(Question, match="do not fit this reading"):
        opened(text, interval=365)


@pytest.mark.parametrize("header", ["Y{}", "{} status", "15/07/{}", "{}/xx"])
def test_a_matrix_under_other_headers(header):
    names = [header.replace("xx", str(year % 100 + 1)).format(year) for year in (2013, 2014, 2015)]
    table = [
        ["Seal", *names],
        ["a", "LR", "LR", "L"],
        ["b", "LR", ".", "R"],
        ["c", "", "LR", "LR"],
        ["d", "LR", "", ""],
    ]
    reading, _ = answered([table], Truth(codes={"LR": "both", "L": "only_a", "R": "only_b"}))
    assert summary(reading.returns) == (2, 1, 4 * 365)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("unit", "years"),
        ("release-date", "2018-01-01"),
        ("status", "D=both"),
        ("second-mark", "permanent"),
        ("interval", "365"),
        ("placeholder", "none=no_tag"),
        ("fill-down", "Tag A"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(option, value):
    with pytest.raises(Refusal, match=f"--{option} cannot apply"):
        opened([HEADER, *rows()], **{option: value})


def test_a_role_that_cannot_apply_is_refused():
    with pytest.raises(Refusal, match=r"“Date tagged” cannot be .* among the releases"):
        opened(releases(), recaptures(BACK), column="Date tagged=tags_left")


def test_no_table_is_lost_to_a_later_header_that_reads_better():
    text = "Dart\nDAYS,BOTH,ONE\n30,41,3\n90,33,5\n\nLoop\ndays,both,one\n30,9,1\n90,8,2\n"
    assert counts(text)[:2] == (91, 11)


def test_tables_side_by_side_that_differ_in_a_column():
    text = "Dart,,,,Loop\ndays,both,one,,days,both,one,note\n30,41,3,,30,9,1,x\n90,33,5,,90,8,2,y\n"
    assert counts(text)[:2] == (91, 11)


@pytest.mark.parametrize(
    ("header", "count"),
    [
        ("Dart both,Dart one,Loop both,Loop one", "returns with both tags"),
        ("Haul one,Both tags,One tag,Site", "returns with one of two tags"),
        ("Both tags,One tag,Single dart,Single tagged", "single-tagged"),
    ],
)
def test_a_second_set_of_counts_is_asked_about(header, count):
    with pytest.raises(Question, match=f"Several columns could hold the .*{count}"):
        opened(f"Days,{header}\n30,41,3,9,1\n90,33,5,8,2\n")


def test_the_same_names_under_release_and_recapture_are_one_table():
    text = "Release,,Recapture,\nDate,Tags,Date,Tags\n2020-01-01,2,2020-01-11,2\n2020-01-01,2,2020-01-21,1\n"
    assert counts(text) == (1, 1, 30)


def test_semicolons_after_numbered_headers_are_separators():
    assert counts(text_of([["Tag 1", "Tag 2", *HEADER[2:]], *rows()], ";")) == RIGHT


def test_a_frequency_that_cannot_be_read_stops_the_reading():
    with pytest.raises(Refusal, match="row 2: “about 30” in “freq” is not a count"):
        opened("ch,freq\n1111,about 30\n1110,7\n1100,90\n")


def test_a_log_whose_animals_are_plain_numbers_under_an_unknown_header():
    table = [["Ours", "Date", "Tags present"]]
    for place, fish in enumerate(SCHOOL):
        table += [[place, fish.when(days), len(kept)] for days, kept in [(0, "ab"), *fish.sightings]]
    truth = Truth({"Ours": {"fish_id"}}, {"layout": ["log"], "release-date": ["2017-01-01"]})
    assert summary(answered([table], truth)[0].returns) == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        "tank,both,one\n1,10,2\n2,12,3\n3,22,5\n",
        "age,days,both,one\nall,30,20,5\n2,30,24,5\n",
        "site,both,one\nN,10,2\nmid,22,5\nS,12,3\n",
    ],
)
def test_a_group_is_no_total_for_matching_a_sum_by_chance(text):
    assert (counts(text)[:2], opened(text).reading.is_returns_table) == ((44, 10), True)


def test_one_tag_number_on_three_recaptures_is_one_fish():
    table = [["T1", "2020-01-01", f"2020-0{month}-01", 2] for month in (2, 3, 4)]
    header = ["Tag ID", "Release date", "Recapture date", "Tags remaining"]
    assert counts([header, *table, ["T2", "2020-01-01", "2020-01-11", 1]]) == (1, 1, 41)


def test_small_tag_numbers_are_not_the_releases_row_numbers():
    given = [
        ["ID", "Tag A", "Tag B", "Date tagged"],
        *([n, 41 - n, 100 + n, f"2020-01-{n % 28 + 1:02}"] for n in range(1, 41)),
    ]
    found = [
        ["Tag A", "Tag B", "Date recovered"],
        [40, 101, "2020-02-02"],
        [39, "", "2020-02-03"],
        [38, 103, "2020-02-04"],
    ]
    assert counts(given, found) == (2, 1, 3 * 31)


def test_numbers_copied_from_the_releases_do_not_hide_the_losses():
    found = [
        ["Tag A", "Tag B", "Date recovered", "Qty"],
        *([*f.tags, f.when(days), len(kept)] for f, days, kept in BACK),
    ]
    reading, asked = answered([releases(), found], Truth({"Qty": {"tags_left"}}))
    assert (summary(reading.returns), bool(asked)) == (RIGHT, True)
