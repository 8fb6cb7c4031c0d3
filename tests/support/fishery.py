"""A tagging programme with a known truth, simulated fish by fish and catch by catch."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

START = np.datetime64("2021-01-01")


@dataclass(frozen=True)
class Fishery:
    """Rates are per year. `catch` has each year's, and the last goes on. Lake i has it times `lakes[i]`."""

    fish: int = 3000
    release_years: int = 1
    release_days: tuple[int, int] = (90, 150)  # of each year
    years: int = 3
    catch: tuple[float, ...] = (0.33,)
    natural: float = 0.3
    let_go: float = 0.0  # the share of the catch
    tags_removed: bool = False  # from the fish that are let go
    high_reward: float = 0.0  # the share of the fish
    reporting: float = 1.0  # of the other tags
    doubles: float = 0.4
    immediate: float = 0.05
    shedding: float = 0.2
    open_months: tuple[int, ...] = tuple(range(1, 13))  # a year's catch is all in these
    lakes: tuple[float, ...] = (1.0,)
    early: tuple[float, float] = (
        0.0,
        1.0,
    )  # for so many days after release, the catch is so many times as high

    @property
    def end(self):
        return str((START.astype("datetime64[Y]") + self.years).astype("datetime64[D]") - 1)

    def harvested_within(self, days, lake=0):
        """The true exploitation rate, where the catch is the same every year."""
        fishing = self.catch[0] * self.lakes[lake] * (1 - self.let_go)
        total = fishing + self.natural
        return fishing / total * -np.expm1(-total * days / 365)

    def table(self, rng):
        """A row for each fish, and another for each further time that it was reported."""
        size, last = self.fish, (np.datetime64(self.end) - START).astype(int)
        released = 365 * rng.integers(0, self.release_years, size) + rng.integers(*self.release_days, size)
        lake, is_high = rng.integers(0, len(self.lakes), size), rng.random(size) < self.high_reward
        given = 1 + (rng.random(size) < self.doubles)
        lasts = rng.exponential(365 / max(self.shedding, 1e-9), (2, size)) * (
            rng.random((2, size)) > self.immediate
        )
        lasts[1] *= given == 2
        fish = pd.DataFrame(
            {
                "Fish id": np.arange(size) + 100_000,
                "Lake": np.char.add("Lake ", (lake + 1).astype(str)),
                "Reward": np.where(is_high, "high", "standard"),
                "Release date": START + released,
                "Tags at release": given,
            }
        )
        # Chances to be caught come at the highest rate, and each is taken in proportion to the rate then.
        most = max(self.catch) * max(self.lakes) * max(self.early[1], 1) * 12 / len(self.open_months)
        death, days, alive, reports = (
            rng.exponential(365 / self.natural, size),
            np.zeros(size),
            np.arange(size),
            [],
        )
        while len(alive):
            days[alive] += rng.exponential(365 / most, len(alive))
            alive = alive[(days[alive] < death[alive]) & (released[alive] + np.ceil(days[alive]) <= last)]
            year = np.minimum((released[alive] + np.ceil(days[alive])) // 365, len(self.catch) - 1).astype(
                int
            )
            rate = np.take(self.catch, year) * np.take(self.lakes, lake[alive])
            rate *= np.where(np.ceil(days[alive]) < self.early[0], self.early[1], 1)
            month = (START + released[alive] + np.ceil(days[alive]).astype(int)).astype("datetime64[M]")
            rate *= np.isin(month.astype(int) % 12 + 1, self.open_months) * 12 / len(self.open_months)
            caught = alive[rng.random(len(alive)) < rate / most]
            is_kept, tags = (
                rng.random(len(caught)) >= self.let_go,
                (lasts[:, caught] > days[caught]).sum(axis=0),
            )
            is_reported = (tags > 0) & (is_high[caught] | (rng.random(len(caught)) < self.reporting))
            report = {
                "Fish id": caught + 100_000,
                "Recapture date": START + released[caught] + np.ceil(days[caught]).astype(int),
                "Tags at recapture": pd.array(tags, "Int64"),
                "Fate": np.where(is_kept, "harvested", "released"),
            }
            reports.append(pd.DataFrame(report)[is_reported])
            alive = np.setdiff1d(alive, caught[is_kept | self.tags_removed])
        return fish.merge(pd.concat(reports), how="left", on="Fish id")

    def csv(self, rng):
        return self.table(rng).to_csv(index=False)
