"""Rows: what they change, and what is wrong with them."""

import json

from support import oai
from support.programs import EXAMPLE, Case
from support.servers import next_second, serving


class Csv(Case):
    def children(self, name):
        return "".join(iri.split("/")[-1].split("#")[0] for iri in self.store.members(name))

    def test_values_stay_as_typed(self):
        self.store.load(
            '\ufeffID, Title ,creator,date\r\n007,"A, ""b""\r\nc",X || Y||,03/04/2020\r\n,,,'
        )
        self.assertEqual(
            self.store.items()["007"]["dc"],
            {"title": ['A, "b"\nc'], "creator": ["X", "Y"], "date": ["03/04/2020"]},
        )

    def test_importing_again_writes_nothing(self):
        self.store.run("import", EXAMPLE)
        before = self.store.path.read_bytes()
        self.assertEqual(self.store.tally("import", EXAMPLE), {"unchanged": 60})
        self.assertEqual(self.store.path.read_bytes(), before)

    def test_a_fault_names_its_line_and_nothing_goes_in(self):
        for text, message in [
            ("", "the file is empty"),
            ("title\nx\n", ':1: no row near the top names the columns, one of them "id"'),
            ("id,ID\na,b\n", ":1: two columns give the id"),
            ("id,title,date\na,x, y,\nb,z,\n", ":2: the row has 4 cells, but the header has 3"),
            ('id,title\na,"x\ny"\nb\n', ":4: the row has 1 cell, but the header has 2"),
            ("id,title\na,x\n,y\n", ":3: the row has no id"),
            ("id,\na,x\n", ":2: cell 2 has a value, but its column has no name"),
            ("id\na\nb\na\n", ':4: the id "a" is already used on line 2'),
            ("id,parent\na,\nb,c\n", ':3: the parent "c" is the id of no row'),
            ("id,parent\nz,\na,b\nb,a\n", ':4: the parents form a cycle: under "a", "b" would'),
            ("id,set\na," + "s:" * 257 + "\n", ":2: a set nests deeper"),
            ("id,parent\na,a\n", ":2: the parents form a cycle"),
            ('id,title\na,x\nb,"y\n', ":3: in cell 2, a quotation mark is never closed"),
            ('id,title\na,"x"y\n', ":2: in cell 2, text follows a closing quotation mark"),
            (b"id,title\na,caf\xe9\nb,caf\xc3\xa9\n", ":2: the title is not UTF-8"),
            ("id,title\na,x\0y\n", ":2: the title holds a control character"),
            ("id,file\na,x.pdf\n", ':2: the file "x.pdf" is no absolute URL'),
            (b"PK\x03\x04", "this is a workbook"),
        ]:
            with self.subTest(message):
                errors = self.store.load(text, status=1).stderr
                self.assertIn("rows.csv", errors)
                self.assertIn(message, errors)
                self.assertEqual((self.store.lines(), self.store.rows("source", "ls")), ([], []))

    def test_one_bad_file_does_not_stop_the_others(self):
        self.assertIn("absent.csv: cannot read", self.store.fails("import", "absent.csv", EXAMPLE))
        self.assertEqual(len(self.store.lines()), 60)

    def test_an_unknown_column_is_named(self):
        self.assertIn('the column "Author"', self.store.load("id,Author\na,x\n").stderr)

    def test_standard_input_and_base(self):
        self.store.run(
            "import",
            "-",
            "--base",
            "http://example.org/f/",
            input="id,file\na,x y.pdf||../z||x y.pdf\n",
        )
        self.assertEqual(
            self.store.members("a"),
            [
                "http://example.org/f/x%20y.pdf",
                "http://example.org/z",
                "http://example.org/f/x%20y.pdf",
            ],
        )

    def test_a_new_order_keeps_proxies_and_changes_only_the_parent(self):
        self.store.load("id,parent\nb,p\np,\na,p\nc,p\n")
        proxies = {row[1]: row[2] for row in self.store.rows("list", "show", "p")}
        before = self.store.items()
        next_second()
        self.store.load("id,parent\nc,p\nb,p\na,p\np,\n")
        self.assertEqual(self.children("p"), "cba")
        self.assertEqual({row[1]: row[2] for row in self.store.rows("list", "show", "p")}, proxies)
        self.assertEqual(
            [key for key, line in self.store.items().items() if line != before[key]], ["p"]
        )

    def test_a_few_rows_change_only_what_they_say(self):
        self.store.load("id,set,parent\np,,\nq,,\na,s,p\nb,s,p\nc,s,p\n")
        self.store.load("id,title\nb,Corrected\np,Also\n")
        self.assertEqual((self.children("p"), self.store.items()["b"]["sets"]), ("abc", ["s"]))
        self.store.load("id,parent\nb,p\nd,p\n")
        self.assertEqual(self.children("p"), "abcd")
        self.store.load("id,parent\nb,q\n")
        self.assertEqual((self.children("p"), self.children("q")), ("acd", "b"))
        self.assertIn("cycle", self.store.load("id,parent\nq,b\n", status=1).stderr)

    def test_a_file_without_dublin_core_leaves_it_alone(self):
        self.store.load("id,title\na,Kept\n")
        self.store.load("id,set\na,s\n")
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["Kept"]})

    def test_a_set_keeps_a_name_that_is_no_spec(self):
        self.store.load("id,set\na,Sciences: Vie marine\n")
        with serving(self.store) as base:
            self.assertEqual(
                oai.every(base, "ListSets", "//o:set/*/text()"),
                ["Sciences", "Sciences", "Sciences:Vie~20marine", "Vie marine"],
            )

    def test_parent_and_child_may_change_places(self):
        self.store.load("id,parent\na,\nb,a\nc,b\n")
        self.store.load("id,parent\na,b\nb,c\nc,\n")
        self.assertEqual([self.children(key) for key in "abc"], ["", "a", "b"])

    def test_a_chain_of_any_depth_and_order_is_no_cycle(self):
        rows = [f"{n},{n - 1 if n else ''}\n" for n in range(3000)]
        for order in rows, rows[::-1], rows[::2] + rows[1::2]:
            store = self.new_store()
            store.load("id,parent\n" + "".join(order))
            self.assertEqual(store.items()["1500"]["members"], [{"child": "1501"}])
            self.assertIn("cycle", store.load("id,parent\n0,2999\n", status=1).stderr)

    def test_files_fill_the_places_of_files(self):
        self.store.load("id,parent,file\np,,urn:a||urn:b\nc,p,\n")
        self.store.run("list", "move", "p", 3, 2)
        self.store.load("id,file\np,urn:a||urn:x||urn:y\n")
        self.assertEqual(self.children("p"), "urn:acurn:xurn:y")


