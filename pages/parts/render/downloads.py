"""Taking an analysis away: downloads, links and saved files."""

import re
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.dataset import Dataset
from core.export.estimates import needs_dates, page_results
from core.export.html import to_html
from core.export.records import records_csv, why_no_records
from core.export.report import study
from core.export.tables import result_csv
from core.export.workbook import to_xlsx
from core.reading.values.vocabulary import slug
from core.sources import links
from core.sources.saved import save, version_of
from core.views.pages import PAGES

from .. import widgets
from ..sign_in import while_admitted
from ..state.address import query
from ..state.privacy import private_download
from ..state.visit import Visit, current

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download_button(label: str, make: Callable[[], str | bytes], name: str, mime: str, **style: Any) -> None:
    """Every file and picture leaves through here, at an address of its own.

    `make` runs on the click, in another thread, so it must not use the session.
    """
    style = {"key": f"download {label} {name}", "icon": ":material/download:", **style}
    st.download_button(label, while_admitted(make), *private_download(name, mime), on_click="ignore", **style)


def download(
    label: str, make: Callable[[], str | bytes], name: str, mime: str, *, of_data: bool = True
) -> None:
    """A wide button, as for a menu. With `of_data`, the file's name starts with that of the data in view."""
    name = file_name(current().dataset, name) if of_data else name
    download_button(label, make, name, mime, width="stretch")


def file_name(dataset: Dataset, name: str) -> str:
    """Such as bluefin_tuna_1980_report.html, from report.html."""
    data = re.sub(r"\.(csv|tsv|txt|dat|xlsx?|ods|json)\b", "", dataset.name)
    stem, _, suffix = name.rpartition(".")
    return f"{slug(data)[:60]}_{slug(stem)[:40]}.{suffix}"


def toolbar(visit: Visit) -> None:
    analysis, page = visit.analysis, visit.page
    with st.popover("Download", icon=":material/download:", key="download", on_change="rerun") as menu:
        if menu.open:
            _report(visit)
            st.caption("Of this page alone:")
            if results := page_results(analysis, page):
                text = result_csv(results, analysis.settings.level).encode("utf-8-sig")
                download("Estimates (CSV)", lambda: text, "estimates.csv", "text/csv")
            if not why_no_records(visit.dataset):
                write = partial(_records, weakref.ref(visit.dataset))
                download("Every animal and recapture, unfiltered (CSV)", write, "records.csv", "text/csv")
    with st.popover("Share", icon=":material/share:", key="share", on_change="rerun") as menu:
        if menu.open:
            _link(visit)
            dates = ", its dates of release and recapture," if visit.dataset.calendar else ""
            holds = f"A saved analysis holds the cleaned table{dates} and the settings."
            st.caption(f"{holds} Upload it to carry on, or with next season's file for the same report.")
            reported = {name: visit.settings_on(name) for name in visit.reported}
            download(
                "Save the analysis",
                partial(save, visit.dataset, analysis.settings, page, reported),
                "analysis.json",
                "application/json",
            )


def _report(visit: Visit) -> None:
    """One file for all the pages that the user ticks, each with its own settings."""
    ticked = visit.reported or [visit.page]

    def tick(name: str, is_ticked: bool) -> None:
        visit.report_on([*ticked, name] if is_ticked else [other for other in ticked if other != name])

    with st.container(gap=None):
        for name, declared in PAGES.items():
            if name in (*ticked, visit.page) or declared.verdict(visit.dataset.returns).is_suited:
                is_last = ticked == [name]
                widgets.checkbox(declared.title, name in ticked, partial(tick, name), disabled=is_last)
    analyses = {name: visit.analysis.anew(visit.settings_on(name)) for name in ticked}
    download("Report (HTML)", lambda: to_html(*study(analyses, "html")), "report.html", "text/html")
    download("Tables (xlsx)", lambda: to_xlsx(*study(analyses, "xlsx")), "report.xlsx", XLSX)


def _records(dataset: "weakref.ref[Dataset]") -> bytes:
    """Streamlit may keep this function for long, so it holds the data weakly."""
    return records_csv(alive).encode("utf-8-sig") if (alive := dataset()) else b""


def _address(visit: Visit, dataset: Dataset | None) -> str | None:
    """With this data set in it, if one is given. None if that makes it too long."""
    if dataset is None:
        return links.address(st.context.url or "", query(visit))
    table = visit.memo.get(("packed", version_of(dataset)), lambda: links.pack(dataset) or "")
    address = links.address(st.context.url or "", query(visit, table, version_of(dataset)))
    return address if table and len(address) <= links.LONGEST else None


def _link(visit: Visit) -> None:
    dataset = visit.dataset if visit.in_view else None
    address, dates = _address(visit, dataset), ""
    if dataset and dataset.calendar:
        dates = " It will hold the dates of release and recapture too."
        if not address and visit.analysis.dataset is dataset and not needs_dates(visit.analysis, visit.page):
            address = _address(visit, replace(dataset, calendar=None))
            dates = (
                " The dates do not fit, so it will lack Overview's calendar, the filters by date, and the "
                "follow-up on Apply."
            )
    if not address:
        st.info(
            f"These counts do not fit in a link of {links.LONGEST:,} characters. Save the analysis, and "
            "send the file."
        )
        return
    if dataset:
        st.warning(
            "The link will hold your cleaned counts, the kept columns and the file's name. Whoever has the "
            f"link has the counts.{dates}"
        )
        if not st.checkbox("Put the counts in a link", key=f"consent-{dataset.returns.digest}"):
            return
    st.code(address, language=None)
    local = any(host in (st.context.url or "") for host in ("//127.0.0.1", "//localhost"))
    caption = "It opens this page with these settings."
    if local:
        caption += " This address works only on a computer that runs tagshed."
    st.caption(caption)
