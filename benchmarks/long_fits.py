"""The longest fits against those of an earlier commit: python -m benchmarks.long_fits CLONE

Each tree runs this file in a process of its own, and reports its computing time and its limits.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import as_dataset, report
from core.analysis import Analysis
from core.api import Estimates
from core.common import ROOT
from core.dataset import Dataset
from core.retention import retention_at
from core.settings import USUAL_CURVE, Settings
from core.sources.samples import sample
from core.views.blocks import guarded
from core.views.pages import PAGES

RETURNS, TAGGERS = 5000, 15
_REPEATS, _ENOUGH = 5, 12  # the fastest run counts, of so many or of those begun within so many seconds
FULLEST = Settings(curve="average", adjust=("species",), trend=("length",), vary="tagger")


def tuna(seed: int = 1) -> pd.DataFrame:
    """Returns of three species, with daily times and lengths to a centimetre."""
    rng = np.random.default_rng(seed)
    shares = np.geomspace(1, 5, TAGGERS)
    tagger, species = rng.choice(TAGGERS, RETURNS, p=shares / shares.sum()), rng.integers(0, 3, RETURNS)
    days, length = np.ceil(rng.exponential(300, RETURNS)), rng.normal(60, 10, RETURNS).round()
    factor = np.exp(rng.normal(0, 0.4, TAGGERS)[tagger] + 0.2 * species + 0.01 * (length - 60))
    kept = np.exp(-(0.04 + 0.12 * days / 365) * factor)
    both = rng.random(RETURNS) < kept / (2 - kept)
    frame = pd.DataFrame({"days": days, "both": both, "one": ~both}, dtype=float)
    names = np.array(["bigeye", "skipjack", "yellowfin"])[species]
    return frame.assign(tagger=tagger.astype(str), species=names, length=length.astype(str))


def page(name: str, analysis: Analysis) -> None:
    """What a first visit computes: the page's head and its first tab."""
    view = PAGES[name].view(analysis)
    for section in (view.head, next(iter(view.sections.values()))):
        list(guarded(section))


def command(analysis: Analysis) -> None:
    str(Estimates(analysis))


def limits(analysis: Analysis) -> list[float | None]:
    """Those of the parameters, and of the retention from release to past the data."""
    estimates = [*analysis.likelihood().estimates, *retention_at(analysis, [0, 30, 180, 365, 730, 1500])]
    return [limit for estimate in estimates for limit in (estimate.low, estimate.high)]


def cases() -> dict[str, tuple[Callable[[Analysis], None], Dataset, Settings]]:
    programme, halibut = as_dataset(tuna()), sample("halibut_1966_dependency")
    opening, on_apply = PAGES["apply"].opening("halibut_1966_dependency"), partial(page, "apply")
    return {
        "The fullest model on Model fit": (partial(page, "fit"), programme, FULLEST),
        "Its survival on Apply": (on_apply, programme, replace(FULLEST, correct="survival")),
        "Its corrected returns on Apply": (on_apply, programme, replace(FULLEST, correct="returns")),
        "One curve of it on the command line": (command, programme, replace(FULLEST, curve=USUAL_CURVE)),
        "The halibut's survival on Apply": (on_apply, halibut, replace(opening, correct="survival")),
        "The halibut's corrected returns on Apply": (on_apply, halibut, replace(opening, correct="returns")),
    }


def measure() -> None:
    results = {}
    for name, (work, dataset, settings) in cases().items():
        times: list[float] = []
        while sum(times) < _ENOUGH and len(times) < _REPEATS:
            analysis, start = Analysis(dataset, settings), time.process_time()
            work(analysis)
            times.append(time.process_time() - start)
        results[name] = min(times), limits(analysis)
    print(json.dumps(results))


def measured_in(tree: Path) -> dict[str, tuple[float, list[float | None]]]:
    environment = os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output([sys.executable, "-P", __file__], env=environment))


def main(clone: str) -> None:
    ours, theirs = measured_in(ROOT), measured_in(Path(clone).resolve())
    for name, (seconds, our_limits) in ours.items():
        before, their_limits = theirs[name]
        gap = np.nanmax(np.abs(np.array(our_limits, dtype=float) - np.array(their_limits, dtype=float)))
        figure = f"{seconds / before:.2f}× ({seconds:.1f} s, {before:.1f} s)"
        report(name, figure, f"limits within {gap:.4f}")


if __name__ == "__main__":
    main(sys.argv[1]) if sys.argv[1:] else measure()
