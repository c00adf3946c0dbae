"""Backups, checks, writers that meet, and stores that cannot be read."""

import contextlib
import json
import os
import random
import resource
import shutil
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from support import oai
from support.programs import EXAMPLE, Case, Store
from support.servers import cgi, fetch, next_second, scripted, serving


def connected(path):
    return contextlib.closing(sqlite3.connect(path, isolation_level=None))


def rows(count, title):
    return "id,title\n" + "".join(f"{number},{title}\n" for number in range(count))


class Backup(Case):
    def test_each_copy_is_of_one_moment_while_the_store_is_written_and_served(self):
        def write():
            for version in range(1, 16):
                self.store.load(rows(1500, version))

        self.store.load(rows(1500, 0))
        copy, versions = Store(self.folder / "copy"), set()
        with serving(self.store) as base, ThreadPoolExecutor() as pool:
            writer = pool.submit(write)
            while not writer.done():
                self.store.run("backup", "copy")
                self.assertEqual(fetch(base + "/items/7").status, 200)
                copy.run("check")
                titles = [line["dc"]["title"][0] for line in copy.lines()]
                self.assertEqual(titles, titles[:1] * 1500)
                versions.add(titles[0])
            writer.result()
        self.assertGreater(len(versions), 1)

    def test_a_copy_is_a_whole_store_in_one_private_file(self):
        self.store.run("import", EXAMPLE)
        self.store.path.chmod(0o600)
        self.store.run("backup", "file:copy")
        copy = Store(self.folder / "file:copy")
        self.assertEqual(list(self.folder.glob("*copy*")), [copy.path])
        self.assertEqual(copy.path.stat().st_mode & 0o777, 0o600)
        self.assertEqual(copy.lines(), self.store.lines())
        self.assertEqual(copy.tally("import", EXAMPLE), {"unchanged": 60})

    def test_what_must_not_be_replaced_is_not(self):
        self.store.load("id\na\n")
        Store(self.folder / "other").load("id\nb\n")
        (self.folder / "link").symlink_to("other")
        for target, status, cause in [
            ("test.db", 2, "the store itself"),
            ("test.db-wal", 2, "the store itself"),
            ("other", 1, "a working store"),
            ("link", 1, "a working store"),
            (".", 2, "a regular file"),
            ("no/copy", 1, "no/copy: cannot write: No such file"),
        ]:
            self.assertIn(cause, self.store.fails("backup", target, status=status))
        self.assertEqual(list(self.store.items()), ["a"])

    def test_a_failure_leaves_the_last_copy(self):
        self.store.load("id\na\n")
        (self.folder / "copy").write_text("earlier")
        done = self.store.run(
            "backup",
            "copy",
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)),
        )
        self.assertIn("cannot write copy", done.stderr)
        self.assertEqual([path.read_text() for path in self.folder.glob("copy*")], ["earlier"])

    def test_what_a_killed_backup_leaves_is_removed_by_the_next(self):
        noise = random.Random(1).randbytes(20_000_000).hex()
        self.store.load("id,title\n" + "".join(f"{n},{noise[n::40]}\n" for n in range(40)))
        for _ in range(20):
            with subprocess.Popen(
                self.store.command("backup", self.folder / "copy"), stderr=subprocess.DEVNULL
            ) as backup:
                while backup.poll() is None and not list(self.folder.glob("copy.*")):
                    time.sleep(0.001)
                backup.kill()
            if list(self.folder.glob("copy.*")):
                break
        else:
            self.fail("no backup was killed in time")
        others = {f"copy.{os.getpid()}-0.part", f"copy.{backup.pid}-0.parts", "copy.part"}
        for name in others:
            (self.folder / name).touch()
        self.store.run("backup", "copy")
        self.assertEqual({path.name for path in self.folder.glob("copy.*")}, others)


