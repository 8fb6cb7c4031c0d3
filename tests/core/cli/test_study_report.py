"""One report for several pages, and the same report from next season's file."""

import html
import json
import re
from datetime import date

import openpyxl
import pytest
from scipy.optimize import brentq
from scipy.stats import binom

from core.charts.hover import svg_with_hover
from core.cli import main
from core.settings import Settings
from core.sources.saved import save
from core.views.fit.retention import retention_chart
from tests.support.data import FILES, analyse, opened
from tests.support.tuna import programme


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def test_a_workbook_of_several_pages_says_each_thing_once(run):
    assert (
        run("report", "bluefin_1980", "--page", "fit", "--page", "overview,plan", "--out", "r.xlsx")[0] == 0
    )
    book = openpyxl.load_workbook("r.xlsx")
    lines = [row[0] or "" for row in book["Summary"].values]
    assert [line for line in lines if line.endswith("· Result")] == [
        f"{page} · Result" for page in ("Overview", "Model fit", "Plan")
    ]
    assert sum("3,121 releases, 489 returns used" in line for line in lines) == 1
    assert sum("Assessment" in name for name in book.sheetnames) == 1


def test_a_workbook_has_the_limits_of_each_group_as_numbers(run, tmp_path):
    (tmp_path / "t.csv").write_text("days,both,one,lake\n365,80,40,Ash\n365,90,10,Elm\n")
    assert run("report", "t.csv", "--by", "lake", "--curve", "constant", "--out", "r.xlsx")[0] == 0
    titles, ash, _ = openpyxl.load_workbook("r.xlsx")["Estimates by group"].values
    assert len(set(titles)) == len(titles)

    def past_the_limit(lost):
        both = (1 - lost) / (1 + lost)
        return 2 * (binom.logpmf(80, 120, 80 / 120) - binom.logpmf(80, 120, both)) - 3.8415

    limits = [brentq(past_the_limit, *ends) for ends in ((0.01, 0.2), (0.2, 0.9))]
    found = [ash[titles.index(f"Lost in 1 year: {side} 95%")] for side in ("lower", "upper")]
    assert found == pytest.approx(limits, abs=1e-4)


@pytest.mark.slow
def test_next_seasons_file_takes_the_saved_report_but_not_what_was_typed_for_the_old_data(run, tmp_path):
    old, new = programme(2000, years=1), programme(4000, years=2)
    new.to_csv("new.csv", index=False)
    pins = (Settings(), Settings(adjust=("Species",)))
    pages = {
        "fit": Settings(by=("Species",), pin=pins),
        "apply": Settings(correct="exploitation", within=180, study_end=date(2021, 12, 31), per=("Ship",)),
    }
    (tmp_path / "last.json").write_text(
        save(opened(old.to_csv(index=False), label="Species"), pages["fit"], "fit", pages)
    )
    status, _, err = run("report", "new.csv", "last.json", "--out", "r.xlsx")
    assert (status, "the study's end" in err) == (0, True)
    book = openpyxl.load_workbook("r.xlsx")
    returns = new.groupby("Species")["Recapture date"].count()
    assert [row[:2] for row in list(book["Model fit · Estimates by group"].values)[1:]] == [*returns.items()]
    assert [row[3] for row in list(book["Model fit · Models"].values)[1:]] == [returns.sum()] * 2
    summary = " ".join(row[0] or "" for row in book["Summary"].values)
    assert "within 180 days" in summary
    assert (
        "belonged to the earlier data: the study's end. Dropped, since these data do not allow it: the rates"
        in summary
    )
    assert "last.json" not in re.search("tagshed report .*?xlsx", summary)[0]


@pytest.mark.slow
def test_a_saved_report_opens_with_its_pages_and_pinned_fits(run):
    assert run("report", FILES / "study_1" / "analysis.json", "--out", "r.xlsx")[0] == 0
    book = openpyxl.load_workbook("r.xlsx")
    assert {row[2] for row in book["Model fit · Models"].values} == {"Terms", "None", "tag type"}
    assert any(name.startswith("Bluefin") for name in book.sheetnames)


def test_a_damaged_list_of_pages_is_refused(run, tmp_path):
    record = json.loads((FILES / "study_1" / "analysis.json").read_text("utf-8")) | {"report": ["fit"]}
    (tmp_path / "bad.json").write_text(json.dumps(record))
    status, _, err = run("report", "bad.json", "--out", "r.html")
    assert (status, "damaged" in err) == (2, True)


def test_a_point_in_a_report_tells_its_values_as_text():
    name = "<b>&\"'\\"
    data = [["who", "days", "both", "one"], [name, 365, 80, 40], [name, 730, 35, 30], ["x", 365, 9, 9]]
    drawing = svg_with_hover(retention_chart(analyse(data, by="who", fewest=0)).spec)
    tips = re.findall(r'<g class="tip".*?</g>', drawing)
    lines = [[html.unescape(line) for line in re.findall("<text[^>]*>(.*?)</text>", tip)] for tip in tips]
    # Q = 2·80 / (2·80 + 40)
    assert any({f"For: {name}", "Returns: 120", "Tag retention: 80.0%"} <= {*tip} for tip in lines)
    assert "<b>" not in drawing
