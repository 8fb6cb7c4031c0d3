"""The calendar: from every layout, in filters and groups, in saved analyses and links, and as records."""

import json
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import core
from core.cli import main
from core.common import Refusal
from core.export.html import to_html
from core.export.records import records_csv
from core.export.report import report
from core.settings import Settings
from core.sources import links
from core.sources.saved import save
from core.table.calendar import CAUGHT, RELEASED, as_date
from tests.support.browser import ROOT
from tests.support.data import CASES, FILES, INPUTS, analyse, opened, text_of, totals

PROGRAMME = ROOT / "data" / "simulated_programme.csv"
FISH = pd.read_csv(PROGRAMME, parse_dates=["Release date", "Recapture date"])
FISH["year"] = FISH["Release date"].dt.year


def estimates(analysis):
    return [(e.parameter, pytest.approx(e.estimate, rel=1e-5)) for e in analysis.likelihood().estimates]


def only(rows, **answers):
    """The programme's file, cut down by hand."""
    return opened(FISH[rows].drop(columns="year").to_csv(index=False), **answers)


def in_order(dataset):
    frame = dataset.returns.frame.astype(dict.fromkeys(dataset.returns.labels, object))
    return frame[sorted(frame)].sort_values(sorted(frame)).reset_index(drop=True)


def test_a_filter_on_the_release_year_is_a_file_of_those_years_with_its_cohorts_whole():
    whole = opened(PROGRAMME)
    assert whole.returns.labels == []
    filtered = analyse(whole, where="release year=2021,2023")
    assert filtered.selection.whole.cohort_releases["double"].tolist() == [
        ((FISH["year"] != 2022) & (FISH["Tags at release"] == 2)).sum()
    ]
    assert estimates(filtered) == estimates(analyse(only(FISH["year"] != 2022)))


def test_groups_by_release_year_have_their_own_releases_and_recovery_years_split_none():
    by_release = analyse(PROGRAMME, by="release_year").selection.groups
    assert [sum(np.nansum(n) for n in g.cohort_releases.values()) for g in by_release] == [1200] * 3
    by_month = analyse(PROGRAMME, by="recovery month", where="recovery year=2022").selection
    months = FISH["Recapture date"][FISH["Recapture date"].dt.year == 2022].dt.month.value_counts()
    assert {int(group.name): group.animals.sum() for group in by_month.groups} == months.to_dict()
    assert len(by_month.whole.cohort_releases["double"]) == 1


def test_the_exploitation_rate_of_one_release_year_is_over_that_years_releases():
    rate = core.apply(core.read(PROGRAMME), where={"release year": 2021}, correct="exploitation").table
    days = (FISH["Recapture date"] - FISH["Release date"]).dt.days
    assert rate["uncorrected"][0] == pytest.approx((days[FISH["year"] == 2021] <= 365).mean())


def test_a_year_filter_keeps_the_intervals_of_its_animals():
    log = pd.read_csv(INPUTS / "sightings_log.csv", dtype=str)
    is_early = log.groupby("Animal")["Date"].transform("min") < "2017"
    filtered = analyse(opened(INPUTS / "sightings_log.csv", sightings="all"), where="release year=2016")
    assert estimates(filtered) == estimates(
        analyse(opened(log[is_early].to_csv(index=False), sightings="all"))
    )


@pytest.mark.parametrize(
    ("data", "where", "message"),
    [(PROGRAMME, "release year=1999", "Its values are “2021”"), ("bluefin_1980", "month=3", "have no dates")],
)
def test_a_date_that_the_data_lack_is_refused(data, where, message):
    with pytest.raises(Refusal, match=message):
        analyse(data, where=where).result()


