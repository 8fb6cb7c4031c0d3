"""Fitting a selection: which groups share what, the tests between models, and the result."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from ..common import Array, Refusal, listing
from ..results import NO_TAG_LOST, Significance, about, pooled_tags, require_returns
from ..settings import Settings
from ..table.periods import NO_TIME
from ..table.selection import Selection, Tally
from .cells import Cells, gather, relation
from .curves import CURVES, IMMEDIATE, RATE
from .model import DEPENDENCY, Model
from .search import Solution, solve

Progress = Callable[[float], object]
FEWEST_RETURNS = 5
_VARYING = {"immediate": IMMEDIATE, "rate": RATE}


@dataclass(frozen=True, eq=False)
class Block:
    """Groups that share parameters, and so are fitted together."""

    tallies: list[Tally]
    solution: Solution
    rows: Cells  # before collapsing
    cohort: Array  # of each row
    cell: Array  # of each row

    @property
    def names(self) -> list[str | None]:
        return [tally.name for tally in self.tallies]

    def is_known(self, group: int) -> bool:
        """Whether the data fix the group's curve. An idle shape, beside a rate of 0, does not matter."""
        model = self.solution.model
        losses = np.array([p.name in (IMMEDIATE.name, RATE.name) for _, p in model.slots])
        return not self.solution.unknown[model.index[group]][losses].any()

    def require_known(self, group: int) -> None:
        if not self.is_known(group):
            raise Refusal(
                "These data do not determine this curve, so values drawn from it would be arbitrary. "
                "Choose a simpler curve."
            )


@dataclass(frozen=True, eq=False)
class Fit:
    settings: Settings
    blocks: list[Block]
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
        return sum(block.solution.model.size for block in self.blocks)

    @property
    def returns_used(self) -> int:
        return int(sum(block.rows.counts.sum() for block in self.blocks))

    def find(self, name: str | None) -> tuple[Block, int]:
        """A group's block and its place there; the first group's for no name."""
        for block in self.blocks:
            if name is None or name in block.names:
                return block, block.names.index(name) if name else 0
        names = listing(tally.name for tally in self.tallies)
        raise Refusal(
            f"The fit has no group {name}." + (f" Choose from {names}." if self.tallies[0].name else "")
        )

    @cached_property
    def effect_test(self) -> Significance | None:
        """The likelihood ratio against one curve for all the groups."""
        if len(self.tallies) < 2:
            return None
        pooled = _block(self.tallies, self.model.tags, self.settings, None, pooled=True).solution
        if (df := self.size - pooled.model.size) < 1:
            return None
        statistic = max(2 * (self.log_likelihood - pooled.log_likelihood), 0.0)
        lost = min(tally.totals["one"] for tally in self.tallies)
        return Significance("Groups differ", statistic, df, float(special.chdtrc(df, statistic)), lost < 5)

    @cached_property
    def dependency_test(self) -> Significance | None:
        """Against none. Each p lies on its bound then, so the statistic is a binomial mixture of χ²."""
        df = sum(p is DEPENDENCY for block in self.blocks for _, p in block.solution.model.slots)
        if not df:
            return None
        without = sum(solve(replace(b.solution.model, dependency=False)).log_likelihood for b in self.blocks)
        return bound_test("Dependency", 2 * (self.log_likelihood - without), df)


def bound_test(name: str, statistic: float, df: int) -> Significance:
    """With one parameter, this halves the χ² p-value."""
    statistic = max(statistic, 0.0)
    free = np.arange(1, df + 1)
    p = (special.comb(df, free) / 2.0**df * special.chdtrc(free, statistic)).sum()
    return Significance(name, statistic, df, float(p) if statistic > 1e-7 else 1.0)


def fit(selection: Selection, settings: Settings) -> Fit:
    whole = selection.whole
    require_returns(whole)
    curve = CURVES[settings.curve]
    if whole.clock == "none" and curve.parameters != (IMMEDIATE,):
        raise Refusal(NO_TIME)
    tags = relation(whole, settings.tags)
    usable, skipped, notes = [], [], []
    for tally in selection.groups:
        if len(selection.groups) > 1 and (why := _too_small(tally)):
            skipped.append(tally)
            notes += about(tally.name, [f"Too small to estimate ({why}), so it is left out of the fit."])
        else:
            usable.append(tally)
            notes += about(tally.name, pooled_tags(tally) * (tags != "identical"))
            if not tally.totals["one"]:
                notes += about(tally.name, [f"{NO_TAG_LOST}. Quote the upper limits, not zero."])
    if not usable:
        raise Refusal(
            f"Every group is too small to estimate: each needs {FEWEST_RETURNS} double-tagged "
            "returns, one of "
            "them with both tags. Cut the label into wider classes, or compare by another."
        )
    if tags == "identical" and whole.tag_names["a"] != whole.tag_names["b"]:
        notes.append("The two tags are treated as identical, but the data name different kinds.")
    notes += gather(usable, tags, settings)[2]

    if settings.effect == "both" or len(usable) == 1:
        blocks = [_block([tally], tags, settings, None) for tally in usable]
    else:
        varying = _VARYING[settings.effect].name
        if varying not in [parameter.name for parameter in curve.parameters]:
            raise Refusal(
                f"The curve “{curve.title}” has no {varying.replace('_', ' ')} to differ between groups. "
                "Choose another curve or effect."
            )
        blocks = [_block(usable, tags, settings, varying)]
    if settings.dependency and not any(p is DEPENDENCY for b in blocks for _, p in b.solution.model.slots):
        notes.append(
            "Dependency is left out: it needs single-tagged releases and returns, and this fit has none."
        )
    return Fit(settings, blocks, skipped, notes)


def _too_small(tally: Tally) -> str | None:
    returns = tally.totals["both"] + tally.totals["one"]
    if returns < FEWEST_RETURNS:
        return f"under {FEWEST_RETURNS} double-tagged returns"
    return None if tally.totals["both"] else "no return with both tags"


def _block(
    tallies: list[Tally], tags: str, settings: Settings, varying: str | None, pooled: bool = False
) -> Block:
    rows, cohort, _ = gather(tallies, tags, settings)
    cells, cell = (replace(rows, group=rows.group * 0) if pooled else rows).collapsed()
    typical = float(np.average(cells.years, weights=cells.counts.sum(axis=0))) or 1.0
    model = Model(cells, CURVES[settings.curve], tags, typical, settings.dependency, varying)
    hints = _block(tallies, tags, settings, None, pooled=True).solution.optima.theta if varying else None
    return Block(tallies, solve(model, hints), rows, cohort, cell)
