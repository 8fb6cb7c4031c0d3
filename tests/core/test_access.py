import os

import pytest

from core import access
from core.access import access_in, access_of, is_loopback
from core.cli import main
from core.common import Refusal

TENANT, OTHER_TENANT = "11111111-2222-3333-4444-555555555555", "99999999-2222-3333-4444-555555555555"
PROVIDER = {
    "client_id": "id",
    "client_secret": "secret",
    "server_metadata_url": f"https://login.example.com/{TENANT}/v2.0/.well-known/openid-configuration",
}
COMMON = {
    "redirect_uri": "https://example.org/oauth2callback",
    "cookie_secret": "x" * 32,
    "allow": ["Lake.example.org", "Guest@example.net"],
}
AUTH = COMMON | PROVIDER


def verified(address):
    return {"email": address, "email_verified": True}


@pytest.mark.parametrize(
    "claims",
    [
        verified("tagger@lake.example.org"),
        verified("GUEST@Example.NET"),
        {"email": "tagger@lake.example.org", "email_verified": "true"},
        {"email": "tagger@lake.example.org", "tid": TENANT},
        {"preferred_username": "tagger@lake.example.org", "tid": TENANT},
    ],
)
def test_a_trusted_address_on_the_list_gets_in(claims):
    assert access_of({"auth": AUTH}).admit(claims) in ("tagger@lake.example.org", "guest@example.net")


@pytest.mark.parametrize(
    ("claims", "why"),
    [
        (verified("other@example.net"), "not on"),
        (verified("tagger@saltlake.example.org"), "not on"),
        (verified("tagger@north.lake.example.org"), "not on"),
        (verified("tagger@lake.example.org.example.com"), "not on"),
        (verified("tagger@la\u212ae.example.org"), "not on"),  # the kelvin sign, whose lower case is k
        (verified("tagger@example.com@lake.example.org"), "not on"),
        (verified("lake.example.org"), "not on"),
        ({"email": "tagger@lake.example.org"}, "not verified"),
        ({"email": "tagger@lake.example.org", "email_verified": "false"}, "not verified"),
        ({"email": "tagger@lake.example.org", "tid": OTHER_TENANT}, "not verified"),
        ({"email": "tagger@lake.example.org", "tid": TENANT, "email_verified": False}, "not verified"),
        ({"preferred_username": "tagger@lake.example.org", "email_verified": True}, "no email address"),
    ],
)
def test_any_other_is_refused(claims, why):
    with pytest.raises(Refusal, match=why):
        access_of({"auth": AUTH}).admit(claims)


def test_a_tenant_is_trusted_only_from_the_provider_that_names_it():
    open_to_all = PROVIDER | {"server_metadata_url": "https://login.example.com/common/v2.0/configuration"}
    rules = access_of({"auth": COMMON | {"ours": PROVIDER, "any": open_to_all}})
    claims = {"email": "tagger@lake.example.org", "tid": TENANT}
    assert rules.admit(claims | {"provider": "ours"}) == "tagger@lake.example.org"
    for tenant in (TENANT, "common", None):
        with pytest.raises(Refusal, match="not verified"):
            rules.admit(claims | {"provider": "any", "tid": tenant})


@pytest.mark.parametrize(
    ("auth", "problem"),
    [
        ({}, "who may enter"),
        ("yes", "who may enter"),
        (AUTH | {"allow": []}, "who may enter"),
        (AUTH | {"allow": ["lake.example.org", "*"]}, "Entry 2 of allow"),
        (AUTH | {"cookie_secret": "xxx"}, "32 random characters"),
        (AUTH | {"redirect_uri": "https://example.org/"}, "/oauth2callback"),
        (COMMON, "lacks client_id, client_secret and server_metadata_url"),
        (COMMON | {"our_own": PROVIDER}, "no underscore"),
    ],
)
def test_a_faulty_set_up_lets_nobody_in_and_says_why(auth, problem):
    rules = access_of({"auth": auth})
    assert problem in rules.problem
    with pytest.raises(Refusal):
        rules.admit(verified("tagger@lake.example.org"))


def test_without_the_extra_nobody_gets_in(monkeypatch):
    monkeypatch.setattr(access, "find_spec", lambda name: None)
    assert 'pip install ".[auth]"' in access_of({"auth": AUTH}).problem


@pytest.mark.parametrize(
    ("content", "is_shut"),
    [(b'[auth]\nallow = ["a', True), ("[auth]".encode("utf-16"), True), (b"x = ", False), (b"x = 1", False)],
)
def test_damaged_secrets_do_not_open_a_private_dashboard(tmp_path, content, is_shut):
    (path := tmp_path / "secrets.toml").write_bytes(content)
    rules = access_in([tmp_path / "missing.toml", path])
    assert "not valid TOML" in rules.problem if is_shut else rules is None


def test_loopback():
    hosts = ["127.0.0.1", "::1", "localhost", "0.0.0.0", "::", "192.0.2.1", "example.org", "", None]
    assert [host for host in hosts if is_loopback(host)] == hosts[:3]


@pytest.mark.parametrize(
    ("host", "secrets", "warning"),
    [("0.0.0.0", "", "no sign-in"), ("127.0.0.1", "", ""), ("0.0.0.0", "[auth]", "Nobody can sign in")],
)
def test_serving_warns_the_host(tmp_path, monkeypatch, capsys, host, secrets, warning):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(secrets)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TAGSHED_DATA", str(tmp_path))
    monkeypatch.setattr(os, "execv", lambda *command: None)
    assert main(["serve", "--host", host]) == 0
    printed = capsys.readouterr().err
    assert (warning in printed, printed.count("\n")) == (True, bool(warning))
