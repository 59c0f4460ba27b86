"""Times `hedgewatch simulate` beside NumPy and Numba, and checks the project's speed goals.

    python3 bench/simulation.py [--write]

It builds the release binary, and installs the peers under target/. hedgewatch is timed as a whole
process; the peers time themselves, after starting and compiling. --write puts the results into
docs/performance.md. The exit status is 1 if a goal is missed.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import time
import venv
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "performance.md"
PEERS = ["numpy==2.4.6", "numba==0.68.1"]
PATHS = 300_000
ROUNDS = 5
ENGINES = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON", "portable": "portable"}
FEATURES = ["--jump-rate 4", "--claims repay", "--rebalance-every 14", "--rebalance-drift 15%"]
RANGE = "--range 0.8,1.25"
# A range is timed against the constant-product pool under each of these rules.
RANGE_RULES = {"no rebalancing": "", "rebalancing": "--rebalance-drift 15%"}


@dataclass(frozen=True)
class Goal:
    name: str
    target: str
    measured: str
    is_met: bool


class Hedgewatch:
    def __init__(self, binary: Path) -> None:
        self.binary = binary

    def output(self, flags: str) -> str:
        return subprocess.check_output([self.binary, *flags.split()], text=True)

    def seconds(self, flags: str, runs: int = 10) -> float:
        """The shortest wall time of several runs."""
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            self.output(flags)
            times.append(time.perf_counter() - start)
        return min(times)

    def peak_megabytes(self, flags: str) -> float:
        """An upper bound: a child starts with the resident size of this script."""
        with subprocess.Popen([self.binary, *flags.split()], stdout=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"hedgewatch {flags} failed")
        return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)

    def engines(self) -> list[str]:
        """Those that this processor has, fastest first."""
        usage = self.output("simulate --help").partition("--engine")[2]
        return [engine for engine in ENGINES if engine in usage]


def workload(flags: str = "", paths: int = PATHS, threads: int = 1) -> str:
    return f"simulate --json --paths {paths} --threads {threads} {flags}"


def with_range(flags: str) -> str:
    return f"{RANGE} {flags}".strip()


def install_peers() -> Path:
    python = ROOT / "target" / "bench-python" / "bin" / "python"
    if not python.exists():
        venv.create(python.parent.parent, with_pip=True)
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([python, *pip, *PEERS], check=True)
    return python


def time_peers(python: Path) -> dict[str, float]:
    one_thread = dict.fromkeys(["NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    command = [str(python), str(ROOT / "bench" / "peer.py"), str(PATHS), "numpy", "numba"]
    seconds = json.loads(subprocess.check_output(command, env=os.environ | one_thread))
    return {"NumPy": seconds["numpy"], "Numba": seconds["numba"]}


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return f"{found[1] if found else platform.machine()}, {os.cpu_count()} cores"


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms"


def race(hedgewatch: Hedgewatch, python: Path) -> dict[str, float]:
    """Best times on the peers' workload. Rounds alternate, so a busy spell favours no side."""
    commands = {engine: workload(f"--engine {engine}") for engine in hedgewatch.engines()}
    commands |= {flags: workload(flags) for flags in FEATURES}
    for flags in RANGE_RULES.values():
        commands |= {flags: workload(flags), with_range(flags): workload(with_range(flags))}
    rounds = [
        time_peers(python) | {name: hedgewatch.seconds(flags) for name, flags in commands.items()}
        for _ in range(ROUNDS)
    ]
    return {name: min(times[name] for times in rounds) for name in rounds[0]}


def range_goal(best: dict[str, float], rules: str, flags: str) -> Goal:
    cost = best[with_range(flags)] / best[flags]
    return Goal(f"A range against none, with {rules}", "2× or less", f"{cost:.2f}×", cost <= 2)


