"""Linked Data Platform 1.0 at /ldp/."""

import hashlib
import json
import re
from concurrent.futures import ThreadPoolExecutor

from rdflib import Graph, Literal, Namespace, URIRef
from support import oai, rdf
from support.writing import Writing

LDP = Namespace("http://www.w3.org/ns/ldp#")
HEAD = "".join(f"@prefix {prefix}: <{ns}> ." for prefix, ns in rdf.PREFIXES.items())
MODS = """<?xml version="1.0" encoding="latin1"?>
<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Été</title></titleInfo></mods>""".encode(
    "latin1"
)


def links(reply, relation):
    found = re.findall(r'<([^>]*)>; rel="([^"]*)"', ", ".join(reply.headers.get_all("Link", [])))
    return [target for target, kind in found if kind == relation]


class Ldp(Writing):
    def graph(self, path):
        return rdf.serdi(self.assert_status(self.send("GET", path, token=""), 200).body, "turtle")

    def put(self, path, text, **headers):
        if (tag := self.send("HEAD", path).headers["ETag"]) is not None:
            headers.setdefault("If_Match", tag)
        return self.send("PUT", path, HEAD + text, **headers)

    def record(self, key, prefix="oai_dc"):
        return oai.ask(
            self.base, "GetRecord", identifier=f"oai:sheaf.invalid:{key}", metadataPrefix=prefix
        )

    def members(self, reply):
        self.assert_status(reply, 200)
        syntax = {"text/turtle": "turtle", "application/rdf+xml": "xml"}.get(
            reply.headers.get_content_type(), "json-ld" if reply.body[:1] == b"{" else "nt"
        )
        graph = Graph().parse(data=reply.body, format=syntax)
        found = list(graph.objects(URIRef(f"{self.base}/ldp/"), LDP.contains))
        self.assertEqual(len(graph), len(found) + 3)
        return found

    def pages(self, first, **headers):
        """Follows the links, and checks that the pages have each member once."""
        whole = self.send("GET", "/ldp/", **headers)
        url, replies = [first], []
        while url:
            replies.append(reply := self.send("GET", url[0], **headers))
            self.assertEqual(
                set(links(reply, "type")),
                {str(LDP[name]) for name in ("Resource", "BasicContainer", "Page")},
            )
            self.assertIn(
                f'<{self.base}/ldp/>; rel="canonical"; etag={whole.headers["ETag"]}',
                reply.headers.get_all("Link"),
            )
            url = links(reply, "next")
        found = [member for reply in replies for member in self.members(reply)]
        self.assertCountEqual(found, self.members(whole))
        return replies

    def first_page(self, sizes, **headers):
        reply = self.send("GET", "/ldp/", Prefer=f"return=representation; {sizes}", **headers)
        self.assertIn("Prefer", self.assert_status(reply, 303).headers["Vary"])
        return reply.headers["Location"]

    def test_the_container_is_whole_unless_it_is_larger_than_was_asked(self):
        self.store.run("config", "page-size", 7)
        self.store.run("delete", "salt")
        live = sum(not line["deleted"] for line in self.store.items().values())
        for sizes in (
            "",
            'max-member-count="0"',
            "max-member-count=few; max-triple-count=; max-kbyte-count",
            'max-member-count="',
            f"max-member-count={live}",
            f"max-triple-count={live + 3}",
            f"max-kbyte-count={'9' * 18}",
        ):
            reply = self.send("GET", "/ldp/", Prefer=f"return=representation; {sizes}")
            self.assertEqual((len(self.members(reply)), links(reply, "next")), (live, []), sizes)
            self.assertNotIn(str(LDP.Page), links(reply, "type"))

    def test_pages_by_members_and_triples(self):
        self.store.run("config", "page-size", 7)
        for sizes, most in (
            ('max-member-count="20"', 20),
            ("Max-Member-Count = 5, respond-async", 5),
            ('max-triple-count="13"', 10),
            ('max-triple-count="13"; max-member-count="9"; max-kbyte-count="99"', 9),
            ('max-triple-count="1"', 1),
        ):
            *full, last = [len(self.members(page)) for page in self.pages(self.first_page(sizes))]
            self.assertEqual((set(full), 0 < last <= most), ({most}, True), sizes)

    def test_pages_by_bytes(self):
        self.store.load("id,title\n" + "".join(f"item-{i},T\n" for i in range(100)))
        for name in "application/ld+json", "application/n-triples", "application/rdf+xml", "*/*":
            pages = self.pages(self.first_page('max-kbyte-count="3"', Accept=name), Accept=name)
            sizes = [len(page.body) for page in pages]
            self.assertTrue(max(sizes) <= 3072 and min(sizes[:-1]) > 2800, (name, sizes))

    def test_a_page_with_no_size_in_its_url(self):
        self.store.run("config", "page-size", 7)
        first, *_ = self.pages("/ldp/?after=0")
        self.assertEqual(len(self.members(first)), 7)
        self.assertRegex(links(first, "next")[0], r"/ldp/\?after=\d+$")
        tag = first.headers["ETag"]
        self.assert_status(self.send("GET", "/ldp/?after=0", If_None_Match=tag), 304)
        prefer = "return=representation; max-member-count=2"
        smaller = self.send("GET", "/ldp/?after=0", Prefer=prefer, If_None_Match=tag)
        self.assertEqual(len(self.members(smaller)), 2)

    def test_a_container_past_the_limit_is_paged_unasked(self):
        room = 100_000 - len(self.members(self.send("GET", "/ldp/")))
        self.store.load("id,title\n" + "".join(f"n{i},T\n" for i in range(room)))
        self.assertEqual(self.send("GET", "/ldp/").body.count(b"contains"), 100_000)
        self.assert_status(self.send("POST", "/ldp/", ""), 201)
        moved = self.assert_status(self.send("GET", "/ldp/"), 303)
        self.assertEqual(moved.headers["Location"], f"{self.base}/ldp/?after=0")
        page = self.send("GET", self.first_page("max-member-count=200000"))
        self.assertEqual((page.body.count(b"contains"), len(links(page, "next"))), (100_000, 1))

    def test_the_container_without_members(self):
        minimal = self.send(
            "GET", "/ldp/", Prefer=f'return=representation; include="{LDP.PreferMinimalContainer}"'
        )
        self.assertEqual((minimal.status, b"contains" in minimal.body), (200, False))
        options = self.send("OPTIONS", "/ldp/", token="").headers
        self.assertEqual(options["Allow"], "GET, HEAD, OPTIONS, POST")
        self.assertIn("text/turtle", options["Accept-Post"])

    def test_a_source_is_kept_whole_and_appears_in_oai_pmh(self):
        text = """<> a ore:Aggregation;
            <http://www.europeana.eu/schemas/edm/aggregatedCHO> <#it>;
            dc:date "2020"^^xsd:gYear; ore:aggregates <https://example.org/a.pdf>, <tides>;
            ore:isAggregatedBy <../sets/new:deep#aggregation> .
            <#it> dcterms:title "Reeds & <rushes>"@en;
            dcterms:creator [ foaf:name "Field party" ] ."""
        made = self.assert_status(self.send("POST", "/ldp/", HEAD + text, Slug="reeds"), 201)
        url = made.headers["Location"]
        expected = rdf.rapper(HEAD + text, "turtle", url)
        rdf.assert_same(self.graph(url), expected)
        rdf.assert_same(
            rdf.serdi(self.send("GET", url, Accept="application/n-triples").body), expected
        )
        line = self.store.items()["reeds"]
        self.assertEqual(
            line["dc"],
            {"title": ["Reeds & <rushes>"], "creator": ["Field party"], "date": ["2020"]},
        )
        self.assertEqual((line["sets"], line["source"]), (["new:deep"], "ldp"))
        oai.validate([self.record("reeds"), self.record("reeds", "oai_ore")])
        self.assertEqual(len(self.store.members("reeds")), 2)
        self.assertIn(b'<dd dir="auto">Field party', self.send("GET", "/items/reeds").body)
        self.store.run("config", "base-url", "https://moved.example.org")
        rdf.assert_same(
            self.graph(url),
            rdf.rapper(HEAD + text, "turtle", "https://moved.example.org/ldp/reeds"),
        )
        self.store.run("check")

    def test_putting_back_what_was_read_changes_nothing(self):
        self.put("/ldp/new", '<> dc:title "New"; dc:creator [ foaf:name "A" ] .')
        for path in "/ldp/tides", "/ldp/new":
            for media_type in "text/turtle", "application/ld+json", "application/n-triples":
                read = self.send("GET", path, Accept=media_type)
                self.assertEqual(read.headers.get_content_type(), media_type)
                tag = read.headers["ETag"]
                self.assert_status(
                    self.send("PUT", path, read.body, Content_Type=media_type, If_Match=tag), 204
                )
                self.assert_status(
                    self.send("GET", path, Accept=media_type, If_None_Match=tag), 304
                )

    def test_members_that_stay_keep_their_order_and_proxies(self):
        before = self.store.rows("list", "show", "tides")
        self.assert_status(
            self.put("/ldp/tides", "<> ore:aggregates <mixing>, <bores>, <why-two-tides> ."), 204
        )
        after = self.store.rows("list", "show", "tides")
        self.assertEqual([row[1:] for row in after[:2]], [before[0][1:], before[3][1:]])
        self.assertEqual(after[2][3], "Mixing")

    def test_a_slug_is_decoded(self):
        reply = self.send("POST", "/ldp/", "x", Slug="salt%20pans", Content_Type="text/plain")
        self.assert_status(reply, 201)
        self.assert_status(self.send("GET", "/ldp/salt-pans"), 200)

    def test_conditions(self):
        body = '<a:b> <a:c> <a:d> . <> <a:c> "1" .'
        self.assert_status(self.send("PUT", "/ldp/new", body, If_Match="*"), 412)
        tag = self.assert_status(
            self.send("PUT", "/ldp/new", body, If_None_Match="*"), 201
        ).headers["ETag"]
        self.assert_status(self.send("PUT", "/ldp/new", body, If_None_Match="*"), 412)
        self.assert_status(self.send("PUT", "/ldp/new", body), 428)
        self.assert_status(self.send("PUT", "/ldp/new", body, If_Match="W/" + tag), 412)
        self.assert_status(
            self.send("PUT", "/ldp/new", body.replace("1", "2"), If_Match=f'"x", {tag}'), 204
        )
        self.assert_status(self.send("DELETE", "/ldp/new", If_Match=tag), 412)
        self.assert_status(self.send("DELETE", "/ldp/new"), 204)
        self.assert_status(self.send("GET", "/ldp/new"), 410)
        self.assertTrue(self.store.items()["new"]["deleted"])
        self.assertNotEqual(
            self.send("POST", "/ldp/", body, Slug="new").headers["Location"], f"{self.base}/ldp/new"
        )

    def test_refusals_link_to_the_constraints_and_change_nothing(self):
        self.store.run("list", "create", "mine")
        before = self.store.lines()
        for reply, status, words in (
            (self.put("/ldp/tides", "<> dc:title\n."), 400, "2"),
            (self.put("/ldp/tides", "<a:b> dc:title 1 ."), 409, "says nothing"),
            (self.put("/ldp/tides", "<> ore:aggregates <water> ."), 409, "contain itself"),
            (self.put("/ldp/tides", "<> ore:aggregates <none> ."), 409, "there is none"),
            (self.put("/ldp/tides", "x", Content_Type="text/plain"), 415, "text/turtle"),
            (self.put("/ldp/packed", "", Content_Encoding="gzip"), 415, "Content-Encoding"),
            (self.put("/ldp/a.b", ""), 409, "name"),
            (self.put("/ldp/a/b", ""), 409, "name"),
            (self.put("/ldp/mine", ""), 405, ""),
            (self.send("PUT", "/ldp/", ""), 405, ""),
            (
                self.send("POST", "/ldp/", "", Link=f'<{LDP.BasicContainer}>; rel="type"'),
                400,
                "container",
            ),
            (
                self.send(
                    "POST",
                    "/ldp/",
                    json.dumps({"@id": "", "title": "Lost"}),
                    Content_Type="application/ld+json",
                ),
                400,
                "title",
            ),
        ):
            self.assert_status(reply, status, words)
            self.assert_status(
                self.send("GET", links(reply, str(LDP.constrainedBy))[0]), 200, "If-Match"
            )
        self.assertEqual(self.store.lines(), before)

    def test_an_original_keeps_its_bytes_and_is_described(self):
        made = self.send("POST", "/ldp/", MODS, Content_Type="application/mods+xml", Slug="summer")
        url, (about,) = made.headers["Location"], links(made, "describedby")
        read = self.send("GET", url, token="")
        self.assertEqual((read.body, read.headers["Content-Type"]), (MODS, "application/mods+xml"))
        self.assertEqual(
            (links(read, "describedby"), links(read, "type")[1]), ([about], str(LDP.NonRDFSource))
        )
        self.assertEqual(self.record("summer", "mods").findtext(".//{*}title"), "Été")
        self.assertIn(
            URIRef(f"urn:sha-256:{hashlib.sha256(MODS).hexdigest()}"), self.graph(about).objects()
        )
        said = (
            self.send("GET", about).body.decode()
            + f'<{url}> <http://www.w3.org/ns/prov#wasGeneratedBy> <urn:run:7>; dc:title "Summer" .'
        )
        self.assert_status(self.put(about, said), 204)
        self.assert_status(self.put(about, f'<{url}> dcterms:format "text/html" .'), 409, "format")
        self.assert_status(self.put(url, "\0 plain", Content_Type="text/plain"), 204)
        self.assertLessEqual(
            {URIRef("urn:run:7"), Literal("text/plain")}, set(self.graph(about).objects())
        )
        self.assertEqual(self.store.items()["summer"]["dc"], {"title": ["Summer"]})
        self.assertTrue(self.store.items("--format", "mods")["summer"]["deleted"])
        oai.validate([oai.ask(self.base, "ListMetadataFormats")])
        self.store.run("check")

    def test_rdf_can_be_kept_as_an_original(self):
        made = self.send(
            "POST", "/ldp/", "<> a 1 . # kept", Link=f'<{LDP.NonRDFSource}>; rel="type"'
        )
        self.assertEqual(self.send("GET", made.headers["Location"]).body, b"<> a 1 . # kept")

    def test_eight_writers_lose_nothing(self):
        self.put("/ldp/shared", "")

        def write(writer):
            for turn in range(5):
                self.assert_status(self.send("POST", "/ldp/", "", Slug="same"), 201)
                status = 412
                while status == 412:
                    read = self.send("GET", "/ldp/shared")
                    body = read.body + f'<> <{rdf.DC.subject}> "{writer}.{turn}" .'.encode()
                    status = self.send(
                        "PUT", "/ldp/shared", body, If_Match=read.headers["ETag"]
                    ).status
                self.assertEqual(status, 204)

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(write, range(8)))
        items = self.store.items("--source", "ldp")
        self.assertEqual((len(items), len(set(items["shared"]["dc"]["subject"]))), (41, 40))
