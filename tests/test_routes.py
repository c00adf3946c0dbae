"""Maps in each syntax, and the links, proxies, validators and sitemaps around them."""

import gzip
import json
import re
import urllib.robotparser

import rdflib
from lxml import etree, html
from rdflib import URIRef

from support import rdf
from support.served import Served
from support.servers import fetch, next_second

ENDINGS = "rdf", "ttl", "nt", "jsonld", "atom"
ATOM = {"a": "http://www.w3.org/2005/Atom", "t": "http://www.openarchives.org/ore/atom/"}


def from_atom(body):
    """The graph of the member links and oreatom:triples, by lxml and rapper."""
    entry = etree.fromstring(body)
    (triples,) = entry.findall("t:triples", ATOM)
    triples.tag = f"{{{rdflib.RDF}}}RDF"
    graph = rdf.rapper(etree.tostring(triples), "rdfxml")
    (aggregation,) = entry.xpath(f"a:link[@rel='{rdf.ORE.describes}']/@href", namespaces=ATOM)
    for member in entry.xpath(f"a:link[@rel='{rdf.ORE.aggregates}']/@href", namespaces=ATOM):
        graph.add((URIRef(aggregation), rdf.ORE.aggregates, URIRef(member)))
    return graph


READERS = {
    "rdf": lambda body: rdf.rapper(body, "rdfxml"),
    "ttl": lambda body: rdf.serdi(body, "turtle"),
    "nt": rdf.serdi,
    "jsonld": lambda body: rdflib.Graph().parse(data=body, format="json-ld"),
    "atom": from_atom,
}


class Syntaxes(Served):
    def test_all_agree_on_members_order_and_description(self):
        files = [f"http://example.org/{n * 7919 % 1201}" for n in range(1200)]
        files += [files[0], "dc:x", "http://example.org/é?a=1&b=2"]
        title = 'Tides <&> "q" \\ é\n\u2028'
        self.serve(
            'id,title,creator,file,parent\np,"{}x",Ann||Bo,{},\nc,Child,,,p\n'.format(
                title.replace('"', '""'), "||".join(files)
            )
        )
        aggregation = URIRef(self.base + "/items/p#aggregation")
        members = files + [self.base + "/items/c#aggregation"]
        descriptions = []
        for ending in ENDINGS:
            address = f"{self.base}/items/p/map.{ending}"
            graph = READERS[ending](fetch(address).body)
            self.assertEqual(rdf.chain(graph, aggregation), members, ending)
            descriptions.append(
                {
                    pair
                    for pair in graph.predicate_objects(aggregation)
                    if pair[0] != rdf.ORE.isDescribedBy
                }
            )
            self.assertEqual(descriptions[-1], descriptions[0], ending)
            copy = self.new_store()
            copy.run("crawl", address, "--delay", 0, "--max-pages", 1)
            self.assertEqual(copy.members(aggregation), members, ending)
            self.assertEqual(
                copy.lines()[0]["dc"], {"title": [title + "x"], "creator": ["Ann", "Bo"]}
            )

    def test_accept_leads_to_each(self):
        self.serve("id\na\n")
        for media_type, ending in ("application/ld+json", "jsonld"), (
            "application/atom+xml",
            "atom",
        ):
            address = fetch(self.base + "/", headers={"Accept": media_type}).headers["Location"]
            self.assertEqual(address, f"{self.base}/map.{ending}")
            self.assertEqual(fetch(address).headers.get_content_type(), media_type)

    def test_json_ld_is_written_by_convert_and_export_too(self):
        text = (
            '<a:s> <a:p> "x"@en, 1, _:b; <a:q> <rdf:x>; <a:p> "\\u0000"; a <a:T>, "t" . _:b a _:b .'
        )
        (self.folder / "a.ttl").write_text(text)
        written = self.store.out("convert", "a.ttl", "--as", "jsonld")
        json.loads(
            written, object_pairs_hook=lambda pairs: self.assertEqual(len(dict(pairs)), len(pairs))
        )
        rdf.assert_same(READERS["jsonld"](written), rdf.serdi(text, "turtle"))
        self.store.load("id,title\na,A\n")
        self.store.run("export", "-o", "all.jsonld")
        rdf.assert_same(
            READERS["jsonld"]((self.folder / "all.jsonld").read_text()),
            rdf.serdi(self.store.out("export")),
        )


