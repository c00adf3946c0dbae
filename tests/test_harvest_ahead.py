"""Later pages are fetched while one is being stored, and nothing else changes."""

import contextlib
import sqlite3
import subprocess
import threading
import time

from support import oai
from support.repository import HarvestCase, Repository, replying
from support.servers import wait_for


class Ahead(HarvestCase):
    @contextlib.contextmanager
    def held_up_at(self, second_page, *later, status=0):
        """Runs a harvest that cannot store its second page until the block ends."""
        self.store.run("config", "page-size", 10)
        other = sqlite3.connect(self.store.path, check_same_thread=False)

        def take_the_store(request):
            other.execute("BEGIN IMMEDIATE")
            second_page(request)

        self.remote.fail_next(None, take_the_store, *later)
        command = self.store.command("harvest", self.url)
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as harvest:
            try:
                with contextlib.closing(other):
                    yield
                self.assertEqual(harvest.wait(30), status)
            finally:
                harvest.kill()

    def test_two_pages_are_asked_for_while_one_waits_for_the_store(self):
        self.serve(Repository(16))
        with self.held_up_at(lambda request: request.reply(self.remote.answer(request.arguments))):
            wait_for(lambda: len(self.remote.asked) >= 4)
            time.sleep(0.3)
            self.assertEqual(len(self.remote.asked), 4)
        self.assertEqual(len(self.live()), 16)

    def test_each_page_is_asked_for_once_in_order_and_one_at_a_time(self):
        repository, answering, overlaps = Repository(60), threading.Lock(), []

        def slowly(request):
            overlaps.append(answering.locked())
            with answering:
                time.sleep(0.005)
            repository(request)

        self.serve(slowly)
        self.assertEqual(self.harvest(), {"new": 60})
        offsets = [int(a.get("resumptionToken", "0").split("|")[0]) for a in repository.asked]
        self.assertEqual(offsets, list(range(0, 60, 2)))
        self.assertNotIn(True, overlaps)

    def test_a_failure_breaks_off_the_request_after_it(self):
        self.serve(Repository(8))
        ended = threading.Event()
        self.addCleanup(ended.set)
        bad = oai.page(oai.record("2"), '<error code="badVerb"/>', token="4|oai_dc|||")
        with self.held_up_at(replying(bad), lambda request: ended.wait(), status=1):
            wait_for(lambda: len(self.remote.asked) == 3)
        self.assertEqual(self.live(), ["0", "1"])
        self.remote.fail_next()
        self.assertEqual(self.harvest(), {"new": 6})

    def test_a_fault_ahead_shows_only_after_the_pages_before_it_are_in(self):
        self.serve(Repository(12))
        self.remote.fail_next(None, None, None, replying("gone", 404))
        self.assertIn("404", self.messages())
        self.assertEqual(self.live(), list("012345"))

    def test_a_token_that_only_seems_to_end_the_page_is_not_believed(self):
        self.serve(Repository(8))
        # Read alone, the last bytes are a token, the page's end and an instruction.
        decoy = "<?a <resumptionToken>6|oai_dc|||</resumptionToken></ListRecords></OAI-PMH><?b ?>"
        page = oai.page(oai.record("2"), oai.record("3"), token="4|oai_dc|||")
        self.remote.fail_next(None, replying(page + " " * 10_000 + decoy))
        self.assertEqual(self.harvest(), {"new": 8})

    def test_pages_too_large_to_hold_are_stored_in_their_turn(self):
        repository = Repository(8)
        for key in "345":
            repository.put(key, title=key * (4 << 20))
        self.serve(repository)
        self.assertEqual(self.harvest(), {"new": 8})
        self.assertEqual(len(repository.asked), 4)
        self.assertIn("5" * (4 << 20), self.store.out("export"))
