"""How an upload was read: the reader's question, its notes, and the rows set aside."""

from functools import partial

import streamlit as st

from core.common import counted, quote
from core.dataset import Dataset
from core.export.tables import frame_csv, returns_csv
from core.reading.answers import (
    Question,
)
from core.reading.reader import NO_RELEASES

from . import controls, source
from .drawing import escape
from .editor import answer, choose_sheets, editor, sheet_names, type_release_date, type_releases
from .visit import Upload, Visit

_MOST_ROWS = 1000


def problem(visit: Visit) -> bool:
    """Show what stopped the last upload. True if it waits for an answer, so that no estimate may show."""
    upload = visit.attempt
    if upload is None or upload.problem is None:
        return False
    names = " + ".join(file.name for file in upload.reader.files)
    question = upload.problem if isinstance(upload.problem, Question) else None
    # A file with no column that we can use is bad input, and the data from before stay in view.
    waits = question is not None and bool(question.choices or question.option != "column")
    with st.container(border=True):
        if question and waits:
            st.subheader(escape(f"A question about {names}"), anchor=False)
            st.markdown(escape(question.text))
            _ask(visit, upload, question)
        else:
            st.error(
                escape(f"{quote(names)} was not loaded. {question.text if question else upload.problem}")
            )
        if sheet_names(upload):
            with st.expander(
                "Change how the file is read",
                bool(upload.answers.column),
                key=f"fix-{visit.uploads}",
                on_change="rerun",
            ) as panel:
                if panel.open:
                    editor(visit, upload)
        if question and not waits and len(upload.reader.files) == 1:
            source.uploader(
                visit, "If this file holds only the releases, add the recaptures", upload.reader.files
            )
        controls.button(
            "Go back to the data from before" if waits else "Dismiss",
            partial(setattr, visit, "attempt", None),
        )
    return waits


def _ask(visit: Visit, upload: Upload, question: Question) -> None:
    name = question.option.replace("-", "_")
    if name == "release_date":
        type_release_date(visit, upload)
    elif name == "sheet":
        choose_sheets(visit, upload)
    elif question.keys:
        for key in question.keys:
            told = dict(getattr(upload.answers, name)).get(key)
            controls.choose(
                escape(key), told, answer(visit, upload, name, key), question.choices, scope=visit.uploads
            )
    else:
        with st.container(horizontal=True):
            for value, words in question.choices.items():
                controls.button(words, partial(answer(visit, upload, name), value), type="primary")


def notes(visit: Visit, dataset: Dataset, upload: Upload | None) -> None:
    for note in dataset.reading.notes:
        st.warning(escape(note))
        if upload and note.startswith(NO_RELEASES):
            type_releases(visit, upload)


def details(dataset: Dataset) -> None:
    aside = dataset.reading.set_aside
    if len(aside):
        st.subheader(f"{counted(len(aside), 'row')} set aside", anchor=False)
        st.dataframe(aside.head(_MOST_ROWS), hide_index=True, column_config={"Row": {"width": "small"}})
    with st.container(horizontal=True):
        save = partial(st.download_button, mime="text/csv", on_click="ignore", icon=":material/download:")
        save("Cleaned table", lambda: returns_csv(dataset.returns).encode("utf-8-sig"), "returns.csv")
        if len(aside):
            save("Rows set aside", lambda: frame_csv(aside).encode("utf-8-sig"), "rows_set_aside.csv")
