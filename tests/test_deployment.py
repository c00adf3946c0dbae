"""The files in etc/ under real web servers, and the FastCGI program's own conduct."""

import contextlib
import gzip
import os
import socket
import subprocess
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from lxml import etree

from support import fastcgi, oai
from support.deployed import IS_ROOT, Site
from support.programs import EXAMPLE, ROOT, SHEAF, Case
from support.servers import fetch, wait_for

IDENTIFY = "/oai?verb=Identify"
LONG_MAP = "/items/long/map.nt"


def long_list(size, name="x"):
    return "id,file\nlong," + "||".join(f"http://example.org/{name}{n}" for n in range(size)) + "\n"


class UnderWebServer:
    @classmethod
    def setUpClass(cls):
        cls.hub = cls.new_store()
        cls.hub.run("import", EXAMPLE)
        cls.hub.load(long_list(12000))
        cls.hub.run("config", "page-size", 25)

    def assert_serves_the_hub(self, site, base):
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        reply = fetch(f"{base}/oai", "POST", "verb=Identify", {"Host": "wrong.example", **form})
        self.assertIn(f"<baseURL>{base}/oai</baseURL>".encode(), reply.body)
        self.assertEqual(reply.headers["Content-Length"], str(len(reply.body)))
        self.assertIn(
            b"<Identify>", fetch(f"{base}/oai", "POST", [b"verb=Id", b"entify"], form).body
        )
        self.assertEqual(len(oai.records(base, "oai_dc")), 61)
        self.assertEqual(oai.codes(oai.ask(base, "GetRecord", x="/%\n")), ["badArgument"])
        for path in "/", "/items/tides", "/sets/courses:living", "/items/tides/map.ttl":
            reply = fetch(base + path, headers={"Host": "wrong.example"})
            self.assertEqual(reply.status, 200, path)
            self.assertIn(base.encode(), reply.body)
            self.assertNotIn(b"wrong.example", reply.body)
        moved = fetch(f"{base}/items/tides", headers={"Accept": "text/turtle"})
        self.assertEqual(
            (moved.status, moved.headers["Location"]), (303, f"{base}/items/tides/map.ttl")
        )
        self.assertEqual(fetch(f"{base}/items/none").status, 404)
        packed = fetch(base + LONG_MAP, headers={"Accept-Encoding": "gzip"})
        self.assertEqual(gzip.decompress(packed.body).count(b"proxyFor"), 12000)
        self.assertNotIn("sheaf.fcgi:", site.log.read_text())

    def assert_slow_clients_stall_nobody(self, site, base):
        with contextlib.ExitStack() as stack:
            for _ in range(6):
                slow = stack.enter_context(socket.socket())
                slow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
                slow.connect(("127.0.0.1", site.port))
                slow.sendall(f"GET {LONG_MAP} HTTP/1.0\r\n\r\n".encode())
                self.assertIn(b"200 OK", slow.recv(100))
            self.hub.load(f"id,title\ntides,{site.port}\n")
            self.assertIn(f">{site.port}<".encode(), fetch(f"{base}/items/tides").body)

    def assert_an_outage_is_told_and_passes(self, site, base):
        aside = self.hub.path.rename(self.hub.path.with_name("aside"))
        try:
            reply = fetch(base + IDENTIFY)
        finally:
            aside.rename(self.hub.path)
        self.assertEqual((reply.status, reply.headers["Retry-After"]), (503, "30"))
        wait_for(lambda: "test.db: there is no store" in site.log.read_text())
        self.assertEqual(fetch(base + IDENTIFY).status, 200)

    def test_at_the_root(self):
        site = Site(self.hub)
        with self.start(site) as base:
            self.assert_serves_the_hub(site, base)
            self.assert_an_outage_is_told_and_passes(site, base)
            self.assert_slow_clients_stall_nobody(site, base)

    def test_under_a_path(self):
        site = Site(self.hub, "/library/hub")
        with self.start(site) as base:
            self.assert_serves_the_hub(site, base)


class Nginx(UnderWebServer, Case):
    def start(self, site):
        return site.nginx()


class ApacheProxyFcgi(UnderWebServer, Case):
    def start(self, site):
        return site.apache("proxy-fcgi")


class ApacheFcgid(UnderWebServer, Case):
    def start(self, site):
        return site.apache("fcgid")


class ApacheCgi(UnderWebServer, Case):
    def start(self, site):
        return site.apache("cgi")


