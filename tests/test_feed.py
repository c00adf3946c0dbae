"""The change feed through a real RabbitMQ, and its follower into a real Virtuoso."""

import json
import threading
import time
from collections import Counter

import rdflib

from support import rdf
from support.programs import EXAMPLE, SHEAF
from support.rabbitmq import Queued, Service
from support.servers import scripted, wait_for
from support.virtuoso import virtuoso

ALL = "SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } FILTER (%s) }"
OURS = ALL % " || ".join(f'STRSTARTS(STR(?g), "{s}")' for s in ("urn:sheaf", "https://hub"))
PLAIN = None, str(rdflib.XSD.string)


def quads(bindings):
    def term(value):
        datatype = None if value.get("datatype") in PLAIN else value["datatype"]
        text = "_" if value["type"] == "bnode" else value["value"]
        return value["type"].removeprefix("typed-"), text, datatype, value.get("xml:lang")

    return Counter(tuple(term(row[name]) for name in "gspo") for row in bindings)


class GraphStore:
    """A script that keeps only the names of its graphs. It answers a write with `page`."""

    def __init__(self, page=""):
        self.graphs, self.page = set(), page

    def __call__(self, request):
        graph = request.arguments["graph"]
        if request.command in ("PUT", "POST"):
            self.graphs.add(graph)
        elif graph not in self.graphs:
            return request.reply("<p>No such graph", 404, "text/html")
        elif request.command == "DELETE":
            self.graphs.remove(graph)
        request.reply(self.page, 200, "text/html")


