"""HTTP and tokens, as untidy repositories have them."""

import base64
import email.utils
import gzip
import os
import socket
import ssl
import struct
import subprocess
import threading
import time

from support import oai
from support.repository import HarvestCase, Repository, replying
from support.servers import scripted


def basic(credentials):
    return "Basic " + base64.b64encode(credentials.encode()).decode()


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

    def test_a_proxy_from_the_environment(self):
        proxy, _ = self.watched()
        self.store.run("harvest", self.url, env={**os.environ, "http_proxy": proxy.url})
        self.assertEqual((self.server.requests, len(self.live())), ([], 3))
        self.assertTrue(proxy.requests[0].startswith(self.url))

    def test_a_password_that_breaks_the_url_is_not_shown(self):
        errors = self.store.fails("harvest", self.url.replace("//", "//me:sec/ret@"), status=2)
        self.assertNotIn("sec", errors)

    def test_netrc(self):
        server, headers = self.watched()
        (self.folder / ".netrc").write_text("machine 127.0.0.1 login me password secret\n")
        self.store.run("harvest", server.url, env={**os.environ, "HOME": str(self.folder)})
        self.assertEqual(headers[0]["Authorization"], basic("me:secret"))

    def test_a_password_follows_a_redirect_only_on_its_own_host(self):
        other, elsewhere = self.watched()
        at_home = []

        def home(request):
            at_home.append(request.headers["Authorization"])
            target = (
                other.url + request.path
                if request.route == "/new"
                else request.server.url + "/new" + request.path[1:]
            )
            request.reply("", 302, Location=target)

        with scripted(home) as server:
            done = self.store.run("harvest", server.url.replace("//", "//me:secret@") + "/")
        self.assertEqual(
            (set(at_home), {each["Authorization"] for each in elsewhere}),
            ({basic("me:secret")}, {None}),
        )
        self.assertNotIn("secret", done.stderr + self.store.out("status", "--json"))
        self.assertEqual(len(self.live()), 3)

    def test_tls_is_verified_and_a_move_to_it_keeps_the_source(self):
        certificate, key = self.folder / "cert.pem", self.folder / "key.pem"
        subprocess.run(
            [
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=test",
                "-addext",
                "subjectAltName=IP:127.0.0.1",
                "-out",
                certificate,
                "-keyout",
                key,
            ],
            check=True,
            capture_output=True,
        )
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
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
        for lost, fault in (1, reset), (2, replying("", 503)):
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
