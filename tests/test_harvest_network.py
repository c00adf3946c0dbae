"""HTTP and tokens, as untidy repositories have them."""

import email.utils
import gzip
import os
import re
import socket
import struct
import threading
import time
import zlib

from support import oai
from support.faults import Faults
from support.repository import HarvestCase, Repository, replying, with_session
from support.servers import scripted, self_signed


def reset(request):
    request.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    request.connection.close()


class Http(HarvestCase):
    def setUp(self):
        super().setUp()
        self.serve(Repository(3))

    def watched(self, **options):
        """A second way in to the repository, and the headers of each request on it."""
        headers = []
        server = self.enterContext(
            scripted(
                lambda request: (headers.append(request.headers), self.remote(request)), **options
            )
        )
        return server, headers

    def redirecting(self, status, target):
        return self.enterContext(
            scripted(lambda request: request.reply("", status, Location=target + request.path))
        )

    def test_retry_after_in_seconds_or_as_a_date(self):
        self.remote.fail_next(
            replying("", 503, Retry_After=2),
            None,
            lambda request: request.reply(
                "", 429, Retry_After=email.utils.formatdate(time.time() + 4, usegmt=True)
            ),
        )
        self.assertRegex(
            self.messages(status=0),
            r"(?s)503; trying again in 2 s.*429; trying again in [2-4] s.*3 new",
        )

    def test_a_503_that_names_no_time_means_minutes(self):
        self.remote.fail_next(
            replying("", 503),
            replying("", 503, Retry_After="soon"),
            replying("plain", 503, Content_Encoding="gzip"),
            replying("", 503, Retry_After=0),
            replying("", 502),
        )
        said = self.store.run("harvest", self.url, env=Faults(self.folder).without_sleep()).stderr
        self.assertEqual(re.findall(r"again in (\d+) s", said), ["120", "180", "240", "8", "16"])
        self.assertEqual(len(self.live()), 3)

    def test_an_endless_wait_is_refused(self):
        # Newer versions of libcurl report no more than six hours.
        self.remote.fail_next(replying("", 503, Retry_After=20000))
        self.assertIn("asks for a wait of 20000 s", self.messages())

    def test_passing_faults_are_tried_again(self):
        self.remote.page_size = 1
        for key in "abc":
            self.remote.put(key)
        over = threading.Event()
        self.addCleanup(over.set)
        faults = [
            replying("", 502),
            reset,
            lambda request: over.wait(30),
            replying("<OAI-PMH>", Content_Length=999),
            replying(oai.page(oai.record("ghost"), oai.record("x"))[:-40]),
            replying(""),
        ]
        self.remote.fail_next(*[step for fault in faults for step in (fault, None)])
        self.assertEqual(self.harvest("--timeout", 1), {"new": 6})
        self.assertEqual(self.live(), list("012abc"))

    def test_back_off_grows_and_is_bounded(self):
        self.remote.fail_next(*[replying("", 500)] * 9)
        self.assertRegex(self.messages("--retries", 2), "(?s)in 1 s.*in 2 s.*status 500\n$")
        self.assertEqual(len(self.remote.asked), 3)

    def test_gzip_and_the_user_agent(self):
        def zipped(request):
            self.assertIn("gzip", request.headers["Accept-Encoding"])
            self.assertRegex(
                request.headers["User-Agent"], r"^sheaf/\S+ \(mailto:me@example.org\)$"
            )
            request.reply(
                gzip.compress(self.remote.answer(request.arguments).encode()),
                Content_Encoding="gzip",
            )

        self.store.run("config", "admin-email", "me@example.org")
        self.remote.fail_next(zipped)
        self.assertEqual(self.harvest("--retries", 0), {"new": 3})

    def test_from_and_identity(self):
        server, headers = self.watched()
        self.store.run("harvest", server.url)
        self.assertIsNone(headers[-1]["From"])
        self.store.run("config", "admin-email", "me@example.org")
        self.store.run("harvest", server.url)
        self.assertEqual(headers[-1]["From"], "me@example.org")
        self.assertIn("identity", headers[-1]["Accept-Encoding"].split(", "))

    def test_cookies_last_for_one_harvest(self):
        server = self.enterContext(scripted(with_session(self.remote)))
        for _ in range(2):
            self.store.run("harvest", server.url, "--full")
        self.assertEqual(len(self.live()), 3)
        self.assertNotIn(b"visitor", self.store.path.read_bytes())

    def test_a_cookie_goes_back_only_to_its_origin(self):
        other, elsewhere = self.watched()
        at_home = []

        def home(request):
            at_home.append(request.headers["Cookie"])
            request.reply("", 302, Location=other.url + request.path, Set_Cookie="id=1")

        self.store.run("harvest", self.enterContext(scripted(home)).url)
        self.assertEqual((at_home[0], set(at_home[1:])), (None, {"id=1"}))
        self.assertEqual({headers["Cookie"] for headers in elsewhere}, {None})

    def test_cookies_are_bounded(self):
        def script(request):
            cookie = f"c{len(request.server.requests)}={'x' * 4000}; Path=/elsewhere"
            request.reply(remote.answer(request.arguments), Set_Cookie=cookie)

        remote = Repository(40)
        said = self.store.run("harvest", self.enterContext(scripted(script)).url).stderr
        self.assertEqual(said.count("cookies past the limit of 64 KiB"), 1)

    def test_a_wrong_content_encoding_is_survived(self):
        def twice(text):
            return gzip.compress(gzip.compress(text))

        for name, pack, warnings in [
            ("UTF-8", bytes, 1),
            ("gzip", bytes, 1),
            ("deflate", bytes, 1),
            ("br", bytes, 1),
            ("gzip, UTF-8", gzip.compress, 1),
            ("zstd", gzip.compress, 1),
            ("identity", gzip.compress, 0),
            ("gzip", twice, 0),
            ("deflate", zlib.compress, 0),
        ]:

            def script(request):
                body = pack(self.remote.answer(request.arguments).encode())
                request.reply(body, Content_Encoding=name)

            with self.subTest(name=name, pack=pack), scripted(script) as server:
                store = self.new_store()
                said = store.run("harvest", server.url, "--retries", 0).stderr
                self.assertEqual(len(store.items()), 3)
                self.assertEqual(said.count("does not match its Content-Encoding"), warnings)

    def test_bytes_after_the_end_of_gzip(self):
        def script(request):
            text = self.remote.answer(request.arguments).encode()
            if "gzip" not in request.headers["Accept-Encoding"]:
                return request.reply(text)
            request.reply(gzip.compress(text) + b"<!-- 0.1 s -->", Content_Encoding="gzip")

        self.server.script = script
        self.assertEqual(self.harvest("--retries", 0), {"new": 3})

    def test_damaged_gzip_is_a_failure(self):
        damaged = replying(gzip.compress(b"<OAI-PMH/>")[:10] + b"\xff" * 9, Content_Encoding="gzip")
        self.remote.fail_next(damaged, damaged)
        self.assertRegex(self.messages("--retries", 0), "oai_dc: its gzip is damaged")

    def test_the_validator_reports_a_wrong_content_encoding(self):
        self.server.script = replying(oai.error("badVerb"), Content_Encoding="UTF-8")
        found = self.store.run("validate", self.url, status=None).stdout
        self.assertEqual(found.count("\tcompression\t"), 1)

    def test_a_proxy_from_the_environment(self):
        proxy, _ = self.watched()
        self.store.run("harvest", self.url, env={**os.environ, "http_proxy": proxy.url})
        self.assertEqual((self.server.requests, len(self.live())), ([], 3))
        self.assertTrue(proxy.requests[0].startswith(self.url))

    def test_tls_is_verified_and_a_move_to_it_keeps_the_source(self):
        certificate, context = self_signed(self.folder)
        secure, _ = self.watched(tls=context)
        self.assertIn("certificate", self.store.fails("harvest", secure.url + "/oai"))

        self.harvest()
        self.server.script = lambda request: request.reply(
            "", 301, Location=secure.url + request.path
        )
        self.harvest("--ca-file", certificate)
        self.url = secure.url + "/oai"
        self.assertIsNotNone(self.next_from("--ca-file", certificate))
        self.assertEqual(
            [row[2:] for row in self.store.rows("source", "ls")], [["3", "0", self.url]]
        )

    def test_the_scheme_alone_makes_no_other_source(self):
        self.harvest("--source", "s")
        self.assertIn(
            "(source s)",
            self.store.fails("harvest", self.url.replace("http:", "https:"), "--retries", 0),
        )

    def test_html_in_place_of_xml(self):
        for status, body in [
            (200, "<!doctype html><title>Log in</title>"),
            (200, "<html><body/></html>"),
            (403, "<html>Checking your browser"),
            (503, "<html>Just a moment"),
        ]:
            self.remote.fail_next(replying(body, status, "text/html"))
            self.assertIn(
                "an HTML page, such as a login or challenge page", self.messages("--retries", 0)
            )

    def test_no_set_hierarchy_is_an_error(self):
        self.remote.fail_next(replying(oai.error("noSetHierarchy"), 400))
        self.assertIn("answered noSetHierarchy", self.messages("--set", "a"))