class Restore(Case):
    def test_a_served_store_goes_back_and_harvesters_take_it_again(self):
        self.store.load("id,title\na,Old\n")
        self.store.run("backup", "copy")
        self.store.load("id,title\na,New\nb,\n")
        with serving(self.store) as base:
            next_second()
            seen = oai.ask(base, "Identify")[0].text
            self.store.run("restore", "copy")
            (record,) = oai.records(base, "oai_dc", from_=seen)
        self.assertEqual(record.findtext(".//{*}title"), "Old")
        self.assertEqual(list(self.store.items()), ["a"])
        with connected(self.store.path) as connection:
            self.assertEqual(connection.execute("PRAGMA journal_mode").fetchone(), ("wal",))
        self.store.run("check")

    def test_a_lost_store_is_made_again_but_only_from_a_store(self):
        self.store.run("import", EXAMPLE)
        self.store.run("backup", "copy")
        self.assertIn("the store itself", self.store.fails("restore", "test.db", status=2))
        self.assertIn("not a sheaf store", self.store.fails("restore", EXAMPLE))
        self.store.path.unlink()
        self.store.run("restore", "copy")
        self.assertEqual(len(self.store.items()), 60)

    def test_a_provider_follows_a_link_to_another_store(self):
        other, link = self.new_store(), Store(self.folder / "link")
        self.store.load("id\na\n")
        other.load("id\nb\n")
        link.path.symlink_to(self.store.path)
        with serving(link) as base:
            self.assertEqual(fetch(base + "/items/b").status, 404)
            link.path.unlink()
            link.path.symlink_to(other.path)
            self.assertEqual(fetch(base + "/items/b").status, 200)


class Check(Case):
    def setUp(self):
        super().setUp()
        self.store.run("import", EXAMPLE)
        self.store.load(oai.page(oai.record("1")), name="page.xml")

    def rules_broken(self, store):
        done = store.run("check", "--json", status=1)
        self.assertIn("is damaged", done.stderr)
        return {finding["rule"] for finding in json.loads(done.stdout)}

    def test_a_sound_store_passes(self):
        done = self.store.run("check")
        self.assertEqual((done.stdout, done.stderr[-9:]), ("", "is sound\n"))

    def test_each_rule_finds_its_own_kind_of_damage(self):
        for rule, damage in [
            ("tables", "DROP INDEX item_by_key"),
            ("tables", "DROP TABLE listing"),
            ("settings", "REPLACE INTO setting VALUES ('page-size', 'many')"),
            ("references", "DELETE FROM origin"),
            ("log", "UPDATE batch SET datestamp = 1 WHERE last_seq > 0"),
            ("log", "DELETE FROM change WHERE seq = 1"),
            ("datestamps", "UPDATE item SET seq = 1 WHERE id = 5"),
            ("sets", "UPDATE oai_set SET parent = 1"),
            ("sets", "UPDATE item SET sets = '[999]' WHERE id = 5"),
            ("listing", "UPDATE listing SET bits = bits & bits - 1 WHERE scope = 1"),
            ("listing", "INSERT INTO listing VALUES (1, 0, 999, 1 << 63)"),
            ("counts", "UPDATE scope SET items = 7 WHERE id = 1"),
            ("members", "DELETE FROM member WHERE number = 1"),
            ("members", "DELETE FROM holding WHERE number = 1"),
            ("members", "UPDATE block SET numbers = json_set(numbers, '$[0]', 2)"),
            ("members", "UPDATE item SET last_member = 0"),
            ("tombstones", "UPDATE item SET deleted = 1 WHERE id = 5"),
            ("records", "DELETE FROM record WHERE origin"),
            ("bodies", "UPDATE record SET body = substr(body, 1, length(body) - 4) || 'xxxx'"),
            ("bodies", "UPDATE record SET codec = 0, body = '<a>' WHERE item = 5"),
        ]:
            copy = self.new_store()
            shutil.copy(self.store.path, copy.path)
            with connected(copy.path) as connection:
                connection.execute(damage)
            self.assertIn(rule, self.rules_broken(copy), damage)

    def test_a_page_of_noise_is_found_and_not_backed_up(self):
        with connected(self.store.path) as connection:
            [(page,)] = connection.execute("SELECT rootpage FROM sqlite_schema WHERE name = 'item'")
        with open(self.store.path, "r+b") as file:
            file.seek((page - 1) * 16384)
            file.write(b"\xAA" * 16384)
        self.assertIn("integrity", self.rules_broken(self.store))
        self.assertIn("damaged", self.store.fails("backup", "copy"))


