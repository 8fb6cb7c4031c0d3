"""One visitor's state: the chosen data, the settings, and recent results.

The state is ours and not the widgets', so it lasts through page switches and can go into a link.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from core.analysis import Analysis, Memo
from core.common import Refusal, quote
from core.dataset import Dataset
from core.reading.answers import Answers
from core.reading.detect.tables.saved_mapping import fits
from core.reading.mapping import Mapping
from core.reading.questions import Question
from core.settings import COHORTS, GROUPING, Settings
from core.sources.folder import mapping_beside, team_files
from core.sources.links import UPLOAD
from core.sources.opening import open_named
from core.sources.samples import SAMPLES, sample
from core.table.selection import find_label, select
from core.views.fit.pins import Pin
from core.views.pages import MENU, Page

from .uploaded_files import FOR_NEW_UPLOAD, Upload

PAGE_SAMPLE = ""  # each page shows its own sample
TEAM, EARLIER = "team:", "earlier:"
MOST_EARLIER = 4
_LARGEST_KEPT = 2_000_000  # bytes; of a larger file, an earlier upload keeps only the cleaned table
_SHARED = ("where", "offset", *GROUPING)  # these follow a data set from page to page
_MOST_GROUPS = 8  # a label with more values is no default to compare by
_SAMPLES_MEMO = Memo(512)  # samples are public, so their results can serve every visitor


class UploadMapping(NamedTuple):
    """An upload's mapping, to offer for the next."""

    name: str
    mapping: Mapping
    is_edited: bool  # it has more than our own guesses


@dataclass(eq=False)
class EarlierUpload:
    """An earlier upload, with its settings for each family of pages."""

    dataset: Dataset
    upload: Upload | None
    settings: dict[str, Settings] = field(default_factory=dict)

    def is_of(self, dataset: Dataset) -> bool:
        return (self.dataset.name, self.dataset.returns.digest) == (dataset.name, dataset.returns.digest)


