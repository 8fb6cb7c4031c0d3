"""What the headers of a table of grouped counts say."""

from ....common import UNITS
from ....table.returns import COUNTS, RELEASES, TAG_NAMES
from ....table.tally import OTHER
from ...convert.fields.labels import AT_RECAPTURE, AT_RELEASE
from ...convert.table import Roles
from ...roles import DATES, FLAGS, LABELS, SUMMARIES, Role
from ...values.columns import Column
from ...values.vocabulary import side, slug
from .draft_table import DraftTable
from .profile import ASIDE

_OWN_NAMES = {name: Role(name) for name in (*COUNTS, *RELEASES, *TAG_NAMES)}
_OWN_NAMES |= {"days": Role.TIME, "years": Role.TIME, "days_from": Role.TIME_FROM, "days_to": Role.TIME_TO}


def own_roles(table: DraftTable) -> Roles:
    """The columns that have the names of the returns table."""
    return {
        column: _OWN_NAMES[slug(column.name)] for column in table.free() if slug(column.name) in _OWN_NAMES
    }


def is_own_form(table: DraftTable) -> bool:
    """Whether the table is a returns table as it stands."""
    used = {column: role for column, role in table.roles.items() if role not in (Role.IGNORE, *LABELS)}
    return not table.sheet.parts and all(_OWN_NAMES.get(slug(c.name)) == role for c, role in used.items())


def grouped_roles(table: DraftTable) -> Roles:
    """The columns of counts, with their roles, if this is a table of grouped counts. Else nothing."""
    if any(role in (*SUMMARIES, *FLAGS, Role.TAGS, Role.HISTORY) for role in table.chosen.values()):
        return {}
    own = {column: role for column, role in own_roles(table).items() if role not in table.chosen.values()}
    if Role.BOTH not in (*own.values(), *table.chosen.values()):
        own = {column: role for column, role in own.items() if role != Role.SINGLE}  # it may mean `one`
    named = {role for c, role in own.items() if table.profiles[c].numbers or not c.sample}
    named |= set(table.chosen.values())
    labelled = [c for c in table.free() if c.name.endswith((AT_RELEASE, AT_RECAPTURE))]
    rest = table.free(lambda c: c.numbers and c.column not in (*own, *labelled) and not c.says("occasion"))
    worded = {c: Role(role) for c, role in count_roles(rest, {*named, *own.values()}).items()}
    present = {*named, *worded.values()}
    if {"both", "unrecorded", "one"} & named or {"only_a", "only_b"} <= named:
        return table.chosen | own | worded
    if "both" in present and {"one", "only_a"} & present and not _counts_tags(table, worded):
        return table.chosen | own | worded
    return {}


def _counts_tags(table: DraftTable, worded: Roles) -> bool:
    """Rows with an id or two dates, and never more than 2, are single fish and their numbers of tags."""
    of_fish = table.claimed(Role.FISH_ID, Role.NUMBER_A) or len(table.claimed(*DATES)) > 1
    small = all(table.profiles[column].counts for column in worded)
    return bool(of_fish and small and any("2" in column.sample for column in worded))


def count_roles(columns: list[Column], taken: set[str]) -> dict[Column, str]:
    """The roles that these columns of numbers would have. `taken` are those that other columns have."""
    said = [column.ideas for column in columns]
    roles: dict[Column, str] = {}

    def claim(column: Column, role: str | None) -> None:
        if role and role not in taken and role not in roles.values() and column not in roles:
            roles[column] = role

    for column in columns:
        claim(column, _count_role(column, paired={"pair"} in said, doubled=any("both" in s for s in said)))
    # "Dart only" and "Loop only" are the first and the second tag, in the order that they stand.
    named = [column for column in columns if "only" in column.ideas and column not in roles]
    for column, role in zip(named, ("only_a", "only_b"), strict=False):
        claim(column, role if len(named) == 2 else None)
    for column in columns:
        if "double" in column.ideas and not column.ideas & ASIDE:
            claim(column, "both")
            claim(
                column,
                "released_double" if "tagged" in column.ideas and "recapture" not in column.ideas else None,
            )
    if not {"one", "only_a"} & {*taken, *roles.values()} and "both" not in taken:
        # Beside "Double" alone, "Single" can only be the fish that came back with one tag.
        lone = any("double" in column.ideas and role == "both" for column, role in roles.items())
        roles = {column: "one" if role == "single" and lone else role for column, role in roles.items()}
    return roles


def _count_role(column: Column, *, paired: bool, doubled: bool) -> str | None:
    said, tag = column.ideas, side(column.ideas)
    if said & (ASIDE - {"total"} | set(UNITS) | {"date", "id"}):
        return None
    suffix = f"_{tag}" if tag else ""
    released = "release" in said and "recapture" not in said
    if released or (column.name.replace("_", "") == "NS" and column.distinct == 1):
        if said & {"single", "one"}:
            return f"released_single{suffix}"
        return "released_double" if said & {"double", "both"} or not said & {"unknown", "tag"} else None
    if "total" in said:
        return None
    if "lost" in said:
        none = "zero" in said or slug(column.name).startswith("no_")
        return f"only_{OTHER[tag]}" if tag else "one" if "one" in said else "both" if none else None
    if "single" in said:
        return "one" if "double" in said else f"single{suffix}"
    if tag and ("only" in said or (paired and len(said) == 1)):
        return f"only{suffix}"
    if said & {"both", "pair"}:
        return "both"
    return "one" if "one" in said or (said == {"first"} and doubled) else None
