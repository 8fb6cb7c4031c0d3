"""A normal random effect on the logarithm of the loss, for each level of a label such as the tagger.

A level has u = σ·z, with z standard normal. It is integrated out by adaptive Gauss–Hermite quadrature, whose
nodes sit around each level's likeliest z.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...caching import cached_property
from ...common import Array
from ..numerics.jets import Derivatives, Jet, variables
from .chain_rule import CellSum, Input
from .model import CHUNK, Model
from .outcomes import CellLosses, log_likelihoods, multiplied

# Nodes by the count of a level's rarer outcome: the more it has, the nearer its integrand is to a bell.
_NODES = {20: 7, 4: 15, 0: 31}
_FEW_CELLS = 150  # up to this, every level can afford the most nodes
_SETTLED = 0.004  # the last step to a mode, squared, in standard deviations; the nodes need no better
_LEAST_VARIANCE = 1e-8  # keeps the slope of its root finite


@cache
def _rule(nodes: int) -> tuple[Array, Array]:
    """Nodes, and the logarithms of their weights in ∫ f(x) dx / √(2π)."""
    x, weight = np.polynomial.hermite_e.hermegauss(nodes)
    return x[:, None, None], (np.log(weight / weight.sum()) + x**2 / 2)[:, None, None]


class LevelBatch:
    """Levels that are integrated together, with the same number of nodes. Its cells are in order of level."""

    def __init__(self, model: Model, nodes: int) -> None:
        self.model, self.nodes = model, nodes
        level = model.design.level[model.cells.pattern]
        self.levels, self.heads, self.sizes = np.unique(level, return_index=True, return_counts=True)
        offsets = self._by_cell(np.arange(len(self.levels))) * model.size
        self._adders = [CellSum(Input(offsets + i.places, i.weights), len(level)) for i in model.inputs]

    def at_random_effect(self, cell_losses: CellLosses, random_effect: Array) -> Derivatives:
        """Each level's log-likelihood at a given u, with its first two derivatives in u."""
        cells, factor = self.model.cells, self._by_cell(np.exp(random_effect))
        losses = multiplied(
            {key: Jet(jet.value) for key, jet in cell_losses.items()},
            Jet(factor, {0: factor}, {(0, 0): factor}),
        )
        jet = log_likelihoods(cells, losses, cells.counts)
        return Derivatives(*map(self._by_level, (jet.value, jet.first[0], jet.second[0, 0])))

    def modes(self, cell_losses: CellLosses, spread: Array) -> tuple[Array, Array]:
        """Each level's conditional mode of z, and the standard deviation about it. `spread` is σ."""
        z = np.zeros((len(spread), len(self.levels)))
        longest = np.broadcast_to(1.5 / spread, z.shape)
        step = np.zeros_like(z)
        for _ in range(40):
            _, slope, curvature = self.at_random_effect(cell_losses, spread * z)
            precision = 1 + spread**2 * np.maximum(-curvature, 0)
            wanted = np.nan_to_num((spread * slope - z) / precision)
            longest = np.where(wanted * step < 0, np.abs(step) / 2, longest)  # it overshot
            step = np.clip(wanted, -longest, longest)
            z = z + step
            if not (step**2 * precision > _SETTLED).any():
                break
        return z, precision**-0.5

    def log_likelihood(self, theta: Array) -> Derivatives:
        """The marginal log-likelihood of these levels, with its gradient and Hessian in θ."""
        model, cells = self.model, self.model.cells
        inputs = model.by_cell(theta)
        cell_losses, spread = model.cell_losses(inputs), spread_of(inputs[len(model.tag_slots)])
        centre, width = self.modes(cell_losses, spread.value)
        x, log_weight = _rule(self.nodes)
        z = centre + width * x  # by node, θ and level

        inner = [*cell_losses.values(), spread]
        *losses, sigma = variables(jet.value for jet in inner)
        factor = (sigma * z).exp().apply(self._by_cell)
        jet = log_likelihoods(
            cells, multiplied(dict(zip(cell_losses, losses, strict=True)), factor), cells.counts
        )
        heights = self._by_level(jet.value) - z**2 / 2 + log_weight
        top = heights.max(axis=0)
        share = np.exp(heights - top)
        whole = share.sum(axis=0)
        share /= whole
        value = (top + np.log(whole * width)).sum(axis=1)

        # Louis (1982): the Hessian is the nodes' mean Hessian, plus the variance of their gradients.
        weight = self._by_cell(share)
        mean = jet.apply(lambda term: np.einsum("nbc,nbc->bc", np.broadcast_to(term, weight.shape), weight))
        gradient, hessian = model.summed(mean.of(inner), len(theta))
        slopes = np.zeros((self.nodes * len(theta), len(self.levels) * model.size))
        for i, term in jet.slopes().of([jet_in_inputs.slopes() for jet_in_inputs in inner]).first.items():
            self._adders[i].add(term.reshape(len(slopes), -1), slopes)
        slopes = slopes.reshape(*z.shape, model.size)
        apart = (slopes - (slopes * share[..., None]).sum(axis=0)) * np.sqrt(share)[..., None]
        apart = apart.transpose(1, 0, 2, 3).reshape(len(theta), -1, model.size)
        hessian = hessian + apart.transpose(0, 2, 1) @ apart
        return Derivatives(np.where(np.isnan(value), -np.inf, value), gradient, hessian)

    def _by_cell(self, of_levels: Array) -> Array:
        return np.repeat(of_levels, self.sizes, axis=-1)

    def _by_level(self, of_cells: Array) -> Array:
        return np.add.reduceat(of_cells, self.heads, axis=-1)


