"""No partner, user or derived value takes what is another's without the keeper being told."""

import json

from support.programs import Case
from support.writing import Writing

ROWS = "id,title,parent\nbox,{0}'s box,\n1,{0}'s first,box\n"


class Ids(Case):
    def setUp(self):
        super().setUp()
        self.store.load(ROWS.format("North"), name="north.csv")
        (self.folder / "south.csv").write_text(ROWS.format("South"))

    def test_replacing_another_sources_items_is_counted_and_named(self):
        done = self.store.run("import", "south.csv", "--json")
        self.assertEqual(json.loads(done.stdout)["replaced"], 2)
        self.assertRegex(done.stderr, '(?s)"box".*north.*--id-prefix.*"1".*2 taken from another')

    def test_deleting_one_is_reported_too(self):
        done = self.store.load('{"id": "1", "deleted": true}\n', name="south.jsonl")
        self.assertIn("from the source north, so this deletes that item", done.stderr)

    def test_it_can_be_asked_for(self):
        self.assertNotIn("warning", self.store.run("import", "south.csv", "--replace").stderr)
        self.assertEqual(self.store.items()["1"]["dc"]["title"], ["South's first"])

    def test_a_prefix_keeps_them_apart_and_is_remembered(self):
        self.assertEqual(self.store.tally("import", "south.csv", "--id-prefix", "s-"), {"new": 2})
        self.assertEqual(self.store.tally("import", "south.csv", "--sync"), {"unchanged": 2})
        items = self.store.items()
        self.assertEqual(sorted(items), ["1", "box", "s-1", "s-box"])
        self.assertEqual(items["s-box"]["members"], [{"child": "s-1"}])
        self.store.run("export", "--source", "south", "-o", "back.csv")
        self.assertEqual(
            self.store.tally("import", "back.csv", "--source", "south"), {"unchanged": 2}
        )
        self.store.fails("import", "south.csv", "--id-prefix", "a b", status=2)

    def test_a_persons_list_blocks_only_its_own_row(self):
        self.store.run("list", "create", "crate", "--owner", "ann")
        rows = "id,title,parent\ncrate,Crate,\n2,Second,crate\n3,Third,\n"
        self.assertIn("person's list", self.store.load(rows, status=3).stderr)
        objects = '{"id": "crate"}\n{"id": "4"}\n'
        self.store.load(objects, "--format", "json", name="more.jsonl", status=3)
        items = self.store.items()
        self.assertLessEqual({"2", "3", "4"}, set(items))
        self.assertEqual((items["crate"]["owner"], items["crate"]["members"]), ("ann", []))


class Owners(Writing):
    def setUp(self):
        super().setUp()
        self.store.run("list", "create", "ours", "--owner", "Reed; Marsh")
        self.store.run("enrich", "split")

    def may_edit(self, name):
        body = {"members": [f"urn:{len(name)}"]}
        reply = self.send("POST", "/api/lists/ours/members", body, self.token(name), If_Match="*")
        return reply.status != 403

    def test_enrichment_gives_nobody_a_list(self):
        self.assertEqual(self.store.items()["ours"]["dc"]["creator"], ["Reed", "Marsh"])
        self.assertEqual((self.may_edit("Reed"), self.may_edit("Reed; Marsh")), (False, True))

    def test_no_enriched_value_flows_back(self):
        self.store.run("list", "describe", "ours", "--title", "Ours")
        self.store.run("export", "--source", "lists", "-o", "lists.jsonl")
        self.store.run("import", "lists.jsonl")
        self.assertEqual(self.store.items("--original")["ours"]["dc"]["creator"], ["Reed; Marsh"])
        copy = self.new_store()
        copy.run("import", self.folder / "lists.jsonl")
        self.assertEqual(copy.items()["ours"]["owner"], "Reed; Marsh")
