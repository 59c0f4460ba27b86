"""Times `hedgewatch calibrate` against the same job in pandas, on two million-row files.

    pip install pandas pyarrow
    python3 bench/calibrate.py [--write]

pandas is timed inside this process, so starting Python and importing it cost it nothing.
hedgewatch is timed as a whole process.
"""

import argparse
import json
import math
import os
import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
START = pd.Timestamp("2024-01-01")
MINUTE_MS = 60_000
DAY_MS = 1440 * MINUTE_MS

Engine = Literal["c", "pyarrow"]
Figures = tuple[float, float, float]


def write_binance(path: Path, close: "pd.Series[float]") -> None:
    """Minute candles as in Binance's archive: twelve columns, no header."""
    opens = int(START.timestamp()) * 1000 + MINUTE_MS * np.arange(len(close))
    price = close.map("{:.8f}".format)
    traded = pd.Series(np.random.default_rng(2).lognormal(5, 2, len(close)))
    volume, turnover = traded.map("{:.8f}".format), (traded * close).map("{:.8f}".format)
    cells = [opens, price, price, price, price, volume, opens + MINUTE_MS - 1]
    cells += [turnover, traded.astype(int), volume, turnover, 0]
    pd.DataFrame(dict(enumerate(cells))).to_csv(path, header=False, index=False)


def read_binance(path: Path, engine: Engine) -> "pd.Series[float]":
    """The closes at midnight, from the two columns that matter."""
    table = pd.read_csv(path, header=None, usecols=[0, 4], engine=engine)
    ends = table.iloc[:, 0] + MINUTE_MS
    midnights = ends % DAY_MS == 0
    return table.iloc[:, 1][midnights].set_axis(pd.Index(ends[midnights]))


def write_dated(path: Path, close: "pd.Series[float]") -> None:
    """Minute closes under written dates: the shortest rows, and the most to parse."""
    opens = pd.date_range(START, periods=len(close), freq="min")
    pd.DataFrame({"date": opens, "close": close}).to_csv(path, index=False, float_format="%.8f")


def read_dated(path: Path, engine: Engine) -> "pd.Series[float]":
    """The closes at midnight."""
    table = pd.read_csv(path, engine=engine)
    if engine == "c":  # pyarrow has parsed them already.
        table["date"] = pd.to_datetime(table["date"], format="%Y-%m-%d %H:%M:%S")
    ends = table["date"] + pd.Timedelta(minutes=1)
    midnights = ends == ends.dt.normalize()
    return table["close"][midnights].set_axis(pd.Index(ends[midnights]))


@dataclass(frozen=True)
class Layout:
    """A kind of file, and how pandas reads it best."""

    name: str
    write: Callable[[Path, "pd.Series[float]"], None]
    read: Callable[[Path, Engine], "pd.Series[float]"]


LAYOUTS = [
    Layout("Binance archive", write_binance, read_binance),
    Layout("date,close", write_dated, read_dated),
]


def with_pandas(layout: Layout, paths: list[Path], engine: Engine) -> Figures:
    """Volatilities and correlation of the last 90 daily log returns."""
    prices = pd.concat([layout.read(path, engine) for path in paths], axis=1)
    returns = prices.apply(np.log).diff().dropna().tail(90)
    a, b = returns.iloc[:, 0], returns.iloc[:, 1]
    return a.std() * math.sqrt(365), b.std() * math.sqrt(365), a.corr(b)


def with_hedgewatch(binary: Path, paths: list[Path]) -> Figures:
    """The same figures from the command line."""
    result = json.loads(subprocess.check_output([binary, "calibrate", *paths, "--json"]))
    return result["vol_a"], result["vol_b"], result["correlation"]


def clocks() -> tuple[float, float]:
    """Elapsed time, and the processor time of this process and its children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime


def race(jobs: list[Callable[[], Figures]], runs: int) -> list[list[float]]:
    """Each clock's best time for each job. Jobs take turns, so other load falls on all alike."""
    best = np.full((2, len(jobs)), math.inf)
    for _ in range(runs):
        answers = []
        for index, job in enumerate(jobs):
            start = clocks()
            answers.append(job())
            best[:, index] = np.minimum(best[:, index], np.subtract(clocks(), start))
        if np.ptp(answers, axis=0).max() > 1e-9:
            raise SystemExit(f"the answers differ: {answers}")
    return [list(times) for times in best]


def build() -> Path:
    """The release binary."""
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "hedgewatch"


def measure(binary: Path, rows: int, runs: int) -> str:
    """A Markdown table, and the conditions that it was measured in."""
    shocks = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], rows)
    closes = 100 * np.exp(shocks.cumsum(axis=0) / math.sqrt(365 * 1440))
    lines = ["| Files | Time | hedgewatch | pandas | pandas with pyarrow |", "|---" * 5 + "|"]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "a.csv"), Path(folder, "b.csv")]
        for layout in LAYOUTS:
            for path, close in zip(paths, closes.T, strict=True):
                layout.write(path, pd.Series(close))
            jobs: list[Callable[[], Figures]] = [
                partial(with_hedgewatch, binary, paths),
                partial(with_pandas, layout, paths, "c"),
                partial(with_pandas, layout, paths, "pyarrow"),
            ]
            files = f"{layout.name}, {paths[0].stat().st_size / 1e6:.0f} MB each"
            times = zip(["elapsed", "processor"], race(jobs, runs), strict=True)
            for clock, (ours, *theirs) in times:
                peers = " | ".join(f"{peer:.3f} s ({peer / ours:.1f} times)" for peer in theirs)
                lines.append(f"| {files} | {clock} | {ours:.3f} s | {peers} |")
    machine = f"{os.cpu_count()} cores at a load of {os.getloadavg()[0]:.1f}"
    conditions = f"{rows:,} rows a file, pandas {pd.__version__}, best of {runs}, on {machine}."
    return "\n".join([*lines, "", conditions])


def main() -> None:
    """Prints the table, and may put it in the docs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="a hedgewatch to time, instead of building one")
    parser.add_argument("--rows", type=int, default=1_000_000, help="in each file")
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_args()

    table = measure(arguments.binary or build(), arguments.rows, arguments.runs)
    print(table)
    if arguments.write:
        page = ROOT / "docs" / "performance.md"
        start, end = (f"<!-- bench/calibrate.py: {mark} -->" for mark in ["start", "end"])
        section = f"{start}\n{table}\n{end}"
        text = re.sub(f"{start}.*{end}", section, page.read_text("utf-8"), flags=re.DOTALL)
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
