"""Every sample, curve and page, to find the slowest: python -m benchmarks.corners"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.analysis import Analysis
from core.dataset import Dataset
from core.export.html import to_html
from core.export.report import report
from core.likelihood.curves import CURVES
from core.settings import Settings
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
            for curve in CURVES if "curve" in page.uses else [settings.curve]:
                yield name, page.name, dataset, replace(settings, curve=curve)


def draw(page: str, dataset: Dataset, settings: Settings) -> None:
    """What a first visit computes: the page and its first tab, with nothing remembered."""
    view = PAGES[page].view(Analysis(dataset, settings))
    for section in (view.head, next(iter(view.sections.values()))):
        list(guarded(section))


def write(page: str, dataset: Dataset, settings: Settings) -> None:
    to_html(report(Analysis(dataset, settings), page, "html"))


def main() -> None:
    pages, reports = {}, {}
    for name, page, dataset, settings in cases():
        if not pages:
            write(page, dataset, settings)  # the first one starts the chart renderer
        pages[name, page, settings.curve] = seconds(partial(draw, page, dataset, settings), 1)
        reports[name, page, settings.curve] = seconds(partial(write, page, dataset, settings), 1)
    ratios = {
        (name, page, curve): time / reports.get((name, page, Settings.curve), time)
        for (name, page, curve), time in reports.items()
    }
    for title, figures in (("Pages (s)", pages), ("Reports against the default curve's", ratios)):
        print(f"{title}, the slowest of {len(figures)}:")
        for case in sorted(figures, key=figures.__getitem__, reverse=True)[:SHOWN]:
            print(f"| {' | '.join(case)} | {figures[case]:.2f} | report {reports[case]:.2f} s |", flush=True)


if __name__ == "__main__":
    main()