def goals(hedgewatch: Hedgewatch, best: dict[str, float]) -> list[Goal]:
    lead = min(best["NumPy"], best["Numba"]) / best[hedgewatch.engines()[0]]
    # A run is so short that both cores are seldom free for the whole of it, so there are many.
    turns = [[hedgewatch.seconds(workload(threads=n), 1) for n in (1, 2)] for _ in range(200)]
    scaling = min(one for one, _ in turns) / min(two for _, two in turns)
    small, large = (hedgewatch.seconds(workload(paths=n), 5) for n in (1_000_000, 10_000_000))
    memory = hedgewatch.peak_megabytes(workload(paths=10_000_000, threads=2))
    optimize = hedgewatch.seconds("optimize", 5)
    answers = (json.loads(hedgewatch.output(f"optimize --json --seed {n}")) for n in range(30))
    hedges = [round(100 * answer["recommended"]["hedge_ratio"]) for answer in answers]
    spread = max(hedges) - min(hedges)
    growth = large / small
    long_scaling = large / hedgewatch.seconds(workload(paths=10_000_000, threads=2), 5)
    return [
        Goal("One thread against the faster peer", "20× or more", f"{lead:.0f}×", lead >= 20),
        Goal("Two threads against one", "1.7× or more", f"{scaling:.2f}×", scaling >= 1.7),
        Goal(
            "The same at 10 million paths",
            "1.7× or more",
            f"{long_scaling:.2f}×",
            long_scaling >= 1.7,
        ),
        Goal(
            "Time for 10 million paths over 1 million",
            "11× or less",
            f"{growth:.1f}×",
            growth <= 11,
        ),
        Goal(
            "Memory for 10 million paths",
            "under 256 MB",
            f"under {memory + 0.5:.0f} MB",
            memory < 256,
        ),
        *(range_goal(best, rules, flags) for rules, flags in RANGE_RULES.items()),
        Goal("`optimize` at its defaults", "under 500 ms", milliseconds(optimize), optimize < 0.5),
        Goal("Spread of its hedge over 30 seeds", "0.02 or less", f"{spread / 100}", spread <= 2),
    ]


def report(best: dict[str, float], results: list[Goal]) -> str:
    peer = min(best["NumPy"], best["Numba"])
    plain = next(best[engine] for engine in ENGINES if engine in best)
    names = {"NumPy": "NumPy", "Numba": "Numba"}
    names |= {engine: f"hedgewatch, {name}" for engine, name in ENGINES.items() if engine in best}
    speeds = [
        [name, milliseconds(best[key]), f"{peer / best[key]:.1f}×"] for key, name in names.items()
    ]
    costs = [
        [f"`{flags}`", milliseconds(best[flags]), f"{best[flags] / plain:.1f}×"]
        for flags in [*FEATURES, *map(with_range, RANGE_RULES.values())]
    ]
    verdicts = [[g.name, g.target, g.measured, "yes" if g.is_met else "**no**"] for g in results]
    return "\n\n".join(
        [
            f"Measured on {processor()}, with {' and '.join(PEERS).replace('==', ' ')}.",
            table(["One thread", "Time", "Speed against the faster peer"], speeds),
            table(["The same workload with", "Time", "Cost against none"], costs),
            table(["Goal", "Target", "Measured", "Met"], verdicts),
        ]
    )


def write(results: str, script: str = "simulation.py") -> None:
    start, end = f"<!-- bench/{script}: start -->", f"<!-- bench/{script}: end -->"
    before, rest = PAGE.read_text(encoding="utf-8").split(start)
    PAGE.write_text(f"{before}{start}\n{results}\n{end}{rest.split(end)[1]}", encoding="utf-8")


def prepare(description: str | None) -> tuple[Hedgewatch, bool]:
    """The binary to time, built unless the command line names one, and whether to --write."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    parser.add_argument("--binary", type=Path, help="time this binary, and build none")
    arguments = parser.parse_args()
    if not arguments.binary:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    binary = arguments.binary or ROOT / "target" / "release" / "hedgewatch"
    return Hedgewatch(binary.resolve()), arguments.write


def main() -> int:
    hedgewatch, should_write = prepare(__doc__)
    best = race(hedgewatch, install_peers())
    results = goals(hedgewatch, best)
    print(report(best, results))
    if should_write:
        write(report(best, results))
    return 0 if all(goal.is_met for goal in results) else 1


if __name__ == "__main__":
    sys.exit(main())
