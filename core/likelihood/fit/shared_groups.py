"""Groups that share parameters, and so are fitted together."""

from dataclasses import dataclass, replace

import numpy as np

from ...caching import cached_property
from ...common import Array, Refusal
from ...settings import Settings, TagRelation
from ...table.tally import Tally, in_years, last_covered, returned
from ..inference.solution import Solution, solve
from ..model.cells import AT_RELEASE, Cells
from ..model.curves import IMMEDIATE, RATE, Curve, Parameter
from ..model.design import NO_LABELS, Design
from ..model.model import JOINT, JOINT_IMMEDIATE, JOINT_RATE, LOG_RATIO, Model
from ..model.random_effect import RandomEffectModel


@dataclass(frozen=True, eq=False)
class GroupBlock:
    """One or more groups with their joint solution. A group is known here by its index in `tallies`.

    Groups that share no parameter are each a block of their own, since separate fits are faster.
    """

    tallies: list[Tally]
    solution: Solution
    rows: Cells  # before collapsing
    table_row: Array  # each row's place in the returns table
    cell: Array  # each row's cell in the model
    covariate_values: tuple[
        float, ...
    ] = ()  # the x of the fish that its curves describe; empty for the reference

    @property
    def names(self) -> list[str | None]:
        return [tally.name for tally in self.tallies]

    def covered_years(self, group: int) -> float:
        """How far after release the group's double-tagged returns, or its checks, cover."""
        rows = self.rows
        return last_covered(rows.years, (rows.kept + rows.lost) * (rows.group == group))

    def is_determined(self, group: int) -> bool:
        """Whether the data identify the group's curve. The shape of a rate of 0 does not matter."""
        solution, model = self.solution, self.solution.model
        losses = np.intersect1d(model.places_of(IMMEDIATE, RATE, *JOINT), model.index[group])
        ratios = model.places_of(LOG_RATIO)[np.flatnonzero(self.covariate_values)]
        is_endless = solution.theta[ratios] >= LOG_RATIO.high
        return not (
            solution.is_undetermined[losses].any()
            or solution.is_undetermined[ratios].any()
            or is_endless.any()
        )

    def require_determined(self, group: int) -> None:
        if not self.is_determined(group):
            raise Refusal(
                "These data do not determine this curve, so values drawn from it would be arbitrary. "
                + (
                    "Choose other fish to describe, or a simpler curve."
                    if self.covariate_values
                    else "Choose a simpler curve."
                )
            )

    def with_matching_rows(self) -> "GroupBlock":
        """With only the rows that have the same factor levels as `covariate_values`."""
        design = self.solution.model.design
        if not design.covariates:
            return self
        has_levels = design.has_levels(self.covariate_values)
        tallies = [
            tally.keeping(lambda rows: has_levels[design.patterns(rows.row)]) for tally in self.tallies
        ]
        return replace(self, tallies=tallies)

    @cached_property
    def as_double_tagging(self) -> "GroupBlock | None":
        """The same animals fitted as if none were known, and so with no joint loss."""
        model = self.solution.model
        cells = model.cells.as_double_tagging()
        return (
            replace(self, solution=solve(replace(model, cells=cells, joint=()))) if cells.kept.any() else None
        )

    def returns_of(self, group: int) -> Tally:
        """The group's first recaptures, in as few rows as keep their times and labels apart."""
        tally = self.tallies[group]
        return tally.take(returned(tally.counts) > 0) if self.solution.model.design else tally.by_time

    def model_of(self, group: int, rows: Tally, offset: float) -> Model:
        """The model with a cell for each of these rows, as if each kind of release were equally common."""
        return self.model_at(
            group, in_years(rows.days, offset), self.solution.model.design.patterns(rows.row)
        )

    def model_at(self, group: int, years: Array, pattern: Array) -> Model:
        """The same with a cell for each of these times and patterns of labels."""
        model, size = self.solution.model, len(years)
        ones = np.ones((len(model.cells.outcomes), size))
        groups, since = np.full(size, group), np.full(size, AT_RELEASE)
        return replace(model, cells=Cells(model.cells.outcomes, groups, since, years, ones, ones, pattern))


def solve_rows(
    rows: Cells,
    tags: TagRelation,
    settings: Settings,
    design: Design = NO_LABELS,
    differing: tuple[str, ...] = (),
) -> tuple[Solution, Array]:
    """Collapse the rows to cells and fit them. Gives the solution, and each row's cell.

    `differing` names the parameters that each group has for itself. With none, the groups are pooled.
    """
    pooled = np.zeros_like(rows.group)
    model_rows = replace(
        rows, group=rows.group if differing else pooled, pattern=rows.pattern if design else pooled
    )
    cells, cell = model_rows.collapsed()
    typical_years = float(np.average(cells.years, weights=cells.counts.sum(axis=0))) or 1.0
    kind, groups = RandomEffectModel if design.vary else Model, int(cells.group.max()) + 1
    curve = settings.named_curve
    joint = _joint(cells, curve) if settings.joint_loss else ()
    model = kind(cells, curve, tags, typical_years, settings.dependency, design, groups, differing, joint)
    if not (differing or design):
        return solve(model), cell
    simpler, _ = solve_rows(rows, tags, settings)
    return solve(model, simpler.optima.theta), cell


def _joint(cells: Cells, curve: Curve) -> tuple[Parameter, ...]:
    """The parameters of the joint loss.

    One time of inspection cannot tell its immediate part from its rate, so it then has the parts of the
    curve.
    """
    of_known = cells.released[cells.outcomes.index("none")] > 0
    if np.ptp(cells.years[of_known]) > 0 or (curve.has(IMMEDIATE) and curve.has(RATE)):
        return JOINT
    return (JOINT_IMMEDIATE,) if curve.has(IMMEDIATE) else (JOINT_RATE,)
