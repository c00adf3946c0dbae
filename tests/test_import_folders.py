"""XML records, folders of files, and metha's cache."""

import base64
import gzip

from support import oai
from support.programs import Case
from support.servers import next_second

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
MODS = '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>M</title></titleInfo></mods>'


class Files(Case):
    def write(self, files):
        for name, text in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(gzip.compress(text.encode()) if ".gz" in name else text.encode())

    def titles(self):
        return {key: line.get("dc", {}).get("title") for key, line in self.store.items().items()}


class Records(Files):
    def test_a_record_takes_its_files_name_in_any_encoding(self):
        for text in [
            oai.dc("Café"),
            oai.dc("Café").encode("utf-16"),
            oai.dc("Café").encode("cp1252"),
            b'<?xml version="1.0" encoding="latin1"?>' + oai.dc("Café").encode("latin1"),
            '\n <?xml version="1.0"?>' + oai.dc("Caf&eacute;"),
            f"<metadata {DC}>\n<dc:title>Café</dc:title></metadata>",
        ]:
            with self.subTest(text):
                self.store = self.new_store()
                self.store.load(text, name="007.xml")
                self.assertEqual(self.titles(), {"007": ["Café"]})

    def test_files_of_one_name_do_not_replace_each_other(self):
        self.write({"a/dc.xml": oai.dc("A"), "b/dc.xml": oai.dc("B")})
        self.assertIn("of an earlier file", self.store.fails("import", "a/dc.xml", "b/dc.xml"))
        self.assertEqual(self.titles(), {"dc": ["A"]})

    def test_a_collection_is_split_by_its_records_own_ids(self):
        records = "".join(
            f'<m:record><m:controlfield tag="001">{key}</m:controlfield></m:record>\n'
            for key in ("01", "02")
        )
        text = f'<m:collection xmlns:m="http://www.loc.gov/MARC21/slim">\n{records}</m:collection>'
        self.store.load(text, name="all.xml")
        self.assertEqual(
            self.store.items("--format", "marcxml")["02"]["metadata"],
            '<m:record xmlns:m="http://www.loc.gov/MARC21/slim">'
            '<m:controlfield tag="001">02</m:controlfield></m:record>',
        )
        errors = self.store.load(text.replace("02", "01"), name="all.xml", status=1).stderr
        self.assertIn('sheaf: all.xml:3: the id "01" is already used on line 2', errors)

    def test_dublin_core_is_found_under_any_roots(self):
        fields = [f"<dc:identifier>{n}</dc:identifier><dc:title>T{n}</dc:title>" for n in "12"]
        for root, child in ("records", "record"), ("o:dcCollection", "o:dc"):
            body = "".join(f"<{child}>{each}</{child}>" for each in fields)
            self.store = self.new_store()
            self.store.load(
                f'<{root} {DC} xmlns:o="{oai.OAI}oai_dc/">{body}</{root}>', name="a.xml"
            )
            self.assertEqual(self.titles(), {"1": ["T1"], "2": ["T2"]})

    def test_text_does_not_change_the_kind_of_a_file(self):
        self.store.load(oai.dc("<![CDATA[<!DOCTYPE html>]]> ore:aggregates"), name="a.xml")
        self.assertEqual(self.titles(), {"a": ["<!DOCTYPE html> ore:aggregates"]})

    def test_an_unknown_format_needs_a_name(self):
        text = '<TEI xmlns="urn:tei"><text/></TEI>'
        self.assertIn("--format", self.store.load(text, name="a.xml", status=1).stderr)
        self.store.load(text, "--format", "tei", name="a.xml")
        self.assertEqual(self.store.items("--format", "tei")["a"]["metadata"], text)

    def test_records_saved_without_their_envelope_are_gathered(self):
        one, two = oai.record("1", oai.dc("A"), sets=["s"]), oai.record("2", oai.dc("B"))
        for text in [
            one + two,
            f'<?xml version="1.0"?><Records xmlns="urn:x">{one}{two}</Records>',
        ]:
            self.store = self.new_store()
            self.store.load(text, name="lib.xml")
            self.assertEqual(self.titles(), {"1": ["A"], "2": ["B"]})
            self.assertEqual(self.store.items()["1"]["sets"], ["lib:s"])


