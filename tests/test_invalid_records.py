"""Every response is valid whatever came in, and the keeper is told what could not be served."""

from support import oai
from support.programs import Case, shared
from support.servers import serving

BAD_DC = oai.dc("Tides").replace("</oai_dc:dc>", "<dc:shelf>3</dc:shelf>loose</oai_dc:dc>")


class Invalid(Case):
    def served(self):
        """Walks each format, checks each response's envelope, and gives the payloads by prefix."""
        with serving(self.store) as base:
            formats = oai.ask(base, "ListMetadataFormats")
            payloads = {}
            for prefix in (element.text for element in formats.iter("{*}metadataPrefix")):
                pages = list(oai.pages(base, "ListRecords", metadataPrefix=prefix))
                payloads[prefix] = [
                    m[0] for page in pages for m in page.iter(f"{{{oai.OAI}}}metadata")
                ]
                if prefix == "oai_dc":
                    oai.validate([formats, *pages])
            return payloads

    def test_dublin_core_from_a_source_is_mended_and_its_original_kept(self):
        done = self.store.load(oai.page(oai.record("a", BAD_DC)), name="s.xml")
        self.assertIn("shelf", done.stderr)
        (payload,) = self.served()["oai_dc"]
        self.assertEqual(payload.findtext("{*}title"), "Tides")
        self.assertIn("shelf", self.store.items("--original")["a"]["metadata"])
        (row,) = self.store.rows("status", "--invalid")
        self.assertEqual(row[:3], ["s", "oai:sheaf.invalid:s/a", "oai_dc"])
        self.store.load(oai.page(oai.record("a", oai.dc("Tides"))), name="s.xml")
        self.assertEqual(self.store.rows("status", "--invalid"), [])

    def test_dublin_core_from_a_stylesheet_is_mended(self):
        self.store.load("id,title\na,A\n")
        version = ' xmlns:x="http://www.w3.org/1999/XSL/Transform" x:version="1.0">'
        (self.folder / "bad.xsl").write_text(BAD_DC.replace(">", version, 1))
        self.assertIn("shelf", self.store.run("map", "bad.xsl", "--to", "oai_dc").stderr)
        self.assertEqual([p.findtext("{*}title") for p in self.served()["oai_dc"]], ["Tides"])
        self.assertEqual(len(self.store.rows("status", "--invalid")), 1)

    def test_a_prefix_serves_one_namespace(self):
        for name in "one", "two":
            record = oai.record(name, f'<note xmlns="urn:{name}">text</note>')
            done = self.store.load(oai.page(record, prefix="note"), name=f"{name}.xml")
        self.assertRegex(done.stderr, "urn:two.*urn:one")
        self.assertEqual([payload.tag for payload in self.served()["note"]], ["{urn:one}note"])
        self.assertIn(
            "urn:two", self.store.items("--original", "--format", "note")["two"]["metadata"]
        )

    def test_responses_from_the_field(self):
        for folder in "24-invalid-oai-dc", "33-payload-in-oai-namespace":
            with self.subTest(folder):
                self.setUp()
                done = self.store.run("import", shared(f"field/{folder}/response.xml"))
                self.assertIn("warning", done.stderr)
                self.assertNotEqual(self.store.rows("status", "--invalid"), [])
                served = [payload for some in self.served().values() for payload in some]
                self.assertNotEqual(served, [])
                self.assertEqual([p.tag for p in served if p.tag.startswith(f"{{{oai.OAI}}}")], [])
