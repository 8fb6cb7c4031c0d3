"""Storing the user's answers about an upload, and the controls for those that are typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from core.common import Refusal
from core.options import Options
from core.reading.answers import Answers
from core.reading.detect.proposal import Proposal
from core.reading.form import changes
from core.reading.roles import ROLES
from core.reading.values.date_spellings import typed_date

from .. import widgets
from ..state.uploaded_files import Upload
from ..state.visit import Visit

# These decide which columns there are, so answers that name columns do not outlast them.
_OF_CELLS = {"header_row", "separator", "encoding"}


def revise(visit: Visit, upload: Upload, revision: Callable[..., Answers], *arguments: Any) -> None:
    """Has the files read again, with `revision(answers, proposal, *arguments)` of the latest form."""
    upload = visit.attempt or upload
    visit.attempt = Upload(upload.reader, revision(upload.answers, proposal_of(upload), *arguments), upload)


def start_again(visit: Visit, upload: Upload, answers: Answers) -> None:
    revise(visit, upload, lambda *_: answers)


def change(visit: Visit, upload: Upload, **decisions: Any) -> None:
    def revision(answers: Answers, proposal: Proposal | None) -> Answers:
        if decisions.keys() & _OF_CELLS:
            answers = replace(answers, form=(), column=(), label=(), fill_down=(), layout=None, lacks=())
            answers = replace(answers, sheet_as=(), renamed=())
        else:
            answers = changes.with_answer(answers, proposal, {})
        for name in decisions:  # or a control that is cleared would show the saved mapping's value
            answers = changes.without(answers, name)
        return replace(answers, **decisions)

    revise(visit, upload, revision)


def add(visit: Visit, upload: Upload, options: Options) -> None:
    revise(visit, upload, changes.with_answer, options)


def storing(visit: Visit, upload: Upload, name: str) -> Callable[[Any], None]:
    return lambda value: change(visit, upload, **{name: value})


def proposal_of(upload: Upload) -> Proposal | None:
    try:
        return upload.reader.proposal(upload.answers)
    except Refusal:
        return None


def sheet_names(upload: Upload) -> list[str]:
    try:
        return [sheet.name for sheet in upload.reader.sheets(upload.answers)]
    except Refusal:
        return []


def type_release_date(visit: Visit, upload: Upload) -> None:
    def store(text: str) -> None:
        change(visit, upload, release_date=typed_date(text) if text else None)

    shown = str(upload.answers.over_saved().release_date or "")
    expected = "a date such as 2012-01-02 or 2 January 2012"
    widgets.typed("Release date, for all", shown, store, expected, placeholder="Year-month-day", width=200)


def type_releases(visit: Visit, upload: Upload, twin: str = "") -> None:
    with st.container(horizontal=True):
        for name in ("released_single", "released_double"):
            value, store = getattr(upload.answers.over_saved(), name), storing(visit, upload, name)
            widgets.number(ROLES[name] + twin, value, store, 0, 10**9, 1, width=230)


def type_days(visit: Visit, upload: Upload, label: str, name: str) -> None:
    value = getattr(upload.answers.over_saved(), name)
    widgets.number(label, value, storing(visit, upload, name), 0.01, 1e5, 1.0, width=200)
