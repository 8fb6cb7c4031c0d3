"""Which settings still hold when the table under them changes."""

from dataclasses import replace
from typing import Any

from ..common import Refusal, quote, quoted
from ..settings import COHORTS, Settings
from ..table.returns import Returns
from ..table.selection import find_label, kept_rows, select

_OF_LABELS = {
    "by": "the comparison by",
    "tabulate": "the table by",
    "per": "the rates by",
    "cross": "the G test of",
    "adjust": "the adjustment for",
    "trend": "the trend with",
}
_OF_VALUES = {"harvested": "the harvest", "full_reporting": "the high reward"}


def possible(settings: Settings, returns: Returns) -> tuple[Settings, list[str]]:
    """The settings without those that this table makes impossible, and the dropped ones in words."""
    where, dropped = _possible_filters(settings, returns)
    changes: dict[str, Any] = {"where": where}
    for name, words in _OF_LABELS.items():
        labels = getattr(settings, name)
        changes[name] = tuple(label for label in labels if _has(returns, label))
        dropped += [f"{words} {quote(label)}" for label in labels if label not in changes[name]]
    if settings.vary not in (None, COHORTS) and not _has(returns, settings.vary or ""):
        changes["vary"] = None
        dropped.append(f"the variation between the values of {quote(settings.vary)}")
    for name, words in _OF_VALUES.items():
        if pair := getattr(settings, name):
            label, values = pair
            kept = tuple(value for value in values if _keeps_rows(returns, (label, (value,))))
            changes[name] = (label, kept) if kept else None
            dropped += [
                f"{quote(value)} in {quote(label)} as {words}" for value in values if value not in kept
            ]
    if settings.years and not all(_has(returns, label) for label in settings.years):
        changes["years"] = None
        dropped.append(f"the years in {quoted(settings.years)}")
    changes["cut"] = tuple(pair for pair in settings.cut if _has(returns, pair[0]))
    changes["at"] = tuple(
        (label, value)
        for label, value in settings.at
        if label in changes["trend"]
        or (label in changes["adjust"] and _keeps_rows(returns, (label, (value,))))
    )
    if changes["by"] != settings.by:
        changes["group"] = None

    whole = select(returns, where).whole
    for is_impossible, name, words in (
        (
            settings.tags == "different" and not whole.likelihood_rows.tells_tags_apart,
            "tags",
            "a curve for each tag",
        ),
        (
            settings.joint_loss and not (whole.intervals and whole.intervals.has_known_pairs),
            "joint_loss",
            "the joint loss",
        ),
        (settings.dependency and whole.intervals, "dependency", "the dependency"),
    ):
        if is_impossible:
            changes[name] = getattr(Settings, name)
            dropped.append(words)
    return replace(settings, **changes), dropped


def _possible_filters(settings: Settings, returns: Returns) -> tuple[tuple[Any, ...], list[str]]:
    where: list[tuple[str, tuple[str, ...]]] = []
    dropped = []
    for label, values in settings.where:
        kept = tuple(value for value in values if _keeps_rows(returns, (label, (value,))))
        if kept and _keeps_rows(returns, *where, (label, kept)):
            where.append((label, kept))
            values = tuple(value for value in values if value not in kept)
        if values:
            dropped.append(f"the filter on {quoted(values)} in {quote(label)}")
    return tuple(where), dropped


def _keeps_rows(returns: Returns, *where: tuple[str, tuple[str, ...]]) -> bool:
    try:
        return bool(kept_rows(returns, where).any())
    except Refusal:
        return False


def _has(returns: Returns, label: str) -> bool:
    try:
        return bool(find_label(returns.labels, label))
    except Refusal:
        return False
