"""Options, keys and versions mean what they say, or sheaf says why not."""

import gzip
import subprocess

from support.programs import Case, shared

XSLT = 'xmlns:x="http://www.w3.org/1999/XSL/Transform"'


class Outputs(Case):
    def test_a_compressed_name_gets_compressed_contents(self):
        self.store.load("id,title\n" + "".join(f"i{i},Title {i}\n" for i in range(2000)))

        def unzstd(data):
            return subprocess.run(
                ["zstd", "-d"], input=data, capture_output=True, check=True
            ).stdout

        for command, name in [
            (["export"], "x.jsonl"),
            (["export"], "x.nt"),
            (["query", "SELECT ?t { ?s dc:title ?t } ORDER BY ?t"], "x.csv"),
            (["status"], "x.json"),
        ]:
            self.store.run(*command, "-o", name)
            for ending, unpack in (".gz", gzip.decompress), (".zst", unzstd):
                self.store.run(*command, "-o", name + ending)
                packed = (self.folder / (name + ending)).read_bytes()
                self.assertEqual(unpack(packed), (self.folder / name).read_bytes())
        self.assertEqual(
            self.new_store().tally("import", self.folder / "x.jsonl.gz"), {"new": 2000}
        )
        self.assertIn("uncompressed", self.store.run("export", "--as", "nt", "-o", "x.xz").stderr)
        self.assertIn("plain store", self.store.run("backup", "copy.db.gz").stderr)


class Inputs(Case):
    def test_objects_kept_as_they_are_get_their_sets_parents_and_files(self):
        objects = """{"id": "box", "set": ["maps"], "file": "http://example.org/box.jpg"}
            {"id": "a", "parent": "box", "set": {"odd": 1}}
            {"id": "b", "deleted": true}"""
        done = self.store.load(objects, "--format", "json", name="museum.jsonl")
        self.assertRegex(done.stderr, 'museum.jsonl:2: "set".*only kept')
        items = self.store.items()
        self.assertEqual((items["box"]["sets"], items["a"]["sets"]), (["maps"], []))
        self.assertCountEqual(
            items["box"]["members"], [{"iri": "http://example.org/box.jpg"}, {"child": "a"}]
        )
        self.assertTrue(items.get("b", {"deleted": True})["deleted"])

    def test_an_error_in_a_repaired_record_names_its_file(self):
        folder = shared("field/30-nameless-error-and-oai-datacite")
        self.assertRegex(self.store.fails("import", folder / "repaired.xml"), r"repaired.xml:\d+: ")
        self.store.run("import", folder / "wrapped.xml")
        self.assertEqual([line["dc"]["title"] for line in self.store.lines()], [["Wave heights"]])


class Recipes(Case):
    def setUp(self):
        super().setUp()
        self.store.load("id,title,subject\na,SELECT poems,x;y\nb,Prose,x;y\n")

    def test_a_pattern_is_told_from_a_query_by_its_first_word(self):
        for where in [
            '?item dc:title "SELECT poems"',
            '$item dc:title "SELECT poems" # select one',
            '# a comment\nselect ?i { ?i dc:title "SELECT poems" }',
            '{ SELECT ?item { ?item dc:title "SELECT poems" } }',
        ]:
            shown = self.store.out("enrich", "split", "--where", where, "--preview", 5)
            self.assertEqual((":a\n" in shown, ":b\n" in shown), (True, False), where)

    def test_a_preview_is_not_blocked_by_another_mappings_failure(self):
        (self.folder / "fail.xsl").write_text(
            f'<a xmlns="urn:a" {XSLT} x:version="1.0"><x:message terminate="yes"/></a>'
        )
        self.store.run("map", "fail.xsl", "--to", "other", status=3)
        self.assertIn(":a\n", self.store.out("enrich", "split", "--preview", 1))

    def test_later_versions_of_xslt_are_refused(self):
        template = '<x:template match="/"><a xmlns="urn:a"/></x:template>'
        files = {
            "two.xsl": f'<x:stylesheet {XSLT} version="2.0">{template}</x:stylesheet>',
            "three.xsl": f'<a xmlns="urn:a" {XSLT} x:version="3.0"/>',
            "one.xsl": f'<x:transform {XSLT} version="1.0"><x:include href="two.xsl"/>'
            "</x:transform>",
        }
        for name, text in files.items():
            (self.folder / name).write_text(text)
        for name in files:
            said = self.store.fails("map", name, "--to", "a")
            self.assertRegex(said, r"(two|three).xsl:1: this is XSLT [23].0, but sheaf runs only")
        for later in "<x:for-each-group/>", '<x:value-of select="*" separator=";"/>':
            text = f'<a xmlns="urn:a" {XSLT} x:version="1.0"><b/><c>\n{later}</c></a>'
            (self.folder / "mixed.xsl").write_text(text)
            said = self.store.fails("map", "mixed.xsl", "--to", "a")
            self.assertRegex(said, "mixed.xsl:2: .* is not of XSLT 1.0")
        self.assertEqual(self.store.rows("map", "--list"), [])
