"""Sign-in, where the host has set it up. `core/access/` decides who may enter."""

import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NoReturn
from urllib.parse import urlsplit

import streamlit as st

from core.access.gate import OPEN_FOLDER, Gate, is_loopback
from core.access.providers import Provider
from core.access.rules import UNNAMED, Access
from core.common import Refusal
from core.sources.folder import VARIABLE

from .escaping import control_name, escape
from .state import tab_storage
from .state.visit import current

# The provider sends everyone back to Start, so the tab remembers the link that was asked for.
_SCRIPT = """
export default function ({ data }) {
  try {
    if (data.remembers) return sessionStorage.setItem("tagshed link", location.pathname + location.search);
    const link = sessionStorage.getItem("tagshed link");
    sessionStorage.removeItem("tagshed link");
    if (link && data.follows) location.replace(location.origin + link);
  } catch { /* storage is switched off */ }
}
"""
_log = logging.getLogger("tagshed")
_gate = Gate()  # not in a cache of Streamlit's, which a visitor can ask it to clear


def rules() -> Access | None:
    """None on a dashboard with no sign-in."""
    try:
        loaded = st.secrets.to_dict()
    except (OSError, ValueError):  # there are no secrets, or they are damaged
        loaded = {}
    access = _gate.rules([Path(file) for file in st.get_option("secrets.files")], loaded)
    if access is None and os.environ.get(VARIABLE) and not is_loopback(st.get_option("server.address")):
        _tell_host(OPEN_FOLDER)
    return access


def require(access: Access, *, is_start: bool) -> None:
    """Stop the page, unless the visitor is signed in and on the list. It is asked anew on every run."""
    if st.session_state.get("is_leaving"):
        _leave()
    has_link = st.session_state.setdefault("has_link", bool(st.query_params) or not is_start)
    if access.problem:
        _tell_host(f"Nobody can sign in. {access.problem}")
        _title()
        st.error(escape(f"Nobody can sign in yet. Please tell this dashboard's host: {access.problem}"))
        st.stop()
    if not st.user.get("is_logged_in"):
        _title()
        st.markdown("This dashboard is private. Sign in with your work account.")
        _note_other_address(access.home.replace("{port}", str(st.get_option("server.port"))))
        for name, provider in access.providers.items():
            label = "Sign in" if name == UNNAMED else control_name(f"Sign in with {name.capitalize()}")
            if st.button(label, type="primary"):
                _sign_in(name, provider)
        if has_link:
            _link(remembers=True)
        st.stop()
    try:
        current().owner = access.admit(st.user.to_dict())
    except Refusal as why:
        st.session_state.pop("visit", None)  # the list may have changed during the visit
        _title()
        st.error(escape(str(why)))
        _sign_out_button()
        st.stop()
    _link(follows=not has_link)


def while_admitted(make: Callable[[], str | bytes]) -> Callable[[], str | bytes]:
    """`make`, for as long as this visitor may enter. A click on a download runs no page, and so no check."""
    claims = st.user.to_dict()

    def checked() -> str | bytes:
        if access := rules():
            if access.problem or not claims.get("is_logged_in"):
                raise Refusal(f"A download was refused. {access.problem or 'Its visitor is not signed in.'}")
            access.admit(claims)
        return make()

    return checked


def sign_out_page() -> None:
    _title("Sign out")
    st.markdown(
        escape(
            f"You are signed in as {current().owner}. Signing out clears this tab's uploads, settings and "
            "pinned fits. To keep an analysis, first save it under Share."
        )
    )
    _sign_out_button()


def _note_other_address(home: str) -> None:
    """Under any other name, such as localhost for 127.0.0.1, Streamlit drops a sign-in without a word."""
    here = urlsplit(st.context.url or home)
    if here[:2] != urlsplit(home.lower())[:2]:
        st.warning(escape(f"Signing in works only at {home}, so open the dashboard there."))


def _sign_in(name: str, provider: Provider) -> None:
    if outage := provider.outage():
        _log.warning("tagshed: A sign-in could not start: %s.", outage)
        st.error(
            escape(
                "The sign-in service cannot be reached. Try again in a few minutes. If it lasts, tell this "
                f"dashboard's host that {outage}."
            )
        )
    else:
        st.login(name)


def _title(text: str = "tagshed") -> None:
    st.title(text, anchor=False)


def _sign_out_button() -> None:
    st.button("Sign out", on_click=st.session_state.update, args=({"is_leaving": True},), type="primary")


def _leave() -> NoReturn:
    """The tab clears its storage first, since signing out takes it away from the page."""
    st.session_state.pop("visit", None)
    if tab_storage.clear():
        st.logout()
    st.stop()


def _link(**data: bool) -> None:
    with st.container(key="tab-memory-link"):
        st.components.v2.component("tagshed_link", js=_SCRIPT)(key="link", data=data, height=0)


@cache  # once is enough
def _tell_host(message: str) -> None:
    _log.warning("tagshed: %s", message)
