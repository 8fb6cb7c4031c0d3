"""The commands that read a file."""

import json
import sys
from argparse import Namespace
from pathlib import Path

import pandas as pd

from ..analysis import Analysis
from ..api import Corrections, Estimates
from ..api.idle import with_reading_notes
from ..common import Refusal, counted, listing, no_progress, quote, readable
from ..dataset import Dataset
from ..export.html import to_html
from ..export.reading import save_reading
from ..export.report import study
from ..export.tables import returns_csv
from ..export.workbook import to_xlsx
from ..options import command_line
from ..reading.answers import Answers
from ..settings import Settings
from ..sources.opening import expanded, open_named
from ..views.pages import PAGES, page_of
from .parser import options

_MOST_ROWS, _ROWS_OF_A_KIND = 20, 3  # that are printed


def read(asked: Namespace) -> None:
    dataset = _open(asked, [])
    save_reading(dataset, _files(asked), mapping=asked.save_mapping, rows=asked.rows, records=asked.records)
    sys.stdout.write(returns_csv(dataset.returns))
    for note in dataset.reading.notes:
        print(f"Note: {note}", file=sys.stderr)


def fit(asked: Namespace) -> None:
    _print(Estimates(_analysis(asked), options(asked, Settings)), asked)


def apply(asked: Namespace) -> None:
    _print(Corrections(_analysis(asked), options(asked, Settings)), asked)


def _print(result: Estimates | Corrections, asked: Namespace) -> None:
    _finish(json.dumps(result.to_dict(), indent=2, allow_nan=False) if asked.json else str(result))


def report(asked: Namespace) -> None:
    out = Path(asked.out)
    suffix = out.suffix.lower().removeprefix(".")
    if suffix not in ("html", "xlsx"):
        raise Refusal(
            f"A report cannot be called {quote(out.name)}. End the name of --out with .html or .xlsx."
        )
    if any(out.exists() and Path(name).exists() and out.samefile(name) for name in _files(asked)):
        raise Refusal(f"The report would overwrite the data in {quote(out.name)}. Give --out another name.")
    pages = [page.strip() for given in asked.page or () for page in given.split(",")]
    if unknown := [page for page in pages if page not in PAGES]:
        raise Refusal(f"There is no page {quote(unknown[0])} to report. Give {listing(PAGES, last='or')}.")
    analyses = _by_page(asked, pages)
    for note in next(iter(analyses.values())).dataset.reading.notes:
        print(f"Note: {note}", file=sys.stderr)
    reports = study(analyses, suffix)
    try:
        out.write_bytes(to_html(*reports).encode() if suffix == "html" else to_xlsx(*reports))
    except OSError as error:
        raise Refusal(f"{quote(out)} cannot be written: {error.strerror}. Give --out another name.") from None
    _finish(readable(str(out)))


def _by_page(asked: Namespace, pages: list[str]) -> dict[str, Analysis]:
    """The analysis of each page to report. A saved analysis has settings for each of its report's pages."""
    analysis = _analysis(asked)
    is_as_saved = not (asked.fresh or asked.method)
    saved = {page: s for page, s in analysis.dataset.reported.items() if page in PAGES and not asked.fresh}
    pages = pages or (list(saved) if is_as_saved else [])
    analyses = {}
    for name in pages or [page_of(analysis.settings, analysis.dataset.page if is_as_saved else None).name]:
        settings = saved[name].with_options(options(asked, Settings)) if name in saved else analysis.settings
        analyses[name] = analysis.anew(PAGES[name].adapted(settings))
        analyses[name].require_likelihood_if_needed()
        if not pages:
            analyses[name].result()  # a refusal, and no report of nothing
    return analyses


def _progress(share: float, step: str) -> None:
    """The cursor goes back, so that whatever comes next writes over it."""
    print(f"{step}: {share:.0%}".ljust(40), end="\r", file=sys.stderr, flush=True)


def _finish(result: str) -> None:
    if sys.stderr.isatty():
        print(" " * 40, end="\r", file=sys.stderr, flush=True)
    print(result)


def _files(asked: Namespace) -> list[str]:
    return expanded([asked.file, *asked.more])


def _open(asked: Namespace, labels: list[str]) -> Dataset:
    answers = Answers().with_options(options(asked, Answers))
    dataset = with_reading_notes(open_named(_files(asked), answers, labels, asked.mapping), answers)
    reading = dataset.reading
    lines = [reading.how]
    if not reading.is_returns_table:
        lines += ["Check these against your file:", *(f"  {fish}" for fish in reading.examples)]
        if not asked.mapping:
            lines.append(f"To pin this reading: {command_line(reading.pinned)}")
    lines += [str(reading.account), *(f"  {cause}" for cause in reading.causes)]
    lines += [f"A possible slip of the hand: {slip}." for slip in reading.slips[:_MOST_ROWS]]
    if len(reading.slips) > _MOST_ROWS:
        lines.append(f"And {counted(len(reading.slips) - _MOST_ROWS, 'more possible slip')}.")
    lines += _rows_set_aside(reading.set_aside)
    if any(note.topic == "releases" for note in reading.remarks):
        lines.append("Give the numbers released with --released-single N and --released-double N.")
    print("\n".join(lines), file=sys.stderr)
    return dataset


def _rows_set_aside(rows: pd.DataFrame) -> list[str]:
    """Each with its reason. Of many, only the first few of each kind of reason."""
    shown = rows
    if len(rows) > _MOST_ROWS:
        kinds = rows["Reason"].str.replace(r"“[^”]*”|\d+", "", regex=True)
        shown = rows.groupby(kinds, sort=False).head(_ROWS_OF_A_KIND)
    lines = [
        f"{row['Sheet'] + ', row' if 'Sheet' in row else 'Row'} {row['Row']}: {row['Reason']}"
        for row in shown.to_dict("records")
    ]
    more = len(rows) - len(shown)
    return lines + [f"And {counted(more, 'more row')}. tagshed read --rows FILE lists them all."] * bool(more)


def _analysis(asked: Namespace) -> Analysis:
    chosen = options(asked, Settings)
    settings = Settings().with_options(chosen)
    dataset = _open(asked, settings.named_labels)
    if dataset.saved and not asked.fresh:
        settings = dataset.saved.with_options(chosen)
    analysis = Analysis(dataset, settings, progress=_progress if sys.stderr.isatty() else no_progress)
    analysis.selection  # noqa: B018 - refuses a filter or label that the data do not have
    return analysis


COMMANDS = {"read": read, "fit": fit, "apply": apply, "report": report}
