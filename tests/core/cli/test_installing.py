"""The command in other people's shells and locales."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from core.cli import main
from core.options import command_line
from tests.support.browser import ROOT

TABLE = "Bâteau,days,both,one\nÉlan,30,40,3\nÉlan,400,25,9\nMistral,90,9,1\n"


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["report", "--help"]])
def test_help_loads_no_numerical_library(words):
    command = [sys.executable, "-X", "importtime", "-m", "core", *words]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "tagshed" in done.stdout and "core.cli" in done.stderr
    assert not re.search(r"\| +(numpy|pandas|scipy|pyarrow|streamlit|altair)$", done.stderr, re.MULTILINE)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, names are Unicode in any locale")
@pytest.mark.parametrize("suffix", ["html", "xlsx"])
@pytest.mark.slow
def test_a_report_of_an_accented_name_under_the_c_locale(tmp_path, suffix):
    file, out = (os.fsencode(tmp_path) + name.encode() for name in ("/marée.csv", f"/résumé.{suffix}"))
    with open(file, "w", encoding="utf-8") as stream:  # noqa: PTH123 - the name is bytes
        stream.write(TABLE)
    locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [sys.executable, "-m", "core", "report", file, "--where", "Bâteau=Élan".encode(), "--out", out]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | locale, capture_output=True)
    assert (done.returncode, done.stdout.strip()) == (0, out), done.stderr
    if suffix == "html":
        assert "marée.csv" in (tmp_path / os.fsdecode("résumé.html".encode())).read_text("utf-8")


def test_a_command_is_quoted_in_the_one_way_that_every_shell_reads():
    words = [
        "my returns (2021).csv",
        r"C:\Tag data\a.xlsx",
        "--where",
        "site=Anna's reef",
        "--breaks",
        "0,20",
    ]
    words += ["--offset=-0.1", "--by", "R&D; boat", "--out", "report.html"]
    line = command_line(words)
    assert shlex.split(line) == words
    # cmd.exe knows only double quotes, and PowerShell needs them around commas and brackets too.
    parts = re.findall(r'"([^"]*)"|([\w=./:-]+)(?= |$)', line)
    assert [quoted or bare for quoted, bare in parts] == words


def test_a_pattern_that_the_shell_left_alone_is_expanded(tmp_path, capsys):
    (folder := tmp_path / "returns [old]").mkdir()
    for name, row in {"2020.csv": "10,9,1", "2021.csv": "400,7,3", "~$2020.csv": "locked"}.items():
        (folder / name).write_text(f"days,both,one\n{row}\n")
    assert main(["read", str(folder / "2020.csv"), str(folder / "2021.csv")]) == 0
    by_name = capsys.readouterr().out
    assert (main(["read", str(folder / "*.csv")]), capsys.readouterr().out) == (0, by_name)
    assert (main(["read", str(folder / "*.xlsx")]), "No file matches" in capsys.readouterr().err) == (2, True)
