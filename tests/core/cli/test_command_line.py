import html
import json
import math
import re
import shlex
import shutil

import openpyxl
import pytest

import core
from core.charts.images import png, svg
from core.cli import main
from core.reading.answers import Answers
from core.settings import Settings
from core.views.fit.retention import retention_chart
from core.views.pages import PAGES
from tests.support.browser import ROOT
from tests.support.data import FAULTS, INPUTS, analyse, digits, opened

HOSTILE = (
    "who,days,both,one\n=1+1,10,30,2\n=1+1,400,20,9\n</script><img src=x>,10,25,3\n</script><img "
    "src=x>,400,14,9\n"
)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


def test_fit_prints_the_documented_json(run):
    status, out, _ = run("fit", ROOT / "data" / "bluefin_1980.csv", "--json")
    record = json.loads(out)
    assert (status, record["method"], record["returns_used"], record["log_likelihood"]) == (
        0,
        "likelihood",
        489,
        digits("-268.071"),
    )
    rate = record["estimates"][1]
    assert list(rate) == ["group", "tag", "parameter", "estimate", "se", "low", "high"]
    assert (rate["group"], rate["tag"], rate["parameter"], rate["estimate"]) == (
        None,
        None,
        "shedding_rate",
        digits("0.1568"),
    )


@pytest.mark.parametrize(
    ("words", "parameter", "tag", "expected"),
    [
        ("yellowfin_1965 --method chapman --breaks 0,20,40,60,80,120", "shedding_rate", None, "0.8052"),
        ("yellowfin_1972 --method bayliff --weighted --doubles-only", "shedding_rate", None, "0.2779"),
        (
            "halibut_1966 --method myhre --where 'experiment=1960 August' --offset -0.1",
            "annual_loss",
            "b",
            "0.0823",
        ),
        (
            "halibut_1966 --method myhre --where 'experiment=1955 wire' --breaks 1,400,800,1200,1500",
            "annual_loss",
            "b",
            "-0.0172",
        ),
        ("halibut_1966 --method gross --where 'experiment=1935 tattoo'", "gross_loss", "b", "0.3049"),
    ],
)
def test_the_classical_methods(run, words, parameter, tag, expected):
    record = json.loads(run("fit", *shlex.split(words), "--json")[1])
    assert [e["estimate"] for e in record["estimates"] if (e["parameter"], e["tag"]) == (parameter, tag)] == [
        digits(expected)
    ]
    assert run("fit", *shlex.split(words))[1].count(parameter) >= 1


def test_read_prints_the_table_and_accounts_for_the_rows(run):
    status, out, err = run("read", INPUTS / "bad_rows.csv")
    assert (status, out.splitlines()[0]) == (0, "days,both,one")
    assert "54 returns used, 6 rows set aside" in err
    assert "Row 41:" in err


def test_read_retells_three_fish_and_prints_the_options_that_pin_the_reading(run):
    files = [FAULTS / "roles" / f"third_column_{name}.csv" for name in ("releases", "recaptures")]
    _, table, err = run("read", *files)
    assert "with tags H102 and H202; caught after 70 days with H102 only." in err
    assert (err.count("caught after"), err.count("never recaptured.\n")) == (2, 2)
    pinned = shlex.split(re.findall("To pin this reading: (.*)", err)[0])
    assert run("read", *files, *pinned)[1] == table
    assert "To pin" not in run("read", ROOT / "data" / "bluefin_1980.csv")[2]


def test_many_files_of_one_shape(run, tmp_path):
    for year, both in ((2019, 9), (2020, 7), (2021, 4)):
        (tmp_path / f"{year}.csv").write_text(f"days,both,one\n30,{both},2\n")
    assert run("read", "2019.csv", "2020.csv", "2021.csv")[1].splitlines()[-1] == "2021.csv,30,4,2"
    assert core.read("2019.csv", "2020.csv", "2021.csv").table["both"].sum() == 20


def test_comparing_by_a_column_chooses_it_as_a_label(run):
    record = json.loads(run("fit", INPUTS / "per_fish.csv", "--by", "Tagger", "--json")[1])
    assert {e["group"] for e in record["estimates"]} == {"A", "B"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fit", INPUTS / "ambiguous_dates.csv"], "--date-order dmy|mdy"),
        (["fit", "nowhere.csv"], "cannot be opened"),
        (["fit", "bluefin_1980", "--by", "colour"], "no kept column “colour”"),
        (["fit", "bluefin_1980", "--where", "tag_type=wood"], "No row has “wood”"),
        (["fit", "bluefin_1980", "--level", "95"], "level cannot be “95”"),
        (["fit", "bluefin_1980", "--breaks", "9,3"], "rising order"),
        (["fit", "bluefin_1980", "--breaks", ",".join(map(str, range(2001)))], "the limit is 2,000"),
        (["report", "bluefin_1980", "--out", "a.pdf"], ".html or .xlsx"),
        (["serve", "--data", "nowhere"], "no folder"),
    ],
)
def test_a_refusal_has_status_2_and_goes_to_standard_error(run, words, message):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_the_command_in_a_report_gives_that_report(run, tmp_path, page):
    shutil.copy(INPUTS / "two_sheets.xlsx", "my fish.xlsx")
    options = (
        "--by Length.cm --cut Length.cm=65 --offset=-0.01 --level 0.9 --width 150 --attrition 1 "
        "--bootstrap 50 --seed 4"
    )
    assert run("report", "my fish.xlsx", *options.split(), "--page", page, "--out", "first.html")[0] == 0
    first = (tmp_path / "first.html").read_text("utf-8")
    command = html.unescape(re.findall(r"<pre[^>]*>(tagshed .*?)</pre>", first)[0])
    assert run(*shlex.split(command)[1:])[0] == 0
    tables = [
        re.findall(r"<table>.*?</table>|<div class=\"cards\">.*", text)
        for text in (first, (tmp_path / "report.html").read_text("utf-8"))
    ]
    assert len(tables[0]) > 2
    assert tables[0] == tables[1]
    for part in ("120 releases, 54 returns used", "<svg", f"tagshed {core.__version__}"):
        assert part in first
    assert ("Clopper" if page == "overview" else "(19") in first  # the methods name their sources


