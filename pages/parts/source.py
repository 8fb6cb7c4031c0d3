"""The one data control: a sample, a team's file, or an upload."""

from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.common import Refusal
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.reader import Reader
from core.sources.folder import team_files
from core.sources.links import UPLOAD
from core.sources.opening import open_files
from core.sources.samples import SAMPLES

from . import controls
from .navigation import page
from .visit import OWN, TEAM, Upload, Visit

_HELP = (
    "CSV, text, xlsx, xls, ods, or a saved analysis. Releases and recaptures may be two files. "
    "Nothing is stored."
)
_LARGE = 2_000_000  # bytes; below this a read is over before a bar could be seen


def selector(visit: Visit) -> None:
    options = {UPLOAD: f"Yours: {visit.uploaded.name}"} if visit.uploaded else {}
    options |= {OWN: "Each page's own sample"} | {name: entry["title"] for name, entry in SAMPLES.items()}
    options |= {TEAM + name: f"Team: {name}" for name in team_files()}
    controls.choose("Data", visit.choice, lambda key: switch(visit, key), options)


def switch(visit: Visit, key: str) -> None:
    visit.choice, visit.attempt, visit.link_problem = key, None, None


def uploader(visit: Visit, label: str = "Upload your returns", adding_to: Sequence[File] = ()) -> None:
    key = f"upload-{visit.uploads}-{len(adding_to)}"

    def receive() -> None:
        given = st.session_state[key]
        if given:
            # A new key empties the control, so that the next file replaces this one.
            visit.uploads += 1
            visit.attempt = Upload(
                Reader([*adding_to, *(File(file.name, file.getvalue()) for file in given)]), Answers()
            )
            _release(given)

    st.file_uploader(
        label, accept_multiple_files=True, key=key, help=_HELP, on_change=controls.act, args=(receive,)
    )


def _release(files: Sequence[Any]) -> None:
    """Streamlit would keep every file of a session until the session ends."""
    context = get_script_run_ctx()
    if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        for file in files:
            remove(context.session_id, file.file_id)


def read_attempt(visit: Visit) -> None:
    attempt = visit.attempt
    if attempt is None or attempt.problem:
        return
    bar = st.empty()
    large = sum(len(file.data) * (10 if file.is_workbook else 1) for file in attempt.reader.files) > _LARGE

    def progress(share: float, step: str) -> None:
        if large:
            bar.progress(share, f"{step}…")

    try:
        dataset = open_files(attempt.reader, attempt.answers, progress)
    except Refusal as why:
        attempt.problem = why.with_traceback(None)
    else:
        visit.take(dataset, None if dataset.saved else attempt)
        if dataset.page and dataset.page != visit.page:
            st.switch_page(page(dataset.page))
    bar.empty()
