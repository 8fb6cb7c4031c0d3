"""A private dashboard, with the secrets of docs/hosting.md and a provider on loopback."""

import re
import secrets

import pytest
from playwright.sync_api import expect

from tests.support.browser import ROOT, click, free_port, lead, server, settle, upload_and_confirm, visit
from tests.support.data import INPUTS
from tests.support.nginx import nginx
from tests.support.provider import CLIENT, provider
from tests.support.secrets import move_an_older_file_to

ACCOUNTS = {
    "colleague": {"email": "tagger@fisheries.example.org", "email_verified": True},
    "guest": {"email": "guest@example.net", "email_verified": True},
    "unlisted": {"email": "other@example.net", "email_verified": True},
    "look-alike": {"email": "tagger@fisheries.example.org.example.com", "email_verified": True},
    "unverified": {"email": "tagger@fisheries.example.org", "email_verified": False},
}
STORAGE = "JSON.stringify({...sessionStorage})"
GUIDE = (ROOT / "docs" / "hosting.md").read_text()


@pytest.fixture
def secrets_file(tmp_path):
    (tmp_path / ".streamlit").mkdir()
    return tmp_path / ".streamlit" / "secrets.toml"


@pytest.fixture
def page(new_page):
    return new_page(ignore_https_errors=True)  # the certificate is self-signed


@pytest.fixture
def private_site(browser, tmp_path, secrets_file):
    """A cold server, started as the guide's systemd unit says, behind its nginx block with TLS."""
    (team := tmp_path / "team").mkdir()
    (team / "secret_cruise.csv").write_text("days,both,one\n0,60,30\n365,30,60\n")
    unit = GUIDE.replace("/srv/tagshed-data", str(team)).replace("=/opt/tagshed\n", f"={tmp_path}\n")
    unit = dict(
        re.findall(r"^ *(\w+)=(.*)$", re.search(r"```ini\n(.*?)```", unit, re.DOTALL)[1], re.MULTILINE)
    )
    arguments = unit["ExecStart"].partition("serve --port 8501")[2].split()
    assert "--require-sign-in" in arguments
    env = dict(pair.split("=") for pair in unit["Environment"].split())
    env |= {"PYTHONPATH": str(ROOT), "NO_PROXY": "127.0.0.1"}
    text, port = re.search(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[1], free_port()
    with provider(ACCOUNTS) as metadata, nginx(tmp_path, port, r"auth_basic\w*", tls=True) as (address, _):
        values = {"client_id": CLIENT, "client_secret": "secret", "server_metadata_url": metadata}
        values |= {"cookie_secret": secrets.token_hex(), "redirect_uri": f"{address}/oauth2callback"}
        for name, value in values.items():
            text = re.sub(f"{name} = .*", f'{name} = "{value}"', text)
        secrets_file.write_text(text)
        with server(*arguments, port=port, cwd=unit["WorkingDirectory"], env=env, base="/tagshed"):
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
    with page.expect_request("**/logout?client_id=*"):  # the provider's
        page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    assert "per_fish.csv" not in page.evaluate(STORAGE)

    page.evaluate(
        "kept => Object.assign(sessionStorage, JSON.parse(kept))", kept
    )  # as if it had just expired
    sign_in(page, "colleague")
    page.wait_for_function("sessionStorage['tagshed uploads']?.includes('fisheries.example.org')")
    assert "per_fish.csv" not in page.content() + page.evaluate(STORAGE)


def test_mishaps_with_the_secrets_let_nobody_in(page, new_page, private_site, secrets_file):
    headers = page.goto(f"{private_site}/fit?v=1&data=team:secret_cruise.csv").headers
    assert headers["strict-transport-security"].startswith("max-age=")
    settle(page)
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    sign_in(page, "guest")
    expect(lead(page)).to_contain_text("About 50% of tags")
    cookies = {cookie["name"]: cookie["secure"] for cookie in page.context.cookies()}
    assert "_streamlit_user" in cookies and all(cookies.values())
    settle(page)
    click(page, "Download")
    with page.expect_download():
        click(page, "Estimates (CSV)")

    text = secrets_file.read_text()
    move_an_older_file_to(secrets_file, text.replace("guest@", "another@"))
    page.get_by_role("button", name="Estimates (CSV)").click()
    expect(page.get_by_text("Failed to generate file")).to_be_visible()
    page.reload()
    expect(page.get_by_test_id("stAlert")).to_contain_text("is not on this dashboard's list")

    stranger = new_page(ignore_https_errors=True)
    visit(stranger, private_site.replace("127.0.0.1", "localhost"))
    expect(stranger.get_by_test_id("stAlert")).to_contain_text("Signing in works only at")
    secrets_file.write_text("")
    visit(stranger, private_site)
    expect(stranger.get_by_test_id("stAlert")).to_contain_text("This dashboard needs sign-in")

    secrets_file.write_text(text)
    page.wait_for_timeout(1000)  # for Streamlit's watcher
    page.reload()
    expect(lead(page)).to_contain_text("About 50% of tags")
