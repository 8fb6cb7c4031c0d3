"""Keeping uploads off the disk, out of memory once their tab has closed, and away from other visitors.

These protections lean on internals of Streamlit and Starlette. Each is tried when the server first runs a
page. If one fails, then or later, tagshed keeps working, logs it, and stops promising privacy.
"""

import asyncio
import logging
import secrets
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal

import streamlit as st

Protection = Literal["disk", "closed tabs", "old uploads", "downloads"]

_RISKS: dict[Protection, str] = {
    "disk": "uploads may be written to a temporary file",
    "closed tabs": "a closed tab's uploads may stay in memory",
    "old uploads": "every upload may stay in memory until its tab closes",
    "downloads": "a download's address may not be private, so its file name gets a random part",
}
_MIB = 1024**2
_failed: set[Protection] = set()
_first_run = threading.Lock()


@contextmanager
def watched(protection: Protection) -> Iterator[None]:
    """Any error inside means that this protection is gone."""
    try:
        yield
    except Exception as error:  # noqa: BLE001 - changed internals can raise anything
        if protection not in _failed:
            logging.getLogger("tagshed").error(
                "tagshed: %s (%r). Install the Streamlit and Starlette that requirements.txt allows.",
                _RISKS[protection],
                error,
            )
        _failed.add(protection)


def is_intact() -> bool:
    return not _failed


def protect() -> None:
    """Set up the protections if that has not been done, and have this session dropped when it ends."""
    with _first_run:
        _set_up()
    if "closed tabs" not in _failed:
        with watched("closed tabs"):
            from . import closed_tabs

            closed_tabs.drop_when_closed(lambda: watched("closed tabs"))


def release(files: Sequence[Any]) -> None:
    """Let go of uploaded files, which Streamlit would keep until the session ends."""
    with watched("old uploads"):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def private_download(name: str, mime: str) -> tuple[str, str]:
    """A download's file name and media type, such that its address is random and known to one session.

    Streamlit makes the address from those two and from samples of the content, and serves the first file that
    had it. A random parameter in the type changes the address, and browsers ignore it.
    """
    token = secrets.token_hex(16)
    return f"{token}_{name}" if "downloads" in _failed else name, f"{mime}; id={token}"


@cache
def _set_up() -> None:
    # The imports are inside, since a module that has moved must not stop the dashboard.
    with watched("disk"):
        from starlette.formparsers import MultiPartParser

        # Starlette would put an upload of over 1 MB in a temporary file. Streamlit refuses any over this.
        MultiPartParser.spool_max_size = (st.get_option("server.maxUploadSize") + 1) * _MIB
        _require(asyncio.run(_stays_in_memory()), "a trial upload of 2 MB left memory")
    with watched("closed tabs"):
        from . import closed_tabs

        closed_tabs.check_internals()
    with watched("old uploads"):
        from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

        MemoryUploadedFileManager("/").remove_file("session", "file")
    with watched("downloads"):
        from streamlit.runtime.media_file_storage import MediaFileKind
        from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

        storage, kind = MemoryMediaFileStorage("/"), MediaFileKind.DOWNLOADABLE
        trials = (private_download("trial.csv", "text/csv") for _ in range(2))
        addresses = {storage.load_and_get_id(b"same", mime, kind, name) for name, mime in trials}
        _require(len(addresses) == 2, "two trial downloads got one address")


async def _stays_in_memory() -> bool:
    """Whether Starlette keeps a made-up upload out of a temporary file."""
    from starlette.requests import Request

    head = b'--end\r\nContent-Disposition: form-data; name="file"; filename="trial"\r\n\r\n'

    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": head + bytes(2 * _MIB) + b"\r\n--end--\r\n"}

    scope = {"type": "http", "headers": [(b"content-type", b"multipart/form-data; boundary=end")]}
    async with Request(scope, receive).form() as form:
        file = getattr(form["file"], "file", None)
        return isinstance(file, tempfile.SpooledTemporaryFile) and file.name is None


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)
