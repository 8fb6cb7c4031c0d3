"""Fitting a selection: which groups are fitted together, and the tests between models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...caching import cached_property
from ...common import Array, Refusal, listing, quote, quoted
from ...results import FEWEST_EXPECTED, NO_TAG_LOST, Significance, about, pooled_tags, require_returns
from ...settings import PERMANENT, Settings, TagRelation
from ...table.periods import NO_TIME
from ...table.selection import Selection
from ...table.tally import CheckIntervals, Tally
from ..inference.solution import solve
from ..model.curves import IMMEDIATE, RATE, Parameter
from ..model.design import Design
from ..model.model import DEPENDENCY, JOINT, Model
from ..prepare.build_cells import build_cells, relation
from ..prepare.build_design import DesignBuilder
from .ratio_tests import bound_test, label_tests, ratio_test, variation_test
from .shared_groups import GroupBlock, solve_rows

FEWEST_RETURNS = 5  # double-tagged; a smaller group is left out of a comparison
MOST_LABELLED_GROUPS = 20  # with covariates all groups are one block, which slows with their number


@dataclass(frozen=True, eq=False)
class Fit:
    """The maximum-likelihood fit of every group. `skipped` are the groups that were too small."""

    settings: Settings
    blocks: list[GroupBlock]
    skipped: list[Tally] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def model(self) -> Model:
        """The first block's, for what all blocks have in common."""
        return self.blocks[0].solution.model

    @property
    def tallies(self) -> list[Tally]:
        return [tally for block in self.blocks for tally in block.tallies]

    @property
    def log_likelihood(self) -> float:
        return sum(block.solution.log_likelihood for block in self.blocks)

    @property
    def size(self) -> int:
        """The number of parameters."""
        return sum(block.solution.model.size for block in self.blocks)

    @property
    def returns_used(self) -> int:
        """The animals in the fit. Each counts once, however often it was seen."""
        return int(sum(block.rows.animals.sum() for block in self.blocks))

    @property
    def intervals(self) -> list[CheckIntervals]:
        """Each group's, if the fit is to intervals and not to first recaptures."""
        return [tally.intervals for tally in self.tallies if tally.intervals]

    @property
    def intervals_used(self) -> int:
        return int(sum(block.rows.counts.sum() for block in self.blocks))

    @property
    def has_days_of_loss(self) -> bool:
        """Whether the days of loss were recorded."""
        return any(rows.has_days_of_loss for rows in self.intervals)

    @property
    def has_one_tag(self) -> bool:
        """Whether it is a trial of known animals with a single tag."""
        return not any("both" in block.rows.outcomes for block in self.blocks)

    @property
    def can_lose_both(self) -> bool:
        """Whether the fish have two tags, neither of them a permanent mark."""
        return not self.has_one_tag and self.model.tags not in PERMANENT

    @property
    def can_see_joint_loss(self) -> bool:
        return all("none" in block.rows.outcomes for block in self.blocks)

    def find(self, name: str | None) -> tuple[GroupBlock, int]:
        """The block of the group with this name, and its index there. None gives the first group."""
        for block in self.blocks:
            if name is None or name in block.names:
                return block, block.names.index(name) if name else 0
        names = listing(tally.name for tally in self.tallies)
        raise Refusal(
            f"The fit has no group {name}." + (f" Choose from {names}." if self.tallies[0].name else "")
        )

    def describing(self, values: Mapping[str, str]) -> "Fit":
        """This fit, with its curves taken at these values of the covariates."""
        covariate_values = self.model.design.covariate_values(values)
        return (
            replace(self, blocks=[replace(block, covariate_values=covariate_values) for block in self.blocks])
            if covariate_values
            else self
        )

    @property
    def tests(self) -> list[Significance]:
        tests = (
            self.effect_test,
            self.dependency_test,
            self.joint_test,
            *self.label_tests,
            self.variation_test,
        )
        return [test for test in tests if test]

    @cached_property
    def effect_test(self) -> Significance | None:
        """The likelihood ratio against one curve for all the groups."""
        if len(self.tallies) < 2:
            return None
        design, tags = self.model.design, self.model.tags
        rows = self.blocks[0].rows if design else build_cells(self.tallies, tags, self.settings).rows
        pooled, _ = solve_rows(rows, tags, self.settings, design)
        if (df := self.size - pooled.model.size) < 1:
            return None
        lost = min(tally.likelihood_rows.totals["one"] for tally in self.tallies)
        return ratio_test(
            "Groups differ",
            2 * (self.log_likelihood - pooled.log_likelihood),
            df,
            design,
            lost < FEWEST_EXPECTED,
        )

    @cached_property
    def dependency_test(self) -> Significance | None:
        return self._test_against_zero("Dependency", [DEPENDENCY], dependency=False)

    @cached_property
    def joint_test(self) -> Significance | None:
        return self._test_against_zero("Joint loss", JOINT, joint=())

    def _test_against_zero(
        self, name: str, parameters: Sequence[Parameter], **without: Any
    ) -> Significance | None:
        """The likelihood ratio against the model `without` these parameters; None if it has none."""
        models = [block.solution.model for block in self.blocks]
        if not (df := sum(len(model.places_of(*parameters)) for model in models)):
            return None
        simpler = sum(solve(replace(model, **without)).log_likelihood for model in models)
        return bound_test(name, 2 * (self.log_likelihood - simpler), df)

    @cached_property
    def label_tests(self) -> list[Significance]:
        return label_tests(self.blocks[0].solution)

    @cached_property
    def variation_test(self) -> Significance | None:
        return variation_test(self.blocks[0].solution) if self.model.design.vary else None


