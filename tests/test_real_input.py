"""Responses and maps that other software wrote."""

import csv

from lxml import etree

from support import oai, rdf
from support.programs import Case, shared
from support.servers import fetch, scripted, serving

XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"


def table(path):
    with shared(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def essence(payload):
    """A payload under exclusive canonicalisation, and the namespace of each xsi:type in it."""
    types = [
        element.nsmap.get(element.get(XSI_TYPE).rpartition(":")[0] or None)
        for element in payload.iter("*")
        if element.get(XSI_TYPE)
    ]
    return etree.tostring(payload, method="c14n", exclusive=True), types


def exported(line):
    return None if line["deleted"] else essence(etree.fromstring(line["metadata"], oai.PARSER))


class SavedResponses(Case):
    def test_each_imports_and_survives_being_served_and_harvested(self):
        rows = [
            row
            for row in table("responses/SOURCES.tsv")
            if row["well-formed"] == "yes"
            and row["verb"] in ("ListRecords", "GetRecord")
            and int(row["records"])
        ]
        self.assertGreater(len(rows), 40)
        for row in rows:
            with self.subTest(row["file"]):
                self.check(shared("responses") / row["file"], row)

    def check(self, path, row):
        first, second = self.new_store(), self.new_store()
        prefix, deleted = row["metadata format"], int(row["deleted"])
        counts = {"new": int(row["records"]) - deleted, "deleted": deleted}
        counts = {key: count for key, count in counts.items() if count}
        self.assertEqual(first.tally("import", path, "--source", "s"), counts)

        originals = {
            oai.header(record, "identifier"): None
            if record.xpath("o:header/@status", namespaces=oai.NS)
            else essence(oai.payload(record))
            for record in etree.parse(str(path)).iterfind("*/o:record", oai.NS)
        }
        stored = first.items("--format", prefix)
        self.assertEqual({key: exported(line) for key, line in stored.items()}, originals)

        with serving(first) as base:
            self.assertEqual(second.tally("harvest", base + "/oai", "--format", prefix), counts)
            derived = list(oai.pages(base, "ListRecords", metadataPrefix="oai_ore"))
            if prefix == "oai_dc":
                oai.validate(list(oai.pages(base, "ListRecords", metadataPrefix=prefix)))
        copies = {key: exported(line) for key, line in second.items("--format", prefix).items()}
        sent = {stored[key]["identifier"]: value for key, value in originals.items()}
        mended = {row[1] for row in first.rows("status", "--invalid") if "about" not in row[3]}
        self.assertEqual(copies.keys(), sent.keys())
        self.assertEqual({key for key in sent if copies[key] != sent[key]}, mended)
        oai.validate(derived)
        rdf.serdi(first.out("export", "--format", "oai_dc"))
        self.assertEqual(
            first.tally("import", path, "--source", "s"), {"unchanged": len(originals)}
        )

    def test_a_static_repository_gives_each_format(self):
        self.store.run("import", shared("responses/spec-static-repository.xml"))
        self.assertEqual(
            [len(self.store.lines("--format", prefix)) for prefix in ("oai_dc", "oai_rfc1807")],
            [2, 1],
        )

    def test_files_without_records_say_what_they_are(self):
        for name, cause in [
            ("zenodo-Identify.xml", "a response to Identify holds no records"),
            ("contentdm-mdl-ListIdentifiers.xml", "ListIdentifiers holds no"),
            ("broken-html-page-http200.html", "this is an HTML page"),
            ("broken-erasmus-Identify.xml", ":1: not well-formed XML"),
            ("qdl-error-resumption.xml", "answered badResumptionToken"),
        ]:
            self.assertIn(cause, self.store.fails("import", shared("responses") / name))


class Maps(Case):
    def test_the_guides_page_is_crawled_into_its_members(self):
        body = shared("maps/spec-arxiv.xhtml").read_bytes()
        expected = etree.fromstring(body).xpath("//*[@rel='ore:aggregates']/@href")
        self.assertEqual(len(expected), 11)
        for media_type in "application/xhtml+xml", "text/html", "application/octet-stream":
            self.setUp()
            with scripted(lambda request: request.reply(body, media_type=media_type)) as server:
                done = self.store.run(
                    "crawl", server.url + "/map.xhtml", "--delay", 0, "--as", "nt"
                )
            self.assertEqual(server.requests, ["/robots.txt", "/map.xhtml"])
            self.assertEqual(
                self.store.members("http://arxiv.org/aggregation/astro-ph/0601007"), expected
            )
            self.assertEqual(len(rdf.serdi(done.stdout)), 111)

    def test_convert_agrees_with_rapper(self):
        rows = [
            row
            for row in table("maps/SOURCES.tsv")
            if row["syntax"] in ("rdfxml", "turtle") and row["triples"].isdigit()
        ]
        self.assertGreater(len(rows), 10)
        for row in rows:
            path = shared("maps") / row["file"]
            expected = rdf.rapper(path.read_bytes(), row["syntax"])
            self.assertEqual(len(expected), int(row["triples"]))
            for name, syntax in ("nt", "ntriples"), ("ttl", "turtle"), ("rdf", "rdfxml"):
                written = self.store.out(
                    "convert", path, "--as", name, "--base", "http://example.org/base"
                )
                rdf.assert_same(rdf.rapper(written, syntax), expected)

    def test_every_map_is_imported_with_its_members_or_refused_with_the_cause(self):
        context = f"https://w3id.org/bundle/context={shared('vocab/bundle-context.jsonld')}"
        refusals = {"dpla-map3-item.jsonld": "--context", "dpla-orbis.xml": "prefix ore"}
        only_proxies = {"hydra-aggregation.ttl": 2, "pcdm-fedora-proxy.ttl": 1}
        for row in table("maps/SOURCES.tsv"):
            name, store = row["file"], self.new_store()
            arguments = "import", shared("maps") / name, "--context", context
            if name in refusals:
                self.assertIn(refusals[name], store.fails(*arguments))
                continue
            self.assertEqual(store.tally(*arguments), {"new": 1}, name)
            self.assertEqual(store.tally(*arguments), {"unchanged": 1}, name)
            members = store.members(store.lines()[0]["identifier"])
            expected = only_proxies.get(name) or int(row["aggregated"].split()[0])
            self.assertEqual(len(members), expected, name)
            if row["triples"].isdigit() and row["syntax"] in ("rdfxml", "turtle", "jsonld"):
                self.assertEqual(len(rdf.serdi(store.out("export"))), int(row["triples"]), name)
            mended = {"info://figure:figure1": "info://figure%3Afigure1"}
            members = [mended.get(member, member) for member in members]
            with serving(store) as base:
                oai.validate(
                    [
                        oai.ask(base, "ListRecords", metadataPrefix=prefix)
                        for prefix in ("oai_dc", "oai_ore")
                    ]
                )
                for ending in "", "/map.atom", "/map.jsonld":
                    copy = self.new_store()
                    copy.load(fetch(f"{base}/items/_1{ending}").body, "--base", base, name="map")
                    self.assertEqual(copy.members(copy.lines()[0]["identifier"]), members, name)
