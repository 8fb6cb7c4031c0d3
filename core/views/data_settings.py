"""One data set's settings, on every page.

A family of pages has settings of its own. Filters and periods are shared by all. A number that was typed
about some rows belongs to those rows: it is put aside when others come into view, and comes back with them.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..common import Refusal
from ..dataset import Dataset
from ..options import Options
from ..settings import GROUPING, OF_COMPANION, RELEASED, SELECTION, Settings
from ..sources.possible import possible
from ..table.selection import kept_rows
from .classic.bluefin import first_label
from .fit.pins import option_of
from .pages import MENU, Page

_SHARED = ("where", "offset", "pool_singles", "year_starts", *GROUPING)
_TYPED = (*RELEASED, "examined", *OF_COMPANION)


@dataclass
class DataSettings:
    """`typed` has the typed numbers by their subject, and `by_family` lacks them. `sample` names a sample.

    `guessed` has the columns that Apply has made its guess about, and is None until Apply has been opened.
    `reported` has the pages that the user has ticked for the report.
    """

    sample: str | None = None
    by_family: dict[str, Settings] = field(default_factory=dict)
    shared: Settings | None = None
    typed: dict[str, Settings] = field(default_factory=dict)
    guessed: list[str] | None = None
    reported: list[str] | None = None

    def on(self, page: Page, dataset: Dataset) -> Settings:
        """The settings in use on this page."""
        if (own := self.by_family.get(page.family)) is None:
            own = self._opening(page, dataset)
            self.typed = _typed_in(own, page, dataset) | self.typed
        settings = replace(own, **_values(self.shared or own, _SHARED))
        for subject, names in _subjects(settings, page, dataset).items():
            settings = replace(settings, **_values(self.typed.get(subject, Settings()), names))
        settings = page.adapted(settings)
        return replace(settings, keep_outside=bool(settings.breaks) and settings.method == "likelihood")

    def change(self, page: Page, dataset: Dataset, changes: Mapping[str, Any]) -> None:
        """Change some settings. Typed numbers that are not among them stay with their own subjects."""
        settings = replace(self.on(page, dataset), **changes)
        self.by_family[page.family] = replace(settings, **_values(Settings(), _TYPED))
        self.shared = settings.only(*_SHARED)
        if typed := {name: value for name, value in changes.items() if name in _TYPED}:
            self.typed |= _typed_in(replace(self.on(page, dataset), **typed), page, dataset)

    def unpin(self, option: str) -> None:
        """Drop the pinned fit that has this text as an option."""
        for family, settings in self.by_family.items():
            kept = tuple(pinned for pinned in settings.pin if option_of(pinned) != option)
            self.by_family[family] = replace(settings, pin=kept)

    def follow(self, page: Page, dataset: Dataset, options: Options, *, is_complete: bool) -> None:
        """Take the settings of an address. A complete one leaves out those that are at their defaults.

        Its silence counts only for its own page, so it does not wipe what was typed on another of the family.
        """
        names = {name.replace("-", "_") for name in options}
        if is_complete and page.content:
            names |= {*SELECTION, *_SHARED, "method", "level", *page.uses}
            if page.family not in self.by_family:
                names |= {*Settings.names()}
        self.change(page, dataset, _values(Settings().with_options(options), names))

    def carried_to(self, dataset: Dataset) -> tuple["DataSettings", list[str]]:
        """A copy without the settings that this table makes impossible, and those settings in words."""
        each = [*filter(None, [self.shared]), *self.by_family.values()]
        returns = dataset.table_with(name for settings in each for name in settings.named_labels)
        shared, dropped = possible(self.shared, returns) if self.shared else (None, [])
        by_family = {}
        for family, settings in self.by_family.items():
            by_family[family], more = possible(
                replace(settings, where=shared.where if shared else ()), returns
            )
            dropped += more
        copy = replace(self, by_family=by_family, shared=shared, typed=dict(self.typed))
        return copy, list(dict.fromkeys(dropped))

    def to_record(self) -> dict[str, Any]:
        """As JSON can hold it."""
        return {
            "by_family": {family: settings.to_options() for family, settings in self.by_family.items()},
            "shared": self.shared and self.shared.to_options(),
            "typed": {subject: settings.to_options() for subject, settings in self.typed.items()},
            "guessed": self.guessed,
            "reported": self.reported,
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any], sample: str | None) -> "DataSettings":
        by_family, typed = (
            {str(key): Settings().with_options(options) for key, options in record[part].items()}
            for part in ("by_family", "typed")
        )
        shared = None if record["shared"] is None else Settings().with_options(record["shared"])
        guessed = None if record.get("guessed") is None else list(map(str, record["guessed"]))
        reported = None if record.get("reported") is None else list(map(str, record["reported"]))
        return cls(sample, by_family, shared, typed, guessed, reported)

    def _opening(self, page: Page, dataset: Dataset) -> Settings:
        """The settings that this page starts with."""
        if dataset.saved and MENU.get(dataset.page or "", MENU["fit"]).family == page.family:
            return dataset.saved
        for name, saved in dataset.reported.items():
            if name in MENU and MENU[name].family == page.family:
                return saved
        if self.sample:
            settings = page.opening(self.sample)
        else:
            settings = page.for_own_data((dataset.saved or Settings()).only(*_SHARED))
        if page.name == "bluefin" and not settings.by:
            return replace(settings, by=first_label(dataset.returns, dict((self.shared or settings).where)))
        return settings


def _values(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in names}


def _typed_in(settings: Settings, page: Page, dataset: Dataset) -> dict[str, Settings]:
    return {subject: settings.only(*names) for subject, names in _subjects(settings, page, dataset).items()}


def _subjects(settings: Settings, page: Page, dataset: Dataset) -> dict[str, tuple[str, ...]]:
    """The settings that are typed, by a text that names what they are about under these filters."""
    returns = dataset.table_with(dict(settings.where))
    where = sorted((label, sorted(values)) for label, values in settings.where)
    with suppress(Refusal):  # the page says what is wrong with the filter
        where = [pair for pair in where if not kept_rows(returns, [pair]).all()]
    # A filter on the returns, such as on their fate, leaves the releases as they are.
    of_releases = [pair for pair in where if pair[0] not in returns.return_labels]
    tag = settings.companion
    kinds = []
    if page.name == "halibut" and f"tag_{tag}" in returns.frame:
        with suppress(Refusal):  # the page says what is wrong with the filter
            kinds = sorted(returns.frame[f"tag_{tag}"][kept_rows(returns, settings.where)].unique())
    about = {RELEASED: of_releases, ("examined",): where, OF_COMPANION: [tag, *kinds]}
    return {repr((page.family, names[0], subject)): names for names, subject in about.items()}
