"""The steps of enrichment, users' rules, and the report on quality."""

import html.entities
import json
import re
import unicodedata

from support import oai
from support.programs import EXAMPLE, ROOT, Case
from support.servers import serving

RULES = ROOT / "examples/rules"
CC = "https://creativecommons.org/"


class Enrich(Case):
    def assert_turns(self, element, cases, *steps):
        """Each value becomes one or several; with None it stays."""
        rows = "".join(
            json.dumps({"id": i, element: value}) + "\n" for i, value in enumerate(cases)
        )
        self.store.load(rows, name="rows.jsonl")
        self.store.run("enrich", *steps)
        items = self.store.items()
        found = {value: items[str(i)]["dc"][element] for i, value in enumerate(cases)}
        self.assertEqual(
            found, {a: b if isinstance(b, list) else [b or a] for a, b in cases.items()}
        )
        self.assertEqual(self.store.tally("enrich"), {"unchanged": len(cases)})

    def test_dates(self):
        ambiguous = "03/04/1999 1900s c1900 1920-21 0000 1999-02-30 1950-1940 n.d. 12345678".split()
        cases = {
            "March 3, 2001": "2001-03-03",
            "3rd Sept. 2001": "2001-09-03",
            "25/12/1999": "1999-12-25",
            "12/25/1999": "1999-12-25",
            "19991225": "1999-12-25",
            "Spring 2001": "2001-21",
            "[1900?]": "1900?",
            "ca. 1900": "1900~",
            "1950s": "195X",
            "19--": "19XX",
            "19th century": "18XX",
            "1900-1910": "1900/1910",
            "1914-18": "1914/1918",
            "1748/1748": "1748",
            "2001-02": "2001-02",
            "[between 1868 and 1912]": "[1868..1912]",
            "2020-01-02 03:04:05.678Z": "2020-01-02T03:04:05Z",
            "1999.": "1999",
        }
        self.assert_turns("date", cases | dict.fromkeys(ambiguous), "dates")
        typed = self.store.rows(
            "query", "SELECT ?d { [] dcterms:date ?d FILTER CONTAINS(STR(DATATYPE(?d)), 'EDTF') }"
        )
        self.assertEqual(len(typed) - 1, len(cases))
        (row,) = (
            r
            for r in json.loads(self.store.out("status", "--quality", "--json"))
            if r["field"] == "date"
        )
        # In oai_dc a date has no type, so a season reads like "1920-21".
        listed = [entry["value"] for entry in row["not_understood"]]
        self.assertCountEqual(listed, [*ambiguous, "2001-21"])
        self.assertEqual(
            (row["percent"], row["commonest"][0]), (100, {"value": "1999-12-25", "count": 3})
        )

    def test_languages(self):
        cases = {
            "en": "eng",
            "en_US": "eng",
            "ger": "deu",
            "French": "fra",
            "Castilian": "spa",
            "sla": None,
            "other": None,
            "English; German": ["eng", "deu"],
        }
        self.assert_turns("language", cases)

    def test_licences(self):
        statements = "http://rightsstatements.org/"
        prose = "Free to use: see http://creativecommons.org/licenses/by/3.0/de/."
        cases = {
            "CC BY-NC-SA 4.0": CC + "licenses/by-nc-sa/4.0/",
            "Creative Commons Attribution-NoDerivatives 4.0 International": CC
            + "licenses/by-nd/4.0/",
            "http://creativecommons.org/licenses/by/4.0/legalcode": CC + "licenses/by/4.0/",
            "CC0": CC + "publicdomain/zero/1.0/",
            "In Copyright - Educational Use Permitted": statements + "vocab/InC-EDU/1.0/",
            "https://rightsstatements.org/page/NKC/1.0/?language=en": statements + "vocab/NKC/1.0/",
            prose: [CC + "licenses/by/3.0/de/", prose],
            "CC BY": None,
            "Not under CC BY 4.0": None,
            "Public domain": None,
        }
        self.assert_turns("rights", cases, "licences")

    def test_identifiers(self):
        cases = {
            "doi:10.1000/a<b>": "https://doi.org/10.1000/a%3Cb%3E",
            "http://dx.doi.org/10.1000/x": "https://doi.org/10.1000/x",
            "hdl:1721.1/7": "https://hdl.handle.net/1721.1/7",
            "0000-0002-1825-0097": "https://orcid.org/0000-0002-1825-0097",
            "0000-0002-1825-0098": None,
            "0000-0001-2103-2683": None,  # an ISNI
            "1721.1/7": None,
            "10.5/7": None,
        }
        self.assert_turns("identifier", cases)

    def test_tidying_splitting_and_repeats(self):
        cases = {
            "<p>Salt&nbsp;&amp;\n <i>mud</i></p><p>flats</p>": "Salt & mud flats",
            "depth < 5 and b > 2": None,
            "a <b and c> d": None,
            "The <b> element": None,
            "10<sup>-3</sup> H<SUB>2</SUB>O, 1<sup>st</sup>": "10⁻³ H₂O, 1st",
            "x<sup><i>n</i></sup> T<sub>a,b</sub>": "x^n T_(a,b)",
            "&lt;p&gt;Twice &amp;amp; more&lt;/p&gt;": "Twice & more",
            "westlimit:-64.6; eastlimit:-64.1": None,
            "Tides; tides;; Tidés": ["Tides", "Tidés"],
            "Maps (old; new)": None,
            "e\u0301": "é",
        }
        self.assert_turns("subject", cases)

    def test_each_entity_of_html_4_is_resolved(self):
        codes = html.entities.name2codepoint | {"apos": ord("'")}
        cases = {
            f"x&{name};x": unicodedata.normalize("NFC", re.sub(r"\s", " ", f"x{chr(code)}x"))
            for name, code in codes.items()
        }
        self.assert_turns("title", cases | {"x&Nbsp;x": None})

    def test_items_stay_in_a_batch_whose_query_no_longer_gives_them(self):
        self.store.load("id,date\na,ca. 1900\n")
        for steps in ["dates"], ["dates"], []:
            self.store.run("enrich", *steps, "--where", '?item dc:date "ca. 1900"')
            self.assertEqual(self.store.items()["a"]["dc"]["date"], ["1900~"])
            self.assertEqual([row[-1] for row in self.store.rows("enrich", "--list")], ["dates"])
        self.assertIn("gives no item", self.store.fails("enrich", "--where", "?item dc:type 1"))

    def test_rules_infer_and_remove_and_later_harvests_get_them(self):
        self.store.run("import", EXAMPLE)
        originals = self.store.out("export", "--format", "oai_dc")
        self.store.run(
            "enrich",
            RULES / "broader-subjects.rq",
            f"add={RULES}/types.rq",
            f"remove={RULES}/placeholders.rq",
        )
        self.assertEqual(
            self.store.items()["tides"]["dc"]["subject"],
            ["tides", "physical oceanography", "oceanography", "earth sciences"],
        )
        self.assertCountEqual(
            self.store.out("export", "--format", "oai_dc", "--original").splitlines(),
            originals.splitlines(),
        )
        self.assertEqual(self.store.tally("import", EXAMPLE), {"unchanged": 60})
        self.store.load(
            oai.page(oai.record("a", oai.dc("Kept</dc:title><dc:title>N/A"))), name="s.xml"
        )
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["Kept"]})
        with serving(self.store) as base:
            pages = [
                oai.ask(base, "ListRecords", metadataPrefix=prefix)
                for prefix in ("oai_dc", "oai_ore")
            ]
        oai.validate(pages)
        self.assertIn(
            "enrich with remove=placeholders.rq",
            [label.text for label in pages[0].iter("{*}label")],
        )

    def test_a_rule_that_never_settles_and_other_faults(self):
        self.store.load("id,title\na,A\n")
        (self.folder / "grow.rq").write_text("CONSTRUCT { sheaf:this dc:relation [] } {}")
        self.assertIn("32 rounds", self.store.fails("enrich", "grow.rq", status=3))
        self.assertTrue(self.store.items()["a"]["deleted"])
        self.assertEqual(self.store.items("--original")["a"]["dc"], {"title": ["A"]})
        (self.folder / "bad.rq").write_text("CONSTRUCT {")
        self.assertIn("bad.rq: line 1", self.store.fails("enrich", "bad.rq"))
        self.assertIn("dates", self.store.fails("enrich", "date", status=2))

    def test_a_remote_map_is_enriched_inside_the_hubs(self):
        text = """@prefix ore: <http://www.openarchives.org/ore/terms/> .
            @prefix dc: <http://purl.org/dc/elements/1.1/> .
            <urn:m> ore:describes <http://e.org/a> .
            <http://e.org/a> dc:language 'en'; ore:aggregates <http://e.org/f> ."""
        self.store.load(text, name="m.ttl")
        self.store.run("enrich")
        query = """ASK { <http://e.org/a> dcterms:language 'eng'^^dcterms:ISO639-3;
            ore:aggregates <http://e.org/f> }"""
        self.assertEqual(self.store.out("query", query), "true\n")
        self.assertIn('"en"', self.store.out("export"))
