"""The Overview page, against counts made with pandas from the file itself."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

from core.charts.journal import JournalFigure, journal_png
from core.cli import main
from core.views.blocks import Chart, Table, Text, guarded
from core.views.pages import PAGES
from tests.support.browser import ROOT
from tests.support.data import analyse, opened

SAMPLE = "simulated_programme"
FISH = pd.read_csv(ROOT / "data" / f"{SAMPLE}.csv", parse_dates=["Release date", "Recapture date"])
BACK = FISH.dropna(subset="Recapture date")
DOUBLES = BACK[BACK["Tags at release"] == 2]


def blocks(tab=None, data=SAMPLE, **options):
    view = PAGES["overview"].view(analyse(data, **options))
    return list(guarded(view.sections[tab] if tab else view.head))


def first(kind, found):
    return next(block for block in found if isinstance(block, kind))


def rows_of(found):
    return [[None if cell != cell else cell for cell in row] for row in first(Table, found).rows]


def odd(frame, **answers):
    found = blocks(data=opened(frame.to_csv(index=False), **answers))
    return [(b.text, found[place + 1]) for place, b in enumerate(found) if getattr(b, "kind", "") == "failed"]


def test_the_headline_says_what_the_study_is():
    assert (
        blocks()[0].text
        == "3,600 animals were released from 6 April 2021 to 21 May 2023, and 737 came back (20%)."
    )
    assert (str(FISH["Release date"].min())[:10], str(FISH["Release date"].max())[:10]) == (
        "2021-04-06",
        "2023-05-21",
    )


def test_the_matrix_is_that_of_the_methods():
    """METHODS.md, section 10."""
    assert rows_of(blocks("Year by year")) == [
        ["2021", 1200, 146, 120, 54],
        ["2022", 1200, None, 166, 106],
        ["2023", 1200, None, None, 145],
    ]


def test_a_year_can_start_in_another_month():
    years = [(BACK[name] - pd.DateOffset(months=4)).dt.year for name in ("Release date", "Recapture date")]
    found = rows_of(blocks("Year by year", year_starts="05-01"))
    assert found[0][0] == "2020/21"
    assert [[cell or 0 for cell in row[2:]] for row in found] == pd.crosstab(*years).values.tolist()


@pytest.mark.parametrize(("period", "frequency"), [("month", "M"), ("quarter", "Q"), ("year", "Y")])
def test_the_chart_counts_each_period(period, frequency):
    bars, _, points = first(Chart, blocks(calendar_period=period)).spec["layer"]
    for layer, field, column in ((bars, "released", "Release date"), (points, "returned", "Recapture date")):
        drawn = {
            pd.Timestamp(row["start"], unit="ms"): row[field] for row in layer["data"]["values"] if row[field]
        }
        assert drawn == FISH[column].dt.to_period(frequency).dt.start_time.value_counts().to_dict()


def test_a_table_by_two_columns_sets_a_fate_against_all_its_lakes_releases():
    row = rows_of(blocks("Return rates", tabulate=["Lake", "Fate"], where="Reward=high"))[0]
    released = FISH.query("Lake == 'Alder' and Reward == 'high'")
    caught = released.query("Fate == 'harvested'")
    limits = stats.binomtest(len(caught), len(released)).proportion_ci()
    outcomes = [
        ((caught["Tags at release"] == given) & (caught["Tags at recapture"] == found)).sum()
        for given, found in ((2, 2), (2, 1), (1, 1))
    ]
    assert row[:2] == ["Alder", "harvested"]
    assert row[2:] == pytest.approx(
        [len(released), len(caught), len(caught) / len(released), *limits, *outcomes]
    )


def test_dates_narrow_the_page_to_their_releases_or_else_to_their_returns():
    in_may = FISH[FISH["Release date"].between("2022-05-01", "2022-05-31")]
    assert rows_of(blocks("Return rates", dates="2022-05-01,2022-05-31"))[-1][1:3] == [
        len(in_may),
        in_may["Recapture date"].count(),
    ]
    in_winter = BACK["Recapture date"].between("2021-12-01", "2022-02-28").sum()
    assert f"and {in_winter} came back in the chosen dates" in blocks(dates="2021-12-01,2022-02-28")[0].text


def test_a_column_that_stands_out_leads_to_bluefin():
    fish = FISH.copy()
    fish.loc[DOUBLES.index[DOUBLES["Lake"] == "Birch"][::2], "Tags at recapture"] = 1
    found = blocks("Tags lost", opened(fish.to_csv(index=False), label=["Lake", "Reward"]))
    (offer,) = [block.offer for block in found if isinstance(block, Text) and block.offer]
    assert (offer.page, offer.changes) == ("bluefin", {"by": ("Lake",)})
    lost = (fish.loc[DOUBLES.index, "Tags at recapture"] == 1).groupby(DOUBLES["Lake"]).mean()
    assert [row["x"] for row in first(Chart, found).spec["layer"][0]["data"]["values"]] == pytest.approx(
        list(lost)
    )


def test_a_sound_study_has_nothing_odd():
    assert odd(FISH, label=["Lake", "Reward", "Fate"]) == []


def test_a_changing_share_of_doubles_is_odd():
    ((text, rows),) = odd(FISH[(FISH["Release date"].dt.year != 2022) | (FISH["Tags at release"] == 2)])
    assert "100% in 2022" in text and len(rows.rows) == 3


def test_a_cohort_with_no_return_is_odd_and_leads_to_its_rows():
    is_silent = (FISH["Lake"] == "Birch") & (FISH["Release date"].dt.year == 2022)
    fish = FISH.copy()
    fish.loc[is_silent, ["Recapture date", "Tags at recapture", "Fate"]] = None
    ((text, rows),) = odd(fish, label=["Lake", "Reward"])
    assert f"“Lake Birch, 2022” ({is_silent.sum()} released)" in text
    assert rows.rows[0][0] == str(is_silent.idxmax() + 2)


def test_a_release_in_the_last_days_is_not_expected_back():
    late = FISH.head(600).assign(**{"Release date": BACK["Recapture date"].max() - pd.Timedelta(days=1)})
    late = late.assign(**{"Fish id": np.arange(600) + 900_000, "Recapture date": pd.NaT})
    late[["Tags at recapture", "Fate"]] = None
    assert not [text for text, _ in odd(pd.concat([FISH, late])) if "No return" in text]


def test_a_pile_of_returns_is_odd():
    fish = FISH.copy()
    fish.loc[BACK.index[:40], "Recapture date"] = pd.Timestamp("2023-12-31")
    ((text, rows),) = odd(fish)
    assert "40 on 31 December 2023" in text and [row[0] for row in rows.rows] == [
        str(n + 2) for n in BACK.index[:40]
    ]


def test_a_species_that_changes_is_odd_in_one_table_or_in_two():
    fish = FISH.assign(Species="bass", **{"Species at recapture": BACK["Fate"].map(lambda _: "bass")})
    fish.loc[BACK.index[:3], "Species at recapture"] = "pike"
    ((text, _),) = odd(fish, label=["Species", "Species at recapture"])
    assert "“Species” differs from that at release in 3 recaptures" in text
    releases = fish[["Fish id", "Species", "Release date", "Tags at release"]]
    recaptures = fish.loc[
        BACK.index, ["Fish id", "Species at recapture", "Recapture date", "Tags at recapture"]
    ]
    files = (
        part.rename(columns={"Species at recapture": "Species"}).to_csv(index=False)
        for part in (releases, recaptures)
    )
    found = blocks(data=opened(*files, label="file0.csv: Species"))
    assert text in [getattr(block, "text", "") for block in found]
    assert "pike" not in str(found)  # that column was not kept


def test_counts_by_year_give_the_matrix_with_no_dates():
    table = "release_year,recovery_year (at recapture),single,released_single\n"
    table += "1991,1991,9,100\n1991,1993,4,100\n1992,1993,7,50\n"
    assert (
        blocks(data=table)[0].text == "150 animals were released from 1991 to 1992, and 20 came back (13%)."
    )
    assert rows_of(blocks("Year by year", table)) == [["1991", 100, 9, 0, 4], ["1992", 50, None, 0, 7]]
    for page in ("fit", "yellowfin", "bluefin", "halibut"):
        (refusal,) = PAGES[page].view(analyse(table)).head()
        assert "had one tag" in refusal.text and refusal.page == "overview"
    (refusal,) = PAGES["apply"].view(analyse(table)).head()
    assert "the shedding must come from another study" in refusal.text


def test_releases_that_are_not_all_known_give_no_per_cent():
    table = "g,days,both,one,released_double\nx,30,9,1,100\ny,30,20,5,\n"
    assert blocks(data=table)[0].text.startswith("35 animals came back.")
    assert [row[3] for row in rows_of(blocks("Return rates", table))] == [0.1, None, None]


def test_the_report_has_the_matrix_and_fits_no_model(tmp_path, monkeypatch):
    monkeypatch.setattr("core.analysis.fit", None)
    for name in ("overview.html", "overview.xlsx"):
        assert main(["report", SAMPLE, "--page", "overview", "--out", str(tmp_path / name)]) == 0
    assert "3,600 animals were released" in (tmp_path / "overview.html").read_text()
    sheet = openpyxl.load_workbook(tmp_path / "overview.xlsx")["Recovery matrix"]
    assert [cell.value for cell in sheet[2]] == ["2021", 1200, 146, 120, 54]


def test_the_grey_figure_of_the_matrix_has_no_colour():
    picture = journal_png(first(Chart, blocks("Year by year")).spec, JournalFigure(grey=True))
    assert np.ptp(np.asarray(Image.open(io.BytesIO(picture)).convert("RGB")), axis=2).max() == 0
