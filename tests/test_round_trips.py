"""Exports that are imported again, into the same store and into a new one."""

import csv
import io
import json

from support import oai, rdf
from support.programs import EXAMPLE, Case

RECORD = (
    '<d:dc xmlns:d="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:subject xml:lang="en">=1+1</dc:subject>'
    '<dc:title xml:lang="fr">a || b</dc:title><dc:subject>|\\|</dc:subject>'
    '<dc:subject xml:lang="en">\'@x</dc:subject><dc:title>-3, "q"&#10;z</dc:title></d:dc>'
)
MAP = (
    f'<rdf:RDF {rdf.XMLNS}><rdf:Description rdf:about="http://r.example/map"><ore:describes>'
    '<ore:Aggregation rdf:about="http://r.example/a"><dcterms:title xml:lang="fr">T</dcterms:title>'
    '<ore:aggregates rdf:resource="http://r.example/z"/></ore:Aggregation></ore:describes>'
    "</rdf:Description></rdf:RDF>"
)


def undated(lines):
    return {line["identifier"]: line | {"datestamp": None} for line in lines}


class RoundTrips(Case):
    def setUp(self):
        super().setUp()
        store = self.store
        store.run("import", EXAMPLE)
        store.load(RECORD, name="=odd id.xml")
        store.load("id,set,parent,file\np,Arts: Café,,urn:a||urn:b\nc,,p,\ngone,x,,\n")
        store.run("list", "move", "p", 3, 2)
        store.run("delete", "gone")
        noted = oai.record("1", sets=["s:t"]).replace(
            "</metadata>", '</metadata><about><n xmlns="urn:n"/></about>'
        )
        store.load(oai.page(noted, oai.record("2", deleted=True)), name="lib.xml")
        store.load(oai.page(oai.record("oai:x:9", sets=["m"])), "--mirror", name="mirror.xml")
        store.load(MAP, name="map.rdf")
        store.run("list", "create", "mine", "--title", "Mine")
        store.run("list", "add", "mine", "c", "urn:x", "oai:x:9", "--contributor", "Ann")

    def test_an_export_changes_nothing_in_its_own_store(self):
        before = self.store.path.read_bytes()
        for options in ["csv"], ["csv", "--bom"], ["jsonl"], ["jsonl", "--format", "oai_ore"]:
            with self.subTest(options):
                self.store.run("export", "-o", "rows.txt", "--as", *options)
                self.assertEqual(self.store.run("import", "rows.txt", "--dry-run").stdout, "")
        self.assertEqual(self.store.path.read_bytes(), before)

    def test_json_lines_come_back_whole(self):
        copy = self.new_store()
        for prefix in "oai_dc", "oai_ore":
            copy.load(self.store.out("export", "--as", "jsonl", "--format", prefix))
            self.assertEqual(undated(copy.lines()), undated(self.store.lines()))
        self.assertEqual(copy.rows("source", "ls"), self.store.rows("source", "ls"))
        self.assertEqual(copy.members("http://r.example/a"), ["http://r.example/z"])
        self.assertIn("a person's list", copy.load("id,title\nmine,x\n", status=3).stderr)

    def test_another_hub_takes_them_under_its_own_name(self):
        copy = self.new_store()
        copy.run("config", "repository-id", "new.example")
        errors = copy.load(self.store.out("export", "--as", "jsonl")).stderr
        self.assertEqual(errors.count("get this hub's repository-id"), 1)
        self.assertEqual(copy.items()["mine"]["members"][0]["link"], "oai:new.example:c")

    def test_a_line_edited_in_one_of_two_places_is_refused(self):
        line = self.store.items()["1"]
        line["dc"]["title"] = ["Edited"]
        self.assertIn("disagree", self.store.load(json.dumps(line), status=1).stderr)
        line["metadata"] = "<a/></metadata>"
        self.assertIn('"metadata":1', self.store.load(json.dumps(line), status=1).stderr)

    def test_csv_keeps_values_languages_and_order_and_holds_no_formula(self):
        text = self.store.out("export", "--as", "csv", "--source", "odd-id")
        header, row = csv.reader(io.StringIO(text))
        self.assertEqual(
            header[19:], ["title[fr]", "title[]", "subject[en]", "subject[]", "subject[en]"]
        )
        self.assertEqual([cell for cell in row if cell.startswith(tuple("=+-@"))], [])
        copy = self.new_store()
        copy.load(text)
        self.assertEqual(copy.lines()[0]["dc"], self.store.items()["=odd%20id"]["dc"])
        self.assertEqual(copy.out("export", "--as", "csv"), text)

    def test_a_row_cannot_change_a_gathered_item(self):
        for key in "lib/1", "oai:x:9":
            errors = self.store.load(f"id,title\n{key},Edited\n", status=1).stderr
            self.assertIn("which a row cannot change", errors)
