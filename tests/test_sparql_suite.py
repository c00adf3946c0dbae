"""The W3C's SPARQL 1.0 and 1.1 query tests, from their manifests, through `sheaf query`."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import rdflib
from support import rdf, solutions
from support.programs import Case, shared

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
QT = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
NO_GRAPH = "urn:test:none"
READERS = {
    ".srx": ("xml", solutions.from_xml),
    ".srj": ("json", solutions.from_json),
    ".csv": ("csv", solutions.from_csv),
    ".tsv": ("tsv", solutions.from_tsv),
}


def path_of(iri):
    return Path(iri.removeprefix("file://"))


def read_graph(path):
    syntax = "rdfxml" if path.suffix == ".rdf" else "turtle"
    return rdf.rapper(path.read_bytes(), syntax, path.as_uri())


class Entry:
    def __init__(self, graph, node, folder):
        self.name = f"{folder.parent.name}/{folder.name}/{node.rpartition('#')[2]}"
        self.kind = graph.value(node, rdflib.RDF.type).removeprefix(str(MF))
        action = graph.value(node, MF.action)
        self.query = graph.value(action, QT.query) or action
        self.default = list(graph.objects(action, QT.data))
        self.named = list(graph.objects(action, QT.graphData))
        self.result = graph.value(node, MF.result)
        self.is_lax = (node, MF.resultCardinality, MF.LaxCardinality) in graph
        self.text = path_of(self.query).read_text(errors="replace")
        self.own_graphs = [
            path_of(self.query).with_name(name).as_uri()
            for name in re.findall(r"^\s*FROM\s+(?:NAMED\s+)?<(.*?)>", self.text, re.M | re.I)
            if self.result
        ]

    def arguments(self):
        arguments = ["query", f"@{path_of(self.query)}", "--base", self.query]
        if not self.own_graphs:
            arguments += [f"--default-graph={iri}" for iri in self.default or [NO_GRAPH]]
            arguments += [f"--named-graph={iri}" for iri in self.named]
        return arguments


def entries():
    for path in sorted(shared("sparql-suite").resolve().glob("*/*/manifest.ttl")):
        graph = rdflib.Graph().parse(path, format="turtle", publicID=path.as_uri())
        for head in graph.objects(None, MF.entries):
            yield from (Entry(graph, node, path.parent) for node in graph.items(head))


class Suite(Case):
    def ask(self, entry):
        if not entry.result:
            return self.store.run(*entry.arguments(), status=None), None
        path = path_of(entry.result)
        if path.suffix in READERS:
            syntax, read = READERS[path.suffix]
            expected = read(path.read_bytes())
        elif (None, rdflib.RDF.type, solutions.RS.ResultSet) in (graph := read_graph(path)):
            syntax, read, expected = "json", solutions.from_json, solutions.from_graph(graph)
        else:
            syntax, expected = "nt", solutions.from_triples(graph)
            read = lambda data: solutions.from_triples(rdf.serdi(data))  # noqa: E731
        done = self.store.run(*entry.arguments(), "--as", syntax, status=None)
        return done, (done.returncode or read(done.stdout.encode()), expected)

    def passes(self, entry):
        done, results = self.ask(entry)
        if not results:
            is_refused = re.search(r"\.rq: line \d+, column \d+: ", done.stderr) and done.returncode
            return is_refused if entry.kind.startswith("Negative") else not done.returncode
        if done.returncode:
            return False
        if entry.is_lax:
            results = [list(dict(zip(solutions.shapes(rows), rows)).values()) for rows in results]
        is_ordered = bool(re.search(r"ORDER\s+BY[^}]*$", entry.text, re.I))
        is_graph = bool(re.search(r"^\s*CONSTRUCT", entry.text, re.I | re.M))
        # The suite writes a number that was worked out in any of its forms, such as 1, 1.0 or 1E0.
        is_computed = bool(re.search(r"\sAS\s", entry.text, re.I)) or entry.result.endswith(".tsv")
        return solutions.are_same(*results, is_ordered and not is_graph, is_computed)

    def test_all_manifests(self):
        logging.disable(logging.WARNING)
        self.addCleanup(logging.disable, logging.NOTSET)
        tests = list(entries())
        graphs = {str(iri) for e in tests for iri in e.default + e.named + e.own_graphs}
        for number, iri in enumerate(sorted(graphs)):
            self.store.run("import", path_of(iri), "--graph", iri, "--source", f"s{number}")
        self.store.run("index", "--only", "sparql")
        with ThreadPoolExecutor(3) as pool:
            failed = {
                e.name for e, passes in zip(tests, pool.map(self.passes, tests)) if not passes
            }
        self.assertEqual(len(tests), 820)
        self.assertEqual(failed, set())
