"""CSV and JSON as people and their programs save them."""

import gzip
import json
import subprocess

from support.programs import Case

CLEAN = 'id,title,creator,date\n007,"Café, “noir”\nà deux",Ann||Bo,03/04/2020\n1.10,Tea; hot,,1e3\n'
ITEMS = {
    "007": {"title": ["Café, “noir”\nà deux"], "creator": ["Ann", "Bo"], "date": ["03/04/2020"]},
    "1.10": {"title": ["Tea; hot"], "date": ["1e3"]},
}
ROWS = CLEAN.split("\n", 1)[1]
SEMICOLONS = (
    'id;title;creator;date\n007;"Café, “noir”\nà deux";Ann||Bo;03/04/2020\n1.10;"Tea; hot";;1e3'
)


class Reading(Case):
    def read(self, text, *arguments, name="rows.csv"):
        self.store = self.new_store()
        self.errors = self.store.load(text, *arguments, name=name).stderr
        return {key: line.get("dc") for key, line in self.store.items().items()}

    def record(self):
        return self.store.lines()[0]["metadata"].split(">", 1)[1].removesuffix("</oai_dc:dc>")


class Csv(Reading):
    def test_every_way_to_save_it_gives_the_same_items(self):
        def zstd(data):
            return subprocess.run(["zstd"], input=data, capture_output=True, check=True).stdout

        for name, text in {
            "clean": CLEAN,
            "mark": CLEAN.encode("utf-8-sig"),
            "UTF-16": CLEAN.encode("utf-16"),
            "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
            "Windows-1252": CLEAN.encode("cp1252"),
            "CRLF": CLEAN.replace("\n", "\r\n"),
            "CR": CLEAN.replace("\n", "\r"),
            "semicolons": SEMICOLONS,
            "tabs": SEMICOLONS.replace(";", "\t").replace("\t hot", "; hot"),
            "sep=": "sep=;\r\n" + SEMICOLONS,
            "title": 'Holdings, "2020\n\n' + SEMICOLONS.replace("007", "\n;;;\n007"),
            "padded title": "Holdings,,,\n,,,\n" + CLEAN,
            "spaces": " id , title\u00a0,creator,date \n" + ROWS.replace("||", " || "),
            "prefixes": "ID,dc.title,DC:Creator,dcterms:date\n" + ROWS,
            "DSpace": "id,dc.title[],dc.contributor.author,dc.date.issued\n" + ROWS,
            "rows end in a comma": CLEAN.replace("2020", "2020,").replace("1e3", "1e3,"),
            "header ends in a comma": CLEAN.replace("date", "date,"),
            "joined": CLEAN.replace("1.10", "\ufeffid,title,creator,date\n1.10"),
            "joined to another order": CLEAN.split("1.10")[0] + "Title,ID,date\nTea; hot,1.10,1e3",
            "a title that says id": "ID,4711\n" + CLEAN,
            "a comment": "# export\n" + CLEAN,
            "gzip": gzip.compress(CLEAN.encode("utf-16")),
            "zstd": zstd(CLEAN[:30].encode()) + zstd(CLEAN[30:].encode()),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.read(text), ITEMS)

    def test_what_is_passed_over_or_guessed_is_said(self):
        self.read(("Holdings\n" + CLEAN).encode("cp1252"))
        self.assertIn("rows.csv:2: this is the header, so the 1 row above it", self.errors)
        self.assertIn("Windows-1252", self.errors)

    def test_another_code_page_is_read_when_named(self):
        text = "id,title\na,Война и мир\n".encode("cp1251")
        self.assertIn("--encoding", self.store.load(text, status=1).stderr)
        self.assertEqual(self.read(text, "--encoding", "cp1251"), {"a": {"title": ["Война и мир"]}})

    def test_a_compressed_file_that_is_cut_short_leaves_nothing(self):
        done = self.store.load(gzip.compress(CLEAN.encode())[:-9], name="a.csv.gz", status=1)
        self.assertIn("a.csv.gz: ", done.stderr)
        self.assertEqual(self.store.lines(), [])

    def test_columns_may_repeat_and_have_languages(self):
        self.read(
            "dc.title.alternative,dc.contributor.author[en_US],id,title[fr],creator,creator,"
            "dc.description.provenance\nAlt,A,1,Titre,B,C,ann@example.org\n"
        )
        self.assertEqual(
            self.record(),
            '<dc:title xml:lang="fr">Titre</dc:title><dc:title>Alt</dc:title>'
            '<dc:creator xml:lang="en-US">A</dc:creator>'
            "<dc:creator>B</dc:creator><dc:creator>C</dc:creator>",
        )
        self.assertIn('"dc.description.provenance" is not imported', self.errors)

    def test_map_assigns_repeats_and_drops_columns(self):
        maps = ["no.=id", "No.=identifier", "Author=creator", "Notes=", "date=", "Autor=creator"]
        items = self.read(
            "No.;AUTHOR;Notes;date;Shelf\n01;Ann;n;d;s\n", *(f"--map={each}" for each in maps)
        )
        self.assertEqual(items, {"01": {"creator": ["Ann"], "identifier": ["01"]}})
        self.assertEqual(self.errors.count("is not imported"), 1)
        self.assertIn('the column "Shelf"', self.errors)
        self.assertIn('no column "Autor"', self.errors)


