"""Short ways to read and analyse data in tests."""

import csv
import io
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from core.analysis import Analysis
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.reader import Reader
from core.settings import Settings
from core.sources.opening import open_files
from core.sources.samples import sample

FILES = Path(__file__).resolve().parents[1] / "files"
INPUTS = FILES / "inputs"
FAULTS = FILES / "faults"
CASES = FILES / "cases"
cached_sample = cache(sample)


def as_options(options):
    return {
        name.replace("_", "-"): value if isinstance(value, list) else [str(value)]
        for name, value in options.items()
    }


def text_of(rows, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
    return out.getvalue()


def xlsx(sheets, **cells):
    """A workbook from each sheet's name and rows. `cells` go on the last sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for address, value in cells.items():
        sheet[address] = value
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_files(contents):
    """From paths, text, bytes or lists of rows."""

    def file(place, content):
        if isinstance(content, Path):
            return File.at(content)
        content = text_of(content) if isinstance(content, list) else content
        return File(f"file{place}.csv", content.encode() if isinstance(content, str) else content)

    return [file(place, content) for place, content in enumerate(contents)]


def opened(*contents, **answers):
    return open_files(Reader(as_files(contents)), Answers().with_options(as_options(answers)))


def analyse(data, **options):
    """`data` is a sample's name, a data set, or a file's content."""
    if isinstance(data, str) and "\n" not in data:
        data = cached_sample(data)
    elif isinstance(data, str | list | Path):
        data = opened(data)
    return Analysis(data, Settings().with_options(as_options(options)))


def digits(text):
    """Equal to a value to the digits given."""
    return pytest.approx(float(text), abs=0.500001 * 10.0 ** -len(text.partition(".")[2]))


def totals(dataset):
    counts = dataset.returns.frame.filter(regex="^(both|one|only_.|single(_.)?|unrecorded)$").sum()
    return {name: int(count) for name, count in counts.items()}


def summary(returns):
    """Returns with both tags, those with one of two, and the days at liberty of them all."""
    frame = returns.frame
    one = frame.filter(regex="^(one|only_.)$").sum(axis=1)
    days = frame["days"] if "days" in frame else frame["years"] * 365 if "years" in frame else 0 * one
    return frame["both"].sum(), one.sum(), round((days * (frame["both"] + one)).sum())


def dataset_of(frame):
    """From a returns table in a data frame."""
    return opened(frame.to_csv(index=False))
