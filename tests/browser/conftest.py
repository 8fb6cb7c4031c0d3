import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import CHROMIUM, launch, server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("TAGSHED_REQUIRE_BROWSER") else pytest.skip)(
            "Browser tests need Chromium on the PATH"
        )
    with sync_playwright() as playwright:
        yield launch(playwright, lean=True)


@pytest.fixture
def new_page(browser):
    """Each page is a fresh visitor."""
    contexts = []

    def new_page(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1366, "height": 1400}} | options))
        return contexts[-1].new_page()

    yield new_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def site(browser):
    # A full collection after every run takes 0.1 s. Tests of what the server keeps start their own.
    with server(env={"STREAMLIT_RUNNER_POST_SCRIPT_GC": "false"}) as (address, _):
        yield address
