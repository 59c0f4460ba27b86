"""Writes docs/paper.md: the paper's tables beside what hedgewatch gives for them.

    python3 scripts/paper/generate.py

The text and the paper's figures are in tables.toml. Every figure of ours comes from a run.
"""

import argparse
import json
import subprocess
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PATHS = 1_000_000

Json = dict[str, Any]


@cache
def run(binary: Path, command: str) -> list[Json]:
    output = subprocess.check_output([binary, *command.split(), "--paths", str(PATHS), "--json"])
    rows: list[Json] = json.loads(output)["rows"]
    return rows


def best_hedge(binary: Path, flags: str) -> float:
    """The paper's optimum: the best gross Sharpe ratio on a 5% grid, with no tolerance."""
    ltv_of_half = run(binary, f"optimize {flags} --hedge 0.5")[0]["ltv"]
    grid = [step / 20 for step in range(21) if step / 10 * ltv_of_half < 0.8]
    rows = run(binary, f"simulate {flags} --hedge {','.join(map(str, grid))}")
    return float(max(rows, key=lambda row: row["gross"]["sharpe"])["hedge_ratio"])


def our_figure(binary: Path, column: Json, flags: str, hedge: str) -> float:
    flags = f"--accounting {column.get('accounting', 'paper')} {flags} {column.get('flags', '')}"
    if column["field"] == "best":
        return best_hedge(binary, flags)
    figure: Any = run(binary, f"{column.get('command', 'simulate')} {flags} --hedge {hedge}")[0]
    for key in column["field"].split("."):
        figure = figure[key]
    return float(figure)


def cell(column: Json, papers: str, ours: float) -> str:
    scale = 100 if column["title"].endswith("%") else 1
    text = f"{round(scale * ours, column['places']) + 0.0:.{column['places']}f}"
    return f"{papers} / **{text}**" if papers else f"**{text}**"


def markdown(lines: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def section(binary: Path, table: Json) -> str:
    has_flags = any(flags for _, flags, *_ in table["rows"])
    header = (
        ["Case", "FLAGS"] * has_flags + ["H"] + [column["title"] for column in table["columns"]]
    )
    rule = ["---", "---"] * has_flags + ["---:"] * (1 + len(table["columns"]))
    lines = [header, rule]
    for name, flags, hedge, *papers in table["rows"]:
        cells = [
            cell(column, figure, our_figure(binary, column, flags, hedge))
            for column, figure in zip(table["columns"], papers, strict=True)
        ]
        lines.append([name, f"`{flags}`" if flags else ""] * has_flags + [hedge] + cells)
    variants = dict.fromkeys(
        f"{column.get('command', 'simulate')} --accounting {column.get('accounting', 'paper')}"
        f" --paths {PATHS} --json {column.get('flags', '')}{' FLAGS' * has_flags}"
        f" --hedge {'GRID' if column['field'] == 'best' else 'H'}"
        for column in table["columns"]
    )
    commands = "\n".join(" ".join(f"hedgewatch {variant}".split()) for variant in variants)
    body = markdown(lines)
    return f"## {table['title']}\n\n{table['text'].strip()}\n\n```sh\n{commands}\n```\n\n{body}"


def chosen_binary(description: str | None) -> Path:
    """The one that the command line names, or else a fresh release build."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--binary", type=Path, help="run this binary, and build none")
    binary: Path | None = parser.parse_args().binary
    if not binary:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return (binary or ROOT / "target" / "release" / "hedgewatch").resolve()


def write_page(name: str, sections: list[str]) -> None:
    (ROOT / "docs" / name).write_text("\n\n".join(sections) + "\n", encoding="utf-8")


def main() -> None:
    binary = chosen_binary(__doc__)
    page = tomllib.loads((HERE / "tables.toml").read_text(encoding="utf-8"))
    sections = [page["introduction"].strip(), *(section(binary, table) for table in page["table"])]
    write_page("paper.md", sections)


if __name__ == "__main__":
    main()
