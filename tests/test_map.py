"""Crosswalks, and users' stylesheets."""

import json

from support import oai, rdf
from support.programs import ROOT, Case, shared
from support.servers import fetch, scripted, serving

MODS = "http://www.loc.gov/mods/v3"


def mods(title):
    return f'<mods xmlns="{MODS}"><titleInfo><title>{title}</title></titleInfo></mods>'


def stylesheet(body, top=""):
    return f"""<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform"
        xmlns:m="{MODS}" xmlns:str="http://exslt.org/strings" {rdf.XMLNS}>{top}
        <x:template match="/">{body}</x:template></x:stylesheet>"""


def card(content='<x:value-of select="//m:title"/>', top=""):
    return stylesheet(f'<card xmlns="urn:card">{content}</card>', top)


class Crosswalks(Case):
    def test_real_records(self):
        for name, expected in {
            "qdl-ListRecords-mods": {"creator": "عبد الغني بن إسماعيل نابلسي", "language": "ara"},
            "harvard-librarycloud-ListRecords-mods": {"title": "Plate 1. Clematis cylindrica"},
            "tind-berkeley-ListRecords-marcxml": {
                "title": "Zensei fūki sugoroku",
                "coverage": "Japan",
            },
            "zenodo-ListRecords-datacite": {
                "identifier": "doi:10.5281/zenodo.8435696",
                "date": "2023-10-10",
            },
            "dataverse-inrae-GetRecord-oai_datacite": {
                "creator": "GnpIS",
                "contributor": "Rinnova",
            },
            "nsdl-ListRecords-nsdl_dc": {"title": "Molecular Structure of Dinitrophenol"},
            "dspace-halle-GetRecord-mets": {"date": "1777", "language": "ger"},
        }.items():
            response = shared(f"responses/{name}.xml")
            with self.subTest(name):
                self.store.run("import", response)
                lines = [line for line in self.store.lines("--source", name) if not line["deleted"]]
                self.assertEqual({key: lines[0]["dc"][key][0] for key in expected}, expected)
                self.assertTrue(all(line["dc"]["title"] for line in lines))
        with serving(self.store) as base:
            oai.validate(list(oai.pages(base, "ListRecords", metadataPrefix="oai_dc")))

    def test_marc_punctuation_and_roles(self):
        fields = {
            "100": {"a": "Example, A. B.,", "e": "author."},
            "245": {"a": "Tides :", "b": "a primer /", "c": "by A. B. Example."},
            "260": {"a": "Port :", "b": "Harbour Press,", "c": "1999."},
            "650": {"a": "Tides", "v": "Handbooks."},
            "700": {"a": "Sample, C.", "e": "illustrator."},
        }
        body = "".join(
            f'<datafield tag="{tag}">'
            + "".join(f'<subfield code="{c}">{v}</subfield>' for c, v in parts.items())
            + "</datafield>"
            for tag, parts in fields.items()
        )
        self.store.load(
            f'<record xmlns="http://www.loc.gov/MARC21/slim">'
            f'<controlfield tag="001">1</controlfield>{body}</record>',
            name="1.xml",
        )
        self.assertEqual(
            self.store.lines()[0]["dc"],
            {
                "title": ["Tides : a primer"],
                "creator": ["Example, A. B."],
                "subject": ["Tides--Handbooks"],
                "contributor": ["Sample, C."],
                "publisher": ["Harbour Press"],
                "date": ["1999"],
            },
        )

    def test_doubtful_and_open_dates_in_mods(self):
        dates = """<dateIssued qualifier="approximate">1900</dateIssued>
            <dateOther point="end">1800</dateOther></originInfo><originInfo>
            <dateCreated point="start" qualifier="questionable">1700</dateCreated>
            <dateCreated point="end">1710</dateCreated>"""
        payload = f'<mods xmlns="{MODS}"><originInfo>{dates}</originInfo></mods>'
        self.store.load(oai.page(oai.record("a", payload), prefix="mods"))
        self.assertEqual(self.store.items()["a"]["dc"]["date"], ["1900~", "/1800", "1700?/1710"])

    def test_an_unknown_format_is_told_of_until_oai_dc_comes(self):
        self.store.load(oai.page(oai.record("a", '<r xmlns="urn:r"/>'), prefix="odd"), name="s.xml")
        self.assertEqual(json.loads(self.store.out("status", "--json"))[0]["unmapped"], 1)
        self.assertIn("minimal record", self.store.out("status", "--failed"))
        self.store.load(oai.page(oai.record("a", mods("Mapped")), prefix="mods"), name="s.xml")
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["Mapped"]})
        self.store.load(oai.page(oai.record("a", oai.dc("Own"))), name="s.xml")
        self.assertEqual(
            (self.store.items()["a"]["dc"], self.store.out("status", "--failed")),
            ({"title": ["Own"]}, ""),
        )


