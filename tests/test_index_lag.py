"""An index that is behind the store never gives what is no longer public."""

import contextlib
import json
import sqlite3
import threading
from urllib.parse import quote

from support.programs import Case
from support.servers import fetch, serving

TITLES = "/sparql?as=csv&query=" + quote(
    "SELECT DISTINCT ?t { ?s dc:title ?t FILTER (strends(?t, 'tide')) }"
)


class Lag(Case):
    def setUp(self):
        super().setUp()
        self.store.load("id,title\na,Spring tide\nb,Neap tide\n")
        self.store.run("index")
        self.index = self.folder / "test.db-index"

    @contextlib.contextmanager
    def unnoticed(self):
        """Leaves the index as a writer does that is killed after its commit."""
        aside = self.index.rename(self.folder / "aside")
        yield
        aside.rename(self.index)

    @contextlib.contextmanager
    def locked(self):
        with contextlib.closing(sqlite3.connect(self.index, isolation_level=None)) as db:
            db.execute("BEGIN IMMEDIATE")
            yield

    def hits(self, base):
        return json.loads(fetch(base + "/api/search?q=tide").body)["total"]

    def titles(self, base):
        return sorted(fetch(base + TITLES).body.decode().splitlines()[1:])

    def test_the_hub_catches_up_by_itself_and_the_keeper_sees_the_lag(self):
        with self.unnoticed():
            self.store.run("delete", "a")
        for command in "status", "check":
            self.assertIn("the index is 1 change behind", self.store.run(command).stderr)
        with serving(self.store) as base:
            self.assertEqual((self.hits(base), self.titles(base)), (1, ["Neap tide"]))
        self.assertEqual(self.store.run("status").stderr, "")

    def test_if_it_cannot_a_search_filters_and_a_query_is_put_off(self):
        with self.unnoticed():
            self.store.run("delete", "a")
        with serving(self.store) as base:
            with self.locked():
                self.assertEqual(self.hits(base), 1)
                reply = fetch(base + TITLES)
                self.assertEqual((reply.status, reply.headers["Retry-After"]), (503, "10"))
            self.assertEqual(self.titles(base), ["Neap tide"])

    def test_mere_additions_put_nothing_off(self):
        with self.unnoticed():
            self.store.load("id,title\nc,Ebb tide\n")
        with serving(self.store) as base:
            with self.locked():
                self.assertEqual(self.titles(base), ["Neap tide", "Spring tide"])
            self.assertEqual((self.hits(base), len(self.titles(base))), (3, 3))

    def test_a_purge_leaves_no_trace_while_lists_are_edited(self):
        self.store.load("id,title\n" + "".join(f"v{i},zqsecret{i}\n" for i in range(5)))
        token = self.store.out("token", "create", "ann").strip()
        self.store.run("list", "create", "mine", "--owner", "ann")
        headers = {
            "Authorization": f"Bearer {token}",
            "If-Match": "*",
            "Content-Type": "application/json",
        }
        statuses, is_over = [], threading.Event()

        def edit(base):
            while not is_over.is_set():
                body = json.dumps({"members": [f"urn:n{len(statuses)}"]}).encode()
                statuses.append(
                    fetch(base + "/api/lists/mine/members", "POST", body, headers).status
                )

        with serving(self.store) as base:
            editor = threading.Thread(target=edit, args=[base])
            editor.start()
            try:
                for i in range(5):
                    self.store.run("purge", f"v{i}")
                    for path in self.folder.glob("test.db*"):
                        with contextlib.suppress(FileNotFoundError):
                            self.assertNotIn(f"zqsecret{i}".encode(), path.read_bytes(), path)
            finally:
                is_over.set()
                editor.join()
        self.assertEqual({status // 100 for status in statuses}, {2})
