"""The store file, settings, deletion, sources and history."""

import contextlib
import json
import sqlite3
import subprocess

from support import oai
from support.programs import EXAMPLE, Case
from support.servers import next_second, serving


def query(path, sql):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


class File(Case):
    def assert_refused_untouched(self, cause):
        def snapshot():
            return {path.name: path.read_bytes() for path in self.folder.iterdir()}

        before = snapshot()
        for command in [
            ("import", EXAMPLE),
            ("export",),
            ("config",),
            ("config", "name", "x"),
            ("list", "ls"),
            ("delete", "x"),
            ("serve", "--listen", "127.0.0.1:0"),
        ]:
            self.assertRegex(self.store.fails(*command), f"test.db: .*{cause}")
        self.assertEqual(snapshot(), before)

    def test_text_is_refused(self):
        self.store.path.write_text("notes\n" * 100)
        self.assert_refused_untouched("not a sheaf store")

    def test_a_strangers_database_is_refused_with_its_wal_left_alone(self):
        with contextlib.closing(sqlite3.connect(self.folder / "other")) as other:
            other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE item (x)")
            for suffix in "", "-wal":
                (self.folder / f"test.db{suffix}").write_bytes(
                    (self.folder / f"other{suffix}").read_bytes()
                )
        self.assert_refused_untouched("not a sheaf store")

    def test_a_newer_version_is_refused(self):
        self.store.run("import", EXAMPLE)
        query(self.store.path, "PRAGMA user_version = 999")
        self.assert_refused_untouched("version 999, from a newer sheaf")

    def test_reading_creates_nothing(self):
        self.assertIn("no store here yet", self.store.fails("export"))
        self.assertEqual(self.store.out("config", "repository-id"), "sheaf.invalid\n")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_writers_that_start_together_all_get_in(self):
        for number in range(6):
            (self.folder / f"{number}.csv").write_text(f"id,set\n{number},s\n")
        writers = [
            subprocess.Popen(
                self.store.command("import", self.folder / f"{number}.csv"), stderr=subprocess.PIPE
            )
            for number in range(6)
        ]
        for writer in writers:
            _, errors = writer.communicate()
            self.assertEqual(writer.returncode, 0, errors)
        self.assertEqual(sorted(self.store.items("--set", "s")), list("012345"))

    def test_base_url_is_in_no_stored_data(self):
        self.store.run("config", "base-url", "https://old.example.org")
        self.store.run("import", EXAMPLE)
        self.store.run("config", "base-url", "https://new.example.org/hub/")
        triples = self.store.out("export")
        self.assertNotIn("old.example.org", triples)
        self.assertIn("<https://new.example.org/hub/items/tides#aggregation>", triples)

    def test_history_keeps_what_was_replaced(self):
        self.store.load("id,title,parent\np,Old,\na,A,p\nb,B,p\n")
        self.store.load("id,title,parent\np,New,\nb,B,p\na,A,p\n")
        self.store.run("delete", "a")
        self.assertEqual(
            query(
                self.store.path,
                "SELECT key FROM past_record JOIN item" " ON id = item ORDER BY until_seq",
            ),
            [("p",), ("a",)],
        )
        self.assertEqual(
            query(self.store.path, "SELECT position, added, numbers FROM member_edit"),
            [(1, 2, None), (1, 0, "[1,2]"), (1, 2, None), (2, 0, "[1]")],
        )
        self.assertEqual(
            query(self.store.path, "SELECT command FROM change_set"),
            [("import",), ("import",), ("delete",)],
        )


class Records(Case):
    def test_a_map_is_the_same_in_a_list_and_alone(self):
        record = oai.record("1").replace("</record>", f"<about>{oai.dc('Note')}</about></record>")
        self.store.load(oai.page(record).replace("http://example.org/oai", ""), name="page.xml")
        identifier = self.store.items()["1"]["identifier"]
        with serving(self.store) as base:
            for prefix, count in ("oai_dc", 1), ("oai_ore", 0):
                for verb, more in ("ListRecords", {}), ("GetRecord", {"identifier": identifier}):
                    response = oai.ask(base, verb, metadataPrefix=prefix, **more)
                    self.assertEqual(len(response.findall(".//{*}about")), count, (verb, prefix))


