"""How the data were read: the reader's notes, the rows set aside, and the cleaned table."""

from functools import partial

import streamlit as st

from core.common import counted
from core.dataset import Dataset
from core.export.tables import frame_csv, returns_csv
from core.reading.answers import ALL
from core.reading.knowing import SEEN_WITH_NONE
from core.reading.reader import NO_RELEASES

from . import asking, controls
from .answering import change, type_releases
from .editor import doubtful_rows
from .escaping import escape
from .outputs import file_name
from .visit import Upload, Visit

_MOST_ROWS = 1000


def _animals(visit: Visit, dataset: Dataset, upload: Upload) -> None:
    """Which sightings are used, and the question on animals with no tag."""
    account, uses_all = dataset.reading.account, upload.answers.sightings == ALL
    is_used = account.checks > account.followed
    if is_used or (account.later_sightings and not uses_all):

        def store(on: bool) -> None:
            change(visit, upload, sightings=ALL if on else "first")

        said = "Use every sighting, and not only each animal's first recapture"
        help = "That narrows the intervals. The three classic pages always use first recaptures."
        controls.toggle(said, uses_all, store, help=help)
    if question := dataset.reading.open_question:
        st.info(escape(question.text))
        asking.choices(visit, upload, question, "known")


def notes(visit: Visit, dataset: Dataset, upload: Upload | None) -> None:
    if upload:
        _animals(visit, dataset, upload)
    for note in dataset.reading.notes:
        if not (upload and note.startswith(SEEN_WITH_NONE)):  # it is asked above
            st.warning(escape(note))
        if upload and note.startswith(NO_RELEASES):
            type_releases(visit, upload)
    if upload:
        doubtful_rows(visit, upload)
        if upload.dropped:
            st.info(escape(upload.dropped))


def details(dataset: Dataset) -> None:
    aside = dataset.reading.set_aside
    if len(aside):
        st.subheader(f"{counted(len(aside), 'row')} set aside", anchor=False)
        st.dataframe(aside.head(_MOST_ROWS), hide_index=True, column_config={"Row": {"width": "small"}})
    with st.container(horizontal=True):
        save = partial(st.download_button, mime="text/csv", on_click="ignore", icon=":material/download:")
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
