"""Tokens, and the JSON API for lists."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

from support.deployed import APACHE_MODULES, IS_ROOT, NOBODY, Site
from support.writing import Writing

LIST = "/api/lists/reading"


class Api(Writing):
    def setUp(self):
        super().setUp()
        self.ann = self.token("ann")
        self.made = self.send(
            "POST", "/api/lists", {"name": "reading", "title": "To read"}, self.ann
        )

    def read(self, path=LIST):
        return json.loads(self.assert_status(self.send("GET", path, token=""), 200).body)

    def test_an_unknown_argument_is_refused(self):
        for path in LIST + "?sort=title", "/api/search?q=a&limit=1", "/api/lists?q=a":
            self.assertIn(
                b"takes no argument", self.assert_status(self.send("GET", path), 400).body
            )

    def test_a_field_has_the_names_that_it_has_in_the_command(self):
        for name, status in ("call_number", 200), ("call-number", 200), ("rights", 400):
            self.assert_status(self.edit("POST", "/sort", {"by": name}), status)

    def edit(self, method, action, body=None, token=None, **headers):
        headers.setdefault("If_Match", self.send("HEAD", LIST).headers["ETag"])
        return self.send(method, LIST + action, body, token or self.ann, **headers)

    def titles(self):
        return [member["title"] or member["proxyFor"] for member in self.read()["members"]]

    def test_a_list_from_its_making_to_its_end(self):
        self.assertEqual((self.made.status, self.made.headers["Location"]), (201, self.base + LIST))
        self.assert_status(self.edit("POST", "/members", {"members": ["tides", "salt"]}), 200)
        self.edit("POST", "/members", {"members": ["urn:x:1"], "at": 2})
        self.assertEqual(self.titles(), ["Tides", "urn:x:1", "Salt"])
        self.edit("POST", "/move", {"from": 1, "to": 3})
        self.assertEqual(self.titles(), ["urn:x:1", "Salt", "Tides"])
        self.edit("POST", "/sort", {"by": "title", "reverse": True})
        self.assertEqual(self.titles(), ["Tides", "Salt", "urn:x:1"])
        first = self.read(LIST + "?limit=2")
        self.assertEqual(
            self.read(f"{LIST}?after={first['next']}")["members"],
            self.read(LIST + "?limit=2&page=2")["members"],
        )
        self.edit("DELETE", "/members/2")
        self.edit("PATCH", "", {"title": "Read"})
        shown = json.loads(self.store.out("list", "show", "reading", "--json"))
        self.assertEqual((shown["title"], shown["owner"], shown["count"]), ("Read", "ann", 2))
        self.assertEqual(
            [entry["slug"] for entry in self.read("/api/lists?owner=ann")["lists"]], ["reading"]
        )
        self.assert_status(self.edit("DELETE", ""), 204)
        self.assert_status(self.send("GET", LIST), 410, '{"error":')
        self.store.run("check")

    def test_a_stale_edit_is_refused(self):
        self.edit("POST", "/members", {"members": ["tides", "salt"]})
        stale = f'"{self.read()["version"]}"'
        self.store.run("list", "move", "reading", 1, 2)
        self.assert_status(self.edit("DELETE", "/members/1", If_Match=stale), 412)
        self.assert_status(self.send("DELETE", LIST + "/members/1"), 428)
        self.assertEqual(self.titles(), ["Salt", "Tides"])

    def test_of_edits_against_one_version_one_is_made(self):
        tag = self.made.headers["ETag"]
        with ThreadPoolExecutor(8) as pool:
            replies = pool.map(
                lambda i: self.edit("POST", "/members", {"members": [f"urn:x:{i}"]}, If_Match=tag),
                range(8),
            )
        self.assertEqual(sorted(reply.status for reply in replies), [200] + [412] * 7)
        self.assertEqual(len(self.titles()), 1)

    def test_bad_edits_change_nothing(self):
        before = self.read()
        for action, body, status, words in (
            ("/members", {"members": ["tides", "no such"]}, 400, "no such"),
            ("/members", {"members": ["tides", 3]}, 400, "member 2"),
            ("/members", {"members": ["reading"]}, 409, "contain itself"),
            ("/members", {"members": ["tides"], "position": 1}, 400, "position"),
            ("/move", {"from": 1, "to": 2}, 400, "empty"),
            ("/move", {"from": "1"}, 400, "integer"),
            ("/sort", {"by": "colour"}, 400, "title"),
            ("/sort", "by=title", 415, "application/json"),
        ):
            self.assert_status(self.edit("POST", action, body), status, words)
        self.assert_status(
            self.edit("POST", "/move", "{\n,", Content_Type="application/json"), 400, "line 2"
        )
        self.assert_status(self.send("POST", "/api/lists", {"name": "tides"}), 409)
        self.assertEqual(self.read(), before)

    def test_a_token_edits_only_its_owners_lists(self):
        body, ben = {"members": ["tides"]}, self.token("Ann")
        self.assert_status(self.edit("POST", "/members", body, ben), 403)
        self.assert_status(self.edit("PATCH", "", {"owner": "ben"}), 403)
        self.assert_status(self.send("POST", "/api/lists", {"name": "b", "owner": "ann"}, ben), 403)
        creator = self.token("Example Teaching Unit")
        self.assert_status(
            self.send("POST", "/api/lists/salt/members", body, creator, If_Match="*"), 403
        )
        self.assert_status(self.send("DELETE", "/ldp/reading", token=self.ann), 403, "--admin")
        self.assert_status(self.edit("POST", "/members", body, self.admin), 200)

    def test_tokens_are_kept_hashed_and_stay_revoked(self):
        self.store.run("backup", "copy.db")
        self.assertNotIn(self.ann[6:].encode(), (self.folder / "copy.db").read_bytes())
        self.assertEqual(
            json.loads(self.send("GET", "/api/token", token=self.ann).body),
            {"owner": "ann", "admin": False},
        )
        self.store.run("token", "revoke", 2)
        self.store.run("restore", "copy.db")
        self.assert_status(self.edit("DELETE", ""), 401, "revoked")
        self.assertEqual(
            [(row[1], bool(row[4])) for row in self.store.rows("token", "ls")],
            [("root", False), ("ann", True)],
        )
        self.store.run("token", "revoke", 1)
        reply = self.assert_status(
            self.send("POST", "/ldp/", "", token=""), 401, "sheaf token create"
        )
        self.assertEqual(reply.headers["WWW-Authenticate"], "Bearer")
        self.assertIn("no token 9", self.store.fails("token", "revoke", 9))

    def test_no_other_site_writes(self):
        for headers in (
            {"Origin": "https://example.org"},
            {"Origin": "null"},
            {"Sec_Fetch_Site": "same-site"},
        ):
            self.assert_status(self.edit("DELETE", "", **headers), 403, "another site")
        self.assertIsNone(self.send("OPTIONS", LIST).headers["Access-Control-Allow-Origin"])
        self.assert_status(self.edit("DELETE", "", Origin=self.base), 204)

    def test_a_write_is_found_at_once(self):
        self.assert_status(self.send("GET", "/api/search?q=zither"), 503, "sheaf index")
        self.store.run("index")
        self.edit("PATCH", "", {"title": "Zither music"})
        self.assertEqual(
            [hit["page"] for hit in self.read("/api/search?q=zither")["hits"]],
            [f"{self.base}/items/reading"],
        )

    def test_tokens_and_bodies_pass_through_web_servers(self):
        if IS_ROOT:
            site = Site(self.store)
            with site.nginx() as self.base:
                self.assert_status(self.edit("DELETE", ""), 503, "nothing was done")
            self.assertIn("may not write", site.log.read_text())
            for path in self.folder.glob("test.db*"):
                os.chown(path, NOBODY.pw_uid, NOBODY.pw_gid)
        large = os.urandom(3 << 20)
        for kind in "nginx", *APACHE_MODULES:
            site = Site(self.store, "/hub")
            with self.subTest(kind), site.nginx() if kind == "nginx" else site.apache(
                kind
            ) as self.base:
                self.assert_status(
                    self.edit("POST", "/members", {"members": [f"urn:x:{kind}"]}), 200
                )
                self.assert_status(self.edit("DELETE", "/members/1", If_Match='"1.x"'), 412)
                made = self.assert_status(
                    self.send("POST", "/ldp/", large, Content_Type="image/png"), 201
                )
                self.assertEqual(self.send("GET", made.headers["Location"]).body, large)
                self.assert_status(self.send("DELETE", made.headers["Location"]), 204)
        self.assertEqual(len(self.store.members("reading")), 4)
