"""The reader's doubt, with a button for each answer. An answer only fills in the form."""

from functools import partial

import streamlit as st

from core.reading.questions import CodeQuestion, DateQuestion, Question, SheetQuestion, TrialQuestion

from .. import widgets
from ..escaping import control_name, escape
from ..state.uploaded_files import Upload
from ..state.visit import Visit
from . import edit_answers, source

_IN_THE_FORM = {
    CodeQuestion: "Give each code its meaning in the form.",
    DateQuestion: "Type the release date in the form, or add the file of releases.",
    TrialQuestion: "Type the trial's length in the form.",
    SheetQuestion: "Or choose any sheets in the form.",
}
_MOST_BUTTONS = 5  # the form offers every column anyway


def ask(visit: Visit, upload: Upload, question: Question) -> None:
    hint = _IN_THE_FORM.get(type(question), "Answer here, or change the form.")
    st.warning(f"{escape(question.text)}  \n{hint}", icon=":material/help:")
    choices(visit, upload, question)
    if isinstance(question, DateQuestion):
        source.uploader(visit, "Or add the file of releases", upload)


def choices(visit: Visit, upload: Upload, question: Question, name: str = "choice") -> None:
    *offers, way_out = question.choices
    is_of_columns = len({role for choice in offers for role in _roles(choice.options)}) == 1
    with st.container(horizontal=True, gap="xsmall", key=f"{name}s"):
        for place, choice in enumerate([*(offers[:_MOST_BUTTONS] if is_of_columns else offers), way_out]):
            store = partial(edit_answers.add, visit, upload, choice.options)
            widgets.button(control_name(choice.words), store, key=f"{name}-{place}", wrap=True)


def _roles(options: dict[str, list[str]]) -> list[str]:
    return [text.rpartition("=")[2] for text in options.get("column", [])]