class Tokens(HarvestCase):
    def script(self, *pages):
        self.serve(Repository())
        self.remote.fail_next(*map(replying, pages))

    def test_empty_pages_are_followed_up_to_a_bound(self):
        self.script(
            oai.page(token="a"), oai.page(token="b"), oai.page(token="b"), oai.page(oai.record("1"))
        )
        self.assertEqual(self.harvest(), {"new": 1})
        self.script(*(oai.page(token=str(number)) for number in range(1100)))
        self.assertIn("empty pages go on past the limit of 1000", self.messages())

    def test_a_cycle_stops_and_the_next_run_does_not_loop_either(self):
        pages = [oai.page(oai.record(key), token=key) for key in "abcbcbcbcbcbc"]
        self.script(*pages)
        for _ in range(2):
            self.assertIn("round in a circle", self.messages())
        self.assertEqual(self.live(), list("abc"))

    def test_the_same_records_under_fresh_tokens_stop(self):
        self.script(*(oai.page(oai.record("a"), token=str(number)) for number in range(50)))
        self.assertIn("round in a circle", self.messages())

    def test_a_constant_token_that_brings_records_is_fine(self):
        self.script(*(oai.page(oai.record(key), token="same" * (key != "d")) for key in "abcd"))
        self.assertEqual(self.harvest(), {"new": 4})

    def test_a_page_lost_under_a_constant_token_starts_the_list_again(self):
        for lost, fault in (1, reset), (2, replying("", 502)):
            self.setUp()
            pages = [
                replying(oai.page(oai.record(key), token="same" * (key != "d"))) for key in "abcd"
            ]
            self.serve(Repository())
            self.remote.fail_next(*pages[:lost], fault, pages[lost + 1], *pages)
            self.harvest()
            self.assertEqual(self.live(), list("abcd"))

    def test_a_shortfall_is_reported(self):
        self.script(
            oai.page(oai.record("1"), token="t", size=5), oai.page(oai.record("2"), token="")
        )
        self.assertIn("announced 5 records, but sent 2", self.messages(status=0))

    def test_more_than_announced_still_arrive(self):
        self.script(oai.page(oai.record("1"), token="t", size=1), oai.page(oai.record("2")))
        self.assertEqual(self.harvest(), {"new": 2})

    def test_no_records_match_in_mid_list_moves_no_mark(self):
        self.script(oai.page(oai.record("1"), token="t"), oai.error("noRecordsMatch"))
        self.assertIn("may be incomplete", self.messages(status=0))
        self.assertIsNone(self.next_from())

    def test_a_page_cut_anywhere_is_never_the_end_of_the_list(self):
        whole = oai.page(oai.record("1"), oai.record("2"), token="t")
        self.serve(Repository())
        ends = [
            whole.index(mark)
            for mark in (
                "<ListRecords",
                "</record>",
                "<resumptionToken",
                "t</resumptionToken",
                "</ListRecords",
                "</OAI-PMH",
            )
        ]
        for end in [20, *ends, len(whole) - 1]:
            self.remote.fail_next(replying(whole[:end]))
            self.assertIn("cut short", self.messages("--retries", 0))
            self.assertEqual(self.live(), [])
