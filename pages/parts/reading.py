"""How the data were read: the reader's notes, the rows set aside, and the cleaned table."""

from functools import partial

import streamlit as st

from core.common import counted
from core.dataset import Dataset
from core.export.tables import frame_csv, returns_csv
from core.reading.reader import NO_RELEASES

from .answering import type_releases
from .editor import doubtful_rows
from .escaping import escape
from .outputs import file_name
from .visit import Upload, Visit

_MOST_ROWS = 1000


def notes(visit: Visit, dataset: Dataset, upload: Upload | None) -> None:
    for note in dataset.reading.notes:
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
