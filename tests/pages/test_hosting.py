"""The sign-in before every page, and what happens when the internals that privacy needs have changed."""

import re
import sys
from importlib.metadata import version

import pytest
import streamlit as st
from packaging.requirements import Requirement
from packaging.version import Version
from starlette import formparsers
from streamlit import config
from streamlit.runtime import Runtime, memory_media_file_storage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest

import pages.parts.state
from core.access.gate import REQUIRE_SIGN_IN, Gate
from core.views.pages import MENU
from pages.parts import sign_in
from pages.parts.state import privacy, visit
from tests.support.browser import ROOT, free_port
from tests.support.pages import run, send, start, words
from tests.support.secrets import AUTH, write_secrets


@pytest.fixture
def private(tmp_path, monkeypatch):
    """Gives a page of a new server, whose secrets have this `[auth]`."""

    def private(script, auth):
        monkeypatch.setattr(sign_in, "_gate", Gate())
        config.set_option("secrets.files", [str(write_secrets(tmp_path, auth))])
        app = AppTest.from_file(str(ROOT / script), default_timeout=60)
        app.secrets["auth"] = auth
        return run(app)

    files = config.get_option("secrets.files")
    yield private
    config.set_option("secrets.files", files)
    st.secrets._reset()


@pytest.mark.parametrize("page", MENU)
def test_a_page_run_without_the_app_asks_for_sign_in_before_it_has_a_visit(page, private, monkeypatch):
    monkeypatch.setattr(visit, "Visit", None)  # which every way to data goes through
    assert [button.label for button in private(f"pages/{page}.py", AUTH).button] == ["Sign in"]


def test_with_no_list_there_is_no_way_in_and_the_host_is_told(private, caplog):
    sign_in._tell_host.cache_clear()
    app = private("app.py", AUTH | {"allow": []})
    assert ("who may enter" in words(app), len(app.button)) == (True, 0)
    assert "who may enter" in caplog.text


def test_the_variable_shuts_a_server_that_streamlit_started(monkeypatch):
    monkeypatch.setattr(sign_in, "_gate", Gate())
    monkeypatch.setenv(REQUIRE_SIGN_IN, "1")
    app = start("fit")
    assert ("no [auth] section" in words(app), len(app.file_uploader)) == (True, 0)


def test_a_provider_that_is_down_is_named_on_the_page_and_in_the_log(private, caplog):
    down = {"server_metadata_url": f"http://127.0.0.1:{free_port()}/", "client_kwargs": {"trust_env": False}}
    app = run(private("app.py", AUTH | down).button[0].click())
    assert "The sign-in service cannot be reached" in words(app)
    assert "server_metadata_url does not answer" in caplog.text


def test_a_team_folder_on_every_address_is_logged(tmp_path, monkeypatch, caplog):
    sign_in._tell_host.cache_clear()
    monkeypatch.setenv("TAGSHED_DATA", str(tmp_path))
    assert sign_in.rules() is None
    assert "no sign-in" in caplog.text


def always_spooling(patch):
    spooled = formparsers.SpooledTemporaryFile
    patch.setattr(formparsers, "SpooledTemporaryFile", lambda max_size: spooled(max_size=1024))


def without_a_module(patch):
    patch.delattr(pages.parts.state, "closed_tabs", raising=False)
    patch.delitem(sys.modules, "pages.parts.state.closed_tabs", raising=False)
    patch.setitem(sys.modules, "streamlit.proto.BackMsg_pb2", None)


CHANGES = [
    (always_spooling, "temporary file"),
    (without_a_module, "closed tab"),
    (lambda patch: patch.delattr(Runtime, "close_session"), "closed tab"),
    (lambda patch: patch.setattr(Runtime, "connect_session", lambda self, one: None), "closed tab"),
    (lambda patch: patch.delattr(MemoryUploadedFileManager, "remove_file"), "until its tab closes"),
    (lambda patch: patch.setattr(memory_media_file_storage, "_calculate_file_id", lambda *_: "1"), "address"),
]


@pytest.fixture
def new_server(monkeypatch):
    monkeypatch.setattr(privacy, "_failed", set())
    privacy._set_up.cache_clear()


def test_with_the_tested_versions_the_page_promises_privacy(new_server, caplog):
    app = start("plan")
    assert "Only this browser tab keeps them" in app.file_uploader[0].help
    assert ("may keep an upload" in words(app), "tagshed:" in caplog.text) == (False, False)


@pytest.mark.parametrize(("change", "risk"), CHANGES)
@pytest.mark.slow
def test_a_changed_internal_is_logged_and_the_promise_is_withdrawn(
    new_server, monkeypatch, caplog, change, risk
):
    change(monkeypatch)
    app = send(start("plan"), "mine.csv", b"days,both,one\n0,60,30\n365,30,60\n")
    assert "180 returns used" in words(app)
    assert "may keep an upload" in words(app)
    assert "Only this browser tab" not in app.file_uploader[0].help
    assert risk in caplog.text
    assert len([record for record in caplog.records if record.name == "tagshed"]) == 1


def test_a_download_keeps_its_name_unless_only_that_can_make_its_address_random(monkeypatch):
    assert privacy.private_download("a.csv", "text/csv")[0] == "a.csv"
    monkeypatch.setattr(privacy, "_failed", {"downloads"})
    assert re.fullmatch(r"[0-9a-f]{32}_a\.csv", privacy.private_download("a.csv", "text/csv")[0])


@pytest.mark.parametrize("name", ["streamlit", "starlette"])
def test_the_next_release_is_not_allowed_before_it_is_tested(name):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    allowed = Requirement(next(line for line in lines if line.startswith(name))).specifier
    (cap,) = (Version(part.version) for part in allowed if part.operator == "<")
    assert (len(cap.release), version(name) in allowed) == (2, True)
