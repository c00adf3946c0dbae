"""Staying current: marks, resuming, --full, several sources, and what a person is told."""

import json
import os
import pty
import random
import resource
import signal
import subprocess
import threading
import time

from support import oai
from support.programs import shared
from support.repository import MODS, HarvestCase, Repository, replying
from support.servers import scripted, serving


class Marks(HarvestCase):
    def test_the_next_from_is_the_first_response_date_less_an_overlap(self):
        self.serve(Repository(5))

        def later_page(request):
            self.remote.now = "2020-06-01T15:00:00Z"
            self.remote.put("4", "Changed meanwhile", datestamp="2030-01-01T00:00:00Z")
            request.reply(self.remote.answer(request.arguments))

        self.remote.fail_next(None, later_page)
        self.assertEqual(self.harvest(), {"new": 5})
        self.assertNotIn("from", self.remote.asked[0])
        self.assertEqual(self.next_from(), "2020-06-01T11:59:00Z")
        self.remote.granularity = "YYYY-MM-DD"
        self.remote.entries.clear()
        self.remote.now = "2020-07-01T02:00:30.5+02:00"
        self.assertEqual(self.next_from(), "2020-06-01")
        self.assertEqual(self.next_from(), "2020-06-30")

    def test_only_changes_are_fetched(self):
        self.serve(Repository(5))
        self.harvest()
        self.remote.put("1", "New title")
        self.remote.put("2", deleted=["oai_dc"])
        self.remote.put("9")
        self.assertEqual(self.harvest(), {"new": 1, "changed": 1, "deleted": 1})

    def test_a_narrowed_run_moves_no_wider_mark(self):
        self.serve(Repository(3))
        self.remote.put("s", sets=["a"], formats=["oai_dc", "mods"])
        for options in [
            ("--from", "2020-03-01"),
            ("--until", "2020-03-01"),
            ("--set", "a"),
            ("--format", "mods"),
        ]:
            self.harvest(*options)
        self.assertIsNone(self.next_from())
        self.remote.now = "2021-01-01T00:00:00Z"
        self.harvest("--from", "2020-12-01")
        self.assertEqual(self.next_from("--set", "a"), "2020-06-01T11:59:00Z")
        self.assertEqual(self.next_from(), "2020-06-01T11:59:00Z")

    def test_a_mark_in_the_repositorys_future_is_not_trusted(self):
        self.serve(Repository(1))
        self.remote.now = "2099-01-01T00:00:00Z"
        self.harvest()
        self.remote.now = "2020-06-01T12:00:00Z"
        self.remote.put("late")
        self.assertEqual(self.harvest(), {"new": 1, "unchanged": 1})
        self.assertEqual(self.next_from(), "2020-06-01T11:59:00Z")

    def test_a_failed_run_moves_no_mark(self):
        self.serve(Repository(1))
        self.harvest()
        self.remote.now = "2021-01-01T00:00:00Z"
        self.remote.fail_next(replying("", 404))
        self.messages()
        self.assertEqual(self.next_from(), "2020-06-01T11:59:00Z")

    def test_dates_fit_the_repositorys_granularity(self):
        self.serve(Repository(1))
        self.harvest("--from", "2019-01-01", "--until", "2020-01-01T10:00:00Z")
        self.assertEqual(self.remote.asked[0]["from"], "2019-01-01T00:00:00Z")
        self.remote.fail_next(replying(oai.error("badArgument")))
        self.harvest("--from", "2019-01-01T10:00:00Z")
        self.assertEqual(
            [each["from"] for each in self.remote.asked], ["2019-01-01T10:00:00Z", "2019-01-01"]
        )


