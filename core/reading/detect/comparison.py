"""Comparing the returns tables of rival mappings, and asking which is true if they differ."""

from collections.abc import Sequence

import pandas as pd

from ...common import counted
from ...table.intervals import CHANGES
from ...table.returns import TIMES, Returns, middle_days
from ..decisions import Decisions
from ..note import Note
from ..questions import Choice, Question, choices_of
from .cutoffs import MIN_EFFECT_TO_ASK
from .draft import Draft

Way = tuple[Choice, Returns | None]  # an answer, and the returns table that it leads to


def in_figures(returns: Returns, *, brief: bool = False) -> str:
    """The totals by which a user can tell two readings apart."""
    frame = returns.frame
    pairs = frame.filter(["both", "one", "only_a", "only_b"]).sum(axis=1)
    text = f"{frame['both'].sum():,.0f} with both tags and {pairs.sum() - frame['both'].sum():,.0f} with one"
    if brief:
        return text
    if "days" in frame:
        text += f", after {counted(round(pairs @ frame['days'].fillna(0)), 'day')} in all"
    if singles := frame.filter(regex="^single(_.)?$").to_numpy().sum():
        text += f"; {singles:,.0f} single-tagged"
    releases = returns.releases.sum().sum()
    return f"{text}; {releases:,.0f} released" if releases else text


def weigh(draft: Draft, text: str, ways: Sequence[Way], *more: Choice) -> None:
    """Doubt the reading if the `ways` count differently. A difference too small to matter gets a note."""
    if question := compared(text, ways, *more):
        draft.doubts.append(question)
    elif _effect(ways):
        text += f" The answer moves no total by over {MIN_EFFECT_TO_ASK:.0%}, so it is read as it stands."
        draft.notes.append(Note(text, f". To say so, add {ways[0][0].arguments}."))


def weigh_decision(draft: Draft, text: str, field: str) -> None:
    """The same, between the values of one decision."""
    ways = zip(choices_of(field), Decisions.declared("words")[field], strict=True)
    weigh(draft, text, [(choice, draft.returns_with(**{field: value})) for choice, value in ways])


def compared(text: str, ways: Sequence[Way], *more: Choice) -> Question | None:
    """The question, with each answer's totals, if it could move the estimate. `more` have no totals."""
    if (effect := _effect(ways)) <= MIN_EFFECT_TO_ASK:
        return None
    figures = [f" ({in_figures(returns)})" if returns else "" for _, returns in ways]
    shown = zip(ways, figures if len(set(figures)) > 1 else [""] * len(ways), strict=True)
    return Question(text, [*(Choice(c.words + totals, c.options) for (c, _), totals in shown), *more], effect)


def _effect(ways: Sequence[Way]) -> float:
    """The largest share by which a total differs. Releases are compared only where a table has them."""
    tables = [returns for _, returns in ways if returns]
    if len(tables) < len(ways):
        return float(bool(tables))
    totals = pd.DataFrame(map(_totals, tables))
    totals = totals.fillna(dict.fromkeys(totals.columns.drop("releases"), 0))
    return float(((totals.max() - totals.min()) / totals.max().clip(lower=1)).max())


def _totals(returns: Returns) -> dict[str, float]:
    frame = returns.frame
    kinds = {"both": "^both$", "one": "^(one|only_.)$", "single": "^single(_.)?$"}
    counts = pd.DataFrame({kind: frame.filter(regex=pattern).sum(axis=1) for kind, pattern in kinds.items()})
    days = (counts.sum(axis=1) * middle_days(frame)).sum() if frame.filter(TIMES).size else 0
    releases = returns.releases.sum().sum() or float("nan")
    return {**counts.sum(), **frame.filter(CHANGES).sum(), "days": days, "releases": releases}
