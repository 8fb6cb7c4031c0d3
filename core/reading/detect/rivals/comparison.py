"""Comparing the returns tables of rival mappings, and asking which is true if they differ."""

from collections.abc import Callable, Sequence

from ....common import counted
from ....options import Options
from ....table.returns import RELEASES, Returns
from ...questions import Choice, Question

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
    """Raises the question, with each answer's totals, unless all the `ways` give the same table.

    A way is an answer, and the returns table that it leads to. `more` are answers with no table to show.
    """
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
