"""What the crawler asks of a site, how fast, and where it will not go."""

import base64
import contextlib
import os
import pty
import subprocess
import threading
import time

from support.crawling import Crawling, answering, map_page, moved, site
from support.servers import scripted

CHILDREN = [f"/{number}" for number in range(8)]


class Robots(Crawling):
    def test_what_it_forbids_is_not_asked_for_even_by_redirect(self):
        errors = self.crawl(
            {
                "/robots.txt": "User-agent: *\nDisallow: /private\nAllow: /private/open",
                "/": map_page("/private/a#a", "/private/open#a", "/door#a"),
                "/private/open": map_page(),
                "/door": moved("/private/b"),
            }
        )
        self.assertEqual(self.requests, ["/", "/door", "/private/open"])
        self.assertIn("passed over 2 pages that robots.txt forbids", errors)
        self.assertEqual(self.server.requests.count("/robots.txt"), 1)

    def test_a_forbidden_start_is_an_error(self):
        pages = {"/robots.txt": moved("/rules"), "/rules": "User-agent: sheaf\nDisallow: /"}
        self.assertIn("robots.txt forbids it", self.crawl(pages, status=1))
        self.assertEqual(self.requests, ["/rules"])

    def test_one_that_cannot_be_had_forbids_all_and_one_that_is_refused_nothing(self):
        errors = self.crawl({"/robots.txt": answering(503), "/": map_page()}, status=1)
        self.assertRegex(errors, "nothing is asked without robots.txt.*503")
        self.assertEqual(self.requests, [])
        self.crawl({"/robots.txt": answering(403)})
        self.assertEqual(self.gathered(), ["/#a"])


class Pace(Crawling):
    def spans(self, count, *options, robots=""):
        """When each page's request came, and when it was about to be answered."""

        def slowly(body):
            def answer(request):
                began = time.monotonic()
                time.sleep(0.05)
                spans.append((began, time.monotonic()))
                request.reply(body, media_type="text/html")

            return answer

        spans = []
        self.pages.update({path: slowly(map_page()) for path in CHILDREN})
        self.pages.update({"/": slowly(map_page(*CHILDREN[:count])), "/robots.txt": robots})
        self.store.run("crawl", self.url, *options)
        self.assertEqual(len(spans), count + 1)
        return sorted(spans)

    def shortest_gap(self, spans):
        return min(later[0] - earlier[1] for earlier, later in zip(spans, spans[1:]))

    def test_the_default_is_polite(self):
        self.assertGreaterEqual(self.shortest_gap(self.spans(2)), 0.5)

    def test_crawl_delay_counts_even_with_delay_0(self):
        spans = self.spans(3, "--delay", 0, robots="User-agent: *\nCrawl-delay: 0.3")
        self.assertGreaterEqual(self.shortest_gap(spans), 0.3)

    def test_without_a_delay_requests_overlap_up_to_the_bound(self):
        spans = self.spans(8, "--delay", 0, "--jobs", 3)
        self.assertLessEqual(max(sum(a <= at < b for a, b in spans) for at, _ in spans), 3)
        self.store = self.new_store()
        meeting = threading.Barrier(3, timeout=30)

        def meet(request):
            meeting.wait()
            request.reply(map_page(), media_type="text/html")

        self.crawl({"/": map_page(*CHILDREN[:3]), **dict.fromkeys(CHILDREN, meet)}, "--jobs", 3)
        self.assertFalse(meeting.broken)

    def test_a_terminal_sees_progress(self):
        self.pages.update({"/": map_page(*CHILDREN), **dict.fromkeys(CHILDREN, map_page())})
        ours, theirs = pty.openpty()
        subprocess.run(self.store.command(*self.arguments()), stderr=theirs, check=True)
        os.close(theirs)
        with contextlib.closing(open(ours, "rb", buffering=0)) as terminal:
            self.assertRegex(terminal.read(9999), rb"\r\d+ pages, [\d.]+/s, \d:\d\d:\d\d left")


class Bounds(Crawling):
    def test_a_public_site_cannot_lead_to_loopback_even_if_that_is_allowed(self):
        """The public site is played by a proxy on loopback, so nothing leaves the machine."""
        public, inner = "http://203.0.113.7", self.url
        self.pages["/"] = map_page()
        pages = {f"{public}/": map_page(f"{inner}/#a", "/b#a"), f"{public}/b": moved(inner + "/")}
        with scripted(site(pages)) as proxy:
            done = self.store.run(
                *("crawl", public, "--delay", 0, "--allow-host", "127.0.0.1"),
                env={**os.environ, "http_proxy": proxy.url, "no_proxy": "127.0.0.1"},
                status=3,
            )
        self.assertEqual(self.server.requests, [])
        self.assertEqual(done.stderr.count("a public site may not lead there"), 2, done.stderr)
        self.assertEqual(list(self.store.items()), [f"{public}/#a"])

    def test_only_http_and_https_are_spoken(self):
        (self.folder / "map.html").write_text(map_page("urn:secret"))
        errors = self.crawl({"/": moved(f"file://{self.folder}/map.html")}, status=1)
        self.assertIn("no http or https address", errors)

    def test_a_password_serves_the_whole_site_and_is_kept_nowhere(self):
        def guarded(body):
            right = "Basic " + base64.b64encode(b"ann:secret").decode()
            return lambda request: request.reply(
                body, 200 if request.headers["Authorization"] == right else 401, "text/html"
            )

        self.pages.update({"/": guarded(map_page("/b#a")), "/b": guarded(map_page())})
        done = self.store.run("crawl", self.url.replace("//", "//ann:secret@"), "--delay", 0)
        self.assertEqual(self.gathered(), ["/#a", "/b#a"])
        self.assertNotIn(b"secret", done.stderr.encode() + self.store.path.read_bytes())
