"""Workers against slow hosts, the most that a collector can take, and the change feed."""

from __future__ import annotations

import contextlib
import os
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import mapping
import virtuoso
from broker import Broker
from harvesting import harvest
from measuring import Bench, Run, Word, compare_rates, heading, measure, report, require
from servers import corpus, free_port, running, slow_repository, static_repository

HOSTS = 32
PAGE_SECONDS = 0.5


@contextlib.contextmanager
def broker(bench: Bench) -> Iterator[None]:
    with tempfile.TemporaryDirectory(dir=bench.data) as folder:
        server = Broker(Path(folder), free_port)
        with server.running():
            os.environ["SHEAF_BROKER"] = server.url
            yield


@contextlib.contextmanager
def workers(bench: Bench, count: int) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            process = stack.enter_context(
                running(bench.build / "sheaf", "worker", stderr=subprocess.PIPE)
            )
            said = process.stderr.readline() if process.stderr else b""
            require(b"working" in said, f"a worker said {said!r}")
        yield


def collect(bench: Bench, store: Path, records: int, *job: Word) -> Run:
    ids = [line.split("\t")[0] for line in bench.sheaf(store, "queue", *job).output.splitlines()]
    run = bench.sheaf(store, "collector", "--until-idle")
    rows = [line.split("\t") for line in bench.sheaf(store, "queue").output.splitlines()]
    done = sum(int(row[4]) for row in rows if row[0] in ids and row[1] == "done")
    require(done == records, f"the collector did {done} of {records} records")
    return run


def slow_hosts(bench: Bench) -> None:
    served = corpus(bench, bench.records // 100, "--page-size=100")
    records = HOSTS * served.records
    heading(f"{HOSTS} hosts that take {PAGE_SECONDS} s for each 100 of {served.records:,} records")
    with contextlib.ExitStack() as stack:
        urls = [stack.enter_context(slow_repository(served, PAGE_SECONDS)) for _ in range(HOSTS)]
        stack.enter_context(broker(bench))
        rates: dict[int, list[float]] = {count: [] for count in (0, 1, 2, 4)}
        for _ in range(min(bench.rounds, 3)):
            for count, found in rates.items():
                store = bench.new_store("workers")
                with workers(bench, count):
                    run = (
                        collect(bench, store, records, "harvest", *urls)
                        if count
                        else bench.sheaf(store, "harvest", *urls)
                    )
                found.append(records / run.seconds)
    compare_rates("1 worker, against `sheaf harvest`", rates[1], rates[0])
    for count in 2, 4:
        compare_rates(f"{count} workers, against 1", rates[count], rates[1])


def report_ceiling(work: str, records: int, rounds: Sequence[tuple[Run, Run]]) -> None:
    """Each round is through the queue, and then by the command alone."""
    compare_rates(
        f"{work}, against the command",
        [records / queued.seconds for queued, _ in rounds],
        [records / local.seconds for _, local in rounds],
    )
    compare_rates(
        "  for each second of the collector's processor time",
        [records / queued.processor_seconds for queued, _ in rounds],
        [records / local.processor_seconds for _, local in rounds],
    )
    report("  its peak memory", f"{max(queued.peak_mb for queued, _ in rounds):.0f} MB")


def harvest_ceiling(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    with contextlib.ExitStack() as stack:
        urls = [stack.enter_context(slow_repository(served, 0)) for _ in range(4)]
        records = len(urls) * served.records
        rounds = [
            (
                collect(bench, bench.new_store("ceiling"), records, "harvest", *urls),
                bench.sheaf(bench.new_store("ceiling"), "harvest", *urls),
            )
            for _ in range(min(bench.rounds, 3))
        ]
    report_ceiling(f"harvest of {records:,} from four hosts", records, rounds)


def batch_ceiling(bench: Bench) -> None:
    pages = mapping.write_pages(bench.data / f"mods-{bench.records}", bench.records)
    stylesheet = mapping.write_record_stylesheet(bench)
    commands: list[list[Word]] = [["map", stylesheet, "--format", "mods"], ["enrich"]]
    rounds, sizes = [], []
    for _ in range(min(bench.rounds, 3)):
        queued, local = bench.new_store("queued"), bench.new_store("local")
        for store in queued, local:
            bench.gather(store, bench.records, "new", "import", pages[0].parent)
        rounds.append(
            [
                (
                    collect(bench, queued, bench.records, *command),
                    bench.gather(local, bench.records, "changed", *command),
                )
                for command in commands
            ]
        )
        sizes.append(queued.stat().st_size)
    for i, command in enumerate(commands):
        report_ceiling(f"{command[0]} of {bench.records:,}", bench.records, [r[i] for r in rounds])
    xml = sum(page.stat().st_size for page in pages)
    size = statistics.median(sizes)
    report("the store then, against the MODS", f"{size / 1e6:.0f} MB{size / xml:8.2f} x")


def ceiling(bench: Bench) -> None:
    heading("The collector, with two workers and the broker on the same cores")
    with broker(bench), workers(bench, 2):
        harvest_ceiling(bench)
        batch_ceiling(bench)


def feed(bench: Bench) -> None:
    served = corpus(bench, bench.records // 10)
    heading(f"The change feed of {served.records:,} items, against exporting their maps")
    store = bench.new_store("feed")
    with static_repository(served) as url:
        harvest(bench, store, served, url)
    with broker(bench), virtuoso.running(bench.data) as server:
        target = f"http://dba:dba@127.0.0.1:{server.http}/sparql-graph-crud-auth"
        follow: list[Word] = [bench.build / "sheaf", "follow", target, "--until-idle"]
        measure(*follow)
        runs = [
            bench.sheaf(store, "export", "-o", bench.data / "feed.nt"),
            bench.sheaf(store, "feed", "--until-idle"),
            measure(*follow),
        ]
    exporting, feeding, following = ([served.records / run.seconds] for run in runs)
    compare_rates("publishing", feeding, exporting)
    compare_rates("following into Virtuoso", following, exporting)
