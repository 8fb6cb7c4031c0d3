"""How the data were read: the reader's notes, the losses, the rows set aside, and the downloads."""

import weakref
from functools import partial

import streamlit as st

from core.common import counted
from core.dataset import Dataset
from core.export.reading import rows_csv
from core.export.tables import frame_csv, returns_csv
from core.reading.decisions import ALL

from .. import widgets
from ..escaping import escape
from ..render.downloads import download_button, file_name
from ..render.listing import listed
from ..state.team_data import TEAM
from ..state.uploaded_files import Upload
from ..state.visit import Visit
from . import question_box
from .edit_answers import change, type_releases
from .file_format import doubtful_rows

_MOST_SLIPS = 20


def _animals(visit: Visit, dataset: Dataset, upload: Upload) -> None:
    """Which sightings are used, and the question on animals with no tag."""
    account, uses_all = dataset.reading.account, upload.answers.over_saved().sightings == ALL
    is_used = account.checks > account.followed
    if is_used or (account.later_sightings and not uses_all):

        def store(on: bool) -> None:
            change(visit, upload, sightings=ALL if on else "first")

        label = "Use every sighting, and not only each animal's first recapture"
        help = "That narrows the intervals. The three classic pages always use first recaptures."
        widgets.toggle(label, uses_all, store, help=help)
    if question := dataset.reading.open_question:
        st.info(escape(question.text))
        question_box.choices(visit, upload, question, "known")


def notes(visit: Visit, dataset: Dataset, upload: Upload | None) -> None:
    if upload:
        _animals(visit, dataset, upload)
    for note in dataset.reading.remarks:
        if not (upload and note.topic == "known animals"):  # it is asked above
            st.warning(escape(note.text))
        if upload and note.topic == "releases" and visit.page != "apply":  # which has its own boxes
            type_releases(visit, upload)
        if upload and note.topic == "all releases":
            widgets.button("It does list them all", partial(change, visit, upload, lists_releases="yes"))
    may_be_better = not dataset.reading.is_returns_table or any(n.option for n in dataset.reading.remarks)
    if visit.key.startswith(TEAM) and may_be_better:
        st.caption(
            "To keep more of this file's columns for filtering and checking, or to change how it is read, "
            "upload it and save its mapping beside the team's copy."
        )
    if upload:
        doubtful_rows(visit, upload)
        if upload.dropped:
            st.info(escape(upload.dropped))


def details(dataset: Dataset, upload: Upload | None) -> None:
    """Only an upload's rows are shown, and only to the visitor who gave them."""
    if upload and len(losses := upload.losses):
        st.subheader("Every loss, with its two rows", anchor=False)
        st.caption(
            "A few typing slips can make the whole estimate. If you find one, mend your own file and upload "
            "it again: your description still holds."
        )
        if slips := dataset.reading.slips:
            st.warning(escape("\n".join(["These may be slips of the hand:", *slips[:_MOST_SLIPS]])))
        listed(losses, "losses")
    if len(aside := dataset.reading.set_aside):
        st.subheader(f"{counted(len(aside), 'row')} set aside", anchor=False)
        if len(causes := dataset.reading.causes) > 1:
            st.markdown("\n".join(f"- {escape(cause)}" for cause in causes))
        listed(aside, "rows")
    with st.container(horizontal=True):
        save = partial(download_button, mime="text/csv")
        save(
            "Cleaned table",
            lambda: returns_csv(dataset.returns).encode("utf-8-sig"),
            file_name(dataset, "returns.csv"),
        )
        if len(aside):
            save(
                "Rows set aside",
                lambda: frame_csv(aside).encode("utf-8-sig"),
                file_name(dataset, "rows_set_aside.csv"),
            )
        if upload:
            help = "For each row of your file: its animal, days and outcome, and why it was used or not."
            save(
                "Every row",
                partial(_every_row, weakref.ref(upload)),
                file_name(dataset, "rows.csv"),
                help=help,
            )


def _every_row(upload: "weakref.ref[Upload]") -> bytes:
    """The upload's rows as CSV. Streamlit may keep this function for long, so it holds the upload weakly."""
    conversion = (alive := upload()) and alive.conversion
    return rows_csv(conversion).encode("utf-8-sig") if conversion else b""