class Resuming(HarvestCase):
    def interrupt(self, count=7):
        self.serve(Repository(count))
        self.remote.fail_next(None, None, lambda request: request.connection.close())
        self.assertEqual(self.harvest("--retries", 0, status=1), {"new": 4})
        self.remote.now = "2021-01-01T00:00:00Z"

    def test_after_a_dropped_connection_with_the_first_date_as_mark(self):
        self.interrupt()
        self.remote.fail_next()
        self.assertEqual(self.harvest(), {"new": 3})
        self.assertTrue(self.remote.asked[0]["resumptionToken"].startswith("4|"))
        self.assertEqual(self.next_from(), "2020-06-01T11:59:00Z")

    def test_an_expired_token_starts_the_list_again(self):
        for refusal in [
            replying(oai.error("badResumptionToken")),
            replying(oai.error("badResumptionToken"), 422),
            replying(oai.error("badArgument")),
            replying("", 500),
            replying(oai.error("noRecordsMatch")),
            replying(oai.page()),
        ]:
            self.setUp()
            self.interrupt()
            self.remote.fail_next(refusal)
            self.assertEqual(self.harvest("--retries", 0), {"new": 3, "unchanged": 4})

    def test_an_outage_does_not_cost_the_position(self):
        self.interrupt()
        self.remote.fail_next(replying("", 502))
        self.messages("--retries", 0)
        self.assertEqual(self.harvest(), {"new": 3})

    def test_tokens_that_always_expire_end_in_an_error(self):
        self.serve(Repository(5))
        self.remote.fail_next(*[None, replying(oai.error("badResumptionToken"))] * 10)
        self.assertIn("badResumptionToken", self.messages())
        self.assertEqual((len(self.remote.asked), self.live()), (8, ["0", "1"]))

    def test_after_ctrl_c(self):
        self.serve(Repository(5))
        self.remote.fail_next(
            None, lambda request: (harvester.send_signal(signal.SIGINT), harvester.wait())
        )
        harvester = subprocess.Popen(
            self.store.command("harvest", self.url),
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.assertEqual(harvester.wait(), -signal.SIGINT)
        self.assertIn("not finished", self.store.out("status"))
        self.assertEqual(self.harvest(), {"new": 3})

    def test_after_a_full_disk(self):
        self.serve(Repository(60))
        self.store.run("config", "name", "x")
        limit = 1 << 20
        done = self.store.run(
            "harvest",
            self.url,
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        )
        self.assertIn("test.db: ", done.stderr)
        kept = len(self.live())
        self.assertTrue(0 < kept < 60)
        self.assertEqual(self.harvest(), {"new": 60 - kept})

    def test_fifty_kills_end_in_the_same_records(self):
        self.serve(Repository(page_size=10))
        for number in range(3000):
            self.remote.put(
                str(number), sets=["ab"[number % 2]], deleted=["oai_dc"] * (number % 17 == 0)
            )
        undisturbed = self.new_store()
        undisturbed.run("harvest", self.url, "--full")

        # Each kill comes a seeded time after a seeded number of pages, so none misses the harvest.
        chance = random.Random(1)
        reached, killed = threading.Event(), threading.Event()

        def last_answer(request):
            request.reply(self.remote.answer(request.arguments))
            reached.set()

        for _ in range(50):
            earlier = set(threading.enumerate())
            reached.clear()
            killed.clear()
            self.remote.fail_next(
                *[None] * chance.randrange(4), last_answer, lambda request: killed.wait(30)
            )
            with subprocess.Popen(
                self.store.command("harvest", self.url, "--full"), stderr=subprocess.DEVNULL
            ) as harvester:
                self.assertTrue(reached.wait(30))
                time.sleep(chance.uniform(0, 0.004))
                harvester.kill()
            killed.set()
            # The dead harvester's last request must not take an answer meant for the next one.
            # Connections are accepted in order, so once this one is answered, it has a thread.
            undisturbed.run("harvest", self.url, "--info")
            for handler in set(threading.enumerate()) - earlier:
                handler.join()
            self.assertEqual(harvester.returncode, -signal.SIGKILL)
        self.remote.fail_next()
        self.assertLess(self.harvest("--full")["new"], 2800)

        def content(store):
            return [{**line, "datestamp": None} for line in store.lines()]

        self.assertEqual(content(self.store), content(undisturbed))

    def test_a_second_harvest_of_the_same_list_takes_over(self):
        self.serve(Repository(6))

        def meanwhile(request):
            self.harvest()
            request.reply(self.remote.answer(request.arguments))

        self.remote.fail_next(None, meanwhile)
        self.assertIn("another sheaf has taken over", self.messages())
        self.assertEqual(len(self.live()), 6)


class Full(HarvestCase):
    def setUp(self):
        super().setUp()
        self.serve(Repository())
        for key in "012345":
            self.remote.put(key, sets=["ab"[int(key) % 2]], formats=["oai_dc", "mods"])
        self.harvest()

    def test_what_has_vanished_is_deleted(self):
        del self.remote.entries["1"]
        self.assertNotIn("deleted", self.harvest())
        self.assertEqual(self.harvest("--full"), {"unchanged": 5, "deleted": 1})
        self.assertEqual(self.live(), list("02345"))

    def test_only_after_a_complete_walk_even_in_two_runs(self):
        del self.remote.entries["5"]
        self.remote.fail_next(None, replying("", 404))
        self.harvest("--full", status=1)
        self.assertEqual(len(self.live()), 6)
        self.assertEqual(self.harvest("--full"), {"unchanged": 3, "deleted": 1})
        self.assertEqual(self.live(), list("01234"))

    def test_more_than_half_needs_force(self):
        self.remote.entries = {}
        for key in "abcdefgh45":
            self.remote.put(key)
        self.assertIn("4 of the source's 6 items have vanished", self.messages("--full"))
        self.assertEqual(len(self.live()), 14)
        self.remote.entries = {}
        self.messages("--full")
        self.assertEqual(self.harvest("--full", "--force"), {"deleted": 14})

    def test_dates_prevent_deletion(self):
        del self.remote.entries["1"]
        self.assertIn("deletes nothing", self.messages("--full", "--from", "2020-01-01", status=0))
        self.assertEqual(len(self.live()), 6)

    def test_a_set_deletes_neither_other_sets_nor_what_moved(self):
        del self.remote.entries["0"], self.remote.entries["1"]
        self.remote.put("2", sets=["b"])
        self.assertEqual(
            self.harvest("--full", "--set", "a"), {"unchanged": 1, "changed": 1, "deleted": 1}
        )
        self.assertEqual(self.live(), list("12345"))

    def test_an_item_stays_unless_get_record_denies_it(self):
        del self.remote.entries["0"]
        for answer in replying("", 403), replying("<html>"), replying(oai.error("badArgument")):
            self.server.script = lambda request: (
                answer if "identifier" in request.arguments else self.remote
            )(request)
            self.assertIn("the item is kept", self.messages("--full", "--set", "a", status=0))
        self.assertEqual(len(self.live()), 6)

    def test_records_inside_anothers_text_have_not_vanished(self):
        self.remote.put("0", "<![CDATA[cut")
        self.remote.put("1", "<![CDATA[whole]]>")
        self.assertIn("looks like other records", self.messages("--full"))
        self.assertEqual(len(self.live()), 6)

    def test_a_shortfall_needs_force(self):
        self.remote.fail_next(None, None, replying(oai.page()))
        self.assertIn("may have ended early", self.messages("--full"))
        self.assertEqual(len(self.live()), 6)

    def test_an_item_that_comes_back_gets_its_other_formats_again(self):
        self.remote.now = "2021-01-01T00:00:00Z"
        self.harvest("--format", "mods")
        entry = self.remote.entries.pop("1")
        self.harvest("--full")
        self.remote.entries["1"] = entry
        self.harvest("--full")
        self.harvest("--format", "mods")
        self.assertEqual(self.live("--format", "mods"), list("012345"))

    def test_a_format_takes_only_its_own_records(self):
        self.remote.put("5", sets=["b"])
        self.assertEqual(self.harvest("--format", "mods"), {"changed": 5})
        self.remote.put("0", sets=["a"])
        self.remote.put("1", sets=["b"], formats=["oai_dc", "mods"], deleted=["mods"])
        self.assertEqual(self.harvest("--full", "--format", "mods"), {"unchanged": 3, "deleted": 2})
        self.assertEqual(
            (self.live(), self.live("--format", "mods")), (list("012345"), list("234"))
        )

    def test_a_record_that_was_set_aside_has_not_vanished(self):
        self.remote.put("1", "<b>", sets=["b"])
        self.assertEqual(self.harvest("--full", status=3), {"unchanged": 5, "set_aside": 1})
        self.remote.entries["<b>"] = self.remote.entries.pop("1")
        self.assertIn("without a readable identifier", self.messages("--full"))
        self.assertEqual(len(self.live()), 6)

    def test_one_that_was_set_aside_and_has_vanished_is_no_longer_listed(self):
        def rejected():
            rows = json.loads(self.store.run("status", "--rejected", "--json").stdout)
            return sorted(row["identifier"] for row in rows)

        for key in "678":
            self.remote.put(key, "<b>", sets=["b"], formats=["oai_dc", "mods"])
        self.harvest("--full", status=3)
        del self.remote.entries["7"]
        self.harvest("--full", "--set", "a")
        self.harvest("--full", "--format", "mods", "--set", "a")
        self.assertEqual(rejected(), list("678"))
        self.harvest("--full", status=3)
        self.assertEqual(rejected(), list("68"))

        # The second run does not know which of them the first has met.
        self.remote.entries = dict(reversed(self.remote.entries.items()))
        self.remote.fail_next(None, replying("", 404))
        self.harvest("--full", status=1)
        self.harvest("--full")
        self.assertEqual(rejected(), list("68"))


class Sources(HarvestCase):
    def test_no_url_updates_each_list_hosts_at_once_and_one_request_to_a_host(self):
        meeting = threading.Barrier(2, timeout=30)
        remotes = [Repository(1), Repository(1), Repository(1)]
        busy, overlaps = threading.Lock(), []

        def one_host(request):
            overlaps.append(not busy.acquire(blocking=False))
            time.sleep(0.02)
            busy.release()
            remotes[0](request)

        urls = [self.enterContext(scripted(script)).url for script in (one_host, *remotes[1:])]
        self.store.run("harvest", urls[0] + "/x", urls[0] + "/y", *urls[1:])
        self.store.run("harvest", urls[1], "--format", "mods")
        for remote in remotes:
            remote.put("new", formats=["oai_dc", "mods"])
        for remote in remotes[:2]:
            remote.fail_next(
                lambda request, r=remote: (
                    meeting.wait(),
                    request.reply(r.answer(request.arguments)),
                )
            )
        remotes[2].fail_next(replying("", 404))
        self.store.run("harvest", status=1)

        self.assertFalse(any(overlaps) or meeting.broken)
        status = {each["url"]: each for each in json.loads(self.store.out("status", "--json"))}
        self.assertEqual(
            [status[url]["items"] for url in (urls[0] + "/x", urls[0] + "/y", *urls[1:])],
            [2, 2, 2, 1],
        )
        self.assertEqual(len(self.store.lines("--format", "mods")), 1)
        self.assertIn("HTTP status 404", status[urls[2]]["last_error"])
        self.assertRegex(self.store.out("status"), r"\t1\t0\t0\t20\S+Z\t.*404")
        self.store.run("harvest", "--source", status[urls[2]]["name"])
        self.assertNotRegex(self.store.out("status"), r"\b404\b")

    def test_a_second_source_never_overwrites_the_first(self):
        for title in "First", "Second":
            self.serve(Repository())
            self.remote.put("2492", title)
            self.harvest()
        self.assertEqual(
            [line["dc"]["title"] for line in self.store.lines()], [["First"], ["Second"]]
        )

    def test_the_format_asked_for_counts_whatever_the_response_echoes(self):
        self.serve(Repository(1))
        self.harvest()
        self.remote.fail_next(replying(oai.page(oai.record("0", MODS), prefix="oai_dc")))
        self.assertEqual(self.harvest("--format", "mods"), {"changed": 1})
        self.assertEqual(self.store.items("--format", "mods")["0"]["dc"], {"title": ["0"]})

    def test_headers_that_name_few_sets_take_none_away(self):
        self.serve(Repository())
        for options, record in [
            (("--set", "a"), oai.record("0")),
            (("--set", "b"), oai.record("0", sets=["b:c"])),
            (("--format", "mods"), oai.record("0", MODS)),
        ]:
            self.remote.fail_next(replying(oai.page(record)))
            self.harvest("--source", "s", *options)
        self.assertEqual(self.store.items()["0"]["sets"], ["s:a", "s:b:c"])

    def test_a_source_cannot_take_a_set_that_is_in_use(self):
        self.store.load("id,set\na,courses\n")
        self.serve(Repository(1))
        self.assertIn("has a set courses already", self.messages("--source", "courses"))

    def test_set_names_come_from_every_page_of_list_sets_or_not_at_all(self):
        self.serve(Repository())
        self.remote.put("1", sets=["a", "b"])
        self.harvest("--source", "s")
        with scripted(
            lambda request: request.reply(oai.error("badVerb"))
            if request.arguments["verb"] == "ListSets"
            else self.remote(request)
        ) as other:
            self.assertIn(
                "may lack their names", self.store.run("harvest", other.url, "--source", "t").stderr
            )
        with serving(self.store) as base:
            self.assertEqual(
                oai.every(base, "ListSets", "//o:setName/text()"),
                ["Scripted", "Set a", "Set b", "Scripted", "a", "b"],
            )

    def test_a_static_repository(self):
        self.serve(replying(shared("responses/spec-static-repository.xml").read_bytes()))
        self.assertEqual(self.harvest("--from", "2002-01-01"), {"new": 1})
        self.assertEqual(self.harvest(), {"new": 1, "unchanged": 1})
        self.assertEqual(self.harvest("--format", "oai_rfc1807"), {"changed": 1})
        self.assertEqual(self.harvest("--full"), {"unchanged": 2})
        self.assertIn("its formats are: oai_dc oai_rfc1807", self.messages("--format", "mods"))


class ThePerson(HarvestCase):
    def test_info_needs_no_store(self):
        self.serve(Repository())
        info = json.loads(self.store.out("harvest", self.url, "--info", "--json"))
        self.assertEqual(
            (info["name"], info["formats"], info["sets"][1]),
            ("Scripted", ["oai_dc", "mods"], {"spec": "b", "name": "Set b"}),
        )
        self.assertIn(["set", "a", "Set a"], self.store.rows("harvest", self.url, "--info"))
        self.assertFalse(self.store.path.exists())

    def test_a_wrong_format_lists_the_right_ones_however_it_is_refused(self):
        self.serve(Repository(1))
        for code in "cannotDisseminateFormat", "badArgument", "noRecordsMatch":
            self.remote.fail_next(replying(oai.error(code)))
            self.assertIn(
                "no format marc; its formats are: oai_dc mods", self.messages("--format", "marc")
            )
        self.assertIn("its formats are", self.store.rows("status")[0][5])

    def test_progress_on_a_terminal_and_none_in_a_pipe(self):
        self.serve(Repository(6))
        primary, secondary = pty.openpty()
        subprocess.run(self.store.command("harvest", self.url), stderr=secondary, check=True)
        os.close(secondary)
        with open(primary, "rb", buffering=0) as terminal:
            self.assertRegex(
                terminal.read(4096).decode(), r"\r2 records, [0-9.]+/s, \d+:\d\d:\d\d left"
            )
        self.assertRegex(
            self.messages("--full", status=0),
            r"^sheaf: \S+ 0 new, 0 changed, 6 unchanged, "
            r"0 deleted, 0 repaired, 0 set aside \S+ \S+\n$",
        )
