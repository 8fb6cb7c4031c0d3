"""Functions of θ that we want intervals for, such as a rate or the retention at some time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...common import Array
from ..model.model import Model
from ..numerics.jets import Derivatives, Jet, total, variables


@dataclass(frozen=True, eq=False)
class Quantities:
    """Several functions of θ, numbered from 0.

    `evaluate(theta, which)` gives function which[i] at theta[i], with its derivatives. `low` and `high` have
    the range of each.
    """

    evaluate: Callable[[Array, Array], Derivatives]
    low: Array
    high: Array
    without_derivatives: Callable[[Array, Array], Array] | None = None  # the same values, sooner

    def values(self, theta: Array, which: Array) -> Array:
        if self.without_derivatives:
            return self.without_derivatives(theta, which)
        return self.evaluate(theta, which).value


def of_slots(
    model: Model, function: Callable[[list[Jet], Array], Jet], group: Array, low: Array, high: Array
) -> Quantities:
    """Quantities from a formula of one group's parameters. `group` has the group of each quantity.

    `function` takes that group's slots as jets, and the number of the quantity wanted in each row.
    """

    def evaluate(theta: Array, which: Array) -> Derivatives:
        rows, index = np.arange(len(theta)), model.index[group[which]]
        with np.errstate(all="ignore"):
            jet = function(variables(theta[rows, places][:, None] for places in index.T), which)
        jet = jet.apply(lambda term: np.broadcast_to(term, (len(rows), 1))[:, 0])
        gradient, hessian = np.zeros_like(theta), np.zeros((*theta.shape, theta.shape[1]))
        for i, term in jet.first.items():
            gradient[rows, index[:, i]] = term
        for (i, j), term in jet.second.items():
            hessian[rows, index[:, i], index[:, j]] = hessian[rows, index[:, j], index[:, i]] = term
        return Derivatives(jet.value, gradient, hessian)

    def values(theta: Array, which: Array) -> Array:
        slots = np.take_along_axis(theta, model.index[group[which]], axis=1)
        with np.errstate(all="ignore"):
            jet = function([Jet(column[:, None]) for column in slots.T], which)
        return np.broadcast_to(jet.value, (len(theta), 1))[:, 0]

    return Quantities(evaluate, low, high, values)


def picked(jets: Sequence[Jet], which: Array) -> Jet:
    """jets[which[i]] in row i."""
    if len(jets) == 1:
        return jets[0]
    return total(jets[i] * (which[:, None] == i).astype(float) for i in np.unique(which))
