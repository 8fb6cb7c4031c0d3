"""The chance of each outcome, given that a fish came back."""

from typing import Any

from ..common import Array
from ..table.selection import OTHER
from .cells import Cells
from .jets import Jet, total, variables

Tag = str | None  # None stands for either of two identical tags
# The few quantities through which the parameters act on a cell. For each tag that can be lost there is
# its "loss", −ln Q. Dependency adds the chance that it is "missed", and its "hazard", −ln S.
Drivers = dict[tuple[str, Tag], Jet]
MOST_LOSS = 300.0  # exp(−2 × this) is still a number


def multiplied(drivers: Drivers, factor: Jet) -> Drivers:
    """With every loss `factor` times as large."""
    return {
        (name, tag): jet if name == "missed" else (jet * factor).at_most(MOST_LOSS)
        for (name, tag), jet in drivers.items()
    }


def weights(cells: Cells, drivers: Drivers) -> list[Jet]:
    """For each outcome, what its chance is in proportion to."""

    def kept(tag: Tag) -> Any:
        return (-drivers["loss", tag]).exp() if ("loss", tag) in drivers else 1.0

    def left_alone(tag: Tag, other: Tag) -> Jet:
        gone = drivers["loss", other].share_lost()
        if ("missed", tag) in drivers:
            return gone - drivers["missed", tag] * drivers["hazard", other].share_lost()
        return gone

    # With identical tags, every weight's factor Q cancels.
    is_identical = ("loss", None) in drivers
    held: dict[Tag, Any] = {None: 1.0} if is_identical else {tag: kept(tag) for tag in "ab"}
    found: list[Jet] = []
    for outcome, released in zip(cells.outcomes, cells.released, strict=True):
        kind, tag = parts_of(outcome)
        if kind == "both":
            weight = kept(None) if is_identical else held["a"] * held["b"]
        elif kind == "single":
            weight = Jet(1.0) * (1 - drivers.get(("missed", tag), 0.0)) * held[tag]
        else:
            weight = left_alone(tag, OTHER[tag]) * held[tag] if tag else left_alone(None, None) * 2.0
        found.append(weight if (released == 1).all() else weight * released)
    return found


def parts_of(outcome: str) -> tuple[str, Tag]:
    """Such as "only" and "a"."""
    kind, _, letter = outcome.partition("_")
    return kind, letter or None


def log_likelihoods(cells: Cells, drivers: Drivers, counts: Array) -> Jet:
    """Of each cell."""
    # Derivatives in the drivers first: with identical tags there is just one.
    own = weights(cells, dict(zip(drivers, variables(jet.value for jet in drivers.values()), strict=True)))
    terms = [(weight + (count == 0)).log() * count for weight, count in zip(own, counts, strict=True)]
    return total([*terms, total(own).log() * -counts.sum(axis=0)]).of(list(drivers.values()))
