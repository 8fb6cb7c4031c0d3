"""The frame of every page: the data, the sidebar, the result and the tabs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

import streamlit as st

from core.common import Refusal
from core.sources.links import UPLOAD
from core.views import view
from core.views.blocks import guarded

from . import address, choices, controls, outputs, reading, review, source
from .drawing import STYLE, draw, escape, tabs
from .editor import label_picker
from .navigation import TITLES, guard, page
from .visit import OWN, Visit, current

Controls = Callable[[Visit], None]


def begin(name: str, heading: str, purpose: str) -> Visit:
    guard()
    visit = current()
    visit.page = name
    st.html(STYLE)
    st.title(heading, anchor=False)
    st.caption(purpose)
    address.follow(visit)
    with st.container():
        source.read_attempt(visit)
    target, visit.next_page = visit.next_page, None
    if target and target != name:
        st.switch_page(page(target))
    return visit


def require_data(visit: Visit) -> None:
    """Stop the page, with the reason, unless there are data to show."""
    with st.container():
        if review.pending(visit):
            st.stop()
        try:
            if visit.link_problem:
                raise Refusal(visit.link_problem)
            address.write(visit)
        except Refusal as why:
            st.error(escape(str(why)))
            controls.button("Show the sample", partial(source.switch, visit, OWN))
            st.stop()


def analysis_page(
    name: str, purpose: str, sidebar: Controls, in_tabs: Mapping[str, Controls] | None = None
) -> None:
    visit = begin(name, TITLES[name], purpose)
    with st.sidebar:
        source.selector(visit)
        source.uploader(visit)
    require_data(visit)
    dataset = visit.dataset
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{escape(dataset.name)}**: {escape(str(dataset.reading.account))} {escape(_filtered(visit))}",
            width="stretch",
        )
        outputs.toolbar(visit)
    st.container(key="narrow").caption("For the data, the settings and the other pages, press » at the top.")
    with st.container():
        _about_data(visit)
    try:
        with st.sidebar:
            if visit.key == UPLOAD and visit.upload and not visit.attempt:
                label_picker(visit, visit.upload)
            choices.filters(visit)
            sidebar(visit)
        visit.analysis.selection  # noqa: B018 - refuses a filter or label that the data do not have
    except Refusal as why:
        st.error(escape(str(why)))
        controls.button("Reset the settings", partial(visit.forget, visit.key))
        st.stop()
    with st.container():
        _bootstrap(visit)
    content = view(name, visit.analysis)
    with st.container():
        draw(guarded(content.head, "yellowfin" if name in ("fit", "apply") else None), "head")
    tabs(content.sections, name, {tab: partial(own, visit) for tab, own in (in_tabs or {}).items()})


def _filtered(visit: Visit) -> str:
    kept = "; ".join(", ".join(values) for _, values in visit.settings.where)
    return f"Filtered to: {kept}." if kept else ""


def _about_data(visit: Visit) -> None:
    dataset, upload = visit.dataset, visit.upload if visit.key == UPLOAD else None
    if upload or len(dataset.reading.set_aside):
        st.caption(escape(dataset.reading.how))
    reading.notes(visit, dataset, upload)
    if (upload or len(dataset.reading.set_aside)) and not visit.attempt:
        with st.expander(
            "The cleaned table, rows set aside, and how the file is read", key="reading", on_change="rerun"
        ) as panel:
            if panel.open:
                reading.details(dataset)
                if upload:
                    review.change(visit, upload)


def _bootstrap(visit: Visit) -> None:
    if visit.settings.bootstrap and visit.page in ("fit", "apply"):
        bar = st.empty()
        with suppress(Refusal):  # the view says why
            visit.analysis.likelihood(
                lambda share: bar.progress(min(share, 1.0), "Refitting simulated returns…")
            )
        bar.empty()
