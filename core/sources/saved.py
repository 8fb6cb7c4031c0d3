"""A saved analysis: the cleaned table and the settings, as versioned JSON. Links carry the same table."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from ..common import DAMAGE, Refusal, is_json_object
from ..dataset import Dataset
from ..reading.cells import limits
from ..reading.cells.files import File
from ..reading.summary.account import Account
from ..reading.summary.reading import Reading
from ..settings import Settings
from ..table.intervals import INTERVAL_COLUMNS
from ..table.returns import NUMBERS, Returns
from .calendar_record import calendar_record, from_calendar_record, json_numbers
from .fate_and_reward import Purpose

FORMAT = "tagshed-analysis"
VERSIONS = ("1", "2", "3")
_MOST_ANIMALS = 10**12
DAMAGED = "The saved analysis is damaged. Ask for the file again, or upload the original spreadsheet."


def is_saved(file: File) -> bool:
    return is_json_object(file.data) and file.data[:5] != b"{\\rtf"


def version_of(dataset: Dataset) -> int:
    """The lowest version that can hold the data, so that an older tagshed opens what it can."""
    return 3 if dataset.calendar else 2 if dataset.returns.has_intervals else 1


def require_version(version: object, what: str) -> None:
    if str(version) not in VERSIONS:
        raise Refusal(
            f"This {what} is damaged, or comes from a newer tagshed. Update tagshed, or ask for it again."
        )


def table_record(dataset: Dataset) -> dict[str, Any]:
    """The cleaned table, its account and its calendar. The reader's notes stay out: they quote cells."""
    frame, labels = dataset.returns.frame, dataset.returns.labels
    account = asdict(dataset.reading.account)
    # These are kept apart, where an older tagshed passes over them.
    optional = {"unmarked": account.pop("unmarked"), "sides": list(dataset.returns.sides)}
    optional["unkept"], missed = list(dataset.unkept), account.pop("missed_returns")
    optional["calendar"] = dataset.calendar and calendar_record(dataset.calendar)
    if not dataset.returns.has_intervals:
        del account["followed"], account["checks"]

    def values(name: str) -> list[Any]:
        cells = frame[name].tolist()
        return cells if name in labels else json_numbers(cells)

    record = {
        "name": dataset.name,
        "columns": {name: values(name) for name in frame},
        "return_labels": list(dataset.returns.return_labels),
        "account": account,
    }
    record |= {} if missed is None else {"missed_returns": missed}
    return record | {key: value for key, value in optional.items() if value}


def from_table_record(record: Any) -> Dataset:
    """The data set in a `table_record`. Raises one of DAMAGE for anything else."""
    columns = {}
    for name, cells in dict(record["columns"]).items():
        if not isinstance(cells, list):
            raise TypeError(name)
        kinds = set(map(type, cells))
        # A label can have the name of a column of intervals, and is told from it by being text.
        is_numeric = name in NUMBERS or (name in INTERVAL_COLUMNS and str not in kinds)
        if not kinds <= ({int, float, type(None)} if is_numeric else {str}):
            raise TypeError(name)
        columns[name] = np.array(cells, dtype=float) if is_numeric else cells
    frame = pd.DataFrame(columns)
    if len(frame) > limits.MOST_ROWS or len(columns) > limits.MOST_COLUMNS:
        raise ValueError(frame.shape)
    sides = tuple(str(name)[:200] for name in record.get("sides", []))
    returns = Returns(frame.set_axis(frame.index + 2), tuple(map(str, record["return_labels"])), sides)
    totals = dict(record["account"]) | {"unmarked": record.get("unmarked", 0)}
    releases = totals.pop("releases")
    if "missed_returns" in record:
        totals["missed_returns"] = record["missed_returns"]
    account = Account(
        None if releases is None else int(releases), **{name: int(n) for name, n in totals.items()}
    )
    extras = account.unmarked, account.missed_returns or 0
    if account.returns != returns.returned or not all(0 <= number <= _MOST_ANIMALS for number in extras):
        raise ValueError(account)
    reading = Reading(returns, account, "The cleaned table, as it was saved.")
    calendar = from_calendar_record(record["calendar"], returns) if "calendar" in record else None
    unkept = {purpose: "" for purpose in get_args(Purpose) if purpose in record.get("unkept", [])}
    name = str(record["name"])[:200]
    return Dataset(name, reading, ("analysis.json", "--fresh"), calendar=calendar, unkept=unkept)


def save(
    dataset: Dataset, settings: Settings, page: str, reported: Mapping[str, Settings] | None = None
) -> str:
    """`settings` are those of the `page` in view, and `reported` has those of each page of the report."""
    record: dict[str, Any] = {
        "format": FORMAT,
        "version": version_of(dataset),
        "page": page,
        "settings": settings.to_options(),
    }
    if reported:
        record["report"] = {name: of_page.to_options() for name, of_page in reported.items()}
    return json.dumps(record | {"table": table_record(dataset)}, ensure_ascii=False, allow_nan=False) + "\n"


def load(file: File) -> Dataset:
    if len(file.data) > limits.MOST_BYTES:
        raise Refusal(limits.TOO_LARGE)
    try:
        record = json.loads(file.data)
        if record.get("format") != FORMAT:
            raise Refusal("This JSON file is not an analysis saved by tagshed. Give returns as CSV or xlsx.")
        require_version(record["version"], "saved analysis")
        dataset = from_table_record(record["table"])
        saved, page = settings_in(record["settings"]), str(record["page"])
        reported = {str(name): settings_in(options) for name, options in record.get("report", {}).items()}
    except Refusal:
        raise
    except DAMAGE:
        raise Refusal(DAMAGED) from None
    return replace(dataset, arguments=(file.name, "--fresh"), saved=saved, page=page, reported=reported)


def settings_in(options: Any) -> Settings:
    """From JSON. Raises Refusal for a setting that cannot be, and one of DAMAGE for anything else."""
    return Settings().with_options({key: [str(text) for text in texts] for key, texts in options.items()})
