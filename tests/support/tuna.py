"""A tuna programme with three species and fifteen taggers, as a row for each fish."""

import numpy as np
import pandas as pd

SPECIES = {"bigeye": 1.0, "skipjack": 2.0, "yellowfin": 1.3}  # each one's loss ratio


def programme(releases, *, years=2, seed=0):
    """A typical tagger's bigeye lose 4% of their tags at once, and the rest at 0.12 per year."""
    rng = np.random.default_rng(seed)
    species, tagger = rng.choice(list(SPECIES), releases), rng.integers(0, 15, releases)
    released = np.datetime64("2020-01-01") + rng.integers(0, 365 * years, releases)
    days = np.ceil(rng.exponential(300, releases)).astype(int)
    ratio = pd.Series(species).map(SPECIES).to_numpy() * np.exp(np.linspace(-0.6, 0.6, 15))[tagger]
    tags = rng.binomial(2, np.exp(-(0.04 + 0.12 * days / 365) * ratio))
    end = np.datetime64(f"{2020 + years}-12-31")
    is_back = (rng.random(releases) < 0.18) & (tags > 0) & (released + days <= end)
    return pd.DataFrame(
        {
            "Fish id": 10_000 + np.arange(releases),
            "Species": species,
            "Tagger": [f"T{number + 1}" for number in tagger],
            "Length": rng.normal(60, 10, releases).round().astype(int),
            "Release date": released,
            "Recapture date": pd.Series(released + days).where(is_back),
            "Tags at recapture": pd.Series(tags).where(is_back).astype("Int64"),
        }
    )
