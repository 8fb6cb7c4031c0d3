"""A sheet whose columns are being given roles."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ....common import Array
from ....table.intervals import CHANGES, INTERVAL_COLUMNS, KNOWN, SINCE
from ....table.returns import COUNTS
from ...answers import Answers
from ...cells.derived import PLUS, pieces_of
from ...cells.sheets import Sheet
from ...convert.table import MappedTable, Roles
from ...questions import Choice, Question, ignoring, lacking, role_choice, with_cells
from ...roles import Role
from ...values.columns import Column
from ...values.numbers import is_number, number
from ...values.tag_numbers import Register
from ...values.vocabulary import slug
from ..cutoffs import MIN_SHARE_IN_FORM, MOST_CHOICES, PROBE
from .placeholders import guess_register
from .profile import Profile
from .rules import Strength, claims, could_be

# The roles that are not guessed once the user has said that the file lacks them.
_LACKED = {"id": Role.FISH_ID, "count": Role.FISH_COUNT, "tags_given": Role.TAGS_RELEASED}


class DraftTable(MappedTable):
    """A table while its columns get their roles. `chosen` has the user's, and `roles` has those and ours.

    `spent` are the columns that another one has used up, such as the parts of a date.
    """

    def __init__(self, sheet: Sheet, answers: Answers) -> None:
        self.answers = answers
        stated_codes = answers.meanings("status")
        self.profiles = {column: Profile(column, stated_codes) for column in sheet.columns}
        self.chosen: Roles = {}
        for name, role in [*((name, Role.LABEL) for name in answers.label), *answers.column]:
            self.chosen |= dict.fromkeys(columns_called(sheet, name), Role(role))
        super().__init__(sheet, dict.fromkeys(sheet.columns, Role.IGNORE) | self.chosen)
        self.saved: Roles = {}  # those of `chosen` that come from a saved mapping or the form
        self.declined: list[Column] = []  # the columns that could have had a role, and have none
        in_dates = {name for c in sheet.columns if PLUS in c.name for name in c.name.split(PLUS)}
        self.spent = {column for column in sheet.columns if column.name in in_dates}
        self.intervals = _of_intervals(sheet)
        self.spent |= {*self.intervals}
        # A yes or no for a PIT tag must not pass for one about the tags that we follow.
        self.spent |= {c for c in columns_called(sheet, answers.known_column or "") if self.profiles[c].flags}
        self._claims: dict[Column, dict[Role, Strength]] = {}
        self._ids: dict[Column, Register] = {}
        self.other: Sheet | None = None  # of two tables

    def fix(self, roles: Roles) -> None:
        """Give the columns these roles and no others, in this order."""
        self.roles = roles | {column: Role.IGNORE for column in self.sheet.columns if column not in roles}
        self.declined = [column for column, role in roles.items() if role == Role.IGNORE]

    def trial(self, declined: Iterable[Column], lacks: Sequence[str]) -> "DraftTable":
        """A copy to guess on, in which the present roles count as chosen."""
        table = copy(self)
        table.answers = replace(self.answers, lacks=tuple(lacks))
        table.chosen = {column: self.roles[column] for column in self.used}
        table.chosen |= dict.fromkeys((c for c in declined if self.roles.get(c) == Role.IGNORE), Role.IGNORE)
        table.roles, table.spent = {c: self.roles[c] for c in self.sheet.columns}, {*self.spent}
        return table

    def pieces(self, column: Column) -> list[str]:
        """The file's own columns that make this one: the parts of a date, or the cell with two numbers."""
        pieces = pieces_of(column.name)
        return pieces if {*pieces} <= {other.name for other in self.sheet.columns} else [column.name]

    @property
    def lacked(self) -> list[Role | None]:
        return [_LACKED.get(need) for need in self.answers.lacks]

    def is_saved(self, column: Column) -> bool:
        """Whether a saved mapping uses the column, and so has described its cells."""
        saved = self.answers.saved.tables if self.answers.saved else ()
        return any(slug(name) == slug(column.name) for table in saved for name, _ in table.columns)

    @property
    def probe(self) -> slice:
        """Enough rows to weigh evidence on, from all along the table."""
        return slice(None, None, self.size // PROBE | 1)

    def free(self, test: Callable[[Profile], object] = lambda p: True) -> list[Column]:
        """The columns that have no role yet, and whose profile passes the test."""
        taken = {*self.chosen, *self.spent}
        return [c for c in self.all(Role.IGNORE) if c not in taken and test(self.profiles[c])]

    @property
    def used(self) -> list[Column]:
        return [column for column, role in self.roles.items() if role != Role.IGNORE]

    def keys(self, column: Column) -> Array:
        return self.ids(column).numbers[0].keys

    def ids(self, column: Column) -> Register:
        """The column's values as keys. Several stages ask, and a long column takes a while."""
        if column not in self._ids:
            self._ids[column] = guess_register([column])
        return self._ids[column]

    def claims(self, column: Column) -> dict[Role, Strength]:
        if column not in self._claims:
            self._claims[column] = claims(self.profiles[column])
        return self._claims[column]

    def strength(self, column: Column, *roles: Role) -> Strength:
        """How strong the column's best claim to one of these roles is."""
        if self.chosen.get(column) in roles:
            return Strength.CHOSEN
        claimed = [self.claims(column).get(role, Strength.NONE) for role in roles if role not in self.lacked]
        return max(claimed, default=Strength.NONE)

    def claimed(self, *roles: Role) -> list[Column]:
        """The free columns with a claim to one of these roles."""
        return [column for column in self.free() if self.strength(column, *roles)]

    def possible(self, *roles: Role) -> list[Column]:
        return self.all(*roles) + self.claimed(*roles)

    def candidates(self, *roles: Role) -> list[Column]:
        """The columns that have one of these roles, or else those that claim one."""
        return self.all(*roles) or self.claimed(*roles)

    def strongest(self, *roles: Role) -> list[Column]:
        columns = self.candidates(*roles)
        top = max((self.strength(column, *roles) for column in columns), default=None)
        return [column for column in columns if self.strength(column, *roles) == top]

    def unexplained(self, test: Callable[[Profile], object]) -> list[Column]:
        """The free columns whose cells pass the test, and whose header does not say what else they are."""
        return self.free(lambda p: p.mute and not p.private and not p.row_numbers and test(p))

    def give(self, columns: Iterable[Column], role: Role) -> None:
        self.roles.update(dict.fromkeys(columns, role))

    def with_siblings(self, columns: Sequence[Column]) -> list[Column]:
        """With the same column of each other recapture across the row, in order."""
        stems = {stem(column) for column in columns if "occasion" in column.ideas}
        others = [c for c in self.free() if "occasion" in c.ideas and stem(c) in stems and c not in columns]
        return in_order([*columns, *others])

    def key(self, column: Column) -> str:
        """What the user calls a column: with its sheet's name where both sheets have one like it."""
        is_twin = self.other and (columns_called(self.other, column.name) or self.other.column(column.name))
        return f"{self.sheet.sources[0].name}: {column.name}" if is_twin else column.name

    def choice(self, words: str, roles: Mapping[Column, Role]) -> Choice:
        return role_choice(words, {self.key(column): role for column, role in roles.items()})

    def way_out(self, columns: Iterable[Column]) -> Choice:
        """The choice not to use these columns."""
        return ignoring(*map(self.key, columns))

    def ranked(self, columns: Sequence[Column], role: Role) -> list[Column]:
        """First those whose cells could hold the role, and last those whose header says something else."""
        shown = [self.profiles[c] for c in dict.fromkeys(columns) if not self.profiles[c].private]
        return [p.column for p in sorted(shown, key=lambda p: (not could_be(p, role), p.aside))]

    def offers(self, columns: Sequence[Column], role: Role) -> list[Choice]:
        return [self.choice(with_cells(c), {c: role}) for c in self.ranked(columns, role)[:MOST_CHOICES]]

    def ask(self, need: str, text: str, choices: Sequence[Choice]) -> None:
        """Raises the question, unless it has no choices or the user says that the file lacks `need`."""
        if choices and need not in self.answers.lacks:
            raise Question(text, [*choices, lacking(need)])


def _of_intervals(sheet: Sheet) -> list[Column]:
    """The columns that version 2 of the returns table adds. In version 1 their names can be labels'."""
    named = {spelling(column.name): column for spelling in (slug, str) for column in sheet.columns}
    changes = [named[name] for name in CHANGES if name in named]
    if not (changes and {SINCE, KNOWN} <= named.keys()):
        return []
    columns = [named[name] for name in INTERVAL_COLUMNS if name in named]
    if any(column.sample and column.share(is_number) < MIN_SHARE_IN_FORM for column in columns):
        return []

    def counting(among: list[Column]) -> Array:
        return np.any([np.zeros(sheet.size), *(column.map(number) > 0 for column in among)], axis=0)

    has_changes, has_returns = counting(changes), counting([named[name] for name in COUNTS if name in named])
    return columns if (has_changes & ~has_returns).sum() > (has_changes & has_returns).sum() else []


def columns_called(sheet: Sheet, name: str) -> list[Column]:
    prefixes = ["", *(f"{source.name}: " for source in sheet.sources)]
    for spelling in (str, slug) if slug(name) else (str,):
        wanted = spelling(name)
        if matches := [c for c in sheet.columns if any(spelling(p + c.name) == wanted for p in prefixes)]:
            return matches
    return []


def stem(column: Column) -> str:
    return slug(re.sub(r"\d+", " ", column.name))


def occasion_of(column: Column) -> int | None:
    """The number that its header gives a recapture across the row."""
    digits = re.search("[0-9]{1,3}", column.name)
    return int(digits[0]) if digits and "occasion" in column.ideas else None


def is_later_recapture(column: Column) -> bool:
    return (occasion_of(column) or 0) > 1


def in_order(columns: Sequence[Column]) -> list[Column]:
    """Recaptures across the row by the numbers in their headers. Columns with none come first."""
    return sorted(columns, key=lambda column: occasion_of(column) or 0)


def by_recapture(columns: Sequence[Column]) -> list[Column]:
    """Of columns that are one for each recapture. With no numbers to go by, the fullest is the first."""
    if len(columns) < 2 or all("occasion" in column.ideas for column in columns):
        return in_order(columns)
    return sorted(columns, key=lambda column: column.missing.sum())


def series(columns: Sequence[Column], recaptures: int = 1) -> list[list[Column]]:
    """Columns of one kind, as rivals that each have a column for every recapture across the row."""
    if len(columns) == recaptures:
        return [by_recapture(columns)]
    groups: dict[object, list[Column]] = {}
    for column in columns:
        groups.setdefault(stem(column) if "occasion" in column.ideas else column, []).append(column)
    return [in_order(group) for group in groups.values()]
