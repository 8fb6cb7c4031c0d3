"""What singles do to the fit when the share double-tagged changes: python -m benchmarks.singles [RUNS]"""

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.common import YEAR
from core.likelihood.diagnostics.checks import SINGLES
from core.settings import Settings

from .common import as_dataset, print_simulations

IMMEDIATE, RATE = 0.05, 0.2
FISHING, NATURAL = 0.25, 0.2  # mortality, per year
RELEASED = 1500  # at the start of each year
SHARES = [(0.3, 0.3, 0.3), (0.7, 0.2, 0.05), (0.05, 0.2, 0.7)]  # double-tagged, by year


def programme(rng: np.random.Generator, shares: tuple[float, ...]) -> pd.DataFrame:
    """Returns by month, with no label for the year of release. The study ends a year after the last."""
    year = np.repeat(np.arange(len(shares)), RELEASED)
    is_double = np.concatenate([np.arange(RELEASED) < share * RELEASED for share in shares])
    years = np.ceil(rng.exponential(12 / (FISHING + NATURAL), len(year))) / 12
    is_caught = (rng.random(len(year)) < FISHING / (FISHING + NATURAL)) & (year + years <= len(shares))
    first, second = rng.random((2, len(year))) < (1 - IMMEDIATE) * np.exp(-RATE * years)
    outcomes = {
        "both": is_double & first & second,
        "one": is_double & (first ^ second),
        "single": ~is_double & first,
    }
    fish = pd.DataFrame({"days": years * YEAR, **outcomes}, dtype=float)[is_caught]
    table = fish.groupby("days").sum().reset_index()
    return table.assign(released_double=float(is_double.sum()), released_single=float((~is_double).sum()))


def simulate(place: int, runs: int) -> str:
    rng, rates, alarms = np.random.default_rng(place), [], []
    for _ in range(runs):
        dataset = as_dataset(programme(rng, SHARES[place]))
        results = [Analysis(dataset, Settings(doubles_only=alone)).likelihood() for alone in (False, True)]
        rates.append([(e.estimate, e.low, e.high) for e in (r.get("shedding_rate") for r in results)])
        alarms.append(any(check.name == SINGLES and check.passed is False for check in results[0].checks))
    estimate, low, high = np.array(rates, dtype=float).T
    held = (low <= RATE) & (high >= RATE)
    cells = [
        f"{estimate[fit].mean():.3f}; {held[fit].mean():.0%}; {(high - low)[fit].mean():.3f}"
        for fit in (0, 1)
    ]
    shares = ", ".join(f"{share * 100:.0f}" for share in SHARES[place])
    return f"| {shares}% | {cells[0]} | {cells[1]} | {np.mean(alarms):.0%} |"


if __name__ == "__main__":
    print_simulations(simulate, len(SHARES))
