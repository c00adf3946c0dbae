"""The log, diffs, earlier states, reverting, pruning and purging."""

import contextlib
import json
import random
import re
import sqlite3
import subprocess

from rdflib import RDF, Literal, Namespace
from support import oai, rdf
from support.programs import EXAMPLE, Case
from support.servers import fetch, next_second, scripted, serving

CS = Namespace("http://purl.org/vocab/changeset/schema#")


class History(Case):
    def latest(self):
        return int(self.store.rows("log", "--limit", 1)[0][0])

    def quads(self, *options):
        return set(self.store.out("export", "--as", "nq", *options).splitlines())

    def content(self):
        """All but what a revert must change: dates, and the numbers of proxies."""
        keys = "dc", "sets", "members", "list"
        return {
            key: [line.get(k) for k in keys]
            for key, line in self.store.items().items()
            if not line["deleted"]
        }

    def random_change(self, rng):
        keys = rng.sample(range(10), 6)
        rows = [
            f"i{key},T  {rng.randrange(3)},{rng.choice(['', 'a', 'a:b'])},"
            + rng.choice([""] + [f"i{k}" for k in keys if k < key])
            for key in keys
        ]
        rng.choice(
            [
                lambda: self.store.load("\n".join(["id,title,set,parent", *rows])),
                lambda: self.store.load("\n".join(["id,title,set,parent", *rows])),
                lambda: self.store.run("delete", f"i{keys[0]}", status=None),
                lambda: self.store.run(
                    "list", "add", "picks", "--at", 1, f"urn:x:{keys[0]}", "urn:y"
                ),
                lambda: self.store.run(
                    "list",
                    *rng.choice([("move", "picks", 1, 2), ("remove", "picks", 2)]),
                    status=None,
                ),
                lambda: self.store.load(f"<a:s> <a:p> {keys[0]} .", name="terms.ttl"),
                lambda: self.store.run("enrich", rng.choice(["tidy", "dates"])),
            ]
        )()

    def test_every_earlier_state_can_be_exported_diffed_and_returned_to(self):
        rng, states = random.Random(5), {}
        self.store.run("list", "create", "picks")
        for _ in range(30):
            states[self.latest()] = self.quads(), self.content()
            self.random_change(rng)
        states[self.latest()] = self.quads(), self.content()
        numbers = sorted(states)
        self.assertGreater(len(numbers), 18)
        for earlier, number in zip(numbers, numbers[1:]):
            self.assertEqual(self.quads("--as-of", earlier), states[earlier][0], earlier)
            patched = set(states[earlier][0])
            for line in self.store.out("diff", number).splitlines():
                if line[0] == "#":
                    graph = line[2:]
                else:
                    (patched.add if line[0] == "+" else patched.remove)(f"{line[2:-1]}{graph} .")
            self.assertEqual(patched, states[number][0], number)
        for earlier, number in reversed(list(zip(numbers, numbers[1:]))):
            self.store.run("revert", number)
            self.assertEqual(self.content(), states[earlier][1], number)
        self.assertNotIn("<a:s>", self.store.out("export"))
        self.store.run("check")

    def test_an_earlier_state_as_csv_has_its_order_of_members(self):
        self.store.load("id,parent\np,\na,p\nb,p\n")
        self.store.run("list", "move", "p", 2, 1)
        then, rows = self.latest(), self.store.out("export", "--as", "csv")
        self.assertLess(rows.index("\nb,"), rows.index("\na,"))
        self.store.run("delete", "p")
        self.assertEqual(self.store.out("export", "--as", "csv", "--as-of", then), rows)

    def test_the_log_and_the_changeset_vocabulary(self):
        self.store.load("id,title\na,Old\nb,B\n")
        self.store.load("id,title\na,New\nc,C\n", "--message", "Fix <a>")
        entry = json.loads(self.store.out("log", "--json"))[0]
        self.assertEqual(
            [entry[key] for key in ("command", "new", "changed", "reason")],
            ["import", 1, 1, "Fix <a>"],
        )
        self.assertEqual([row[0] for row in self.store.rows("log", "b")], ["1"])
        graph = rdf.serdi(self.store.out("diff", "--item", "a", "--as", "ttl"), "turtle")
        for verb, title in (CS.removal, "Old"), (CS.addition, "New"):
            change = graph.value(None, verb, graph.value(None, RDF.object, Literal(title)))
            self.assertEqual(graph.value(change, CS.changeReason), Literal("Fix <a>"))
            self.assertTrue(
                graph.value(change, Namespace("urn:sheaf:").graph).endswith("/items/a/map.rdf")
            )
        with serving(self.store) as base:
            self.assertIn(b"/items/a/history", fetch(f"{base}/items/a").body)
            self.assertRegex(
                fetch(f"{base}/items/a/history").body.decode(),
                r"(?s)Fix &lt;a&gt;.*>Old</del>.*>New</ins>",
            )

    def test_a_bad_harvest_is_reverted_as_a_change_that_harvesters_see(self):
        pages = {None: oai.page(oai.record("a", oai.dc("Good")), oai.record("b", oai.dc("B")))}

        def answer(request):
            is_list = request.arguments["verb"] == "ListRecords"
            request.reply(
                pages[request.arguments.get("resumptionToken")] if is_list else oai.error("badVerb")
            )

        with scripted(answer) as server:
            self.store.run("harvest", server.url)
            before = self.content()
            pages[None] = oai.page(
                oai.record("a", oai.dc("Bad")), oai.record("b", deleted=True), token="2"
            )
            pages["2"] = oai.page(oai.record("c", oai.dc("Spam")))
            self.store.run("harvest")
            stamp = self.store.items()["a"]["datestamp"]
            next_second()
            self.store.run("revert", self.latest())
            self.assertEqual(self.content(), before)
            self.assertTrue(all(line["datestamp"] > stamp for line in self.store.lines()))
            self.assertEqual(self.store.items("--as-of", stamp)["a"]["dc"], {"title": ["Bad"]})
            del server.requests[:]
            self.store.run("harvest")
            self.assertNotIn("from=", "".join(server.requests))

    def test_a_conflict_reverts_nothing(self):
        self.store.load("id,title\na,1\nb,1\n")
        self.store.load("id,title\na,2\nb,2\n")
        self.store.load("id,title\nb,3\n")
        self.store.load("id,set\na,moved\n")
        before = self.store.lines()
        self.assertIn(":b has changed since", self.store.fails("revert", 2))
        self.assertEqual(self.store.lines(), before)
        self.store.run("revert", 3)
        self.store.run("revert", 2)
        self.assertEqual(self.content()["a"][:2], [{"title": ["1"]}, ["moved"]])
        self.assertIn("no change set 99", self.store.fails("revert", 99))

    def test_settings_sources_and_lists_come_back(self):
        self.store.run("import", EXAMPLE)
        self.store.run("list", "create", "picks", "--owner", "ann")
        self.store.run(
            "list", "add", "picks", "-", input="".join(f"urn:x:{i}\n" for i in range(9000))
        )
        before = self.content(), self.store.out("config"), self.store.out("source", "ls")
        for command in (
            ("config", "name", "Other"),
            ("source", "remove", "hub"),
            ("list", "sort", "picks", "--by", "identifier"),
            ("list", "delete", "picks"),
        ):
            self.store.run(*command)
            self.store.run("revert", self.latest())
            self.assertEqual(
                (self.content(), self.store.out("config"), self.store.out("source", "ls")),
                before,
                command,
            )
        self.store.run("check")

    def test_a_setting_comes_back_once_its_later_change_is_reverted(self):
        sets = []
        for name in ("First", "Second", "Third"):
            self.store.run("config", "name", name)
            sets.append(self.latest())
        self.assertIn("the setting name", self.store.fails("revert", sets[1]))
        self.store.run("revert", sets[2])
        self.store.run("revert", sets[1])
        self.assertEqual(self.store.out("config", "name"), "First\n")

    def test_a_damaged_past_record_is_not_brought_back(self):
        self.store.load("id,title\na,1\n")
        self.store.load("id,title\na,2\n")
        with contextlib.closing(sqlite3.connect(self.store.path)) as db, db:
            db.execute("UPDATE past_record SET body = substr(body, 1, length(body) - 1)")
        self.assertIn("damaged", self.store.fails("revert", 2))
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["2"]})

    def test_pruning(self):
        self.store.load("id,title\na,1\n")
        self.store.load("id,title\na,2\n")
        self.assertIn("forgot 0", self.store.run("prune", "--older-than", 1).stderr)
        self.assertIn("forgot 1", self.store.run("prune", "--older-than", 0).stderr)
        for command in ("diff", 2), ("revert", 2), ("export", "--as-of", 1):
            self.assertIn("pruned", self.store.fails(*command))
        self.store.load("id,title\na,3\n")
        self.store.run("revert", self.latest())
        self.assertEqual(self.store.items()["a"]["dc"], {"title": ["2"]})
        self.store.run("check")

    def test_a_purge_leaves_only_the_tombstone(self):
        rows = "id,title,file\nfirst,zqsecret,https://e.org/zqsecret\n" + "".join(
            f"i{i},Title {i},\n" for i in range(400)
        )
        self.store.load(rows)
        self.store.run("index")
        self.store.load("id,title\nfirst,zqsecret again\n")
        before = self.content()
        self.store.run("purge", "first")
        del before["first"]
        self.assertIn("has been purged", self.store.load(rows).stderr)
        self.store.run("revert", 2)
        self.assertEqual((self.content(), self.store.items()["first"]["deleted"]), (before, True))
        self.assertNotIn(
            "zqsecret", self.store.out("export", "--as-of", 1) + self.store.out("diff", 1, 3)
        )
        self.assertEqual(
            [
                path.name
                for path in self.folder.glob("test.db*")
                if re.search(b"zqsecret", path.read_bytes())
            ],
            [],
        )
        self.store.run("check")
        with sqlite3.connect(self.store.path) as db:
            self.assertEqual(
                db.execute("SELECT length(body) FROM dictionary WHERE id = 2").fetchall(), [(0,)]
            )
        db.close()
        self.store.run("purge", "first", "--readmit")
        self.assertEqual(self.store.tally("import", "rows.csv"), {"new": 1, "unchanged": 400})

    def test_a_purge_finds_what_only_a_dictionary_still_has(self):
        def dictionaries():
            with contextlib.closing(sqlite3.connect(self.store.path)) as db:
                packed = b"".join(body for body, in db.execute("SELECT body FROM dictionary"))
            return subprocess.run(["zstd", "-d"], input=packed, capture_output=True).stdout

        others = "".join(f"i{i},Title {i}\n" for i in range(400))
        self.store.load("id,title\nfirst,zqsecret\n" + others)
        self.store.load("id,title\nfirst,Redacted\n", "--source", "corrections")
        self.store.run("prune", "--older-than", 0)
        self.assertIn(b"zqsecret", dictionaries())
        self.store.run("purge", "first")
        self.assertNotIn(b"zqsecret", dictionaries())
        self.assertEqual(self.store.items()["i399"]["dc"], {"title": ["Title 399"]})
        self.store.run("check")
