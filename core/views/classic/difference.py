"""How far groups differ in the share of tags lost, by the likelihood."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...analysis import Analysis
from ...common import ROUNDING, YEAR, capitalised
from ...distributions import difference_limits
from ...results import Estimate
from ...retention import headline_day, retention_bands
from ..text import losses, wording
from ..text.losses import Loss


class Difference(NamedTuple):
    """How much more of its tags `higher` loses than `lower`, as a share. It is the clearest of `pairs`."""

    higher: Loss
    lower: Loss
    estimate: float
    low: float
    high: float
    pairs: int


def clearest_difference(analysis: Analysis) -> Difference | None:
    """The two groups whose losses of one tag differ most against their error; None with under two.

    The groups must share no parameter. Picking one of several pairs flatters it, so its interval is widened
    by Bonferroni's rule.
    """
    known = [loss for loss in losses.losses(analysis) if loss.share.estimate is not None]
    known.sort(key=lambda loss: -(loss.share.estimate or 0))
    pairs = [pair for pair in combinations(known, 2) if pair[0].share.tag == pair[1].share.tag]
    if not pairs:
        return None

    def clearness(pair: tuple[Loss, Loss]) -> float:
        estimate, low, _ = difference_limits(*map(_numbers, pair))
        return estimate / max(estimate - low, ROUNDING)

    pair = max(pairs, key=clearness)
    numbers = [_numbers(loss) for loss in pair]
    if len(pairs) > 1:
        wider = analysis.with_settings(level=1 - (1 - analysis.settings.level) / len(pairs))
        numbers = [_at_level(wider, loss) for loss in pair]
    return Difference(*pair, *difference_limits(*numbers), len(pairs))


def _numbers(loss: Loss) -> tuple[float, float, float]:
    return loss.share.estimate or 0.0, loss.share.low or 0.0, loss.share.high or 0.0


def _at_level(analysis: Analysis, loss: Loss) -> tuple[float, float, float]:
    years, (group, tag) = headline_day(analysis) / YEAR, (loss.share.group, loss.share.tag)
    by_tag = analysis.remember(
        ("one group", group, years),
        analysis.curve_fields,
        lambda _: retention_bands(analysis, group, np.array([years]), either=False),
    )
    kept, low, high = by_tag[tag].at(years)
    return 1 - kept, 1 - high, 1 - low


def quoted_numbers(analysis: Analysis, difference: Difference) -> list[Estimate]:
    """The difference, and each group's loss, for a table of estimates."""
    shares, (higher, lower, estimate, low, high, _) = losses.quoted_losses(analysis), difference
    groups, name = f"{higher.share.group} less {lower.share.group}", f"difference_in_{shares[0].parameter}"
    return [Estimate(groups, higher.share.tag, name, estimate, None, low, high), *shares]


def sentence(analysis: Analysis, difference: Difference) -> str:
    def points(share: float) -> str:
        return f"{share * 100:.1f}".replace("-", "−")

    higher, lower = difference.higher.subject, difference.lower.subject
    level = wording.percent(analysis.settings.level)
    interval = f"{level} interval {points(difference.low)} to {points(difference.high)}"
    verdict = wording.beyond_chance(difference.low > 0)
    return (
        f"{capitalised(losses.when(analysis))}, the loss is {points(difference.estimate)} percentage points "
        f"higher for {higher} than for {lower} ({interval}), {verdict}."
    )