class Folders(Files):
    def test_a_folder_is_one_source_and_one_transaction(self):
        self.write(
            {
                "box/a/1.xml": oai.dc("One"),
                "box/2.XML.gz": MODS,
                "box/rows-10.csv": "id,parent\nlate,p\n",
                "box/rows-9.tsv": "id\tparent\nearly\tp\n",
                "box/z.json": '{"id": "p"}',
                "box/.git/x.xml": "<",
                "box/~$rows.csv": "?",
                "box/scan.pdf": "%PDF-",
            }
        )
        errors = self.store.run("import", "box/").stderr
        self.assertIn(
            "passed over 1 file whose name is not that of records, such as box/sc", errors
        )
        items = self.store.items()
        self.assertEqual(sorted(items), ["2", "a/1", "early", "late", "p"])
        self.assertEqual({line["source"] for line in items.values()}, {"box"})
        self.assertEqual(items["p"]["members"], [{"child": "early"}, {"child": "late"}])
        self.assertEqual(self.store.tally("import", "box"), {"unchanged": 5})

        (self.folder / "box/a/1.xml").unlink()
        self.write({"box/3.xml": "<a>\n<b></a>", "box/4.xml": oai.dc("Four")})
        self.assertIn("box/3.xml:2: ", self.store.fails("import", "box"))
        self.assertEqual(self.store.items(), items)
        self.assertEqual(
            self.store.tally("import", "box", "--keep-going", "--sync", status=3),
            {"new": 1, "unchanged": 4, "set_aside": 1},
        )
        self.assertEqual(self.store.rows("status", "--rejected")[0][3], "box/3.xml:2")
        (self.folder / "box/3.xml").unlink()
        self.assertEqual(
            self.store.tally("import", "box", "--sync"), {"unchanged": 5, "deleted": 1}
        )
        self.assertEqual(self.store.rows("status", "--rejected"), [])

    def test_an_id_in_two_files_names_both(self):
        self.write({"box/a.csv": "id\nx\n", "box/b.csv": "id\ny\nx\n"})
        self.assertIn(
            'box/b.csv:3: the id "x" is already used at box/a.csv:2',
            self.store.fails("import", "box"),
        )

    def test_sync_needs_the_last_page_and_keeps_to_its_format(self):
        self.write(
            {
                "lib/1.xml": oai.page(oai.record("1"), oai.record("2"), token="more"),
                "lib/2.xml": oai.page(oai.record("3")),
                "mods.xml": oai.page(oai.record("1", MODS), oai.record("2", MODS), prefix="mods"),
                "less.xml": oai.page(oai.record("1", MODS), prefix="mods"),
            }
        )
        self.store.run("import", "lib", "mods.xml", "--source", "lib")
        self.assertIn(
            "the last page of the list is missing",
            self.store.fails("import", "lib/1.xml", "--source", "lib", "--sync"),
        )
        self.store.run("import", "less.xml", "--source", "lib", "--sync")
        self.assertEqual([line["deleted"] for line in self.store.lines()], [False] * 3)
        self.assertTrue(self.store.items("--format", "mods")["2"]["deleted"])
        self.write({"lib/1.xml": oai.page(oai.record("1"), token="more")})
        self.assertEqual(
            self.store.tally("import", "lib", "--sync", "--source", "lib"),
            {"unchanged": 2, "deleted": 1},
        )


def metha_page(*records):
    """As Go's encoding/xml writes metha's Response."""
    return (
        "<Response><responseDate>2020-01-02T00:00:00Z</responseDate>"
        '<request verb="ListRecords" set="" metadataPrefix="">http://example.org/oai</request>'
        '<error code=""></error><GetRecord><record><header status=""></header><metadata></metadata>'
        "<about></about></record></GetRecord><Identify></Identify><ListIdentifiers>"
        "</ListIdentifiers><ListMetadataFormats></ListMetadataFormats><ListRecords>"
        + "".join(records).replace("</metadata>", "</metadata><about></about>")
        + "</ListRecords><ListSets></ListSets></Response>"
    )


class Metha(Files):
    def setUp(self):
        super().setUp()
        name = base64.urlsafe_b64encode(b"#oai_dc#http://example.org/oai").decode().rstrip("=")
        self.cache = f"metha/{name}"
        self.write(
            {
                f"{self.cache}/2020-01-31-00000000.xml.gz": metha_page(
                    oai.record("1", oai.dc("Old")), oai.record("2")
                )
                + metha_page(oai.record("3", oai.dc("Three"))),
                f"{self.cache}/2020-02-29-00000000.xml.gz": metha_page(
                    oai.record("1", oai.dc("New")), oai.record("2", deleted=True)
                ),
                f"{self.cache}/2020-03-31-00000000.xml-tmp-123": "<Resp",
            }
        )

    def test_the_latest_copy_wins_and_the_source_is_the_endpoint(self):
        for folder in "metha", self.cache:
            self.store = self.new_store()
            self.store.run("import", self.folder / folder)
            self.assertEqual(self.titles(), {"1": ["New"], "2": None, "3": ["Three"]})
            self.assertEqual(
                self.store.rows("source", "ls"),
                [["example.org-oai", "oai", "2", "1", "http://example.org/oai"]],
            )

    def test_importing_again_changes_nothing(self):
        self.store.run("import", "metha")
        before = self.store.lines()
        next_second()
        self.assertEqual(self.store.tally("import", "metha"), {"unchanged": 3})
        self.assertEqual(self.store.lines(), before)

    def test_a_file_that_is_cut_short_is_refused(self):
        self.write({f"{self.cache}/2021-01-31-00000000.xml": metha_page(oai.record("4"))[:-60]})
        self.assertIn("cut short", self.store.fails("import", "metha"))
