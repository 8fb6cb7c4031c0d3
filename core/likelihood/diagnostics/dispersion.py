"""Overdispersion: whether the values of a label, or the cohorts, differ more than the fit allows.

This is a score test for a random effect. Each value's score is the derivative of its log-likelihood in its u,
and the sum of their squares is set against what the fit expects. It needs no bins, so the order of rows and
columns cannot matter.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from ...common import ROUNDING, Array
from ...settings import COHORTS
from ..fit.fitting import Fit
from ..fit.shared_groups import GroupBlock
from ..inference.search import inverse
from ..model.chain_rule import Input
from ..numerics.jets import Jet
from ..prepare.build_design import MOST_LEVELS

FEWEST_LOST = 20  # and as many kept; with fewer, the test's false alarms are not known
_EXPLAINED = 1e-3  # with less of the variation left than this, the fit already has the label
_FEWEST_EACH = 3  # returns, on average, for each value of a label


@dataclass(frozen=True)
class Dispersion:
    label: str
    ratio: float  # of the variation seen to that expected
    p: float


def has_enough(fit: Fit) -> bool:
    lost = sum(block.rows.lost.sum() for block in fit.blocks)
    return bool(min(lost, sum(block.rows.kept.sum() for block in fit.blocks)) >= FEWEST_LOST)


def dispersions(fit: Fit) -> list[Dispersion]:
    """A test for each way to divide the returns that the fit does not already allow for."""
    divisions = _divisions(fit)
    scores = [_Scores(block) for block in fit.blocks] if divisions else []
    tests = []
    for label, codes in divisions.items():
        moments = [
            block_scores.moments_of_events(codes) if fit.has_days_of_loss else block_scores.moments(codes)
            for block_scores in scores
        ]
        seen, mean, variance, whole = np.sum(moments, axis=0)
        if mean > _EXPLAINED * whole and variance > 0:
            # A χ² with the same mean and variance.
            p = special.chdtrc(2 * mean**2 / variance, 2 * mean * seen / variance)
            tests.append(Dispersion(label, float(seen / mean), float(p)))
    return tests


def _divisions(fit: Fit) -> dict[str, Array]:
    """Each table row's value of each label. Labels that divide the returns alike count once."""
    table, vary = fit.tallies[0].table, fit.model.design.vary
    rows = np.concatenate([block.table_row for block in fit.blocks])
    candidates = {label: table.coded(label)[0] for label in sorted(table.release_labels)}
    cohort = table.cohort.copy()
    if fit.settings.pool_singles and candidates:
        for tally in fit.tallies:
            cohort[tally.row] = tally.cohort
        # A label that was pooled across parts singles from doubles, which is no variation in loss.
        most_values = pd.DataFrame(candidates).iloc[rows].groupby(cohort[rows]).nunique().max()
        candidates = {label: codes for label, codes in candidates.items() if most_values[label] == 1}
    candidates.setdefault(COHORTS, cohort)
    seen = [pd.factorize(candidates[vary][rows])[0]] if vary in candidates else []
    divisions = {}
    for label, codes in candidates.items():
        partition, values = pd.factorize(codes[rows])
        is_new = not any((partition == other).all() for other in seen)
        if is_new and 1 < len(values) <= min(MOST_LEVELS, fit.returns_used / _FEWEST_EACH):
            seen.append(partition)
            divisions[label] = codes
    return divisions