class Writers(Case):
    def test_one_waits_for_the_other_and_says_so(self):
        self.store.load("id\na\n")
        with connected(self.store.path) as first:
            first.execute("BEGIN IMMEDIATE")
            with subprocess.Popen(
                self.store.command("delete", "a"), stderr=subprocess.PIPE, text=True
            ) as second:
                self.assertIn("test.db: waiting for another writer", second.stderr.readline())
                self.assertFalse(self.store.items()["a"]["deleted"])
                first.execute("COMMIT")
                self.assertIn("deleted 1 item", second.stderr.read())
        self.assertEqual(second.returncode, 0)

    def test_snapshots_that_always_overlap_do_not_keep_the_wal_growing(self):
        def repository(request):
            number = int(request.arguments.get("resumptionToken", 0))
            sizes.append((self.folder / "test.db-wal").stat().st_size)
            text = oai.dc(noise.translate(str.maketrans("0", chr(65 + number % 26))))
            records = [oai.record(f"{number}-{n}", text) for n in range(8)]
            request.reply(oai.page(*records, token=str(number + 1) if number < 40 else None))

        def overlap(harvest):
            with connected(self.store.path) as one, connected(self.store.path) as other:
                while not harvest.done():
                    one.executescript("BEGIN; SELECT * FROM batch")
                    other.rollback()
                    one, other = other, one
                    time.sleep(0.01)

        sizes, noise = [], random.Random(1).randbytes(400000).hex()
        self.store.load("id\na\n")
        with scripted(repository) as server, ThreadPoolExecutor() as pool:
            harvest = pool.submit(self.store.run, "harvest", server.url)
            overlap(harvest)
            harvest.result()
        self.assertGreater(self.store.path.stat().st_size, 120e6)
        self.assertLess(max(sizes), 80e6)


class Unreadable(Case):
    def assert_is_503(self, cause, path="/oai?verb=ListRecords&metadataPrefix=oai_dc"):
        head, body, log = cgi(self.store, REQUEST_URI=path)
        self.assertRegex(head, "(?s)Status: 503.*Retry-After: 30")
        self.assertNotIn(b"<", body)
        self.assertRegex(log, f"^sheaf.fcgi: .*test.db: .*{cause}.*\n$")

    def test_missing(self):
        self.assert_is_503("there is no store")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_locked(self):
        self.store.load("id\na\n")
        with connected(self.store.path) as other:
            other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
            self.assert_is_503("locked")

    def test_cut_short(self):
        self.store.run("import", EXAMPLE)
        self.store.path.write_bytes(self.store.path.read_bytes()[:-16384])
        self.assert_is_503("damaged")

    def test_one_wrong_bit_halfway_down_a_page(self):
        self.store.run("import", EXAMPLE)
        with connected(self.store.path) as connection:
            [(body,)] = connection.execute("SELECT body FROM record WHERE item = 30")
            flipped = bytes(byte ^ (at == len(body) // 2) for at, byte in enumerate(body))
            connection.execute("UPDATE record SET body = ? WHERE item = 30", [flipped])
        self.assert_is_503("damaged")

    def test_rows_that_are_gone(self):
        for table in "oai_set", "batch", "item":
            self.store = self.new_store()
            self.store.run("import", EXAMPLE)
            with connected(self.store.path) as connection:
                connection.execute(f"DELETE FROM {table}")
            self.assert_is_503("damaged")
