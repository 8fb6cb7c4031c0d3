"""The chance of each outcome of an interval, given that the animal was recognised at its end."""

from typing import Any

from ...common import Array
from ...table.tally import OTHER
from ..numerics.jets import Jet, total, variables
from .cells import Cells

Tag = str | None  # None stands for either of two identical tags
# The few quantities through which the parameters act on a cell. For each tag that can be lost there is
# its "loss", −ln Q. Dependency adds the chance that it is "missed", and its "hazard", −ln S.
# The loss that takes all of an animal's tags is "joint", −ln C.
CellLosses = dict[tuple[str, Tag], Jet]
MOST_LOSS = 300.0  # exp(−2 × this) is still a number


def multiplied(cell_losses: CellLosses, factor: Jet) -> CellLosses:
    """With each tag's own loss `factor` times as large."""
    return {
        (name, tag): jet if name in ("missed", "joint") else (jet * factor).at_most(MOST_LOSS)
        for (name, tag), jet in cell_losses.items()
    }


def weights(cells: Cells, cell_losses: CellLosses) -> list[Jet]:
    """For each outcome, what its chance is in proportion to."""

    def kept(tag: Tag) -> Any:
        return (-cell_losses["loss", tag]).exp() if ("loss", tag) in cell_losses else 1.0

    def left_alone(tag: Tag, other: Tag) -> Jet:
        gone = cell_losses["loss", other].share_lost()
        if ("missed", tag) in cell_losses:
            return gone - cell_losses["missed", tag] * cell_losses["hazard", other].share_lost()
        return gone

    def all_gone(*tags: Tag) -> Jet:
        """The chance that a known animal has none of these left, on the scale of the other weights."""
        gone = cell_losses["loss", tags[0]].share_lost()
        if len(tags) == 2:
            gone = gone * (gone if is_identical else cell_losses["loss", tags[1]].share_lost())
        if ("joint", None) in cell_losses:
            gone = gone - (-cell_losses["joint", None]).share_lost()
        return gone * cell_losses["loss", None].exp() if is_identical else gone

    # Every weight is divided by C, and with identical tags by Q too.
    is_identical = ("loss", None) in cell_losses
    held: dict[Tag, Any] = {None: 1.0} if is_identical else {tag: kept(tag) for tag in "ab"}
    outcome_weights: list[Jet] = []
    for outcome, released in zip(cells.outcomes, cells.released, strict=True):
        kind, tag = parts_of(outcome)
        if kind == "both":
            weight = kept(None) if is_identical else held["a"] * held["b"]
        elif kind == "single":
            weight = Jet(1.0) * (1 - cell_losses.get(("missed", tag), 0.0)) * held[tag]
        elif kind == "none":
            weight = all_gone(None, None) if is_identical else all_gone("a", "b")
        elif kind == "held":
            weight = Jet(1.0) * held[tag]
        elif kind == "gone":
            weight = all_gone(tag)
        else:
            weight = left_alone(tag, OTHER[tag]) * held[tag] if tag else left_alone(None, None) * 2.0
        outcome_weights.append(weight if (released == 1).all() else weight * released)
    return outcome_weights


def parts_of(outcome: str) -> tuple[str, Tag]:
    """Such as "only" and "a"."""
    kind, _, letter = outcome.partition("_")
    return kind, letter or None


def log_likelihoods(cells: Cells, cell_losses: CellLosses, counts: Array) -> Jet:
    """Of each cell."""
    # Derivatives in the drivers first: with identical tags there is just one.
    outcome_weights = weights(
        cells, dict(zip(cell_losses, variables(jet.value for jet in cell_losses.values()), strict=True))
    )
    terms = [
        (weight + (count == 0)).log() * count for weight, count in zip(outcome_weights, counts, strict=True)
    ]
    return total([*terms, total(outcome_weights).log() * -counts.sum(axis=0)]).of(list(cell_losses.values()))
