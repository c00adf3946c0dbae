"""An item whose recipe has failed is kept, but is not public until the recipe succeeds."""

import json
import subprocess

from support import oai
from support.crawling import Crawling, map_page
from support.faults import Faults
from support.hiding import SECRET, Hiding
from support.repository import HarvestCase, Repository
from support.servers import fetch, serving, wait_for

ROWS = f"id,title,description\ngood,Good,{SECRET} one\nbad,Bad,{SECRET} two\n"


def headers(base):
    """Whether each item in a walk is deleted, by its id."""
    return {
        header.findtext("{*}identifier").split(":")[2]: header.get("status") == "deleted"
        for page in oai.pages(base, "ListIdentifiers", metadataPrefix="oai_dc")
        for header in page.iter("{*}header")
    }


class Withheld(Hiding):
    def start_empty(self):
        self.store.load("id,title\nfirst,First\n")
        self.strip()

    def test_the_search_for_leaks_finds_what_is_public(self):
        self.store.load(ROWS)
        self.assertLessEqual(
            {"search", "csv", "/items/bad", "/items/bad/history", "/ldp/bad"}, set(self.exposing())
        )

    def test_one_that_was_public_is_deleted_until_the_mapping_succeeds(self):
        self.store.load(ROWS)
        self.assertRegex(
            self.strip(status=3).stderr,
            "bad is withheld.*a bad title(?s:.*) 1 changed, 0 unchanged, 1 failed",
        )
        self.assertEqual(self.exposing(), [])
        self.assertIn(SECRET, self.store.items("--original")["bad"]["metadata"])
        with serving(self.store) as base:
            self.assertEqual(headers(base), {"good": False, "bad": True})
            self.assertEqual(fetch(base + "/items/bad").status, 410)
            self.strip(fails_on="Nothing")
            self.assertEqual(headers(base), {"good": False, "bad": False})
        self.assertEqual(self.exposing(), [])
        self.store.run("check")

    def test_one_that_was_never_public_is_absent(self):
        self.start_empty()
        self.assertIn("1 withheld", self.store.load(ROWS, status=3).stderr)
        self.assertEqual(self.exposing(), [])
        self.assertEqual(sorted(self.store.items()), ["first", "good"])
        with serving(self.store) as base:
            self.assertEqual(headers(base), {"first": False, "good": False})
            self.assertEqual(fetch(base + "/items/bad").status, 404)
            name = "oai:sheaf.invalid:bad"
            answer = oai.ask(base, "GetRecord", metadataPrefix="oai_dc", identifier=name)
            self.assertEqual(oai.codes(answer), ["idDoesNotExist"])
            self.store.load(ROWS.replace("Bad", "Mended"))
            self.assertEqual(fetch(base + "/items/bad").status, 200)
        self.assertEqual(self.exposing(), [])

    def test_the_keeper_is_told_each_time(self):
        self.start_empty()
        (self.folder / "rows.csv").write_text(ROWS)
        for options, count in (["--dry-run"], "new"), ([], "new"), ([], "unchanged"):
            done = self.store.run("import", "rows.csv", "--json", *options, status=3)
            summary = json.loads(done.stdout.splitlines()[-1])
            self.assertEqual((summary[count], summary["withheld"]), (2, 1))
        (row,) = self.store.rows("status", "--withheld")
        self.assertEqual(row[:3], ["rows", "oai:sheaf.invalid:bad", "map to oai_dc"])
        done = self.store.run("status", "--json")
        (source,) = json.loads(done.stdout)
        self.assertEqual([source[key] for key in ("items", "deleted", "withheld")], [2, 0, 1])
        self.assertIn("1 item is withheld", done.stderr)

    def test_forgetting_the_mapping_releases_it(self):
        self.store.load(ROWS)
        self.strip(status=3)
        self.store.run("map", "--forget", 1)
        self.assertEqual(self.store.items()["bad"]["dc"]["description"], [f"{SECRET} two"])

    def test_an_export_that_comes_back_changes_nothing(self):
        self.store.load(
            "id,title,description,parent\nbox,Box,,\n"
            + ROWS.split("\n", 1)[1].replace("\n", ",box\n")
        )
        self.strip(status=3)
        before = self.store.lines("--original")
        for syntax in "jsonl", "csv":
            self.store.run("export", "-o", f"all.{syntax}")
            self.store.run("import", f"all.{syntax}", "--source", "rows", status=None)
            self.assertEqual(self.store.lines("--original"), before)

    def test_an_edited_export_changes_only_what_was_edited(self):
        self.store.load(f"id,title,subject,description\na,Old,salt;mud,{SECRET}\n")
        self.strip()
        self.store.run("enrich", "split")
        self.store.load(self.store.out("export", "--as", "csv").replace("Old", "New"))
        self.assertEqual(
            self.store.items("--original")["a"]["dc"],
            {"title": ["New"], "subject": ["salt;mud"], "description": [SECRET]},
        )
        done = self.store.load("id,title,subject\na,Newer,salt;mud\n")
        self.assertIn("loses its description", done.stderr)
        self.assertNotIn("description", self.store.items("--original")["a"]["dc"])

    def test_only_the_keeper_sees_actors_and_hidden_values_in_the_history(self):
        self.store.load(ROWS, "--message", "First delivery")
        self.strip(status=3)
        actor = self.store.rows("log")[0][2]
        admin = self.store.out("token", "create", "keeper", "--admin").strip()
        user = self.store.out("token", "create", "ann").strip()
        with serving(self.store) as base:
            for token, is_keeper in (None, False), (user, False), (admin, True):
                asked = {"Authorization": f"Bearer {token}"} if token else {}
                reply = fetch(base + "/items/good/history", headers=asked)
                page = reply.body.decode()
                self.assertIn("First delivery", page)
                self.assertEqual((f"· {actor} ·" in page, SECRET in page), (is_keeper, is_keeper))
                self.assertIn("Authorization", reply.headers["Vary"])