class Service(Case):
    def start(self, rows="id\na\n"):
        self.store.load(rows)
        self.site = Site(self.store)
        self.enterContext(self.site.service())
        self.process = self.site.process

    def connect(self):
        return self.enterContext(contextlib.closing(fastcgi.Connection(self.site.socket)))

    def test_systemd_accepts_the_units(self):
        site = Site(self.store)
        units = [site.folder / unit.name for unit in (ROOT / "etc/systemd").iterdir()]
        for unit in units:
            text = site.adapted(f"systemd/{unit.name}")
            unit.write_text(text.replace(f"{site.folder}/sheaf ", f"{SHEAF} "))
        done = subprocess.run(
            ["systemd-analyze", "verify", "--man=no", *units],
            capture_output=True,
            text=True,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("sheaf", done.stderr)

    def test_an_unset_base_url_is_told_once(self):
        self.start()
        connection = self.connect()
        self.assertRegex(connection.get("/")[1], "base-url is not set.*config base-url")
        self.assertEqual(connection.get("/")[1], "")

    def test_one_connection_to_the_store_serves_many_requests(self):
        def open_stores():
            links = [os.readlink(entry) for entry in os.scandir(f"/proc/{self.process.pid}/fd")]
            return links.count(str(self.store.path))

        self.start()
        connection = self.connect()
        for _ in range(50):
            self.assertIn(b"<Identify>", connection.get(IDENTIFY)[0])
            self.assertEqual(open_stores(), 1)

    def test_requests_in_hand_are_finished_after_sigterm(self):
        self.start(long_list(3000))
        idle, uploading, downloading = self.connect(), self.connect(), self.connect()
        idle.get(IDENTIFY)
        uploading.begin("/oai", "POST")
        uploading.send(fastcgi.STDIN, b"verb=Iden")
        downloading.start(LONG_MAP)
        self.process.terminate()
        self.assertEqual(idle.finish(), (b"", "", False))
        uploading.send(fastcgi.STDIN, b"tify")
        uploading.send(fastcgi.STDIN)
        self.assertIn(b"<Identify>", uploading.finish()[0])
        output, _, has_ended = downloading.finish()
        self.assertEqual((output.count(b"proxyFor"), has_ended), (3000, True))
        self.assertEqual(self.process.wait(30), 0)

    def test_restarts_lose_no_request(self):
        def ask(base):
            statuses = set()
            while not restarted:
                statuses.add(fetch(f"{base}/oai", "POST", "verb=Identify").status)
            return statuses

        self.store.load("id\na\n")
        for start in Site.nginx, lambda site: site.apache("proxy-fcgi"):
            site, restarted = Site(self.store), False
            with start(site) as base, ThreadPoolExecutor() as pool:
                clients = [pool.submit(ask, base) for _ in range(3)]
                for _ in range(8):
                    time.sleep(0.15)
                    # Until it has a worker, it is still starting, and SIGTERM simply ends it.
                    wait_for(lambda: len(os.listdir(f"/proc/{site.process.pid}/task")) > 1)
                    site.restart()
                restarted = True
                self.assertEqual([client.result() for client in clients], [{200}] * 3)

    def test_stalled_clients_hold_neither_workers_nor_the_wal(self):
        self.start(long_list(3000))
        for _ in range(40):
            self.connect().start(LONG_MAP)
        self.store.load("id\nb\n")
        self.assertIn(b"Status: 200", self.connect().get("/items/b")[0])
        self.assertEqual((self.folder / "test.db-wal").stat().st_size, 0)

    def test_a_map_that_changes_on_its_way_does_not_end_properly(self):
        self.start(long_list(9000))
        connection = self.connect()
        connection.start(LONG_MAP)
        self.store.load(long_list(5, "y"))
        output, log, has_ended = connection.finish()
        self.assertFalse(has_ended)
        self.assertIn(b"cut short", output[-100:])
        self.assertIn("changed while its map was being sent", log)


@unittest.skipUnless(IS_ROOT, "only root can run a provider as another user")
class ReadOnly(Case):
    def test_writers_that_come_and_go_disturb_no_request(self):
        def write():
            for number in range(40):
                self.store.load(f"id\n{number}\n")

        def read(writer):
            while not writer.done():
                self.assertTrue(oai.records(base, "oai_dc"))
                time.sleep(0.001)

        self.store.load("id\nfirst\n")
        with Site(self.store).nginx() as base, ThreadPoolExecutor() as pool:
            writer = pool.submit(write)
            for job in [pool.submit(read, writer) for _ in range(3)] + [writer]:
                job.result()
            self.assertEqual(len(oai.records(base, "oai_dc")), 41)

    def test_the_log_names_the_file_that_is_in_the_way(self):
        self.store.load("id\na\n")
        site = Site(self.store)
        with site.service(), contextlib.closing(fastcgi.Connection(site.socket)) as connection:
            (self.folder / "test.db-shm").chmod(0o600)
            self.assertIn("test.db-shm: cannot read: Permission denied", connection.get("/")[1])
            for ending in "wal", "shm":
                (self.folder / f"test.db-{ending}").unlink()
            output, log, _ = connection.get("/")
            self.assertIn(b"Status: 503", output)
            self.assertRegex(log, "test.db-wal is missing.*sheaf status")
            self.store.run("status")
            body = connection.get(IDENTIFY)[0].partition(b"\r\n\r\n")[2]
            self.assertEqual(oai.codes(etree.fromstring(body)), [])
