"""Records come back as they went in, whatever happens to the dictionaries that pack them."""

import contextlib
import random
import sqlite3

from support.programs import Case
from support.repository import HarvestCase, Repository
from support.servers import fetch, serving


def titles(count, theme, first=0):
    """Each is a few of the theme's sentences, so that only its own dictionary suits it."""
    rng = random.Random(theme)
    sentences = [rng.randbytes(100).hex() for _ in range(10)]
    return {str(n): " ".join(rng.sample(sentences, 4)) for n in range(first, first + count)}


def rows(by_id):
    return "id,title\n" + "".join(f"{key},{title}\n" for key, title in by_id.items())


def query(store, sql):
    with contextlib.closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def stored_titles(store):
    store.run("check")
    return {key: line["dc"]["title"][0] for key, line in store.items().items()}


class Dictionaries(Case):
    def test_one_is_made_from_the_first_records_and_serves_later_commands(self):
        early, late = titles(200, "a"), titles(100, "a", first=200)
        self.store.load(rows(early))
        self.store.load(rows(late))
        self.assertEqual(query(self.store, "SELECT id FROM dictionary"), [(2,)])
        sizes = dict(query(self.store, "SELECT codec, avg(length(body)) FROM record GROUP BY 1"))
        self.assertLess(sizes[2], sizes[1] / 4)
        self.assertEqual(stored_titles(self.store), early | late)
        self.assertIn("200 unchanged", self.store.load(rows(early)).stderr)

    def test_another_is_made_when_the_records_drift(self):
        everything = titles(1500, "a") | titles(2500, "b", first=1500)
        self.store.load(rows(everything))
        self.assertEqual(query(self.store, "SELECT id FROM dictionary"), [(2,), (3,)])
        self.assertEqual(stored_titles(self.store), everything)

    def test_a_provider_reads_on_when_a_restore_gives_an_id_to_another(self):
        other, wanted = self.new_store(), titles(200, "b")
        self.store.load(rows(titles(200, "a")))
        other.load(rows(wanted))
        other.run("backup", "copy")
        with serving(self.store) as base:
            self.assertEqual(fetch(base + "/items/199").status, 200)
            self.store.run("restore", other.path.parent / "copy")
            self.assertIn(wanted["199"].encode(), fetch(base + "/items/199").body)

    def test_damage_to_one_is_told(self):
        self.store.load(rows(titles(200, "a")))
        query(self.store, "UPDATE dictionary SET body = substr(body, 1, 500)")
        self.assertIn("cannot be decompressed", self.store.run("check", status=1).stdout)
        self.assertIn("the store is damaged", self.store.fails("export", "--as", "jsonl"))


class Harvested(HarvestCase):
    def test_one_that_a_failed_page_took_with_it_is_not_used(self):
        wanted = titles(1000, "a")
        self.serve(Repository(page_size=100))
        for key, title in wanted.items():
            self.remote.put(key, title)
        self.remote.fail_next(lambda ask: ask.reply(self.remote.answer(ask.arguments)[:-300]))
        self.assertEqual(self.harvest(), {"new": 1000})
        self.assertEqual(stored_titles(self.store), wanted)
