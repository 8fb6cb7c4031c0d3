"""One visitor's state: the chosen data, the settings, and recent results.

The state is ours and not the widgets', so it lasts through page switches and can go into a link.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core.analysis import Analysis, Memo
from core.common import Refusal, quote
from core.dataset import Dataset, for_page
from core.reading.answers import Answers
from core.reading.questions import Question
from core.reading.reader import Reader
from core.settings import GROUPING, Settings
from core.sources.folder import team_files
from core.sources.links import UPLOAD
from core.sources.opening import open_named
from core.sources.samples import SAMPLES, own_sample, preset, sample
from core.table.selection import select

OWN = ""  # each page shows its own sample
TEAM = "team:"
_SHARED = ("where", "offset", *GROUPING)  # these follow a data set from page to page
_MOST_GROUPS = 8


@dataclass(eq=False)
class Upload:
    """Files, and the answers so far. Once read, it has a problem or a data set."""

    reader: Reader
    answers: Answers
    before: "Upload | None" = None  # as it was before the last answer
    problem: Refusal | None = None
    dataset: Dataset | None = None
    dropped: str | None = None  # why an answer was not used


@dataclass(eq=False)
class Visit:
    page: str = "start"
    choice: str = OWN
    uploaded: Dataset | None = None
    upload: Upload | None = None  # what `uploaded` was read from, unless it came in a link
    attempt: Upload | None = None  # not read yet, stopped by its problem, or waiting to be confirmed
    packed: str | None = None  # the table of the link that `uploaded` came in
    uploads: int = 0
    pasted: str = ""
    typed: list[list[float | None]] = field(default_factory=list)
    next_page: str | None = None  # where a callback wants to go
    own: dict[tuple[str, str], Settings] = field(default_factory=dict)
    shared: dict[str, dict[str, Any]] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)
    address: dict[str, list[str]] | None = None  # as last written
    touched: bool = False  # a control has changed since
    link_problem: str | None = None
    _team: tuple[object, Dataset] | None = None

    @property
    def key(self) -> str:
        return self.choice or own_sample(self.page)

    @property
    def dataset(self) -> Dataset:
        return self.open(self.key)

    def open(self, key: str) -> Dataset:
        if key == UPLOAD:
            if self.uploaded is None:
                raise Refusal(
                    "This address was made for an upload, and does not hold its data. Upload the "
                    "file, or ask "
                    "for a link made with Share."
                )
            return self.uploaded
        if key in SAMPLES:
            return _sample(key)
        path = team_files().get(key.removeprefix(TEAM)) if key.startswith(TEAM) else None
        if path is None:
            raise Refusal(f"This server has no data set {quote(key.removeprefix(TEAM))}. Choose another.")
        stamp = (key, path.stat().st_mtime_ns)
        if self._team is None or self._team[0] != stamp:
            try:
                dataset = open_named([str(path)], Answers())
            except Refusal as why:
                cause = f"{why.text} Upload the file to answer." if isinstance(why, Question) else why
                raise Refusal(f"{quote(path.name)} cannot be read. {cause}") from None
            self._team = stamp, replace(dataset, arguments=(path.name, *dataset.arguments[1:]))
        return self._team[1]

    @property
    def settings(self) -> Settings:
        own = self.own.get((self.key, _family(self.page))) or self._opening()
        settings = for_page(self.page, replace(own, **self.shared.get(self.key, {})))
        return replace(settings, keep_outside=bool(settings.breaks) and settings.method == "likelihood")

    @property
    def analysis(self) -> Analysis:
        return Analysis(self.dataset, self.settings, self.memo)

    def change(self, **changes: Any) -> None:
        self.adopt(replace(self.settings, **changes))

    def adopt(self, settings: Settings) -> None:
        self.own[self.key, _family(self.page)] = settings
        self.shared[self.key] = {name: getattr(settings, name) for name in _SHARED}

    def forget(self, key: str) -> None:
        self.own = {pair: settings for pair, settings in self.own.items() if pair[0] != key}
        self.shared.pop(key, None)

    def take(self, dataset: Dataset, upload: Upload | None, packed: str | None = None) -> None:
        """Make this the upload. Settings stay if it is the same file read anew, and they still fit."""
        same = upload is not None and self.upload is not None and upload.reader is self.upload.reader
        if not same or not all(_fits(dataset, s) for (key, _), s in self.own.items() if key == UPLOAD):
            self.forget(UPLOAD)
        self.uploaded, self.upload, self.packed = dataset, upload, packed
        self.choice, self.attempt, self.link_problem, self.memo = UPLOAD, None, None, Memo()

    def _opening(self) -> Settings:
        dataset = self.dataset
        if dataset.saved and _family(dataset.page or "") == _family(self.page):
            return dataset.saved
        settings = (
            preset(self.key, self.page)
            if self.key in SAMPLES
            else (dataset.saved or Settings()).only(*_SHARED)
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


@st.cache_resource(max_entries=len(SAMPLES), show_spinner=False)
def _sample(name: str) -> Dataset:
    """Samples are public and never change, so all visitors can share them."""
    return sample(name)


def _family(page: str) -> str:
    """Apply and Plan continue from the fit chosen on Model fit."""
    return page if page in ("yellowfin", "bluefin", "halibut") else "fit"


def _fits(dataset: Dataset, settings: Settings) -> bool:
    try:
        select(dataset.returns, settings.where, (*settings.by, *settings.cross), dict(settings.cut))
    except Refusal:
        return False
    return True
