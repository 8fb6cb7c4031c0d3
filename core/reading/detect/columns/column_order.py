"""The order of a table's columns in the mapping, which says whose tag and which recapture each is."""

from ...convert.fields.tags import tag_columns
from ...convert.layouts.layout import Layout
from ...convert.table import MappedTable
from ...mapping import TableMapping
from ...questions import Question, with_cells
from ...roles import FLAGS, SUMMARIES, Role
from ...values.columns import Column
from ..evidence.draft_table import DraftTable, by_recapture, in_order, is_later_recapture, occasion_of
from ..evidence.placeholders import has_tag

_MAX_SHARE_UNTIMED = 0.1  # of a column's numbers can lack the time of their recapture
_ONE_FOR_EACH = (Role.TIME, Role.RECAPTURE_DATE, *SUMMARIES)  # recapture across the row


def as_mapping(table: DraftTable, layout: Layout) -> TableMapping:
    """The table's sheets and roles as they stand."""
    used = _in_mapping_order(table, layout)
    declined = [c for c in dict.fromkeys([*table.declined, *table.chosen]) if c not in used]
    return TableMapping(
        tuple(source.name for source in table.sheet.sources),
        tuple((column.name, table.roles[column]) for column in used),
        tuple(column.name for column in declined),
        frozenset(column.name for column in (*used, *declined) if column not in table.chosen),
    )


def _in_mapping_order(table: DraftTable, layout: Layout) -> list[Column]:
    """The columns that are used. Fixed roles have their order already."""
    columns = table.used
    if table.answers.are_roles_fixed:
        return columns
    for role in (*_ONE_FOR_EACH, *FLAGS, Role.FOUND_NUMBER):
        ordered = iter(_ordered(table, role, layout))
        columns = [next(ordered) if table.roles[column] == role else column for column in columns]
    return columns


def _ordered(table: DraftTable, role: Role, layout: Layout) -> list[Column]:
    columns = table.all(role)
    if role in _ONE_FOR_EACH:
        return by_recapture(columns)
    if role in FLAGS:
        return in_order(columns)
    if layout.is_log:
        return sorted(columns, key=lambda column: table.profiles[column].side == "b")
    return [column for group in _numbers_by_recapture(table) for column in group]


def pair_recaptures(table: DraftTable) -> None:
    """Each recapture across the row needs its time and its tags. Asks where they do not pair up."""
    groups, clocks = _numbers_by_recapture(table), _clocks(table)
    roles = {column: table.roles[column] for role in FLAGS for column in in_order(table.all(role))}
    roles |= {column: table.roles[column] for column in by_recapture(table.all(*SUMMARIES))}
    outcome_columns = tag_columns(MappedTable(table.sheet, roles))
    if len(clocks) < 2:
        # With one time, numbered columns are the two tags, unless the first recapture has two of its own.
        firsts = [c for c in groups[0] if not is_later_recapture(c) or c in table.chosen]
        groups = [firsts if len(firsts) > 1 else groups[0][:2]]
    elif any(len(group) != 2 for group in groups):
        groups = [] if outcome_columns else groups[:1]  # beside a count, numbers only add which tag remained
    kept = [column for group in groups for column in group]
    _require_pairs(table, outcome_columns or list(filter(None, groups)), clocks)
    table.give([column for column in table.all(Role.FOUND_NUMBER) if column not in kept], Role.IGNORE)


def _clocks(table: DraftTable) -> list[Column]:
    times = by_recapture(table.all(Role.TIME)) or table.all(Role.TIME_FROM)[:1]
    return times or by_recapture(table.all(Role.RECAPTURE_DATE))


def _numbers_by_recapture(table: DraftTable) -> list[list[Column]]:
    """A column is of the recapture that its header numbers, or else of the last that has its rows' times."""
    columns, clocks = in_order(table.all(Role.FOUND_NUMBER)), _clocks(table)
    if len(clocks) < 2:
        return [columns]
    groups: list[list[Column]] = [[] for _ in clocks]
    for column in columns:
        nth, filled = occasion_of(column), has_tag(column)
        places = [place for place, clock in enumerate(clocks) if nth and occasion_of(clock) == nth]
        if not places:
            gaps = [clock.missing[filled].sum() for clock in clocks]
            places = [place for place, count in enumerate(gaps) if count <= _MAX_SHARE_UNTIMED * filled.sum()]
        groups[places[-1] if places else 0].append(column)
    return groups


def _require_pairs(table: DraftTable, outcome_columns: list[list[Column]], clocks: list[Column]) -> None:
    if not outcome_columns or len(outcome_columns) == max(len(clocks), 1):
        return
    if len(clocks) > len(outcome_columns):
        extra, what = clocks, "when the animal was first recaptured"
    else:
        extra, what = [group[0] for group in outcome_columns], "which tags remained at the first recapture"
    later = [*clocks[1:], *(column for columns in outcome_columns[1:] for column in columns)]
    unused = dict.fromkeys([*extra, *later], Role.IGNORE)
    choices = [table.choice(with_cells(column), unused | {column: table.roles[column]}) for column in extra]
    raise Question(f"Several columns could say {what}. Which is it?", [*choices, table.way_out(extra)])
