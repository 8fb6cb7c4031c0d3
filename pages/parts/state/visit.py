"""One visitor's state: the chosen data, the settings, and recent results.

The state is ours and not the widgets', so it lasts through page switches and can go into a link.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from core.analysis import Analysis, Memo
from core.common import Refusal, listing, quote
from core.dataset import Dataset
from core.options import Options
from core.reading.detect.tables.saved_mapping import fits
from core.reading.mapping import Mapping
from core.settings import Settings
from core.sources.samples import SAMPLES, sample
from core.views.data_settings import DataSettings
from core.views.fit.pins import Pin
from core.views.pages import MENU, PAGES, Page

from . import team_data
from .own_data import MOST_KEPT, OWN, OwnData
from .uploaded_files import FOR_NEW_UPLOAD, Upload

PAGE_SAMPLE = ""  # each page shows its own sample
NO_UPLOAD = (
    "This address was made for an upload, and does not hold its data. Upload the file, or ask for a link "
    "made with Share."
)
_SAMPLES_MEMO = Memo(512)  # samples are public, so their results can serve every visitor


class UploadMapping(NamedTuple):
    """An upload's mapping, to offer for the next."""

    name: str
    mapping: Mapping
    is_edited: bool  # it has more than our own guesses


@dataclass(eq=False)
class Visit:
    """Everything that the dashboard knows of one browser tab.

    Each data set has a key: a sample's name, or that of a team's file or of the visitor's own data. `choice`
    is the data control's value: such a key, or PAGE_SAMPLE. Settings belong to a key.
    """

    owner: str | None = None  # the address that is signed in
    page: str = "start"
    choice: str = PAGE_SAMPLE
    own: list[OwnData] = field(default_factory=list)  # the last one used comes first
    attempt: Upload | None = None  # not read yet, stopped by its problem, or waiting to be confirmed
    unconfirmed: UploadMapping | None = None  # of an attempt that another upload has replaced
    uploads: int = 0
    pasted: str = ""
    typed: list[list[float | None]] = field(default_factory=list)
    next_page: str | None = None  # where a callback wants to go
    settings_of: dict[str, DataSettings] = field(default_factory=dict)
    notice: str | None = None  # what a change of data did to the settings
    tabs: dict[str, str] = field(default_factory=dict)  # the open one of each page, unless it is the first
    memo: Memo = field(default_factory=Memo)
    address: Options | None = None  # as last written
    first_address: Options | None = None  # as it was when the visit began
    touched: bool = False  # a control has changed since the last write
    has_acted: bool = False  # the visitor has used a control or the menu
    link_problem: str | None = None
    pins: list[Pin] = field(default_factory=list)
    arrivals: int = 0  # how often the page has changed
    recalled: bool = False  # the browser's tab has said what it kept
    stored: tuple[list[Any], str] | None = None  # the uploads as last sent to the tab, and their text
    too_large: bool = False  # for the tab to keep
    actions: dict[str, Callable[[], object]] = field(default_factory=dict)  # what each widget does
    drawn: set[str] = field(default_factory=set)  # the keys of this run's widgets
    drawn_before: set[str] = field(default_factory=set)  # and of the last run's
    last_used: str | None = None  # the key of the widget that the user changed last
    editions: Counter[str] = field(default_factory=Counter)  # how often each widget has been replaced
    _team: tuple[object, Dataset] | None = None
    _team_stamps: dict[str, object] = field(default_factory=dict)
    # Every control asks for these two, so the last of each is kept with what it was made from.
    _settings: tuple[object, Settings] | None = None
    _analysis: tuple[object, Analysis] | None = None

    def arrive(self, page: str) -> None:
        self.arrivals += page != self.page
        self.has_acted |= page != self.page and self.first_address is not None
        self.page = page
        self.drawn_before, self.drawn = self.drawn, set()

    @property
    def declared(self) -> Page:
        return MENU[self.page]

    @property
    def key(self) -> str:
        """That of the data in view."""
        return self.choice or self.declared.sample

    @property
    def dataset(self) -> Dataset:
        return self.open(self.key)

    def own_data(self, key: str) -> OwnData | None:
        return next((data for data in self.own if data.key == key), None)

    @property
    def in_view(self) -> OwnData | None:
        """The visitor's own data set, if that is what the page shows."""
        return self.own_data(self.key)

    @property
    def upload(self) -> Upload | None:
        """The files behind the data in view, if they are the visitor's."""
        return self.in_view.upload if self.in_view else None

    def open(self, key: str) -> Dataset:
        """The data set with this key. Raises Refusal if this visit cannot reach it."""
        if key.startswith(OWN):
            if (data := self.own_data(key)) is None:
                raise Refusal(NO_UPLOAD)
            return data.dataset
        if key in SAMPLES:
            return _sample(key)
        stamp = team_data.stamp(key)
        if self._team is None or self._team[0] != stamp:
            self._team, self.memo = (stamp, team_data.read(key)), Memo()
            if self._team_stamps.get(key, stamp) != stamp:
                self.carry_settings(key, key, self._team[1])
            self._team_stamps[key] = stamp
        return self._team[1]

    @property
    def _data_settings(self) -> DataSettings:
        return self.settings_of.setdefault(self.key, DataSettings(self.key if self.key in SAMPLES else None))

    @property
    def settings(self) -> Settings:
        sources = self.page, self.dataset, self._data_settings
        if self._settings is None or self._settings[0] != sources:
            self._settings = sources, self._data_settings.on(self.declared, self.dataset)
        return self._settings[1]

    @property
    def analysis(self) -> Analysis:
        parts = self.dataset, self.settings, _SAMPLES_MEMO if self.key in SAMPLES else self.memo
        if self._analysis is None or self._analysis[0] != parts:
            self._analysis = parts, Analysis(*parts)
        return self._analysis[1]

    @property
    def reported(self) -> list[str]:
        """The pages ticked for the report of the data in view. With none, it is of the page in view."""
        ticked = self._data_settings.reported
        return [name for name in PAGES if name in (self.dataset.reported if ticked is None else ticked)]

    def report_on(self, pages: list[str]) -> None:
        self._data_settings.reported = pages

    def settings_on(self, page: str) -> Settings:
        """Those that any page has, or would open with, for the data in view."""
        return self._data_settings.on(MENU[page], self.dataset)

    def change(self, **changes: Any) -> None:
        """Change some settings of this page and data set."""
        self._data_settings.change(self.declared, self.dataset, changes)
        self._settings = None

    def go_to(self, page: str, **changes: Any) -> None:
        """Open another page on the data in view, with these changes to its settings."""
        self.choose(self.key)
        self._data_settings.change(MENU[page], self.dataset, changes)
        self.next_page = page

    def adopt(self, settings: Settings) -> None:
        """Change those in which `settings` differ from the ones in use."""
        values = {spec.name: getattr(settings, spec.name) for spec in fields(settings)}
        self.change(
            **{name: value for name, value in values.items() if value != getattr(self.settings, name)}
        )

    def follow(self, options: Options, *, is_complete: bool) -> None:
        """Take the settings of an address."""
        self._data_settings.follow(self.declared, self.dataset, options, is_complete=is_complete)
        self._settings = None

    def not_yet_guessed(self, columns: dict[str, str], *, is_new: bool) -> list[str]:
        """Of the settings that these columns could fill in, those whose column is met for the first time.

        On the first call for a data set there are none, unless its settings are new.
        """
        before = self._data_settings.guessed
        self._data_settings.guessed = list(dict.fromkeys([*(before or []), *columns.values()]))
        if before is None and not is_new:
            return []
        return [name for name, column in columns.items() if column not in (before or [])]

    def forget(self, key: str) -> None:
        self.settings_of.pop(key, None)

    def choose(self, key: str) -> None:
        """Bring these data into view."""
        if key != self.choice:
            self.notice = None
        self.choice, self.link_problem = key, None
        if (data := self.own_data(key)) and data is not self.own[0]:
            self._put_first(data)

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
        for kept in self.own:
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

    def take(self, data: OwnData) -> None:
        """Bring new data into view.

        A file that is read anew stays the same data set. A mended file of the same name is another, but
        starts with the settings of the one before.
        """
        namesakes = [kept for kept in self.own if kept.dataset.name == data.dataset.name]
        files = [kept for kept in namesakes if kept.is_file and data.is_file]
        if same := next((kept for kept in namesakes if _is_same(kept, data)), None):
            data.id, data.version = same.id, same.version
            self.own.remove(same)
        else:
            data.version = max((kept.version for kept in namesakes), default=0) + 1
        self._put_first(data)
        self.choice, self.attempt, self.unconfirmed, self.link_problem = data.key, None, None, None
        self.notice = None
        if data.dataset.saved and not (same and _is_read_anew(same, data)):
            self.forget(data.key)
            remarks = data.dataset.reading.remarks
            self.notice = next((note.text for note in remarks if note.topic == "earlier settings"), None)
        elif source := same or next(iter(files), None):
            self.carry_settings(source.key, data.key, data.dataset)
        kept = {kept.key for kept in self.own}
        self.settings_of = {k: s for k, s in self.settings_of.items() if k in kept or not k.startswith(OWN)}

    def carry_settings(self, source: str, key: str, dataset: Dataset) -> None:
        """Give `key` those of the settings of `source` that its data allow, and say what that did."""
        if source not in self.settings_of:
            return
        self.settings_of[key], dropped = self.settings_of[source].carried_to(dataset)
        sentences = []
        if source != key:
            sentences.append(
                f"The settings and typed numbers are those of your earlier {quote(dataset.name)}. "
                "Check that they hold for this one."
            )
        if dropped:
            sentences.append(f"Dropped, since these data do not allow it: {listing(dropped)}.")
        self.notice = " ".join(sentences) or None

    def _put_first(self, data: OwnData) -> None:
        others = [kept for kept in self.own if kept is not data]
        for kept in others:
            kept.shrink()
        self.own, self.memo = [data, *others][:MOST_KEPT], Memo()


def _is_read_anew(kept: OwnData, new: OwnData) -> bool:
    return bool(kept.upload and new.upload and kept.upload.reader is new.upload.reader)


def _is_same(kept: OwnData, new: OwnData) -> bool:
    """Whether `new` is the data set `kept` once more: the same files read anew, or the same table again."""
    if _is_read_anew(kept, new):
        return True
    first, second = (
        (data.packed, data.dataset.saved, data.dataset.page, data.dataset.returns.digest)
        for data in (kept, new)
    )
    return first == second


def current() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


@cache
def _sample(name: str) -> Dataset:
    """Samples are public and never change, so all visitors can share them."""
    return sample(name)
