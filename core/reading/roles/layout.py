"""Which sheets hold the data, and the role of each of their columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common import Refusal, quote, quoted
from ...table.returns import COUNTS
from ..answers import RELEASE_YEAR, ROLES, Answers, Question, roles
from ..cells.sheets import Sheet
from ..values import words
from ..values.columns import Column
from ..values.dates import all_readings
from ..values.identity import overlap
from ..values.vocabulary import ideas, side, slug
from .guessing import Roles, guess

STATES = ("tags_left", "tags_lost", "status", "kept_a", "kept_b", "lost_a", "lost_b", "found_number")
_OPEN = {
    "date": ("Which date is in {}?", ("release_date", "recapture_date", "ignore")),
    "tag_count": (
        "Does {} count the tags remaining or the tags lost?",
        ("tags_left", "tags_lost", "tags_released", "ignore"),
    ),
    "count_or_not": ("Is {} the number of fish that each row stands for?", ("fish_count", "ignore")),
}


@dataclass(frozen=True, eq=False)
class Table:
    """A sheet whose columns have roles."""

    sheet: Sheet
    roles: Roles

    def all(self, *wanted: str) -> list[Column]:
        return [column for column, role in self.roles.items() if role in wanted]

    def first(self, *wanted: str) -> Column | None:
        return next(iter(self.all(*wanted)), None)

    def take(self, rows: np.ndarray) -> "Table":
        sheet = self.sheet.take(rows)
        return Table(sheet, dict(zip(sheet.columns, self.roles.values(), strict=True)))

    @property
    def size(self) -> int:
        return len(self.sheet.rows)

    @property
    def grouped(self) -> bool:
        return bool(self.all(*COUNTS))

    @property
    def has_returns(self) -> bool:
        return self.grouped or bool(self.all(*STATES, "tag_count"))


@dataclass(frozen=True, eq=False)
class Layout:
    """One table, or the releases and then the recaptures."""

    tables: list[Table]
    unused: list[str]  # the other sheets

    def key(self, table: Table, column: Column) -> str:
        """What the user calls a column: with its sheet's name where both sheets have one like it."""
        twins = sum(other.name == column.name for own in self.tables for other in own.roles)
        return f"{table.sheet.name}: {column.name}" if twins > 1 else column.name

    def check(self) -> None:
        """Ask about any role that is still open."""
        for table in self.tables:
            for column, role in table.roles.items():
                if role not in ROLES:
                    text, choices = _OPEN[role]
                    raise Question(
                        text.format(quote(column.name)), "column", roles(*choices), [self.key(table, column)]
                    )


def arrange(sheets: Sequence[Sheet], answers: Answers) -> Layout:
    if not sheets:
        raise Refusal("The file has no cells with anything in them. Choose the file that holds the returns.")
    named = [_sheet_called(sheets, name) for name in dict.fromkeys(answers.sheet)]
    given = _given(named or sheets, answers)
    tables = [
        Table(sheet, guess(sheet, {c: given[c] for c in sheet.columns if c in given}))
        for sheet in named or sheets
    ]
    if len(tables) > 2 and named:
        raise Refusal("Choose one sheet, or two: the releases, then the recaptures.")
    if not named and len(tables) > 1:
        tables = _choose(tables)
    if len(tables) == 2 and any(table.grouped for table in tables):
        raise Refusal("A table of grouped counts is read alone. Give one file or sheet.")
    if (
        len(tables) == 1
        and (event := tables[0].first("event"))
        and len(tables[0].all("date", "release_date", "recapture_date")) == 1
    ):
        tables = _split_events(tables[0], event, given)
    for place, table in enumerate(tables):
        _settle(table, None if len(tables) == 1 else ("release", "recapture")[place], given)
    if len(tables) == 2 and not all(table.first("fish_id") for table in tables):
        _find_ids(tables, given)
    return Layout(
        tables, [sheet.name for sheet in sheets if all(sheet.grid is not t.sheet.grid for t in tables)]
    )


