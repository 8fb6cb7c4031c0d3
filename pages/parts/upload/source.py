"""The one data control: a sample, a team's file, or an upload."""

from contextlib import suppress

import streamlit as st

from core.common import Refusal, quote
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.mapping_file import from_json
from core.reading.reader import Reader
from core.sources.folder import team_data
from core.sources.opening import part_mapping, reader_of, with_labels
from core.sources.samples import SAMPLES

from .. import widgets
from ..state import privacy
from ..state.own_data import OwnData, titles
from ..state.team_data import TEAM
from ..state.uploaded_files import FOR_NEW_UPLOAD, Upload
from ..state.visit import PAGE_SAMPLE, Visit

_HELP = (
    "CSV, text, xlsx, xls, ods, or a saved analysis. Give several files at once for releases and "
    "recaptures, or for one year each. Next season, add the saved mapping and the saved analysis to the new "
    "file, for the same reading and settings."
)
_PRIVATE = "Only this browser tab keeps them."
_NOT_PRIVATE = "This server may keep an upload on its disk or in its memory. Its log tells the host why."
_LARGE = 2_000_000  # bytes; below this a read is over before a bar could be seen


def selector(visit: Visit) -> None:
    options = titles(visit.own)
    options |= {PAGE_SAMPLE: "Example for this page"} | {
        name: entry["title"] for name, entry in SAMPLES.items()
    }
    options |= {TEAM + name: f"Team: {name}" for name in team_data()}
    widgets.choose("Data", visit.choice, lambda key: switch(visit, key), options)
    if visit.too_large and visit.in_view:
        st.caption("These data are too large to outlast a reload whole. Save the analysis, under Share.")


def switch(visit: Visit, key: str) -> None:
    visit.attempt = None
    visit.choose(key)


def uploader(
    visit: Visit,
    label: str = "Upload your returns",
    adding_to: Upload | None = None,
    *,
    mapping_only: bool = False,
) -> None:
    # A new key empties the control, so that the next file replaces this one.
    key = f"upload-{visit.uploads}-{adding_to is None}-{mapping_only}"

    def receive() -> None:
        if uploaded := st.session_state[key]:
            files = [File(file.name, file.getvalue()) for file in uploaded]
            visit.receive(_received(visit, files, adding_to, mapping_only))
            privacy.release(uploaded)

    on_change = widgets.callback(key, receive)
    help = f"{_HELP} {_PRIVATE}" if privacy.is_intact() else _HELP
    st.file_uploader(
        label, accept_multiple_files=True, key=key, help=None if mapping_only else help, on_change=on_change
    )
    if not (privacy.is_intact() or mapping_only):
        st.warning(_NOT_PRIVATE)


def _received(visit: Visit, files: list[File], adding_to: Upload | None, mapping_only: bool) -> Upload:
    """A mapping that comes alone is for the files that are there already."""
    current = adding_to or visit.attempt or visit.upload
    try:
        data, mapping = ([], from_json(files[0].name, files[0].data)) if mapping_only else part_mapping(files)
        if not data and not current:
            raise Refusal("That is a mapping. Upload it together with the file of data that it describes.")
    except Refusal as why:
        if current and mapping_only:
            return Upload(current.reader, current.answers, current, dropped=str(why))
        return Upload(Reader(files), FOR_NEW_UPLOAD, problem=why.with_traceback(None))
    answers = Answers(saved=mapping) if mapping else FOR_NEW_UPLOAD
    if current and not data:
        return Upload(current.reader, answers, current)
    return Upload(reader_of([*(adding_to.reader.given if adding_to else []), *data]), answers, adding_to)


def read_attempt(visit: Visit) -> None:
    """Read the files that have just come. A returns table, or a small change, goes into use at once."""
    if (attempt := visit.attempt) is None:
        return
    if not (attempt.problem or attempt.dataset):
        _read(visit, attempt)
    earlier, attempt.replaced = attempt.replaced, None
    if earlier and not attempt.has_form:  # a bad file must not cost the user a form that is half filled in
        earlier.refused = f"{quote(attempt.name)} was not loaded. {attempt.problem}"
        visit.attempt, visit.unconfirmed = earlier, None


def _read(visit: Visit, attempt: Upload) -> None:
    bar = st.empty()
    large = sum(len(file.data) * (10 if file.is_workbook else 1) for file in attempt.reader.files) > _LARGE

    def progress(share: float, step: str) -> None:
        if large:
            bar.progress(share, f"{step}…")

    if attempt.before is None and attempt.answers == FOR_NEW_UPLOAD:
        progress(0.05, "Reading the cells")
        described = visit.last_description(attempt)
        if described and described.is_edited and described.name == attempt.name:  # it has been mended
            attempt.answers = Answers(saved=described.mapping)
    if attempt.before is None and attempt.reader.earlier:
        with suppress(Refusal):  # the reading says why
            attempt.answers = with_labels(attempt.reader, attempt.answers)
    attempt.read(progress)
    bar.empty()
    if (dataset := attempt.dataset) is None:
        return
    # One change to an upload in use applies at once. After a doubt, the user confirms again.
    is_small_change = (
        visit.upload is not None and attempt.before is visit.upload and attempt.reader is visit.upload.reader
    )
    if (dataset.reading.is_returns_table and attempt.before is None) or is_small_change:
        visit.take(OwnData(dataset, attempt if attempt.reader.earlier or not dataset.saved else None))
        visit.next_page = None if is_small_change else dataset.page
