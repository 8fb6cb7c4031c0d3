"""A private dashboard stays shut, whatever happens to its secrets."""

import os

import pytest

from core.access.gate import REQUIRE_SIGN_IN, Gate, is_loopback
from core.cli import main
from tests.support.secrets import AUTH, move_an_older_file_to, write_secrets

LOADED = {"auth": AUTH}


@pytest.mark.parametrize(
    ("content", "is_shut"),
    [(b'[auth]\nallow = ["a', True), ("[auth]".encode("utf-16"), True), (b"x = ", False), (b"x = 1", False)],
)
def test_damaged_secrets_do_not_open_a_private_dashboard(tmp_path, content, is_shut):
    (path := tmp_path / "secrets.toml").write_bytes(content)
    rules = Gate().rules([tmp_path / "missing.toml", path])
    assert "not valid TOML" in rules.problem if is_shut else rules is None


@pytest.mark.parametrize("header", ["[Auth]", "[authentication]", ""])
def test_the_keys_for_sign_in_under_a_wrong_header_shut_the_dashboard(tmp_path, header):
    path = write_secrets(tmp_path)
    path.write_text(path.read_text().replace("[auth]", header))
    assert "not under a line [auth]" in Gate().rules([path]).problem


@pytest.mark.parametrize("content", [None, "", "x = ", "[Auth]", "auth = 1"])
def test_a_server_that_has_seen_auth_stays_shut_until_it_is_back(tmp_path, content):
    gate, path = Gate(), write_secrets(tmp_path)
    assert gate.rules([path], LOADED).problem is None
    path.unlink() if content is None else path.write_text(content)
    assert gate.rules([path], {}).problem
    assert gate.rules([write_secrets(tmp_path)], LOADED).problem is None


def test_streamlits_copy_makes_a_server_private_but_lets_nobody_in(tmp_path):
    assert "no [auth] section" in Gate().rules([tmp_path / "gone.toml"], LOADED).problem


def test_the_list_is_that_on_disk(tmp_path):
    gate, path = Gate(), write_secrets(tmp_path)
    assert "guest@example.net" in gate.rules([path], LOADED).allowed
    move_an_older_file_to(path, path.read_text().replace("Guest@", "Other@"))
    assert gate.rules([path], LOADED).allowed == {"lake.example.org", "other@example.net"}


def test_a_cookie_secret_that_streamlit_has_missed_shuts_the_dashboard(tmp_path):
    path = write_secrets(tmp_path, AUTH | {"cookie_secret": "y" * 32})
    assert "Restart it" in Gate().rules([path], LOADED).problem


def test_a_forgotten_file_does_not_take_over(tmp_path):
    gate, paths = (
        Gate(),
        [write_secrets(tmp_path / "home"), write_secrets(tmp_path, AUTH | {"allow": "a.org"})],
    )
    assert gate.rules(paths).allowed == {"a.org"}
    paths[1].unlink()
    assert gate.rules(paths).problem


def test_a_folder_with_a_file_for_each_secret(tmp_path):
    (tmp_path / "auth").mkdir()
    for key, value in (AUTH | {"allow": "a.org"}).items():
        (tmp_path / "auth" / key).write_text(f"{value}\n")
    assert Gate().rules([tmp_path], LOADED).allowed == {"a.org"}


def test_loopback():
    hosts = ["127.0.0.1", "::1", "localhost", "0.0.0.0", "::", "192.0.2.1", "example.org", "", None]
    assert [host for host in hosts if is_loopback(host)] == hosts[:3]


@pytest.fixture
def started(tmp_path, monkeypatch):
    """For each server that `serve` starts in `tmp_path`, whether it is told to require sign-in."""
    servers = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TAGSHED_DATA", str(tmp_path))
    monkeypatch.setenv(REQUIRE_SIGN_IN, "0")
    monkeypatch.setattr(os, "execv", lambda *command: servers.append(os.environ[REQUIRE_SIGN_IN] == "1"))
    return servers


BY_NAME = AUTH | {"server_metadata_url": "https://login.microsoftonline.com/organizations/v2.0/configuration"}


@pytest.mark.parametrize(
    ("host", "auth", "warning"),
    [
        ("0.0.0.0", None, "no sign-in"),
        ("127.0.0.1", None, ""),
        ("0.0.0.0", AUTH, ""),
        ("0.0.0.0", {}, "Nobody can sign in"),
        ("127.0.0.1", BY_NAME, "(tenant) ID"),
    ],
)
def test_serving_warns_the_host_and_passes_on_that_it_saw_auth(
    started, tmp_path, capsys, host, auth, warning
):
    if auth is not None:
        write_secrets(tmp_path, auth)
    assert (main(["serve", "--host", host]), started) == (0, [auth is not None])
    printed = capsys.readouterr().err
    assert (warning in printed, printed.count("\n")) == (True, bool(warning))


@pytest.mark.parametrize("by_flag", [True, False])
@pytest.mark.parametrize(("auth", "cause"), [(None, "no [auth]"), ({}, "who may"), (BY_NAME, "(tenant) ID")])
def test_required_sign_in_that_cannot_work_stops_the_start(
    started, tmp_path, monkeypatch, capsys, by_flag, auth, cause
):
    if auth is not None:
        write_secrets(tmp_path, auth)
    monkeypatch.setenv(REQUIRE_SIGN_IN, "" if by_flag else "true")
    arguments = ["serve", *["--require-sign-in"] * by_flag]
    assert (main(arguments), started) == (2, [])
    printed = capsys.readouterr().err
    assert cause in printed and str(tmp_path / ".streamlit" / "secrets.toml") in printed
    write_secrets(tmp_path)
    assert (main(arguments), started) == (0, [True])


@pytest.mark.parametrize("by_variable", [True, False])
def test_serve_finds_secrets_that_streamlit_is_told_of(started, tmp_path, monkeypatch, by_variable):
    path = write_secrets(tmp_path / "elsewhere")
    if by_variable:
        monkeypatch.setenv("STREAMLIT_SECRETS_FILES", str(path))
    else:
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "config.toml").write_text(f"[secrets]\nfiles = ['{path}']")
    assert (main(["serve", "--require-sign-in"]), started) == (0, [True])
