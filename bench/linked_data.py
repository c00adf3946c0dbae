"""Reading RDFa, crawling and exporting, beside gumbo, pyRdfa, curl and serdi."""

from __future__ import annotations

import csv
import os
import re
import sys
from pathlib import Path

from make_corpus import RecordMaker
from measuring import Bench, compare_rates, compare_times, heading, measure, require
from servers import corpus, free_port, provider
from serving import Client, hub_of

HUB_ITEMS = 10_000
JOBS = 4
PAGES = 1000
PAGES_FOR_PYRDFA = 50

PYRDFA = """
import pyRdfa, sys, time
started, count = time.perf_counter(), 0
for path in sys.argv[1:]:
    reader = pyRdfa.pyRdfa(base="https://hub.example.org/", media_type="text/html")
    count += len(reader.graph_from_source(path).serialize(format="nt").strip().splitlines())
print(count, time.perf_counter() - started)
"""


def own_hub(bench: Bench, name: str, port: int, parents: int, children: int) -> Path:
    """Items of about a kilobyte, each under one of the parents."""
    maker = RecordMaker(1, False, 0)
    path = bench.data / f"{name}.csv"
    with open(path, "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "parent", "title", "creator", "subject", "description"])
        for number in range(parents * (children + 1)):
            parent = f"item-{number % parents}" if number >= parents else ""
            terms = ["||".join(maker.terms(3)) for _ in range(2)]
            rows.writerow(
                [f"item-{number}", parent, maker.text(5, 14), *terms, maker.text(100, 150)]
            )
    store = bench.new_store(name)
    bench.sheaf(store, "config", "base-url", f"http://127.0.0.1:{port}")
    bench.sheaf(store, "import", path)
    return store


def rdfa_pages(bench: Bench) -> list[Path]:
    folder, port = bench.data / "pages", free_port()
    folder.mkdir(exist_ok=True)
    with provider(bench, own_hub(bench, "pages", port, PAGES, 16), port):
        client = Client(port)
        for number in range(PAGES):
            client.get(f"/items/item-{number}")
            (folder / f"{number}.html").write_bytes(client.body())
    return [folder / f"{number}.html" for number in range(PAGES)]


def rdfa(bench: Bench) -> None:
    pages = rdfa_pages(bench)
    size = sum(page.stat().st_size for page in pages) / len(pages)
    heading(f"RDFa to N-Triples, on {len(pages):,} of sheaf's own pages of {size / 1000:.0f} KB")
    program = bench.build / "bench/read_pages"
    few = pages[:PAGES_FOR_PYRDFA]
    each = int(measure(program, "rdfa", *few).output) // len(few)
    trees, ours, theirs = [], [], []
    for _ in range(bench.rounds):
        tree, run = measure(program, "gumbo", *pages), measure(program, "rdfa", *pages)
        count, seconds = measure(sys.executable, "-c", PYRDFA, *few).output.split()
        require(int(tree.output) == len(pages), "gumbo missed pages")
        require(int(run.output) > 0.99 * each * len(pages), "sheaf missed statements")
        require(int(count) > 0.9 * each * len(few), f"pyRdfa found {count} statements")
        trees.append(tree.seconds)
        ours.append(run.seconds)
        theirs.append(len(few) / float(seconds))
    compare_times("against gumbo alone", ours, trees, 1.5)
    compare_rates("pages a second, against pyRdfa", [len(pages) / s for s in ours], theirs, 20)


def crawl(bench: Bench) -> None:
    heading(f"Crawl of a hub of {HUB_ITEMS:,} items behind nginx, {JOBS} requests at once")
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    downloads, ours = [], []
    with provider(bench, own_hub(bench, "hub", port, HUB_ITEMS // 100, 99), port):
        for _ in range(bench.rounds):
            download = measure(
                *(
                    "curl",
                    "-sf",
                    "--compressed",
                    "--parallel",
                    "--parallel-max",
                    JOBS,
                    "-w",
                    "%{http_code}\n",
                ),
                *(f"{url}/", "-o", os.devnull),
                *(f"{url}/items/item-[0-{HUB_ITEMS - 1}]", "-o", os.devnull),
            )
            require(download.output.split() == ["200"] * (HUB_ITEMS + 1), "curl missed pages")
            downloads.append(download.seconds)
            arguments = "crawl", url, "--delay", 0, "--jobs", JOBS
            ours.append(
                bench.gather(bench.new_store("crawl"), HUB_ITEMS + 1, "new", *arguments).seconds
            )
    compare_times("against curl", ours, downloads, 3)


def lines_in(path: Path) -> int:
    return int(re.split(r"\s", measure("wc", "-l", path).output)[0])


def export(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading(f"Export of {served.records:,} records as N-Triples, in statements a second")
    store = hub_of(bench, served, "export")
    triples, copy = bench.data / "export.nt", bench.data / "copy.nt"
    for prefix in "oai_ore", "oai_dc":
        ours, theirs = [], []
        for _ in range(bench.rounds):
            with open(triples, "wb") as out:
                run = bench.sheaf(store, "export", "--format", prefix, "--as", "nt", into=out)
            with open(copy, "wb") as out:
                copying = measure(
                    "serdi", "-b", "-i", "ntriples", "-o", "ntriples", triples, into=out
                )
            count = lines_in(triples)
            require(
                count == lines_in(copy) and count > 9 * served.records, "statements are missing"
            )
            ours.append(count / run.seconds)
            theirs.append(count / copying.seconds)
        compare_rates(f"{prefix}, against serdi copying that output", ours, theirs, 0.5)
    triples.unlink()
    copy.unlink()
