"""`sheaf query`, named graphs, and the quad index as it follows the store."""

import csv
import io
import json
import random

from support import rdf, solutions
from support.programs import EXAMPLE, Case

BASE = "http://127.0.0.1:8080"
QUADS = "SELECT * { GRAPH ?g { ?s ?p ?o } }"
TRIPLES = "CONSTRUCT WHERE { ?s ?p ?o }"


def aggregation(key):
    return f"{BASE}/items/{key}#aggregation"


class Asking(Case):
    def column(self, query, *options):
        rows = solutions.from_json(self.store.out("query", query, "--json", *options))
        return [str(term) for row in rows for term in row.values()]


class Queries(Asking):
    def setUp(self):
        super().setUp()
        self.store.run("import", EXAMPLE)

    def test_an_items_graph_is_its_map(self):
        graph = f"{BASE}/items/tides/map.rdf"
        exported = [
            line
            for line in self.store.out("export", "--as", "nq").split("\n")
            if line.endswith(f"<{graph}> .")
        ]
        expected = rdf.serdi("".join(line[: line.rindex(" <")] + " .\n" for line in exported))
        found = self.store.out("query", f"CONSTRUCT FROM <{graph}> WHERE {{ ?s ?p ?o }}")
        self.assertGreater(len(expected), 30)
        rdf.assert_same(rdf.serdi(found), expected)

    def test_the_hub_and_sets_are_graphs_and_the_union_has_no_duplicates(self):
        self.assertCountEqual(
            self.column(
                f"SELECT ?g {{ GRAPH ?g {{ ?s ore:aggregates <{aggregation('tides')}> }} }}"
            ),
            [f"{BASE}/items/water/map.rdf", f"{BASE}/sets/courses:physical/map.rdf"],
        )
        self.assertEqual(
            self.store.out("query", f"ASK {{ GRAPH <{BASE}/map.rdf> {{ ?s ?p ?o }} }}"), "true\n"
        )
        union = self.store.rows("query", "SELECT * { ?s ?p ?o }")
        distinct = self.store.rows("query", "SELECT DISTINCT ?s ?p ?o { GRAPH ?g { ?s ?p ?o } }")
        self.assertEqual(sorted(union), sorted(distinct))
        self.assertGreater(len(self.store.rows("query", QUADS)), len(union))

    def test_searching_from_a_query(self):
        query = 'SELECT ?t { ?x sheaf:matches "title:neap*"; dc:title ?t }'
        self.assertEqual(self.column(query), ["Springs and Neaps"])
        self.assertIn("a string of words", self.store.fails("query", "ASK { ?x sheaf:matches ?y }"))

    def test_a_terminal_gets_a_table(self):
        lines = self.store.on_terminal(
            "query", f"SELECT ?p ?t {{ <{aggregation('tides')}> ?p ?t FILTER(?p = dc:title) }}"
        )
        self.assertEqual(
            [line.lower().split() for line in lines], [["p", "t"], ["dc:title", "tides"]]
        )

    def test_files_standard_input_and_endings(self):
        query = f"SELECT ?t {{ <{aggregation('tides')}> dc:title ?t }}"
        (self.folder / "q.rq").write_text(query)
        self.store.run("query", "@q.rq", "-o", "out.csv")
        self.assertEqual((self.folder / "out.csv").read_bytes(), b"t\r\nTides\r\n")
        self.assertEqual(self.store.run("query", "-", input=query).stdout, '?t\n"Tides"\n')
        self.assertIn("@q.rq", self.store.fails("query", "q.rq", status=2))
        self.assertIn("json, xml", self.store.fails("query", query, "--as", "nt", status=2))

    def test_refusals_name_the_place_and_the_cause(self):
        for query, words in {
            "SELECT *\n{ ?s ?p }": "line 2, column 9",
            "SELECT * { SERVICE <urn:x> { ?s ?p ?o } }": "SERVICE",
            "INSERT DATA { <a:a> <a:b> <a:c> }": "Update",
            "DROP ALL": "Update",
            "ASK { ?s nope:p ?o }": '"nope:" is not declared',
            "ASK " + "{" * 300 + "}" * 300: "256",
            "ASK { FILTER(" + "(" * 300 + "1" + ")" * 301 + "}": "256",
        }.items():
            with self.subTest(query[:40]):
                self.assertIn(words, self.store.fails("query", query))

    def test_long_queries_stay_within_sqlites_limits(self):
        start = f"<{aggregation('tides')}>"
        for body in (
            " ".join(f"{start} dc:title ?t{i} ." for i in range(300)),
            " ".join(f"OPTIONAL {{ {start} dc:title ?t0 }}" for _ in range(300)),
            "{" * 200 + f"{start} dc:title ?t0" + "}" * 200,
            "OPTIONAL {" * 100 + f"{start} dc:title ?t0" + "}" * 100,
            f"{start} dc:title ?t0 " + "FILTER(STRLEN(?t0) > 1) " * 2000,
            f"{start} dc:title ?t0 FILTER(?t0 IN (" + '"x", ' * 5000 + '"Tides"))',
            f"{{ {start} dc:title ?t0 }}" + " UNION { ?t0 <a:none> 1 }" * 1000,
        ):
            with self.subTest(body[:60]):
                self.assertEqual(self.column(f"SELECT ?t0 {{ {body} }}"), ["Tides"])

    def test_a_query_that_is_stopped_leaves_no_file(self):
        query = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
        self.assertIn(
            "time limit", self.store.fails("query", query, "--timeout", 0.2, "-o", "out.json")
        )
        self.assertFalse((self.folder / "out.json").exists())

    def test_text_stays_text_in_every_syntax(self):
        text = '=1+1 "q" <b>&\\ \t\n\'); DROP TABLE term; --'
        self.store.load(f"<a:s> <a:p> {json.dumps(text)} .", name="odd.nt")
        query = f"SELECT ?o {{ <a:s> ?p ?o FILTER(?o = {json.dumps(text)}) }}"
        for syntax in "json", "xml", "tsv":
            rows = getattr(solutions, f"from_{syntax}")(
                self.store.out("query", query, "--as", syntax).encode()
            )
            self.assertEqual([str(row["o"]) for row in rows], [text], syntax)
        cells = list(csv.reader(io.StringIO(self.store.out("query", query, "--as", "csv"))))
        self.assertEqual(cells, [["o"], ["'" + text]])

    def test_arithmetic_is_exact_and_never_wraps(self):
        for expression, value in {
            "0.1 + 0.2 = 0.3": "true",
            "9007199254740993 - 9007199254740992": "1",
            'COALESCE(9223372036854775807 + 1, "none")': "none",
            "1 / 8": "0.125",
            "ROUND(-2.5) = -2": "true",
            'COALESCE(1 / 0, "none")': "none",
            'xsd:dateTime("2020-01-01T01:00:00+01:00") ='
            ' xsd:dateTime("2020-01-01T00:00:00Z")': "true",
        }.items():
            self.assertEqual(self.column(f"SELECT ({expression} AS ?v) {{}}"), [value], expression)


