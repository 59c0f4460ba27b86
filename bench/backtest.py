"""Times `hedgewatch backtest` over three years of made-up daily prices.

    python3 bench/backtest.py [--write]

It builds the release binary and times it as a whole process. --write puts the results into
docs/performance.md. The exit status is 1 if the fixed hedges take a second or more.
"""

import contextlib
import json
import math
import random
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from simulation import Hedgewatch, milliseconds, prepare, processor, table, write

WINDOWS = 3 * 365
# The first estimate needs 90 days before the first window, and the last window 90 after it.
DAYS = 90 + WINDOWS + 90
GOAL = "--fixed-only"
VARIANTS = {GOAL: 10, f"{GOAL} --threads 1": 5, f"{GOAL} --rebalance-drift 15%": 3, "": 3}


def write_prices() -> None:
    """a.csv and b.csv, with the paper's volatilities and correlation."""
    draw = random.Random(1).gauss
    logs, rows = [0.0, 0.0], [["snapped_at,price"], ["snapped_at,price"]]
    for day in range(DAYS):
        shared, own = draw(), draw()
        shocks = [0.922 * shared, 1.084 * (0.72 * shared + math.sqrt(1 - 0.72**2) * own)]
        for coin, shock in enumerate(shocks):
            logs[coin] += shock / math.sqrt(365)
            rows[coin].append(f"{date(2020, 1, 1) + timedelta(day)},{math.exp(logs[coin])}")
    for name, lines in zip(["a.csv", "b.csv"], rows, strict=True):
        Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def measure(hedgewatch: Hedgewatch) -> dict[str, float]:
    command = "backtest a.csv b.csv --json"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_prices()
        found = json.loads(hedgewatch.output(f"{command} {GOAL}"))
        predictions = [row["predicted_liquidation_probability"] for row in found["rows"]]
        if found["windows"] != WINDOWS or len(predictions) != 9 or None in predictions:
            sys.exit("the backtest did not do the whole job")
        return {
            flags: hedgewatch.seconds(f"{command} {flags}", runs)
            for flags, runs in VARIANTS.items()
        }


def main() -> int:
    hedgewatch, should_write = prepare(__doc__)
    best = measure(hedgewatch)
    is_met = best[GOAL] < 1
    rows = [
        [f"`{flags}`" if flags else "None, so with the recommended hedge", milliseconds(seconds)]
        for flags, seconds in best.items()
    ]
    verdict = "is met" if is_met else "is **not** met"
    report = f"Measured on {processor()}. The goal {verdict}.\n\n{table(['Flags', 'Time'], rows)}"
    print(report)
    if should_write:
        write(report, "backtest.py")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
