import json

import pytest

from core.export.tables import returns_csv
from core.reading.questions import Question
from core.settings import Settings
from core.sources.saved import save
from tests.support.data import INPUTS, analyse, cached_sample, digits, opened, summary, totals

SPLIT = {"both": 36, "only_a": 10, "only_b": 8}


@pytest.mark.parametrize(
    ("name", "released", "counts"),
    [
        ("per_fish.csv", 120, None),
        ("per_fish_spanish.csv", 120, None),
        ("two_sheets.xlsx", 120, SPLIT),
        ("flags.tsv", None, SPLIT),
        ("tags_lost.csv", None, None),
        ("recaptures_across.csv", 120, None),
        ("bad_rows.csv", None, None),
    ],
)
def test_the_same_54_returns_in_seven_layouts(name, released, counts):
    data = opened(INPUTS / name)
    analysis = analyse(data)
    result, rows = analysis.likelihood(), analysis.selection.whole
    assert totals(data) == (counts or {"both": 36, "one": 18})
    assert data.reading.account.releases == released
    assert rows.days @ (rows.counts["both"] + rows.counts["one"]) == pytest.approx(13_735, abs=0.01)
    found = [
        result.get("immediate_loss").estimate,
        result.get("shedding_rate").estimate,
        result.log_likelihood,
    ]
    assert found == [digits("0.1194"), digits("0.1512"), digits("-33.440")]


def test_later_sightings_are_counted_and_left_out():
    assert "6 later sightings left out" in str(opened(INPUTS / "recaptures_across.csv").reading.account)


def test_bad_rows_are_listed_with_their_causes():
    aside = opened(INPUTS / "bad_rows.csv").reading.set_aside
    assert list(aside["Row"]) == [6, 13, 20, 27, 34, 41]
    for reason, cause in zip(
        aside["Reason"], ["mid May", "#REF!", "before the release", "219", "UNK", "“3”"], strict=True
    ):
        assert cause in reason


def test_a_printed_table_gives_the_papers_counts_and_asks_for_releases():
    data, paper = opened(INPUTS / "printed_table.csv"), cached_sample("yellowfin_1965").returns.frame
    assert (
        data.returns.frame.head(6).to_numpy().tolist() == paper[list(data.returns.frame)].to_numpy().tolist()
    )
    assert "How many animals were released" in data.reading.notes[0]
    answered = opened(INPUTS / "printed_table.csv", released_single=2616, released_double=534)
    assert analyse(answered).likelihood().log_likelihood == digits("-1198.432")


def test_ambiguous_dates_are_a_question_until_answered():
    with pytest.raises(Question, match=r"“Release date” and “Recapture date”.*--date-order"):
        opened(INPUTS / "ambiguous_dates.csv")
    # 01/02/2019 to 03/04/2020, either way.
    assert 427 in set(opened(INPUTS / "ambiguous_dates.csv", date_order="dmy").returns.frame["days"])
    assert 427 in set(opened(INPUTS / "ambiguous_dates.csv", date_order="mdy").returns.frame["days"])
    # 01/02/2019 to 05/11/2020.
    assert 643 in set(opened(INPUTS / "ambiguous_dates.csv", date_order="dmy").returns.frame["days"])
    assert 495 in set(opened(INPUTS / "ambiguous_dates.csv", date_order="mdy").returns.frame["days"])


def test_columns_that_were_not_chosen_go_nowhere():
    data = opened(INPUTS / "two_sheets.xlsx", label="Length.cm")
    everything = save(data, Settings(), "fit") + returns_csv(data.returns) + data.reading.how
    assert data.returns.labels == ["Length.cm"]
    assert "@" not in everything
    assert "Finder" not in everything
    assert json.loads(save(data, Settings(), "fit"))["table"]["account"]["releases"] == 120


def test_cohorts_with_no_return_keep_their_releases():
    data = opened(INPUTS / "per_fish_spanish.csv", label="Talla (cm)")
    assert opened(returns_csv(data.returns)).reading.account.releases == 120
    assert "81.8" in set(data.returns.frame["Talla (cm)"])


def test_a_log_of_sightings_counts_each_animal_at_its_first_recapture():
    data = opened(INPUTS / "sightings_log.csv")
    result = analyse(data).likelihood()
    assert summary(data.returns)[:2] == (142, 58)
    found = [result.get(name).estimate for name in ("immediate_loss", "shedding_rate")]
    assert [*found, result.log_likelihood] == [digits("0.1013"), digits("0.1727"), digits("-117.371")]
