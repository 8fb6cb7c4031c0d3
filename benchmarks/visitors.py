"""Ten visitors at once, and the server's memory over 200 uploads: python -m benchmarks.visitors"""

import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

import core
from core.views.blocks import show
from tests.support.browser import launch, server, settle

from .common import per_fish_csv, report

VISITORS, ROUNDS, ROWS = 10, 20, 20_000


def main() -> None:
    expect.set_options(timeout=180_000)
    memory, waits = [], []
    with (
        server() as (address, process),
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
    ):
        browser = launch(playwright)
        pages = [browser.new_context().new_page() for _ in range(VISITORS)]
        for page in pages:
            page.set_default_timeout(180_000)
            page.goto(f"{address}/fit")
        for page in pages:
            settle(page)
        for turn in range(ROUNDS):
            paths = [Path(folder, f"fish-{turn}-{visitor}.csv") for visitor in range(VISITORS)]
            rates = []
            for visitor, path in enumerate(paths):
                path.write_bytes(per_fish_csv(ROWS, turn * VISITORS + visitor, 0.05 + 0.02 * visitor))
                rates.append(show(core.fit(core.read(path)).table["estimate"][1]))
            assert len(set(rates)) == VISITORS
            start = time.perf_counter()
            for page, path in zip(pages, paths, strict=True):
                page.locator('input[type="file"]').set_input_files(path)
            for page, path in zip(pages, paths, strict=True):
                expect(page.get_by_role("heading", name=f"Describe your file: {path.name}")).to_be_visible()
                page.get_by_role("button", name="Yes, show the estimate").click()
            for page, rate in zip(pages, rates, strict=True):
                expect(page.get_by_test_id("stMain")).to_contain_text(f"rate L is {rate} (")
                expect(page.get_by_test_id("stException")).to_have_count(0)
            waits.append(time.perf_counter() - start)
            memory.append(psutil.Process(process.pid).memory_info().rss / 1024**2)
    report(
        f"Ten visitors at once, {ROUNDS} rounds of different {ROWS:,}-row uploads",
        f"each saw their own rate; {sorted(waits)[ROUNDS // 2]:.0f} s a round",
        "no error",
    )
    report(
        "Server memory after 10, 50, 100, 150 and 200 uploads",
        ", ".join(f"{memory[i]:.0f}" for i in (0, 4, 9, 14, 19)) + " MB",
        "levels off",
    )


if __name__ == "__main__":
    main()