class Gathered(Hiding, HarvestCase):
    def test_a_harvest_counts_it_and_takes_its_correction(self):
        self.serve(Repository(3))
        self.harvest()
        self.strip()
        self.remote.put("late", "Bad")
        tally = self.harvest(status=3)
        self.assertEqual((tally["new"], tally["withheld"]), (1, 1))
        self.assertEqual(len(self.live()), 3)
        self.remote.put("late", "Mended")
        self.assertNotIn("withheld", self.harvest())
        self.assertEqual(len(self.live()), 4)


class Crawled(Crawling):
    def test_a_crawl_counts_it(self):
        self.store.load("id,title\na,A\n")
        (self.folder / "grow.rq").write_text("CONSTRUCT { sheaf:this dc:relation [] } {}")
        self.store.run("enrich", "grow.rq", status=3)
        self.assertRegex(self.crawl({"/": map_page("urn:a")}, status=3), "1 new.*1 withheld")


class Interrupted(Hiding):
    def kill_once(self, has_begun, *arguments):
        environment = Faults(self.folder).environment(after_stamp=1)
        command = self.store.command(*arguments)
        with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as process:
            try:
                wait_for(has_begun, 120)
            finally:
                process.kill()

    def test_forgetting_is_finished_by_running_it_again(self):
        self.store.load("id,subject\n" + "".join(f"i{i},salt;mud\n" for i in range(10001)))
        self.store.run("enrich", "split")
        self.kill_once(lambda: not self.store.rows("enrich", "--list"), "enrich", "--forget", 1)
        self.assertIn("run `sheaf map`", self.store.run("status").stderr)
        self.store.run("enrich", "--forget", 1)
        self.assertEqual({line["dc"]["subject"][0] for line in self.store.lines()}, {"salt;mud"})
        self.assertEqual(self.store.run("status").stderr, "")
        self.assertIn("no number 1", self.store.fails("enrich", "--forget", 1))

    def test_a_purge_is_finished_by_running_it_again(self):
        self.store.load(ROWS.replace(f"{SECRET} one", "plain"))
        self.store.run("index")
        self.kill_once(lambda: self.store.items()["bad"]["deleted"], "purge", "bad")
        self.store.run("purge", "bad")
        self.assertEqual(self.store.run("check").stderr.count("\n"), 1)
        files = self.folder.glob("test.db*")
        self.assertEqual([path.name for path in files if SECRET.encode() in path.read_bytes()], [])
        with serving(self.store) as base:
            self.assertEqual(fetch(base + "/sparql?query=ASK%7B%7D").status, 200)
            self.assertIn(b'"total":1', fetch(base + "/api/search?q=plain").body)
