"""Timing, and simulated fish."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from core.dataset import Dataset
from core.reading.summary.account import Account
from core.reading.summary.reading import Reading
from core.table.returns import Returns


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The fastest of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(what: str, figure: str, target: str = "") -> None:
    print(f"| {what} | {figure} | {target} |", flush=True)


def print_simulations(simulate: Callable[[int, int], str], designs: int) -> None:
    """Print the line of each design, from `simulate(place, runs)`. The command line can give the runs."""
    runs = int(sys.argv[1]) if sys.argv[1:] else 300
    with ProcessPoolExecutor() as pool:
        for line in pool.map(simulate, range(designs), [runs] * designs):
            print(line, flush=True)


def as_dataset(frame: pd.DataFrame) -> Dataset:
    returns = Returns(frame)
    return Dataset("", Reading(returns, Account(None, returns.returned)), ())


def recaptures(size: int, seed: int = 0, rate: float = 0.2) -> pd.DataFrame:
    """Returns over ten years of daily times, with which tags remained."""
    rng = np.random.default_rng(seed)
    days = rng.integers(1, 3651, size * 3)
    kept = rng.random((2, len(days))) < 0.95 * np.exp(-rate * days / 365)
    return pd.DataFrame({"days": days, "a": kept[0], "b": kept[1]})[kept.any(axis=0)].head(size)


def per_fish_csv(size: int, seed: int = 0, rate: float = 0.2) -> bytes:
    fish = recaptures(size, seed, rate)
    released = np.datetime64("2005-01-01") + np.random.default_rng(seed).integers(0, 1500, size)
    numbers = 2 * np.arange(size) + 1_000_000
    table = {
        "Tag 1": numbers,
        "Tag 2": numbers + 1,
        "Tagger": np.array(list("ABCDE"))[numbers % 5],
        "Release date": released,
        "Recapture date": released + fish["days"].to_numpy(),
        "Tags at recapture": fish[["a", "b"]].sum(axis=1).to_numpy(),
    }
    return pd.DataFrame(table).to_csv(index=False).encode()


def log_csv(size: int, seed: int = 0) -> bytes:
    """An encounter log in order of date. Each animal is tagged and seen again, and half of them twice."""
    rng = np.random.default_rng(seed)
    fish = recaptures(size * 2 // 5, seed)
    animals = np.arange(len(fish))
    tagged = np.datetime64("2005-01-01") + rng.integers(0, 1500, len(fish))
    seen = tagged + fish["days"].to_numpy()
    left, right = ((2 * animals + first).astype(str) for first in (1_000_000, 1_000_001))
    kept = np.where(fish["a"], left, ""), np.where(fish["b"], right, "")
    parts = [
        pd.DataFrame({"Animal": animals + 100_000, "Date": date, "Left tag": tags[0], "Right tag": tags[1]})
        for date, tags in ((tagged, (left, right)), (seen, kept), (seen + 30, kept))
    ]
    return pd.concat(parts).head(size).sort_values("Date", kind="stable").to_csv(index=False).encode()
