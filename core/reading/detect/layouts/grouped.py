"""The roles in a table of grouped counts."""

import re

from ....table.records import AT_RECAPTURE, AT_RELEASE
from ...convert.layouts.grouped import COUNT_ROLES, RELEASE_ROLES
from ...decisions import ALL
from ...questions import Question, ignoring, with_cells
from ...roles import DATES, TIMES, Role
from ...values.columns import Column
from ...values.numbers import is_number
from ...values.vocabulary import is_personal, slug
from ..columns.tag_sources import sources
from ..columns.time_columns import assign_time_columns
from ..cutoffs import MIN_SHARE_OF_KIND, MIN_SHARE_PERSONAL
from ..draft import Draft
from ..evidence.count_headers import count_role, grouped_roles, is_padding, standard_roles
from ..evidence.draft_table import DraftTable
from ..evidence.profile import Profile
from .guess import NO, POSSIBLE, SURE, Guess, Suitability


def suitability(table: DraftTable) -> Suitability:
    if grouped_roles(table):
        return SURE
    tallies = table.free(lambda p: p.whole and not (p.aside or p.serials or p.row_numbers))
    named = table.claimed(Role.NUMBER_A, Role.FOUND_NUMBER, Role.FISH_ID, Role.TIME)
    tallies = [column for column in tallies if column not in named]
    of_fish = "remained" not in table.answers.lacks and (sources(table, None) or table.claimed(*DATES)[1:])
    return POSSIBLE if len(tallies) > 1 and not of_fish else NO


def assign_roles(table: DraftTable) -> None:
    is_standard = bool({Role.BOTH, Role.UNRECORDED} & {*standard_roles(table).values()})
    table.roles.update(grouped_roles(table))
    if table.answers.known == ALL and not table.intervals and not table.all(Role.NONE):
        table.give(table.free(lambda p: p.whole and _counts_none(p))[:1], Role.NONE)
    _ask_about_rivals(table, is_standard=is_standard)
    if table.answers.layout and not is_standard:
        _ask_about_numbers(table)
    labelled = [column for column in table.free() if column.name.endswith((AT_RELEASE, AT_RECAPTURE))]
    table.give(labelled, Role.LABEL)
    assign_time_columns(table, table, expected=not is_standard)
    if table.all(*TIMES) or not table.all(Role.RECAPTURE_DATE):
        table.give([column for column in table.all(*DATES) if column not in table.chosen], Role.IGNORE)
    table.give([column for column in table.free() if _may_label(table, column)], Role.LABEL)
    if table.sheet.parts:
        table.give([c for c in table.sheet.columns[-1:] if c not in table.chosen], Role.LABEL)


def _counts_none(profile: Profile) -> bool:
    if profile.says("lost"):
        return profile.says("both")
    return profile.says("zero") or slug(profile.column.name) in ("no_tag", "no_tags")


def _ask_about_rivals(table: DraftTable, *, is_standard: bool) -> None:
    """A second column of the same counts would become a label, and its animals would be lost."""
    for column in table.all(*COUNT_ROLES):
        role = table.roles[column]
        whole = table.free(lambda p: p.whole and not p.says("occasion"))
        alike = [] if is_standard else [c for c in whole if c.ideas == column.ideas or count_role(c) == role]
        rivals = [other for other in whole if other in alike or other.name.startswith(f"{column.name} (")]
        if rivals and column not in table.chosen:
            unused = dict.fromkeys([column, *rivals], Role.IGNORE)
            choices = [table.choice(with_cells(rival), unused | {rival: role}) for rival in unused]
            raise Question(
                f"Several columns could hold the {role.words.lower()}. Which should be read? "
                "To read them all, put the groups one below the other, with a column that names them.",
                [*choices, ignoring(*(rival.name for rival in unused))],
            )


def _ask_about_numbers(table: DraftTable) -> None:
    """Where the headers did not tell that these are counts, they cannot tell which counts either."""
    unnamed = table.free(lambda p: p.times and not p.aside and Role.TIME not in table.claims(p.column))
    years = [column for column in table.sheet.columns if table.profiles[column].calendar_years]
    column = next((column for column in unnamed if not is_padding(table, column)), None)
    if column is None:
        return
    roles = [role for role in (*TIMES, *COUNT_ROLES, *RELEASE_ROLES) if not table.all(role)]
    roles = [role for role in roles if table.profiles[column].whole or role in TIMES]
    # Counts by the years of release and of recovery are most often of single tags.
    likely = [Role.SINGLE, Role.RELEASED_SINGLE] if len(years) > 1 else []
    likely = [role for role in likely if role in roles]
    if column in years:
        is_later = "recapture" in column.ideas or (column is not years[0] and "release" not in column.ideas)
        likely = [Role.RETURN_LABEL, Role.LABEL] if is_later else [Role.LABEL, Role.RETURN_LABEL]
    choices = [
        table.choice(role.words, {column: role}) for role in dict.fromkeys([*likely, *roles, Role.LABEL])
    ]
    raise Question(f"What is in {with_cells(column)}?", [*choices, ignoring(column.name)])


def _may_label(table: DraftTable, column: Column) -> bool:
    profile = table.profiles[column]
    addresses = column.share(lambda cell: re.fullmatch(r"\S+@\S+\.\w+", cell)) > MIN_SHARE_PERSONAL
    is_figure = column.share(lambda cell: is_number(cell.rstrip("% "))) > MIN_SHARE_OF_KIND
    derived = is_figure and profile.says("total")
    return not (is_personal(column.ideas) or addresses or derived or is_padding(table, column))


def refine(draft: Draft) -> None:
    draft.decide(intervals=tuple((column.name, slug(column.name)) for column in draft.tables[0].intervals))


GUESS = Guess(suitability, assign_roles, refine)
