"""Fetching what members that live elsewhere are called."""

import json
import subprocess
import threading
import time

from support import rdf
from support.crawling import answering, moved, site, typed
from support.lists import Lists
from support.programs import EXAMPLE
from support.servers import fetch, scripted, serving, wait_for

PREFIXES = """
@prefix dct: <http://purl.org/dc/terms/> . @prefix s: <https://schema.org/> .
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
FIELDS = "title", "creators", "subjects", "publisher", "year", "call_number"


def turtle(text):
    return typed(PREFIXES + text, "text/turtle")


def titled(title):
    return turtle(f'<> dct:title "{title}" .')


class Fetching(Lists):
    def setUp(self):
        super().setUp()
        self.pages = {}
        self.server = self.enterContext(scripted(site(self.pages)))
        self.url = self.server.url

    def of(self, pages, *more):
        self.pages.update(pages)
        self.make("l", *(self.url + path for path in pages), *more)

    def fetch(self, *options, status=0):
        """Gives the counts that are not zero, and sets `messages`."""
        self.server.requests.clear()
        done = self.store.run(
            "list", "fetch", "l", "--delay", 0, "--retries", 0, "--json", *options, status=status
        )
        self.messages = done.stderr
        return {key: count for key, count in json.loads(done.stdout).items() if count}

    def test_each_usual_vocabulary_gives_the_same_fields(self):
        self.of(
            {
                "/dc": turtle(
                    """<> dct:alternative "No"; dct:title "Tides";
                    dct:creator [foaf:name "Ann"], "Ben";
                    dct:subject [rdfs:label "Sea"]; dct:publisher "Press"; dct:issued "1999-05";
                    <urn:x:callNumber> "GC301" ."""
                ),
                "/schema": turtle(
                    """<> s:name "A page"; s:mainEntity <#b> . <#b> s:name "Tides";
                    s:about [s:name "Sea"];
                    s:author ([s:name "Ann"] [s:name "Ben"]); s:publisher [s:name "Press"];
                    s:datePublished "1999"; s:offers [bf:shelfMark "GC301"] ."""
                ),
                "/bibframe": turtle(
                    """<> bf:title [bf:mainTitle "Tides"];
                    bf:hasItem [bf:shelfMark [rdfs:label "GC301"]];
                    bf:provisionActivity [bf:agent [rdfs:label "Press"]; bf:date "[1999]"];
                    bf:instanceOf [bf:title [bf:mainTitle "No"]; bf:subject [rdfs:label "Sea"];
                    bf:contribution [bf:agent [rdfs:label "Ann"]],
                    [bf:agent [rdfs:label "Ben"]]] ."""
                ),
                "/page": rdf.rdfa(
                    '<p about="" property="http://example.org/shelfmark">GC301',
                    '<meta name="DC.Title" content=" Tides\n">'
                    '<meta name="citation_author" content="Ann">'
                    '<meta name="citation_author" content="Ben">'
                    '<meta name="DC.creator" content="No">'
                    '<meta name="dc.subject" content="Sea">'
                    '<meta name="DCTERMS.publisher" content="Press">'
                    '<meta name="DC.date.issued" content="1999">',
                ),
            }
        )
        self.assertEqual(self.fetch(), {"fetched": 4})
        for member in self.show("l")["members"]:
            self.assertEqual(
                [member[key] for key in FIELDS],
                ["Tides", ["Ann", "Ben"], ["Sea"], "Press", "1999", "GC301"],
                member["proxyFor"],
            )

    def test_rdf_is_preferred_and_a_redirect_or_a_fragment_leads_to_the_thing(self):
        def negotiate(request):
            wants_rdf = request.headers["Accept"].startswith("application/rdf+xml")
            request.reply("", 303, Location="/data" if wants_rdf else "/nowhere")

        self.pages["/data"] = turtle(
            '</thing> dct:title "Thing" . <> dct:title "Data" . <#part> rdfs:label "Part" .'
        )
        self.of(
            {"/thing": negotiate, "/plain": "<title>A &lt;b> page</title>"},
            f"{self.url}/data#part",
            f"{self.url}/data#absent",
        )
        self.assertEqual(self.fetch(status=3), {"fetched": 3, "failed": 1})
        self.assertEqual(self.column("l", "title"), ["Thing", "A <b> page", "Part", None])
        with serving(self.store) as base:
            self.assertIn(b">A &lt;b&gt; page</a>", fetch(f"{base}/items/l").body)

    def test_what_pages_and_catalogues_say_in_parts(self):
        book = {
            "@context": "https://schema.org",
            "@type": "Book",
            "name": "Tides",
            "isPartOf": {"name": "A series"},
            "author": {"givenName": "Ann", "familyName": "Lee"},
        }
        scripts = [
            json.dumps({"@context": "http://schema.org/", "@type": "WebSite", "name": "No"}),
            "{",
            json.dumps(book),
        ]
        social = '<meta property="og:title" content="Click">'
        self.of(
            {
                "/script": rdf.rdfa(
                    "",
                    social
                    + "".join(f'<script type="application/ld+json">{s}</script>' for s in scripts),
                ),
                "/json": typed(json.dumps(book), "application/ld+json"),
                "/social": rdf.rdfa("", social),
                "/parts": turtle(
                    """<> bf:title [bf:mainTitle "Tides"; bf:subtitle "a guide"];
                bf:classification [a bf:ClassificationLcc;
                bf:classificationPortion "GC301"; bf:itemPortion ".L4"] ."""
                ),
            }
        )
        self.assertEqual(self.fetch(), {"fetched": 4})
        self.assertIn("/script: passing over its JSON-LD", self.messages)
        self.assertEqual(self.column("l", "title"), ["Tides", "Tides", "Click", "Tides: a guide"])
        self.assertEqual(self.column("l", "creators")[:2], [["Lee, Ann"]] * 2)
        self.assertEqual(self.column("l", "call_number")[3], "GC301 .L4")

    def test_members_that_keep_failing_do_not_use_up_the_limit(self):
        self.of({"/no": answering(403), "/a": titled("A"), "/b": titled("B")})
        self.assertEqual(self.fetch("--limit", 1, status=3), {"failed": 1, "fetched": 1})
        self.assertEqual(self.column("l", "title"), [None, "A", None])

    def test_another_hub_describes_its_items(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        with serving(hub) as base:
            self.make("l", f"{base}/items/higata#aggregation", f"{base}/items/higata")
            self.assertEqual(self.fetch(), {"fetched": 2})
        self.assertEqual(self.column("l", "title"), ["干潟の生きものたち"] * 2)

    def test_only_what_is_missing_is_asked_for_again(self):
        self.store.load("id,title\nhere,Here\n")
        self.of(
            {
                "/a": titled("A"),
                "/gone": answering(404),
                "/busy": answering(503),
                "/file": typed("%PDF", "application/pdf"),
            },
            f"{self.url}/a",
            "here",
            "urn:x:1",
        )
        self.assertEqual(
            self.fetch(status=3), {"fetched": 1, "cached": 1, "local": 1, "skipped": 1, "failed": 3}
        )
        self.assertRegex(self.messages, "(?s)/gone: .*404.*/busy: .*503.*/file: .*application/pdf")
        self.pages.update({"/busy": titled("B"), "/a": answering(404), "/gone": titled("G")})
        self.assertEqual(
            self.fetch(), {"fetched": 1, "cached": 2, "local": 1, "skipped": 1, "undescribed": 2}
        )
        self.assertIn("404", self.column("l", "problem")[1])
        self.assertEqual(self.server.requests, ["/robots.txt", "/busy"])
        self.fetch("--refresh", status=3)
        self.assertEqual(self.column("l", "title"), ["A", "G", "B", None, "A", "Here", None])

    def test_the_crawlers_rules_hold(self):
        other = self.enterContext(scripted(site({"/there": titled("There")})))
        self.pages["/robots.txt"] = typed(
            "User-agent: *\nDisallow: /private\nCrawl-delay: 0.3", "text/plain"
        )
        self.of({"/private": titled("P"), "/a": titled("A"), "/away": moved(f"{other.url}/there")})
        started = time.monotonic()
        self.assertEqual(self.fetch(status=3), {"fetched": 1, "failed": 2})
        self.assertGreater(time.monotonic() - started, 0.6)
        self.assertRegex(self.messages, "(?s)/private: .*robots.txt.*/away .*--allow-host")
        self.assertEqual(
            (sorted(self.server.requests), other.requests), (["/a", "/away", "/robots.txt"], [])
        )
        self.fetch("--allow-host", other.url, status=3)
        self.assertEqual(self.column("l", "title"), [None, "A", "There"])

    def test_a_list_from_a_public_site_may_not_lead_inside_nor_may_its_copy(self):
        self.pages["/a"] = titled("A")
        self.make("theirs", f"{self.url}/a")
        with serving(self.store) as base:
            self.store = self.new_store()
            self.store.run("harvest", f"{base}/oai", "--format", "oai_ore", "--source", "s")
        self.edit("copy", "oai:sheaf.invalid:theirs", "between")
        self.edit("copy", "between", "l")
        # An address that is written as a number is judged without being asked anything.
        self.store.run("source", "set-url", "s", "http://93.184.215.14/oai")
        self.assertEqual(self.fetch(status=3), {"failed": 1})
        self.assertIn("loopback", self.messages)
        self.assertEqual(self.server.requests, [])

    def test_a_killed_or_limited_run_is_resumed(self):
        ended = threading.Event()
        self.addCleanup(ended.set)
        self.of({f"/{n}": titled(n) for n in range(300)})
        self.assertEqual(self.fetch("--limit", 10), {"fetched": 10})
        self.pages["/200"] = lambda request: ended.wait()
        with subprocess.Popen(self.store.command("list", "fetch", "l", "--delay", 0)) as process:
            wait_for(lambda: "/200" in self.server.requests)
            process.kill()
        self.pages["/200"] = titled(200)
        self.assertGreater(self.fetch()["cached"], 70)
        self.assertEqual(self.column("l", "title"), [str(n) for n in range(300)])

    def test_fetched_members_are_found_while_a_list_has_them(self):
        self.of(
            {
                "/a": turtle('<> dct:title "Salt"; bf:shelfMark "QA76 .S3" .'),
                "/b": titled("Salt marsh"),
            }
        )
        self.assertEqual(self.hits("salt"), [])
        self.fetch()
        a, b = f"{self.url}/a", f"{self.url}/b"
        self.assertEqual(self.hits("salt", "--sort", "title"), [a, b])
        self.assertEqual(self.hits("--filter", "call-number=qa76*"), [a])
        self.edit("create", "m")
        self.edit("add", "m", b, "--contributor", "Ben")
        self.assertEqual(self.hits("salt", "--in", "m"), [b])
        self.assertEqual(self.facet("contributor", "salt"), {"Ben": 1})
        self.edit("delete", "l")
        self.assertEqual(self.hits("salt"), [b])
        self.edit("remove", "m", 1)
        self.assertEqual(self.hits("salt"), [])
