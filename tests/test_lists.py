"""Making, editing and publishing lists."""

import random
import subprocess

from support import oai, rdf
from support.lists import Lists, urns
from support.programs import EXAMPLE
from support.servers import fetch, next_second, serving

HUB = "http://127.0.0.1:8080"


def aggregation(name, base=HUB):
    return f"{base}/items/{name}#aggregation"


class Edits(Lists):
    def test_a_list_says_what_it_is_and_whose(self):
        self.edit("create", "a", "--title", "<A> & B", "--description", "Why", "--owner", "Ann")
        self.make("b", "urn:x:1", options=["--owner", "Ben"])
        header = self.show("a")
        self.assertEqual(
            [header[key] for key in ("title", "description", "owner", "count", "first", "members")],
            ["<A> & B", "Why", "Ann", 0, None, []],
        )
        self.assertEqual(self.store.items()["a"]["sets"], ["lists"])
        self.assertEqual(
            self.store.rows("list", "ls", "--owner", "Ben"), [["oai:sheaf.invalid:b", "1", "b"]]
        )
        self.edit("describe", "a", "--owner", "Ben", "--description", " ")
        self.assertEqual(
            [row[2] for row in self.store.rows("list", "ls", "--owner", "Ben")], ["<A> & B", "b"]
        )
        self.assertIsNone(self.show("a")["description"])
        self.assertIn("already", self.edit("create", "a", status=1))
        self.assertIn("control character", self.edit("create", "c", "--title", "\x1b[m", status=1))

    def test_positions_outside_the_list_and_missing_items_change_nothing(self):
        self.make("l", *urns(1, 2))
        for words, message in [
            ("add l --at 4 urn:x:9", "no position 4: it has 2 members, so give one from 1 to 3"),
            ("add l --at 0 urn:x:9", "no position 0"),
            ("move l 1 3", "no position 3"),
            ("move l 3 1", "no position 3"),
            ("remove l 3", "from 1 to 2"),
            ("show l --page 2 --limit 2", "no page 2"),
            ("add l oai:sheaf.invalid:later", "would be an item of this hub"),
            (f"add l {aggregation('later')}", "would be an item of this hub"),
            ("add l https://", "only the start"),
            ("add nowhere urn:x:9", "no item or list nowhere"),
        ]:
            self.assertIn(message, self.edit(*words.split(), status=1))
        self.assertIn("whole number", self.edit("remove", "l", "first", status=2))
        self.assertEqual(self.store.members("l"), urns(1, 2))

    def test_a_bad_line_is_named_and_nothing_is_added(self):
        self.make("l")
        for line, cause in [
            ("plain", "neither an absolute IRI"),
            ("urn:a b", "write it as urn:a%20b"),
            ("urn:a\0b", "NUL"),
        ]:
            message = self.edit("add", "l", "-", input=f"urn:x:1\r\n\r\n{line}\r\n", status=1)
            self.assertRegex(message, f":3: .*{cause}.*nothing was added")
        self.assertEqual(self.store.members("l"), [])

    def test_lines_as_people_save_them(self):
        members = ["urn:x:é", "https://example.org/干潟"] + urns(*range(30_000))
        for number, (encoding, end) in enumerate(
            [
                ("utf-8", "\n"),
                ("utf-8-sig", "\r\n"),
                ("utf-8", "\r"),
                ("utf-16", "\r\n"),
                ("utf-8", " \t\n\n "),
            ]
        ):
            self.edit("create", number)
            subprocess.run(
                self.store.command("list", "add", number, "-"),
                input=end.join(members).encode(encoding),
                capture_output=True,
                check=True,
            )
            self.assertTrue(self.store.members(number) == members, (encoding, end))

    def test_a_list_cannot_contain_itself(self):
        self.store.load("id,parent\nparent,\nchild,parent\n")
        self.make("a", "parent")
        self.make("b", "a")
        self.assertIn("a would contain itself (", self.edit("add", "a", aggregation("a"), status=1))
        self.assertIn(
            "contain itself, by way of b", self.edit("add", "a", "urn:x:1", "b", status=1)
        )
        self.assertIn("contain itself", self.edit("add", "child", "b", status=1))
        self.edit("add", "child", "urn:x:1")
        self.store.load("id\nloose\n")
        self.edit("add", "loose", "b")
        self.assertIn("cycle", self.store.load("id,parent\nloose,child\n", status=1).stderr)
        self.assertEqual(self.store.members("a"), [aggregation("parent")])

    def test_being_on_a_list_changes_no_item_and_a_deleted_one_keeps_its_place(self):
        self.store.load("id,title\na,A\nb,B\n")
        before = self.store.out("export", "--source", "rows")
        next_second()
        self.make("l", "a", "oai:sheaf.invalid:b", f"{HUB}/items/a")
        self.assertEqual(self.store.out("export", "--source", "rows"), before)
        self.store.run("delete", "a")
        self.edit("move", "l", 1, 2)
        self.assertEqual(self.column("l", "deleted"), [False, True, True])
        self.assertEqual(
            [row[3] for row in self.store.rows("list", "show", "l")][:2], ["B", "(deleted)"]
        )
        self.assertIn("has been deleted", self.edit("add", "l", "a", status=1))
        self.store.load("id,title\na,Again\n")
        self.store.run("config", "base-url", "https://hub.example.org")
        self.assertEqual(self.column("l", "title"), ["B", "Again", "Again"])
        self.assertEqual(self.store.members("l")[0], aggregation("b", "https://hub.example.org"))
        self.store.run("check")

    def test_finding_members_and_their_lists(self):
        self.store.run("import", EXAMPLE)
        self.make("a", "urn:x:1", "tides", "urn:x:1", options=["--owner", "Ann"])
        self.make("b", "urn:x:1")

        def holding(*arguments):
            return [
                row[0].split(":")[2]
                for row in self.store.rows("list", "ls", "--holding", *arguments)
            ]

        self.assertEqual(self.store.out("list", "find", "a", "urn:x:1"), "1\n3\n")
        self.assertEqual(
            self.store.out("list", "find", "a", aggregation("tides"), "--json"), "[2]\n"
        )
        self.assertEqual(self.store.out("list", "find", "b", "urn:x:2"), "")
        self.assertEqual(holding("urn:x:1"), ["a", "b"])
        self.assertEqual(holding("urn:x:1", "--owner", "Ann"), ["a"])
        self.assertEqual(len(holding("tides")), 2)
        self.edit("delete", "a")
        self.assertEqual(holding("urn:x:1"), ["b"])
        self.make("a", "urn:x:2")
        self.assertEqual(holding("urn:x:1"), ["b"])
        self.assertEqual(self.column("a", "proxy"), [f"{HUB}/items/a/proxies/4"])
        self.store.run("check")

    def test_an_imported_item_can_be_edited_and_a_list_cannot_be_imported_over(self):
        rows = "id,parent\np,\na,p\nb,p\n"
        self.store.load(rows)
        self.make("l")
        self.edit("add", "p", "l", "--contributor", "Ann")
        self.store.load(rows)
        self.assertEqual(self.column("p", "contributor"), [None, None, "Ann"])
        self.edit("remove", "p", 1)
        self.assertNotIn(
            f"<{aggregation('a')}> <{rdf.ORE.isAggregatedBy}>", self.store.out("export")
        )
        self.assertIn("belongs to", self.store.load("id,title\nl,Mine\n", status=3).stderr)
        self.assertIn("list add", self.store.load("id,parent\nz,l\n", status=1).stderr)
        self.assertIn(
            "people's lists", self.store.load("id\nz\n", "--source", "lists", status=1).stderr
        )
        self.assertIn("sheaf delete", self.edit("delete", "p", status=1))
        self.store.run("check")

    def test_members_and_owner_survive_a_csv_file(self):
        self.store.load("id,title\na,A\n")
        self.make("l", "a", "urn:x:1", "a", options=["--owner", "Åsa"])
        rows = self.store.out("export", "--as", "csv")
        self.store = self.new_store()
        self.store.load(rows)
        self.assertEqual(self.store.tally("import", "rows.csv"), {"unchanged": 2})
        self.assertEqual(self.column("l", "title"), ["A", None, "A"])
        self.assertEqual(
            self.store.rows("list", "ls", "--owner", "asa", "--holding", "a")[0][1], "3"
        )
        self.assertIn("cycle", self.store.load(f"id,file\na,{aggregation('l')}\n", status=1).stderr)


