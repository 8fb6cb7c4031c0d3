"""One visitor's click during another's long fit, in Chromium: python -m benchmarks.two_visitors [CLONE]"""

import statistics
import sys
import time
from itertools import count

from playwright.sync_api import Browser, sync_playwright

from core.sources.saved import save
from tests.support.browser import ROOT, launch, server, settle, unfold, visit

from .common import as_dataset, report
from .long_fits import FULLEST, tuna
from .sliders import CLOCK, move

MOVES = 12
_RUNNING = '[data-test-script-state="running"]'


def measure(browser: Browser, address: str) -> tuple[float, float, float]:
    """A click's milliseconds alone and beside a long fit, and the seconds to that fit's first estimate."""
    clicker, fitter = browser.new_page(), browser.new_page()
    clicker.add_init_script(CLOCK)
    for page in (clicker, fitter):
        visit(page, f"{address}/fit")
    unfold(clicker, "More on periods")
    alone = [move(clicker, "Fewest returns") for _ in range(MOVES)]
    beside, first = [], []
    for seed in count(1):
        saved = save(as_dataset(tuna(seed)), FULLEST, "fit").encode()
        fitter.locator("input[type=file]").set_input_files(
            {"name": f"{seed}.json", "mimeType": "application/json", "buffer": saved}
        )
        start = time.perf_counter()
        if seed == 1:
            fitter.get_by_text("of tags are lost within 1 year").first.wait_for(timeout=120_000)
            first.append(time.perf_counter() - start)
        fitter.wait_for_timeout(1000)
        while fitter.locator(_RUNNING).count() and len(beside) < MOVES:
            milliseconds = move(clicker, "Fewest returns")
            beside += [milliseconds] * fitter.locator(_RUNNING).count()
        if len(beside) >= MOVES:
            break
        settle(fitter)
    return statistics.median(alone), statistics.median(beside), first[0]


def main() -> None:
    with sync_playwright() as playwright:
        for folder in [ROOT, *sys.argv[1:]]:
            with server(cwd=folder) as (address, _):
                browser = launch(playwright)
                alone, beside, first = measure(browser, address)
                browser.close()
            figure = f"{beside / alone:.1f}× ({beside:.0f} ms, {alone:.0f} ms)"
            report(f"A slider during a long fit, against its usual time, in {folder}", figure, "2× or less")
            report("From the upload of that fit to its first estimate", f"{first:.1f} s")


if __name__ == "__main__":
    main()
