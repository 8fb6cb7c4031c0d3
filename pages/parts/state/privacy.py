"""Keeping uploads off the disk, and out of memory once their tab has closed."""

import asyncio
import gc
from contextlib import suppress

import pyarrow as pa
import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import SessionClient, get_instance
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.reading.values.vocabulary import forget_words


def protect() -> None:
    """Turn off the spooling of uploads to disk, and arrange for this session to be dropped when it ends."""
    # Starlette would put an upload of over 1 MB in a temporary file. Streamlit refuses any that is over this.
    MultiPartParser.spool_max_size = (st.get_option("server.maxUploadSize") + 1) * 1024**2
    if context := get_script_run_ctx():
        _while_connected(context.session_id)


def _look_later(session_id: str, was_away: bool = False) -> None:
    """Streamlit drops a closed tab's session only when another visitor happens to leave, so we drop it."""
    # Two looks fit in the time for which Streamlit still knows the session by its id.
    seconds = st.get_option("server.disconnectedSessionTTL") / 3
    with suppress(RuntimeError):  # no server is running
        asyncio.get_running_loop().call_later(seconds, _look, session_id, was_away)


def _look(session_id: str, was_away: bool) -> None:
    is_away = not get_instance().is_active_session(session_id)
    if not (is_away and was_away):  # it may be a break in the network
        _look_later(session_id, is_away)
        return
    runtime = get_instance()
    runtime.close_session(session_id)
    # Streamlit's sending loop holds on to the last session that it served. Give it an empty one to hold.
    stand_in = runtime.connect_session(_Nobody(), {})
    runtime.handle_backmsg(stand_in, BackMsg(app_heartbeat=True))
    asyncio.get_running_loop().call_later(1, _free_memory, stand_in)


class _Nobody(SessionClient):
    def write_forward_msg(self, msg: ForwardMsg) -> None:
        """There is no browser to send it to."""


def _free_memory(stand_in: str) -> None:
    get_instance().close_session(stand_in)
    forget_words()
    gc.collect()
    pa.default_memory_pool().release_unused()


@st.cache_resource(scope="session", on_release=_look_later, show_spinner=False, max_entries=1)
def _while_connected(session_id: str) -> str:
    """Streamlit releases this when the tab disconnects, on the thread that may close sessions."""
    return session_id