class Config(Case):
    def test_set_show_and_unset(self):
        self.store.run("config", "name", "Häfen & <Co>")
        self.assertEqual(self.store.out("config", "name"), "Häfen & <Co>\n")
        self.assertIn(["name", "Häfen & <Co>"], self.store.rows("config"))
        self.store.run("config", "name", "")
        self.assertEqual(json.loads(self.store.out("config", "--json"))["name"], "A sheaf hub")

    def test_values_that_would_make_responses_invalid_are_refused(self):
        for key, value in [
            ("base-url", "hub.example.org"),
            ("base-url", "http://h/?q"),
            ("base-url", "http://u:p@h/"),
            ("base-url", "http://h/\r\nX: y"),
            ("admin-email", "nobody"),
            ("repository-id", "hub"),
            ("repository-id", "1.example"),
            ("page-size", "0"),
            ("name", "a\x01"),
        ]:
            self.assertIn(f"{key} must be", self.store.fails("config", key, value, status=2))
        self.assertIn("base-url", self.store.fails("config", "url", status=2))
        self.assertFalse(self.store.path.exists())

    def test_only_a_setting_that_changes_maps_moves_datestamps(self):
        self.store.load("id\na\n")
        first = self.store.items()["a"]["datestamp"]
        next_second()
        self.store.run("config", "page-size", 5)
        self.assertEqual(self.store.items()["a"]["datestamp"], first)
        self.store.run("config", "repository-id", "hub.example.org")
        self.assertEqual(self.store.items()["a"]["identifier"], "oai:hub.example.org:a")
        self.assertGreater(self.store.items()["a"]["datestamp"], first)


class Delete(Case):
    def test_a_tombstone_keeps_its_sets_and_its_relatives_change(self):
        self.store.load("id,set,parent\ntop,,\nmid,s,top\nlow,,mid\nother,,top\n")
        before = self.store.items()
        next_second()
        self.store.run("delete", "oai:sheaf.invalid:mid")
        after = self.store.items()
        self.assertEqual((after["mid"]["deleted"], after["mid"]["sets"]), (True, ["s"]))
        self.assertEqual({key for key in after if after[key] != before[key]}, {"top", "mid", "low"})
        self.assertEqual(
            self.store.members("top"), ["http://127.0.0.1:8080/items/other#aggregation"]
        )
        self.assertNotIn("items/mid", self.store.out("export"))
        self.assertEqual(
            self.store.tally("import", "rows.csv"), {"new": 1, "changed": 2, "unchanged": 1}
        )
        self.assertIn("/mid#", self.store.members("top")[0])

    def test_all_or_none(self):
        self.store.load("id\na\n")
        self.assertIn("there is no item b", self.store.fails("delete", "a", "b"))
        self.assertFalse(self.store.items()["a"]["deleted"])

    def test_a_sources_identifier_must_be_unambiguous(self):
        for source in "one", "two":
            self.store.load(oai.page(oai.record("2492")), "--source", source)
        self.assertIn("could mean oai:sheaf.invalid:one/2492 or", self.store.fails("delete", 2492))
        self.store.run("delete", 2492, "--source", "two")
        self.assertEqual(
            {line["source"]: line["deleted"] for line in self.store.lines()},
            {"one": False, "two": True},
        )


class Sources(Case):
    def test_remove_leaves_tombstones_and_frees_the_name(self):
        self.store.run("import", EXAMPLE)
        self.store.load(oai.page(oai.record("x"), oai.record("y", deleted=True)), name="Été 1.xml")
        self.assertEqual(
            self.store.rows("source", "ls"),
            [["Ete-1", "file", "1", "1", ""], ["hub", "file", "60", "0", ""]],
        )
        self.store.run("source", "remove", "hub")
        self.assertEqual(
            [key for key, line in self.store.items().items() if not line["deleted"]], ["x"]
        )
        self.assertEqual([row[0] for row in self.store.rows("source", "ls")], ["Ete-1"])
        self.assertIn("there is no source hub", self.store.fails("source", "remove", "hub"))
        self.assertEqual(self.store.tally("import", EXAMPLE), {"new": 60})