def spread_of(variance: Jet) -> Jet:
    """σ from σ²."""
    root = np.sqrt(variance.value + _LEAST_VARIANCE)
    return variance.through(root, 0.5 / root, -0.25 / root**3)


@dataclass(frozen=True, eq=False)
class RandomEffectModel(Model):
    """A `Model` whose log-likelihood is the marginal one, over the random effects."""

    tolerance = 1e-7  # below this, the quadrature's own error would steer the search

    @cached_property
    def batches(self) -> list[LevelBatch]:
        """The levels, sorted into batches by the nodes that they need, and cut to fit CHUNK."""
        cells = self.cells
        level = self.design.level[cells.pattern]
        rarer = np.minimum(np.bincount(level, cells.lost), np.bincount(level, cells.kept))
        nodes = np.select([rarer >= least for least in _NODES], list(_NODES.values()))
        if len(level) <= _FEW_CELLS:
            nodes[:] = _NODES[0]
        order, batches = np.argsort(level, kind="stable"), []
        for count in np.unique(nodes):
            part = np.cumsum(np.bincount(level) * (nodes == count)) * count // CHUNK
            for number in np.unique(part[nodes == count]):
                is_taken = (nodes == count) & (part == number)
                batch_cells = cells.take(order[is_taken[level[order]]])
                batches.append(LevelBatch(replace(self, cells=batch_cells), int(count)))
        return batches

    @cached_property
    def work(self) -> int:
        return sum(batch.nodes * len(batch.model.cells.years) for batch in self.batches)

    def random_effects(self, theta: Array) -> tuple[Array, Array]:
        """Each level's conditional mode of u, and the standard deviation about it, for one θ."""
        effects = np.zeros((2, len(self.design.levels)))
        for batch in self.batches:
            inputs = batch.model.by_cell(theta[None], derivatives=False)
            variance = inputs[len(self.tag_slots)]
            with np.errstate(all="ignore"):
                modes = batch.modes(batch.model.cell_losses(inputs), spread_of(variance).value)
            effects[:, batch.levels] = np.vstack(modes) * np.sqrt(variance.value)
        return effects[0], effects[1]

    def _log_likelihood(self, theta: Array, counts: Array) -> Derivatives:
        parts = [batch.log_likelihood(theta) for batch in self.batches]
        return Derivatives(*(np.sum(part, axis=0) for part in zip(*parts, strict=True)))