def test_dates_that_can_be_read_two_ways_give_no_calendar():
    rows = [[f"F{n}", f"0{n % 9 + 1}/02/2020", 30 + n, 2 - n % 4 // 3] for n in range(40)]
    table = [["Fish id", "Release date", "Days at liberty", "Tags at recapture"], *rows]
    assert opened(table).calendar is None
    assert as_date(opened(table, date_order="dmy").calendar.returns.numbers[CAUGHT][0]) == date(2020, 3, 2)


def test_grouped_counts_and_a_matrix_have_their_dates():
    grouped = opened(
        "release_date,recapture_date,both,one,released_double\n"
        "2020-05-01,2020-09-13,9,1,50\n2020-05-01,2021-02-13,4,2,50\n"
    )
    assert [str(as_date(day)) for day in grouped.calendar.releases.numbers[RELEASED]] == ["2020-05-01"]
    assert analyse(grouped, where="recovery year=2021").selection.whole.animals.sum() == 6
    rows = "".join(f"S{n},both,{'both' if n % 3 else ''},{'one' if n % 2 else 'both'}\n" for n in range(30))
    matrix = opened(f"Id,2019-03-14,2019-11-20,2020-04-15\n{rows}", layout="matrix")
    assert analyse(matrix, where="recovery year=2020").selection.whole.animals.sum() == 10


def test_a_saved_analysis_and_a_link_hold_the_calendar_as_version_3():
    data = opened(INPUTS / "per_fish.csv", label="Tagger")
    text = save(data, Settings(), "overview")
    assert json.loads(text)["version"] == 3
    for again in (opened(text), links.unpack(links.pack(data))):
        assert again.returns.digest == data.returns.digest
        assert save(again, Settings(), "overview") == text


def test_version_3_opens():
    saved = opened(FILES / "version_3" / "analysis.json")
    (link,) = (FILES / "version_3" / "links.txt").read_text().split()
    for data in (saved, links.unpack(link.rpartition("table=")[2])):
        groups = analyse(data, by="recovery year").selection.groups
        assert {group.name: group.animals.sum() for group in groups} == {"2020": 3, "2021": 2}
        assert data.calendar.releases.count().sum() == 7 and data.calendar.later.count().sum() == 1


@pytest.mark.parametrize(
    ("part", "column", "cells"),
    [("returns", "both", [9] * 5), ("returns", CAUGHT, [1e12] * 5), ("releases", RELEASED, ["x"] * 4)],
)
def test_a_calendar_that_is_not_its_tables_is_damage(part, column, cells):
    record = json.loads((FILES / "version_3" / "analysis.json").read_text())
    record["table"]["calendar"][part]["numbers"][column] = cells
    with pytest.raises(Refusal, match="damaged"):
        opened(json.dumps(record))


def test_no_id_tag_number_or_unchosen_column_leaves_with_the_calendar():
    start = date(2020, 1, 13)
    rows = [
        [f"SECRETID{n}", f"77{n:03}1", f"77{n:03}2", "AB"[n % 2], f"SECRETBOAT{n % 3}", start + timedelta(n)]
        + (["2021-06-13", 2 - n % 5 // 4] if n % 3 else ["", ""])
        for n in range(90)
    ]
    head = [
        "Fish id",
        "Tag 1",
        "Tag 2",
        "Lake",
        "Boat",
        "Release date",
        "Recapture date",
        "Tags at recapture",
    ]
    data = opened([head, *rows], label="Lake")
    linked = save(links.unpack(links.pack(data)), Settings(), "fit")
    for text in (save(data, Settings(), "fit"), linked, to_html(report(analyse(data), "overview", "html"))):
        assert "Lake" in text and "SECRET" not in text and "770011" not in text


@pytest.mark.parametrize(
    ("file", "answers"),
    [
        (PROGRAMME, {"label": ["Lake", "Reward", "Fate"]}),
        (INPUTS / "per_fish.csv", {"label": "Tagger", "tag_names": "dart,loop"}),
        (INPUTS / "two_sheets.xlsx", {}),
        (INPUTS / "recaptures_across.csv", {"sightings": "all"}),
        (INPUTS / "sightings_log.csv", {"sightings": "all", "known": "PIT tagged"}),
        (CASES / "recaptures_two_blank.csv", {}),
    ],
)
def test_records_read_back_as_the_same_table_with_no_question(file, answers):
    data = opened(file, **answers)
    again = opened(records_csv(data), sightings=answers.get("sightings", "first"))
    pd.testing.assert_frame_equal(in_order(again), in_order(data))
    assert again.returns.return_labels == data.returns.return_labels


def test_a_tag_that_is_seen_again_after_none_stays_the_old_one_in_the_records():
    rows = []
    for n in range(30):
        seen = [(f"L{n}", f"R{n}"), (f"L{n}", f"R{n}"), (f"N{n}", "") if n < 3 else (f"L{n}", f"R{n}")]
        seen.append((f"L{n}", f"R{n}" if n % 4 else ""))
        rows += [[f"T{n}", f"{2010 + year}-05-{13 + n % 9}", *tags] for year, tags in enumerate(seen)]
    data = opened([["Animal id", "Date", "Left tag", "Right tag"], *rows], sightings="all")
    pd.testing.assert_frame_equal(in_order(opened(records_csv(data), sightings="all")), in_order(data))


def test_the_command_line_writes_records_and_a_saved_analysis_gives_the_same(tmp_path, capsys):
    out = tmp_path / "records.csv"
    assert main(["read", str(PROGRAMME), "--label", "Lake", "--records", str(out)]) == 0
    lines = pd.read_csv(out, parse_dates=["release_date", "recapture_date"])
    theirs = FISH[["Release date", "Recapture date", "Tags at release", "Tags at recapture", "Lake"]]
    ours = lines[["release_date", "recapture_date", "tags_given", "tags_found", "Lake"]]
    assert Counter(map(str, ours.values.tolist())) == Counter(map(str, theirs.values.tolist()))
    saved = opened(save(opened(PROGRAMME, label="Lake"), Settings(), "fit"))
    pd.testing.assert_frame_equal(in_order(opened(records_csv(saved))), in_order(saved))
    assert main(["read", "bluefin_1980", "--records", str(out)]) == 2
    assert "no dates" in capsys.readouterr().err


def test_labels_in_the_records_stay_text():
    rows = [[n, ["=1+1", "x"][n % 2], "2020-01-13", "2020-09-13", 2 - n % 5 // 4] for n in range(40)]
    head = ["Fish id", "outcome", "Release date", "Recapture date", "Tags at recapture"]
    data = opened([head, *rows], label="outcome")
    assert ",=1+1" not in records_csv(data)
    pd.testing.assert_frame_equal(in_order(opened(records_csv(data))), in_order(data))


SINGLES = [
    [f"A{100 + n}", f"2020-05-{13 + n % 9}", "" if n % 4 else f"2021-03-{13 + n % 11}"] for n in range(80)
]


@pytest.mark.parametrize(
    ("table", "answers"),
    [
        ([["Tag number", "Release date", "Recapture date"], *SINGLES], {"tags_given": 1}),
        ([["Id", "Release date", "Recapture date", "Tags at release"], *([*r, 1] for r in SINGLES)], {}),
        (
            [
                ["Id", "Release date", "Recapture date", "Tags at release", "Tags at recapture"],
                *([*row, 1, row[2] and 1] for row in SINGLES),
            ],
            {},
        ),
        ("release_year,recovery_year (at recapture),single,released_single\n2020,2021,20,80\n", {}),
    ],
)
def test_a_study_with_single_tags_only_is_read_and_a_fit_says_why_it_cannot(table, answers):
    data = opened(table, **answers)
    assert (data.reading.account.releases, totals(data)["single"], data.reading.notes) == (80, 20, [])
    with pytest.raises(Refusal, match="had one tag"):
        analyse(data).result()


def test_a_list_with_no_tags_found_is_asked_if_each_had_one():
    with pytest.raises(Refusal, match="--tags-given 1"):
        opened(text_of([["Tag number", "Release date", "Recapture date"], *SINGLES]))


def test_a_private_column_that_is_added_to_the_records_is_not_kept():
    head, *lines = records_csv(opened(PROGRAMME, label="Lake")).splitlines()
    assert opened("\n".join([f"{head},Angler name", *(f"{line},A" for line in lines)])).returns.labels == [
        "Lake"
    ]


def test_singles_of_two_kinds_keep_their_kind_in_the_records():
    rows = []
    for n in range(90):
        given = [f"L{n}" if n % 3 != 1 else "", f"R{n}" if n % 3 != 2 else ""]
        found = [given[0] if n % 12 else "", given[1]]
        rows.append([*given, "2020-05-13", *([f"2021-03-{13 + n % 9}", *found] if n % 2 == 0 else [""] * 3)])
    head = [
        "Tag 1 at release",
        "Tag 2 at release",
        "Release date",
        "Recapture date",
        "Tag 1 found",
        "Tag 2 found",
    ]
    data = opened([head, *rows])
    assert totals(data)["single_a"] == totals(data)["single_b"] == 15
    pd.testing.assert_frame_equal(in_order(opened(records_csv(data))), in_order(data))


def test_a_list_of_recaptures_alone_can_be_filtered_by_release_year():
    is_back = FISH["Recapture date"].notna()
    listed = only(is_back)
    assert listed.date_values["release year"] == ["2021", "2022", "2023"]
    assert len(analyse(listed, by="release year").selection.groups) == 3
    filtered = analyse(listed, where="release year=2021")
    assert estimates(filtered) == estimates(analyse(only(is_back & (FISH["year"] == 2021))))
