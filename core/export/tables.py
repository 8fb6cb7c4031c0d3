"""CSV files that are safe to open in a spreadsheet, and the templates."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ..common import Refusal, plain
from ..reading.detect.contents.cohorts import return_labels
from ..results import Result, finite
from ..table.records import AT_RECAPTURE, AT_RELEASE
from ..table.returns import Returns

TEMPLATES: dict[str, list[list[Any]]] = {
    "Grouped counts": [
        ["days_from", "days_to", "both", "one", "single", "released_double", "released_single"],
        [1, 90, 60, 9, 70, 800, 900],
        [91, 180, 41, 10, 44, 800, 900],
        [181, 270, 27, 9, 31, 800, 900],
        [271, 360, 15, 8, 19, 800, 900],
    ],
    "Two different tags": [
        ["tag_a", "tag_b", "years", "both", "only_a", "only_b", "released_double"],
        ["dart", "loop", 0.5, 50, 9, 4, 600],
        ["dart", "loop", 1.5, 28, 12, 4, 600],
        ["dart", "loop", 2.5, 12, 10, 3, 600],
    ],
    "A row for each fish": [
        ["Fish id", "Release date", "Recapture date", "Tags at recapture"],
        ["F1", "2024-03-01", "2024-05-20", 2],
        ["F2", "2024-03-01", "2025-06-14", 1],
        ["F3", "2024-03-02", None, None],
        ["F4", "2024-03-02", "2024-12-23", 2],
    ],
    "Repeat sightings": [
        ["Animal id", "Date", "Left tag", "Right tag", "PIT tagged"],
        ["A1", "2023-05-02", "L101", "R201", "yes"],
        ["A2", "2023-05-09", "L102", "R202", "no"],
        ["A3", "2023-05-16", "L103", "R203", "no"],
        ["A1", "2023-11-20", "L101", "R201", "yes"],
        ["A2", "2024-01-15", "L102", "R202", "no"],
        ["A3", "2024-02-27", None, "R203", "no"],
        ["A1", "2024-06-03", "L101", None, "yes"],
        ["A2", "2024-09-30", "L102", "R202", "no"],
        ["A1", "2025-04-14", None, None, "yes"],
    ],
    "Tank trial": [
        ["Fish id", "Tank", "Days in trial", "Tag present at end", "Day tag lost"],
        ["F1", "A", 90, "yes", None],
        ["F2", "A", 90, "no", 12],
        ["F3", "A", 41, "yes", None],
        ["F4", "B", 90, "no", 35],
        ["F5", "B", 90, "yes", None],
        ["F6", "B", 90, "no", None],
    ],
}


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula. The reader takes it off."""
    return f"'{text}" if re.match(r"\s*'*[-=+@]", text) else text


def to_csv(rows: Iterable[Sequence[Any]]) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return as_text(value)
        return "" if finite(value) is None else plain(value)

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([cell(value) for value in row] for row in rows)
    return out.getvalue()


def frame_csv(frame: pd.DataFrame) -> str:
    return to_csv([list(frame), *frame.itertuples(index=False)])


def returns_csv(returns: Returns) -> str:
    """The returns table as CSV that reads back the same.

    Labels' headers get “(at release)” or “(at recapture)” only where the reader would otherwise mistake them.
    """
    try:
        clear = set(return_labels(returns.frame, {}, is_ours=True)[0]) == set(returns.return_labels)
    except Refusal:
        clear = False
    suffixes = {
        name: AT_RECAPTURE if name in returns.return_labels else AT_RELEASE for name in returns.labels
    }
    names = {
        name: name + suffix
        for name, suffix in suffixes.items()
        if not clear and name not in ("tag_a", "tag_b")
    }
    return frame_csv(returns.frame.rename(columns=names))


def result_csv(results: Sequence[Result], level: float) -> str:
    rows: list[Sequence[Any]] = [
        ["method", "group", "tag", "parameter", "estimate", "se", "low", "high", "level"]
    ]
    for result in results:
        rows += [
            [result.method, e.group, e.tag, e.parameter, e.estimate, e.se, e.low, e.high, level]
            for e in result.estimates
        ]
    return to_csv(rows)
