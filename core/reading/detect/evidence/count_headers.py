"""What the headers of a table of grouped counts say."""

from ....common import UNITS
from ....table.records import AT_RECAPTURE, AT_RELEASE
from ....table.returns import COUNTS, RELEASES, TAG_NAMES
from ....table.tally import OTHER
from ...convert.table import Roles
from ...roles import DATES, FLAGS, LABELS, SUMMARIES, Role
from ...values.columns import Column
from ...values.vocabulary import side, slug
from .draft_table import DraftTable
from .profile import ASIDE

_STANDARD_NAMES = {name: Role(name) for name in (*COUNTS, *RELEASES, *TAG_NAMES)}
_STANDARD_NAMES |= dict.fromkeys(("days", "years"), Role.TIME)
_STANDARD_NAMES |= {"days_from": Role.TIME_FROM, "days_to": Role.TIME_TO}


def standard_roles(table: DraftTable) -> Roles:
    """The columns that have the names of the returns table."""
    return {column: role for column in table.free() if (role := _STANDARD_NAMES.get(slug(column.name)))}


def is_returns_table(table: DraftTable) -> bool:
    """Whether the table is a returns table as it stands."""
    used = [column for column in table.used if table.roles[column] not in LABELS]
    return not table.sheet.parts and all(_STANDARD_NAMES.get(slug(c.name)) == table.roles[c] for c in used)


def grouped_roles(table: DraftTable) -> Roles:
    """The columns of counts, with their roles, if this is a table of grouped counts. Else nothing."""
    if any(role in (*SUMMARIES, *FLAGS, Role.TAGS, Role.HISTORY) for role in table.chosen.values()):
        return {}
    standard = {c: role for c, role in standard_roles(table).items() if role not in table.chosen.values()}
    roles: set[str] = {*standard.values(), *table.chosen.values()}
    others = count_roles(table.free(), roles).keys() - standard
    if {Role.SINGLE, Role.RELEASED_SINGLE} <= roles and not others:
        return table.chosen | standard  # a study with single tags alone
    if Role.BOTH not in roles:  # then “single” may mean `one`
        standard = {column: role for column, role in standard.items() if role != Role.SINGLE}
    named = {role for c, role in standard.items() if table.profiles[c].numbers or not c.sample}
    named |= set(table.chosen.values())
    labelled = [c for c in table.free() if c.name.endswith((AT_RELEASE, AT_RECAPTURE))]
    rest = table.free(lambda p: p.numbers and not p.says("occasion"))
    rest = [column for column in rest if column not in (*standard, *labelled)]
    worded = {c: Role(role) for c, role in count_roles(rest, {*named, *standard.values()}).items()}
    present = {*named, *worded.values()}
    if {"both", "unrecorded", "one"} & named or {"only_a", "only_b"} <= named:
        return table.chosen | standard | worded
    if "both" in present and {"one", "only_a"} & present and not _counts_tags(table, worded):
        return table.chosen | standard | worded
    return {}


def _counts_tags(table: DraftTable, worded: Roles) -> bool:
    """Rows with an id or two dates, and never more than 2, are single fish and their numbers of tags."""
    of_fish = table.claimed(Role.FISH_ID, Role.NUMBER_A) or len(table.claimed(*DATES)) > 1
    small = all(table.profiles[column].counts for column in worded)
    return bool(of_fish and small and any("2" in column.sample for column in worded))


def count_roles(columns: list[Column], taken: set[str]) -> dict[Column, str]:
    """The roles that these columns of numbers would have. `taken` are those that other columns have."""
    header_ideas = [column.ideas for column in columns]
    roles: dict[Column, str] = {}

    def claim(column: Column, role: str | None) -> None:
        if role and role not in taken and role not in roles.values() and column not in roles:
            roles[column] = role

    paired, doubled = {"pair"} in header_ideas, any("both" in ideas for ideas in header_ideas)
    for column in columns:
        claim(column, count_role(column, paired=paired, doubled=doubled))
    # "Dart only" and "Loop only" are the first and the second tag, in the order that they stand.
    named = [column for column in columns if "only" in column.ideas and column not in roles]
    for column, role in zip(named, ("only_a", "only_b"), strict=False):
        claim(column, role if len(named) == 2 else None)
    for column in columns:
        if "double" in column.ideas and not column.ideas & ASIDE:
            claim(column, "both")
            if "tagged" in column.ideas and "recapture" not in column.ideas:
                claim(column, "released_double")
    if not {"one", "only_a"} & {*taken, *roles.values()} and "both" not in taken:
        # Beside "Double" alone, "Single" can only be the fish that came back with one tag.
        lone = any("double" in column.ideas and role == "both" for column, role in roles.items())
        roles = {column: "one" if role == "single" and lone else role for column, role in roles.items()}
    return roles


def count_role(column: Column, *, paired: bool = False, doubled: bool = False) -> str | None:
    """The count that one header names. `paired` and `doubled` say that another header is "AB" or "AA"."""
    header_ideas, tag = column.ideas, side(column.ideas)
    if header_ideas & (ASIDE - {"total"} | set(UNITS) | {"date", "id"}):
        return None
    suffix = f"_{tag}" if tag else ""
    released = "release" in header_ideas and "recapture" not in header_ideas
    if released or (column.name.replace("_", "") == "NS" and column.distinct == 1):
        if header_ideas & {"single", "one"}:
            return f"released_single{suffix}"
        is_double = header_ideas & {"double", "both"} or not header_ideas & {"unknown", "tag"}
        return "released_double" if is_double else None
    if "total" in header_ideas:
        return None
    if "lost" in header_ideas:
        none = "zero" in header_ideas or slug(column.name).startswith("no_")
        if tag:
            return f"only_{OTHER[tag]}"
        if "one" in header_ideas:
            return "one"
        return "both" if none else None
    if "single" in header_ideas:
        return "one" if "double" in header_ideas else f"single{suffix}"
    if tag and ("only" in header_ideas or (paired and len(header_ideas) == 1)):
        return f"only{suffix}"
    if header_ideas & {"both", "pair"}:
        return "both"
    return "one" if "one" in header_ideas or (header_ideas == {"first"} and doubled) else None


def is_padding(table: DraftTable, column: Column) -> bool:
    """Whether a column holds only row names, a date from the title, or nothing."""
    profile = table.profiles[column]
    is_first = column.unnamed and column is table.sheet.columns[0]
    has_row_names = is_first and profile.whole and column.distinct == table.size
    return has_row_names or profile.in_title or bool(column.blank.all())
