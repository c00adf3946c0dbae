"""Each limit, just under and just over, with memory and processor time capped."""

import gzip
import os
import resource
import socket
import unittest
import urllib.parse
import zlib

from support import oai
from support.programs import BUILD, Case
from support.repository import replying
from support.servers import fetch, scripted, serving

MIB = 1 << 20
RECORD = 64 * MIB
MARGIN = 1000  # for the markup around the text
IS_SANITIZED = "-fsanitize" in (BUILD / "config.log").read_text(errors="replace")
slow = unittest.skipUnless(os.environ.get("SHEAF_SLOW"), "SHEAF_SLOW is not set")


def cap(seconds=100):
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    if not IS_SANITIZED:  # whose shadow memory would count
        resource.setrlimit(resource.RLIMIT_DATA, (768 * MIB, 768 * MIB))


class Limited(Case):
    def sheaf(self, *arguments, status=0):
        return self.store.run(*arguments, status=status, preexec_fn=cap)

    def judge(self, name, make, under, over, limit, *command, status=1):
        for size, expected in (under, 0), (over, status):
            content = make(size)
            (self.folder / name).write_bytes(content if name.endswith("z") else content.encode())
            said = self.sheaf(*command, name, status=expected).stderr
        self.assertIn(f"limit of {limit}", said)
        self.assertIn(name, said)


class Size(Limited):
    def judge_size(self, name, make, *command, status=1):
        def packed(size):
            return gzip.compress(make("x" * size).encode(), 1)

        self.judge(
            name + ".gz", packed, RECORD - MARGIN, RECORD + 1, "64 MiB", *command, status=status
        )

    def test_a_record(self):
        self.judge_size(
            "page.xml", lambda x: oai.page(oai.record(1, oai.dc(x))), "import", status=3
        )
        self.assertEqual(len(self.store.items()["1"]["dc"]["title"][0]), RECORD - MARGIN)

    def test_a_row(self):
        self.judge_size("rows.csv", lambda x: f"id,title\n1,{x}\n", "import")

    def test_an_object(self):
        self.judge_size("rows.jsonl", lambda x: f'{{"id": 1, "title": "{x}"}}\n', "import")

    def test_a_page(self):
        self.judge_size("page.html", lambda x: f"<!DOCTYPE html><p>{x}", "convert")

    def test_a_requests_body(self):
        token = self.store.out("token", "create", "ann", "--admin").strip()
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/octet-stream"}
        with serving(self.store, preexec_fn=cap) as base:
            made = fetch(f"{base}/ldp/", "POST", bytes(RECORD), headers)
            self.assertEqual(len(fetch(made.headers["Location"]).body), RECORD)
            place = urllib.parse.urlsplit(base)
            with socket.create_connection((place.hostname, place.port)) as client:
                head = f"POST /ldp/ HTTP/1.1\r\nHost: h\r\nContent-Length: {RECORD + 1}\r\n\r\n"
                client.sendall(head.encode())
                self.assertRegex(
                    client.makefile("rb").read(), rb"(?s)^HTTP/1.1 413.*limit of 64 MiB"
                )

    @slow
    def test_a_compressed_response(self):
        def response(size):
            head, tail = oai.page(oai.record(1), "|", oai.record(2)).encode().split(b"|")
            whole, rest = divmod(size - len(head) - len(tail), MIB)
            packer = zlib.compressobj(1, wbits=31)
            pieces = [head, *[b" " * (MIB - 7) + b"<!---->"] * whole, b" " * rest, tail]
            body = b"".join(map(packer.compress, pieces)) + packer.flush()
            return scripted(replying(body, Content_Encoding="gzip"))

        # At each call of memmem, AddressSanitizer checks all the rest of the response. That
        # takes over a minute here, and is no cost of sheaf's.
        seconds = 400 if IS_SANITIZED else 100

        def harvest(size, status):
            with response(size) as server:
                limits = {"preexec_fn": lambda: cap(seconds), "timeout": 3 * seconds}
                return self.store.run("harvest", server.url, status=status, **limits).stderr

        self.assertIn("2 new", harvest(2048 * MIB, status=0))
        self.assertIn("limit of 2048 MiB", harvest(2048 * MIB + 1, status=1))

    def test_entities(self):
        def expanding(size):
            entity = f'<!DOCTYPE r [<!ENTITY e "{"x" * 1024}">]>'
            return entity + RDF % f'<rdf:value>{"&e;" * (size // 1024)}</rdf:value>'

        self.judge("a.rdf", expanding, MIB, MIB + MIB // 10, "", "convert")


RDF = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="urn:a">%s</rdf:Description></rdf:RDF>"""


class Depth(Limited):
    def judge_depth(self, name, make, *command):
        self.judge(name, make, 256, 257, 256, *command)

    def test_xml(self):
        step = '<rdf:value rdf:parseType="Resource">'
        self.judge_depth(
            "a.rdf", lambda n: RDF % (step * (n - 2) + "</rdf:value>" * (n - 2)), "convert"
        )

    def test_html(self):
        self.judge_depth("a.html", lambda n: "<!DOCTYPE html>" + "<div>" * (n - 2), "convert")

    def test_json(self):
        self.judge_depth("a.jsonld", lambda n: '{"urn:p":' * n + "1" + "}" * n, "convert")
        rows = ("import", "--format", "json")
        self.judge_depth("a.jsonl", lambda n: '{"id":1,"p":' * n + "1" + "}" * n, *rows)

    def test_turtle(self):
        self.judge_depth(
            "a.ttl", lambda n: "<a:a> <a:p> " + "[ <a:p> " * n + "1" + "]" * n + ".", "convert"
        )

    def test_sparql(self):
        self.store.load("id\na\n")
        self.assertEqual(self.sheaf("query", "ASK " + "{" * 256 + "}" * 256).stdout, "true\n")
        said = self.sheaf("query", "ASK " + "{" * 257 + "}" * 257, status=1).stderr
        self.assertIn("limit of 256", said)


class Network(Limited):
    def test_redirects(self):
        def script(request):
            left = int(request.route[1:])
            if left:
                return request.reply(
                    "", 302, Location=request.path.replace(str(left), str(left - 1), 1)
                )
            request.reply(oai.page(oai.record(1)))

        server = self.enterContext(scripted(script))
        self.assertIn("1 new", self.sheaf("harvest", server.url + "/10").stderr)
        self.assertIn("limit of 10", self.sheaf("harvest", server.url + "/11", status=1).stderr)

    @slow
    def test_a_query_over_http(self):
        self.store.load("id\n" + "".join(f"{i}\n" for i in range(100)))
        self.store.run("index")
        query = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f %s }"
        with serving(self.store, preexec_fn=cap) as base:
            under, over = (
                fetch(f"{base}/sparql?" + urllib.parse.urlencode({"query": query % more}))
                for more in ("", ". ?g ?h ?i . ?j ?k ?l")
            )
        self.assertEqual((under.status, over.status), (200, 503))
        self.assertIn(b"time limit of 30 s", over.body)
