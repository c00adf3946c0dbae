"""Hidden values and withheld items, as they bear on lists, history, replicas and exports."""

from support import oai
from support.faults import Faults
from support.hiding import SECRET, Hiding
from support.programs import Store
from support.servers import fetch, serving

WITH_SECRET = f"id,title,description,set\na,One,{SECRET},open\n"


def mods(body):
    return f'<mods xmlns="http://www.loc.gov/mods/v3">{body}</mods>'


class Lists(Hiding):
    def test_a_list_gets_a_new_datestamp_when_its_withheld_member_is_deleted(self):
        self.store.load("id,title\na,Bad\n")
        self.store.run("list", "create", "reading")
        self.store.run("list", "add", "reading", "a")
        self.strip(status=3)
        before = self.store.items("--format", "oai_ore")["reading"]
        faults = Faults(self.folder)
        faults.set_clock(100)
        self.store.run("delete", "a", env=faults.environment())
        after = self.store.items("--format", "oai_ore")["reading"]
        self.assertNotIn("/items/a#", before["metadata"])
        self.assertIn("/items/a#", after["metadata"])
        self.assertGreater(after["datestamp"], before["datestamp"])


class History(Hiding):
    def test_a_value_stays_hidden_when_the_mapping_came_while_its_item_was_deleted(self):
        self.store.load(WITH_SECRET + "b,Two,,open\n")
        self.store.run("delete", "a")
        self.strip()
        self.store.load(WITH_SECRET)
        self.assertEqual(self.exposing(), [])

    def test_a_former_value_is_hidden_by_a_rule_that_has_nothing_to_remove_now(self):
        self.store.load(WITH_SECRET)
        self.store.load("id,title\na,One\n")
        rule = "CONSTRUCT WHERE { sheaf:this dc:description ?text }"
        (self.folder / "notes.rq").write_text(rule)
        self.store.run("enrich", "remove=notes.rq")
        self.assertEqual(self.exposing(), [])

    def test_a_former_private_note_is_hidden_once_such_notes_are_turned_off(self):
        title = "<titleInfo><title>One</title></titleInfo>"
        self.store.load(mods(f'{title}<note type="private">{SECRET}</note>'), name="a.xml")
        self.store.run("source", "set", "a", "private-notes", "on")
        self.store.load(mods(title), name="a.xml")
        self.assertEqual(self.exposing(), ["/items/a/history"])
        self.store.run("source", "set", "a", "private-notes", "off")
        self.assertEqual(self.exposing(), [])

    def test_changes_under_one_mapping_are_shown(self):
        self.store.load(WITH_SECRET)
        self.strip()
        self.store.load(WITH_SECRET.replace("One", "Another"))
        with serving(self.store) as base:
            page = fetch(base + "/items/a/history").body.decode()
        self.assertIn(">One</del>", page)
        self.assertNotIn(SECRET, page)


class Replicas(Hiding):
    def test_an_item_that_left_a_set_is_not_put_back_by_a_list_that_was_empty(self):
        self.store.load("id,title,set\na,One,x\n")
        self.store.load(mods("<genre>map</genre>"), name="b.xml")
        replica = Store(self.folder / "replica.db")

        def harvest():
            for prefix in "oai_dc", "mods":
                replica.run("harvest", base + "/oai", "--mirror", "--set", "x", "--format", prefix)

        with serving(self.store) as base:
            harvest()
            self.store.load("id,set\na,y\n")
            self.store.load(mods("<genre>map</genre>"), "--replace", name="a.xml")
            harvest()
        self.assertEqual([line["sets"] for line in replica.lines()], [["y"]])


class OwnExports(Hiding):
    def assert_no_export_changes_anything(self):
        before = self.store.lines(), self.store.lines("--original"), self.store.rows("source", "ls")
        for name in "all.csv", "all.jsonl":
            for options in [], ["--original"]:
                with self.subTest(name=name, options=options):
                    self.store.run("export", "-o", name, *options)
                    self.store.run("import", name, "--source", "rows")
                    self.assertEqual(self.store.lines(), before[0])
                    self.assertEqual(self.store.lines("--original"), before[1])
                    self.assertEqual(self.store.rows("source", "ls"), before[2])

    def test_the_original_of_a_mapped_gathered_item_is_taken_back(self):
        self.store.load(WITH_SECRET)
        payload = oai.dc(f"Two</dc:title><dc:description>{SECRET}</dc:description><dc:title>2")
        self.store.load(oai.page(oai.record("b", payload)), name="saved.xml")
        self.strip()
        self.assert_no_export_changes_anything()

    def test_a_crosswalks_result_does_not_become_an_original(self):
        self.store.load(WITH_SECRET)
        record = mods("<originInfo><dateIssued>ca. 1900</dateIssued></originInfo>")
        self.store.load(record, name="b.xml")
        self.store.load(oai.page(oai.record("c", record), prefix="mods"), name="saved.xml")
        self.store.run("enrich", "dates")
        self.assert_no_export_changes_anything()

    def test_tombstones_do_not_bring_a_removed_source_back(self):
        self.store.load(WITH_SECRET)
        self.store.load(oai.page(oai.record("b")), name="saved.xml")
        self.store.run("source", "remove", "saved")
        self.assert_no_export_changes_anything()

    def test_a_tombstone_in_a_format_that_a_live_item_has_lost_does_not_delete_it(self):
        self.store.load(mods("<genre>map</genre>"), name="a.xml")
        self.store.run("delete", "a")
        self.store.load(WITH_SECRET)
        self.store.run("export", "--format", "mods", "-o", "mods.jsonl")
        self.assertEqual(self.store.tally("import", "mods.jsonl"), {"unchanged": 1})
        self.assertFalse(self.store.items()["a"]["deleted"])
