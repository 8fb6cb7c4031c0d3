"""A private dashboard, with the secrets of docs/hosting.md and a provider on loopback."""

import re
import secrets

import pytest
from playwright.sync_api import expect

from tests.support.browser import ROOT, click, free_port, lead, server, settle, upload_and_confirm, visit
from tests.support.data import INPUTS
from tests.support.provider import CLIENT, provider

ACCOUNTS = {
    "colleague": {"email": "tagger@fisheries.example.org", "email_verified": True},
    "guest": {"email": "guest@example.net", "email_verified": True},
    "unlisted": {"email": "other@example.net", "email_verified": True},
    "look-alike": {"email": "tagger@fisheries.example.org.example.com", "email_verified": True},
    "unverified": {"email": "tagger@fisheries.example.org", "email_verified": False},
}
STORAGE = "JSON.stringify({...sessionStorage})"


@pytest.fixture
def private_site(browser, tmp_path):
    """A cold server with a team folder, under a sub-path."""
    (team := tmp_path / "team").mkdir()
    (team / "secret_cruise.csv").write_text("days,both,one\n0,60,30\n365,30,60\n")
    text = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "hosting.md").read_text(), re.DOTALL)[1]
    port = free_port()
    with provider(ACCOUNTS) as metadata:
        values = {"client_id": CLIENT, "server_metadata_url": metadata, "cookie_secret": secrets.token_hex()}
        values["redirect_uri"] = f"http://127.0.0.1:{port}/tagshed/oauth2callback"
        for name, value in values.items():
            text = re.sub(f"{name} = .*", f'{name} = "{value}"', text)
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "secrets.toml").write_text(text)
        env = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_BASE_URL_PATH": "tagshed", "NO_PROXY": "127.0.0.1"}
        with server("--data", team, port=port, cwd=tmp_path, env=env, base="/tagshed") as (address, _):
            yield address


def sign_in(page, account):
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name=account, exact=True).click()


def test_only_the_listed_get_in_and_a_link_opens_after_sign_in(page, private_site):
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    visit(page, f"{private_site}/fit?v=1&data=team:secret_cruise.csv&level=0.9")
    for account, why in (
        ("unlisted", "is not on this dashboard's list"),
        ("look-alike", "is not on this dashboard's list"),
        ("unverified", "has not verified"),
    ):
        sign_in(page, account)
        expect(page.get_by_test_id("stAlert")).to_contain_text(why)
        page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    assert frames and not any(b"Team: " in frame or b"returns used" in frame for frame in frames)

    sign_in(page, "colleague")
    # With doubles alone, P(both) = Q / (2 − Q), so Q is 0.5 after a year.
    expect(lead(page)).to_contain_text("About 50% of tags are lost within 1 year (90% interval")
    assert any(b"Team: secret_cruise.csv" in frame for frame in frames)


def test_an_upload_goes_at_sign_out_and_never_to_the_next_account(page, private_site):
    visit(page, private_site)
    sign_in(page, "guest")
    settle(page)
    upload_and_confirm(page, INPUTS / "per_fish.csv")
    page.reload()
    expect(page.get_by_text("rate L is 0.151")).to_be_visible()
    kept = page.evaluate(STORAGE)
    assert "per_fish.csv" in kept

    page.get_by_role("navigation").get_by_role("button", name=re.compile("more", re.IGNORECASE)).click()
    click(page, "Sign out", "menuitem")
    expect(page.get_by_text("You are signed in as")).to_contain_text("guest")
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    assert "per_fish.csv" not in page.evaluate(STORAGE)

    page.evaluate(
        "kept => Object.assign(sessionStorage, JSON.parse(kept))", kept
    )  # as if it had just expired
    sign_in(page, "colleague")
    page.wait_for_function("sessionStorage['tagshed uploads']?.includes('fisheries.example.org')")
    assert "per_fish.csv" not in page.content() + page.evaluate(STORAGE)
