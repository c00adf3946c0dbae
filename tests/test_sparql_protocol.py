"""/sparql by the SPARQL 1.1 Protocol, to a real client and behind real web servers."""

import http.client
from urllib.parse import urlencode

import rdflib
import SPARQLWrapper
from support import rdf, solutions
from support.deployed import APACHE_MODULES, Site
from support.programs import EXAMPLE, Case
from support.servers import fetch, scripted, serving

TITLE = "SELECT ?t { </items/tides#aggregation> dc:title ?t }"
ANSWER = [{"t": rdflib.Literal("Tides")}]
PAIRS = "SELECT * { ?a ?b ?c . ?d ?e ?f }"


class Protocol(Case):
    def setUp(self):
        super().setUp()
        self.store.run("import", EXAMPLE)
        self.store.run("index")
        self.base = self.enterContext(serving(self.store))

    def get(self, query, accept="*/*", **arguments):
        arguments = {key.replace("_", "-"): value for key, value in arguments.items()}
        return fetch(
            f"{self.base}/sparql?{urlencode({'query': query, **arguments})}",
            headers={"Accept": accept},
        )

    def post(self, body, media_type):
        return fetch(f"{self.base}/sparql", "POST", body, {"Content-Type": media_type})

    def test_a_real_client_in_each_way(self):
        client = SPARQLWrapper.SPARQLWrapper(f"{self.base}/sparql", returnFormat=SPARQLWrapper.JSON)
        client.setQuery(TITLE)
        for method, form in ("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly"):
            client.setMethod(method)
            client.setRequestMethod(form)
            self.assertEqual(
                client.queryAndConvert()["results"]["bindings"],
                [{"t": {"type": "literal", "value": "Tides"}}],
            )
        client.setReturnFormat(SPARQLWrapper.XML)
        self.assertEqual(solutions.from_xml(client.queryAndConvert().toxml()), ANSWER)
        client.setQuery("CONSTRUCT WHERE { </items/tides#aggregation> dc:title ?t }")
        self.assertEqual(list(client.queryAndConvert().objects()), [ANSWER[0]["t"]])

    def test_accept_picks_the_syntax(self):
        for media_type, read in {
            "application/sparql-results+json": solutions.from_json,
            "application/sparql-results+xml": solutions.from_xml,
            "text/csv": solutions.from_csv,
            "text/tab-separated-values": solutions.from_tsv,
        }.items():
            reply = self.get(TITLE, f"{media_type}, */*;q=0.1")
            self.assertEqual(
                (reply.headers.get_content_type(), read(reply.body)), (media_type, ANSWER)
            )
        query = "DESCRIBE </items/tides#aggregation>"
        expected = rdf.serdi(self.get(query, "application/n-triples").body)
        self.assertIn(rdflib.URIRef(f"{self.base}/items/tides#aggregation"), expected.subjects())
        rdf.assert_same(rdf.serdi(self.get(query).body, "turtle"), expected)
        rdf.assert_same(rdf.rapper(self.get(query, "application/rdf+xml").body, "rdfxml"), expected)
        self.assertEqual(self.get(TITLE, "image/png").status, 406)

    def test_other_sites_may_read(self):
        for reply in self.get(TITLE), self.get("nonsense"), fetch(f"{self.base}/sparql", "OPTIONS"):
            self.assertEqual(reply.headers["Access-Control-Allow-Origin"], "*")
        self.assertIn("Content-Type", reply.headers["Access-Control-Allow-Headers"])

    def test_the_requests_dataset_goes_before_the_querys_and_none_is_fetched(self):
        with scripted(lambda request: request.reply("<a:s> <a:p> <a:o> .")) as server:
            query = f"ASK FROM <{server.url}/g> {{ ?s ?p ?o }}"
            self.assertIs(solutions.from_json(self.get(query).body), False)
            self.assertIs(
                solutions.from_json(self.get(query, default_graph_uri=f"{self.base}/map.rdf").body),
                True,
            )
            self.assertEqual(self.get(f"ASK {{ SERVICE <{server.url}> {{}} }}").status, 400)
            self.assertEqual(server.requests, [])

    def test_bad_requests(self):
        for reply, status, words in (
            (self.get("SELECT {"), 400, b"line 1, column 8"),
            (self.get("CLEAR ALL"), 400, b"Update"),
            (self.post("CLEAR ALL", "application/sparql-update"), 400, b"Update"),
            (self.post("update=CLEAR+ALL", "application/x-www-form-urlencoded"), 400, b"Update"),
            (self.post(TITLE, "text/plain"), 415, b"application/sparql-query"),
            (fetch(f"{self.base}/sparql?query=ASK%7B%7D&query=ASK%7B%7D"), 400, b"one query"),
            (fetch(f"{self.base}/sparql", "PUT", b""), 405, b""),
        ):
            self.assertEqual(reply.status, status, reply.body)
            self.assertIn(words, reply.body)

    def test_a_request_builds_no_index(self):
        for path in self.folder.glob("*-index*"):
            path.unlink()
        reply = self.get(TITLE)
        self.assertEqual((reply.status, b"sheaf index" in reply.body), (503, True))
        self.assertEqual(list(self.folder.glob("*-index*")), [])

    def test_limits(self):
        self.store.run("config", "query-seconds", 1)
        reply = self.get("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }")
        self.assertEqual((reply.status, b"time limit of 1 s" in reply.body), (503, True))
        self.store.run("config", "query-seconds", 30)
        self.store.run("config", "query-memory", 1)
        reply = self.get("SELECT (GROUP_CONCAT(STR(?c)) AS ?all) { ?a ?b ?c . ?d ?e ?f }")
        self.assertEqual((reply.status, b"memory limit of 1 MiB" in reply.body), (503, True))
        self.assertEqual(solutions.from_json(self.get(TITLE).body), ANSWER)

    def test_a_result_that_is_cut_short_cannot_pass_for_whole(self):
        self.assertEqual(len(solutions.from_json(self.get(PAIRS + " LIMIT 9000").body)), 9000)
        self.store.run("config", "query-memory", 2)
        with self.assertRaises(http.client.IncompleteRead):
            self.get("SELECT * { ?a ?b ?c . ?d ?e ?f BIND(UUID() AS ?u) }", "text/csv")

    def test_behind_web_servers(self):
        for kind in "nginx", *APACHE_MODULES:
            site = Site(self.store, "/hub")
            with self.subTest(kind), site.nginx() if kind == "nginx" else site.apache(
                kind
            ) as self.base:
                reply = self.post(TITLE.replace("</", "<"), "application/sparql-query")
                self.assertEqual(reply.status, 200, reply.body)
                self.assertEqual(solutions.from_json(reply.body), ANSWER)
