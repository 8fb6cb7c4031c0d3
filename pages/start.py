"""Start: the upload, a look at the data, and the pages that suit them."""

from functools import partial

import streamlit as st

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.export.tables import TEMPLATES, to_csv
from core.export.workbook import rows_xlsx
from core.reading.values.vocabulary import slug
from core.sources.links import UPLOAD
from core.views.pages import MENU, PAGES
from core.views.reading import TITLES
from pages.parts.escaping import escape, title_of
from pages.parts.frame import begin, heading, require_data
from pages.parts.navigation import page
from pages.parts.render import downloads
from pages.parts.state.visit import PAGE_SAMPLE
from pages.parts.upload import account, entry, mappings, review, source

MOST_ROWS = 2000

visit = begin("start")
waits = review.waits(visit)
heading("tagshed", "" if waits else MENU["start"].purpose)
if waits:
    review.pending(visit)
    st.divider()
else:
    st.markdown(
        "Tags fall off, and a lost tag looks like a dead fish.  \n"
        "Upload the returns of your double-tagged animals, in the spreadsheet you already keep.  \n"
        "You get the shedding rate with an interval, corrected returns, and a report to share."
    )
source.uploader(visit, "Upload another file" if waits else "Upload your returns")
with st.container(horizontal=True, vertical_alignment="bottom"):
    if not waits:
        with st.container(width=380):
            source.selector(visit)
    with st.popover("Templates", icon=":material/table:"):
        st.caption("With made-up numbers, to overwrite. Your own layout will usually work as it is.")
        for name, rows in TEMPLATES.items():
            downloads.download(
                f"{name} (xlsx)",
                partial(rows_xlsx, rows),
                f"{slug(name)}.xlsx",
                downloads.XLSX,
                of_data=False,
            )
            downloads.download(
                f"{name} (CSV)", partial(to_csv, rows), f"{slug(name)}.csv", "text/csv", of_data=False
            )
entry.by_hand(visit)
if waits:
    st.stop()
require_data(visit)

dataset, upload = visit.dataset, visit.upload if visit.key == UPLOAD and not visit.attempt else None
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
        suits, why = declared.suits(dataset.returns)
        with st.container(border=True, width=290, gap=None, height="stretch"):
            has_sample = visit.choice == PAGE_SAMPLE  # each page then opens with data that suit it
            icon = ":material/arrow_forward:" if suits or has_sample else ":material/block:"
            st.page_link(page(name), label=f"**{declared.title}**", icon=icon)
            st.caption(declared.purpose if has_sample else why)

st.subheader("The returns table", anchor=False)
frame = dataset.returns.frame
shown = frame.head(MOST_ROWS).round(3)
names = {name: title_of(name) if name in dataset.returns.labels else TITLES[name] for name in frame}
st.dataframe(
    shown, hide_index=True, column_config=names, placeholder="", height=min(36 * len(shown) + 38, 320)
)
if dataset.returns.has_intervals:
    st.caption("A row holds first recaptures, for the classic pages, or intervals between checks.")
if len(frame) > MOST_ROWS:
    st.caption(f"The first {MOST_ROWS:,} of {len(frame):,} rows.")
