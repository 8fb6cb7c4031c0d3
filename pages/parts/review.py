"""An upload that is not in use yet: its question, or its reading to confirm, or why it was refused."""

from functools import partial

import streamlit as st

from core.common import quote
from core.dataset import Dataset
from core.reading.layouts import per_fish
from core.reading.questions import Question
from core.reading.roles.tag_questions import NoReturns
from core.views.pages import PAGES
from core.views.reading import returns_chart, totals

from . import answering, asking, controls, reading, source
from .editor import editor, label_picker
from .escaping import escape
from .preview import preview
from .visit import Upload, Visit


def waits(visit: Visit) -> bool:
    """Whether an upload needs the user's word, so that no estimate may show.

    A file that is refused outright is bad input, and the data from before stay in view.
    """
    upload = visit.attempt
    return upload is not None and bool(
        upload.dataset or upload.before or isinstance(upload.problem, Question)
    )


def pending(visit: Visit) -> bool:
    """Show the upload, if there is one. True if it waits."""
    upload = visit.attempt
    if upload is None or not (upload.problem or upload.dataset):
        return False
    names = " + ".join(file.name for file in upload.reader.files[:3])
    with st.container(border=True):
        if upload.dataset:
            _confirmation(visit, upload, upload.dataset)
        elif isinstance(upload.problem, Question):
            st.subheader(escape(f"A question about {names}"), anchor=False)
            asking.ask(visit, upload, upload.problem)
        else:
            st.error(escape(f"{quote(names)} was not loaded. {upload.problem}"))
            if isinstance(upload.problem, NoReturns):
                source.uploader(visit, "If this file holds only the releases, add the recaptures", upload)
        if upload.dropped and not upload.dataset:
            st.info(escape(upload.dropped))
        if waits(visit):
            _columns_and_more(visit, upload)
        elif answering.sheet_names(upload):
            with st.expander(
                "Change how the file is read", key=f"fix-{visit.uploads}", on_change="rerun"
            ) as panel:
                if panel.open:
                    _columns_and_more(visit, upload)
        _ways_back(visit, upload)
    return waits(visit)


def change(visit: Visit, upload: Upload) -> None:
    """For an upload in use."""
    if upload.dataset:
        _fish(upload.dataset)
    _columns_and_more(visit, upload)


def _confirmation(visit: Visit, upload: Upload, dataset: Dataset) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(escape(f"Is this what {dataset.name} says?"), anchor=False, width="stretch")
        controls.button("Yes, show the estimate", partial(_confirm, visit, upload, dataset), type="primary")
    words, picture = st.columns([3, 2])
    with words:
        _fish(dataset)
        st.markdown(f"**{escape(totals(dataset.returns))}**  \n{escape(str(dataset.reading.account))}")
    picture.vega_lite_chart(
        spec=returns_chart(dataset.returns), width="stretch", alt="Returns by time and outcome"
    )
    reading.notes(visit, dataset, upload)


def _fish(dataset: Dataset) -> None:
    st.markdown("\n".join(f"- {escape(fish)}" for fish in dataset.reading.retold))


def _confirm(visit: Visit, upload: Upload, dataset: Dataset) -> None:
    visit.take(dataset, upload)
    if visit.page == "start":
        visit.next_page = "fit" if PAGES["fit"].suits(dataset.returns).is_suited else "yellowfin"


def _columns_and_more(visit: Visit, upload: Upload) -> None:
    plan = answering.plan_of(upload)
    if plan:
        preview(visit, upload, plan)
    if upload.dataset and upload is visit.attempt:
        st.caption(escape(upload.dataset.reading.how))
        label_picker(visit, upload)
        if plan and plan.layout is per_fish.LAYOUT and upload.dataset.reading.account.releases is None:
            source.uploader(
                visit, "This file lists recaptures alone. Add the file of releases, if there is one", upload
            )
        reading.details(upload.dataset)
    if answering.sheet_names(upload):
        title = "More on how the file is read: sheets, codes, dates, units"
        with st.expander(title, key=f"more-{visit.uploads}", on_change="rerun") as panel:
            if panel.open:
                editor(visit, upload)


def _ways_back(visit: Visit, upload: Upload) -> None:
    with st.container(horizontal=True):
        if upload.before:
            before = None if upload.before is visit.upload else upload.before
            controls.button(
                "Undo my last answer", partial(setattr, visit, "attempt", before), icon=":material/undo:"
            )
        label = "Go back to the data from before" if waits(visit) else "Dismiss"
        controls.button(label, partial(setattr, visit, "attempt", None))
