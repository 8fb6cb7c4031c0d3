"""The speed and memory of reading a row for each fish: python -m benchmarks.reading"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

import core

from .common import per_fish_csv, report, seconds

PEAK = """
import re, sys, core
core.fit(core.read(sys.argv[1]))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        small.write_bytes(per_fish_csv(100_000))
        large.write_bytes(per_fish_csv(1_000_000))
        plain = seconds(lambda: pd.read_csv(large, parse_dates=["Release date", "Recapture date"]))
        tenth, whole = (seconds(lambda path=path: core.fit(core.read(path))) for path in (small, large))
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, large])) / 1024**2
    report(
        "Reading and fitting 1,000,000 rows, against `pandas.read_csv` with dates",
        f"{whole / plain:.1f}× ({whole:.2f} s, {plain:.2f} s)",
        "4× or less",
    )
    report("Its peak memory", f"{peak:.2f} GB", "under 1.5 GB")
    report("1,000,000 rows against 100,000", f"{whole / tenth:.1f}×", "12× or less")


if __name__ == "__main__":
    main()
