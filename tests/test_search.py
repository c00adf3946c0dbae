"""Queries, facets, and an index that follows the store."""

import contextlib
import random
import shutil
import sqlite3
import subprocess
from pathlib import Path

from support.lists import Lists, urns
from support.servers import wait_for

ROWS = """id,title,creator,subject,description,date,type,language,identifier,set
salt,Salt marshes,"O’Brien, Séamus||Müller, Eva",Ecology||Coasts,Tidal flats and their birds,\
1999,Book,en,10.1016/S0140-6736(20)30183-5,science:life
tide,Tides,"Muller, Eva",coasts,The salt in tidal water. Flats are rare.,2005-06,Book,en,,science
code,Programming in C++,Zed,Computing,About C# too,1999,Course,en,,
c,The C language,,Computing,,,Course,,,
ja,干潟の生きものたち,例示干潟研究会,干潟,ガイドブック,2021,Book,ja,,science:life
zh,长江河口湿地研究,,,,,,zh,,
hi,किताब,,,Straße in Łódź,,,,,
"""


class Queries(Lists):
    def setUp(self):
        super().setUp()
        self.store.load(ROWS)

    def test_what_each_kind_of_query_finds(self):
        for query, expected in {
            "salt": "salt tide",
            "SALT marshes": "salt",
            "marsh": "",
            "marsh*": "salt",
            "tidal flats": "salt tide",
            '"tidal flats"': "salt",
            "“tidal flats”": "salt",
            '"tidal fl"*': "salt",
            '"ecology coasts"': "",
            "title:salt": "salt",
            'author:"muller eva"': "salt tide",
            "title:(tides OR marshes)": "salt tide",
            "salt AND birds": "salt",
            "salt NOT birds": "tide",
            "salt AND NOT birds": "tide",
            "NOT type:book NOT type:course": "hi zh",
            "birds OR salt rare": "salt tide",
            "(birds OR salt) rare": "tide",
            "year:1999 set:science": "salt",
            "year:1990..2005": "code salt tide",
            "year:2006..1": "",
            "doi:10.1016/S0140-6736(20)30183-5": "salt",
            "seamus MÜLLER": "salt",
            "strasse lodz": "hi",
            "O'Brien": "salt",
            "C++": "code",
            "c#": "code",
            "c": "c code",
            "10.1016/S0140-6736(20)30183-5": "salt",
            "(10.1016/S0140-6736(20)30183-5)": "salt",
            "干潟": "ja",
            "潟": "ja",
            "生きもの　干潟": "ja",
            "ｶﾞｲﾄﾞ": "ja",
            "カイト": "",
            "河口": "zh",
            "口河": "",
            "किताब": "hi",
            "कताब": "",
            "AND": "salt",
            '"': "",
            'salt "marshes': "salt",
            "(salt birds": "salt",
            "salt) birds -": "salt",
            "nosuch:salt": "",
        }.items():
            self.assertEqual(" ".join(sorted(self.hits(query))), expected, query)

    def test_whatever_is_typed_is_a_query(self):
        dice = random.Random(1)
        pieces = [
            *"\"'()*:^+-{}\\,\n\x02 ",
            "AND",
            "OR",
            "NOT",
            "NEAR",
            "title:",
            "set:",
            "year:",
            "salt",
            "潟",
            "\udcff",
            " ",
            " ",
            "“",
        ]
        queries = ["".join(dice.choices(pieces, k=dice.randint(1, 9))) for _ in range(150)]
        queries += [
            " ".join(dice.choices(["AND", "OR", "NOT", "(", ")", "a"], k=7)) for _ in range(100)
        ]
        queries += [
            "(" * 5000 + "a",
            "a OR b NOT (" * 500 + "c",
            "a OR " * 5000,
            "a NOT b " * 5000,
            "x" * 100_000,
        ]
        for query in queries:
            self.assertLessEqual(self.search("--", query)["total"], 7, query[:99])

    def test_a_title_ranks_first_and_the_snippet_shows_why(self):
        hits = self.search("salt", "--filter", "type=book")["hits"]
        self.assertEqual(
            [hit["snippet"] for hit in hits],
            ["[Salt] marshes", "The [salt] in tidal water. Flats are rare."],
        )
        self.assertEqual(self.search("潟の生")["hits"][0]["snippet"], "干[潟の生]きものたち")
        self.assertEqual(
            self.store.rows("search", "salt", "--limit", 1, "--page", 2),
            [["oai:sheaf.invalid:tide", "Tides"]],
        )

    def test_filters_and_facets(self):
        self.assertEqual(
            self.facet("subject"), {"Coasts": 2, "Computing": 2, "Ecology": 1, "干潟": 1}
        )
        self.assertEqual(self.facet("creator", "salt"), {"Müller, Eva": 2, "O’Brien, Séamus": 1})
        self.assertEqual(self.facet("set"), {"science": 3, "science:life": 2})
        self.assertEqual(
            self.facet("year", "--filter", "type=Book", "--filter", "language=en"),
            {"1999": 1, "2005": 1},
        )
        self.assertEqual(
            self.store.out("search", "--facet", "source,type", "--facet-limit", 1),
            "type\tBook\t3\nsource\trows\t7\n",
        )
        self.assertEqual(self.hits("--filter", "creator=o'brien, seamus"), ["salt"])
        self.assertEqual(self.hits("--filter", "creator=Eva"), [])
        for words in ("--filter title=x", "--filter type", "--facet colour", "--sort type"):
            self.assertIn("takes", self.store.fails("search", *words.split(), status=2))

    def test_sorting(self):
        self.assertEqual(self.hits("--sort", "title")[:4], ["code", "salt", "c", "tide"])
        self.assertEqual(self.hits("--sort", "creator")[:5], ["tide", "salt", "code", "ja", "c"])
        self.assertEqual(
            self.hits("--sort", "year", "--reverse")[:5], ["ja", "tide", "salt", "code", "c"]
        )

    def test_lists_are_found_and_searched_within(self):
        self.make("short", "tide", "code", options=["--title", "Winter reading", "--owner", "Åsa"])
        self.make("long", *urns(*range(20_001)), "tide")
        self.assertEqual((self.hits("winter"), self.hits("owner:asa")), (["short"], ["short"]))
        self.assertEqual(self.facet("owner"), {"Åsa": 1})
        self.assertEqual(self.hits("salt", "--in", "short"), ["tide"])
        self.assertEqual(self.hits("salt", "--in", "long"), ["tide"])
        self.assertIn("no item or list", self.store.fails("search", "--in", "absent"))

    def test_within_a_list_only_its_own_contributors_count(self):
        for name, who, members in (
            ("a", "Ann", ["salt"]),
            ("a", "Ben", ["tide"]),
            ("b", "Ben", ["salt"]),
        ):
            self.edit("create", name, status=None)
            self.edit("add", name, "--contributor", who, *members)
        self.assertEqual(self.facet("contributor"), {"Ben": 2, "Ann": 1})
        self.assertEqual(self.facet("contributor", "--in", "a"), {"Ann": 1, "Ben": 1})
        self.assertEqual(self.hits("--in", "a", "--filter", "contributor=ben"), ["tide"])
        self.assertEqual(self.hits("--in", "a", "--filter", "contributor=A*"), ["salt"])

    def test_a_terminal_gets_snippets_and_no_foreign_escapes(self):
        self.store.load("id,title,description\nx,Odd\u009b1m,A needle\u009b here\ny,A needle,\n")
        self.assertEqual(
            self.store.on_terminal("search", "needle"),
            [
                "A \x1b[1mneedle\x1b[m",
                "    oai:sheaf.invalid:y",
                "Odd 1m",
                "    oai:sheaf.invalid:x",
                "    A \x1b[1mneedle\x1b[m  here",
                "",
                "2 hits",
            ],
        )


