"""Bias, error and coverage in simulations of the papers' designs: python -m benchmarks.coverage [RUNS]

Each row of a sample keeps its time and its number of returns, and the outcomes are drawn anew.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from core.analysis import Analysis
from core.common import Refusal
from core.settings import Settings
from core.sources.samples import sample
from core.table.returns import Returns
from core.table.selection import kept_rows


@dataclass(frozen=True)
class Design:
    name: str
    sample: str
    settings: Settings
    truth: dict[str | None, tuple[float, float]]  # each tag's immediate loss and rate
    classical: dict[str, dict[str, object]]


REGRESSIONS = {"Unweighted": {"method": "bayliff"}, "Weighted": {"method": "bayliff", "weighted": True}}
DESIGNS = [
    Design(
        "Yellowfin",
        "yellowfin_1972",
        Settings(where=(("cruise", ("43",)),), breaks=(0, 20, 40, 60, 80, 120)),
        {None: (0.06, 0.8)},
        REGRESSIONS,
    ),
    Design("Bluefin", "bluefin_1980", Settings(breaks=(0, 180, 540, 900)), {None: (0.06, 0.16)}, REGRESSIONS),
    Design(
        "Halibut",
        "halibut_1966",
        Settings(where=(("experiment", ("1960 April",)), ("tag_a", ("small strap",))), offset=0.2),
        {"a": (0.1, 0.05), "b": (0.09, 0.4)},
        {"Myhre": {"method": "myhre"}},
    ),
]


def simulate(design: Design, runs: int) -> list[str]:
    rng, dataset = np.random.default_rng(1), sample(design.sample)
    frame = dataset.returns.frame[kept_rows(dataset.returns, design.settings.where)]
    if "days_to" in frame:
        years = (frame["days_from"] - 1 + frame["days_to"]) / 730
    else:
        years = frame["years"] + design.settings.offset if "years" in frame else frame["days"] / 365
    kept = [(1 - k) * np.exp(-rate * years.to_numpy()) for k, rate in design.truth.values()]
    qa, qb = kept[0], kept[-1]
    weights = {"both": qa * qb, "only_a": qa * (1 - qb), "only_b": qb * (1 - qa), "one": 2 * qa * (1 - qa)}
    if "single" in frame:
        weights["single"] = qa * (frame["released_single"] / frame["released_double"]).to_numpy()
    names = [name for name in weights if name in frame]
    chances = np.array([weights[name] for name in names]).T
    totals = frame[names].sum(axis=1).astype(int)

    found = defaultdict(list)
    for _ in range(runs):
        counts = rng.multinomial(totals, chances / chances.sum(axis=1, keepdims=True)).astype(float)
        returns = Returns(frame.assign(**dict(zip(names, counts.T, strict=True))))
        analysis = Analysis(
            replace(dataset, reading=replace(dataset.reading, returns=returns)), design.settings
        )
        for method, changes in {"Likelihood": {}, **design.classical}.items():
            try:
                result = analysis.with_settings(**changes).result()
            except Refusal:
                continue
            for tag, values in design.truth.items():
                for parameter, truth in zip(("immediate_loss", "shedding_rate"), values, strict=True):
                    e = result.get(parameter, tag=tag)
                    if None not in (e.estimate, e.low, e.high):
                        found[tag, parameter, truth, method].append(
                            (e.estimate - truth, e.low <= truth <= e.high)
                        )

    lines = []
    for (tag, parameter, truth, method), rows in sorted(found.items(), key=lambda item: str(item[0][:2])):
        errors, held = np.array(rows).T
        subject = design.name + {"a": ", strap", "b": ", dart", None: ""}[tag]
        symbol = "k" if parameter == "immediate_loss" else "L"
        cells = (
            f"{errors.mean():+.3f} | {np.sqrt((errors**2).mean()):.3f} | {held.mean():.1%} | {len(rows):,}"
        )
        lines.append(f"| {subject} | {symbol} = {truth} | {method} | {cells} |")
    return lines


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for lines in pool.map(simulate, DESIGNS, [int(sys.argv[1]) if sys.argv[1:] else 2000] * len(DESIGNS)):
            print("\n".join(lines))
