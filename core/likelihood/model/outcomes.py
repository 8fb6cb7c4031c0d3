"""The chance of each outcome of an interval, given that the animal was recognised at its end."""

from typing import Any, Literal

from ...common import Array
from ...table.tally import OTHER
from ..numerics.jets import Jet, total, variables
from .cells import Cells, parts_of

Tag = str | None  # None stands for either of two identical tags
LossKind = Literal[
    "loss",  # −ln Q of a tag over the cell's interval
    "hazard",  # with dependency: −ln S, which is that without the immediate loss
    "missed",  # with dependency: the chance that the tag is overlooked when it is alone
    "joint",  # −ln C, of the loss that takes all of an animal's tags
]
CellLosses = dict[tuple[LossKind, Tag], Jet]  # the parameters act on a cell through these alone
MOST_LOSS = 300.0  # exp(−2 × this) is still a number


def multiplied(cell_losses: CellLosses, factor: Jet) -> CellLosses:
    """With each tag's loss `factor` times as large, as a random effect makes it. A joint loss stays."""
    return {
        (name, tag): jet if name in ("missed", "joint") else (jet * factor).at_most(MOST_LOSS)
        for (name, tag), jet in cell_losses.items()
    }


def weights(cells: Cells, cell_losses: CellLosses) -> list[Jet]:
    """A weight for each of the cells' outcomes. Divided by their sum, the weights are the chances.

    The first table of “The likelihood” in docs/methods.md has them. With identical tags and Q = 0.8, both and
    one stand as Q² : 2Q(1 − Q), which is 0.8 : 0.4 once Q is cancelled:

    >>> import numpy as np
    >>> zero, ones = np.zeros(1), np.ones((2, 1))
    >>> cells = Cells(("both", "one"), zero, zero, zero, counts=ones, released=ones, pattern=zero)
    >>> [round(float(weight.value), 6) for weight in weights(cells, {("loss", None): Jet(-np.log(0.8))})]
    [0.8, 0.4]
    """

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


def log_likelihoods(cells: Cells, cell_losses: CellLosses, counts: Array) -> Jet:
    """Each cell's multinomial log-likelihood, Σ count·ln(chance), with no constant.

    `counts` has a row for each outcome.
    """
    # Differentiate in the few losses first, and only then in the parameters: that is far less work.
    outcome_weights = weights(
        cells, dict(zip(cell_losses, variables(jet.value for jet in cell_losses.values()), strict=True))
    )
    terms = [
        (weight + (count == 0)).log() * count for weight, count in zip(outcome_weights, counts, strict=True)
    ]
    return total([*terms, total(outcome_weights).log() * -counts.sum(axis=0)]).of(list(cell_losses.values()))
