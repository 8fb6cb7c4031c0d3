"""Keeping the browser's address and the visit in step."""

import streamlit as st

from core.common import Refusal
from core.settings import Settings
from core.sources import links
from core.sources.saved import version_of

from .visit import PAGE_SAMPLE, Visit


def _parameters() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def follow(visit: Visit) -> None:
    """Take the settings from an address that we did not write: a link, or the Back button."""
    parameters = _parameters()
    # A run that a control started may still carry the address from before our last write.
    if not parameters or parameters == visit.address or visit.touched:
        return
    try:
        link = links.parse(parameters)
        if not (link.data or link.table or link.options):
            return
        settings = Settings().with_options(link.options)
        if link.table and link.table != visit.packed:
            visit.take(links.unpack(link.table), None, link.table)
        key = links.UPLOAD if link.table else link.data or _unnamed(visit)
        visit.open(key)
        visit.choice = PAGE_SAMPLE if key == visit.declared.sample and visit.choice == PAGE_SAMPLE else key
        visit.adopt(settings if link.complete else visit.settings.with_options(link.options))
        visit.link_problem = None
    except Refusal as why:
        visit.link_problem = str(why)


def _unnamed(visit: Visit) -> str:
    """The data of a link that names none."""
    return visit.choice or visit.declared.linked_sample or visit.key


def write(visit: Visit) -> None:
    table = visit.packed if visit.key == links.UPLOAD else None
    version = version_of(visit.dataset.returns)
    visit.address, visit.touched = links.query(visit.key, visit.settings, table, version), False
    if _parameters() != visit.address:
        st.query_params.from_dict(visit.address)
