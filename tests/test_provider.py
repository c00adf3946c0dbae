"""OAI-PMH, pages and the fronts."""

import os
import subprocess

from lxml import etree, html
from rdflib import Literal, URIRef

from support import oai, rdf
from support.oai import NS
from support.programs import FCGI, Case
from support.servers import fetch, next_second, scripted, serving


class Served(Case):
    def serve(self, text, page_size=100):
        self.store.load(text)
        self.store.run("config", "page-size", page_size)
        self.base = self.enterContext(serving(self.store))

    def listed(self, prefix="oai_dc", **arguments):
        return [
            identifier.split(":", 2)[2]
            for identifier in oai.every(
                self.base,
                "ListIdentifiers",
                "//o:identifier/text()",
                metadataPrefix=prefix,
                **arguments,
            )
        ]


class Protocol(Served):
    def test_each_error_in_its_place(self):
        self.serve("id,set\na,s\n")
        listing = "verb=ListRecords&metadataPrefix=oai_dc"
        getting = "verb=GetRecord&metadataPrefix=oai_dc&identifier="
        responses = []
        for code, queries in {
            "badVerb": ["", "verb=", "verb=identify", "verb=Identify&verb=Identify", "verb=%FF"],
            "badArgument": [
                "verb=Identify&x=1",
                "verb=ListRecords",
                listing + "&metadataPrefix=oai_dc",
                listing + "&set=",
                listing + "&set=a::b",
                listing + "&from=2026-02-30",
                listing + "&from=2026-01-01&until=2026-01-02T00:00:00Z",
                getting + "%00",
                listing + "&from=2026-01-02&until=2026-01-01",
                listing + "&resumptionToken=1",
                "verb=ListRecords&metadataPrefix=%3Cx%3E",
                getting + "%FF",
                getting,
            ],
            "badResumptionToken": [
                "verb=ListRecords&resumptionToken=%22x%3C",
                "verb=ListSets&resumptionToken=1.2",
            ],
            "cannotDisseminateFormat": [
                "verb=ListRecords&metadataPrefix=mods",
                "verb=GetRecord&metadataPrefix=mods&identifier=oai:sheaf.invalid:a",
            ],
            "idDoesNotExist": [
                getting + "a",
                getting + "%25%25%22",
                getting + "oai:sheaf.invalid:%2561",
                "verb=ListMetadataFormats&identifier=b",
            ],
            "noRecordsMatch": [
                listing + "&set=t",
                listing + "&from=2999-01-01",
                listing + "&until=1960-01-01",
            ],
        }.items():
            for query in queries:
                reply = fetch(f"{self.base}/oai?{query}")
                responses.append(etree.fromstring(reply.body))
                self.assertEqual((reply.status, oai.codes(responses[-1])), (200, [code]), query)
                self.assertEqual(
                    not responses[-1].find("o:request", NS).attrib,
                    code in ("badVerb", "badArgument"),
                    query,
                )
        oai.validate(responses)

    def test_no_set_hierarchy(self):
        self.serve("id\na\n")
        self.assertEqual(oai.codes(oai.ask(self.base, "ListSets")), ["noSetHierarchy"])

    def test_tokens_page_a_list_and_carry_its_filters(self):
        self.serve("id,set\n" + "".join(f"{n},{'st'[n % 2]}:{n}\n" for n in range(12)), 3)
        responses = list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc", set="s"))
        tokens = [response.find(".//o:resumptionToken", NS) for response in responses]
        self.assertEqual(
            [(dict(token.attrib), bool(token.text)) for token in tokens],
            [
                ({"completeListSize": "6", "cursor": "0"}, True),
                ({"completeListSize": "6", "cursor": "3"}, False),
            ],
        )
        self.assertEqual(self.listed(set="s"), ["0", "2", "4", "6", "8", "10"])
        self.assertEqual(len(oai.every(self.base, "ListSets", "//o:setSpec")), 14)
        for verb, text in ("ListIdentifiers", tokens[0].text), (
            "ListRecords",
            "1" + tokens[0].text,
        ):
            self.assertEqual(
                oai.codes(oai.ask(self.base, verb, resumptionToken=text)), ["badResumptionToken"]
            )

    def test_from_and_until_are_inclusive(self):
        self.serve("id\na\nb\n", 1)
        for text in "id\nc\nd\n", "id\ne\n":
            next_second()
            self.store.load(text)
        stamps = {key: line["datestamp"] for key, line in self.store.items().items()}
        self.assertEqual(self.listed(from_=stamps["c"]), ["c", "d", "e"])
        self.assertEqual(self.listed(until=stamps["c"]), ["a", "b", "c", "d"])
        self.assertEqual(self.listed(from_=stamps["c"], until=stamps["c"]), ["c", "d"])
        self.assertEqual(len(self.listed(from_=stamps["a"][:10], until=stamps["e"][:10])), 5)

    def test_a_change_during_a_walk_loses_nothing(self):
        self.serve("id\na\nb\nc\n", 1)
        walk = oai.pages(self.base, "ListIdentifiers", metadataPrefix="oai_dc")
        next(walk)
        self.store.run("delete", "a")
        self.assertEqual(
            [
                (
                    response.findtext(".//o:identifier", None, NS)[-1],
                    response.find(".//o:header", NS).get("status"),
                )
                for response in walk
            ],
            [("b", None), ("c", None), ("a", "deleted")],
        )

    def test_a_stored_format_is_listed_only_for_its_items(self):
        self.serve("id\nown\n")
        mods = '<mods xmlns="http://www.loc.gov/mods/v3"/>'
        self.store.load(
            oai.page(oai.record("1", mods, ["x"]), oai.record("2", mods), prefix="mods"),
            "--source",
            "s",
        )
        self.assertEqual(
            (self.listed("mods"), self.listed("mods", set="s:x"), self.listed()),
            (["s/1", "s/2"], ["s/1"], ["own", "s/1", "s/2"]),
        )
        for key, extra in ("own", []), ("s/1", ["mods"]):
            self.assertEqual(
                oai.every(
                    self.base,
                    "ListMetadataFormats",
                    "//o:metadataPrefix/text()",
                    identifier=f"oai:sheaf.invalid:{key}",
                ),
                ["oai_dc", "oai_ore"] + extra,
            )
        self.store.run("delete", "1")
        oai.validate(list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc")))
        self.assertEqual(
            oai.every(
                self.base,
                "GetRecord",
                "//o:header/@status | //o:setSpec/text()",
                identifier="oai:sheaf.invalid:s/1",
                metadataPrefix="mods",
            ),
            ["deleted", "s:x"],
        )

    def test_post_is_as_get(self):
        self.serve("id\na+b c\n")
        reply = fetch(
            self.base + "/oai",
            "POST",
            "verb=GetRecord&metadataPrefix=oai_dc&identifier=" "oai%3Asheaf.invalid%3Aa%2Bb%2520c",
            {"Content-Type": "application/x-www-form-urlencoded"},
        )
        self.assertIn(b"<identifier>oai:sheaf.invalid:a+b%20c</identifier>", reply.body)


class Pages(Served):
    def test_statuses(self):
        self.serve("id\na\nb\n")
        self.store.run("delete", "b")
        for path, status in [
            ("/items/a", 200),
            ("/items/b", 410),
            ("/items/b/map.rdf", 410),
            ("/items/c", 404),
            ("/items/_1", 404),
            ("/items/_-a", 404),
            ("/sets/x", 404),
            ("/items/a%00", 404),
            ("/items/a/map.x", 404),
            ("/items/a?after=x", 400),
            ("/map.nt", 200),
        ]:
            self.assertEqual(fetch(self.base + path).status, status, path)
        self.assertEqual(fetch(self.base + "/", "DELETE").headers["Allow"], "GET, HEAD")
        self.assertEqual(fetch(self.base + "/", "HEAD")[::2], (200, b""))
        self.assertEqual(
            fetch(
                self.base + "/oai", "POST", headers={"Content-Length": str((64 << 20) + 1)}
            ).status,
            413,
        )

    def test_every_id_has_its_own_plain_slug(self):
        keys = ["a/b", "a_2Fb", "_-a_2Fb", "_1", "é", "map.rdf", ".."]
        self.serve("id,title\n" + "".join(f"{key},{key}\n" for key in keys))
        links = html.fromstring(fetch(self.base + "/").body).xpath("//li/a/@href")
        for key, link in zip(keys, links, strict=True):
            self.assertRegex(link, r"/items/[A-Za-z0-9_-]+$")
            self.assertEqual(etree.fromstring(fetch(link).body).findtext(".//{*}title"), key)

    def test_text_stays_text(self):
        title = '</title><script>alert(1)</script> & "q" ]]>'
        self.serve(
            'id,title,file\na,"{}",javascript:alert(1)||dc:x\n'.format(title.replace('"', '""'))
        )
        body = fetch(self.base + "/items/a").body
        self.assertEqual(html.fromstring(body).xpath("//script | //*[starts-with(@href, 'j')]"), [])
        graph = rdf.rapper(body, "rdfa")
        aggregation = URIRef(self.base + "/items/a#aggregation")
        self.assertEqual(graph.value(aggregation, rdf.DC["title"]), Literal(title))
        self.assertEqual(rdf.chain(graph, aggregation), ["javascript:alert(1)", "dc:x"])

    def test_next_pages_add_up_to_the_complete_map(self):
        self.serve(
            "id,set,parent\np,,\n"
            + "".join(f"{9 - n},{'s:' + str(n) if n < 4 else 's'},p\n" for n in range(9)),
            3,
        )
        for path in "/items/p", "/sets/s":
            whole = rdf.rapper(fetch(f"{self.base}{path}/map.rdf").body, "rdfxml")
            aggregation = URIRef(f"{self.base}{path}#aggregation")
            merged, addresses, count = rdf.turtle(""), [self.base + path], 0
            while addresses:
                body = fetch(addresses[0]).body
                merged += rdf.rapper(body, "rdfa")
                addresses = html.fromstring(body).xpath("//link[@rel='next']/@href")
                count += 1
            self.assertEqual(count, 3)
            self.assertEqual(
                set(merged.objects(aggregation, rdf.ORE.aggregates)),
                set(whole.objects(aggregation, rdf.ORE.aggregates)),
            )
            self.assertEqual(rdf.chain(merged, aggregation), rdf.chain(whole, aggregation))


class LongLists(Served):
    FILES = [f"http://example.org/{n * 7919 % 10007}" for n in range(10001)]

    def test_a_long_map_is_abridged_in_oai_and_fetched_whole(self):
        self.serve(
            f"id,title,file\nlong,Long,{'||'.join(self.FILES)}\n"
            f"limit,,{'||'.join(self.FILES[1:])}\n"
        )
        responses = list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_ore"))
        self.assertEqual(
            [
                len(record.findall(".//{*}proxyFor"))
                for response in responses
                for record in response.iterfind(".//o:record", NS)
            ],
            [0, 10000],
        )
        harvested, crawled, second_hop = (self.new_store() for _ in range(3))
        harvested.run("harvest", self.base + "/oai", "--format", "oai_ore")
        crawled.run("crawl", self.base + "/items/long", "--delay", 0)
        with serving(harvested) as base:
            second_hop.run("harvest", base + "/oai", "--format", "oai_ore")
        for copy in harvested, crawled, second_hop:
            self.assertEqual(copy.members(self.base + "/items/long#aggregation"), self.FILES)
        done = self.new_store().load(etree.tostring(responses[0]), status=3)
        self.assertIn(f"its members are only in {self.base}/items/long/map.rdf", done.stderr)

        with scripted(
            lambda request: request.reply(
                etree.tostring(responses[0]).replace(b"resumptionToken", b"request")
            )
        ) as elsewhere:
            self.assertIn(
                "on another host",
                self.new_store().fails("harvest", elsewhere.url, "--format", "oai_ore", status=3),
            )

    def test_windows_into_a_list_of_several_blocks(self):
        self.store.load(f"id,file\nlong,{'||'.join(self.FILES)}\n")
        proxy = self.store.rows("list", "show", "long", "--page", 4097, "--limit", 1)[0][2]
        for options, expected in [
            (("--page", 41), self.FILES[4000:4100]),
            (("--page", 101), self.FILES[10000:]),
            (("--after", proxy, "--limit", 2), self.FILES[4097:4099]),
            (("--before", proxy, "--limit", 3), self.FILES[4093:4096]),
            (("--before", proxy), self.FILES[:4096]),
        ]:
            self.assertEqual(self.store.members("long", *options), expected)
        self.assertIn("has no page 102", self.store.fails("list", "show", "long", "--page", 102))


class Cgi(Case):
    def request(self, body=b"", **variables):
        done = subprocess.run(
            [FCGI],
            input=body,
            capture_output=True,
            check=True,
            env={
                **os.environ,
                "SHEAF_DB": str(self.store.path),
                "REQUEST_METHOD": "GET",
                **variables,
            },
        )
        head, _, content = done.stdout.partition(b"\r\n\r\n")
        return head.decode(), content, done.stderr.decode()

    def test_routes_by_request_uri_or_path_info(self):
        self.store.load("id\na\n")
        for variables in [
            dict(REQUEST_URI="/oai?verb=Identify"),
            dict(PATH_INFO="/oai", QUERY_STRING="verb=Identify"),
            dict(REQUEST_URI="/cgi-bin/sheaf.fcgi/oai?verb=Identify", PATH_INFO="/oai"),
            dict(
                PATH_INFO="/oai", REQUEST_METHOD="POST", CONTENT_LENGTH="13", body=b"verb=Identify"
            ),
        ]:
            head, content, _ = self.request(**variables)
            self.assertIn("Status: 200 OK", head)
            self.assertIn(f"Content-Length: {len(content)}", head)
            self.assertIn(b"<Identify>", content)

    def test_a_missing_store_is_a_503_and_a_log_line(self):
        head, _, log = self.request(REQUEST_URI="/")
        self.assertRegex(head, "(?s)Status: 503.*Retry-After")
        self.assertIn("test.db: there is no store", log)
        self.assertFalse(self.store.path.exists())
