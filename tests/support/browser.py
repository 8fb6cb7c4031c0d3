"""A real server on loopback, and Chromium to visit it. The benchmarks use these too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
HEADLESS_SHELL = shutil.which("chromium-headless-shell")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LEAN = [  # no optimiser, few garbage collections and no animations
    "--js-flags=--max-opt=1 --min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=512",
    "--force-prefers-reduced-motion",
]
MARKS = '[data-testid="stVegaLiteChart"] svg g.role-mark path'


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def server(
    *arguments,
    command=(sys.executable, "-m", "core", "serve"),
    port=None,
    cwd=ROOT,
    env=None,
    base="",
    flag="--port",
):
    """Gives the address and the process."""
    port = port or free_port()
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | (env or {})
    process = subprocess.Popen(
        [*command, flag, str(port), *arguments], cwd=cwd, env=environment, stdout=subprocess.DEVNULL
    )
    address = f"http://127.0.0.1:{port}{base}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(600):
            try:
                direct.open(f"{address}/_stcore/health", timeout=2).close()
                break
            except OSError:
                assert process.poll() is None, "the server stopped"
                time.sleep(0.1)
        yield address, process
    finally:
        process.terminate()
        process.wait(30)


def launch(playwright, *, lean=False):
    """`lean` saves over a third of the work of a short visit, and so is for tests but not for benchmarks."""
    if not lean:
        return playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
    return playwright.chromium.launch(executable_path=HEADLESS_SHELL or CHROMIUM, args=FLAGS + LEAN)


def settle(page):
    """Wait until the script has run and stays idle."""
    page.wait_for_selector("h1", timeout=60_000)
    for _ in range(2):
        page.wait_for_timeout(350)
        page.wait_for_selector('[data-test-script-state="notRunning"]', timeout=60_000)
    assert page.locator('[data-testid="stException"]').count() == 0


def visit(page, address):
    page.goto(address)
    settle(page)


def upload(page, *files):
    page.locator('input[type="file"]').first.set_input_files(list(files))
    page.wait_for_timeout(600)
    settle(page)


def upload_and_confirm(page, *files):
    upload(page, *files)
    click(page, "Yes, show the estimate")


def lead(page):
    return page.locator('[class*="st-key-lead"]').first


def answer(page):
    """The lead, and the line under it."""
    return page.locator(".st-key-answer")


def go(page, title):
    """To a page, through the menu."""
    link = page.get_by_role("navigation").get_by_role("link", name=title, exact=True)
    if not link.count():
        page.get_by_role("navigation").get_by_role("button", name="More").click()
        link = page.get_by_role("menuitem", name=title)
    link.click()
    page.get_by_role("heading", name="tagshed" if title == "Start" else title, level=1).wait_for()
    settle(page)


def slide(page, label, key, times=1):
    handle = page.get_by_role("slider", name=label).last
    for _ in range(times):
        handle.press(key)
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def unfold(page, title):
    page.get_by_text(title, exact=True).click()
    settle(page)  # a list that opens while the panel still moves is shut again
