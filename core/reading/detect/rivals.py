"""Where two mappings are both plausible, both are converted. If they count differently, the user is asked."""

from collections.abc import Callable, Sequence

import numpy as np

from ...common import Refusal, counted
from ...options import Options
from ...table.returns import RELEASES, Returns
from ..convert.layouts import events, log, per_tag
from ..convert.outcomes import RETAGGED
from ..convert.recaptures import Followed, hours_at_liberty
from ..convert.times import as_days
from ..decisions import REGAINED, REPEATS
from ..mapping import PASTED_TWICE, LeftOut
from ..questions import Choice, Question, cast, ignoring, with_cells
from ..roles import TAG_NUMBERS, Role
from ..values.columns import Column
from ..values.tag_numbers import Numbers
from .counts import is_own_form
from .cutoffs import FEWEST_CASES, SAME_VISIT, SOME
from .draft import Draft
from .events import event_like
from .ids import is_contradicted, other_ids
from .repeated_rows import repeated_rows
from .rules import Strength

Reread = Callable[[Options], Returns | None]  # the returns table that more answers would give
Way = tuple[Choice, Returns | None]


def in_figures(returns: Returns, *, brief: bool = False) -> str:
    """The totals by which a user can tell two readings apart."""
    frame = returns.frame
    pairs = frame.filter(["both", "one", "only_a", "only_b"]).sum(axis=1)
    text = f"{frame['both'].sum():,.0f} with both tags and {pairs.sum() - frame['both'].sum():,.0f} with one"
    if brief:
        return text
    if "days" in frame:
        text += f", after {counted(round(pairs @ frame['days'].fillna(0)), 'day')} in all"
    releases = returns.releases.sum().sum()
    return f"{text}; {releases:,.0f} released" if releases else text


def ask_if_they_differ(text: str, ways: Sequence[Way], *more: Choice) -> None:
    """Each way is an answer, and the table that it gives, if it gives one."""
    if all(_agree(ways[0][1], returns) for _, returns in ways[1:]):
        return
    figures = [in_figures(returns) if returns else "" for _, returns in ways]
    shown = figures if len(set(figures)) > 1 else [""] * len(ways)
    choices = [
        Choice(f"{choice.words} ({totals})" if totals else choice.words, choice.options)
        for (choice, _), totals in zip(ways, shown, strict=True)
    ]
    raise Question(text, [*choices, *more])


def _agree(first: Returns | None, second: Returns | None) -> bool:
    """A table that does not give the releases has no quarrel with one that does."""
    if not (first and second):
        return first is second
    frames = [first.frame, second.frame]
    if not all(frame.filter(RELEASES).size for frame in frames):
        frames = [frame.drop(columns=list(RELEASES), errors="ignore") for frame in frames]
    return frames[0].equals(frames[1])


def weigh_repeats(draft: Draft) -> None:
    table = draft.tables[-1]
    if draft.mapping.repeats == "keep" or not len(rows := repeated_rows(table)):
        return
    tables, draft.has_repeats = draft.leaving_out(LeftOut(tuple(rows.tolist()), PASTED_TWICE)), True
    if draft.mapping.repeats == "drop":
        draft.decide(tables=tables)
        return
    text = (
        f"A block of {counted(len(rows), 'row')} repeats earlier rows, from {table.sheet.where(rows[0])} on."
    )
    # Rows of nothing but a few codes have too little in them to stop the reading for.
    is_bare = table.all(Role.OCCASION, Role.HISTORY) == table.sheet.columns
    if is_bare or is_own_form(table):
        draft.notes.append(f"{text} If it was pasted twice, delete it, or add --repeats drop.")
        return
    ways = {"drop": draft.returns_with(tables=tables), "keep": draft.returns_with()}
    ask_if_they_differ(
        f"{text} Was it pasted twice?",
        [(Choice(REPEATS[way], {"repeats": [way]}), ways[way]) for way in ways],
    )


def weigh_rivals(draft: Draft, reread: Reread) -> None:
    if not (followed := draft.conversion.followed):
        return
    if not draft.is_saved:
        _weigh_ids(draft, followed, reread)
        _weigh_events(draft, reread)
    _weigh_second_looks(draft, followed)
    _weigh_regained(draft, followed)


def _current(draft: Draft) -> Returns | None:
    try:
        return draft.conversion.returns
    except Refusal:
        return None