@dataclass(eq=False)
class Visit:
    """Everything that the dashboard knows of one browser tab.

    `choice` is the data control's value: a sample's name, UPLOAD, a team's file, or PAGE_SAMPLE. Settings are
    kept in `page_settings` for each data set and family of pages. Filters and periods are in
    `shared_settings`, and follow a data set to every page.
    """

    owner: str | None = None  # the address that is signed in
    page: str = "start"
    choice: str = PAGE_SAMPLE
    uploaded: Dataset | None = None
    upload: Upload | None = None  # what `uploaded` was read from, unless it came in a link
    attempt: Upload | None = None  # not read yet, stopped by its problem, or waiting to be confirmed
    unconfirmed: UploadMapping | None = None  # of an attempt that another upload has replaced
    packed: str | None = None  # the table of the link that `uploaded` came in
    uploads: int = 0
    pasted: str = ""
    typed: list[list[float | None]] = field(default_factory=list)
    next_page: str | None = None  # where a callback wants to go
    page_settings: dict[tuple[str, str], Settings] = field(default_factory=dict)
    shared_settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)
    address: dict[str, list[str]] | None = None  # as last written
    touched: bool = False  # a control has changed since
    link_problem: str | None = None
    earlier: list[EarlierUpload] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    arrivals: int = 0  # how often the page has changed
    recalled: bool = False  # the browser's tab has said what it kept
    stored: tuple[list[Any], str] | None = None  # the uploads as last sent to the tab, and their text
    too_large: bool = False  # for the tab to keep
    actions: dict[str, Callable[[], object]] = field(default_factory=dict)  # what each widget does
    drawn: set[str] = field(default_factory=set)  # the keys of this run's widgets
    drawn_before: set[str] = field(default_factory=set)  # and of the last run's
    _team: tuple[object, Dataset] | None = None
    # Every control asks for these two, so the last of each is kept with what it was made from.
    _settings: tuple[object, Settings] | None = None
    _analysis: Analysis | None = None

    def arrive(self, page: str) -> None:
        self.arrivals += page != self.page
        self.page = page
        self.drawn_before, self.drawn = self.drawn, set()

    @property
    def declared(self) -> Page:
        return MENU[self.page]

    @property
    def key(self) -> str:
        """The name of the data in view, as a link gives it."""
        return self.choice or self.declared.sample

    @property
    def dataset(self) -> Dataset:
        return self.open(self.key)

    def open(self, key: str) -> Dataset:
        """The data set with this key. Raises Refusal if this visit cannot reach it."""
        if key == UPLOAD:
            if self.uploaded is None:
                raise Refusal(
                    "This address was made for an upload, and does not hold its data. Upload the "
                    "file, or ask for a link made with Share."
                )
            return self.uploaded
        if key in SAMPLES:
            return _sample(key)
        name = key.removeprefix(TEAM)
        path = team_files().get(name) if key.startswith(TEAM) else None
        if path is None:
            raise Refusal(f"This server has no data set {quote(name)}. Choose another.")
        mapping = mapping_beside(name)
        stamp = (key, path.stat().st_mtime_ns, mapping and mapping.stat().st_mtime_ns)
        if self._team is None or self._team[0] != stamp:
            try:
                dataset = open_named([str(path)], Answers(), mapping=str(mapping) if mapping else None)
            except Refusal as why:
                remedy = "Upload the file to describe it, and save its mapping beside it."
                cause = f"{why.text} {remedy}" if isinstance(why, Question) else why
                raise Refusal(f"{quote(name)} cannot be read. {cause}") from None
            arguments = (name, *(["--mapping", mapping.name] if mapping else []))
            self._team = stamp, replace(dataset.without_rows(), arguments=arguments)
        return self._team[1]

    @property
    def settings(self) -> Settings:
        stored = self.page_settings.get((self.key, self.declared.family)) or self._opening()
        sources = self.page, stored, self.shared_settings.get(self.key, {})
        if self._settings is None or self._settings[0] != sources:
            settings = self.declared.adapted(replace(stored, **sources[2]))
            keep_outside = bool(settings.breaks) and settings.method == "likelihood"
            self._settings = sources, replace(settings, keep_outside=keep_outside)
        return self._settings[1]

    @property
    def analysis(self) -> Analysis:
        parts = self.dataset, self.settings, _SAMPLES_MEMO if self.key in SAMPLES else self.memo
        if not (last := self._analysis) or (last.dataset, last.settings, last.memo) != parts:
            last = self._analysis = Analysis(*parts)
        return last

    def change(self, **changes: Any) -> None:
        """Change some settings of this page and data set."""
        self.adopt(replace(self.settings, **changes))

    def adopt(self, settings: Settings) -> None:
        """Replace all of them."""
        self.page_settings[self.key, self.declared.family] = settings
        self.shared_settings[self.key] = self.shared_part(settings)

    @staticmethod
    def shared_part(settings: Settings) -> dict[str, Any]:
        return {name: getattr(settings, name) for name in _SHARED}

    def forget(self, key: str) -> None:
        self.page_settings = {
            pair: settings for pair, settings in self.page_settings.items() if pair[0] != key
        }
        self.shared_settings.pop(key, None)

    def receive(self, upload: Upload) -> None:
        """Take new files, to be read on the next run. The old widgets' actions would keep old ones alive."""
        self.uploads += 1
        if (last := self.attempt) and last.dataset and (mapping := last.dataset.reading.mapping):
            self.unconfirmed = UploadMapping(last.name, mapping, is_edited=last.answers != FOR_NEW_UPLOAD)
        upload.replaced = last if last and last.has_form else None
        self.attempt, self.actions = upload, {}

    def descriptions(self) -> Iterator[UploadMapping]:
        """The mappings of this visit's uploads, the newest first."""
        yield from filter(None, [self.unconfirmed])
        current = [EarlierUpload(self.uploaded, self.upload)] if self.uploaded else []
        for kept in [*current, *self.earlier]:
            reading, upload = kept.dataset.reading, kept.upload
            is_open = upload and self.attempt and upload.reader is self.attempt.reader
            if reading.mapping and not (is_open or reading.is_returns_table):
                is_edited = not upload or upload.answers != FOR_NEW_UPLOAD
                yield UploadMapping((upload or kept.dataset).name, reading.mapping, is_edited)

    def last_description(self, upload: Upload) -> UploadMapping | None:
        """The newest whose columns this upload has."""
        for described in self.descriptions():
            with suppress(Refusal):
                if fits(upload.reader.sheets(upload.answers), described.mapping):
                    return described
        return None

    def take(self, dataset: Dataset, upload: Upload | None, packed: str | None = None) -> None:
        """Make this the upload in use. Settings stay if it is the same file read anew, and they still fit."""
        same = upload is not None and self.upload is not None and upload.reader is self.upload.reader
        if not same:
            self._set_aside(dataset)
        if not same or not all(
            _fits(dataset, s) for (key, _), s in self.page_settings.items() if key == UPLOAD
        ):
            self.forget(UPLOAD)
        self.uploaded, self.upload, self.packed, self.unconfirmed = dataset, upload, packed, None
        self.choice, self.attempt, self.link_problem, self.memo = UPLOAD, None, None, Memo()

    def take_earlier(self, place: int) -> None:
        kept = self.earlier[place]
        self.take(kept.dataset, kept.upload)
        self.page_settings |= {(UPLOAD, family): settings for family, settings in kept.settings.items()}
        if kept.settings:
            self.shared_settings[UPLOAD] = self.shared_part(next(iter(kept.settings.values())))

    def _set_aside(self, successor: Dataset) -> None:
        """The upload in use joins the earlier ones."""
        if self.uploaded:
            shared = self.shared_settings.get(UPLOAD, {})
            settings = {
                family: replace(stored, **shared)
                for (key, family), stored in self.page_settings.items()
                if key == UPLOAD
            }
            small = self.upload and sum(len(file.data) for file in self.upload.reader.files) <= _LARGEST_KEPT
            self.earlier.insert(0, EarlierUpload(self.uploaded, self.upload if small else None, settings))
        self.earlier = [kept for kept in self.earlier if not kept.is_of(successor)][:MOST_EARLIER]

    def _opening(self) -> Settings:
        """The settings that this page starts with on this data set."""
        dataset = self.dataset
        if dataset.saved and MENU.get(dataset.page or "", MENU["fit"]).family == self.declared.family:
            return dataset.saved
        settings = (
            self.declared.opening(self.key)
            if self.key in SAMPLES
            else self.declared.for_new_data((dataset.saved or Settings()).only(*_SHARED))
        )
        if self.page == "bluefin" and not settings.by:
            frame, filtered = dataset.returns.frame, dict(settings.where)
            few = [
                name
                for name in dataset.returns.labels
                if name not in filtered and 1 < frame[name].nunique() <= _MOST_GROUPS
            ]
            return replace(settings, by=tuple(few[:1]))
        return settings


def current() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


@cache
def _sample(name: str) -> Dataset:
    """Samples are public and never change, so all visitors can share them."""
    return sample(name)


def _fits(dataset: Dataset, settings: Settings) -> bool:
    try:
        select(dataset.returns, settings.where, (*settings.by, *settings.cross), settings.cut)
        for name in set(settings.labels) - {COHORTS}:
            find_label(dataset.returns.labels, name)
    except Refusal:
        return False
    return True
