"""Dropping the session of a closed tab. Streamlit does so only when another visitor happens to leave."""

import asyncio
import gc
import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass

import pyarrow as pa
import streamlit as st
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import Runtime, SessionClient, get_instance
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.reading.values.vocabulary import forget_words

Watch = Callable[[], AbstractContextManager[None]]  # catches and reports an error of the work inside it


def check_internals() -> None:
    """Raises an error unless Streamlit still takes the calls below, which otherwise come much later."""
    arguments = {"is_active_session": 1, "close_session": 1, "connect_session": 2, "handle_backmsg": 2}
    for name, count in arguments.items():
        inspect.signature(getattr(Runtime, name)).bind("self", *range(count))
    _Nobody(), BackMsg(app_heartbeat=True), _seconds_between_looks()


def drop_when_closed(watch: Watch) -> None:
    if context := get_script_run_ctx():
        _while_connected(context.session_id, watch)


class _Nobody(SessionClient):
    def write_forward_msg(self, msg: ForwardMsg) -> None:
        """There is no browser to send it to."""


@dataclass(frozen=True)
class _Tab:
    session_id: str
    watch: Watch

    def look_later(self, was_away: bool = False) -> None:
        with suppress(RuntimeError):  # no server is running
            asyncio.get_running_loop().call_later(_seconds_between_looks(), self._look, was_away)

    def _look(self, was_away: bool) -> None:
        with self.watch():
            runtime = get_instance()
            is_away = not runtime.is_active_session(self.session_id)
            if not (is_away and was_away):  # it may be a break in the network
                self.look_later(is_away)
                return
            runtime.close_session(self.session_id)
            # Streamlit's sending loop holds on to the last session that it served. Give it an empty one.
            stand_in = runtime.connect_session(_Nobody(), {})
            runtime.handle_backmsg(stand_in, BackMsg(app_heartbeat=True))
            asyncio.get_running_loop().call_later(1, self._free_memory, stand_in)

    def _free_memory(self, stand_in: str) -> None:
        with self.watch():
            get_instance().close_session(stand_in)
            forget_words()
            gc.collect()
            pa.default_memory_pool().release_unused()


def _seconds_between_looks() -> float:
    """Two looks fit in the time for which Streamlit still knows the session by its id."""
    return st.get_option("server.disconnectedSessionTTL") / 3


@st.cache_resource(scope="session", on_release=_Tab.look_later, show_spinner=False, max_entries=1)
def _while_connected(session_id: str, _watch: Watch) -> _Tab:
    """Streamlit releases this when the tab disconnects, on the thread that may close sessions."""
    return _Tab(session_id, _watch)
