"""Writes docs/validation.md: the model's liquidation probabilities beside what real prices did.

    HEDGEWATCH_TEST_DATA=FOLDER python3 scripts/paper/validation.py

The text, the pairs and their files are in validation.toml. Every figure comes from a run.
"""

import json
import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from generate import HERE, Json, chosen_binary, markdown, write_page

HEDGES = ["0%", "40%", "60%", "70%", "80%", "100%"]
RECOMMENDED = "Recommended"
PREDICTED = "predicted_liquidation_probability"

# For each pair's name, the document of each variant.
Results = dict[str, list[Json]]


def backtest(binary: Path, prices: Path, pair: Json, variant: Json) -> Json:
    flags = f"{pair['flags']} {variant['flags']} --hedge {','.join(HEDGES)} --threads 1 --json"
    command = [str(binary), "backtest", *pair["files"], *flags.split()]
    document: Json = json.loads(subprocess.check_output(command, cwd=prices))
    document["rows"] = dict(zip([*HEDGES, RECOMMENDED], document["rows"], strict=True))
    return document


def table(labels: list[str], figures: list[str], rows: list[list[str]]) -> str:
    return markdown([labels + figures, ["---"] * len(labels) + ["---:"] * len(figures), *rows])


def pooled(documents: list[Json], hedge: str, field: str) -> float:
    """In per cent of all the documents' windows."""
    total = sum(found["rows"][hedge][field] * found["windows"] for found in documents)
    return float(100 * total / sum(found["windows"] for found in documents))


def odds(documents: list[Json], predicted: str = PREDICTED) -> list[str]:
    return [
        f"{pooled(documents, hedge, predicted):.1f} / "
        f"**{pooled(documents, hedge, 'liquidated_share'):.1f}**"
        for hedge in [*HEDGES[1:], RECOMMENDED]
    ]


def summary(variants: list[Json], results: Results) -> str:
    by_variant = [list(documents) for documents in zip(*results.values(), strict=True)]
    rows = [
        [*variant["labels"], *odds(documents)]
        for variant, documents in zip(variants, by_variant, strict=True)
    ]
    closed_form = odds(by_variant[0], "closed_form_liquidation_probability")
    rows.append(["none", "plain, closed form", *closed_form])
    return table(["Rebalancing", "Estimate"], [*HEDGES[1:], RECOMMENDED], rows)


def evidence(results: Results) -> str:
    rows = [
        [name, f"{found['start']} to {found['end']}"]
        + [str(found[key]) for key in ("windows", "windows_with_gaps", "independent_windows")]
        + [str(found["rows"][hedge]["independent_liquidations"]) for hedge in ("60%", "100%")]
        for name, (found, *_) in results.items()
    ]
    figures = ["Windows", "Left out for gaps", "Independent", "Liquidations at 60%", "At 100%"]
    return table(["Pair", "Held"], figures, rows)


def returns(found: Json) -> list[str]:
    nets = [found["rows"][hedge]["net"] for hedge in ("0%", "60%", RECOMMENDED)]
    idle = sum(decision["recommended"] is None for decision in found["decisions"])
    return [
        *(f"{100 * net['mean']:.1f} ± {100 * net['std']:.1f}" for net in nets),
        f"{100 * found['rows'][RECOMMENDED]['hedge_ratio']:.0f}%",
        str(idle),
    ]


def by_pair(variants: list[Json], results: Results) -> list[tuple[list[str], Json]]:
    return [
        ([name, *variant["labels"]], found)
        for name, documents in results.items()
        for variant, found in zip(variants, documents, strict=True)
    ]


def sources(pairs: list[Json], results: Results) -> str:
    rows = [
        [pair["name"], pair["source"], f"`{' '.join(pair['files'])}`", f"`{pair['flags']}`"]
        for pair in pairs
    ]
    warnings = [
        f"- {name}: {text}" for name, (found, *_) in results.items() for text in found["warnings"]
    ]
    drawn = "The runs drew these warnings:\n\n" + "\n".join(warnings)
    listing = table(["Pair", "Prices", "A and B", "FLAGS"], [], rows)
    return f"{listing}\n\n{drawn if warnings else 'The runs drew no warnings.'}"


def main() -> None:
    prices = Path(os.environ.get("HEDGEWATCH_TEST_DATA", ""), "prices")
    page = tomllib.loads((HERE / "validation.toml").read_text(encoding="utf-8"))
    pairs, variants = page["pair"], page["variant"]
    for name in (name for pair in pairs for name in pair["files"]):
        if not (prices / name).is_file():
            sys.exit(f"set HEDGEWATCH_TEST_DATA to a folder that holds prices/{name}")
    binary = chosen_binary(__doc__)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = {
            pair["name"]: [pool.submit(backtest, binary, prices, pair, v) for v in variants]
            for pair in pairs
        }
    results = {name: [run.result() for run in started] for name, started in runs.items()}
    cases, labels = by_pair(variants, results), ["Pair", "Rebalancing", "Estimate"]
    text = page["text"].format(
        hedges=",".join(HEDGES),
        summary=summary(variants, results),
        evidence=evidence(results),
        odds=table(
            labels, [*HEDGES[1:], RECOMMENDED], [case + odds([found]) for case, found in cases]
        ),
        returns=table(
            labels,
            ["No hedge", "60%", RECOMMENDED, "Its mean size", "Days not viable"],
            [case + returns(found) for case, found in cases],
        ),
        sources=sources(pairs, results),
    )
    write_page("validation.md", [text.strip()])


if __name__ == "__main__":
    main()