def test_the_workbook_holds_numbers_and_each_groups_assessment_values(run):
    run(
        "report",
        "bluefin_1980",
        "--by",
        "tag_type",
        "--method",
        "bayliff",
        "--breaks",
        "0,180,540,900",
        "--out",
        "r.xlsx",
    )
    book = openpyxl.load_workbook("r.xlsx")
    assert ("plastic", "Shedding rate (per year)", "Y3", digits("0.22886")) in [
        row[:4] for row in book["Estimates"].values
    ]
    chronic = {row[0]: row[4] for row in book["Assessment values"].values if row[2] == "TG_loss_chronic"}
    assert {name: type(value) for name, value in chronic.items()} == {"metal": float, "plastic": float}


def test_labels_stay_text(run, tmp_path):
    (tmp_path / "h.csv").write_text(HOSTILE)
    for name in ("r.xlsx", "r.html"):
        run("report", "h.csv", "--by", "who", "--out", name)
    cells = [cell for sheet in openpyxl.load_workbook("r.xlsx") for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not any(cell.data_type == "f" for cell in cells)
    assert not re.search("</script|<img", (tmp_path / "r.html").read_text("utf-8"))
    table = run("read", "h.csv")[1]
    assert "\n'=1+1," in table
    assert opened(table).returns.digest == opened(HOSTILE).returns.digest


def test_a_report_never_overwrites_its_data(run):
    shutil.copy(INPUTS / "two_sheets.xlsx", "fish.xlsx")
    assert run("report", "fish.xlsx", "--out", "fish.xlsx")[0] == 2


def test_charts_save_as_png_and_svg():
    spec = retention_chart(analyse("bluefin_1980")).spec
    assert png(spec).startswith(b"\x89PNG")
    assert "Time at liberty (days)" in svg(spec)


def test_a_notebook_can_read_fit_and_chart():
    returns = core.read("bluefin_1980")
    result = core.fit(
        returns,
        where={"tag_type": "plastic", "release_year": range(1971, 1974)},
        method="bayliff",
        breaks=[0, 180, 540, 900],
    )
    assert result.table.set_index("parameter").loc["shedding_rate", "estimate"] == digits("0.1461")
    assert len(result.chart().to_dict()["layer"]) == 4
    assert core.fit(returns, by="tag_type").to_dict()["tests"][0]["statistic"] == digits("0.164")
    assert len(core.read(INPUTS / "bad_rows.csv", column={"Released": "release_date"}).set_aside) == 6
    with pytest.raises(core.Refusal, match="no setting"):
        core.fit(returns, colour="red")


def test_the_public_names():
    assert core.__all__ == ["Refusal", "__version__", "apply", "fit", "read"]


@pytest.mark.slow
def test_labels_reach_the_json_the_report_and_python(run, tmp_path):
    words = ["bluefin_1980", "--adjust", "tag_type", "--vary", "release_year"]
    record = json.loads(run("fit", *words, "--json")[1])
    rows = {(row["parameter"], row["group"]): row["estimate"] for row in record["estimates"]}
    assert math.log(rows["loss_ratio", "tag_type=plastic"]) == digits("-0.0995")
    assert rows["spread", None] == digits("0.4374")
    assert core.fit(core.read("bluefin_1980"), adjust="tag_type", vary="release_year").to_dict() == record
    assert run("report", *words, "--out", "report.html")[0] == 0
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "random effect for each of the 7 release years" in text
    assert "--adjust tag_type --vary release_year" in text


def test_the_readmes_example_prints_what_it_shows(run, tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    table, command, shown = re.search(
        r"(?s)```csv\n(.*?)```.*?```console\n\$ (.*?)\n(.*?)```", readme
    ).groups()
    (tmp_path / "returns.csv").write_text(table)
    status, out, _ = run(*command.split()[1:])
    assert (status, out.split()) == (0, shown.split())
    # P(both) = Q / (2 − Q), so Q is 0.8 after one year and 0.7 after two.
    assert {f"{math.log(0.8 / 0.7):.4f}", f"{1 - 0.8**2 / 0.7:.4f}"} <= {*shown.split()}


@pytest.mark.parametrize("command", ["read", "fit", "report"])
def test_help_starts_with_ten_options_and_still_lists_the_rest(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    _, _, _, usual, *others = capsys.readouterr().out.split("\n\n")
    assert (usual.splitlines()[0], len(re.findall(r"(?m)^  --", usual))) == ("the usual options:", 10)
    listed = re.findall(r"(?m)^  --([\w-]+)", "\n".join([usual, *others]))
    assert {*Answers.specs(), *(Settings.specs() if command == "report" else [])} <= {*listed}
