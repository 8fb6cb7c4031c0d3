"""Functions of the parameters whose intervals are wanted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common import Array
from .jets import Jet, variables
from .model import Derivatives, Model


@dataclass(frozen=True, eq=False)
class Quantities:
    """`evaluate(theta, which)` gives quantity which[i] at theta[i]. `low` and `high` are their ranges."""

    evaluate: Callable[[Array, Array], Derivatives]
    low: Array
    high: Array


def of_slots(
    model: Model, function: Callable[[list[Jet], Array], Jet], group: Array, low: Array, high: Array
) -> Quantities:
    """`function` takes a group's slots, as columns, and the number of the quantity wanted in each row."""

    def evaluate(theta: Array, which: Array) -> Derivatives:
        rows, index = np.arange(len(theta)), model.index[group[which]]
        with np.errstate(all="ignore"):
            jet = function(variables(theta[rows, own][:, None] for own in index.T), which)
        jet = jet.apply(lambda term: np.broadcast_to(term, (len(rows), 1))[:, 0])
        gradient, hessian = np.zeros_like(theta), np.zeros((*theta.shape, theta.shape[1]))
        for i, term in jet.first.items():
            gradient[rows, index[:, i]] = term
        for (i, j), term in jet.second.items():
            hessian[rows, index[:, i], index[:, j]] = hessian[rows, index[:, j], index[:, i]] = term
        return jet.value, gradient, hessian

    return Quantities(evaluate, low, high)
