"""Coverage when taggers vary, and the checklist's false alarms: python -m benchmarks.taggers [RUNS]"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.distributions import normal_critical_value
from core.likelihood.diagnostics.checks import checklist
from core.likelihood.inference.profile import intervals
from core.likelihood.inference.quantities import of_slots
from core.settings import Settings

from .common import as_dataset

IMMEDIATE, RATE = 0.05, 0.2
SPREADS = [(6, 0.45), (12, 0.45), (30, 0.45), (12, 0.0)]
# Returns, the number of values of each label, the true spread between taggers, and the fit.
ALARMS = [
    (150, {"tagger": 5}, 0.0, Settings()),
    (500, {"tagger": 12}, 0.0, Settings()),
    (500, {"tagger": 60}, 0.0, Settings()),
    (500, {"tagger": 7, "kind": 2}, 0.0, Settings()),
    (500, {"tagger": 7, "kind": 2}, 0.0, Settings(by=("kind",))),
    (3000, {"tagger": 12, "kind": 2, "length": 40}, 0.0, Settings(trend=("length",))),
    (1000, {"tagger": 12, "kind": 4}, 0.45, Settings(vary="tagger")),
    (1000, {"tagger": 12}, 0.45, Settings()),
]


def returns(rng: np.random.Generator, size: int, labels: dict[str, int], spread: float) -> pd.DataFrame:
    """Whole months, up to four years. The busiest tagger has five times the fish of the idlest."""
    fish = {}
    for name, count in labels.items():
        shares = np.geomspace(1, 5, count)
        fish[name] = rng.choice(count, size, p=shares / shares.sum())
    years = np.minimum(np.ceil(rng.exponential(15, size)), 48) / 12
    factor = np.exp(rng.normal(0, spread, labels["tagger"]))[fish["tagger"]]
    kept = np.exp(-(RATE * years - np.log1p(-IMMEDIATE)) * factor)
    both = rng.random(size) < kept / (2 - kept)
    frame = pd.DataFrame({"years": years, "both": both, "one": ~both}, dtype=float)
    frame = frame.assign(**{name: values.astype(str) for name, values in fish.items()})
    return frame.groupby([*labels, "years"]).sum().reset_index()


def coverage(design: tuple[int, float], runs: int) -> str:
    (taggers, spread), held = design, []
    rng = np.random.default_rng([taggers, int(spread * 100)])
    for _ in range(runs):
        analysis = Analysis(as_dataset(returns(rng, 3000, {"tagger": taggers}, spread)), Settings())
        pooled, varying = (
            analysis.with_settings(vary=label).fit().blocks[0].solution for label in (None, "tagger")
        )
        held.append([])
        for own, reach in (
            (pooled, pooled.critical_value),
            (varying, normal_critical_value),
            (varying, varying.critical_value),
        ):
            rate = of_slots(
                own.model, lambda slots, _: slots[1], np.zeros(1, int), np.zeros(1), np.full(1, 1e6)
            )
            found = intervals(own, rate, reach(0.95))
            held[-1].append(found.low[0] <= RATE <= found.high[0])
    return f"| {taggers} | {spread} | " + " | ".join(f"{x:.1%}" for x in np.mean(held, axis=0)) + " |"


def alarms(place: int, runs: int) -> str:
    (size, labels, spread, settings), rng = ALARMS[place], np.random.default_rng(place)
    checks = [
        checklist(Analysis(as_dataset(returns(rng, size, labels, spread)), settings).fit())[-2:]
        for _ in range(runs)
    ]
    rates = [
        np.mean([c.passed is False for c in own if c.passed is not None]) for own in zip(*checks, strict=True)
    ]
    values = ", ".join(map(str, labels.values()))
    options = " ".join(settings.to_arguments())
    return f"| {size:,} | {values} | {spread} | {options} | {rates[0]:.1%} | {rates[1]:.1%} |"


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 800
    with ProcessPoolExecutor() as pool:
        for line in pool.map(alarms, range(len(ALARMS)), [runs] * len(ALARMS)):
            print(line, flush=True)
        for line in pool.map(coverage, SPREADS, [runs] * len(SPREADS)):
            print(line, flush=True)