def _weigh_ids(draft: Draft, followed: Followed, reread: Reread) -> None:
    table, answers = draft.tables[0], draft.answers
    id, mapped = table.first(Role.FISH_ID), draft.context.tables[0]
    if id in table.chosen or "id" in answers.lacks or Role.FOUND_NUMBER not in draft.layout.roles[-1]:
        return
    if draft.layout is per_tag.LAYOUT:  # its id was found by its tag numbers
        return
    columns = sorted(mapped.all(*TAG_NUMBERS), key=lambda column: mapped.roles[column] == Role.FOUND_NUMBER)
    is_log = draft.layout.is_log
    if not is_log:
        columns = [column for column in columns if mapped.roles[column] != Role.FOUND_NUMBER] or columns
    numbers = draft.context.tag_numbers(columns).numbers if columns else []
    if id:
        if not _is_doubtful(draft, followed, id, numbers):
            return
    elif not is_log:
        return
    rivals = other_ids(table, numbers) if len(draft.tables) == 1 else _shared_columns(draft)
    choices = [_as_id(c) for c in rivals[:FEWEST_CASES]]
    without = Choice("None: go by the tag numbers" if numbers else "None of these", {"lacks": ["id"]})
    ways = [(choice, reread(choice.options)) for choice in [*choices, *([without] if id and numbers else [])]]
    ways = [way for way in ways if way[1]]
    ours = _as_id(id) if id else without
    ways.insert(len(ways) - bool(ways and ways[-1][0] is without), (ours, _current(draft)))
    ask_if_they_differ(
        "Which column tells the animals apart? A session, a trip or a row number does not, and the counts "
        "depend on it.",
        ways,
        *([] if ways[-1][0] is without else [without]),
    )


def _as_id(column: Column) -> Choice:
    """A name that both tables have stands for the column in each."""
    return cast(with_cells(column), {column.name: Role.FISH_ID})


def _is_doubtful(draft: Draft, followed: Followed, id: Column, numbers: list[Numbers]) -> bool:
    """Whether an id that we guessed should be set against the others."""
    table, study = draft.tables[0], followed.study
    if any(column in other.chosen for other, column in draft.columns(*TAG_NUMBERS)):
        return True
    shares = [part.faults.unexpected.mean() for part in (study.releases, study.recaptures) if len(part)]
    if study.release_of is None and max(shares, default=0) > SOME:  # it links them badly
        return True
    if numbers:
        return is_contradicted(table, id, numbers)
    return len(draft.tables) == 1 and table.strength(id, Role.FISH_ID) < Strength.NAMED


def _shared_columns(draft: Draft) -> list[Column]:
    """The unused columns that both tables have, with another value for each release."""
    releases, recaptures = draft.tables
    names = {column.name for column in recaptures.free()}
    return releases.free(
        lambda c: (
            c.column.name in names and c.column.distinct == releases.size and not (c.row_numbers or c.dates)
        )
    )


def _weigh_events(draft: Draft, reread: Reread) -> None:
    table = draft.tables[0]
    if draft.layout not in (log.LAYOUT, per_tag.LAYOUT) or table.all(Role.EVENT):
        return
    layout = events.LAYOUT if draft.layout is log.LAYOUT else draft.layout
    for column in event_like(table)[:1]:
        choice = table.choice("Yes", {column: Role.EVENT})
        choice = Choice("Yes", {"layout": [layout.name], **choice.options})
        way_out = Choice("No: an animal's first row is its tagging", ignoring(table.key(column)).options)
        ask_if_they_differ(
            f"Does {with_cells(column)} say whether the animal was newly tagged or recaptured?",
            [(choice, reread(choice.options)), (way_out, _current(draft))],
        )


def _weigh_second_looks(draft: Draft, followed: Followed) -> None:
    """A look just after midnight is on another day, and would displace the real recapture."""
    study = followed.study
    if draft.mapping.same_visit is not None or not followed.time or study.recaptures.date is None:
        return
    early = followed.used[as_days(followed.time)[followed.used] <= 1]
    if not draft.layout.is_log:  # the row is that of a recapture, so it is doubted only beside a later one
        animals = followed.links.of_recapture
        early = early[np.bincount(animals)[animals[early]] > 1]
    soon = early[hours_at_liberty(study, followed.links, early) < SAME_VISIT] if len(early) else early
    if len(soon):
        ways = [
            (
                Choice("No: it is the same visit", {"same-visit": [str(SAME_VISIT)]}),
                draft.returns_with(same_visit=SAME_VISIT),
            ),
            (Choice("Yes", {"same-visit": ["0"]}), _current(draft)),
        ]
        ask_if_they_differ(
            f"{counted(len(soon), 'animal')} had a second look within {SAME_VISIT} hours of the tagging, the "
            f"first in {study.recaptures.where(soon[0])}. Is such a look a recapture?",
            ways,
        )


def _weigh_regained(draft: Draft, followed: Followed) -> None:
    """With no tag numbers, a tag that comes back was either overlooked or replaced."""
    faults = followed.study.recaptures.faults
    if draft.mapping.regained or followed.study.by_numbers or (ours := _current(draft)) is None:
        return
    followup = draft.conversion.followup
    is_retagged = faults.found.any() and bool(np.any(faults.reasons == RETAGGED))
    if is_retagged or (followup and followup.overlooked):
        ways = {"replaced": draft.returns_with(regained="replaced"), "overlooked": ours}
        ask_if_they_differ(
            "Some animals show a tag that they lacked before, and no tag number says whether it is the same "
            "one. Why is it back?",
            [(Choice(REGAINED[way], {"regained": [way]}), ways[way]) for way in ways],
        )