class Stylesheets(Case):
    def setUp(self):
        super().setUp()
        self.gather(a="One", b="Two")

    def gather(self, source="s", status=0, **titles):
        records = (oai.record(key, mods(title), sets=[key]) for key, title in titles.items())
        page = oai.page(*records, prefix="mods")
        return self.store.load(page, name=f"{source}.xml", status=status)

    def map(self, text, *options, status=0):
        (self.folder / "my.xsl").write_text(text)
        return self.store.run("map", "my.xsl", *options, status=status)

    def cards(self):
        return {
            key: line["metadata"].split(">")[1][:-6]
            for key, line in self.store.items("--format", "card").items()
            if not line["deleted"]
        }

    def test_a_mapping_is_remembered_replaced_and_forgotten(self):
        originals = self.store.items("--format", "mods")["a"]["metadata"]
        (self.folder / "more.xsl").write_text(
            stylesheet("", '<x:variable name="end">!</x:variable>')
        )
        (self.folder / "words.xml").write_text("<w>?</w>")
        self.map(
            card(
                """<x:value-of select="concat(//m:title, $end, document('words.xml'))"/>""",
                '<x:import href="more.xsl"/>',
            ),
            "--to",
            "card",
            "--source",
            "s",
        )
        for name in "my.xsl", "more.xsl", "words.xml":
            (self.folder / name).unlink()
        self.gather(b="Second", c="Three")
        self.gather("other", d="Four")
        self.assertEqual(self.cards(), {"a": "One!?", "b": "Second!?", "c": "Three!?"})
        self.assertEqual(self.store.tally("map"), {"unchanged": 4})
        self.map(
            card("""<x:value-of select="str:replace(//m:title, 'e', 'E')"/>"""), "--source", "s"
        )
        self.assertEqual(self.cards(), {"a": "OnE", "b": "SEcond", "c": "ThrEE"})
        (row,) = self.store.rows("map", "--list")
        self.store.run("map", "--forget", row[0])
        self.assertEqual(self.cards(), {})
        self.assertEqual(self.store.items("--format", "mods")["a"]["metadata"], originals)
        self.store.run("check")

    def test_a_derived_record_says_where_it_came_from(self):
        self.map(card(), "--to", "card")
        with serving(self.store) as base:
            record = oai.ask(
                base, "GetRecord", identifier="oai:sheaf.invalid:s/a", metadataPrefix="card"
            )
            page = fetch(f"{base}/items/_1").body
        origin = record.find(".//{*}originDescription")
        self.assertEqual(
            (origin.get("altered"), origin.findtext("{*}metadataNamespace")), ("true", MODS)
        )
        self.assertEqual(
            [label.text for label in record.iter("{*}label")],
            ["The original in mods", "map with my.xsl"],
        )
        self.assertIn(b"crosswalk from MODS", page)
        query = """SELECT ?step {
            [] prov:wasDerivedFrom []; prov:wasGeneratedBy/rdfs:label ?step } LIMIT 1"""
        self.assertEqual(self.store.rows("query", query)[1], ['"crosswalk from MODS"'])

    def test_rdf_becomes_the_items_graph(self):
        body = """<rdf:RDF><rdf:Description rdf:about="">
            <dc:title>On <x:value-of select="//m:title"/></dc:title>
            <foaf:depiction rdf:resource="urn:picture"/></rdf:Description></rdf:RDF>"""
        self.map(stylesheet(body), "--where", '?item dc:title "Two"')
        self.gather(a="First", b="Second")
        self.assertEqual(
            self.store.rows("query", "SELECT ?t { [] foaf:depiction <urn:picture>; dc:title ?t }")[
                1:
            ],
            [['"On Second"']],
        )
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["First"]})

    def test_mappings_that_go_round_in_a_circle_lose_no_record(self):
        self.map(card(), "--to", "card")
        copy = stylesheet('<x:copy-of select="*"/>')
        self.map(copy, "--format", "card", "--to", "copy")
        self.map(copy, "--format", "copy", "--to", "card")
        self.assertEqual(self.cards(), {"a": "One", "b": "Two"})
        self.assertIn(">One<", self.store.items("--format", "copy")["a"]["metadata"])
        said = self.map(card(), "--format", "copy", "--to", "card").stderr
        self.assertIn("this replaces number 3, my.xsl", said)

    def test_a_preview_writes_nothing_and_a_set_narrows(self):
        before = self.store.out("log")
        self.assertEqual(self.map(card(), "--to", "card", "--preview", 1).stdout.count("<card"), 1)
        self.assertEqual(self.store.out("log"), before)
        self.map(card(), "--to", "card", "--set", "s:b")
        self.assertEqual(self.cards(), {"b": "Two"})

    def test_a_record_that_fails_is_reported_and_the_rest_go_on(self):
        self.gather(**{f"k{i}": f"T{i}" for i in range(600)})
        picky = card(
            """<x:if test="//m:title = 'Two'">
            <x:message terminate="yes">no twos</x:message></x:if>ok"""
        )
        done = self.map(picky, "--to", "card", status=3)
        self.assertRegex(done.stderr, "s/b.*no twos")
        self.assertEqual(len(self.cards()), 601)
        self.assertIn("no twos", self.gather(a="Two", status=3).stderr)
        self.assertEqual(
            [row[1][-3:] for row in self.store.rows("status", "--failed")], ["s/a", "s/b"]
        )
        self.assertNotIn("a", self.cards())

    def test_a_stylesheet_neither_fetches_nor_writes(self):
        with scripted(lambda request: request.reply("<a/>")) as server:
            self.map(
                card(f"""<x:copy-of select="document('{server.url}')"/>"""),
                "--to",
                "card",
                status=3,
            )
            self.map(card(top=f'<x:import href="{server.url}"/>'), status=1)
            self.assertEqual(server.requests, [])
        writer = card('<e:document href="out.txt">x</e:document>').replace(
            "xmlns:m=", 'xmlns:e="http://exslt.org/common" extension-element-prefixes="e" xmlns:m='
        )
        self.assertIn("out.txt refused", self.map(writer, "--to", "card", status=3).stderr)
        self.assertFalse((self.folder / "out.txt").exists())
        self.assertIn("my.xsl", self.map(card('<x:value-of select="(("/>'), status=1).stderr)
        self.assertIn("my.xsl:1", self.map("<a", status=1).stderr)

    def test_json_originals(self):
        makers = '[{"name": "A"}, {"name": "B"}]'
        text = '{"id": 7.10, "name": "Sextant & <case>", "makers": %s, "@id": null}' % makers
        self.store.load(text + "\n", "--format", "json", name="museum.jsonl")
        self.store.run("map", ROOT / "examples/json-to-dc.xsl", "--source", "museum")
        self.assertEqual(
            self.store.items()["7.10"]["dc"],
            {"title": ["Sextant & <case>"], "creator": ["A", "B"], "identifier": ["7.10"]},
        )
        self.assertEqual(self.store.items("--format", "json")["7.10"]["metadata"], text)
