"""Timing whole commands, and printing ratios beside their targets."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

Word = str | int | Path


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    peak_mb: float
    output: str


def measure(*command: Word, into: IO[bytes] | None = None, stdin: IO[bytes] | None = None) -> Run:
    """Run a command to its end. The peak is of all resident memory, mapped files included."""
    started = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", *map(str, command)],
        stdin=stdin,
        stdout=into or subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    seconds = time.perf_counter() - started
    require(done.returncode == 0, f"{command[0]} failed: {done.stderr}")
    user, system, peak_kib = map(float, done.stderr.split()[-3:])
    return Run(seconds, user + system, peak_kib * 1024 / 1e6, done.stdout)


def require(holds: bool, complaint: str) -> None:
    if not holds:
        sys.exit(f"bench: {complaint}")


@dataclass
class Bench:
    build: Path
    data: Path
    records: int
    large: int
    rounds: int

    def sheaf(self, store: Path, *arguments: Word, into: IO[bytes] | None = None) -> Run:
        return measure(self.build / "sheaf", "--db", store, *arguments, into=into)

    def accepts(self, store: Path, *arguments: Word) -> bool:
        command = [str(word) for word in (self.build / "sheaf", "--db", store, *arguments)]
        return subprocess.run(command, capture_output=True).returncode == 0

    def gather(self, store: Path, count: int, outcomes: str, *arguments: Word) -> Run:
        """Import, harvest or crawl, where `count` items must have one of the outcomes."""
        run = self.sheaf(store, *arguments, "--json")
        summary: dict[str, Any] = json.loads(run.output)
        done = sum(summary[outcome] for outcome in outcomes.split())
        require(done == count, f"expected {count} {outcomes}, but got {run.output}")
        return run

    def new_store(self, name: str) -> Path:
        for old in self.data.glob(f"{name}.db*"):
            old.unlink()
        return self.data / f"{name}.db"


def heading(text: str) -> None:
    print(f"\n{text}", flush=True)


def report(work: str, figure: str, verdict: str = "") -> None:
    print(f"  {work:58}{figure:>26}  {verdict}".rstrip(), flush=True)


def judge(value: float, at_most: float | None = None, at_least: float | None = None) -> str:
    if at_most is not None:
        return f"{'met' if value <= at_most else 'MISSED'}: at most {at_most:g}"
    if at_least is not None:
        return f"{'met' if value >= at_least else 'MISSED'}: at least {at_least:.2g}"
    return ""


def median_ratio(ours: Sequence[float], theirs: Sequence[float]) -> float:
    return statistics.median(a / b for a, b in zip(ours, theirs, strict=True))


def compare_times(
    work: str, ours: Sequence[float], theirs: Sequence[float], at_most: float | None = None
) -> None:
    """Both are seconds, round by round."""
    seconds, ratio = statistics.median(ours), median_ratio(ours, theirs)
    time_taken = f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.2f} ms"
    report(work, f"{time_taken}{ratio:8.2f} x", judge(ratio, at_most=at_most))


def compare_rates(
    work: str, ours: Sequence[float], theirs: Sequence[float], at_least: float | None = None
) -> None:
    """Both are counts a second, round by round."""
    rate, ratio = statistics.median(ours), median_ratio(ours, theirs)
    report(work, f"{rate:,.0f} /s{ratio:8.2f} x", judge(ratio, at_least=at_least))
