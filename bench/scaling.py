"""Whether memory, rates and the cost of a page hold as the store grows."""

from __future__ import annotations

import contextlib
import re
import sqlite3
import statistics
from pathlib import Path

from harvesting import harvest, parse, report_memory, report_size
from measuring import Bench, compare_rates, compare_times, heading, require
from servers import corpus, provider, static_repository
from serving import LIST, PAGE_SIZE, Client, hub_of

SMALL = 10_000


def page_time(client: Client, target: str) -> float:
    seconds = statistics.median(client.get(target) for _ in range(15))
    require(client.records() == PAGE_SIZE, f"{target} gave {client.records()} records")
    return seconds


def walk_through(client: Client, records: int) -> dict[str, str]:
    """Reports on one whole walk, and returns the targets of pages worth a closer look."""
    seconds, count, middle = [], 0, ""
    for target, taken in client.walk("oai_dc"):
        seconds.append(taken)
        count += client.records()
        if count <= records // 2:
            head = client.buffer[:2000].decode(errors="ignore")
            middle = re.findall(r"<datestamp>(.*?)<", head)[0]
    require(count == records, f"the walk gave {count} records")
    tenth = max(len(seconds) // 10, 1)
    first, last = (tenth * PAGE_SIZE / sum(part) for part in (seconds[:tenth], seconds[-tenth:]))
    compare_rates("the whole walk, against its first tenth", [count / sum(seconds)], [first])
    compare_rates("its last tenth, likewise", [last], [first])
    return {
        "first page": LIST + "oai_dc",
        "last page": target,
        "a set of 1,000 that are spread over all": LIST + "oai_dc&set=corpus:rare",
        "one second in the middle": f"{LIST}oai_dc&from={middle}&until={middle}",
    }


def compare_tenths(store: Path) -> None:
    """By the commits' datestamps, which are too coarse for a short harvest."""
    with contextlib.closing(sqlite3.connect(f"file:{store}?mode=ro", uri=True)) as db:
        commits = db.execute(
            "SELECT last_seq, datestamp FROM batch WHERE last_seq - first_seq > 500"
        ).fetchall()
    tenth = len(commits) // 10
    parts = [(commits[0], commits[tenth]), (commits[-1 - tenth], commits[-1])]
    if all(end[1] - start[1] >= 10 for start, end in parts):
        first, last = ((end[0] - start[0]) / (end[1] - start[1]) for start, end in parts)
        compare_rates("its last tenth, against its first", [last], [first])


def large(bench: Bench) -> None:
    served = corpus(bench, bench.large, f"--rare-every={bench.large // PAGE_SIZE}")
    heading(f"One harvest and one walk of {served.records:,} records ({served.size / 1e9:.1f} GB)")
    store = bench.new_store("large")
    bench.sheaf(store, "config", "page-size", PAGE_SIZE)
    bench.sheaf(store, "config", "base-url", "https://hub.example.org")
    with static_repository(served) as url:
        parsing = parse(served)
        run = harvest(bench, store, served, url)
    compare_times("harvest, against xmllint", [run.seconds], [parsing])
    compare_tenths(store)
    report_memory("peak memory", [run])
    report_size("store, against the XML", store, served.size, 0.5)

    small = hub_of(bench, corpus(bench, SMALL), "small")
    with provider(bench, store) as port, provider(bench, small) as small_port:
        client, other = Client(port), Client(small_port)
        targets = walk_through(client, served.records)
        heading(f"A page of that store, against the first page of {SMALL:,} records")
        for work, target in targets.items():
            pairs = [
                (page_time(client, target), page_time(other, LIST + "oai_dc"))
                for _ in range(bench.rounds)
            ]
            compare_times(work, [ours for ours, _ in pairs], [base for _, base in pairs], 1.5)
