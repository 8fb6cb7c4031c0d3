"""The reader's doubts, with a button for each answer. An answer only fills in the form."""

from functools import partial

import streamlit as st

from core.reading.questions import MOST_SHOWN, CodeQuestion, Question

from .. import widgets
from ..escaping import control_name, escape
from ..state.uploaded_files import Upload
from ..state.visit import Visit
from . import edit_answers, source

_IN_THE_FORM = {
    "release-date": "Type the release date in the form, or add the file of releases.",
    "trial-days": "Type the trial's length in the form.",
    "sheet": "Or mark each sheet in the form.",
}


def ask(visit: Visit, upload: Upload, first: Question) -> None:
    """All the open doubts, the largest first."""
    doubts = [first, *first.others]
    if first.totals:
        st.markdown(escape(f"As read so far: {first.totals}."))
    if first.others:
        st.markdown(f"**{len(doubts)} doubts, the largest first.** Answer each, or change the form.")
    for place, question in enumerate(doubts):
        hint = _IN_THE_FORM.get(question.typed, "" if first.others else "Answer here, or change the form.")
        hint = "Give each code its meaning in the form." if isinstance(question, CodeQuestion) else hint
        st.warning(f"{escape(question.text)}  \n{hint}", icon=":material/help:")
        choices(visit, upload, question, f"choice-{place}")
        if question.typed == "release-date":
            source.uploader(visit, "Or add the file of releases", upload)


def choices(visit: Visit, upload: Upload, question: Question, name: str) -> None:
    """A button for each of the five likeliest answers and the last, and a list of the rest."""
    shown = [*question.choices[:-1][:MOST_SHOWN], question.choices[-1]]
    rest = {place: choice.words for place, choice in enumerate(question.choices) if choice not in shown}

    def answer(place: int) -> None:
        edit_answers.add(visit, upload, question.choices[place].options)

    with st.container(horizontal=True, gap="xsmall", key=f"choices-{name}"):
        for place in map(question.choices.index, shown):
            label = control_name(question.choices[place].words)
            widgets.button(label, partial(answer, place), key=f"{name}-{place}", wrap=True)
        if rest:
            style = {"placeholder": "Another answer", "label_visibility": "collapsed", "scope": name}
            widgets.choose("Another answer", None, answer, rest, **style)
