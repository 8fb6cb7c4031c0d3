"""Notes on the options that a caller gave, and that have no effect."""

from collections.abc import Iterable
from dataclasses import replace

from ..corrections.targets import asked_for
from ..dataset import Dataset
from ..reading.answers import Answers
from ..reading.detect.unused_options import idle_answers
from ..reading.note import Note
from ..settings import GROUPING, OF_COMPANION, OF_TARGET, ModelSettings, Settings
from ..table.calendar import date_label
from ..views.pages import PAGES, page_of

_OF_PAGES = {"cross", "companion", "survival", "group", "pin", *OF_COMPANION, *OF_TARGET["returns"]}
_OF_PERIODS = set(GROUPING) - {"breaks"}  # breaks also trim the likelihood's returns
_OF_FIT = {"curve", "effect", "dependency", "doubles_only", "acts_on", "bootstrap", "seed", "breaks"}
# Why a setting that the method has is not in `Page.names_in_use`.
_CONDITIONS = {
    "width": "--breaks sets the periods",
    "window": "--breaks sets the periods",
    "keep_outside": "it needs --breaks",
    "effect": "it needs --by",
    "cut": "it needs the same column in --by or --adjust",
    "acts_on": "it needs --adjust or --trend",
    "at": "it needs --adjust or --trend",
    "shedding_se": "it needs --shedding",
    "seed": "it needs --bootstrap",
}


def idle_notes(settings: Settings, given: Iterable[str], *, is_applied: bool = False) -> list[str]:
    """A note for each of the `given` options, named as on the command line, that changes no estimate."""
    values = {option: getattr(settings, option.replace("-", "_")) for option in given}
    whys = {o: _why_idle(o.replace("-", "_"), settings, is_applied) for o in values if values[o] is not False}
    return [f"--{option} has no effect on these estimates: {why}." for option, why in whys.items() if why]


def _why_idle(name: str, settings: Settings, is_applied: bool) -> str | None:
    method = settings.method
    page = PAGES["apply"] if is_applied else page_of(settings)
    if name in _OF_PAGES:
        return "it is for the dashboard and reports"
    # The survival takes its shedding from a fit, whatever is given.
    is_unfitted = settings.correct and {*asked_for(settings)} <= {"exploitation", "abundance"}
    if is_applied and settings.shedding and is_unfitted and name in _OF_FIT:
        return "with --shedding, nothing is fitted"
    if is_applied and settings.shedding and name == "retention_at":
        return "with --shedding, no fit is shown"
    if name == "cut" and is_applied and settings.full_reporting:
        return None  # the reporting rate is found within release years, which can be cut
    if name == "cut" and not _folded(dict(settings.cut)) & _folded(settings.named_labels):
        return _CONDITIONS[name]
    if name == "year_starts" and not (is_applied and "mortality" in asked_for(settings)):
        return "it is for the mortality"
    if method == "likelihood":
        if name in _OF_PERIODS or (name == "breaks" and settings.keep_outside):
            return "the likelihood uses no periods"
        if name == "retention_at":
            return None
    elif name == "tags" and method != "gross":
        return "it is for the likelihood and the gross loss"
    elif name in {*ModelSettings.names(), "keep_outside"} - {"tags"}:
        return "it is for the likelihood"
    elif method == "gross" and name in ("offset", "midpoint", "width", "fewest"):
        return "the gross loss is over all times together"
    if name in page.names_in_use(settings):
        return None
    if name in _CONDITIONS:
        return _CONDITIONS[name]
    if name in ("weighted", "doubles_only"):
        return f"--method {method} does not use it"
    return "it is for the dashboard and reports"


def _folded(labels: Iterable[str]) -> set[str]:
    return {date_label(name) or name.casefold() for name in labels}


def with_reading_notes(dataset: Dataset, answers: Answers) -> Dataset:
    """The data set, with a note on each of the reader's options that had no effect."""
    reading = dataset.reading
    if dataset.about or not reading.conversion:
        kind = "a sample" if dataset.about else "a saved analysis"
        unread = [option for option in answers.to_options() if option not in ("sightings", "known")]
        whys = dict.fromkeys(unread, f"{kind} is read in one way only")
    else:
        whys = idle_answers(reading.conversion, answers)
    notes = [Note(f"--{option} has no effect: {why}.") for option, why in whys.items()]
    return (
        replace(dataset, reading=replace(reading, remarks=[*notes, *reading.remarks])) if notes else dataset
    )
