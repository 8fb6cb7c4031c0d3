"""The speed and memory of reading large files: python -m benchmarks.reading"""

import io
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import core

from .common import log_csv, per_fish_csv, report, seconds

PEAK = """
import re, sys, core
core.fit(core.read(sys.argv[1]))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def measure(what: str, write: Callable[[int], bytes], dates: list[str], limit: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        small.write_bytes(write(100_000))
        large.write_bytes(write(1_000_000))
        plain = seconds(lambda: pd.read_csv(large, parse_dates=dates), 5)
        tenth, whole = (seconds(lambda path=path: core.fit(core.read(path)), 5) for path in (small, large))
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, large])) / 1024**2
    report(
        f"Reading and fitting 1,000,000 rows, {what}, against `pandas.read_csv` with dates",
        f"{whole / plain:.1f}× ({whole:.2f} s, {plain:.2f} s)",
        f"{limit}× at most",
    )
    report("Its peak memory", f"{peak:.2f} GB", "under 1.5 GB")
    report("1,000,000 rows against 100,000", f"{whole / tenth:.1f}×", "12× at most")


def dates_csv(size: int) -> bytes:
    """With no id, a pasted block could only be told by its rows, so they are all searched for one."""
    fish = pd.read_csv(io.BytesIO(per_fish_csv(size)))
    return fish.iloc[:, -3:].to_csv(index=False).encode()


def main() -> None:
    measure("a row for each fish", per_fish_csv, ["Release date", "Recapture date"], 4)
    measure("two dates and a count", dates_csv, ["Release date", "Recapture date"], 4)
    measure("an encounter log", log_csv, ["Date"], 6)


if __name__ == "__main__":
    main()
