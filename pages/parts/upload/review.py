"""An upload that is not in use yet: its form, beside its totals, its doubt or why it was refused."""

from functools import partial

import streamlit as st

from core.common import quote
from core.dataset import Dataset
from core.reading.convert.layouts import per_fish
from core.reading.detect.columns.tag_questions import NoReturns
from core.reading.questions import Question
from core.views.pages import PAGES
from core.views.reading import returns_chart, totals

from .. import widgets
from ..escaping import escape
from ..state.own_data import OwnData
from ..state.uploaded_files import Upload
from ..state.visit import Visit
from . import account, edit_answers, mappings, pictures, question_box, source
from .form import form


def waits(visit: Visit) -> bool:
    """Whether an upload needs the user's word, so that no estimate may show."""
    return visit.attempt is not None and visit.attempt.has_form


def pending(visit: Visit) -> bool:
    """Show the upload, if there is one. True if it waits."""
    upload = visit.attempt
    if upload is None or not (upload.problem or upload.dataset):
        return False
    if waits(visit):
        _describe(visit, upload)
        return True
    with st.container(border=True):
        st.error(escape(f"{quote(upload.name)} was not loaded. {upload.problem}"))
        if edit_answers.sheet_names(upload):
            with st.expander("Describe your file", key=f"fix-{visit.uploads}", on_change="rerun") as panel:
                if panel.open:
                    form(visit, upload)
        widgets.button("Dismiss", partial(setattr, visit, "attempt", None))
    return False


def change(visit: Visit, upload: Upload) -> None:
    """The form and the totals of an upload that is in use."""
    controls_side, result_side = st.columns([8, 5], gap="medium")
    with controls_side:
        form(visit, upload)
    if upload.dataset:
        with result_side:
            _totals(upload.dataset)


def _describe(visit: Visit, upload: Upload) -> None:
    dataset = upload.dataset
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader(escape(f"Describe your file: {upload.name}"), anchor=False, width="stretch")
        if upload.before:
            before = None if upload.before is visit.upload else upload.before
            widgets.button("Undo", partial(setattr, visit, "attempt", before), icon=":material/undo:")
        help = "Go back to the data from before."
        widgets.button("Cancel", partial(setattr, visit, "attempt", None), help=help)
        mappings.buttons(visit, upload, dataset)
        confirm = partial(_confirm, visit, upload)
        widgets.button("Yes, show the estimate", confirm, type="primary", disabled=dataset is None)
    with st.container():
        if upload.refused:
            st.error(escape(upload.refused))
    with st.container(key="describe"):
        controls_side, result_side = st.columns([8, 5], gap="medium")
    with controls_side:
        form(visit, upload)
    with result_side, st.container(border=True, key="beside-form", gap="xsmall"):
        mappings.offer(visit, upload)
        _result(visit, upload)
    if proposal := edit_answers.proposal_of(upload):
        pictures.first_rows(proposal)
    if dataset:
        st.caption(escape(dataset.reading.how))
        if proposal and proposal.layout is per_fish.LAYOUT and dataset.reading.account.releases is None:
            label = "This file lists recaptures alone. Add the file of releases, if there is one"
            source.uploader(visit, label, upload)
        account.details(dataset, upload)


def _result(visit: Visit, upload: Upload) -> None:
    if dataset := upload.dataset:
        _totals(dataset)
        account.notes(visit, dataset, upload)
        st.vega_lite_chart(
            spec=returns_chart(dataset.returns.frame), width="stretch", alt="Returns by time and outcome"
        )
        return
    if isinstance(upload.problem, Question):
        question_box.ask(visit, upload, upload.problem)
    else:
        st.error(escape(f"{quote(upload.name)} cannot be read as the form stands. {upload.problem}"))
        if isinstance(upload.problem, NoReturns):
            source.uploader(visit, "If this file holds only the releases, add the recaptures", upload)
    if upload.dropped:
        st.info(escape(upload.dropped))


def _totals(dataset: Dataset) -> None:
    st.markdown(f"**{escape(totals(dataset.returns))}**  \n{escape(str(dataset.reading.account))}")
    st.caption("Check these against your file:")
    with st.container(key="retold"):
        st.markdown("\n".join(f"- {escape(animal)}" for animal in dataset.reading.examples))


def _confirm(visit: Visit, upload: Upload) -> None:
    if (dataset := upload.dataset) is None:
        return
    visit.take(OwnData(dataset, upload))
    if dataset.page:
        visit.next_page = dataset.page
    elif visit.page == "start":
        visit.next_page = "fit" if PAGES["fit"].suits(dataset.returns).is_suited else "overview"
