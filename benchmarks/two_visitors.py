"""One visitor's click during another's long fit, in Chromium: python -m benchmarks.two_visitors [CLONE]"""

import statistics
import sys
from collections.abc import Iterator
from itertools import cycle

from playwright.sync_api import Browser, Page, sync_playwright

from core.sources.saved import save
from tests.support.browser import ROOT, launch, server, visit

from .common import as_dataset, report
from .long_fits import FULLEST, tuna
from .sliders import CLOCK

MOVES, FITS = 12, 3
_RUNNING = '[data-test-script-state="running"]'


def move(page: Page, keys: Iterator[str]) -> float:
    """The milliseconds until the whole answer has come."""
    page.get_by_role("slider", name="Period width").last.press(next(keys))
    page.wait_for_timeout(500)
    page.wait_for_selector('[data-test-script-state="notRunning"]', timeout=60_000)
    return page.evaluate("window.last - window.asked")


def measure(browser: Browser, address: str) -> tuple[float, list[float]]:
    """A click's usual milliseconds, and those of each click while another visitor opens the fullest model."""
    clicker, fitter = browser.new_page(), browser.new_page()
    clicker.add_init_script(CLOCK)
    for page in (clicker, fitter):
        visit(page, f"{address}/fit")
    keys, beside = cycle(["ArrowRight", "ArrowLeft"]), []
    alone = [move(clicker, keys) for _ in range(MOVES)]
    for seed in range(FITS):
        saved = save(as_dataset(tuna(seed)), FULLEST, "fit").encode()
        file = {"name": f"{seed}.json", "mimeType": "application/json", "buffer": saved}
        fitter.locator("input[type=file]").set_input_files(file)
        fitter.wait_for_timeout(700)
        while fitter.locator(_RUNNING).count():
            beside.append(move(clicker, keys))
    return statistics.median(alone), beside


def main() -> None:
    with sync_playwright() as playwright:
        for folder in [ROOT, *sys.argv[1:]]:
            with server(cwd=folder) as (address, _):
                browser = launch(playwright)
                usual, beside = measure(browser, address)
                browser.close()
            ratios = f"median {statistics.median(beside) / usual:.1f}×, slowest {max(beside) / usual:.1f}×"
            report(f"A slider of {usual:.0f} ms during a long fit, in {folder}", ratios, "2× or less")


if __name__ == "__main__":
    main()
