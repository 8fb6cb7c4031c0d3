"""The one data control: a sample, a team's file, or an upload."""

from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.reading.cells.files import File
from core.reading.reader import Reader
from core.sources.folder import team_files
from core.sources.links import UPLOAD
from core.sources.samples import SAMPLES

from . import controls
from .visit import EARLIER, FOR_NEW_UPLOAD, OWN, TEAM, Upload, Visit

_HELP = (
    "CSV, text, xlsx, xls, ods, or a saved analysis. Give several files at once for releases and "
    "recaptures, or for one year each. Only this browser tab keeps them."
)
_LARGE = 2_000_000  # bytes; below this a read is over before a bar could be seen


def selector(visit: Visit) -> None:
    options = {UPLOAD: f"Yours: {visit.uploaded.name}"} if visit.uploaded else {}
    options |= {
        f"{EARLIER}{place}": f"Earlier {place + 1}: {kept.dataset.name}"
        for place, kept in enumerate(visit.earlier)
    }
    options |= {OWN: "Example for this page"} | {name: entry["title"] for name, entry in SAMPLES.items()}
    options |= {TEAM + name: f"Team: {name}" for name in team_files()}
    controls.choose("Data", visit.choice, lambda key: switch(visit, key), options)
    if visit.too_large and visit.choice == UPLOAD:
        st.caption("This table is too large to outlast a reload. Save the analysis, under Share.")


def switch(visit: Visit, key: str) -> None:
    if key.startswith(EARLIER):
        visit.take_earlier(int(key.removeprefix(EARLIER)))
    else:
        visit.choice, visit.attempt, visit.link_problem = key, None, None


def uploader(visit: Visit, label: str = "Upload your returns", adding_to: Upload | None = None) -> None:
    # A new key empties the control, so that the next file replaces this one.
    key = f"upload-{visit.uploads}-{adding_to is None}"

    def receive() -> None:
        given = st.session_state[key]
        if given:
            files = [File(file.name, file.getvalue()) for file in given]
            earlier = adding_to.reader.files if adding_to else []
            visit.receive(Upload(Reader([*earlier, *files]), FOR_NEW_UPLOAD, adding_to))
            _release(given)

    st.file_uploader(
        label, accept_multiple_files=True, key=key, help=_HELP, on_change=controls.callback(key, receive)
    )


def _release(files: Sequence[Any]) -> None:
    """Streamlit would keep every file of a session until the session ends."""
    context = get_script_run_ctx()
    if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        for file in files:
            remove(context.session_id, file.file_id)


def read_attempt(visit: Visit) -> None:
    attempt = visit.attempt
    if attempt is None or attempt.problem or attempt.dataset:
        return
    bar = st.empty()
    large = sum(len(file.data) * (10 if file.is_workbook else 1) for file in attempt.reader.files) > _LARGE

    def progress(share: float, step: str) -> None:
        if large:
            bar.progress(share, f"{step}…")

    attempt.read(progress)
    bar.empty()
    if (dataset := attempt.dataset) is None:
        return
    was_confirmed = visit.upload is not None and visit.upload.reader is attempt.reader
    if dataset.reading.is_own_form or was_confirmed:
        visit.take(dataset, None if dataset.saved else attempt)
        visit.next_page = dataset.page
