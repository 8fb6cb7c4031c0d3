"""Keeping the browser's address and the visit in step."""

import streamlit as st

from core.common import Refusal
from core.options import Options
from core.settings import Settings
from core.sources import links
from core.sources.saved import version_of

from .own_data import OWN, OwnData, id_of_link
from .visit import NO_UPLOAD, PAGE_SAMPLE, Visit


def _parameters() -> Options:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def follow(visit: Visit) -> None:
    """Take the data and settings from an address that we did not write: a link, or the Back button."""
    parameters = _parameters()
    if visit.first_address is None:
        visit.first_address = parameters
    # A run that a control started may still carry the address from before our last write.
    if parameters != visit.address and not visit.touched:
        _open(visit, parameters)


def follow_again(visit: Visit) -> None:
    """The address that the visit began with outranks what the tab kept, and may name data that it kept."""
    _open(visit, visit.first_address or {})
    visit.address = _parameters()


def _open(visit: Visit, parameters: Options) -> None:
    try:
        link = links.parse(parameters)
        if not (link.data or link.table or link.options or link.tab):
            return
        Settings().with_options(link.options)  # refuses a bad one before anything changes
        key = _key(visit, link)
        visit.open(key)
        visit.choose(PAGE_SAMPLE if key == visit.declared.sample and visit.choice == PAGE_SAMPLE else key)
        visit.follow(link.options, is_complete=link.complete)
        visit.tabs[visit.page] = link.tab or ""
        if link.upload:  # the file may have been read in another way since
            visit.carry_settings(key, key, visit.dataset)
    except Refusal as why:
        visit.link_problem = str(why)


def _key(visit: Visit, link: links.Link) -> str:
    """That of the link's data. A table that it holds becomes a data set of its own."""
    if link.table:
        key = OWN + id_of_link(link.table)
        if not visit.own_data(key):
            visit.take(OwnData(links.unpack(link.table), packed=link.table, id=id_of_link(link.table)))
        return key
    if link.data != links.UPLOAD:
        return link.data or visit.choice or visit.declared.linked_sample or visit.key
    if not visit.own:
        raise Refusal(NO_UPLOAD)
    return OWN + link.upload if link.upload else visit.own[0].key


def query(visit: Visit, table: str | None = None, version: int | None = None) -> Options:
    """The parameters of the page in view. With no `table`, those of an upload serve this tab alone.

    `version` is that of the `table`.
    """
    data, version = visit.in_view, version or version_of(visit.dataset)
    table = table or (data.packed if data else None)
    upload, tab = data.id if data and not table else None, visit.tabs.get(visit.page)
    return links.query(
        links.UPLOAD if data else visit.key, visit.settings, table, version, upload=upload, tab=tab
    )


def write(visit: Visit) -> None:
    visit.address, visit.touched = query(visit), False
    if _parameters() != visit.address:
        st.query_params.from_dict(visit.address)
