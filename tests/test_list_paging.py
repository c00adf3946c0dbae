"""Pages, tokens and sorted views of a list."""

import random
from pathlib import Path

from support.lists import Lists, urns


class Paging(Lists):
    def test_the_header_and_the_members_link_up(self):
        self.make("l", *urns(*range(1, 8)))
        proxies = self.column("l", "proxy")
        page = self.show("l", "--page", 2, "--limit", 3)
        self.assertEqual(
            [page[key] for key in ("first", "last", "count", "first_loaded", "last_loaded")],
            [proxies[0], proxies[6], 7, proxies[3], proxies[5]],
        )
        self.assertEqual(
            [(m["position"], m["prev"], m["next"], m["proxyIn"]) for m in page["members"]],
            [(n + 1, proxies[n - 1], proxies[n + 1], page["aggregation"]) for n in (3, 4, 5)],
        )
        first, last = self.show("l", "--before", page["prev"], "--limit", 9), self.show(
            "l", "--after", page["next"]
        )
        self.assertEqual((first["prev"], last["next"]), (None, None))
        self.assertEqual(
            [m["proxyFor"] for m in first["members"] + last["members"]], urns(1, 2, 3, 7)
        )
        self.assertEqual(self.store.members("l", "--before", proxies[4], "--limit", 2), urns(3, 4))

    def test_a_token_fits_only_its_own_list(self):
        self.make("a", *urns(1, 2))
        self.make("b", *urns(1, 2))
        self.assertIn(
            "is no token of b",
            self.edit("show", "b", "--after", self.show("a", "--limit", 1)["next"], status=1),
        )
        self.assertIn("has no proxy", self.edit("show", "b", "--after", "urn:x:1", status=1))

    def test_a_removed_proxy_still_marks_its_place(self):
        self.make("l", *urns(*range(1, 8)))
        fourth = self.column("l", "proxy")[3]
        for words in (
            "remove l 4",
            "remove l 4",
            "remove l 3",
            "add l --at 1 urn:x:0",
            "move l 3 5",
        ):
            self.edit(*words.split())
        self.assertEqual(self.store.members("l", "--after", fourth), urns(6, 7, 2))
        self.assertEqual(self.store.members("l", "--before", fourth), urns(0, 1))

    def test_what_nobody_touches_is_seen_once_and_in_order(self):
        for name, backwards, options in [
            ("a", False, []),
            ("b", True, []),
            ("c", False, ["--sort", "identifier", "--reverse"]),
            ("d", True, ["--sort", "title"]),
        ]:
            dice, model = random.Random(name), urns(*range(100, 160))
            self.make(name, *model)
            untouched, seen = self.store.members(name, *options), []
            page = self.show(name, *options, "--limit", 4, "--page", 15 if backwards else 1)
            while True:
                members = [member["proxyFor"] for member in page["members"]]
                seen = members + seen if backwards else seen + members
                token = page["prev" if backwards else "next"]
                if not token:
                    break
                for kind in dice.choices(["remove", "move", "add"], k=2):
                    own = members[0 if backwards else -1]
                    at = (
                        model.index(own)
                        if own in model and dice.random() < 0.5
                        else dice.randrange(len(model))
                    )
                    to = dice.randrange(len(model))
                    if kind == "add":
                        model.insert(at, f"urn:x:{dice.random() * 60 + 100}")
                        self.edit("add", name, "--at", at + 1, model[at])
                        continue
                    untouched = [member for member in untouched if member != model[at]]
                    self.edit(kind, name, at + 1, *[to + 1] * (kind == "move"))
                    member = model.pop(at)
                    model[to:to] = [member] * (kind == "move")
                page = self.show(
                    name, *options, "--limit", 4, "--before" if backwards else "--after", token
                )
            self.assertGreater(len(untouched), 30)
            self.assertEqual([member for member in seen if member in untouched], untouched, name)


class Sorting(Lists):
    def test_case_and_accents_are_folded_ties_stay_and_missing_values_come_last(self):
        titles = [
            "zebra",
            "",
            "Éclair",
            "eclair",
            "Øresund",
            "ECLAIR",
            "apple",
            "Straße",
            "strasse",
            "¿Łódź?",
        ]
        self.store.load("id,title\n" + "".join(f"i{n},{t}\n" for n, t in enumerate(titles)))
        self.make("l", "urn:x:1", *(f"i{n}" for n in range(len(titles))))
        upwards = [8, 4, 5, 7, 11, 6, 9, 10, 2, 1, 3]
        self.assertEqual(self.column("l", "position", "--sort", "title"), upwards)
        self.assertEqual(
            self.column("l", "position", "--sort", "title", "--reverse"),
            [2, 9, 10, 6, 11, 4, 5, 7, 8, 1, 3],
        )
        self.assertEqual(
            self.column("l", "position", "--sort", "title", "--page", 2, "--limit", 4), upwards[4:8]
        )
        proxies = self.column("l", "proxy", "--sort", "title")
        self.assertIn("now sorted", self.edit("sort", "l", "--by", "title"))
        self.assertEqual(self.column("l", "proxy"), proxies)
        self.assertIn("already sorted", self.edit("sort", "l", "--by", "title"))
        self.assertIn("takes one of", self.edit("sort", "l", "--by", "colour", status=2))

    def test_a_year_is_the_earliest_of_the_dates(self):
        self.store.load(
            "id,date\na,2020-01-02||1999\nb,c. 1850\nc,1200 BC\nd,03/04/2001\ne,19700101\n"
        )
        self.make("l", *"abcde")
        self.assertEqual(
            self.column("l", "year", "--sort", "year"), ["1850", "1970", "1999", "2001", None]
        )

    def test_the_view_of_a_long_list_is_kept_until_the_store_changes(self):
        members = urns(*(n * 7919 % 12007 for n in range(12000)))
        self.make("l", *members)
        page = "--sort", "identifier", "--page", 3, "--limit", 5
        self.assertEqual(self.store.members("l", *page), sorted(members)[10:15])
        index = Path(f"{self.store.path}-index")
        written = index.stat().st_mtime_ns
        self.assertEqual(self.store.members("l", *page), sorted(members)[10:15])
        self.edit("add", "l", "urn:a")
        self.assertEqual(index.stat().st_mtime_ns, written)
        self.assertEqual(self.store.members("l", *page), sorted(members)[9:14])
        index.write_bytes(b"noise" * 9999)
        self.assertEqual(self.store.members("l", *page), sorted(members)[9:14])
        self.edit("sort", "l", "--by", "identifier")
        self.assertTrue(self.store.members("l") == ["urn:a"] + sorted(members))
        self.store.run("check")
