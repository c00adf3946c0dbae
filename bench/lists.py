"""A list of ten million members, beside a short one and a bare insert."""

from __future__ import annotations

import http.client
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harvesting import report_memory
from measuring import Bench, Run, Word, compare_times, heading, measure, report, require
from servers import running

SHORT = 10_000
REPEATS = 9


def iri(number: int) -> str:
    """In no order, as real ones would be."""
    return f"https://library.example.org/catalog/{number * 2654435761 % 2**32:010d}"


def names(bench: Bench, count: int) -> Path:
    path = bench.data / f"members-{count}.txt"
    with open(path, "w") as file:
        file.writelines(iri(number) + "\n" for number in range(count))
    return path


def build(bench: Bench, name: str, members: Path) -> tuple[Path, Run]:
    store = bench.new_store(name)
    bench.sheaf(store, "list", "create", "l")
    with open(members, "rb") as lines:
        return store, measure(
            bench.build / "sheaf", "--db", store, "list", "add", "l", "-", stdin=lines
        )


def bare_insert(bench: Bench, kind: str, rows: Path, count: int) -> float:
    with open(rows, "rb") as lines:
        run = measure(bench.build / "bench/bare_insert", kind, bench.new_store("bare"), stdin=lines)
    require(int(run.output) == count, f"the bare insert took {run.output} rows")
    bench.new_store("bare")
    return run.seconds


# From a list's size and a place in its last tenth: the command, and the lines that it must print.
Work = Callable[[int, int], tuple[list[Word], int]]
WORKS: dict[str, Work] = {
    "page X": lambda size, at: (["show", "l", "--page", at // 100, "--limit", 100], 100),
    "find": lambda size, at: (["find", "l", iri(at)], 1),
    "move": lambda size, at: (["move", "l", at, size - at], 0),
    "insert": lambda size, at: (["add", "l", "--at", at, "urn:example:inserted"], 0),
    "append": lambda size, at: (["add", "l", "urn:example:appended"], 0),
}


def time_work(bench: Bench, store: Path, size: int, work: Work, turn: int) -> Run:
    runs = []
    for repeat in range(REPEATS):
        arguments, lines = work(
            size, size - 1 - (turn * REPEATS + repeat) * 7919 * 997 % (size // 10)
        )
        runs.append(bench.sheaf(store, "list", *arguments))
        require(runs[-1].output.count("\n") == lines, f"{arguments} printed {runs[-1].output}")
    seconds = statistics.median(run.seconds for run in runs)
    return Run(seconds, 0, max(run.peak_mb for run in runs), "")


def stream_map(bench: Bench, store: Path, size: int) -> float:
    """Returns the most anonymous memory that the server held, in MB."""
    command = bench.build / "sheaf", "--db", store, "serve", "--listen", "127.0.0.1:0"
    with running(*command, stderr=subprocess.PIPE) as server:
        assert server.stderr
        address = re.findall(r"http://([0-9.:]+)", server.stderr.readline().decode())[0]
        connection = http.client.HTTPConnection(address)
        started, lines, peak = time.perf_counter(), 0, 0
        connection.request("GET", "/items/l/map.nt")
        response = connection.getresponse()
        while piece := response.read(4 << 20):
            lines += piece.count(b"\n")
            status = Path(f"/proc/{server.pid}/status").read_text()
            peak = max(peak, int(re.findall(r"RssAnon:\s*(\d+)", status)[0]))
    require(lines > 6 * size, f"the map has {lines} statements")
    report(
        f"the map of {size:,} members, in statements a second",
        f"{lines / (time.perf_counter() - started):,.0f} /s",
    )
    return peak * 1024 / 1e6


def long_list(bench: Bench) -> None:
    size = bench.large * 10
    heading(f"A list of {size:,} members")
    members, builds, inserts = names(bench, size), [], []
    for _ in range(min(bench.rounds, 3)):
        inserts.append(bare_insert(bench, "members", members, size))
        store, run = build(bench, "long", members)
        builds.append(run)
    require(bench.sheaf(store, "list", "ls").output.split()[1] == str(size), "members are missing")
    compare_times(
        "building it from stdin, against a bare insert", [run.seconds for run in builds], inserts, 3
    )
    report_memory("peak memory in building", builds)

    short, _ = build(bench, "short", names(bench, SHORT))
    everything = []
    for name, work in WORKS.items():
        pairs = [
            (time_work(bench, store, size, work, turn), time_work(bench, short, SHORT, work, turn))
            for turn in range(bench.rounds)
        ]
        everything += [run for run, _ in pairs]
        compare_times(
            f"{name}, against a list of {SHORT:,}",
            [run.seconds for run, _ in pairs],
            [run.seconds for _, run in pairs],
            3,
        )
    report_memory("peak memory in those", everything)
    least, most = stream_map(bench, short, SHORT), stream_map(bench, store, size)
    report(
        "the server's memory, against that for the short one", f"{most:.1f} MB{most / least:8.2f} x"
    )
