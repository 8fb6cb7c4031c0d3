"""Start: the upload, a look at the data, and the pages that suit them."""

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.sources.samples import SAMPLES
from core.views.pages import MENU, PAGES
from pages.parts import showcase
from pages.parts.escaping import escape
from pages.parts.frame import begin, require_data
from pages.parts.navigation import page
from pages.parts.state.visit import PAGE_SAMPLE
from pages.parts.upload import account, entry, mappings, review, source

visit = begin("start")
waits = review.waits(visit)
if waits:
    st.title("tagshed", anchor=False)
    review.pending(visit)
    st.divider()
    source.uploader(visit, "Upload another file")
    entry.templates()
    entry.by_hand(visit)
    st.stop()

# Beside the visitor's own data, a sample's result could be taken for theirs.
is_sample = visit.key in SAMPLES and not (visit.attempt or visit.link_problem)
upload_side, result_side = st.columns([4, 5], gap="large") if is_sample else (st.container(), None)
with upload_side:
    st.title("tagshed", anchor=False)
    st.caption(MENU["start"].purpose)
    st.markdown(
        "A lost tag looks like a dead fish. Upload your spreadsheet of returns to estimate the loss, and to "
        "correct exploitation, mortality or abundance for it."
    )
    source.uploader(visit)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=300):
            source.selector(visit)
        entry.templates()
if result_side:
    showcase.studies()
entry.by_hand(visit)
require_data(visit)
if result_side:
    with result_side, st.container(gap="xsmall"):
        showcase.sample_result(visit)

dataset, upload = visit.dataset, None if visit.attempt else visit.upload
st.header(escape(dataset.name), anchor=False)
st.markdown(f"**{escape(str(dataset.reading.account))}**")
st.markdown(escape(dataset.about or dataset.reading.how))
account.notes(visit, dataset, upload)
if upload:
    with st.expander("Describe your file", key="reading", on_change="rerun") as panel:
        if panel.open:
            review.change(visit, upload)
account.details(dataset, upload)
if upload:
    mappings.buttons(visit, upload, dataset)

st.subheader("Where to go next", anchor=False)
with st.container(horizontal=True):
    for name, declared in PAGES.items():
        suits, why = declared.verdict(dataset.returns)
        with st.container(border=True, width=290, gap=None, height="stretch"):
            has_sample = visit.choice == PAGE_SAMPLE  # each page then opens with data that suit it
            icon = ":material/arrow_forward:" if suits or has_sample else ":material/block:"
            st.page_link(page(name), label=f"**{declared.title}**", icon=icon)
            st.caption(declared.purpose if has_sample else why)
