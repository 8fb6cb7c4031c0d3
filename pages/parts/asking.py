"""The reader's question, with a control for each way to answer it."""

from functools import partial

import streamlit as st

from core.reading.answers import MEANINGS
from core.reading.questions import CodeQuestion, DateQuestion, Question, SheetQuestion, TrialQuestion, pair

from . import answering, controls, source
from .escaping import control_name, escape
from .visit import Upload, Visit


def ask(visit: Visit, upload: Upload, question: Question) -> None:
    st.markdown(escape(question.text))
    if isinstance(question, CodeQuestion):
        _codes(visit, upload, question)
    elif isinstance(question, DateQuestion):
        with st.container(horizontal=True):
            answering.type_release_date(visit, upload)
            source.uploader(visit, "Or add the file of releases", upload)
    elif isinstance(question, TrialQuestion):
        answering.type_trial_days(visit, upload)
    choices(visit, upload, question)
    if isinstance(question, SheetQuestion):
        _sheets(visit, upload)


def choices(visit: Visit, upload: Upload, question: Question, name: str = "choice") -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"{name}s"):
        for place, choice in enumerate(question.choices):
            store = partial(answering.add, visit, upload, choice.options)
            controls.button(control_name(choice.words), store, key=f"{name}-{place}", wrap=True)


def _codes(visit: Visit, upload: Upload, question: CodeQuestion) -> None:
    keys = {code: f"code-{visit.uploads}-{code}" for code in question.codes}

    def store() -> None:
        told = {code: st.session_state[key] for code, key in keys.items()}
        answering.add(visit, upload, {"status": [pair(code, means) for code, means in told.items() if means]})

    with st.form("codes", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        for code, key in keys.items():
            label = control_name(f"Code {code}")
            st.selectbox(
                label, list(MEANINGS), None, MEANINGS.__getitem__, key, placeholder="Choose", width=200
            )
        controls.submit("Use these", store, type="primary")


def _sheets(visit: Visit, upload: Upload) -> None:
    key = f"sheets-{visit.uploads}"

    def store() -> None:
        answering.change(visit, upload, sheet=tuple(st.session_state[key]))

    with st.form("sheets", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Or choose the sheets, with the releases first", answering.sheet_names(upload), key=key
        )
        controls.submit("Read these", store)
