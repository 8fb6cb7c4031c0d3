"""A model's parameters, the loss that they give, and the log-likelihood with its derivatives."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...caching import cached_property
from ...common import Array
from ...results import PARAMETERS
from ...settings import PERMANENT, TagRelation
from ...table.tally import OTHER
from ..numerics.jets import Derivatives, Jet, total, variables
from .cells import Cells, parts_of
from .chain_rule import ChainRule, Input
from .curves import IMMEDIATE, Curve, Parameter, Values
from .design import NO_LABELS, Design
from .outcomes import MOST_LOSS, CellLosses, Tag, log_likelihoods, multiplied, weights

ParameterSlot = tuple[Tag, Parameter]

DEPENDENCY = Parameter("dependency", PARAMETERS["dependency"], 0, 0.999, (0.05,), is_unbounded=False)
JOINT_IMMEDIATE = Parameter("joint_immediate_loss", PARAMETERS["joint_immediate_loss"], 0, 30, (0.01,))
JOINT_RATE = Parameter("joint_rate", PARAMETERS["joint_rate"], 0, 1e6, (0.02,))
JOINT = (JOINT_IMMEDIATE, JOINT_RATE)
LOG_RATIO = Parameter("loss_ratio", PARAMETERS["loss_ratio"], -20, 20, (0,))
# σ² and not σ, whose slope at 0 is 0 whatever the data: a search that reached it would stay.
VARIANCE = Parameter("spread", PARAMETERS["spread"], 0, 16, (0.15,))
CHUNK = 15_000  # array elements at a time: larger arrays take fresh memory each time, which is slow


@dataclass(frozen=True, eq=False)
class Model:
    """A retention curve with its data, ready to give the log-likelihood at any θ.

    A slot is one parameter of one tag, such as tag A's rate, or one loss ratio. Groups can share a slot or
    each have a value for it, and `index` says where in θ each group finds each slot.

    The inputs are what a cell's formula takes: one for each slot, except that all the loss ratios make one
    last input, the linear predictor x'β. Methods take a batch of vectors θ, one to a row, unless they say
    otherwise.
    """

    cells: Cells
    curve: Curve
    tags: TagRelation
    typical_years: float  # the mean time at liberty, which scales the starting values
    dependency: bool = False
    design: Design = NO_LABELS
    groups: int = 1
    differing: tuple[str, ...] = ()  # the parameters that each group has for itself
    joint: tuple[Parameter, ...] = ()

    tolerance = 1e-10  # of a search, in log-likelihood

    @cached_property
    def losable_tags(self) -> tuple[Tag, ...]:
        """The tags that have a curve: "a", "b" or both, or None for two identical tags."""
        if self.tags == "identical":
            return (None,)
        return ("a", "b") if self.tags == "different" else (OTHER[PERMANENT[self.tags]],)

    @cached_property
    def tag_slots(self) -> list[ParameterSlot]:
        slots = [*product(self.losable_tags, self.curve.parameters), *product([None], self.joint)]
        alone = [tag for kind, tag in map(parts_of, self.cells.outcomes) if kind == "single"]
        return slots + [(tag, DEPENDENCY) for tag in alone if self.dependency]

    @cached_property
    def slots(self) -> list[ParameterSlot]:
        variance: list[ParameterSlot] = [(None, VARIANCE)] if self.design.vary else []
        return [*self.tag_slots, *variance, *((None, LOG_RATIO) for _ in range(self.design.size))]

    @cached_property
    def index(self) -> Array:
        """The position in θ of each group's (row) value of each slot (column)."""
        columns, size = [], 0
        for _, parameter in self.slots:
            columns.append(size + np.arange(self.groups) * (parameter.name in self.differing))
            size = columns[-1][-1] + 1
        return np.array(columns).T

    @property
    def size(self) -> int:
        """The number of parameters, which is the length of θ."""
        return int(self.index.max()) + 1

    @property
    def work(self) -> int:
        """What one log-likelihood costs, in cells."""
        return len(self.cells.years)

    def vector(self, by_slot: Sequence[float] | Array) -> Array:
        """Vectors θ from values for each slot."""
        slot_of = np.empty(self.size, dtype=np.intp)
        slot_of[self.index] = np.arange(len(self.slots))
        return np.asarray(by_slot, dtype=float)[..., slot_of]

    def places_of(self, *parameters: Parameter) -> Array:
        """The positions in θ that hold these parameters, for every tag and group."""
        names = [parameter.name for parameter in parameters]
        return np.flatnonzero(self.vector([parameter.name in names for _, parameter in self.slots]))

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        return self.vector([p.low for _, p in self.slots]), self.vector([p.high for _, p in self.slots])

    @cached_property
    def inputs(self) -> list[Input]:
        design, cells = self.design, self.cells
        slot_places = self.index.T[: len(self.slots) - design.size]
        inputs = [Input.picking(places[cells.group]) for places in slot_places]
        if design.covariates:
            places = self.places_of(LOG_RATIO)[design.ratio[:, cells.pattern]]
            inputs.append(Input(places, design.x[:, cells.pattern]))
        return inputs

    @cached_property
    def summed(self) -> ChainRule:
        return ChainRule(self.inputs, len(self.cells.years), self.size)

    def by_cell(self, theta: Array, *, derivatives: bool = True) -> list[Jet]:
        """The value of each input in every cell, as jets."""
        values = [cell_input.at(theta) for cell_input in self.inputs]
        return variables(values) if derivatives else [Jet(value) for value in values]

    def inputs_for(self, slots: Sequence[Jet], covariate_values: Sequence[float | Array]) -> list[Jet]:
        """The inputs for fish with these covariate values, from one group's slots.

        With no values, they are those of the reference fish.
        """
        if not self.design.covariates:
            return list(slots)
        first = len(slots) - self.design.size
        terms = [slots[first + place] * x for place, x in enumerate(covariate_values) if np.any(x)]
        return [*slots[:first], total([Jet(0.0), *terms])]

    def values(self, inputs: Sequence[Jet], tag: Tag) -> Values:
        """One tag's parameters, by name."""
        return {p.name: jet for (owner, p), jet in zip(self.tag_slots, inputs, strict=False) if owner == tag}

    def loss_parts(
        self, inputs: Sequence[Jet], tag: Tag, years: Array, since: Cells | None = None
    ) -> tuple[Jet, Jet]:
        """The two parts of one tag's −ln Q at `years`: the immediate loss, and the cumulative hazard.

        They count from release, or from the start of each cell of `since`. The covariates multiply them.
        """
        values, curve = self.values(inputs, tag), self.curve
        immediate = values.get(IMMEDIATE.name, Jet(0.0))
        hazard = curve.hazard(values, years, self.typical_years) if curve.hazard else Jet(0.0 * years)
        if since and not since.is_first.all():
            immediate = immediate * since.is_first.astype(float)
            hazard = (
                hazard - curve.hazard(values, since.start, self.typical_years) if curve.hazard else hazard
            )
        if self.design.covariates:
            ratio = inputs[-1].at_most(40).exp()
            if self.design.acts_on != "rate":
                immediate = immediate * ratio
            if self.design.acts_on != "immediate":
                hazard = hazard * ratio
        return immediate, hazard

    def loss(self, inputs: Sequence[Jet], tag: Tag, years: Array, since: Cells | None = None) -> Jet:
        """−ln Q of one tag at `years`; 0 for a permanent mark."""
        if tag not in self.losable_tags:
            return Jet(0.0 * years)
        return total(self.loss_parts(inputs, tag, years, since)).at_most(MOST_LOSS)

    def joint_parts(self, inputs: Sequence[Jet]) -> tuple[Jet, Jet]:
        """The joint loss: −ln(1 − kc), and its rate Lc per year."""
        values = self.values(inputs, None)
        return values.get(JOINT_IMMEDIATE.name, Jet(0.0)), values.get(JOINT_RATE.name, Jet(0.0))

    def cell_losses(self, inputs: Sequence[Jet]) -> CellLosses:
        cells, years = self.cells, self.cells.years
        cell_losses: CellLosses = {
            ("loss", tag): self.loss(inputs, tag, years, cells) for tag in self.losable_tags
        }
        for (tag, parameter), jet in zip(self.tag_slots, inputs, strict=False):
            if parameter is DEPENDENCY:
                cell_losses["missed", tag] = jet
        if len(cell_losses) > len(self.losable_tags):
            cell_losses |= {
                ("hazard", tag): self.loss_parts(inputs, tag, years)[1] for tag in self.losable_tags
            }
        if self.joint:
            immediate, rate = self.joint_parts(inputs)
            joint = immediate * cells.is_first.astype(float) + rate * (years - cells.start)
            cell_losses["joint", None] = joint.at_most(MOST_LOSS / 10)
        return cell_losses

    def chances(
        self, theta: Array, random_effect: Jet | None = None, *, derivatives: bool = False
    ) -> list[Jet]:
        """Each outcome's chance in each cell, for one θ. `random_effect` is each cell's u."""
        cell_losses = self.cell_losses(self.by_cell(theta[None], derivatives=derivatives))
        outcome_weights = weights(
            self.cells, multiplied(cell_losses, random_effect.exp()) if random_effect else cell_losses
        )
        scale = total(outcome_weights).inverse()
        return [weight * scale for weight in outcome_weights]

    def probabilities(self, theta: Array, random_effect: Jet | None = None) -> Array:
        """The same as a plain array, with a row for each outcome."""
        shape = (1, len(self.cells.years))
        with np.errstate(over="ignore"):
            return np.vstack(
                [np.broadcast_to(chance.value, shape) for chance in self.chances(theta, random_effect)]
            )

    def log_likelihood(self, theta: Array, counts: Array | None = None) -> Derivatives:
        """The log-likelihood with its gradient and Hessian, at each row of `theta`.

        `counts` (outcome, row of `theta`, cell) replaces the data, as in a bootstrap.
        """
        step = max(CHUNK // self.work, 1)
        with np.errstate(all="ignore"):  # an impossible θ gives −inf, and the search steps back from it
            parts = [
                self._log_likelihood(
                    theta[i : i + step], self.cells.counts if counts is None else counts[:, i : i + step]
                )
                for i in range(0, len(theta), step)
            ]
        return Derivatives(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def _log_likelihood(self, theta: Array, counts: Array) -> Derivatives:
        cells = log_likelihoods(self.cells, self.cell_losses(self.by_cell(theta)), counts)
        return Derivatives(cells.value.sum(axis=1), *self.summed(cells, len(theta)))
