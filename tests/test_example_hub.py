"""The main job on the example hub, judged by other people's tools."""

import json
import subprocess

from lxml import etree, html
from rdflib import URIRef

from support import example, oai, rdf
from support.deployed import Site
from support.example import ROWS
from support.programs import EXAMPLE, Case
from support.servers import fetch, serving


class ExampleHub(Case):
    @classmethod
    def setUpClass(cls):
        cls.hub = cls.new_store()
        cls.hub.run("config", "page-size", 25)
        cls.hub.run("import", EXAMPLE)  # last, so that every map has its datestamp
        cls.base = cls.enterClassContext(serving(cls.hub))
        cls.stamp = cls.hub.lines()[0]["datestamp"]

    def test_has_a_series_three_deep_that_is_not_alphabetical(self):
        key = "estuary-school"
        for _ in range(3):
            titles = [ROWS[child]["title"] for child in example.children(key)]
            self.assertNotEqual(titles, sorted(titles))
            key = example.children(key)[0]

    def test_every_response_is_valid(self):
        base = self.base
        responses = [
            oai.ask(base, "Identify"),
            oai.ask(base, "ListMetadataFormats"),
            *oai.pages(base, "ListSets"),
        ]
        for prefix in "oai_dc", "oai_ore":
            for verb in "ListRecords", "ListIdentifiers":
                for arguments in [{}] + [{"set": spec} for spec in example.SETS]:
                    responses += oai.pages(base, verb, metadataPrefix=prefix, **arguments)
            responses += [
                oai.ask(
                    base, "GetRecord", metadataPrefix=prefix, identifier=example.identifier(key)
                )
                for key in ROWS
            ]
        responses += [
            oai.ask(base, "ListMetadataFormats", identifier=example.identifier(key)) for key in ROWS
        ]
        self.assertEqual([code for response in responses for code in oai.codes(response)], [])
        oai.validate(responses)

    def test_dublin_core_is_that_of_the_rows(self):
        served = {
            oai.header(record, "identifier"): [
                (etree.QName(field).localname, field.text) for field in oai.payload(record)
            ]
            for record in oai.records(self.base, "oai_dc")
        }
        self.assertEqual(
            served,
            {
                example.identifier(key): [
                    (element, value)
                    for element in example.ELEMENTS
                    for value in example.values(key, element)
                ]
                for key in ROWS
            },
        )

    def test_rapper_reads_each_payload_to_its_graph(self):
        records = oai.records(self.base, "oai_ore")
        self.assertEqual(len(records), len(ROWS))
        for record, key in zip(records, ROWS):
            iri = example.page(self.base, key) + "/map.rdf"
            rdf.assert_same(
                rdf.rapper(etree.tostring(oai.payload(record)), "rdfxml"),
                example.item_map(self.base, key, iri, oai.header(record, "datestamp")),
            )

    def test_rapper_and_sheaf_read_each_page_to_its_graph(self):
        expected = {
            example.page(self.base, key): example.item_map(
                self.base, key, example.page(self.base, key), self.stamp
            )
            for key in ROWS
        }
        expected[self.base + "/"] = example.scope_map(self.base, "", self.stamp)
        for spec in example.SETS:
            expected[f"{self.base}/sets/{spec}"] = example.scope_map(self.base, spec, self.stamp)
        for address, graph in expected.items():
            body = fetch(address).body
            read = rdf.rapper(body, "rdfa", address)
            # rapper takes a rel that is no RDFa term for a relative IRI.
            for relation in "resourcemap", "stylesheet", "icon":
                read.remove((None, URIRef(relation, base=address), None))
            rdf.assert_same(read, graph)
            converted = self.hub.run(
                "convert", "-", "--syntax", "html", "--base", address, input=body.decode()
            )
            rdf.assert_same(rdf.serdi(converted.stdout), graph)
            self.assertEqual(
                html.fromstring(body).xpath(
                    "//div[@class='ResourceMap']//div[@class='Aggregation']/@about"
                ),
                [address + "#aggregation"],
            )

    def test_maps_in_each_syntax_and_by_accept(self):
        address = example.page(self.base, "water")
        for ending, syntax, media_type in [
            ("rdf", "rdfxml", "application/rdf+xml"),
            ("ttl", "turtle", "text/turtle"),
            ("nt", "ntriples", "application/n-triples"),
        ]:
            iri = f"{address}/map.{ending}"
            moved = fetch(address, headers={"Accept": f"text/html;q=0.5, {media_type}"})
            self.assertEqual((moved.status, moved.headers["Location"]), (303, iri))
            reply = fetch(iri)
            self.assertEqual(reply.headers.get_content_type(), media_type)
            rdf.assert_same(
                rdf.rapper(reply.body, syntax),
                example.item_map(self.base, "water", iri, self.stamp),
            )

    def assert_gathered(self, base, *command):
        self.store.run(*command, "-o", "all.nt")
        triples = (self.folder / "all.nt").read_bytes()
        graph = rdf.serdi(triples)
        rdf.assert_same(rdf.rapper(triples, "ntriples"), graph)
        for key in ROWS:
            aggregation = example.page(base, key) + "#aggregation"
            rows = self.store.rows("list", "show", aggregation)
            self.assertEqual([row[1] for row in rows], example.members(base, key))
            self.assertEqual(
                [row[3] for row in rows if row[3]],
                [ROWS[child]["title"] for child in example.children(key)],
            )
            self.assertEqual(rdf.chain(graph, URIRef(aggregation)), example.members(base, key))

    def test_harvest_gives_the_members_in_order(self):
        self.assert_gathered(self.base, "harvest", self.base + "/oai", "--format", "oai_ore")

    def test_crawl_gives_the_members_in_order(self):
        self.assert_gathered(self.base, "crawl", self.base, "--delay", 0)
        self.assertEqual(
            self.store.tally("crawl", self.base, "--delay", 0),
            {"unchanged": len(ROWS) + len(example.SETS) + 1},
        )

    def test_crawl_through_nginx_under_a_prefix_with_short_pages(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        hub.run("config", "page-size", 2)
        with Site(hub, "/library/hub").nginx() as base:
            self.assert_gathered(base, "crawl", base + "/", "--delay", 0)

    def test_catmandu_harvests_through_nginx_and_fastcgi(self):
        self.store.run("import", EXAMPLE)
        self.store.run("config", "page-size", 7)
        with Site(self.store).nginx() as base:

            def catmandu(*options):
                return json.loads(
                    subprocess.check_output(
                        [
                            "catmandu",
                            "convert",
                            "OAI",
                            "--url",
                            base + "/oai",
                            *options,
                            "to",
                            "JSON",
                        ]
                    )
                )

            self.assertEqual(
                {each["_id"]: each["title"] for each in catmandu()},
                {example.identifier(key): [row["title"]] for key, row in ROWS.items()},
            )
            maps = catmandu("--metadataPrefix", "oai_ore", "--handler", "raw")
            self.assertEqual([each["_id"] for each in maps], list(map(example.identifier, ROWS)))
            posted = fetch(
                base + "/oai",
                "POST",
                "verb=Identify",
                {"Content-Type": "application/x-www-form-urlencoded"},
            )
            self.assertIn(f"<baseURL>{base}/oai</baseURL>".encode(), posted.body)

    def test_what_was_gathered_can_be_served_and_gathered_again(self):
        for command in [
            ("harvest", self.base + "/oai", "--format", "oai_ore"),
            ("crawl", self.base, "--delay", 0),
        ]:
            middle = self.new_store()
            middle.run(*command)
            middle.run("config", "page-size", 5)
            with serving(middle) as base:
                oai.validate(
                    [
                        response
                        for prefix in ("oai_dc", "oai_ore")
                        for response in oai.pages(base, "ListRecords", metadataPrefix=prefix)
                    ]
                )
                for record in oai.records(base, "oai_ore"):
                    graph = rdf.rapper(etree.tostring(oai.payload(record)), "rdfxml")
                    ((iri, aggregation),) = graph.subject_objects(rdf.ORE.describes)
                    self.assertTrue(iri.startswith(base) and aggregation.startswith(self.base))
                    self.assertEqual(
                        list(map(str, graph.objects(iri, rdf.DCTERMS.modified))),
                        [oai.header(record, "datestamp")],
                    )
                self.setUp()
                self.assert_gathered(
                    self.base, *[str(word).replace(self.base, base) for word in command]
                )
