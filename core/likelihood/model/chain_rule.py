"""The chain rule, from the cells' derivatives to those in θ.

Each cell uses a few of the parameters. `Input` picks them out, and `ChainRule` sums the cells' gradients and
Hessians into the full ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...common import Array
from ..numerics.jets import Jet

_DENSE_UP_TO = 70_000  # elements; a sparse matrix takes longer to make than so few take to multiply


@dataclass(frozen=True, eq=False)
class Input:
    """One input of the cells' formula, as a linear function of θ: Σ weights·θ[places].

    Both arrays have a row for each term of the sum. They have a column for each cell, or one for all cells.
    """

    places: Array
    weights: Array

    @classmethod
    def picking(cls, places: Array) -> "Input":
        """The input that is just θ[places], with a place for each cell."""
        distinct = places[:1] if (places == places[0]).all() else places
        return cls(distinct[None], np.ones((1, 1)))

    def at(self, theta: Array) -> Array:
        """Its value in each cell, with a row for each row of `theta`."""
        first, *rest = (
            theta[:, places] * weight for places, weight in zip(self.places, self.weights, strict=True)
        )
        return sum(rest, first)

    def matrix(self, cells: int, size: int) -> sparse.csr_array:
        """Its Jacobian: the derivative in each parameter (column) for each cell (row)."""
        places, weights, rows = np.broadcast_arrays(self.places, self.weights, np.arange(cells))
        return sparse.csr_array((weights.ravel(), (rows.ravel(), places.ravel())), (cells, size))

    def times(self, other: "Input", size: int) -> "Input":
        """The product of two Jacobians, as an input whose places are those of a flattened Hessian."""
        places, weights = np.broadcast_arrays(
            self.places[:, None] * size + other.places, self.weights[:, None] * other.weights
        )
        return Input(places.reshape(-1, places.shape[-1]), weights.reshape(-1, places.shape[-1]))


class CellSum:
    """Sums a derivative over the cells, into the positions that one input uses.

    Given the `size` of all positions, it takes a dense matrix if that is small. That suits few rows of θ.
    """

    def __init__(self, into: Input, cells: int, size: int | None = None) -> None:
        self.cells = cells
        self.places: Array | slice
        self.matrix: Array | sparse.csr_array  # with a row for each of the places, and a column for each cell
        if into.places.size == 1:
            self.places, self.matrix = into.places[0], np.broadcast_to(into.weights, (1, cells)).copy()
        elif size and cells * size <= _DENSE_UP_TO:
            places, weights = np.broadcast_arrays(into.places * cells + np.arange(cells), into.weights)
            self.places = slice(None)
            self.matrix = np.bincount(places.ravel(), weights.ravel(), size * cells).reshape(size, cells)
        else:
            self.places, columns = np.unique(into.places, return_inverse=True)
            renumbered = Input(columns.reshape(into.places.shape), into.weights)
            self.matrix = by_place = renumbered.matrix(cells, len(self.places)).T.tocsr()
            by_place.eliminate_zeros()

    def add(self, term: Array, sums: Array) -> None:
        """`sums` has a row for each row of `term`."""
        if np.shape(term) != (len(sums), self.cells):
            term = np.broadcast_to(term, (len(sums), self.cells))
        sums[:, self.places] += (self.matrix @ term.T).T


class ChainRule:
    """Gives the gradient and Hessian in θ of a sum over cells, from a jet whose variables are the inputs."""

    def __init__(self, inputs: list[Input], cells: int, size: int, *, dense: bool = False) -> None:
        self.inputs, self.cells, self.size, self.dense = inputs, cells, size, dense
        self._sums: dict[int | tuple[int, int], CellSum] = {}

    def _sum(self, key: int | tuple[int, int]) -> CellSum:
        """That of one input or of a pair, made when it is first needed: many pairs never are."""
        if key not in self._sums:
            into = (
                self.inputs[key]
                if isinstance(key, int)
                else self.inputs[key[0]].times(self.inputs[key[1]], self.size)
            )
            size = self.size if isinstance(key, int) else self.size**2
            self._sums[key] = CellSum(into, self.cells, size if self.dense else None)
        return self._sums[key]

    def __call__(self, jet: Jet, batch: int) -> tuple[Array, Array]:
        gradient, half = np.zeros((batch, self.size)), np.zeros((batch, self.size**2))
        for i, term in jet.first.items():
            self._sum(i).add(term, gradient)
        for (i, j), term in jet.second.items():
            self._sum((i, j)).add(term / 2 if i == j else term, half)
        square = half.reshape(batch, self.size, self.size)
        return gradient, square + square.transpose(0, 2, 1)