def _sheet_called(sheets: Sequence[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.casefold() == name.casefold():
            return sheet
    raise Refusal(f"There is no sheet {quote(name)} with data. Choose from {quoted(s.name for s in sheets)}.")


def _given(sheets: Sequence[Sheet], answers: Answers) -> Roles:
    given: Roles = {}
    for name, role in [*((name, "label") for name in answers.label), *answers.column]:
        for spelling in (str, slug):
            found = [
                column
                for sheet in sheets
                for column in sheet.columns
                if spelling(name) in (spelling(column.name), spelling(f"{sheet.name}: {column.name}"))
            ]
            if found:
                break
        if not found and not (role == "label" and slug(name) == slug(RELEASE_YEAR)):
            known = quoted((column.name for sheet in sheets for column in sheet.columns), most=15)
            raise Refusal(f"The file has no column {quote(name)}. Its columns are {known}.")
        given |= dict.fromkeys(found, role)
    return given


def _choose(tables: list[Table]) -> list[Table]:
    def recaptures(table: Table) -> float:
        """How much more a table looks like the recaptures than like the releases."""
        title = ideas(table.sheet.name)
        signs = [("recapture" in title) - bool(title & {"release", "tagged"}), table.has_returns]
        signs += [bool(table.all("recapture_date", "time")), -bool(table.all("release_date"))]
        return sum(signs) - table.size * 1e-9

    files = all(table.sheet.grid.separator for table in tables)
    marks = ("date", "release_date", "recapture_date", "time", "tag_number", "number_a", "fish_id")
    usable = tables if files else [table for table in tables if table.has_returns or table.all(*marks)]
    whole = [
        t for t in usable if t.grouped or (t.has_returns and (t.all("time") or len(t.all(*marks[:3])) > 1))
    ]
    if len(usable) == 2 and len(whole) < 2 and not any(table.grouped for table in usable):
        pair = sorted(usable, key=recaptures)
        if files or not whole or (pair[1] in whole and recaptures(pair[0]) < -0.5):
            return pair
    if files:
        raise Refusal(
            "Two files are read as releases and recaptures, and these are not such a pair. Give one file."
        )
    if len(whole) == 1 or len(usable) == 1:
        return whole or usable
    ranked = sorted(usable, key=recaptures)
    scores = [round(recaptures(table)) for table in ranked]
    if not whole and len(scores) > 2 and scores[0] < min(scores[1], 0) and scores[-1] > max(scores[-2], 0):
        return [ranked[0], ranked[-1]]
    names = [table.sheet.name for table in tables]
    text = f"Which of the sheets {quoted(names)} holds the returns? For releases and recaptures, name both."
    raise Question(text, "sheet", {name: name for name in names})


def _split_events(table: Table, event: Column, given: Roles) -> list[Table]:
    """A log with a row for each release and each recapture is two tables in one."""
    kinds = event.map(words.event)
    parts = [table.take(kinds == 0), table.take(kinds == 1)]
    odd = {
        int(row): f"{quote(event.name)} says neither release nor recapture."
        for row in table.sheet.rows[np.isnan(kinds)]
    }
    parts[0] = replace(parts[0], sheet=replace(parts[0].sheet, skipped=table.sheet.skipped | odd))
    parts[1] = replace(parts[1], sheet=replace(parts[1].sheet, skipped={}))
    for part in parts:
        for old, new in zip(table.roles, part.roles, strict=True):
            role = part.roles[new]
            if role.endswith("date") or role == "tags_left":
                part.roles[new] = (
                    "date" if role.endswith("date") else "tags_released" if part is parts[0] else role
                )
            elif old in given:
                given[new] = role
    return parts


def _settle(table: Table, stage: str | None, given: Roles) -> None:
    """Close the open guesses that the sheet's place or the other columns decide."""
    own = table.roles
    for column, role in own.items():
        early = role in ("release_date", "tags_released", "number_a", "number_b")
        if stage == "release" and role == "tag_count":
            own[column] = "tags_released"
        elif stage == "release" and role in (*STATES, "recapture_date", "time"):
            own[column] = "ignore"
        elif stage == "recapture" and column not in given and (early or role == "tag_number"):
            own[column] = (
                "found_number" if role == "tag_number" else "ignore" if "number" not in role else role
            )
    _settle_dates(table, stage)

    numbers = table.all("tag_number")
    if stage is None and len(numbers) == 2 and not table.has_returns:
        when = table.first("recapture_date", "time")
        if when and not when.missing.any():
            own |= dict.fromkeys(numbers, "found_number")
    for column in sorted(table.all("tag_number"), key=lambda column: side(column.said) is None):
        free = [role for role in ("number_a", "number_b") if not table.all(role)]
        wanted = f"number_{side(column.said)}"
        own[column] = wanted if wanted in free else free[0] if free and not side(column.said) else "ignore"
    # Two flags named for their tags, such as "Dart present" and "Loop present", stand in the tags' order.
    for kind in ("kept", "lost"):
        if (
            len(unsided := table.all(f"{kind}_a")) == 2
            and not table.all(f"{kind}_b")
            and unsided[1] not in given
        ):
            own[unsided[1]] = "ignore" if side(unsided[0].said) else f"{kind}_b"
    for column in [
        *table.all("fish_id")[1:],
        *table.all("release_date")[1:],
        *table.all("tags_released")[1:],
    ]:
        own[column] = "ignore"
    for column in table.all("tag_count"):
        if table.all(*STATES[:-1]):
            own[column] = "tag_count" if table.all("tags_left", "tags_lost") else "ignore"


def _settle_dates(table: Table, stage: str | None) -> None:
    own, loose = table.roles, table.all("date")
    wanted = [
        f"{name}_date"
        for name in ([stage] if stage else ["release", "recapture"])
        if not table.all(f"{name}_date")
    ]
    if table.all("time", "time_from") and len(wanted) == 2:
        wanted = []
    named = [column for column in loose if "catch" in column.said]
    if len(wanted) == 1 and len(named) == 1:
        loose = named
    if len(loose) == len(wanted) == 2:
        days = [np.fmax.reduce(table, axis=1)[own.codes] for own, table in map(all_readings, loose)]
        loose = loose if (days[0] <= days[1]).sum() >= (days[1] < days[0]).sum() else loose[::-1]
    elif len(loose) == 1:
        wanted = wanted[-1:]
    elif wanted:
        return
    own |= dict.fromkeys(table.all("date"), "ignore") | dict(zip(loose, wanted, strict=False))


def _find_ids(tables: list[Table], given: Roles) -> None:
    """A fish id is the column whose values both sheets share, whatever it is called."""
    releases, recaptures = tables
    candidates = [
        (overlap(later, earlier) + (slug(later.name) == slug(earlier.name)), earlier, later)
        for earlier in releases.all("ignore", "fish_id")[:40]
        if earlier.distinct > 0.8 * releases.size and not earlier.said & {"trait", "place", "date", "person"}
        for later in recaptures.all("ignore", "fish_id")[:40]
        if given.get(earlier) != "ignore" != given.get(later) and overlap(later, earlier) > 0.6
    ]
    if candidates and not (releases.all("number_a") and recaptures.all("found_number")):
        _, earlier, later = max(candidates, key=lambda candidate: candidate[0])
        for table, column in ((releases, earlier), (recaptures, later)):
            table.roles.update(dict.fromkeys(table.all("fish_id"), "ignore") | {column: "fish_id"})
