"""Coverage of the default, the best and the averaged curve: python -m benchmarks.averaging [RUNS]

Times at liberty are exponential, cut at six times their mean and rounded up to 10 days. Each cell is the
range over four times, of how often the 95% interval held the true retention.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.common import YEAR, Array
from core.retention import retention_at
from core.settings import AVERAGE, USUAL_CURVE, Settings

from .common import as_dataset, print_simulations

TIMES = np.array([0.1, 0.7, 2.3, 3.65])  # as multiples of the mean time at liberty


class Truth(NamedTuple):
    formula: str
    retention: Callable[[Array], Array]  # at times in years
    returns: int
    mean_days: int


TRUTHS = [
    Truth("0.93·exp(−0.3t)", lambda t: 0.93 * np.exp(-0.3 * t), 1500, 100),
    Truth("0.94·exp(−0.157t)", lambda t: 0.94 * np.exp(-0.157 * t), 500, 400),
    Truth("0.94·exp(−0.157t)", lambda t: 0.94 * np.exp(-0.157 * t), 80, 400),
    Truth("0.98·(0.8 + 0.2·exp(−6t))", lambda t: 0.98 * (0.8 + 0.2 * np.exp(-6 * t)), 1500, 100),
    Truth("0.95·exp(−0.03t − 0.1t²)", lambda t: 0.95 * np.exp(-0.03 * t - 0.1 * t**2), 500, 400),
    Truth("0.98·(1 + 3.2t)^(−1/4)", lambda t: 0.98 * (1 + 3.2 * t) ** -0.25, 500, 400),
    Truth(
        "(0.85 + 0.15·exp(−8t))·exp(−0.02t³)",
        lambda t: (0.85 + 0.15 * np.exp(-8 * t)) * np.exp(-0.02 * t**3),
        500,
        400,
    ),
]


def draw(truth: Truth, rng: np.random.Generator) -> pd.DataFrame:
    days = rng.exponential(truth.mean_days, 2 * truth.returns)
    days = np.ceil(days[days < 6 * truth.mean_days][: truth.returns] / 10) * 10
    times, returns = np.unique(days, return_counts=True)
    kept = truth.retention(times / YEAR)
    both = rng.binomial(returns, kept / (2 - kept))
    return pd.DataFrame({"days": times, "both": both, "one": returns - both}, dtype=float)


def simulate(place: int, runs: int) -> str:
    truth, rng = TRUTHS[place], np.random.default_rng(place)
    days = TIMES * truth.mean_days
    true = truth.retention(days / YEAR)
    limits = []  # by run, way, time and end
    for _ in range(runs):
        averaged = Analysis(as_dataset(draw(truth, rng)), Settings(curve=AVERAGE))
        ways = [averaged.with_settings(curve=curve) for curve in (USUAL_CURVE, averaged.curve, AVERAGE)]
        limits.append([[(row.low, row.high) for row in retention_at(way, days.tolist())] for way in ways])
    low, high = np.moveaxis(np.array(limits, dtype=float), -1, 0)
    held = ((low <= true) & (true <= high)).mean(axis=0)
    width = np.nanmean(high - low, axis=0)
    cells = [f"{100 * way.min():.0f}–{way.max():.0%}" for way in held]
    widening = f"{(width[-1] / width[0]).max():.2f}×"
    return f"| {truth.formula} | {truth.returns:,}; {truth.mean_days} | {' | '.join(cells)} | {widening} |"


if __name__ == "__main__":
    print_simulations(simulate, len(TRUTHS))
