"""Whether the single-tagged fish agree with the double-tagged ones, and how far they move the estimate.

Their weights assume that both kinds met the same fishery for the same time. That fails when the share
double-tagged changes between years or places.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...common import Array
from ...results import Significance
from ..fit.fitting import Fit
from ..fit.retention import kept
from ..fit.shared_groups import GroupBlock
from ..inference.solution import solve
from ..model.cells import parts_of

_LEAST_PULL = 0.5  # standard errors; a bias of this size takes a 95% interval's coverage to 92%


@dataclass(frozen=True)
class Shift:
    """A tag's share lost by some `years` after release, with the singles and without them."""

    subject: str
    years: float
    with_singles: float
    without: float


@dataclass(frozen=True)
class SinglesTest:
    test: Significance
    pull: float  # how far they move the parameters, in standard errors of the fit to doubles alone
    shift: Shift  # the largest, at release or on the last day that the data cover

    @property
    def moves_the_estimate(self) -> bool:
        return self.test.is_significant and self.pull > _LEAST_PULL


def singles_test(fit: Fit) -> SinglesTest | None:
    """The fit against one in which the singles' share of the returns has a level and a trend of its own.

    The singles would then say nothing of shedding. So the statistic has two parts: what the doubles gain from
    being fitted alone, and the score test of that level and trend. None if the fit has no singles.
    """
    blocks = [block for block in fit.blocks if _are_single(block).any()]
    if not blocks or fit.dependency_test:  # dependency is itself a level of their own
        return None
    gains, scores, df, shifts = [], 0.0, 0, []
    for block in blocks:
        model, is_double = block.solution.model, ~_are_single(block)[:, None]
        cells = model.cells
        model = replace(
            model, cells=replace(cells, counts=cells.counts * is_double, released=cells.released * is_double)
        )
        alone = replace(block, solution=solve(model))
        at_ours = float(model.log_likelihood(block.solution.theta[None]).value[0])
        gains.append(max(2 * (alone.solution.log_likelihood - at_ours), 0.0))
        score, rank = _score(block)
        scores, df = scores + score, df + rank
        shifts.append(_largest_shift(block, alone))
    statistic = sum(gains) + scores
    test = Significance("", statistic, df, float(special.chdtrc(max(df, 1), statistic)))
    return SinglesTest(test, max(gains) ** 0.5, shifts[int(np.argmax(gains))])


def _are_single(block: GroupBlock) -> Array:
    """Which of the block's outcomes are returns of single-tagged fish."""
    return np.array([parts_of(name)[0] == "single" for name in block.solution.model.cells.outcomes])


def _score(block: GroupBlock) -> tuple[float, int]:
    """The score statistic, and its d.f., for multiplying each single outcome's weight by exp(a + b·t)."""
    cells, is_single = block.solution.model.cells, _are_single(block)
    shape, totals = (1, len(cells.years)), cells.counts.sum(axis=0)
    chances = np.nan_to_num([np.broadcast_to(chance.value, shape)[0] for chance in block.solution.chances])
    chances, terms = chances[is_single], np.array([np.ones(len(totals)), cells.years])
    score = ((cells.counts[is_single] - totals * chances) @ terms.T).ravel()
    covariances = totals * chances[:, None] * (np.eye(len(chances))[:, :, None] - chances[None])
    information = np.einsum("ijc,kc,lc->ikjl", covariances, terms, terms).reshape(len(score), -1)
    step, _, rank, _ = np.linalg.lstsq(information, score, rcond=1e-9)
    return float(score @ step), int(rank)


def _largest_shift(block: GroupBlock, alone: GroupBlock) -> Shift:
    shifts = []
    for group, tally in enumerate(block.tallies):
        for years in (block.covered_years(group), 0.0):
            for tag in block.solution.model.losable_tags:
                lost = (1 - float(kept(part, group, tag, np.array([years]))[0]) for part in (block, alone))
                shifts.append(Shift(tally.subject(tag), years, *lost))
    return max(shifts, key=lambda shift: abs(shift.with_singles - shift.without))