class Following(Lists):
    def setUp(self):
        super().setUp()
        self.index = Path(f"{self.store.path}-index")

    def indexed_up_to(self):
        try:
            with contextlib.closing(sqlite3.connect(f"file:{self.index}?mode=ro", uri=True)) as db:
                return db.execute("SELECT max(seq) FROM part").fetchone()[0] or 0
        except sqlite3.OperationalError:
            return 0

    def answers(self):
        facets = "--facet", "subject,contributor,set,owner"
        return [
            self.search(query, *facets, "--limit", 50)
            for query in ("", "w1", "w2 OR w3*", "NOT w4", "ann")
        ]

    def test_nobody_pays_until_the_first_search_and_then_each_write_does(self):
        self.store.load("id,title\na,One\n")
        self.assertFalse(self.index.exists())
        self.store.path.chmod(0o600)
        self.assertEqual(self.hits("one"), ["a"])
        self.assertEqual(self.index.stat().st_mode & 0o777, 0o600)
        before = self.indexed_up_to()
        self.store.load("id,title\na,Two\n")
        self.assertEqual(self.indexed_up_to(), before + 1)
        self.assertEqual((self.hits("one"), self.hits("two")), ([], ["a"]))

    def test_a_rebuilt_index_answers_as_one_that_has_followed_every_edit(self):
        dice = random.Random(3)

        def words(count):
            return " ".join(f"w{dice.randrange(40)}" for _ in range(count))

        def rows(keys):
            return "id,title,subject,set\n" + "".join(
                f"i{key},{words(6)},{words(1)},s{dice.randrange(3)}\n" for key in keys
            )

        self.store.load(rows(range(30)))
        self.store.run("index")
        self.make("l", "i0", options=["--owner", "Ann"])
        for _ in range(70):
            key = dice.randrange(30)
            action = dice.choice(
                [
                    ["delete", f"i{key}"],
                    ["list", "add", "l", f"i{key}", "--contributor", dice.choice(["Ann", "Ben"])],
                    ["list", "remove", "l", 3],
                    ["list", "sort", "l", "--by", "title"],
                    None,
                ]
            )
            if action:
                self.store.run(*action, status=None)
            else:
                self.store.load(rows(dice.sample(range(30), 4)))
        followed = self.answers()
        self.assertTrue(followed[0]["facets"]["contributor"])
        self.index.unlink()
        self.assertEqual(self.answers(), followed)

    def test_a_killed_build_goes_on(self):
        self.store.load("id,title\n" + "".join(f"{n},w{n % 7} w{n}\n" for n in range(70_000)))
        with subprocess.Popen(self.store.command("index")) as build:
            wait_for(self.indexed_up_to)
            build.kill()
        self.assertLess(self.indexed_up_to(), 70_000)
        self.store.load("id,title\n3,w1\n69999,w1\n")
        resumed = self.answers()
        self.assertEqual([answer["total"] for answer in resumed[:2]], [70_000, 10_002])
        self.store.run("index", "--rebuild")
        self.assertEqual(self.answers(), resumed)

    def test_it_notices_when_the_store_goes_back_or_is_another(self):
        self.store.load("id,title\na,One\n")
        self.store.run("backup", "copy")
        self.store.load("id,title\nb,Two\n")
        self.assertEqual(self.hits("two"), ["b"])
        self.store.run("restore", "copy")
        self.store.load("id,title\nc,Three\n")
        self.assertEqual((self.hits("two"), self.hits()), ([], ["a", "c"]))
        other = self.new_store()
        other.load("id,title\n" + "".join(f"{n},Other\n" for n in range(20)))
        shutil.copy(other.path, self.store.path)
        self.assertEqual((self.hits("one"), len(self.hits("other"))), ([], 20))

    def test_a_damaged_index_stops_no_write_and_says_what_to_do(self):
        self.store.load("id,title\na,One\n")
        self.store.run("index")
        self.index.write_bytes(b"noise" * 9999)
        self.assertIn("index is behind", self.store.load("id,title\nb,One\n").stderr)
        self.assertIn("sheaf index --rebuild", self.store.fails("search", "one"))
        self.store.run("index", "--rebuild")
        self.assertEqual(self.hits("one"), ["a", "b"])
