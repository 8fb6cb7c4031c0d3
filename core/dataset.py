"""A returns table with its name, its origin and its calendar."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from .reading.summary.reading import Reading
from .settings import Settings
from .table.calendar import RELEASE_YEAR, Calendar, Where, date_label, not_among
from .table.date_labels import with_date_labels
from .table.labels import ordered
from .table.returns import Returns

_MOST_TABLES = 4  # with date labels, that a data set keeps


@dataclass(frozen=True, eq=False)
class Dataset:
    """`reading` holds the table. `about` gives a sample's source.

    `unkept` has the header of any column for the fate or the reward that the table lacks, by the setting that
    it would serve. A saved analysis holds no such header, so there the header is empty.
    """

    name: str
    reading: Reading
    arguments: tuple[str, ...]  # what names it on the command line
    about: str = ""
    saved: Settings | None = None  # from a saved analysis, with the page it was saved on
    page: str | None = None
    calendar: Calendar | None = None
    unkept: dict[str, str] = field(default_factory=dict)
    reported: dict[str, Settings] = field(default_factory=dict)  # from a saved analysis: its report's pages
    _tables: dict[object, Returns] = field(default_factory=dict, init=False, repr=False)

    @property
    def returns(self) -> Returns:
        return self.reading.returns

    def without_rows(self) -> "Dataset":
        """Without the conversion, which traces numbers to rows but holds the whole file in memory."""
        return replace(self, reading=replace(self.reading, conversion=None))

    @property
    def date_values(self) -> dict[str, list[str]]:
        """The values of each label that the dates add to the table's own."""
        values = self.calendar.date_values if self.calendar else {}
        return {name: ordered(values[name]) for name in not_among(self.returns.labels) if name in values}

    def for_settings(self, settings: Settings) -> "Dataset":
        """With the date labels that the settings name in its table."""
        grouped = [*settings.by, *settings.cross, *settings.labels]
        years = tuple(
            (name, values)
            for name, values in settings.where
            if date_label(name) == RELEASE_YEAR and RELEASE_YEAR not in map(date_label, grouped)
        )
        names = [*grouped, *(pair[0] for pair in settings.where if pair not in years)]
        returns = self.table_with(names, years)
        return (
            self if returns is self.returns else replace(self, reading=replace(self.reading, returns=returns))
        )

    def table_with(self, names: Iterable[str], years: Where = ()) -> Returns:
        """The table with any date labels among the `names`. `years` is as in `with_date_labels`."""
        added = tuple(name for name in dict.fromkeys(names) if self._is_added(name))
        years = tuple(pair for pair in years if self._is_added(pair[0]))
        if not (self.calendar and (added or years)):
            return self.returns
        if any(set(wanted) - {*self.calendar.date_values[RELEASE_YEAR]} for _, wanted in years):
            added, years = (*added, *dict(years)), ()  # the filter then says which years there are
        if (table := self._tables.get((added, years))) is None:
            table = with_date_labels(self.returns, self.calendar, added, years)
            if len(self._tables) >= _MOST_TABLES:
                self._tables.clear()
            self._tables[added, years] = table
        return table

    def _is_added(self, name: str) -> bool:
        is_own = name.casefold() in map(str.casefold, self.returns.labels)
        return not is_own and self.calendar is not None and date_label(name) in self.calendar.date_values
