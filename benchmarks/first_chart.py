"""The time to a page's first chart, in Chromium: python -m benchmarks.first_chart [CLONE]

Model fit is reached through the menu, by a new visitor with a sample's table as an upload, so that no result
comes from memory. The average is set against the usual curve, as served here or from the CLONE of another
commit.
"""

import statistics
import sys
import time
from collections.abc import Callable

from playwright.sync_api import Browser, Page, sync_playwright

from core.settings import AVERAGE, Settings
from core.sources import links
from core.sources.samples import sample
from core.sources.saved import version_of
from tests.support.browser import MARKS, ROOT, launch, server, visit

from .common import report

VISITS = 9
SAMPLES = ("yellowfin_1972", "bluefin_1980", "halibut_1966_dependency", "simulated_sightings")


def until_the_chart(page: Page, action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    page.wait_for_function(f"document.querySelector('{MARKS}')", timeout=60_000)
    seconds = time.perf_counter() - start
    page.close()
    return seconds


def start_page(browser: Browser, address: str) -> float:
    page = browser.new_page()
    return until_the_chart(page, lambda: page.goto(address))


def model_fit(browser: Browser, address: str, name: str, settings: Settings) -> float:
    dataset, page = sample(name), browser.new_page()
    query = links.query(links.UPLOAD, settings, links.pack(dataset), version_of(dataset))
    visit(page, links.address(f"{address}/", query))
    return until_the_chart(page, page.get_by_role("navigation").get_by_role("link", name="Model fit").click)


def main() -> None:
    with (
        server() as (address, _),
        server(cwd=sys.argv[1] if sys.argv[1:] else ROOT) as (other, _),
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        report("Start, for a server's first visitor", f"{start_page(browser, address):.1f} s")
        later = statistics.median(start_page(browser, address) for _ in range(VISITS))
        report("Start, for later ones", f"{later:.1f} s")
        for name in SAMPLES:
            ways = (address, Settings(curve=AVERAGE)), (other, Settings())
            times = [
                [model_fit(browser, url, name, settings) for url, settings in ways] for _ in range(VISITS)
            ]
            averaged, usual = map(statistics.median, zip(*times, strict=True))
            report(
                f"Model fit of {name}",
                f"{averaged / usual:.1f}× ({averaged:.2f} s, {usual:.2f} s)",
                "1.5× or less",
            )


if __name__ == "__main__":
    main()
