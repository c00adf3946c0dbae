"""Notes that MARC and MODS mark as private are kept, and published only if the keeper says so."""

import json

from support import oai
from support.hiding import SECRET, Hiding
from support.programs import shared


def field(tag, first, *subfields):
    inner = "".join(f'<subfield code="{code}">{text}</subfield>' for code, text in subfields)
    return f'<datafield tag="{tag}" ind1="{first}" ind2=" ">{inner}</datafield>'


def marc(*fields):
    title = field(245, "0", ("a", "Letters"))
    return (
        '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>'
        f'{title}{"".join(fields)}</record>'
    )


def mods(*elements):
    title = "<titleInfo><title>Letters</title></titleInfo>"
    return f'<mods xmlns="http://www.loc.gov/mods/v3">{title}{"".join(elements)}</mods>'


MARC = marc(
    *(field(tag, "0", ("a", SECRET)) for tag in (361, 541, 542, 561, 583, 590)),
    field(880, "0", ("6", "541-01"), ("a", SECRET)),
    field(856, "4", ("u", "http://example.org/1"), ("x", SECRET), ("z", "opennote")),
    field(852, " ", ("a", "Stacks"), ("x", SECRET)),
    field(561, "1", ("a", "openhistory")),
)
MODS = mods(
    f'<abstract shareable="no">{SECRET}</abstract>',
    f'<note type="nonpublic">{SECRET}</note>',
    "<note>opennote</note>",
)


class PrivateNotes(Hiding):
    def gather(self):
        for prefix, payload in ("marc21", MARC), ("mods", MODS):
            page = oai.page(oai.record(prefix, payload), prefix=prefix)
            self.store.load(page, "--source", "library", name="page.xml")

    def test_they_are_in_nothing_public_but_stay_in_the_original(self):
        self.gather()
        self.store.load(MODS, "--format", "mods", name="own.xml")
        self.assertEqual(self.exposing(), [])
        for prefix in "marc21", "mods":
            served = self.store.items("--format", prefix)[prefix]["metadata"]
            self.assertIn("opennote", served)
            self.assertNotIn(SECRET, served)
            self.assertIn(
                SECRET, self.store.out("export", "--as", "xml", "--original", "--format", prefix)
            )
        self.assertIn("openhistory", self.store.items("--format", "marc21")["marc21"]["metadata"])

    def test_a_stylesheet_does_not_get_them(self):
        self.gather()
        (self.folder / "all.xsl").write_text(
            '<all xmlns="urn:all" xmlns:x="http://www.w3.org/1999/XSL/Transform" x:version="1.0">'
            '<x:value-of select="."/></all>'
        )
        self.store.run("map", "all.xsl", "--format", "mods", "--to", "all")
        self.assertIn("opennote", self.store.items("--format", "all")["mods"]["metadata"])
        self.assertEqual(self.exposing(), [])

    def test_the_keeper_can_publish_one_sources_and_take_that_back(self):
        self.gather()
        self.store.load(MODS.replace(SECRET, "zqother"), "--format", "mods", name="own.xml")
        setting = "source", "set", "library", "private-notes"
        self.assertEqual(self.store.out(*setting), "off\n")
        for undo in (*setting, "off"), (*setting, ""), None:
            self.assertIn("2 items changed", self.store.run(*setting, "on").stderr)
            self.assertIn(SECRET, self.store.items("--format", "mods")["mods"]["metadata"])
            self.assertEqual(self.exposing("zqother"), [])
            self.store.run(*undo or ("revert", self.store.rows("log")[0][0]))
            self.assertEqual(self.exposing(), [])
        self.assertEqual(
            json.loads(self.store.out(*setting[:3], "--json")),
            {"private-notes": "off", "id-prefix": ""},
        )
        self.assertIn("on or off", self.store.fails(*setting, "yes", status=2))
        self.assertIn("private-notes", self.store.fails(*setting[:3], "notes", status=2))
        self.assertIn("no source", self.store.fails("source", "set", "x", "private-notes", "on"))

    def test_records_from_the_field(self):
        folder = shared("field/01-private-notes")
        self.store.run("import", folder / "marc.xml", folder / "mods.xml")
        self.assertIn("QUIET", self.store.out("export", "--original", "--as=xml", "--format=mods"))
        self.assertEqual(self.exposing("QUIET"), [])