class Graphs(Asking):
    def test_paths_end_in_cycles(self):
        self.store.load("<a:1> <a:p> <a:2> . <a:2> <a:p> <a:3> . <a:3> <a:p> <a:1> .", name="g.ttl")
        self.assertCountEqual(self.column("SELECT ?x { <a:1> <a:p>+ ?x }"), ["a:1", "a:2", "a:3"])

    def test_describe_follows_blank_nodes(self):
        self.store.load("<a:1> <a:p> [ <a:q> [ <a:r> <a:2> ] ] . <a:2> <a:p> 1 .", name="g.ttl")
        described = rdf.serdi(self.store.out("query", "DESCRIBE <a:1>"))
        rdf.assert_same(described, rdf.turtle("<a:1> <a:p> [ <a:q> [ <a:r> <a:2> ] ] ."))

    def test_a_graph_is_replaced_exported_and_deleted(self):
        self.store.load("<a:s> <a:p> 1, [] .", name="terms.ttl")
        self.store.load("<a:s> <a:p> 1, [] .", "--graph", "urn:other", name="other.ttl")
        self.assertEqual(len(self.column("SELECT ?o { ?s ?p ?o }")), 3)
        self.store.load("<a:s> <a:p> 2 .", name="terms.ttl")
        self.assertEqual(self.column("SELECT ?o FROM <urn:sheaf:graph:terms> { ?s ?p ?o }"), ["2"])
        self.assertEqual(self.store.tally("import", "terms.ttl"), {"unchanged": 1})
        self.assertEqual(self.store.out("export", "--as", "nq").count("<urn:other>"), 2)
        self.store.run("delete", "urn:other")
        self.assertEqual(self.column("SELECT ?g { GRAPH ?g {} }"), ["urn:sheaf:graph:terms"])
        self.store.run("source", "remove", "terms")
        self.assertEqual(self.column(QUADS), [])
        self.store.run("check")

    def test_an_index_that_follows_edits_equals_a_new_one(self):
        rng = random.Random(1)
        self.store.load("id,title\nfirst,First\n")
        self.store.run("list", "create", "picks")
        self.store.run("index")
        for turn in range(16):
            keys = rng.sample(range(12), 8)
            rows = [
                f"i{key},Title {rng.randrange(3)},{rng.choice(['', 'a', 'a:b', 'c'])},"
                + rng.choice([""] + [f"i{k}" for k in keys if k < key])
                for key in keys
            ]
            self.store.load("\n".join(["id,title,set,parent", *rows]), "--source", "mixed")
            self.store.run("list", "add", "picks", "--at", 1, f"i{keys[0]}")
            self.store.run("delete", f"i{keys[1]}")
            if turn == 9:
                self.store.run("config", "name", "Renamed")
            if turn % 4 == 3:
                followed = [
                    sorted(self.store.out("query", query).split("\n")) for query in (QUADS, TRIPLES)
                ]
                self.store.run("index", "--rebuild")
                self.assertEqual(
                    followed,
                    [
                        sorted(self.store.out("query", query).split("\n"))
                        for query in (QUADS, TRIPLES)
                    ],
                )
        self.assertNotIn(
            f"{BASE}/items/i{keys[1]}/map.rdf", self.column("SELECT ?g { GRAPH ?g {} }")
        )
