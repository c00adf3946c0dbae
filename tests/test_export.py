"""Export and convert."""

import csv
import io

from lxml import etree
from rdflib import XSD

from support import example, oai, rdf
from support.programs import EXAMPLE, Case


class Export(Case):
    def test_the_rdf_syntaxes_agree(self):
        self.store.run("import", EXAMPLE)
        base, stamp = "http://127.0.0.1:8080", self.store.lines()[0]["datestamp"]
        expected = rdf.turtle("")
        for key in example.ROWS:
            expected += example.item_map(base, key, example.page(base, key) + "/map.rdf", stamp)
        for ending, syntax in (
            ("nt", "ntriples"),
            ("nq", "nquads"),
            ("ttl", "turtle"),
            ("rdf", "rdfxml"),
        ):
            self.store.run("export", "-o", "out." + ending)
            self.assertEqual(
                set(rdf.rapper((self.folder / f"out.{ending}").read_bytes(), syntax)), set(expected)
            )

    def test_dublin_core_is_about_the_sources_identifier_if_that_is_an_iri(self):
        self.store.load(
            oai.page(oai.record("oai:x:1"), oai.record("2492"), oai.record("3", deleted=True)),
            "--source",
            "s",
        )
        rdf.assert_same(
            rdf.serdi(self.store.out("export", "--format", "oai_dc")),
            rdf.turtle(
                '<oai:x:1> dc:title "Title oai:x:1" .'
                '<oai:sheaf.invalid:s/2492> dc:title "Title 2492" .'
            ),
        )

    def test_xml_is_a_valid_response_that_imports_back(self):
        self.store.run("import", EXAMPLE)
        self.store.run("delete", "about")
        for prefix in "oai_dc", "oai_ore":
            text = self.store.out("export", "--as", "xml", "--format", prefix)
            oai.validate([etree.fromstring(text.encode())])
            self.assertIn(
                "59 new, 0 changed, 0 unchanged, 1 deleted",
                self.new_store().load(text, "--mirror").stderr,
            )

    def test_csv_imports_back_unchanged_after_edits(self):
        self.store.run("import", EXAMPLE)
        self.store.load("id,title,subject\nwater,=1+1,a| || |b\nmixing,'@x,-1\n")
        text = self.store.out("export", "--as", "csv")
        rows = {row["id"]: row for row in csv.DictReader(io.StringIO(text))}
        self.assertEqual((rows["water"]["title"], rows["mixing"]["subject"]), ("'=1+1", "'-1"))
        self.assertIn("0 new, 0 changed, 60 unchanged", self.store.load(text).stderr)

    def test_csv_keeps_set_names_and_tells_of_orders_that_it_cannot_keep(self):
        self.store.load("id,set,parent\np,,\nq,,\nx,Été:x y,p\ny,,p\n")
        self.assertIn("Été:x y", self.store.out("export", "--as", "csv"))
        self.store.load("id,parent\ny,p||q\n")
        self.store.load("id,parent\nx,p||q\n")
        self.assertIn("different orders", self.store.run("export", "--as", "csv").stderr)

    def test_selection_and_its_errors(self):
        self.store.load("id,set\na,s:t\nb,u\n")
        self.store.load("id,set\nc,s\n", name="more.csv")
        self.store.load(oai.page(oai.record("1", '<m xmlns="urn:m"/>'), prefix="m"), name="m.xml")
        self.assertEqual(list(self.store.items("--set", "s")), ["a", "c"])
        self.assertEqual(list(self.store.items("--set", "s", "--source", "more")), ["c"])
        for options, cause in [
            (("--set", "x"), "no set x"),
            (("--source", "x"), "no source x"),
            (("--format", "x"), "it has oai_dc, oai_ore, m"),
            (("--format", "m"), "records in m are not RDF"),
        ]:
            self.assertIn(cause, self.store.fails("export", *options, "-o", "out.nt"))
        self.assertEqual(list(self.folder.glob("out*")), [])

    def test_output_that_cannot_be_written(self):
        self.store.run("import", EXAMPLE)
        self.assertIn("No space left", self.store.fails("export", "-o", "/dev/full"))
        self.assertIn("x/y.nt: cannot write", self.store.fails("export", "-o", "x/y.nt"))
        self.assertIn(
            "the store itself", self.store.fails("export", "--as", "nt", "-o", "test.db", status=2)
        )


