"""A table of a million rows, beside one of a tenth of that."""

from __future__ import annotations

import csv
import random
from collections.abc import Callable
from pathlib import Path

from measuring import Bench, Run, compare_times, heading, judge, report

WORDS = "tide salt marsh heron survey chart oyster channel ferry winter mill dune".split()

# From a row's number to its parent's.
SHAPES: dict[str, Callable[[int], int]] = {
    "ten children each": lambda number: (number - 1) // 10,
    "all under one parent": lambda number: 0,
}


def write_table(path: Path, rows: int, parent_of: Callable[[int], int]) -> Path:
    """Children come before their parents, and ids in no order."""
    chance = random.Random(1)

    def key(number: int) -> str:
        return f"{number * 2654435761 % 2**32:010d}"

    with open(path, "w", newline="") as file:
        table = csv.writer(file)
        table.writerow("id title creator subject description date set parent file".split())
        for number in reversed(range(rows)):
            words = chance.choices(WORDS, k=24)
            table.writerow(
                [
                    key(number),
                    " ".join(words[:4]).capitalize(),
                    f"Survey {number % 5000}",
                    "||".join(words[4:7]),
                    ", ".join(words[7:]),
                    1900 + number % 120,
                    f"Shelf {number % 50}",
                    key(parent_of(number)) if number else "",
                    f"https://files.example.org/{key(number)}.pdf",
                ]
            )
    return path


def tables(bench: Bench) -> None:
    small = bench.large // 10
    for shape, parent_of in SHAPES.items():
        heading(f"Importing {bench.large:,} rows of CSV, {shape}")
        paths = {
            rows: write_table(bench.data / f"rows-{rows}.csv", rows, parent_of)
            for rows in (small, bench.large)
        }
        runs: dict[int, list[Run]] = {rows: [] for rows in paths}
        again = []
        for _ in range(min(bench.rounds, 3)):
            for rows, path in paths.items():
                store = bench.new_store("table")
                runs[rows].append(bench.gather(store, rows, "new", "import", path))
            again.append(bench.gather(store, rows, "unchanged", "import", path, "--sync"))
        first = [run.seconds for run in runs[bench.large]]
        compare_times(
            "against ten times a tenth of the rows", first, [10 * r.seconds for r in runs[small]]
        )
        compare_times(
            "again with --sync, against the first time", [r.seconds for r in again], first
        )
        peak = max(run.peak_mb for run in runs[bench.large] + again)
        report("peak resident memory", f"{peak:.0f} MB", judge(peak, at_most=128))
