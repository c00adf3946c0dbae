"""Harvesting, beside xmllint, a bare download and other harvesters."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import (
    Bench,
    Run,
    compare_rates,
    compare_times,
    heading,
    judge,
    measure,
    report,
    require,
)
from servers import HERE, Corpus, corpus, slow_repository, static_repository

SICKLE = """
import sickle, sys
print(sum(1 for _ in sickle.Sickle(sys.argv[1]).ListRecords(metadataPrefix="oai_dc")))
"""


def harvest(bench: Bench, store: Path, served: Corpus, url: str) -> Run:
    return bench.gather(store, served.records, "new deleted", "harvest", url, "--source", "corpus")


def parse(served: Corpus) -> float:
    return measure("xmllint", "--sax", "--noout", *served.pages).seconds


def fingerprint(bench: Bench, store: Path) -> str:
    """Of every record, with its datestamp."""
    with tempfile.TemporaryFile() as lines:
        bench.sheaf(store, "export", "--as", "jsonl", into=lines)
        lines.seek(0)
        return hashlib.sha256(lines.read()).hexdigest()


def report_memory(work: str, runs: list[Run]) -> None:
    peak = max(run.peak_mb for run in runs)
    report(work, f"{peak:.0f} MB", judge(peak, at_most=64))


def report_size(work: str, store: Path, xml_bytes: int, at_most: float | None = None) -> None:
    size = sum(path.stat().st_size for path in store.parent.glob(f"{store.name}*"))
    ratio = size / xml_bytes
    report(work, f"{size / 1e6:.1f} MB{ratio:8.2f} x", judge(ratio, at_most=at_most))


def fast(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading(f"Harvest of {served.records:,} records ({served.size / 1e6:.0f} MB)")
    parses, firsts, repeats = [], [], []
    with static_repository(served) as url:
        for _ in range(bench.rounds):
            store = bench.new_store("harvest")
            parses.append(parse(served))
            firsts.append(harvest(bench, store, served, url))
            before = fingerprint(bench, store)
            repeats.append(
                bench.gather(store, served.records, "unchanged", "harvest", url, "--full")
            )
            require(fingerprint(bench, store) == before, "harvesting again changed the store")
    seconds = [run.seconds for run in firsts]
    compare_times("into an empty store, against xmllint", seconds, parses, 4)
    compare_times(
        "again with --full, against the first time", [run.seconds for run in repeats], seconds, 1
    )
    report_memory("peak memory", firsts + repeats)
    store = bench.new_store("harvest")
    with static_repository(served) as url:
        harvest(bench, store, served, url)
    report_size("store, against the XML", store, served.size, 0.5)


def random_identifiers(bench: Bench) -> None:
    served = corpus(bench, bench.records, "--random-ids")
    heading("The same with random identifiers")
    parses, seconds = [], []
    with static_repository(served) as url:
        for _ in range(bench.rounds):
            store = bench.new_store("random")
            parses.append(parse(served))
            seconds.append(harvest(bench, store, served, url).seconds)
    compare_times("into an empty store, against xmllint", seconds, parses)
    report_size("store, against the XML", store, served.size)


def real(bench: Bench) -> None:
    heading("Import of the saved responses in ../shared/data/responses")
    store, empty = bench.new_store("real"), bench.new_store("empty")
    taken = [
        path
        for path in sorted((HERE.parent.parent / "shared/data/responses").glob("*.xml"))
        if b"metadata>" in path.read_bytes() and bench.accepts(store, "import", path)
    ]
    if not taken:
        return report("skipped: they are not there", "")
    xml_bytes = sum(path.stat().st_size for path in taken)
    bench.sheaf(empty, "config", "page-size", 10)
    report_size(f"store of {len(taken)} files, against their XML", store, xml_bytes)
    report_size("an empty store, likewise", empty, xml_bytes)


def slow(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading("Harvest from a server that takes 100 ms a page")
    downloads, seconds = [], []
    with slow_repository(served, 0.1) as url:
        pages = f"{url}?verb=ListRecords&resumptionToken=page-[0-{len(served.pages) - 1}]"
        for _ in range(bench.rounds):
            download = measure("curl", "-sf", "-o", os.devnull, "-w", "%{size_download}\n", pages)
            require(sum(map(int, download.output.split())) == served.size, "curl missed pages")
            downloads.append(download.seconds)
            seconds.append(harvest(bench, bench.new_store("slow"), served, url).seconds)
    compare_times("against curl", seconds, downloads, 1.1)


def by_catmandu(url: str) -> tuple[float, int]:
    run = measure("catmandu", "convert", "OAI", "--url", url, "to", "JSON", "--line_delimited", 1)
    return run.seconds, run.output.count("\n")


def by_sickle(url: str) -> tuple[float, int]:
    run = measure(sys.executable, "-c", SICKLE, url)
    return run.seconds, int(run.output)


def by_metha(url: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as cache:
        run = measure("metha-sync", "-base-dir", cache, "-no-intervals", url)
        return run.seconds, measure("metha-cat", "-base-dir", cache, url).output.count("<header")


def peers(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading("Records a second, against one run of each other harvester")
    with static_repository(served) as url:
        for name, run, is_present, target in (
            ("Catmandu", by_catmandu, True, 50),
            ("Sickle", by_sickle, importlib.util.find_spec("sickle"), None),
            ("metha", by_metha, shutil.which("metha-sync"), None),
        ):
            if not is_present:
                report(name, "not installed")
                continue
            theirs, count = run(url)
            require(count == served.records, f"{name} got {count} records")
            ours = statistics.median(
                harvest(bench, bench.new_store("peers"), served, url).seconds
                for _ in range(bench.rounds)
            )
            compare_rates(name, [count / ours], [count / theirs], target)
