"""One visitor's click during another's long fit, in Chromium: python -m benchmarks.two_visitors [CLONE]"""

import statistics
import sys
from collections.abc import Callable, Iterator
from itertools import count, cycle, product

from playwright.sync_api import Browser, Page, sync_playwright

from core.settings import AVERAGE, Settings
from core.sources.samples import sample
from core.sources.saved import save
from tests.support.browser import ROOT, launch, server, visit

from .common import as_dataset, report
from .long_fits import FULLEST, tuna
from .sliders import CLOCK

MOVES = 12
_RUNNING = '[data-test-script-state="running"]'


def move(page: Page, keys: Iterator[str]) -> float:
    """The milliseconds until the whole answer has come."""
    page.get_by_role("slider", name="Period width").last.press(next(keys))
    page.wait_for_timeout(500)
    page.wait_for_selector('[data-test-script-state="notRunning"]', timeout=60_000)
    return page.evaluate("window.last - window.asked")


def fullest(seed: int) -> str:
    """Its time goes on large arrays, during which Python lets other threads run."""
    return save(as_dataset(tuna(seed)), FULLEST, "fit")


def halibut(seed: int) -> str:
    """Its time goes on Python itself. Another level each time keeps the result from being remembered."""
    settings = Settings(curve=AVERAGE, correct="survival", level=0.95 - seed / 1000)
    return save(sample("halibut_1966_dependency"), settings, "apply")


def measure(browser: Browser, address: str, saved: Callable[[int], str]) -> tuple[float, float]:
    """A click's milliseconds alone, and while another visitor opens the `saved` analyses."""
    clicker, fitter = browser.new_page(), browser.new_page()
    clicker.add_init_script(CLOCK)
    for page in (clicker, fitter):
        visit(page, f"{address}/fit")
    keys, beside = cycle(["ArrowRight", "ArrowLeft"]), list[float]()
    alone = [move(clicker, keys) for _ in range(MOVES)]
    for seed in count(1):
        file = {"name": f"{seed}.json", "mimeType": "application/json", "buffer": saved(seed).encode()}
        fitter.locator("input[type=file]").set_input_files(file)
        fitter.wait_for_timeout(2000)
        while fitter.locator(_RUNNING).count() and len(beside) < MOVES:
            milliseconds = move(clicker, keys)
            beside += [milliseconds] * fitter.locator(_RUNNING).count()  # unless the fit has ended
        if len(beside) >= MOVES:
            break
    return statistics.median(alone), statistics.median(beside)


def main() -> None:
    with sync_playwright() as playwright:
        for saved, folder in product((fullest, halibut), [ROOT, *sys.argv[1:]]):
            with server(cwd=folder) as (address, _):
                browser = launch(playwright)
                alone, beside = measure(browser, address, saved)
                browser.close()
            figure = f"{beside / alone:.1f}× ({beside:.0f} ms, {alone:.0f} ms)"
            report(f"A slider beside the {saved.__name__} fit, in {folder}", figure, "2× or less")


if __name__ == "__main__":
    main()
