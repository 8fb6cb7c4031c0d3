"""The tag-return log-likelihood added up over stretches and batches, with its derivatives in θ."""

import numpy as np

from ..common import Array
from ..likelihood.model.chain_rule import CellSum, ChainRule, Input
from ..likelihood.numerics.jets import Derivatives, Jet

_TOTAL = -1  # the number of the variable that stands for a batch's total


class BatchSums:
    """For jets whose variables are the `inputs`, in stretches of these batches. θ has this `size`."""

    def __init__(self, inputs: list[Input], batch: Array, size: int) -> None:
        self.inputs, self.batch, self.size = inputs, batch, size
        self.first = np.unique(batch, return_index=True)[1]
        self.of_stretches, self.of_batches = (
            ChainRule(inputs, cells, size, dense=True) for cells in (len(batch), len(self.first))
        )
        self._by_batch: dict[int, CellSum] = {}

    def by_batch(self, jet: Jet) -> Jet:
        """The total of each batch's stretches, as a new variable."""
        return Jet(np.add.reduceat(jet.value, self.first, axis=1), {_TOTAL: 1.0})

    def total(self, of_stretches: Jet, of_batches: Jet, summed: Jet) -> Derivatives:
        """Σ of_stretches + Σ of_batches, where the second is a function g(T, …) of T = by_batch(summed).

        By the chain rule, g adds g′·∇T to the gradient, and g′·∇²T + g″·∇T·∇Tᵀ to the Hessian. The terms in
        g′ are those of a weighted sum over the stretches.
        """
        rows, slopes = len(summed.value), self._slopes(summed)
        gradient, hessian = self.of_stretches(
            of_stretches + summed * of_batches.first[_TOTAL][:, self.batch], rows
        )
        others = Jet(
            of_batches.value,
            {key: term for key, term in of_batches.first.items() if key != _TOTAL},
            {pair: term for pair, term in of_batches.second.items() if _TOTAL not in pair},
        )
        more_gradient, more_hessian = self.of_batches(others, rows)
        for (one, other), term in of_batches.second.items():
            if one == other == _TOTAL:
                hessian += slopes.transpose(0, 2, 1) @ (slopes * term[..., None])
            elif one == _TOTAL:  # the other is one parameter, such as λ
                cross, place = (term[:, None] @ slopes)[:, 0], self.inputs[other].places.item()
                hessian[:, place] += cross
                hessian[:, :, place] += cross
        value = of_stretches.value.sum(axis=1) + of_batches.value.sum(axis=1)
        return Derivatives(value, gradient + more_gradient, hessian + more_hessian)

    def _slopes(self, summed: Jet) -> Array:
        """∇T, with axes of the row of θ, the batch and the parameter."""
        slopes = np.zeros((len(summed.value), len(self.first) * self.size))
        for number, term in summed.first.items():
            if number not in self._by_batch:
                one = self.inputs[number]
                self._by_batch[number] = CellSum(
                    Input(one.places + self.batch * self.size, one.weights), len(self.batch), slopes.shape[1]
                )
            self._by_batch[number].add(term, slopes)
        return slopes.reshape(len(slopes), -1, self.size)
