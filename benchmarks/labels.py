"""The speed of a fit with labels and varying taggers: python -m benchmarks.labels"""

from functools import partial

import numpy as np
import pandas as pd
from scipy import optimize, special

from core.analysis import Analysis
from core.settings import Settings

from .common import as_dataset, report, seconds

TAGGERS = 50
SETTINGS = Settings(adjust=("kind",), trend=("length",), vary="tagger")


def returns(size: int) -> pd.DataFrame:
    """Daily times and lengths to a millimetre, so that hardly two returns are alike."""
    rng = np.random.default_rng(1)
    shares = np.geomspace(1, 5, TAGGERS)
    tagger, kind = rng.choice(TAGGERS, size, p=shares / shares.sum()), rng.integers(0, 2, size)
    days, length = np.ceil(rng.exponential(450, size)), rng.normal(60, 10, size).round(1)
    factor = np.exp(rng.normal(0, 0.4, TAGGERS)[tagger] - 0.2 * kind + 0.01 * (length - 60))
    kept = np.exp(-(0.05 + 0.2 * days / 365) * factor)
    both = rng.random(size) < kept / (2 - kept)
    frame = pd.DataFrame({"days": days, "both": both, "one": ~both}, dtype=float)
    return frame.assign(tagger=tagger.astype(str), kind=kind.astype(str), length=length.astype(str))


def ours(frame: pd.DataFrame) -> dict:
    return Analysis(as_dataset(frame), SETTINGS).likelihood().to_dict()


def plain_scipy(frame: pd.DataFrame) -> list[float]:
    """The rate's limits, after those of all five parameters. Thirty Gauss–Hermite nodes would miss them."""
    frame = frame.sort_values("tagger")
    heads = np.unique(frame["tagger"], return_index=True)[1]
    years, both = frame["days"].to_numpy() / 365, frame["both"].to_numpy() > 0
    kind, length = (frame[name].to_numpy(float) for name in ("kind", "length"))
    length = (length - length.mean()) / length.std()
    nodes = np.linspace(-4.5, 4.5, 41)
    weights = np.exp(-(nodes**2) / 2)
    bounds = [(1e-6, 5), (1e-6, 5), (-3, 3), (-3, 3), (1e-3, 3)]

    def minus(x: np.ndarray) -> float:
        loss = (x[0] + x[1] * years) * np.exp(x[2] * kind + x[3] * length)
        kept = np.exp(-np.minimum(np.exp(x[4] * nodes)[:, None] * loss, 300))
        each = np.log(np.maximum(np.where(both, kept, 2 * (1 - kept)) / (2 - kept), 1e-300))
        return -special.logsumexp(
            np.add.reduceat(each, heads, axis=1), 0, weights[:, None] / weights.sum()
        ).sum()

    best = optimize.minimize(minus, [0.05, 0.2, 0, 0, 0.3], method="L-BFGS-B", bounds=bounds)
    cut_off = TAGGERS * np.log1p(special.stdtrit(TAGGERS - 1, 0.975) ** 2 / (TAGGERS - 1))

    def excess(place: int, value: float) -> float:
        found = optimize.minimize(
            lambda rest: minus(np.insert(rest, place, value)),
            np.delete(best.x, place),
            method="L-BFGS-B",
            bounds=bounds[:place] + bounds[place + 1 :],
        )
        return 2 * (found.fun - best.fun) - (3.8415 if place == 4 else cut_off)

    limits = [
        [optimize.brentq(partial(excess, place), x, x + side * room, xtol=1e-4) for side in (-1, 1)]
        for place, (x, room) in enumerate(zip(best.x, [0.03, 0.08, 0.2, 0.1, 0.2], strict=True))
    ]
    return limits[1]


def main() -> None:
    frame, tenfold, limits = returns(10_000), returns(100_000), []
    small, large = seconds(partial(ours, frame)), seconds(partial(ours, tenfold), 2)
    what = "10,000 returns, 50 varying taggers, a label and a trend, with intervals, tests and checklist"
    report(what, f"{small:.1f} s", "about 3 s")
    report("The same with ten times the returns", f"{large / small:.1f}× the time", "12× at most")
    slow = seconds(lambda: limits.extend(plain_scipy(frame)), 1)
    report(
        "Against a plain SciPy fit and profile", f"{slow / small:.0f}× faster ({slow:.0f} s)", "20× or more"
    )
    rate = ours(frame)["estimates"][1]
    report(
        "The rate's limits: ours, then SciPy's", np.round([rate["low"], rate["high"], *limits], 4).tolist()
    )


if __name__ == "__main__":
    main()
