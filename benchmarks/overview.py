"""What the calendar costs, and the Overview's speed: python -m benchmarks.overview [CLONE]

CLONE is a clone of a commit that kept no calendar, to set the reading against.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

from core.common import ROOT
from tests.support.browser import click, go, launch, server, upload, visit

from .common import log_csv, per_fish_csv, report
from .sliders import BARE, CLOCK, MOVES, move

READ = """
import re, sys, timeit, core
print(min(timeit.repeat(lambda: core.read(sys.argv[1]), number=1, repeat=5)))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def reading(clone: str) -> None:
    for what, write in (("a row for each fish", per_fish_csv), ("an encounter log", log_csv)):
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "large.csv")).write_bytes(write(1_000_000))
            runs = [
                subprocess.check_output([sys.executable, "-c", READ, file], cwd=where).split()
                for where in (clone, ROOT) * 3
            ]
        before, now = (min(float(run[0]) for run in runs[place::2]) for place in (0, 1))
        report(
            f"Reading 1,000,000 rows, {what}", f"{now / before:.2f}× ({now:.2f} s, {before:.2f} s)", "1.2×"
        )
        report("Peak memory over five such reads", f"{int(runs[-1][1]) / 1024**2:.2f} GB", "under 1.5 GB")


def programme(size: int) -> bytes:
    """Ten years of releases in eight lakes, of which a fifth come back."""
    rng = np.random.default_rng(0)
    released = pd.Timestamp("2010-01-01") + pd.to_timedelta(rng.integers(0, 3650, size), "D")
    is_back, given = rng.random(size) < 0.2, rng.integers(1, 3, size)
    caught = released + pd.to_timedelta(rng.exponential(300, size).round() + 1, "D")
    fish = {
        "Fish id": np.arange(size) + 1_000_000,
        "Lake": rng.choice(list("ABCDEFGH"), size),
        "Reward": rng.choice(["standard", "high"], size),
        "Release date": released,
        "Tags at release": given,
        "Recapture date": caught.where(is_back),
        "Tags at recapture": pd.array(
            np.where(is_back, given - (rng.random(size) < 0.2) * (given - 1), None), "Int64"
        ),
        "Fate": np.where(is_back, rng.choice(["harvested", "released"], size), ""),
    }
    return pd.DataFrame(fish).to_csv(index=False).encode()


def swing(page: Page, step: int) -> float:
    """The slider has three places, so it goes to and fro."""
    page.get_by_role("slider", name="Period").press("ArrowRight" if step % 4 < 2 else "ArrowLeft")
    page.wait_for_timeout(900)
    return page.evaluate("window.last - window.asked")


def dashboard() -> None:
    large = {"name": "large.csv", "mimeType": "text/csv", "buffer": programme(300_000)}
    with (
        server() as (address, _),
        server(command=BARE, flag="--server.port") as (bare, _),
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        plain, page = browser.new_page(), browser.new_page()
        for each, url in ((plain, bare), (page, address)):
            each.add_init_script(CLOCK)
            visit(each, url)
        upload(page, large)
        click(page, "Keep “Lake”")
        click(page, "Yes, show the estimate")
        page.evaluate(
            "window.times = []; setInterval(() => window.times.push(window.last - window.asked), 50)"
        )
        page.evaluate("window.last = window.asked; window.times = []")
        go(page, "Overview")
        first = page.evaluate("Math.max(...window.times)")
        report("Overview's first run, for 300,000 releases", f"{first / 1000:.2f} s", "1 s")
        page.get_by_role("slider", name="Period").press("Home")
        times = [(move(plain, "Fewest returns"), swing(page, step)) for step in range(MOVES)]
        theirs, ours = map(statistics.median, zip(*times, strict=True))
        report(
            "Its slider, against a bare page", f"{ours / theirs:.1f}× ({ours:.0f} ms, {theirs:.0f} ms)", "2×"
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        reading(sys.argv[1])
    dashboard()