class Json(Reading):
    OBJECTS = [{"id": key, **dc} for key, dc in ITEMS.items()]

    def test_every_layout_gives_the_same_items(self):
        lines = "".join(json.dumps(each, ensure_ascii=False) + "\r\n" for each in self.OBJECTS)
        for name, text in {
            "lines": lines,
            "UTF-16": lines.encode("utf-16"),
            "Windows-1252": lines.encode("cp1252"),
            "array": json.dumps(self.OBJECTS),
            "indented": "\ufeff" + json.dumps(self.OBJECTS, indent=2),
            "in a row": "".join(json.dumps(each, indent=1) for each in self.OBJECTS),
            "wrapped": json.dumps({"count": 2, "items": self.OBJECTS}),
            "nested": json.dumps([{"ID": key, "dc": dc} for key, dc in ITEMS.items()]),
            "numbers": lines.replace('"1.10"', "1.10").replace('["1e3"]', "1e3"),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.read(text, name="data"), ITEMS)

    def test_an_object_changes_only_what_it_has_keys_for(self):
        self.read(
            '{"id": "a", "title": {"value": "x||y", "language": "de"}, '
            '"sets": ["s"], "k": {"@id": 1}}\n'
            '{"id": "b", "parent": "a", "files": ["urn:f"]}\n{"id": "c"}'
        )
        self.assertIn('rows.csv:1: the key "k" is not imported', self.errors)
        self.store.load('[{"id": "a", "set": null}, {"id": "c", "deleted": true}]')
        items = self.store.items()
        self.assertIn('<dc:title xml:lang="de">x||y</dc:title>', items["a"]["metadata"])
        self.assertEqual((items["a"]["sets"], items["a"]["members"]), ([], [{"child": "b"}]))
        self.assertEqual((items["b"]["members"], items["c"]["deleted"]), ([{"iri": "urn:f"}], True))

    def test_a_fault_names_its_line(self):
        for text, message in [
            ('{"id": "a"}\n{"id": "b",}\n', ":2: cannot be read as JSON"),
            ('[{"id": "a"},\n{"id": "a"}]', ':2: the id "a" is already used on line 1'),
            ('[{"id": "a"},\n3]', ":2: this is no JSON object"),
            ('[{"id": "a"},\n', "cut short"),
            (" ", "the file is empty"),
            ('{"title": "x"}', ':1: the object has no "id"'),
            ('{"id": ["a", "b"]}', "two ids"),
            ('{"id": "a", "id": "b"}', "duplicate"),
            ('{"id": "a", "creator": {"name": "x"}}', '"creator" holds an object'),
            ('{"items": [{"id": "a"}, {}]}', ":1: item 2: the object has no"),
        ]:
            with self.subTest(message):
                self.assertIn(message, self.store.load(text, name="a.json", status=1).stderr)
                self.assertEqual(self.store.lines(), [])

    def test_keep_going_passes_a_broken_line(self):
        self.store.load('{"id": "a"}\n{"id": "b\n{"id": "c"}\n', "--keep-going", status=3)
        self.assertEqual(list(self.store.items()), ["a", "c"])
