"""Saved responses, good and bad."""

from lxml import etree

from support import oai, rdf
from support.programs import Case
from support.servers import serving


class Responses(Case):
    def test_identifiers_and_sets_nest_under_the_source(self):
        self.store.load(
            oai.page(oai.record("a b/é%", sets=["x:y", "odd one"]), oai.record("2")),
            "--source",
            "lib",
        )
        self.assertEqual(
            [(line["identifier"], line["sets"]) for line in self.store.lines()],
            [
                ("oai:sheaf.invalid:lib/a%20b/%C3%A9%25", ["lib:x:y", "lib:odd~20one"]),
                ("oai:sheaf.invalid:lib/2", ["lib"]),
            ],
        )
        self.assertEqual(list(self.store.items("--set", "lib:x")), ["a b/é%"])

    def test_files_of_one_name_from_two_repositories_stay_apart(self):
        for host in "one", "two", "one":
            self.store.load(oai.page(oai.record("2492", oai.dc(host))).replace("example.org", host))
        self.assertEqual(
            {line["source"]: line["dc"]["title"] for line in self.store.lines()},
            {"rows": ["one"], "rows-2": ["two"]},
        )

    def test_a_mirror_refuses_an_identifier_that_it_could_not_serve(self):
        done = self.store.load(oai.page(oai.record("a%zz#x#y")), "--mirror", status=3)
        self.assertIn("its identifier is no URI", done.stderr)

    def test_a_mirror_keeps_them_and_a_clash_is_set_aside(self):
        self.store.load("id\nown\n")
        self.store.load(oai.page(oai.record("oai:x:1", sets=["s"])), "--mirror", "--source", "a")
        done = self.store.load(
            oai.page(*map(oai.record, ["oai:x:1", "oai:sheaf.invalid:own", "3"])),
            "--mirror",
            "--source",
            "b",
            status=3,
        )
        self.assertIn("oai:x:1 belongs to an item from the source a", done.stderr)
        self.assertEqual(
            [(line["identifier"], line["source"], line["sets"]) for line in self.store.lines()],
            [("oai:sheaf.invalid:own", "rows", []), ("oai:x:1", "a", ["s"]), ("3", "b", [])],
        )

    def test_an_own_id_cannot_take_a_gathered_items_identifier_nor_the_reverse(self):
        self.store.load("id\nlib/1\n")
        self.store.load(oai.page(oai.record("1"), oai.record("2")), "--source", "lib", status=3)
        self.assertIn(
            ":2: the identifier oai:sheaf.invalid:lib/2 belongs",
            self.store.load("id\nlib/2\n", status=1).stderr,
        )

    def test_a_payload_takes_its_namespaces_with_it(self):
        self.store.load(
            f'<o:OAI-PMH xmlns:o="{oai.OAI}" xmlns:m="urn:m" xmlns:t="urn:t" xmlns:unused="urn:u"'
            ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><o:GetRecord><o:record>'
            "<o:header><o:identifier>1</o:identifier></o:header><o:metadata>"
            '<m:r><plain xsi:type="t:T">a&#13;<![CDATA[<&]]></plain><!--c--><o:record/></m:r>'
            "</o:metadata><o:about><m:note/></o:about></o:record></o:GetRecord></o:OAI-PMH>",
            "--format",
            "m",
        )
        with serving(self.store) as base:
            (record,) = oai.records(base, "m")
        plain, comment, inner = oai.payload(record)
        self.assertEqual((plain.tag, plain.text, plain.nsmap["t"]), ("plain", "a\r<&", "urn:t"))
        self.assertEqual((comment.text, inner.tag), ("c", f"{{{oai.OAI}}}record"))
        self.assertNotIn(b"unused", etree.tostring(record))
        self.assertEqual(record.find("o:about", oai.NS)[0].tag, "{urn:m}note")

    def test_unusable_records_are_set_aside_and_the_rest_arrive(self):
        done = self.store.load(
            oai.page(
                oai.record(""),
                oai.record("empty", ""),
                oai.record("two", "<a/><b/>"),
                oai.record("text", "&lt;dc/&gt;"),
                oai.record("good"),
                oai.record("mods", '<mods xmlns="http://www.loc.gov/mods/v3"/>'),
            ),
            status=3,
        )
        for cause in [
            ":3: the record is set aside: it has no identifier",
            "it has no metadata",
            "more than one root",
            "text outside any element",
            "that of mods",
            "1 new, 0 changed, 0 unchanged, 0 deleted, 0 repaired, 5 set aside",
        ]:
            self.assertIn(cause, done.stderr)
        self.assertEqual(list(self.store.items()), ["good"])

    def test_an_unnamed_format_goes_by_namespace_or_is_asked_for(self):
        self.store.load(
            oai.page(
                oai.record("gone", deleted=True),
                oai.record("1", '<mods xmlns="http://www.loc.gov/mods/v3"/>'),
                prefix=None,
            )
        )
        self.assertEqual(list(self.store.items("--format", "mods")), ["gone", "1"])
        unknown = oai.page(oai.record("2", '<x xmlns="urn:x"/>'), prefix=None)
        self.assertIn("give one with --format", self.store.load(unknown, status=1).stderr)
        untidy = unknown.replace('"urn:x"/>', '"urn:x">A & B</x>')
        self.assertIn("give one with --format", self.store.load(untidy, status=1).stderr)

    def test_a_file_cut_short_leaves_nothing(self):
        done = self.store.load(oai.page(oai.record("1"), oai.record("2"))[:-60], status=1)
        self.assertIn("the document is cut short", done.stderr)
        self.assertEqual(self.store.lines(), [])

    def test_a_remote_map_is_exported_as_it_came_and_served_within_the_schemas(self):
        payload = (
            f'<rdf:RDF {rdf.XMLNS}><rdf:Description rdf:about="http://r.example/map">'
            '<ore:describes><ore:Aggregation rdf:about="http://r.example/a">'
            '<dcterms:title xml:lang="fr">Titre</dcterms:title>'
            '<dc:creator rdf:parseType="Resource"><foaf:name>Unit</foaf:name></dc:creator>'
            '<dc:date rdf:datatype="http://www.w3.org/2001/XMLSchema#date">2020-01-02</dc:date>'
            '<ore:aggregates rdf:resource="http://r.example/z"/>'
            '<ore:aggregates rdf:resource="http://r.example/b"/>'
            "</ore:Aggregation></ore:describes></rdf:Description></rdf:RDF>"
        )
        self.store.load(oai.page(oai.record("1", payload), prefix="oai_ore"))
        rdf.assert_same(rdf.serdi(self.store.out("export")), rdf.rapper(payload, "rdfxml"))
        self.assertEqual(self.store.members("1"), ["http://r.example/z", "http://r.example/b"])
        self.assertEqual(
            self.store.items()["1"]["dc"],
            {"title": ["Titre"], "creator": ["Unit"], "date": ["2020-01-02"]},
        )
        with serving(self.store) as base:
            (response,) = oai.pages(base, "ListRecords", metadataPrefix="oai_ore")
        oai.validate([response])
        self.assertEqual(response.xpath("//dc:*", namespaces=oai.NS), [])

        self.store.load(oai.page(oai.record("1", oai.dc("Its own"))))
        self.store.load(oai.page(oai.record("1", payload.replace("/z", "/y")), prefix="oai_ore"))
        self.assertEqual(self.store.items()["1"]["dc"], {"title": ["Its own"]})
        self.assertEqual(self.store.members("1"), ["http://r.example/y", "http://r.example/b"])
