"""Every sample, curve and page, to find the slowest: python -m benchmarks.corners"""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

from core.analysis import Analysis
from core.dataset import Dataset
from core.export.html import to_html
from core.export.report import report
from core.likelihood.model.curves import CURVES
from core.settings import AVERAGE, Settings
from core.sources.samples import SAMPLES, sample
from core.views.blocks import guarded
from core.views.pages import PAGES

from .common import seconds

SHOWN = 6


def cases() -> Iterator[tuple[str, str, Dataset, Settings]]:
    """Each sample as each page opens it."""
    for name in SAMPLES:
        dataset = sample(name)
        for page in PAGES.values():
            settings = page.adapted(page.opening(name))
            for curve in [AVERAGE, *CURVES] if "curve" in page.uses else [settings.curve]:
                yield name, page.name, dataset, replace(settings, curve=curve)


def draw(page: str, dataset: Dataset, settings: Settings) -> None:
    """What a first visit computes: the page and its first tab, with nothing remembered."""
    view = PAGES[page].view(Analysis(dataset, settings))
    for section in (view.head, next(iter(view.sections.values()))):
        list(guarded(section))


def write(page: str, dataset: Dataset, settings: Settings) -> None:
    to_html(report(Analysis(dataset, settings), page, "html"))


def run(name: str, page: str, settings: Settings) -> None:
    """The command, which also starts Python and the chart renderer."""
    with TemporaryDirectory() as folder:
        words = [name, *settings.to_arguments(), "--page", page, "--out", f"{folder}/report.html"]
        subprocess.run([sys.executable, "-m", "core", "report", *words], check=True, capture_output=True)


def main() -> None:
    pages, reports, chosen = {}, {}, {}
    for name, page, dataset, settings in cases():
        if not pages:
            write(page, dataset, settings)  # the first one starts the chart renderer
        case = name, page, settings.curve
        pages[case] = seconds(partial(draw, page, dataset, settings), 1)
        reports[case] = seconds(partial(write, page, dataset, settings), 1)
        chosen[case] = settings
    print(f"The slowest of {len(pages)} pages:")
    for case in sorted(pages, key=pages.__getitem__, reverse=True)[:SHOWN]:
        print(f"| {' | '.join(case)} | {pages[case]:.1f} s |", flush=True)

    print("The reports that take the longest over the default curve's, timed again as commands:")
    extra = {case: time - reports.get((*case[:2], Settings.curve), time) for case, time in reports.items()}
    for case in sorted(extra, key=extra.__getitem__, reverse=True)[:SHOWN]:
        own, default = (
            seconds(partial(run, *case[:2], chosen[*case[:2], curve])) for curve in (case[2], Settings.curve)
        )
        print(f"| {' | '.join(case)} | {own / default:.1f}× ({own:.1f} s, {default:.1f} s) |", flush=True)


if __name__ == "__main__":
    main()
