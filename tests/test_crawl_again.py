"""A crawl that is killed, and one that comes round again."""

import json
import random
import subprocess

from support.crawling import Crawling, answering, map_page
from support.programs import EXAMPLE
from support.servers import serving


class Again(Crawling):
    def setUp(self):
        super().setUp()
        self.sent = []

    def versioned(self, body, condition="If-None-Match", **validator):
        """A page that answers 304 to its own validator."""
        validator = validator or {"ETag": f'"{hash(body)}"'}

        def answer(request):
            if request.headers[condition] in validator.values():
                return request.reply("", 304)
            self.sent.append(request.path)
            request.reply(body, media_type="text/html", **validator)

        return answer

    def tally(self, pages, *options, status=0):
        self.pages.update(pages)
        self.sent.clear()
        return self.store.tally(*self.arguments(*options), status=status)

    def test_only_what_has_changed_is_sent_again_however_deep_it_lies(self):
        dated = dict(condition="If-Modified-Since", Last_Modified="Mon, 01 Jun 2020 12:00:00 GMT")
        pages = {
            "/": self.versioned(map_page("/b#a")),
            "/b": self.versioned(map_page("/c#a"), **dated),
            "/c": self.versioned(map_page("urn:1")),
        }
        self.assertEqual(self.tally(pages), {"new": 3})
        self.assertEqual((self.tally({}), self.sent), ({"unchanged": 3}, []))
        self.assertEqual(
            (self.tally({"/c": self.versioned(map_page("urn:2"))}), self.sent),
            ({"unchanged": 2, "changed": 1}, ["/c"]),
        )
        self.assertEqual(self.members("/c#a"), ["urn:2"])
        self.store.run("delete", self.url + "/b#a")
        self.assertEqual((self.tally({}), self.sent), ({"unchanged": 2, "new": 1}, ["/b"]))
        self.store.run("check")

    def test_gone_is_a_deletion_linked_or_not_and_an_outage_is_none(self):
        paths = ["/404", "/410", "/500", "/apology", "/unlinked"]
        pages = {"/": map_page(*[path + "#a" for path in paths]), "/below": map_page()}
        self.tally({**dict.fromkeys(paths, map_page()), **pages, "/500": map_page("/below#a")})
        changes = {
            "/": map_page("/404#a", "/500#a", "/apology#a"),
            "/404": None,
            "/410": answering(410),
            "/500": answering(500),
            "/apology": "<p>Back soon",
            "/below": map_page("urn:new"),
        }
        self.assertEqual(
            self.tally(changes, status=3),
            {"changed": 2, "unchanged": 1, "deleted": 2, "set_aside": 2},
        )
        self.assertEqual(
            self.gathered(), ["/#a", "/500#a", "/apology#a", "/below#a", "/unlinked#a"]
        )
        failed = json.loads(self.store.out("status", "--rejected", "--json"))
        self.assertEqual(
            [each["identifier"] for each in failed], [self.url + "/500", self.url + "/apology"]
        )
        self.assertIn("500", failed[0]["reason"])
        self.assertEqual(
            self.tally({"/500": map_page("/below#a"), "/apology": map_page()}), {"unchanged": 5}
        )
        self.assertEqual(self.store.out("status", "--rejected"), "")
        self.assertEqual(self.tally({"/404": map_page()}), {"unchanged": 5, "new": 1})
        self.store.run("check")

    def test_a_map_that_moves_to_another_page_is_not_deleted(self):
        def parent(page):
            return map_page(
                "urn:x", more=f'<a about="urn:x" rel="ore:isDescribedBy" href="{page}">'
            )

        self.tally({"/": parent("/old"), "/old": map_page(about="urn:x")})
        self.tally({"/": parent("/new"), "/old": None, "/new": map_page(about="urn:x")})
        self.assertEqual(self.gathered(), ["/#a", "urn:x"])

    def test_a_page_that_describes_something_else_or_sends_visitors_home(self):
        self.tally({"/": map_page("/b", "/c"), "/b": map_page(), "/c": map_page()})
        errors = self.crawl({"/b": map_page(about="#new"), "/c": answering(302, Location="/")})
        self.assertEqual(self.gathered(), ["/#a", "/b#new", "/c#a"])
        self.assertRegex(errors, "1 page that once gave a map, such as .*/c; the items are kept")
        self.store.run("check")

    def test_a_site_that_has_mostly_vanished_needs_force(self):
        paths = [f"/{number}" for number in range(12)]
        self.tally({"/": map_page(*paths), **dict.fromkeys(paths, map_page())})
        self.assertIn("without --force", self.crawl(dict.fromkeys(paths), status=1))
        self.assertEqual(len(self.gathered()), 13)
        self.assertEqual(self.tally({}, "--force"), {"unchanged": 1, "deleted": 12})

    def test_kills_lose_nothing_and_little_is_asked_twice(self):
        def page(number):
            def answer(request):
                if len(self.server.requests) >= fatal:
                    crawler.kill()
                children = [
                    f"/{child}#a" for child in range(3 * number + 1, 3 * number + 4) if child < 300
                ]
                request.reply(map_page(*children), media_type="text/html")

            return answer

        self.pages.update({f"/{number or ''}": page(number) for number in range(300)})
        chance, kills, crawler = random.Random(5), -1, None
        while not crawler or crawler.returncode:
            fatal, kills = len(self.server.requests) + chance.randrange(10, 60), kills + 1
            crawler = subprocess.Popen(
                self.store.command(*self.arguments()), stderr=subprocess.PIPE
            )
            errors = crawler.communicate()[1]
            self.assertIn(crawler.returncode, (0, -9), errors)
        self.assertGreater(kills, 4)
        self.assertIn(b"resuming", errors)
        self.assertEqual(len(self.gathered()), 300)
        self.assertLess(len(self.server.requests), 300 + kills * 14)
        self.store.run("check")

    def test_a_sheaf_hub_is_followed_through_edits_and_deletions(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        hub.run("config", "page-size", 3)
        with serving(hub) as self.url:
            count = self.tally({})["new"]
            self.assertEqual(self.tally({}), {"unchanged": count})
            hub.load("id,title\ntides,Ebb and flood\n")
            hub.run("delete", "higata")
            self.assertEqual(self.tally({})["deleted"], 1)
        items = self.store.items()
        self.assertEqual(
            items[self.url + "/items/tides#aggregation"]["dc"]["title"], ["Ebb and flood"]
        )
        self.assertTrue(items[self.url + "/items/higata#aggregation"]["deleted"])
