"""Storing the user's answers about an upload, and the controls for those that are typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from core.common import Refusal
from core.options import Options
from core.reading.answers import ROLES
from core.reading.plan import Plan
from core.reading.values.date_spellings import typed_date

from . import controls
from .visit import Upload, Visit

# These decide which columns there are, so answers that name columns do not outlast them.
_OF_CELLS = ("sheet", "header_row", "separator", "encoding")


def change(visit: Visit, upload: Upload, **changes: Any) -> None:
    """Has the files read again."""
    upload = visit.attempt or upload
    if changes.keys() & _OF_CELLS:
        changes |= {"column": (), "label": (), "fill_down": (), "layout": None, "lacks": ()}
    visit.attempt = Upload(upload.reader, replace(upload.answers, **changes), upload)


def add(visit: Visit, upload: Upload, options: Options) -> None:
    upload = visit.attempt or upload
    visit.attempt = Upload(upload.reader, upload.answers.adding(options), upload)


def storing(visit: Visit, upload: Upload, name: str) -> Callable[[Any], None]:
    return lambda value: change(visit, upload, **{name: value})


def plan_of(upload: Upload) -> Plan | None:
    try:
        return upload.reader.plan(upload.answers)
    except Refusal:
        return None


def sheet_names(upload: Upload) -> list[str]:
    try:
        return [sheet.name for sheet in upload.reader.sheets(upload.answers)]
    except Refusal:
        return []


def choose_sheets(visit: Visit, upload: Upload) -> None:
    plan = plan_of(upload)
    read = [source.name for table in plan.tables for source in table.sheet.sources] if plan else []
    options = {name: name for name in sheet_names(upload)}
    label = "Sheets to read, with the releases first"
    controls.pick(label, upload.answers.sheet or read, storing(visit, upload, "sheet"), options)


def type_release_date(visit: Visit, upload: Upload) -> None:
    def store(text: str) -> None:
        change(visit, upload, release_date=typed_date(text) if text else None)

    shown, expected = str(upload.answers.release_date or ""), "a date such as 2012-01-02 or 2 January 2012"
    controls.typed(
        "Release date, for all fish", shown, store, expected, placeholder="Year-month-day", width=270
    )


def type_releases(visit: Visit, upload: Upload, twin: str = "") -> None:
    with st.container(horizontal=True):
        for name in ("released_single", "released_double"):
            value, store = getattr(upload.answers, name), storing(visit, upload, name)
            controls.number(ROLES[name] + twin, value, store, 0, 10**9, 1, width=270)


def type_interval(visit: Visit, upload: Upload) -> None:
    store = storing(visit, upload, "interval")
    controls.number("Days between occasions", upload.answers.interval, store, 0.01, 1e5, 1.0, width=270)


def type_trial_days(visit: Visit, upload: Upload) -> None:
    store = storing(visit, upload, "trial_days")
    controls.number("Days that the trial lasted", upload.answers.trial_days, store, 0.01, 1e5, 1.0, width=270)