class Options(Case):
    FAULTY = "id,title,parent\na,A,\nb,B,,extra\na,Again,\nc,C,nobody||a\nd,D,e\ne,E,d\n"

    def live(self):
        return [key for key, line in self.store.items().items() if not line["deleted"]]

    def test_keep_going_sets_faults_aside_with_their_text(self):
        done = self.store.load(self.FAULTY, "--keep-going", status=3)
        self.assertIn("4 new, 0 changed, 0 unchanged, 0 deleted, 0 repaired, 4 set", done.stderr)
        rejected = json.loads(self.store.out("status", "--rejected", "--json"))
        self.assertEqual(
            [(row["place"], row["identifier"], row["record"]) for row in rejected],
            [
                ("rows.csv:3", "", "b,B,,extra"),
                ("rows.csv:4", "a", "a,Again,"),
                ("rows.csv:5", "c", "nobody"),
                ("rows.csv:7", "e", "d"),
            ],
        )
        items = self.store.items()
        self.assertEqual(items["a"]["dc"], {"title": ["A"]})
        self.assertEqual(items["a"]["members"], [{"child": "c"}])

    def test_faults_are_listed_once_and_leave_when_mended(self):
        self.store.load(self.FAULTY, "--keep-going", status=3)
        before = self.store.lines()
        next_second()
        self.store.load(self.FAULTY, "--keep-going", status=3)
        self.assertEqual(self.store.lines(), before)
        self.assertEqual(len(self.store.rows("status", "--rejected")), 4)
        self.store.load("id\na\n")
        self.assertEqual(self.store.rows("status", "--rejected"), [])

    def test_a_dry_run_lists_the_changes_and_writes_nothing(self):
        self.assertEqual(
            self.store.load("id\na\n", "--dry-run").stdout, "new\toai:sheaf.invalid:a\n"
        )
        self.assertEqual([path.name for path in self.folder.iterdir()], ["rows.csv"])
        self.store.load("id,title,parent\na,A,\nb,B,\nc,C,\nd,D,\n")
        before = self.store.path.read_bytes()
        done = self.store.load(
            "id,title,parent\na,A,\nb,New,\nd,D,\ne,E,a\n", "--dry-run", "--sync", "--json"
        )
        *changes, summary = map(json.loads, done.stdout.splitlines())
        self.assertEqual(
            {line["identifier"][-1]: line["change"] for line in changes},
            {"a": "changed", "b": "changed", "c": "deleted", "e": "new"},
        )
        self.assertEqual(
            [summary[key] for key in ("new", "changed", "unchanged", "deleted", "dry_run")],
            [1, 2, 1, 1, True],
        )
        self.assertEqual(self.store.path.read_bytes(), before)

    def test_sync_deletes_only_what_this_source_no_longer_has(self):
        self.store.load("id\nother\n", name="other.csv")
        self.store.load("id,parent\np,\na,p\nb,p\n")
        self.store.load("id,parent\np,\nb,p\n", "--sync")
        self.assertEqual(sorted(self.live()), ["b", "other", "p"])
        self.assertEqual(self.store.items()["p"]["members"], [{"child": "b"}])
        self.assertEqual(self.store.tally("import", "rows.csv", "--sync"), {"unchanged": 2})

    def test_an_item_goes_only_when_no_source_has_it(self):
        self.store.load("id,title\n1,A\n2,B\n", name="all.csv")
        self.assertIn("from the source all", self.store.load("id,title\n1,Fixed\n").stderr)
        self.store.load("id,title\n2,B\n", "--sync")
        self.assertEqual(self.live(), ["2", "1"])
        self.store.load("id\n3\n", "--sync", name="all.csv")
        self.assertEqual(sorted(self.live()), ["2", "3"])
        self.assertEqual(self.store.items()["2"]["source"], "rows")
        self.store.load("id\n4\n", "--sync")
        self.assertEqual(sorted(self.live()), ["3", "4"])

    def test_sync_asks_before_it_joins_files_of_one_name(self):
        self.store.load("id\na\n", "--sync")
        errors = self.store.load('{"id": "b"}', "--sync", name="rows.json", status=1).stderr
        self.assertIn("from another file of that name", errors)
        self.store.run("import", "rows.json", "--sync", "--source", "rows")
        self.assertEqual(self.store.tally("import", "rows.json", "--sync"), {"unchanged": 1})

    def test_synced_files_are_one_statement(self):
        (self.folder / "one.csv").write_text("id,parent\na,b\n")
        (self.folder / "two.csv").write_text("id\nb\n")
        self.store.load("id\nold\n", "--source", "all")
        self.assertEqual(
            self.store.tally("import", "one.csv", "two.csv", "--sync", "--source", "all"),
            {"new": 2, "deleted": 1},
        )

    def test_sync_deletes_nothing_in_doubt(self):
        self.store.load("id,file\na,\nb,\nc,\n")
        for text, status, message in [
            ("id,file\n", 1, "it has no items"),
            ("id,parent\na,b\n", 1, "has no row, so --sync deletes it"),
            ("id,file\na,\nb,,\n", 3, "nothing is deleted"),
            ('id,title\na,"A\nb,B\nc,12"\n', 0, "make one row of 3 lines"),
            ("a,A\nid,title\nb,B\n", 0, "nothing is deleted"),
            ("id,file\na,\nb,relative\nc,\n", 3, "1 set aside"),
        ]:
            options = ["--keep-going"] * (status == 3)
            self.assertIn(message, self.store.load(text, "--sync", *options, status=status).stderr)
            self.assertEqual(sorted(self.live()), ["a", "b", "c"])
        self.assertIn("needs --source", self.store.fails("import", "-", "--sync", status=2))

    def test_wrong_usage_is_named(self):
        for arguments, message in [
            ([], "import needs FILE"),
            (["x", "--map", "Author"], "--map takes COLUMN=NAME"),
            (["x", "--map", "Author=writer"], '"writer" is none of'),
            (["x", "--encoding", "klingon"], "--encoding takes"),
            (["x", "--hub-url", "http://example.org"], "needs --hubzero"),
            (["--hubzero", "x"], "needs --hub-url"),
        ]:
            self.assertIn(message, self.store.fails("import", *arguments, status=2))
        self.assertFalse(self.store.path.exists())