class Published(Lists):
    def test_a_harvested_list_keeps_its_owner_and_needs_its_map(self):
        self.make("l", "urn:x:1", options=["--owner", "Ann"])
        with serving(self.store) as base:
            self.store = self.new_store()
            self.store.run("harvest", f"{base}/oai")
            self.assertIn("--format oai_ore", self.edit("show", "oai:sheaf.invalid:l"))
            self.store.run("harvest", f"{base}/oai", "--format", "oai_ore")
        self.assertEqual(self.show(f"{base}/items/l")["owner"], "Ann")
        self.assertEqual([row[1] for row in self.store.rows("list", "ls", "--owner", "Ann")], ["1"])

    def test_a_list_is_served_like_any_item(self):
        self.store.load("id,title\na,A\n")
        self.make("l", "https://example.org/1", options=["--owner", "Ann"])
        self.edit("add", "l", "a", "--contributor", "Ben <b>")
        self.edit("add", "l", "https://example.org/1", "--contributor", "https://example.org/cy")
        with serving(self.store) as base:
            page = fetch(f"{base}/items/l").body.decode()
            graph = rdf.rapper(fetch(f"{base}/items/l/map.rdf").body, "rdfxml")
            listed = oai.ask(base, "ListRecords", metadataPrefix="oai_ore", set="lists")
            self.store.run("validate", f"{base}/items/l")
        self.assertIn(">A</a>", page)
        self.assertEqual(
            rdf.chain(graph, rdf.rdflib.URIRef(aggregation("l", base))),
            ["https://example.org/1", aggregation("a", base), "https://example.org/1"],
        )
        self.assertEqual(
            [str(name) for name in graph.objects(None, rdf.DC.contributor)], ["Ben <b>"]
        )
        self.assertEqual(len(list(graph.objects(None, rdf.DCTERMS.contributor))), 1)
        self.assertEqual(len(listed.findall(".//o:record", oai.NS)), 1)
        oai.validate([listed])

    def test_random_edits_agree_with_an_array_here_and_after_a_harvest(self):
        dice, model = random.Random(7), []
        self.store.load("id,title\n" + "".join(f"i{n},T{dice.random()}\n" for n in range(9)))
        self.edit("create", "l")
        base = self.enterContext(serving(self.store))
        self.store.run("config", "base-url", base)
        copy = self.new_store()

        def insert(count):
            at, who = dice.randint(1, len(model) + 1), dice.choice(["Ann", "Ben"])
            names = [
                aggregation(f"i{n}", base) if n < 9 else f"urn:x:{n}"
                for n in (dice.randrange(60) for _ in range(count))
            ]
            self.edit("add", "l", "--at", at, "--contributor", who, "-", input="\n".join(names))
            model[at - 1 : at - 1] = [(name, who) for name in names]

        for step in range(1, 181):
            at, to = (dice.randint(1, max(len(model), 1)) for _ in range(2))
            kind = dice.choice("iiimmmrrs") if model else "i"
            if step == 100:
                insert(10_100)  # past the most that an OAI-PMH record holds
            elif kind == "i":
                insert(dice.choice([1, 1, 5]))
            elif kind == "m":
                self.edit("move", "l", at, to)
                model.insert(to - 1, model.pop(at - 1))
            elif kind == "r":
                self.edit("remove", "l", at)
                del model[at - 1]
            else:
                self.edit("sort", "l", "--by", "contributor")
                model.sort(key=lambda member: member[1])
            names = [name for name, _ in model]
            if step % 10 == 0:
                self.assertTrue(self.store.members("l") == names, step)
                found = self.store.out("list", "find", "l", "urn:x:9").split()
                self.assertEqual(
                    found, [str(n) for n, name in enumerate(names, 1) if name == "urn:x:9"]
                )
            if step % 45 == 0:
                copy.run("harvest", f"{base}/oai", "--format", "oai_ore", "--full")
                here, self.store, there = self.show("l"), copy, self.store
                harvested, self.store = self.show(aggregation("l", base)), there
                self.assertTrue(
                    [(m["proxyFor"], m["contributor"]) for m in here["members"]] == model, step
                )
                self.assertTrue(harvested["members"] == here["members"], step)
        self.store.run("check")
        copy.run("check")

    def test_a_remote_list_is_read_and_copied_but_not_edited(self):
        self.make("l", *urns(1, 2), options=["--title", "Theirs"])
        with serving(self.store) as base:
            self.store = self.new_store()
            self.store.run("crawl", f"{base}/items/l", "--delay", 0)
        theirs = aggregation("l", base)
        self.assertIn("list copy", self.edit("remove", theirs, 1, status=1))
        self.edit("copy", theirs, "mine", "--owner", "Ann")
        self.edit("move", "mine", 1, 2)
        self.assertEqual(
            (self.store.members("mine"), self.store.members(theirs)), (urns(2, 1), urns(1, 2))
        )
        self.assertEqual(self.show("mine")["title"], "Theirs")