class _Scores:
    """One block's scores, in u and in the fitted parameters. A fitted random effect counts among those."""

    def __init__(self, block: GroupBlock) -> None:
        self.block, solution, model = block, block.solution, block.solution.model
        cells, design = len(model.cells.years), model.design
        random_effect = solution.random_effect_of(model.cells.pattern) or Jet(np.zeros(cells))
        with np.errstate(all="ignore"):
            moved = model.chances(solution.theta, Jet(random_effect.value, {0: 1.0}))
        self.chance = np.array([np.broadcast_to(chance.value, (1, cells))[0] for chance in moved])

        def scores(chances: list[Jet], variable: int) -> Array:
            slopes = [np.broadcast_to(chance.first.get(variable, 0.0), (1, cells))[0] for chance in chances]
            return np.nan_to_num(slopes) / np.where(self.chance > ROUNDING, self.chance, np.inf)

        self.score = scores(moved, 0)
        free = np.flatnonzero(~solution.is_on_bound)
        inputs = [
            (scores(solution.chances, i), cell_input.matrix(cells, model.size)[:, free])
            for i, cell_input in enumerate(model.inputs)
        ]
        # For each outcome, a row for each cell and a column for each parameter.
        self.fitted = [
            sparse.csr_array(sum(matrix * input_scores[outcome, :, None] for input_scores, matrix in inputs))
            for outcome in range(len(moved))
        ]
        prior = np.zeros(len(free))
        if design.vary and (spread := np.sqrt(solution.theta[model.index[0, len(model.tag_slots)]])):
            member = Input(design.level[None, model.cells.pattern], np.full((1, 1), spread))
            levels = member.matrix(cells, len(design.levels))
            self.fitted = [
                sparse.hstack([fitted, levels * score[:, None]], format="csr")
                for fitted, score in zip(self.fitted, self.score, strict=True)
            ]
            prior = np.append(prior, np.ones(len(design.levels)))
        expected = self.chance * model.cells.counts.sum(axis=0)
        information = sum(
            fitted.T @ (fitted * due[:, None]) for fitted, due in zip(self.fitted, expected, strict=True)
        )
        self.covariance = inverse(sparse.csr_array(information).toarray() + np.diag(prior))

    def moments(self, codes: Array) -> tuple[float, float, float, float]:
        """The sum of the values' squared scores, its mean and variance, and its mean with nothing fitted.

        `codes` has the value of each row of the returns table.
        """
        block = self.block
        member = np.unique(codes[block.table_row], return_inverse=True)[1]
        shape = member.max() + 1, self.score.shape[1]
        returns = sparse.csr_array((block.rows.counts.sum(axis=0), (member, block.cell)), shape)
        seen = np.bincount(member, (block.rows.counts * self.score[:, block.cell]).sum(axis=0))

        def with_fitted(power: int) -> Array:
            """Each value's expectation of a power of its score, times the fitted parameters' scores."""
            terms = self.chance * self.score**power
            by_cell = sum(fitted * term[:, None] for fitted, term in zip(self.fitted, terms, strict=True))
            return (returns @ by_cell).toarray()

        second, fourth = ((self.chance * self.score**power).sum(axis=0) for power in (2, 4))
        cross = with_fitted(1)
        covariance = np.diag(returns @ second) - cross @ self.covariance @ cross.T
        # With few losses the scores are far from normal. These two terms allow for that.
        left = np.diag(covariance) / np.maximum(returns @ second, 1e-100)
        lumpy = (returns @ (fourth - 3 * second**2)) @ left**2
        skew = left @ with_fitted(2)
        variance = 2 * (covariance**2).sum() + max(
            lumpy - skew @ self.covariance @ skew, -(covariance**2).sum()
        )
        return (seen**2).sum(), np.trace(covariance), variance, (returns @ second).sum()

    def moments_of_events(self, codes: Array) -> tuple[float, float, float, float]:
        """The same for days of loss, as Pearson's χ² of each value's losses against its summed hazard."""
        block, rows = self.block, self.block.rows
        member = np.unique(codes[block.table_row], return_inverse=True)[1]
        seen = np.bincount(member, (rows.counts * self.score[:, block.cell]).sum(axis=0))
        due = np.bincount(member, rows.lost) - seen
        is_enough = due >= 1
        statistic, df = (seen[is_enough] ** 2 / due[is_enough]).sum(), max(is_enough.sum() - 1, 0)
        if statistic < _EXPLAINED:  # the fit has a ratio for each value
            df = 0
        return statistic, df, 2 * df, df
