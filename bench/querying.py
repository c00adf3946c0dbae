"""Building the quad index, and four queries beside hand-written SQL and Virtuoso."""

from __future__ import annotations

import contextlib
import random
import sqlite3
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import virtuoso
from measuring import Bench, Run, compare_times, heading, judge, measure, report, require

DC = "http://purl.org/dc/elements/1.1/"
AGGREGATES = "http://www.openarchives.org/ore/terms/aggregates"
ITEM = "https://hub.example.org/items/"
GRAPH = "urn:bench"
PREFIXES = f"PREFIX dc: <{DC}> PREFIX ore: <http://www.openarchives.org/ore/terms/> "
TEXT = "(SELECT substr(key, 2) FROM term WHERE id = %s)"

# Each is in SPARQL, and in SQL on the same index, where {name} is a term's number.
QUERIES = {
    "OPTIONAL over all titles": (
        "SELECT ?title ?date { ?x dc:title ?title OPTIONAL { ?x dc:date ?date } }",
        f"SELECT {TEXT % 't.o'}, {TEXT % 'd.o'} FROM pos t"
        " LEFT JOIN spo d ON d.s = t.s AND d.p = {date} WHERE t.p = {title}",
    ),
    "ore:aggregates+ from the top": (
        f"SELECT ?x {{ <{ITEM}0> ore:aggregates+ ?x }}",
        "WITH RECURSIVE r (x) AS (SELECT o FROM spo WHERE s = {top} AND p = {aggregates} UNION"
        " SELECT o FROM r, spo WHERE s = x AND p = {aggregates})"
        f" SELECT {TEXT % 'x'} FROM r",
    ),
    "GROUP BY subject": (
        "SELECT ?subject (COUNT(*) AS ?n) { ?x dc:subject ?subject } GROUP BY ?subject",
        f"SELECT {TEXT % 'o'}, count(*) FROM pos WHERE p = {{subject}} GROUP BY o",
    ),
    "NOT EXISTS a date": (
        "SELECT ?x { ?x dc:title ?title FILTER NOT EXISTS { ?x dc:date ?date } }",
        f"SELECT {TEXT % 't.s'} FROM pos t WHERE p = {{title}}"
        " AND NOT EXISTS (SELECT 1 FROM spo WHERE s = t.s AND p = {date})",
    ),
}


def statements(items: int) -> Iterator[str]:
    """Ten and a half for each item, in a tree with ten children to a parent."""
    rng = random.Random(1)
    for number in range(items):
        item = f"<{ITEM}{number}>"
        values = [("title", f"Notes on specimen {rng.getrandbits(48):x} of the estuary survey")]
        values += [("creator", f"Survey party {rng.randrange(items // 10)}") for _ in range(2)]
        values += [("subject", f"Subject {n}") for n in rng.sample(range(2000), 2)]
        values += [("type", f"Type {rng.randrange(12)}"), ("identifier", f"{number:09d}")]
        values += [("date", str(rng.randrange(1900, 2020)))] * (number % 2)
        for name, value in values:
            yield f'{item} <{DC}{name}> "{value}" .\n'
        yield f"{item} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{ITEM}kind> .\n"
        yield f"{item} <{AGGREGATES}> <https://files.example.org/{number}.pdf> .\n"
        yield f"<{ITEM}{(number - 1) // 10 if number else 'hub'}> <{AGGREGATES}> {item} .\n"


def loaded(bench: Bench, items: int) -> tuple[Path, Path]:
    triples, store = bench.data / f"triples-{items}.nt", bench.new_store(f"graph-{items}")
    with open(triples, "w") as file:
        file.writelines(statements(items))
    seconds = bench.sheaf(store, "import", triples, "--graph", GRAPH).seconds
    report(f"importing {items * 21 // 2:,} triples", f"{seconds:.2f} s")
    return triples, store


def build_index(bench: Bench, triples: Path, store: Path) -> list[Run]:
    ours, theirs = [], []
    for _ in range(bench.rounds):
        with open(bench.data / "copy.nt", "wb") as copy:
            theirs.append(measure("serdi", "-i", "ntriples", triples, into=copy).seconds)
        ours.append(bench.sheaf(store, "index", "--rebuild", "--only", "sparql"))
    compare_times(
        "indexing them, against serdi copying them", [run.seconds for run in ours], theirs, 10
    )
    peak = max(run.peak_mb for run in ours)
    report("peak resident memory", f"{peak:.0f} MB", judge(peak, at_most=256))
    report("the index", f"{Path(f'{store}-index').stat().st_size / 1e6:.0f} MB")
    return ours


def indexing(bench: Bench) -> None:
    heading("The quad index")
    small = build_index(bench, *loaded(bench, bench.large // 10))
    large = build_index(bench, *loaded(bench, bench.large))
    compare_times(
        "against ten times a tenth", [r.seconds for r in large], [10 * r.seconds for r in small]
    )


def term_numbers(index: str) -> dict[str, int]:
    iris = {name: DC + name for name in ("title", "date", "subject")}
    iris |= {"aggregates": AGGREGATES, "top": f"{ITEM}0"}
    sql = "SELECT id FROM term WHERE CAST(substr(key, 2) AS TEXT) = ?"
    with contextlib.closing(sqlite3.connect(index)) as db:
        return {name: db.execute(sql, [iri]).fetchone()[0] for name, iri in iris.items()}


def timed(output: Path, *command: str | Path) -> tuple[float, int]:
    """The seconds that a command takes, and the lines that it prints."""
    with open(output, "wb") as file:
        started = time.perf_counter()
        subprocess.run(command, stdout=file, check=True)
        seconds = time.perf_counter() - started
    return seconds, output.read_bytes().count(b"\n")


def queries(bench: Bench) -> None:
    heading("SPARQL")
    triples, store = loaded(bench, bench.records)
    bench.sheaf(store, "index", "--only", "sparql")
    index, output = f"{store}-index", bench.data / "answer.tsv"
    numbers = term_numbers(index)
    with virtuoso.running(bench.data) as peer:
        report(
            "Virtuoso loading them", f"{peer.load(triples, GRAPH):.2f} s, {peer.peak_mb():.0f} MB"
        )
        for work, (sparql, sql) in QUERIES.items():
            commands: list[list[str | Path]] = [
                [bench.build / "sheaf", "--db", store, "query", sparql],
                ["sqlite3", "-mmap", "2000000000", "-header", index, sql.format(**numbers)],
                peer.command(PREFIXES + sparql, GRAPH),
            ]
            rounds = [
                [timed(output, *command) for command in commands] for _ in range(bench.rounds + 1)
            ]
            require(
                len({lines for _, lines in rounds[0]}) == 1, f"{work}: lines differ: {rounds[0]}"
            )
            ours, by_hand, theirs = ([turn[i][0] for turn in rounds[1:]] for i in range(3))
            compare_times(f"{work}, against SQL", ours, by_hand, 2)
            compare_times(f"  against Virtuoso's {statistics.median(theirs):.2f} s", ours, theirs)