class Links(Served):
    def test_a_page_links_to_its_maps_in_its_head_and_its_header(self):
        self.serve("id\na\n")
        page = self.base + "/items/a"
        reply, maps = fetch(page), [f"{page}/map.{ending}" for ending in ENDINGS]
        self.assertEqual(
            html.fromstring(reply.body).xpath("//link[@rel='resourcemap']/@href"), maps
        )
        self.assertEqual(re.findall('<([^>]*)>; rel="resourcemap"', reply.headers["Link"]), maps)
        self.assertIn(f'<{page}#aggregation>; rel="aggregation"', fetch(maps[0]).headers["Link"])

    def test_a_proxy_leads_to_its_member_until_that_is_removed(self):
        self.serve("id,file,parent\nproxies,http://example.org/é,\nc,,proxies\n")
        page = self.base + "/items/proxies"
        replies = [fetch(f"{page}/proxies/{number}") for number in (1, 2)]
        self.assertEqual(
            [(reply.status, reply.headers["Location"]) for reply in replies],
            [(303, "http://example.org/%C3%A9"), (303, self.base + "/items/c#aggregation")],
        )
        self.assertEqual(replies[0].headers["Link"], f'<{page}#aggregation>; rel="aggregation"')
        self.store.run("delete", "c")
        self.assertEqual(
            [fetch(f"{page}/proxies/{n}").status for n in "0123x"], [404, 303, 410, 404, 404]
        )


class Validators(Served):
    def test_304_until_the_thing_changes(self):
        self.serve("id,title,set,parent\np,P,s,\nc,C,,p\nother,,,\n")
        paths = ["/items/p", "/sets/s", "/items/p/map.rdf", "/sets/s/map.atom"]
        first = [fetch(self.base + path).headers for path in paths]
        self.assertEqual(len({headers["ETag"] for headers in first}), len(paths))

        def statuses():
            by_tag, by_date = (
                [
                    fetch(self.base + path, headers={asking: prefix + headers[given]}).status
                    for path, headers in zip(paths, first)
                ]
                for asking, prefix, given in [
                    ("If-None-Match", '"x", ', "ETag"),
                    ("If-Modified-Since", "", "Last-Modified"),
                ]
            )
            self.assertEqual(by_tag, by_date)
            return by_tag

        next_second()
        self.store.load("id,title\nother,Changed\n")
        self.assertEqual(statuses(), [304] * 4)
        self.store.load("id,title\nc,A title that only the page shows\n")
        self.assertEqual(statuses(), [200, 304, 304, 304])
        self.store.load("id,title\np,Changed\n")
        self.assertEqual(statuses(), [200] * 4)


class Sitemaps(Served):
    def locations(self, address, root):
        reply = fetch(address, headers={"Accept-Encoding": "gzip"})
        sitemap = etree.fromstring(gzip.decompress(reply.body))
        self.assertEqual(sitemap.tag, "{http://www.sitemaps.org/schemas/sitemap/0.9}" + root)
        return [entry[0].text for entry in sitemap]

    def test_robots_txt_names_one_that_has_every_live_page(self):
        self.serve("id,set\na,s:t\nb,gone\n")
        self.store.run("delete", "b")
        robots = urllib.robotparser.RobotFileParser()
        robots.parse(fetch(self.base + "/robots.txt").body.decode().splitlines())
        self.assertTrue(robots.can_fetch("any", self.base + "/items/a"))
        self.assertEqual(
            self.locations(robots.site_maps()[0], "urlset"),
            [self.base + path for path in ("/", "/sets/s", "/sets/s:t", "/items/a")],
        )

    def test_it_is_split_past_fifty_thousand(self):
        self.serve("id\n" + "\n".join(map(str, range(49999))))
        self.assertEqual(len(self.locations(self.base + "/sitemap.xml", "urlset")), 50000)
        self.store.load("id\nx\ny\n")
        parts = self.locations(self.base + "/sitemap.xml", "sitemapindex")
        self.assertEqual([len(self.locations(part, "urlset")) for part in parts], [1, 50000, 1])
        self.assertEqual(fetch(self.base + "/sitemap-items-3.xml").status, 404)
