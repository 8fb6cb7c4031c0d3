"""Published results: the papers' printed values beside ours."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.export.tables import to_csv
from core.published import Comparison, comparisons
from core.views.pages import MENU
from core.views.published import paper, rows, summary
from pages.parts.frame import begin
from pages.parts.render import downloads
from pages.parts.render.blocks import draw, tabs


@st.cache_resource(max_entries=1, show_spinner="Computing from the papers' tables…")
def computed() -> list[Comparison]:
    return comparisons()


begin("published")
st.title(MENU["published"].title, anchor=False)
st.caption(MENU["published"].purpose)
found = computed()
draw(summary(found), "head")
with st.container(horizontal=True, vertical_alignment="center"):
    differing = st.toggle("Only the values that differ", width="stretch")
    with st.container(width=220):
        downloads.download(
            "All values (CSV)",
            lambda: to_csv(rows(found)).encode("utf-8-sig"),
            "published.csv",
            "text/csv",
            of_data=False,
        )
shown = [value for value in found if not (differing and value.agrees)]
papers = dict.fromkeys(value.paper for value in found)
with st.container(key="published"):
    tabs({name: partial(paper, [v for v in shown if v.paper == name]) for name in papers}, "published", {})