class Feed(Queued):
    def setUp(self):
        super().setUp()
        self.store.run("config", "base-url", "https://hub.example")

    def follow(self, url, status=0):
        return self.store.fails("follow", url, "--until-idle", status=status)

    def bind(self):
        self.follow("http://127.0.0.1:1/")

    def messages(self, *options):
        """As a consumer that is not sheaf's gets them."""
        with self.broker.channel() as channel:
            channel.queue_declare("sheaf.tap")
            channel.queue_bind("sheaf.tap", "sheaf.changes")
        self.store.run("feed", "--until-idle", *options)
        return [json.loads(body) for body in self.broker.drain("sheaf.tap")]

    def test_virtuoso_is_kept_equal(self):
        server = self.enterContext(virtuoso())

        def assert_equal():
            self.store.run("feed", "--until-idle")
            self.follow(server.graph_store)
            ours = json.loads(self.store.out("query", ALL % "true", "--as", "json"))
            self.assertEqual(quads(server.select(OURS)), quads(ours["results"]["bindings"]))
            self.assertGreater(len(ours["results"]["bindings"]), 1000)

        self.bind()
        self.store.run("import", EXAMPLE)
        self.store.load('id,title,set\nodd,"Ünï ""quoted"" \\ <b>\n𝄞",lone\n')
        many = "".join(f'<urn:s:{i}> <urn:p> "{i} {"x" * 400}"@en .\n' for i in range(6000))
        self.store.load(f"<urn:a> <urn:p> _:b .\n{many}_:b <urn:p> <urn:c> .\n", name="big.nt")
        self.store.run("list", "create", "reading")
        self.store.run("list", "add", "reading", "tides", "https://example.org/1")
        assert_equal()
        self.assertTrue(server.select("SELECT ?b { <urn:a> <urn:p> ?b . ?b <urn:p> <urn:c> }"))

        self.store.run("delete", "odd", "urn:sheaf:graph:big")
        self.store.run("list", "move", "reading", 2, 1)
        self.store.run("enrich")
        assert_equal()
        self.store.run("config", "base-url", "https://hub.example/moved")
        assert_equal()

        self.store.load("id,title\nlate,Late\n")
        self.store.run("feed", "--until-idle")
        self.assertIn("401", self.follow(server.url + "/sparql-graph-crud-auth", status=1))
        Service(self, [SHEAF, "follow", server.graph_store])
        Service(self, self.store.command("feed"))
        self.store.load("id,title\nlive,Live\n")
        titles = 'SELECT ?s { ?s ?p ?t FILTER (?t IN ("Late", "Live")) }'
        wait_for(lambda: len(server.select(titles)) == 2)

    def test_the_messages_and_the_position(self):
        self.store.load("id,title,set\na,First,s\n")
        self.assertIn("no queue is bound", self.store.fails("feed", "--until-idle"))
        item, *others = self.messages()
        self.assertEqual([message["kind"] for message in others], ["hub", "set"])
        triples = rdf.serdi(item.pop("triples"))
        self.assertIn(rdflib.Literal("First"), triples.objects(None, rdf.DC.title))
        self.assertEqual(
            item,
            {
                "store": others[0]["store"],
                "seq": item["seq"],
                "datestamp": self.store.items()["a"]["datestamp"],
                "kind": "item",
                "identifier": "oai:sheaf.invalid:a",
                "graph": "https://hub.example/items/a/map.rdf",
                "action": "replace",
                "more": False,
            },
        )
        self.assertEqual(self.messages(), [])
        self.assertEqual(len(self.messages("--full")), 3)
        self.store.run("backup", "copy.db")
        self.store.run("delete", "a")
        (gone,) = self.messages("--no-sets")
        self.assertEqual((gone["action"], gone["seq"] > item["seq"]), ("delete", True))
        self.assertEqual([message["action"] for message in self.messages()], ["delete"] * 2)

        self.store.run("restore", "copy.db")
        self.assertIn("has been restored", self.store.fails("feed", "--until-idle"))
        self.assertEqual(len(self.messages("--full")), 3)
        self.store.load("id,title\nb,Passed over\n")
        self.assertEqual(self.messages("--from-now") + self.messages(), [])

    def test_blank_nodes_that_no_message_could_hold_become_iris(self):
        self.bind()
        lines = [f'_:b{i} <urn:p> "{"x" * 100_000}" .\n' for i in range(90)]
        self.store.load("".join(lines), name="blank.nt")
        parts = [message for message in self.messages() if message["kind"] == "graph"]
        self.assertEqual([part["more"] for part in parts], [True] * 8 + [False])
        subjects = {line.split()[0] for part in parts for line in part["triples"].splitlines()}
        self.assertEqual(len(subjects), 90)
        self.assertTrue(all(subject.startswith("<urn:sheaf:blank:") for subject in subjects))

    def test_an_outage_is_waited_out_and_a_refusal_is_set_aside(self):
        statuses = iter([503, 500, 201, 400, 404])
        server = self.enterContext(scripted(lambda r: r.reply("no good", next(statuses))))
        self.bind()
        self.store.load("id,title\na,A\nb,B\nc,C\n")
        self.store.run("delete", "c")
        self.store.run("feed", "--until-idle", "--no-sets")
        said = self.follow(server.url, status=3)
        self.assertIn("HTTP status 400: no good", said)
        self.assertIn("2 applied, 1 set aside", said)
        (refused,) = self.broker.drain("sheaf.follower.refused")
        self.assertEqual(json.loads(refused)["identifier"], "oai:sheaf.invalid:b")

    def queue_changes(self):
        """Leaves a DELETE and two PUTs for the follower."""
        self.bind()
        self.store.load("id,title\nc,C\n")
        self.store.run("delete", "c")
        self.store.load("id,title\na,A\nb,B\n")
        self.store.run("feed", "--until-idle", "--no-sets")

    def assert_followed(self, store, url, graphs="ab"):
        said = self.follow(url, status=0 if graphs == "ab" else 3)
        names = {f"https://hub.example/items/{key}/map.rdf" for key in graphs}
        self.assertEqual(store.graphs, names, said)
        self.assertEqual(len(self.broker.drain("sheaf.follower.refused")), 2 - len(graphs))
        return said

    def test_an_outage_that_answers_500_is_waited_out(self):
        store, failures = GraphStore(), []

        def script(request):
            if len(failures) == 3:
                return store(request)
            if "probe" not in request.path:
                failures.append(request.path)
            request.reply("disk full", 500, "text/plain")

        self.queue_changes()
        said = self.assert_followed(store, self.enterContext(scripted(script)).url)
        self.assertIn("500: disk full; a trial write fails too; trying again", said)

    def test_a_500_for_one_graph_is_set_aside(self):
        store = GraphStore()

        def script(request):
            if "/items/a/" in request.arguments["graph"]:
                return request.reply("", 500)
            store(request)

        self.queue_changes()
        self.assert_followed(store, self.enterContext(scripted(script)).url, graphs="b")

    def test_virtuoso_refuses_one_message(self):
        server = self.enterContext(virtuoso())
        self.bind()
        for graph, triples in ("bad", "<urn:a> oops"), ("good", "<urn:a> <urn:b> <urn:c> ."):
            change = {"graph": f"urn:sheaf:{graph}", "action": "replace", "triples": triples}
            self.broker.publish("sheaf.follower", json.dumps(change))
        self.assertIn("1 applied, 1 set aside", self.follow(server.graph_store, status=3))
        self.assertEqual([row["g"]["value"] for row in server.select(OURS)], ["urn:sheaf:good"])

    def test_a_login_page_is_waited_out(self):
        self.bind()
        for name, location, media_type in (
            ("elsewhere", lambda path: "/login?next=" + path, "text/html"),
            ("with the query", lambda path: "/login" + path[1:], "text/plain"),
            ("in a loop", lambda path: path, None),
            ("in place", None, "text/html"),
        ):
            store, is_open = GraphStore(), threading.Event()

            def script(request):
                if is_open.is_set() and request.route == "/":
                    store(request)
                elif location and request.route == "/":
                    request.reply("", 302, Location=location(request.path))
                else:
                    request.reply("Log in", 200, media_type)

            with self.subTest(name), scripted(script) as server:
                self.store.load(f"id,title\na,{name}\n")
                self.store.run("feed", "--until-idle", "--no-sets")
                follower = Service(self, [SHEAF, "follow", server.url + "/"])
                wait_for(lambda: "trying again" in follower.said())
                is_open.set()
                wait_for(lambda: store.graphs)
                follower.stop()
                self.assertFalse([path for path in server.requests if "next=" in path])
                self.assertEqual(self.broker.depth("sheaf.follower.refused"), 0)

    def test_a_store_that_has_moved_and_answers_in_html(self):
        store = GraphStore("<p>Done")

        def script(request):
            if request.route == "/new":
                return store(request)
            request.reply("", 302, Location="/new" + request.path[1:])

        self.queue_changes()
        said = self.assert_followed(store, self.enterContext(scripted(script)).url + "/")
        self.assertNotIn("trying again", said)

    def test_one_refusal_for_every_write_leaves_the_queue_whole(self):
        self.queue_changes()
        for status in 400, 404:
            with scripted(lambda request: request.reply("", status)) as server:
                self.assertIn("a trial write fails too", self.follow(server.url, status=1))
        store = GraphStore()
        self.assertIn(
            "3 applied", self.assert_followed(store, self.enterContext(scripted(store)).url)
        )

    def test_a_follower_that_is_cut_off_leaves_its_message_to_the_standby(self):
        applied = []

        def script(request):
            applied.append(request.route)
            request.reply("", 503 if applied == ["/first"] else 201)

        server = self.enterContext(scripted(script))
        relay, options = self.relay()
        Service(self, [SHEAF, "follow", server.url + "/first", *options])
        Service(self, [SHEAF, "follow", server.url + "/standby"])
        self.store.load("id,title\na,A\n")
        Service(self, self.store.command("feed", "--no-sets"))
        wait_for(lambda: applied)
        relay.is_cut = True
        wait_for(lambda: len(applied) > 1)
        time.sleep(1.5)
        self.assertEqual(applied, ["/first", "/standby"])