def fit(selection: Selection, settings: Settings) -> Fit:
    """Fit the settings' model to each group of the selection, by maximum likelihood.

    Groups are fitted together only if they share parameters. Raises Refusal where the data cannot support the
    model.
    """
    whole = selection.whole
    require_returns(whole.likelihood_rows)
    curve = settings.named_curve
    if whole.time_kind == "none" and curve.parameters != (IMMEDIATE,):
        raise Refusal(NO_TIME)
    tags = relation(whole, settings.tags)
    builder = DesignBuilder(whole.table, settings)
    is_usable = builder.usable(whole.likelihood_rows)
    usable, skipped, notes = [], [], []
    for tally in selection.groups:
        if len(selection.groups) > 1 and (why := _too_small(_kept(tally, is_usable).likelihood_rows)):
            skipped.append(tally)
            has_none = not (
                tally.totals["both"] or tally.totals["one"] or tally.likelihood_rows.totals["both"]
            )
            why = "No double-tagged fish came back" if has_none else f"Too small to estimate ({why})"
            notes += about(tally.name, [f"{why}, so it is left out of the fit."])
        else:
            usable.append(tally)
            if tags != "identical":
                notes += about(tally.name, pooled_tags(tally))
            if not tally.likelihood_rows.totals["one"]:
                notes += about(tally.name, [f"{NO_TAG_LOST}. Quote the upper limits, not zero."])
    if not usable:
        raise Refusal(
            f"Every group is too small to estimate: each needs {FEWEST_RETURNS} double-tagged "
            "returns, one of them with both tags. Make the classes wider, or compare by another column."
        )
    has_pairs = not whole.intervals or whole.intervals.has_pairs
    if tags == "identical" and has_pairs and whole.tag_names["a"] != whole.tag_names["b"]:
        notes.append("The two tags are treated as identical, but the data name different kinds.")
    require_returns(_kept(whole, is_usable).likelihood_rows)
    tallies = [_kept(tally, is_usable) for tally in usable]
    _require_suited(tallies, tags, settings)
    rows, table_row, left_out = build_cells(tallies, tags, settings)
    design = builder.design(rows, table_row, is_usable)
    notes += left_out + builder.notes

    if design or (settings.effect != "both" and len(usable) > 1):
        rows = replace(rows, pattern=design.patterns(table_row))
        solution, cell = solve_rows(rows, tags, settings, design, _differing(settings, len(usable), design))
        blocks = [GroupBlock(usable, solution, rows, table_row, cell)]
    else:
        blocks = [_alone(tally, tags, settings) for tally in usable]
    if whole.time_kind == "none":
        notes.append(
            "These data have no times at liberty, so the immediate loss includes whatever was shed before "
            "recapture. For a rate, add a column of days or years."
        )
    if settings.dependency and not any(p is DEPENDENCY for b in blocks for _, p in b.solution.model.slots):
        notes.append(
            "Dependency is left out: it needs single-tagged releases and returns, and this fit has none."
        )
    return Fit(settings, blocks, skipped, notes)


def _require_suited(tallies: list[Tally], tags: TagRelation, settings: Settings) -> None:
    """Refuses dependency or a joint loss, where the data are not of the kind that shows it."""
    if settings.dependency and tallies[0].intervals:
        raise Refusal(
            "Dependency is estimated from first recaptures alone. Leave it out, or read the file without "
            "later sightings and known animals."
        )
    if not settings.joint_loss:
        return
    if tags in PERMANENT:
        raise Refusal("A permanent mark is never lost, so there is no joint loss to estimate. Leave it out.")
    for tally in tallies:
        if not (tally.intervals and tally.intervals.has_known_pairs):
            raise Refusal(
                "A joint loss can be seen only on known animals with two tags, which would be recognised "
                f"with neither, and {quote(tally.name) + ' has' if tally.name else 'these data have'} none. "
                "Say which animals are known (--known) when the file is read, or leave out the joint loss."
            )


def _too_small(tally: Tally) -> str | None:
    returns = tally.totals["both"] + tally.totals["one"]
    if returns < FEWEST_RETURNS:
        noun = "intervals" if isinstance(tally, CheckIntervals) else "double-tagged returns"
        return f"under {FEWEST_RETURNS} {noun}"
    return None if tally.totals["both"] else "no return with both tags"


def _kept(tally: Tally, is_usable: Array) -> Tally:
    return tally if is_usable.all() else tally.keeping(lambda rows: is_usable[rows.row])


def _differing(settings: Settings, groups: int, design: Design) -> tuple[str, ...]:
    """The parameters that each group has for itself, where groups are fitted together."""
    curve = settings.named_curve
    if groups == 1:
        return ()
    if design and groups > MOST_LABELLED_GROUPS:
        raise Refusal(
            f"{quoted(settings.by)} makes {groups} groups, and with covariates in the fit at most "
            f"{MOST_LABELLED_GROUPS} can be compared. Adjust for it instead."
        )
    if settings.effect == "both":
        return (*(parameter.name for parameter in (*curve.parameters, *JOINT)), DEPENDENCY.name)
    parameter = IMMEDIATE if settings.effect == "immediate" else RATE
    if not curve.has(parameter):
        raise Refusal(
            f"The curve “{curve.title}” has no {parameter.term.name.lower()} to differ between groups. "
            "Choose another curve or effect."
        )
    return (parameter.name,)


def _alone(tally: Tally, tags: TagRelation, settings: Settings) -> GroupBlock:
    rows, table_row, _ = build_cells([tally], tags, settings)
    solution, cell = solve_rows(rows, tags, settings)
    return GroupBlock([tally], solution, rows, table_row, cell)
