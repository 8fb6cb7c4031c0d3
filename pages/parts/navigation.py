"""The menu, from the pages that `core.views.pages` declares."""

from contextvars import ContextVar

import streamlit as st

from core.common import ROOT
from core.views.pages import MENU, MORE

from . import sign_in
from .state.privacy import protect

_inside = ContextVar("inside_navigation", default=False)
_LOGO = (ROOT / "pages" / "parts" / "render" / "logo.svg").read_text("utf-8")


def page(name: str) -> st.Page:
    return st.Page(
        ROOT / "pages" / f"{name}.py", title=MENU[name].title, url_path=name, default=name == "start"
    )


def navigate() -> None:
    """Draw the menu and run the chosen page. Every run comes through here, and so past the sign-in."""
    protect()
    st.set_page_config(page_icon=_LOGO, layout="wide")
    st.logo(_LOGO, size="large")
    sections: dict[str, list[st.Page]] = {}
    for name, declared in MENU.items():
        sections.setdefault(declared.menu, []).append(page(name))
    if access := sign_in.rules():
        sections[MORE].append(st.Page(sign_in.sign_out_page, title="Sign out", url_path="sign-out"))
    current = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{current.title} · tagshed")
    if access:
        sign_in.require(access, is_start=not current.url_path)
    token = _inside.set(True)
    try:
        current.run()
    finally:
        _inside.reset(token)


def guard() -> None:
    """A cold server runs a page's script without app.py, so each page starts the navigation if need be.

    Each script also imports `core.api` before the rest of `core`. Two first visitors then take turns,
    where otherwise their imports can deadlock.
    """
    if not _inside.get():
        navigate()
        st.stop()
