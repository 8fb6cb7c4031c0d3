"""The pages, grouped by task. An address is a file's stem, and is public."""

from contextvars import ContextVar

import streamlit as st

from core.common import ROOT
from core.dataset import PAGES

TITLES = {"start": "Start", **PAGES, "published": "Published results"}
_TASKS = {
    "": ["start", "fit"],
    "Classic methods": ["yellowfin", "bluefin", "halibut", "published"],
    "Use the estimate": ["apply", "plan"],
}
_inside = ContextVar("inside_navigation", default=False)


def page(name: str) -> st.Page:
    return st.Page(ROOT / "pages" / f"{name}.py", title=TITLES[name], url_path=name, default=name == "start")


def navigate() -> None:
    st.set_page_config(page_icon="🐟", layout="wide")
    current = st.navigation(
        {task: [page(name) for name in names] for task, names in _TASKS.items()}, position="top"
    )
    st.set_page_config(page_title=f"{current.title} · tagshed")
    token = _inside.set(True)
    try:
        current.run()
    finally:
        _inside.reset(token)


def guard() -> None:
    """A cold server runs a page's script without app.py, so each page starts the navigation if need be."""
    if not _inside.get():
        navigate()
        st.stop()