class Convert(Case):
    def convert(self, name, text, *options, status=0):
        (self.folder / name).write_text(text)
        return self.store.run(
            "convert", name, "--base", "http://example.org/d", *options, status=status
        )

    def test_rdfa(self):
        done = self.convert(
            "page.html",
            rdf.rdfa(
                '<div about="#a" typeof="ore:Aggregation" lang="fr">'
                '<h1 property="dc:title">Un <b>&eacute;t&eacute;</b></h1>'
                '<ul rel="ore:aggregates"><li><a href="x y"></a><li><img src="/i"></ul>'
                '<time property="dc:date">2020-01-02</time>'
                '<p property="dc:creator" typeof="foaf:Group">'
                '<span property="foaf:name" lang="">U</span></p>'
                '<i property="dc:subject" inlist>1</i><i property="dc:subject" inlist>2</i>'
                '<a rev="dc:source" href="#b"></a>'
                '<p vocab="http://v/" property="n" content="c"></div>'
            ),
        )
        rdf.assert_same(
            rdf.serdi(done.stdout),
            rdf.turtle(
                """@base <http://example.org/d> .
            <#a> a ore:Aggregation; dc:title "Un été"@fr; ore:aggregates <x%20y>, </i>;
                dc:date "2020-01-02"^^xsd:date; dc:creator [ a foaf:Group; foaf:name "U" ];
                dc:subject ("1"@fr "2"@fr); <http://v/n> "c"@fr .
            <#b> dc:source <#a> . <> <http://www.w3.org/ns/rdfa#usesVocabulary> <http://v/> ."""
            ),
        )
        self.assertFalse(self.store.path.exists())

    def test_awkward_literals_survive_each_syntax(self):
        text = f'<urn:s> <urn:p> "a\\r\\n\\t\\"\\\\ <&]]> \\u0085", "1 x"^^<{XSD.integer}> .'
        for name, syntax in ("nt", "ntriples"), ("ttl", "turtle"), ("rdf", "rdfxml"):
            rdf.assert_same(
                rdf.rapper(self.convert("a.ttl", text, "--as", name).stdout, syntax),
                rdf.turtle(text),
            )

    def test_errors_name_the_line(self):
        for name, text, message in [
            ("a.ttl", "<a:s> <a:p> <a:o> .\n<a:s> x:p 1 .\n", "a.ttl:2: the prefix of x:p"),
            ("a.nt", "<a:s> <a:p> <a:o> .\n<a:s> <a:p>", "a.nt:2: "),
            ("a.rdf", f"<rdf:RDF {rdf.XMLNS}>\n<rdf:li/></rdf:RDF>", "a.rdf:2: not RDF/XML"),
            ("a.json", '{\n"a": }', "a.json:2"),
        ]:
            self.assertIn(message, self.convert(name, text, status=1).stderr)

    def test_nesting_at_and_past_the_limit(self):
        for name, make in [
            ("a.ttl", lambda n: "<a:s> <a:p> " + "[ <a:p> " * n + "1" + " ]" * n + " ."),
            ("b.ttl", lambda n: "<a:s> <a:p> " + "( " * n + "1" + " )" * n + " ."),
            ("a.html", lambda n: "<div>" * (n - 2)),
            ("a.svg", lambda n: "<g>" * n + "</g>" * n),
        ]:
            self.convert(name, make(256))
            self.assertIn("limit of 256", self.convert(name, make(257), status=1).stderr)
        self.convert(
            "flat.ttl",
            "<a:s> <a:p> [ <a:p> (1 [] (2)) ], [], () . [] <a:p> 1 . (1) <a:p> 2 ." * 300,
        )
