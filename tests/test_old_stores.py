"""A store that any release has written opens whole. The files in stores/ never change."""

import contextlib
import gzip
import json
import re
import sqlite3

from support.programs import ROOT, Case

STORES = sorted((ROOT / "tests/stores").glob("*.db.gz"), key=lambda path: int(path.name[:-6]))

# Format 1 served this item in a second namespace under the prefix mods. The upgrade stops that,
# and so gives the item a new datestamp.
ODD = "oai:sheaf.invalid:maps/odd"
ODD_MAP = "<https://hub.example.org/items/_472/map.rdf>"
UPGRADE = dict(
    id=27,
    actor="sheaf",
    command="upgrade",
    new=0,
    changed=0,
    deleted=0,
    reason="Upgrade the store to format 2",
)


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


def upgraded_from_1(command, then, time):
    """Give what a reading of the format 1 store becomes through an upgrade at `time`."""
    if command == "log --json":
        return [{**UPGRADE, "time": time}, *then]
    if command == "export --as nq":
        quads = [line for line in then if line.endswith(f"{ODD_MAP} .")]
        restamped = [re.sub(r'(?<=/modified> ")[^"]+', time, line) for line in quads]
        others = [line for line in then if line not in quads]
        after_maps = others.index(next(line for line in others if "<urn:sheaf:graph:" in line))
        return others[:after_maps] + restamped + others[after_maps:]
    if "jsonl" in command and "--as-of" not in command:
        restamped = [{**line, "datestamp": time} for line in then if line["identifier"] == ODD]
        return [line for line in then if line["identifier"] != ODD] + restamped
    return then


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
            latest = json.loads(store.out("log", "--json"))[0]
            readings = gzip.decompress(path.with_name(path.name.replace("db", "json")).read_bytes())
            for command, text in json.loads(readings).items():
                with self.subTest(path.name, command=command):
                    then = parsed(command, text)
                    if path.name == "1.db.gz":
                        then = upgraded_from_1(command, then, latest["time"])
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

    def test_each_gets_the_tables_of_a_new_store(self):
        self.store.load("id\na\n")
        for path in STORES:
            store = self.unpack(path)
            store.run("status")
            for sql in "PRAGMA user_version", "SELECT sql FROM sqlite_schema ORDER BY name":
                self.assertEqual(self.ask(store, sql), self.ask(self.store, sql), path.name)

    def test_each_uses_every_table_that_it_has(self):
        for path in STORES:
            kept = self.unpack(path)
            tables = self.ask(kept, "SELECT name FROM sqlite_schema WHERE type = 'table'")
            self.assertEqual([t for t in tables if not self.ask(kept, f"SELECT 1 FROM {t}")], [])
