"""Coverage and speed with repeat sightings and known animals: python -m benchmarks.sightings [RUNS]"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.common import YEAR
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.reader import Reader
from core.settings import Settings
from core.sources.opening import open_files
from core.views.fit.retention import MOST_POINTS, free_retention

from .common import report, seconds
from .simulated import sightings, trial

ALL = Answers(sightings="all", known="none")
WITH_PIT = Answers(sightings="all", known="PIT tagged")


@dataclass(frozen=True)
class Design:
    name: str
    simulate: Callable[[np.random.Generator], pd.DataFrame]
    answers: Answers
    truth: dict[str, float]


TAGS = {"immediate_loss": 0.05, "shedding_rate": 0.2}
DESIGNS = [
    Design("Repeat sightings", partial(sightings, animals=400, known=0, joint=0), ALL, TAGS),
    Design("The same, all known", partial(sightings, animals=400, known=1, joint=0), WITH_PIT, TAGS),
    Design(
        "Half known, with a joint loss",
        partial(sightings, animals=400, known=0.5, joint=0.06),
        WITH_PIT,
        {"shedding_rate": 0.2, "joint_rate": 0.06},
    ),
    Design(
        "Half known, with none",
        partial(sightings, animals=400, known=0.5, joint=0),
        WITH_PIT,
        {"joint_rate": 0},
    ),
    Design(
        "Tank trial",
        partial(trial, fish=240, immediate=0.05, rate=1.5),
        Answers(),
        {"immediate_loss": 0.05, "shedding_rate": 1.5},
    ),
]


def analysed(text: bytes, answers: Answers, *, joint_loss: bool) -> Analysis:
    """From the file, as a user's would be read."""
    dataset = open_files(Reader([File("simulated.csv", text)]), answers)
    return Analysis(dataset, Settings(joint_loss=joint_loss))


def bars_held(analysis: Analysis, truth: dict[str, float]) -> tuple[float, float, float]:
    """Whether the first and the last of the chart's error bars hold the retention, and the share of all."""
    points = free_retention(analysis, *analysis.chosen(), None, MOST_POINTS)
    rate = truth.get("shedding_rate", TAGS["shedding_rate"]) + truth.get("joint_rate", 0)
    kept = (1 - TAGS["immediate_loss"]) * np.exp(-rate * points.days / YEAR)
    held = (points.low <= kept) & (kept <= points.high)
    return held[0], held[-1], held.mean()


def coverage(place: int, runs: int) -> str:
    design, rng, held, alarms, bars = DESIGNS[place], np.random.default_rng(place), [], [], []
    for _ in range(runs):
        text = design.simulate(rng).to_csv(index=False).encode()
        analysis = analysed(text, design.answers, joint_loss="joint_rate" in design.truth)
        result = analysis.likelihood()
        bars.append(bars_held(analysis, design.truth))
        found = {name: result.get(name) for name in design.truth}
        held.append([(own.low or 0) <= design.truth[name] <= (own.high or 0) for name, own in found.items()])
        alarms.append([check.passed is False for check in result.checks if check.name == "Goodness of fit"])
    shares = [f"{name} {share:.1%}" for name, share in zip(design.truth, np.mean(held, axis=0), strict=True)]
    first, last, every = np.mean(bars, axis=0)
    points = f"error bars {every:.1%} (first {first:.1%}, last {last:.1%})"
    return f"| {design.name} | {'; '.join(shares)} | {np.mean(alarms):.1%} | {points} |"


def speed() -> None:
    def read_and_fit(text: bytes) -> object:
        return analysed(text, WITH_PIT, joint_loss=True).likelihood().to_dict()

    log = sightings(np.random.default_rng(0), 300_000, known=0.5, joint=0.06)
    times = []
    for size in (100_000, 1_000_000):
        text = log.sort_values("Animal id", kind="stable").head(size).to_csv(index=False).encode()
        times.append(seconds(partial(read_and_fit, text), 2))
    report(
        "100,000 sightings, read and fitted with a joint loss and intervals",
        f"{times[0]:.1f} s",
        "a few seconds",
    )
    report("The same with ten times the sightings", f"{times[1] / times[0]:.1f}× the time", "12× at most")


if __name__ == "__main__":
    speed()
    runs = int(sys.argv[1]) if sys.argv[1:] else 1000
    with ProcessPoolExecutor() as pool:
        for line in pool.map(coverage, range(len(DESIGNS)), [runs] * len(DESIGNS)):
            print(line, flush=True)
