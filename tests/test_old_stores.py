"""A store that any release has written opens whole. The files in stores/ never change."""

import contextlib
import gzip
import json
import re
import sqlite3

from support.programs import ROOT, Case

STORES = sorted((ROOT / "tests/stores").glob("*.db.gz"))


def within(now, then):
    """What is read now, less the fields that later releases have added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: within(now.get(key), value) for key, value in then.items()}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


def parsed(command, text):
    if "jsonl" in command:
        return [json.loads(line) for line in text.split("\n")[:-1]]
    if "--json" in command:
        return json.loads(text)
    return re.sub(r"<responseDate>.*?<", "<", text).split("\n")


class OldStores(Case):
    def unpack(self, path):
        store = self.new_store()
        store.path.write_bytes(gzip.decompress(path.read_bytes()))
        return store

    def ask(self, store, sql):
        with contextlib.closing(sqlite3.connect(store.path)) as db:
            return [row[0] for row in db.execute(sql)]

    def test_each_reads_as_it_did(self):
        for path in STORES:
            store = self.unpack(path)
            store.run("check")
            readings = gzip.decompress(path.with_name(path.name.replace("db", "json")).read_bytes())
            for command, text in json.loads(readings).items():
                with self.subTest(path.name, command=command):
                    then = parsed(command, text)
                    self.assertEqual(
                        within(parsed(command, store.out(*command.split())), then), then
                    )

    def test_each_can_be_written_to(self):
        for path in STORES:
            store = self.unpack(path)
            store.run("list", "add", "reading", "urn:y")
            self.assertEqual(store.members("reading")[-1], "urn:y")
            store.load('{"id": "bell", "name": "Bell"}\n', "--format", "json", name="museum.jsonl")
            self.assertEqual(store.items()["bell"]["dc"]["title"], ["Bell"])
            self.assertIn("has been purged", store.load("id,title\nletter,Back\n").stderr)
            store.run("revert", 10)
            store.run("check")

    def test_the_latest_has_todays_tables_and_uses_each(self):
        self.store.load("id\na\n")
        (version,) = self.ask(self.store, "PRAGMA user_version")
        kept = self.unpack(ROOT / f"tests/stores/{version}.db.gz")
        schema = "SELECT sql FROM sqlite_schema ORDER BY name"
        self.assertEqual(self.ask(kept, schema), self.ask(self.store, schema))
        tables = self.ask(kept, "SELECT name FROM sqlite_schema WHERE type = 'table'")
        self.assertEqual([t for t in tables if not self.ask(kept, f"SELECT 1 FROM {t}")], [])
