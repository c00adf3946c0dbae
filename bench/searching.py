"""Indexing beside bare FTS5, and one search in stores of two sizes."""

from __future__ import annotations


import json
import statistics
from pathlib import Path
from xml.sax.saxutils import escape

from harvesting import report_size
from lists import bare_insert
from make_corpus import RecordMaker
from measuring import Bench, compare_times, heading, require
from servers import corpus
from serving import hub_of

ELEMENTS = (
    "title creator subject description publisher contributor date type format identifier source"
    " language relation coverage rights"
).split()
HITS = 200
FACETS = "--facet", "subject,creator,year,type,set", "--limit", 20, "--json"
SEARCHES: dict[str, tuple[str, ...]] = {
    "one rare word": ("xylograph",),
    "with a filter that most items pass": ("xylograph", "--filter", "set=corpus"),
}


def write_text(bench: Bench, store: Path) -> tuple[Path, int]:
    """The live records' Dublin Core, a line to each."""
    lines, text, count = bench.data / "text.jsonl", bench.data / "text.tsv", 0
    bench.sheaf(store, "export", "-o", lines)
    with open(lines) as records, open(text, "w") as file:
        for dc in (json.loads(line).get("dc") for line in records):
            if not dc:
                continue
            cells = (" ".join(" ".join(dc.get(name, [])).split()) for name in ELEMENTS)
            print(*cells, sep="\t", file=file)
            count += 1
    lines.unlink()
    return text, count


def indexing(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading(f"Indexing {served.records:,} records")
    store = hub_of(bench, served, "indexed")
    text, count = write_text(bench, store)
    ours, theirs = [], []
    for _ in range(bench.rounds):
        theirs.append(bare_insert(bench, "text", text, count))
        ours.append(bench.sheaf(store, "index", "--rebuild", "--only", "search").seconds)
        found = json.loads(bench.sheaf(store, "search", "--limit", 0, "--json").output)["total"]
        require(found == count, f"the index has {found} items")
    compare_times("against bare FTS5 on the same text", ours, theirs, 2)
    report_size("the index, against the XML", Path(f"{store}-index"), served.size)


def with_hits(bench: Bench, records: int, name: str, *options: str) -> Path:
    """A store in which a word occurs in so many items, spread over all of it."""
    store = hub_of(bench, corpus(bench, records, *options), name)
    maker, path = RecordMaker(2, False, 0), bench.data / "hits.xml"
    path.write_text(rewritten(maker, records))
    bench.gather(store, HITS, "new changed", "import", path, "--source", "corpus")
    bench.sheaf(store, "index", "--only", "search")
    return store


def record(maker: RecordMaker, number: int) -> str:
    fields = [("title", f"Xylograph {maker.text(5, 14)}"), ("date", str(1900 + number % 97))]
    fields += [(name, term) for name in ("creator", "subject", "type") for term in maker.terms(3)]
    fields += [("description", maker.text(100, 150))]
    elements = "".join(f"<d:{name}>{escape(value)}</d:{name}>" for name, value in fields)
    return (
        f"<record><header><identifier>oai:example.org:{number:08d}</identifier>"
        "<datestamp>2030-01-01</datestamp><setSpec>hits</setSpec></header><metadata>"
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"'
        f' xmlns:d="http://purl.org/dc/elements/1.1/">{elements}</dc></metadata></record>'
    )


def rewritten(maker: RecordMaker, records: int) -> str:
    entries = "".join(record(maker, number) for number in range(0, records, records // HITS))
    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><request metadataPrefix="oai_dc"/>'
        f"<ListRecords>{entries}</ListRecords></OAI-PMH>"
    )


def search_time(bench: Bench, store: Path, arguments: tuple[str, ...]) -> float:
    runs = [bench.sheaf(store, "search", *arguments, *FACETS) for _ in range(9)]
    answer = json.loads(runs[0].output)
    require(answer["total"] == HITS and len(answer["facets"]["year"]) > 0, runs[0].output)
    return statistics.median(run.seconds for run in runs)


def selective(bench: Bench) -> None:
    heading(f"A search with {HITS} hits and five facets in {bench.large:,} items, against a tenth")
    large = with_hits(bench, bench.large, "searched", f"--rare-every={bench.large // 1000}")
    small = with_hits(bench, bench.large // 10, "searched-less")
    for work, arguments in SEARCHES.items():
        pairs = [
            (search_time(bench, large, arguments), search_time(bench, small, arguments))
            for _ in range(bench.rounds)
        ]
        compare_times(work, [ours for ours, _ in pairs], [base for _, base in pairs], 3)
