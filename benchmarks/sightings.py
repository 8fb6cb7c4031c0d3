"""Coverage and speed with repeat sightings and known animals: python -m benchmarks.sightings [RUNS]"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.likelihood.result import Fitted
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.reader import Reader
from core.settings import Settings
from core.sources.opening import open_files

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


def fitted(text: bytes, answers: Answers, *, joint_loss: bool) -> Fitted:
    """From the file, as a user's would be read."""
    dataset = open_files(Reader([File("simulated.csv", text)]), answers)
    return Analysis(dataset, Settings(joint_loss=joint_loss)).likelihood()


def coverage(place: int, runs: int) -> str:
    design, rng, held, alarms = DESIGNS[place], np.random.default_rng(place), [], []
    for _ in range(runs):
        text = design.simulate(rng).to_csv(index=False).encode()
        result = fitted(text, design.answers, joint_loss="joint_rate" in design.truth)
        found = {name: result.get(name) for name in design.truth}
        held.append([(own.low or 0) <= design.truth[name] <= (own.high or 0) for name, own in found.items()])
        alarms.append([check.passed is False for check in result.checks if check.name == "Goodness of fit"])
    shares = [f"{name} {share:.1%}" for name, share in zip(design.truth, np.mean(held, axis=0), strict=True)]
    return f"| {design.name} | {'; '.join(shares)} | {np.mean(alarms):.1%} |"


def speed() -> None:
    log = sightings(np.random.default_rng(0), 300_000, known=0.5, joint=0.06)
    times = []
    for size in (100_000, 1_000_000):
        text = log.sort_values("Animal id", kind="stable").head(size).to_csv(index=False).encode()
        times.append(seconds(lambda own=text: fitted(own, WITH_PIT, joint_loss=True).to_dict(), 2))  # type: ignore[misc]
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
