"""Simulated repeat sightings and tank trials. To write the two samples: python -m benchmarks.simulated"""

import numpy as np
import pandas as pd

from core.common import ROOT, YEAR

_STUDY_DAYS = 1800


def loss_days(rng: np.random.Generator, shape: tuple[int, ...], immediate: float, rate: float) -> np.ndarray:
    later = rng.exponential(YEAR / rate, shape) if rate else np.full(shape, np.inf)
    return np.where(rng.random(shape) < immediate, 0, later)


def sightings(
    rng: np.random.Generator,
    animals: int,
    *,
    known: float,
    joint: float,
    immediate: float = 0.05,
    rate: float = 0.2,
) -> pd.DataFrame:
    """An encounter log. A share `known` has a PIT tag, and the others vanish with their last tag."""
    tagged = rng.integers(0, _STUDY_DAYS // 2, animals)
    lives = np.minimum(rng.exponential(1200, animals), _STUDY_DAYS - tagged)
    lost = np.minimum(loss_days(rng, (2, animals), immediate, rate), loss_days(rng, (animals,), 0, joint))
    has_pit = rng.random(animals) < known
    again = np.repeat(np.arange(animals), rng.poisson(lives / 250))
    animal = np.append(np.arange(animals), again)
    days = np.append(np.zeros(animals), np.ceil(rng.random(len(again)) * lives[again])).astype(int)
    is_on = (days == 0) | (days < lost[:, animal])
    numbers = pd.Series(animal + 1001).astype(str)
    log = pd.DataFrame(
        {
            "Animal id": "A" + numbers,
            "Date": np.datetime64("2018-04-01") + tagged[animal] + days,
            "Left tag": ("L" + numbers).where(is_on[0]),
            "Right tag": ("R" + numbers).where(is_on[1]),
            "PIT tagged": np.where(has_pit[animal], "yes", "no"),
        }
    )
    return log[is_on.any(axis=0) | has_pit[animal]].drop_duplicates().sort_values("Date", kind="stable")


def trial(
    rng: np.random.Generator, fish: int, *, immediate: float, rate: float, never_shed: float = 0
) -> pd.DataFrame:
    """One tag, for 120 days. Some fish die sooner, and a tenth of the shed tags are not found."""
    lost = loss_days(rng, (fish,), immediate, rate)
    lost[(lost > 0) & (rng.random(fish) < never_shed)] = np.inf
    end = np.minimum(np.ceil(rng.exponential(900, fish)), 120).astype(int)
    is_dated = (lost <= end) & (rng.random(fish) > 0.1)
    return pd.DataFrame(
        {
            "Fish id": [f"F{number:03}" for number in range(1, fish + 1)],
            "Tank": np.array(list("ABCDEFGH"))[np.arange(fish) * 8 // fish],
            "Days in trial": end,
            "Tag present at end": np.where(lost <= end, "no", "yes"),
            "Day tag lost": pd.Series(np.maximum(np.ceil(lost), 1)).where(is_dated).astype("Int64"),
        }
    )


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    samples = {
        "sightings": sightings(rng, 400, known=0.5, joint=0.06),
        "trial": trial(rng, 240, immediate=0.02, rate=12, never_shed=0.65),
    }
    for name, frame in samples.items():
        frame.to_csv(ROOT / "data" / f"simulated_{name}.csv", index=False, lineterminator="\n")
