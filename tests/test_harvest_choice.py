"""What a harvest is asked for is what it takes, and a mistake is not remembered."""

from support import oai
from support.repository import HarvestCase, Repository, replying


class Choice(HarvestCase):
    def setUp(self):
        super().setUp()
        self.serve(Repository())
        for key, name in ("1", "a"), ("2", "b"):
            self.remote.put(key, sets=[name], formats=("oai_dc", "mods"))

    def asked(self, *arguments, status=0):
        """The first arguments of each list that a harvest asks for."""
        self.remote.fail_next()
        self.said = self.store.run("harvest", *arguments, status=status).stderr
        return [asked for asked in self.remote.asked if "metadataPrefix" in asked]

    def test_a_pasted_urls_arguments_are_honoured(self):
        query = "?verb=ListRecords&metadataPrefix=mods&set=a&from=1999-01-01&until=2999-01-01"
        (asked,) = self.asked(self.url + query, "-o", "out.xml")
        self.assertEqual(
            [asked[key][:10] for key in ("metadataPrefix", "set", "from", "until")],
            ["mods", "a", "1999-01-01", "2999-01-01"],
        )
        self.assertIn('metadataPrefix="mods"', (self.folder / "out.xml").read_text())
        (again,) = self.asked()
        self.assertEqual((again["set"], again.get("until")), ("a", None))

    def test_an_option_goes_before_the_url(self):
        self.assertEqual(self.asked(self.url + "?set=a", "--set", "b")[0]["set"], "b")
        self.assertIn("--set b overrides the URL's set=a", self.said)
        self.assertEqual(self.asked(self.url + "?from=yesterday", status=2), [])
        self.assertIn("from takes a date", self.said)

    def test_a_mistyped_set_is_not_remembered(self):
        self.asked(self.url, "--set", "a")
        self.asked(self.url, "--set", "aa")
        self.assertIn("not remembered", self.said)
        self.assertEqual([asked["set"] for asked in self.asked()], ["a"])
        self.assertEqual(self.store.rows("status")[0][5], "")

    def test_a_mistake_alone_does_not_turn_into_the_whole_repository(self):
        for options, status in (["--set", "aa"], 0), (["--format", "marc", "--set", "a"], 1):
            self.asked(self.url, *options, status=status)
            self.assertNotEqual(self.store.rows("status")[0][5], "")
            self.assertEqual(self.asked(status=1), [])
        self.asked(self.url, "--set", "b")
        self.assertEqual([asked["set"] for asked in self.asked()], ["b"])

    def test_a_source_whose_first_request_fails_is_shown_and_tried_again(self):
        self.remote.fail_next(replying("", 404))
        self.messages("--source", "s", "--set", "a")
        (row,) = self.store.rows("status")
        self.assertEqual((row[0], "404" in row[5]), ("s", True))
        self.assertEqual([asked["set"] for asked in self.asked()], ["a"])
        self.assertEqual((self.store.rows("status")[0][5], len(self.live())), ("", 1))

    def test_its_address_can_be_corrected_by_asking_again(self):
        for command in "harvest", "crawl":
            self.server.script = lambda request: request.reply("", 404)
            self.store.fails(command, self.url + "/typo", "--source", "s")
            self.assertIn("404", self.store.rows("status")[0][5])
        self.server.script = self.remote
        self.assertEqual(self.harvest("--source", "s"), {"new": 2})
        self.assertEqual(self.store.rows("source", "ls"), [["s", "oai", "2", "0", self.url]])

    def test_a_source_of_the_hubs_own_items_gets_no_address(self):
        self.store.load("id\na\n")
        self.store.run("list", "create", "mine")
        for name in "rows", "lists":
            self.assertIn("no address", self.store.fails("source", "set-url", name, self.url))
        self.assertIn("hub's own", self.messages("--source", "rows"))
        self.assertEqual([row[1] for row in self.store.rows("source", "ls")], ["list", "file"])

    def test_a_source_of_saved_responses_may_get_one(self):
        self.store.load(oai.page(oai.record("9")), name="saved.xml")
        self.store.run("source", "set-url", "saved", self.url)
        self.assertEqual(self.store.tally("harvest"), {"new": 2})
