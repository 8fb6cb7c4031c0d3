"""The speed of the likelihood: python -m benchmarks.likelihood"""

from functools import partial

import numpy as np
import pandas as pd
from scipy import optimize, special

from core.analysis import Analysis
from core.dataset import Dataset
from core.likelihood.inference import bootstrap
from core.likelihood.model.curves import CURVES
from core.settings import Settings
from core.sources.samples import sample

from .common import as_dataset, recaptures, report, seconds

REFITS = 20_000


def dataset(size: int, levels: int = 1) -> Dataset:
    fish = recaptures(size)
    both = fish["a"] & fish["b"]
    frame = pd.DataFrame({"days": fish["days"], "both": both, "one": ~both}, dtype=float)
    frame["tagger"] = (np.arange(size) % levels).astype(str)
    return as_dataset(frame.groupby(["tagger", "days"]).sum().reset_index())


def refits() -> None:
    solution = Analysis(sample("yellowfin_1972"), Settings(doubles_only=True)).fit().blocks[0].solution
    counts, years = bootstrap.simulate(solution, REFITS, np.random.default_rng(1)), solution.model.cells.years

    def minus(x: np.ndarray, both: np.ndarray, one: np.ndarray) -> float:
        q = (1 - x[0]) * np.exp(-x[1] * years)
        return -(special.xlogy(both, q / (2 - q)) + special.xlogy(one, 2 * (1 - q) / (2 - q))).sum()

    def loop() -> None:
        for i in range(REFITS):
            optimize.minimize(
                minus, [0.076, 0.336], tuple(counts[:, i]), "L-BFGS-B", bounds=[(1e-9, 0.999), (0, None)]
            )

    batch = seconds(lambda: bootstrap.resample(solution, REFITS, np.random.default_rng(1), lambda _: None))
    slow = seconds(loop, 1)
    report(
        "20,000 bootstrap refits, against a loop over `scipy.optimize.minimize`",
        f"{slow / batch:.0f}× faster ({batch:.2f} s, {slow:.0f} s)",
        "500×",
    )


def all_curves(data: Dataset) -> None:
    analysis = Analysis(data, Settings())
    for curve in CURVES:
        analysis.with_settings(curve=curve).likelihood()


def main() -> None:
    small, large = (seconds(partial(all_curves, dataset(size))) for size in (100_000, 1_000_000))
    report("Every curve with profile intervals, 100,000 returns on 3,650 days", f"{small:.2f} s", "about 1 s")
    report("The same with ten times the returns", f"{large / small:.2f}× the time", "2× or less")
    for size in (10_000, 100_000):
        data = dataset(size, 50)
        for effect, words in (("both", "both parameters"), ("rate", "the rate alone")):
            taken = seconds(
                lambda d=data, e=effect: (
                    Analysis(d, Settings(by=("tagger",), effect=e)).likelihood().to_dict()
                ),
                1,
            )
            report(
                f"A label of 50 levels on {words}, {size:,} returns, with intervals and test",
                f"{taken:.1f} s",
                "a few seconds",
            )
    refits()


if __name__ == "__main__":
    main()
